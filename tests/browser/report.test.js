// The HTML report, used as a person would use it.

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  enter,
  inEachBrowser,
  json,
  overflowing,
  press,
  read,
  run,
  seconds,
  synth,
  textOf,
  textsOf,
} from "./bench.js";
import { hostile, long, MARKUP, scope, twoDisplays } from "./captures.js";
import { assertCellsAgree } from "./cells.js";

function report(name, ...words) {
  const { status, err } = run(["report", ...words, "-o", `${name}.html`]);
  assert.ok(status < 2, err);
  return `${name}.html`;
}

const ALPHABET = 'init; text "ABCDEFGHIJKLMNOPQRSTUVWX"; command 0x18 0x18 0x18';
const FAULTY =
  'init; text "Start"; wait 50ms; clear; wait 1.4ms; text "Temp"; wait 50ms; ' +
  'clear; wait 1.4ms; text "Fan"; wait 50ms; set pulse-width 100ns; text "!"';
const FOUR_ROWS = 'size 40x4; init; text "Upper"; goto 2 36; text "right"; goto 4 36; text "lower"';

const reports = {
  shifted: report("shifted", synth("shifted.vcd", ALPHABET)),
  large: report("large", synth("large.vcd", FOUR_ROWS)),
  st7920: report(
    "st7920",
    synth("st7920.vcd", 'controller st7920; bus spi3; init; text "Words!"; goto 3 5; text "here"'),
  ),
  faulty: report("faulty", synth("faulty.vcd", FAULTY)),
  long: report("long", long()),
  hostile: report("hostile", hostile(), scope()),
  two: report("two", twoDisplays()),
  board: report("board", "faulty.vcd", "shifted.vcd", "scope.csv", "--module", "wh1602a"),
  empty: report("empty", synth("empty.vcd", `bus i2c${"; fault nack; i2c 0x27 0x08".repeat(4)}`)),
};

const screenOf = (within) => textOf(within, ".viewer .glass pre");
const chosenRow = (within) => textOf(within, ".list [aria-selected=true]");
const windowOf = (within) =>
  within.$eval(".waves", ({ dataset }) => [Number(dataset.from), Number(dataset.to)]);
const commandScreen = (...words) => json("screen", ...words).screen.rows.join("\n");

