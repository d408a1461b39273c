// Compares the web page with the command on one core: `node benches/page.js CAPTURE`.
// It needs Linux, `cargo build --release` and `bindings/web/build`.

import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";
import { BROWSERS, PAGE, ROOT } from "../tests/browser/bench.js";

const RUNS = 5;
const capture = path.resolve(process.argv[2]);
const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];

function commandSeconds() {
  const start = performance.now();
  spawnSync("taskset", ["-c", "0", path.join(ROOT, "target/release/lcdscope"), "check", capture]);
  return (performance.now() - start) / 1000;
}

/** The peak of the process that shows the page and runs its worker: the largest below the browser's own. */
function peakMegabytes(browser) {
  const below = (parent) => {
    const children = spawnSync("pgrep", ["-P", parent], { encoding: "utf8" })
      .stdout.split("\n")
      .filter(Boolean);
    return children.flatMap((child) => [child, ...below(child)]);
  };
  const peak = (process) =>
    /VmHWM:\s*(\d+)/.exec(fs.readFileSync(`/proc/${process}/status`, "utf8"))?.[1] ?? 0;
  return Math.max(...below(browser.process().pid).map(peak)) / 1024;
}

async function measure(options) {
  const browser = await puppeteer.launch(options);
  const tab = await browser.newPage();
  await tab.goto(pathToFileURL(PAGE).href);
  // A browser is busy with itself for a while after its start.
  execFileSync("sleep", ["3"]);
  const [idle, command] = [peakMegabytes(browser), commandSeconds()];
  await tab.evaluate(() => {
    const times = (window.times = {});
    addEventListener("change", () => (times.start = performance.now()), true);
    new MutationObserver(() => {
      if (document.querySelector("#result .verdict")) times.result ??= performance.now();
      if (document.querySelector(".viewer")) times.replay ??= performance.now();
    }).observe(document.body, { childList: true, subtree: true });
  });
  await (await tab.$("input[type=file]")).uploadFile(capture);
  await tab.waitForFunction(() => window.times.replay, { polling: 1000, timeout: 0 });
  const { start, result, replay } = await tab.evaluate(() => window.times);
  const peak = peakMegabytes(browser);
  await browser.close();
  const [resultRatio, replayRatio] = [result, replay].map((end) => (end - start) / 1000 / command);
  return { command, resultRatio, replayRatio, idle, peak };
}

for (const [name, options] of Object.entries(BROWSERS)) {
  const runs = [];
  while (runs.length < RUNS) runs.push(await measure(options()));
  const figures = Object.keys(runs[0]).map(
    (key) => `${key} ${median(runs.map((run) => run[key])).toFixed(2)}`,
  );
  console.log(`${name}: ${figures.join(", ")}`);
}
