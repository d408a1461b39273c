// What the browser tests share: the command, a folder for their files, and the two browsers.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, before, describe } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const COMMAND = process.env.LCDSCOPE ?? path.join(ROOT, "target/debug/lcdscope");
export const PAGE = path.join(ROOT, "target/web/lcdscope.html");

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "lcdscope-browser-"));
process.on("exit", () => fs.rmSync(folder, { recursive: true }));

export const inBench = (name) => path.resolve(folder, name);

export function run(words, input = "") {
  const { stdout, stderr, status, error } = spawnSync(COMMAND, words, {
    cwd: folder,
    input,
    maxBuffer: 1 << 28,
  });
  assert.ifError(error);
  return { out: stdout.toString(), err: stderr.toString(), status };
}

export const json = (...words) => JSON.parse(run([...words, "--format", "json"]).out);

/** Statements may be separated by "; ". */
export function synth(name, script) {
  const { status, err } = run(["synth", "-", "-o", name], script.replaceAll("; ", "\n"));
  assert.equal(status, 0, err);
  return name;
}

export function write(name, content) {
  fs.writeFileSync(inBench(name), content);
  return name;
}

export const read = (name, encoding = "utf8") => fs.readFileSync(inBench(name), encoding);

export const seconds = (ns) => `${(ns / 1e9).toFixed(9)} s`;

function onPath(...names) {
  const places = process.env.PATH.split(path.delimiter).flatMap((place) =>
    names.map((it) => path.join(place, it)),
  );
  return places.find((place) => fs.existsSync(place)) ?? assert.fail(`${names[0]} must be on PATH`);
}

/** Neither browser may call its maker's servers. */
export const BROWSERS = {
  chromium: () => ({
    executablePath: onPath("chromium", "google-chrome"),
    args: ["--disable-gpu", "--disable-quic", "--disable-component-update"].concat(
      process.getuid?.() === 0 ? ["--no-sandbox"] : [],
    ),
  }),
  firefox: () => ({
    browser: "firefox",
    executablePath: onPath("firefox-esr", "firefox"),
    extraPrefsFirefox: { "network.dns.disabled": true },
  }),
};

/** Runs a suite in each browser. `visit` opens a file, and fails on any error in the page and on any request. */
export function inEachBrowser(suite) {
  for (const [name, options] of Object.entries(BROWSERS)) {
    describe(name, () => {
      let browser;
      before(async () => (browser = await puppeteer.launch(options())));
      after(() => browser?.close());
      suite(async function visit(file, scenario, width = 1280) {
        const [tab, problems] = [await browser.newPage(), []];
        tab.on("pageerror", (error) => problems.push(error.message));
        tab.on(
          "request",
          (request) => /^(file|blob|data):/.test(request.url()) || problems.push(request.url()),
        );
        await tab.setViewport({ width, height: 900 });
        await tab.goto(pathToFileURL(inBench(file)).href);
        try {
          await scenario(tab);
        } finally {
          await tab.close();
          assert.deepEqual(problems, []);
        }
      }, name);
    });
  }
}

export const textOf = (within, selector) => within.$eval(selector, (it) => it.textContent);

export const textsOf = (within, selector) =>
  within.$$eval(selector, (all) => all.map((it) => it.textContent));

export function waitForText(tab, selector, text) {
  const holds = (selector, text) => document.querySelector(selector)?.textContent.includes(text);
  return tab.waitForFunction(holds, {}, selector, text);
}

/** Clicks the button that has this label. */
export async function press(within, label) {
  const button = await within.waitForSelector(
    `xpath/.//button[starts-with(., "${label}") or @aria-label="${label}"]`,
  );
  await button.evaluate((it) => it.scrollIntoView({ block: "center" }));
  await button.click();
}

export async function enter(within, selector, text) {
  const field = await within.$(selector);
  await field.evaluate((it) => (it.value = ""));
  await field.type(text);
  await field.press("Enter");
}

/** What sticks out of the window, or is cut off by its box. */
export function overflowing(tab) {
  return tab.evaluate(() => {
    const width = document.documentElement.clientWidth;
    const visible = [
      ...document.querySelectorAll(".judged .badge, .list > div, .now, .finding, .verdict, button"),
    ];
    const isCut = (it) => it.getBoundingClientRect().right > width || it.scrollWidth > it.clientWidth + 1;
    const cut = visible.filter((it) => it.clientWidth > 0 && isCut(it)).map((it) => it.textContent);
    return document.documentElement.scrollWidth > width ? ["the page", ...cut] : cut;
  });
}