inEachBrowser((visit, browser) => {
  test("a cell names its write after a display shift, and asking does not move the time", () =>
    visit(reports.shifted, async (tab) => {
      const before = await textOf(tab, ".now");
      await tab.click(".viewer .cells button");
      assert.match(await textOf(tab, ".answer li"), /Write 'D'/);
      await assertCellsAgree(tab, "shifted.vcd", null, [16, 2]);
      assert.equal(await textOf(tab, ".now"), before);
    }));

  test("every cell of a 40x4, of an ST7920 and of a long capture agrees with the command", async () => {
    await visit(reports.large, (tab) => assertCellsAgree(tab, "large.vcd", null, [40, 4]));
    await visit(reports.st7920, (tab) => assertCellsAgree(tab, "st7920.vcd", null, [16, 4]));
    await visit(reports.long, async (tab) => {
      const at = `${json("check", "long.vcd").findings[0].time_ns + 1e6}ns`;
      await enter(tab, ".go-to", at);
      await assertCellsAgree(tab, "long.vcd", at, [16, 2]);
    });
  });

  test("cells are reached by keyboard", () =>
    visit(reports.large, async (tab) => {
      await tab.focus(".switch button:last-child");
      for (const key of ["Tab", "ArrowDown", "ArrowDown", "ArrowDown", "ArrowDown", "ArrowLeft", "Enter"])
        await tab.keyboard.press(key);
      assert.match(await textOf(tab, ".answer"), /Row 4, column 39.*Write 'e'/);
    }));

  test("one can step by finding, by occurrence, by instruction and by screen", () =>
    visit(reports.faulty, async (tab) => {
      const [busy] = json("check", "faulty.vcd").findings;
      assert.match(await chosenRow(tab), /Write 'T'.*busy-write/);
      for (const time of busy.times_ns.slice(1)) {
        await press(tab, "Next occurrence");
        assert.ok((await textOf(tab, ".message")).startsWith(`busy-write at ${seconds(time)}`));
      }
      await press(tab, "Next finding");
      assert.match(await textOf(tab, ".message"), /^pulse-width.*100 ns against a limit of 230 ns/);
      assert.match(await chosenRow(tab), /Write '!'/);
      await press(tab, "Previous instruction");
      assert.match(await chosenRow(tab), /Write 'n'/);

      for (const [label, flags] of [
        ["As sent", []],
        ["As shown", ["--shown"]],
      ]) {
        await press(tab, label);
        await enter(tab, ".go-to", "0");
        for (const { screen } of json("screen", "faulty.vcd", "--history", ...flags).history) {
          await press(tab, "Next screen");
          assert.equal(await screenOf(tab), screen.rows.join("\n"));
        }
      }
    }));

  test("the timeline leads to any time, and an incident is drawn beside what was meant", () =>
    visit(reports.faulty, async (tab) => {
      await tab.click(".timeline");
      const time = await tab.$eval(".timeline", (it) => it.ariaValueNow);
      assert.equal(await screenOf(tab), commandScreen("faulty.vcd", "--at", `${time}ns`));
      const drawn = await textsOf(tab, ".incident pre");
      for (const { sent, shown } of json("check", "faulty.vcd").incidents)
        assert.equal(drawn[drawn.indexOf(shown.rows.join("\n")) - 1], sent.rows.join("\n"));
    }));

  test("the search finds text across writes", () =>
    visit(reports.shifted, async (tab) => {
      await enter(tab, "[type=search]", "klmn");
      assert.equal((await textsOf(tab, ".list > div")).length, 4);
      assert.match(await chosenRow(tab), /Write 'K'/);
    }));

  test("a long report keeps every worst case, and says what it leaves out", () =>
    visit(reports.long, async (tab) => {
      assert.ok(read(reports.long).length < 4e6);
      assert.match(await textOf(tab, ".left-out"), /leaves out \d+ of \d+ instructions/);
      const worstCases = await tab.$$("tr[data-row] button");
      assert.ok(worstCases.length > 8);
      for (const button of worstCases) {
        await button.evaluate((it) => it.click());
        const [message, worst] = [
          await textOf(tab, ".message"),
          await button.evaluate((it) => it.textContent),
        ];
        assert.ok(message.includes(`: ${worst} against`), `${message}, ${worst}`);
        const gap = parseFloat(await textOf(tab, ".now")) - parseFloat(/at (\S+) s/.exec(message)[1]);
        assert.ok(Math.abs(gap) < 1e-3, message);
      }
      await enter(tab, ".go-to", "14 s");
      assert.match(await textOf(tab, ".message"), /This report leaves out 14\.0+ s/);
    }));

  test("a report of several captures has the worst of `timing` on each, and leads to it", () =>
    visit(reports.board, async (tab) => {
      const tables = ["faulty.vcd", "shifted.vcd"].map(
        (name) => json("timing", name, "--module", "wh1602a").timing,
      );
      const data = (await textsOf(tab, "[data-part=data]")).map(
        (text) => JSON.parse(text).excerpt.outline.rows,
      );
      for (const row of ["pulse-width", "address-setup", "data-setup", "data-hold"]) {
        const worsts = tables.map((table) => table.find(({ rule }) => rule === row).worst_ns);
        const capture = data.findIndex((rows) => row in rows);
        const { from, to } = data[capture][row].spot.interval;
        assert.deepEqual([to - from, to - from], [Math.min(...worsts), worsts[capture]], row);
        await tab.click(`[data-row="${row}"] button`);
        assert.ok((await textsOf(tab, ".message"))[capture].startsWith(row));
      }
    }));

  test("a finding without an interval is shown at its own time", () =>
    visit(reports.board, async (tab) => {
      const article = (await tab.$$("article")).at(-1);
      await (await article.$("xpath/.//button[.//code='supply']")).click();
      const [from, to] = await windowOf(article);
      assert.ok(from < 7900 && to > 7100 && to - from < 5000, `${from} to ${to}`);
    }));

  test("each display has a replay of its own", () =>
    visit(reports.two, async (tab) => {
      const [first, second] = await tab.$$("article");
      assert.match(await chosenRow(second), /Write 'D'.*busy-write/);
      assert.match(await screenOf(first), /Pump running/);
    }));

  test("a capture without a single instruction still opens", () =>
    visit(reports.empty, async (tab) => assert.match(await textOf(tab, ".message"), /^i2c-nack/)));

  test("the wheel scrolls the page after a click on the waveform, and zooms with Ctrl", () =>
    visit(reports.faulty, async (tab) => {
      await tab.click(".waves");
      const [top, [from, to]] = [await tab.evaluate(() => scrollY), await windowOf(tab)];
      await tab.mouse.wheel({ deltaY: 60 });
      await tab.waitForFunction((top) => scrollY > top, {}, top);
      assert.deepEqual(await windowOf(tab), [from, to]);
      await tab.$eval(".waves", (it) =>
        it.dispatchEvent(new WheelEvent("wheel", { ctrlKey: true, deltaY: -1 })),
      );
      const [left, right] = await windowOf(tab);
      assert.ok(right - left < to - from);
    }));

  test("users' text stays text, and nothing is cut off at any width", async () => {
    for (const width of [390, 1010, 1280]) {
      const scenario = async (tab) => {
        assert.equal(await tab.$("img"), null);
        assert.ok((await textOf(tab, ".finals pre")).startsWith(MARKUP));
        assert.deepEqual(await overflowing(tab), []);
      };
      await visit(reports.hostile, scenario, width);
    }
  });

  test("the waveform is light on a dark theme", { skip: browser !== "chromium" }, () =>
    visit(reports.faulty, async (tab) => {
      await tab.emulateMediaFeatures([{ name: "prefers-color-scheme", value: "dark" }]);
      await tab.waitForFunction(() => {
        const canvas = document.querySelector(".waves");
        const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        return data.some((green, at) => at % 4 === 1 && green === 0xe8 && data[at + 2] === 255);
      });
    }),
  );
});
