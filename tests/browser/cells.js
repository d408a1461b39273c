// Compares the viewer's answer for each cell with that of `screen --why`.

import assert from "node:assert/strict";
import { json, seconds } from "./bench.js";

const known = new Map();

function commandAnswers(words, rows, columns) {
  const ask = (_, cell) => {
    const { why } = json(...words, "--why", `${Math.floor(cell / columns) + 1},${(cell % columns) + 1}`);
    const line = ({ time_ns, text, after }) =>
      `${seconds(time_ns)} ${text}${after ? `after ${after.text} at ${seconds(after.time_ns)}` : ""}`;
    return { address: why.address, count: why.count, writes: why.writes.map(line).reverse() };
  };
  if (!known.has(`${words}`)) known.set(`${words}`, Array.from({ length: rows * columns }, ask));
  return known.get(`${words}`);
}

/** `at` is the time that the viewer shows, or null for the end. */
export async function assertCellsAgree(tab, capture, at, [columns, rows]) {
  const answers = await tab.$eval(".viewer", (viewer) =>
    Array.from(viewer.querySelectorAll(".cells button"), (cell) => {
      cell.click();
      const heading = viewer.querySelector(".answer p").textContent;
      return {
        address: Number(/address (0x\w+)/.exec(heading)[1]),
        count: Number(/set (\d+) time/.exec(heading)?.[1] ?? 0),
        writes: Array.from(viewer.querySelectorAll(".answer li"), (write) => write.textContent),
      };
    }),
  );
  assert.deepEqual(answers, commandAnswers(["screen", capture, ...(at ? ["--at", at] : [])], rows, columns));
}
