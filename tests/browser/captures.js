// Synthetic captures that the tests of the report and of the page share.

import { read, synth, write } from "./bench.js";

export const MARKUP = "</script><img>";

const redraws = (from, count) =>
  Array.from({ length: count }, (_, at) => `goto 1 1; text "Count ${from + at}  ."; wait 30ms`).join("; ");

/** Too long for a report. Its fault, and its shortest wait after Home, are in the middle. */
export const long = () =>
  synth(
    "long.vcd",
    `init; ${redraws(1000, 400)}; clear; wait 1.4ms; text "Temp"; wait 50ms; ${redraws(2000, 100)}; ` +
      `home; wait 2.3ms; ${redraws(3000, 200)}`,
  );

/** Markup on the screen, in a channel's name and in the file's name, which is also very long. */
export function hostile() {
  synth("plain.csv", `init; text "${MARKUP}"; clear; wait 1.4ms; text "${MARKUP}"`);
  return write(`<img>&${"long".repeat(30)}.csv`, read("plain.csv").replace(",RS,", ",<img>,"));
}

/** A high time of 300 ns with edges of 50 ns, and later a dip in the supply. */
export function scope() {
  const strobe = (ns) => Math.min(Math.max((175 - Math.abs((ns % 2000) - 1000)) / 10, 0), 5);
  const supply = (ns) => (Math.abs(ns - 7500) < 400 ? 4.1 : 5);
  const rows = Array.from(
    { length: 5000 },
    (_, at) => `${(at * 2e-9).toFixed(9)},${strobe(2 * at)},${supply(2 * at)}\n`,
  );
  return write("scope.csv", `x-axis,E,VDD\nsecond,Volt,Volt\n${rows.join("")}`);
}

/** Two backpacks. The second one's Clear has no wait after it. */
export function twoDisplays() {
  const strobe = (pins) => `${pins} ${pins | 4} ${pins}`;
  const frame = (rs, byte) =>
    `i2c 0x26 ${strobe((byte & 0xf0) | 8 | rs)} ${strobe(((byte << 4) & 0xf0) | 8 | rs)}; `;
  const reset = `${"i2c 0x26 0x38 0x3C 0x38; wait 5ms; ".repeat(3)}i2c 0x26 0x28 0x2C 0x28; `;
  const start = [0x28, 0x0c, 0x06, 0x01].map((byte) => frame(0, byte)).join("");
  const letters = Array.from("Door open", (letter) => frame(1, letter.charCodeAt(0))).join("");
  return synth(
    "two.vcd",
    `bus pcf8574; init; text "Pump running"; goto 2 1; ${reset}${start}${letters}text "Flow"`,
  );
}
