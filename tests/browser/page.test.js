// The web page, opened from a file. `bindings/web/build` must have run.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import * as bench from "./bench.js";
import { hostile, long, MARKUP, scope, twoDisplays } from "./captures.js";
import { assertCellsAgree } from "./cells.js";

const { enter, inBench, json, PAGE, press, read, run, synth, textOf, textsOf, waitForText, write } = bench;

const inCaptures = (name) => path.join(bench.ROOT, "captures", name);
const CAPTURES = fs.readdirSync(inCaptures("")).filter((name) => /\.(csv|vcd)$/.test(name));
CAPTURES.forEach((name) => fs.copyFileSync(inCaptures(name), inBench(name)));
const [LONG, HOSTILE, SCOPE, TWO] = [long(), hostile(), scope(), twoDisplays()];
const TIE = tie();

/** Two E lines with no names, and no initialisation: nothing says which half is the upper one. */
function tie() {
  const rows = [1, 2, 3, 4].map((row) => `goto ${row} 1; text "Zone ${row}: ${17 * row} l/min"`);
  const text = read(synth("named.csv", `size 40x4; ${rows.join("; ")}`));
  return write(
    "tie.csv",
    text.replace(/,.*/, (names) =>
      names
        .split(",")
        .slice(1)
        .map((_, at) => `,ch${at}`)
        .join(""),
    ),
  );
}

const isIdle = () => document.querySelector("#progress").hidden && document.querySelector("#result .verdict");

async function choose(tab, ...names) {
  await (await tab.$("input[type=file]")).uploadFile(...names.map(inBench));
  await waitForText(tab, "#command", names[0].slice(0, 12));
  await tab.waitForFunction(isIdle);
}

/** The bytes of the file that a button saves. */
async function saved(tab, label) {
  await tab.evaluate(() => {
    const addressOf = (window.addressOf ??= URL.createObjectURL);
    let latest;
    URL.createObjectURL = (blob) => addressOf((latest = blob));
    window.download = new Promise((resolve) => (HTMLAnchorElement.prototype.click = () => resolve(latest)));
  });
  await press(tab, label);
  const bytes = async () =>
    Array.from(await (await window.download).bytes(), (byte) => String.fromCharCode(byte)).join("");
  return Buffer.from(await tab.evaluate(bytes), "latin1");
}

const savedJson = async (tab) => JSON.parse(await saved(tab, "JSON"));

function written(name, ...words) {
  run([...words, "-o", name]);
  return read(name, null);
}

/** The bytes that a PCF8574 backpack gets for an initialisation and a text, as a driver would log them. */
function i2cLog(text) {
  const strobe = (pins) => [pins | 12, pins | 8];
  const both = (rs, byte) => [...strobe((byte & 0xf0) | rs), ...strobe(((byte << 4) & 0xf0) | rs)];
  const start = [0x33, 0x32, 0x28, 0x0c, 0x06, 0x01].map((byte) => both(0, byte));
  const frames = [...start, ...Array.from(text, (letter) => both(1, letter.charCodeAt(0)))].flat();
  return `time,address,data\n${frames.map((byte, at) => `${0.1 + at / 100},0x27,0x${byte.toString(16)}\n`).join("")}`;
}

bench.inEachBrowser((visit) => {
  test("for every capture, the page's result is that of `check`", () =>
    visit(PAGE, async (tab) => {
      assert.ok(CAPTURES.length > 10);
      for (const name of [...CAPTURES, TWO]) {
        await choose(tab, name);
        const expected = json("check", name);
        assert.deepEqual(await savedJson(tab), expected, name);
        assert.deepEqual(
          (await textsOf(tab, "#result .finding code")).sort(),
          expected.findings.map((it) => it.rule).sort(),
        );
        if (!name.includes("graphic"))
          assert.equal(await textOf(tab, ".finals pre"), expected.screen.rows.join("\n"));
      }
    }));

  test("each example opens in one click", () =>
    visit(PAGE, async (tab) => {
      const examples = await tab.$$eval("[data-example]", (all) =>
        all.map(({ dataset }) => ({ ...dataset })),
      );
      assert.ok(examples.length >= 4);
      for (const { title, example } of examples) {
        await press(tab, title);
        await waitForText(tab, ".reading", example);
        const expected = title.includes("healthy") ? "pass" : "fail";
        assert.ok(await tab.$(`#result > .verdict.${expected}`), title);
      }
    }));

  test("what it saves is what the command writes", () =>
    visit(PAGE, async (tab) => {
      const name = "busy-after-clear.csv";
      await choose(tab, name, SCOPE);
      assert.ok((await saved(tab, "Compliance report")).equals(written("a.html", "report", name)));
      assert.ok((await saved(tab, "One report of all 2")).equals(written("b.html", "report", name, SCOPE)));
      assert.ok((await saved(tab, "Picture as sent")).equals(written("a.png", "screen", name)));
      assert.ok((await saved(tab, "Picture as shown")).equals(written("b.png", "screen", name, "--shown")));
      assert.equal(`${await saved(tab, "Instruction list")}`, run(["decode", name, "--format", "csv"]).out);
    }));

  test("the form sets options, shows what was inferred, and gives the command line", () =>
    visit(PAGE, async (tab) => {
      await choose(tab, "hello.csv");
      assert.match(await tab.$eval("[name=vdd]", (it) => it.placeholder), /^5 V \(assumed\)/);
      await tab.type("[name=expect]", "Hello\nTank full");
      await tab.type("[name=module]", "WH1602A");
      await enter(tab, "[name=vdd]", "3.3");
      await waitForText(tab, "#result", "missing-text");
      const options = ["--module", "WH1602A", "--vdd", "3.3", "--expect", "Hello", "--expect"];
      assert.equal(
        await textOf(tab, "#command"),
        `lcdscope check hello.csv ${options.join(" ")} "Tank full"`,
      );
      assert.deepEqual(await savedJson(tab), json("check", "hello.csv", ...options, "Tank full"));
      await enter(tab, "[name=size]", "huge");
      await waitForText(tab, "#result", '"huge"');
      await press(tab, "Clear all");
      await waitForText(tab, "#result", "No fault found");
    }));

  test("a tie offers both wirings", () =>
    visit(PAGE, async (tab) => {
      await choose(tab, TIE);
      const [, second] = await textsOf(tab, ".tie code");
      await press(tab, "Use the second reading");
      await waitForText(tab, "#result", "This uses your options");
      assert.deepEqual(await savedJson(tab), json("check", TIE, ...second.split(" ")));
      assert.equal(await tab.$(".tie"), null);
    }));

  test("a refusal offers its options, and the choice of each channel's pin", () =>
    visit(PAGE, async (tab) => {
      await choose(tab, "backpack.csv");
      await tab.click("#more summary");
      await enter(tab, "[name=address]", "0x4E");
      await tab.waitForSelector(".refusal");
      const { err } = run(["check", "backpack.csv", "--address", "0x4E"]);
      assert.equal(`error: ${await textOf(tab, ".refusal p")}\n`, err);
      await tab.waitForSelector("#picker select");
      const selects = await tab.$$("#picker select");
      await selects[0].select("sda");
      await selects[1].select("scl");
      assert.equal(await tab.$eval("[name=pins]", (it) => it.value), "sda=SCL,scl=SDA");
      await press(tab, "Try these options");
      await waitForText(tab, "#result", "This uses your options");
    }));

  test("a bad file gets the command's message, and hides no other", () =>
    visit(PAGE, async (tab) => {
      const bad = [write("empty.vcd", ""), write("broken.csv", `${read("hello.csv")}soon,1\n0,1\n`)];
      await choose(tab, ...bad, "hello.csv");
      for (const name of bad) {
        await press(tab, name);
        assert.equal(`error: ${await textOf(tab, ".refusal p")}\n`, run(["check", name]).err);
      }
      await press(tab, "hello.csv");
      assert.match(await textOf(tab, ".finals pre"), /Hello, world/);
    }));

  test("a log can be pasted, and a file dropped", () =>
    visit(PAGE, async (tab) => {
      await tab.click("#pasting summary");
      await tab.$eval("#log", (field, log) => (field.value = log), i2cLog("From the monitor"));
      await tab.focus("#log");
      await tab.$eval("#log", (field) => field.select());
      await tab.keyboard.down("Control");
      await tab.keyboard.press("c");
      await tab.$eval("#log", (field) => field.blur());
      await tab.keyboard.press("v");
      await tab.keyboard.up("Control");
      await waitForText(tab, ".finals pre", "From the monitor");

      await tab.evaluate((text) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], "dropped.csv"));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
      }, read("hello.csv"));
      await waitForText(tab, ".finals pre", "Hello, world");
    }));

  test("every part of a long capture can be reached", () =>
    visit(PAGE, async (tab) => {
      await choose(tab, LONG);
      await tab.waitForSelector(".viewer");
      await enter(tab, ".go-to", "14 s");
      await waitForText(tab, ".viewer .glass pre", json("screen", LONG, "--at", "14s").screen.rows[0]);
      assert.equal(await textOf(tab, ".message"), "");
      await assertCellsAgree(tab, LONG, "14s", [16, 2]);
    }));

  test("the analysis can be cancelled, and started again", () =>
    visit(PAGE, async (tab) => {
      // As soon as the bar says so, because the analysis may be over before a click arrives.
      await tab.$eval("#progress", (panel) => {
        const observer = new MutationObserver(() => {
          if (!panel.textContent.includes("Checking")) return;
          observer.disconnect();
          panel.querySelector("button").click();
        });
        observer.observe(panel, { childList: true, subtree: true });
      });
      await (await tab.$("input[type=file]")).uploadFile(inBench(LONG));
      await waitForText(tab, "#trouble", "cancelled");
      assert.equal(await tab.$(".finals"), null);
      await press(tab, "Start again");
      await waitForText(tab, "#result", "busy-write");
    }));

  test("users' text stays text, and nothing is cut off on a phone", () => {
    const scenario = async (tab) => {
      await choose(tab, HOSTILE, "hello.csv");
      await tab.click("#picker summary");
      await waitForText(tab, "#picker", "<img>");
      await tab.waitForSelector(".viewer");
      assert.equal(await tab.$("img"), null);
      assert.ok((await textOf(tab, ".finals pre")).startsWith(MARKUP));
      assert.ok((await textOf(tab, "#captures")).startsWith(HOSTILE));
      assert.deepEqual(await bench.overflowing(tab), []);
    };
    return visit(PAGE, scenario, 390);
  });
});
