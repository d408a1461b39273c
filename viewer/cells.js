// The answer to "why does this cell show that?".

/** @import {CellAnswer, CellEvent} from "./excerpt.js" */
import { button, element } from "./dom.js";
import { formatTime } from "./numbers.js";

export const CELL_HINT = "Choose a cell to see the writes that set it.";

/**
 * @param {string} name Such as "Row 1, column 2".
 * @param {CellAnswer | null} answer
 * @param {(time: number) => void} onTime
 */
export function cellAnswer(name, answer, onTime) {
  if (!answer) return [element("p", {}, `${name} shows no character.`)];
  const { address, count, writes } = answer;
  const hex = address.toString(16).toUpperCase().padStart(2, "0");
  /** @param {CellEvent} event */
  const link = ({ time }) => button(formatTime(time), () => onTime(time), { className: "link" });
  const items = writes.map(({ after, ...write }) => {
    const aim = after && element("small", {}, `after ${after.text} at `, link(after));
    return element("li", {}, link(write), ` ${write.text}`, aim);
  });
  return [
    element("p", {}, `${name}, as sent, shows address 0x${hex}. ${howOften(count, writes.length)}`),
    // The latest write is the answer, so it comes first.
    element("ol", {}, ...items.reverse()),
  ];
}

/**
 * @param {number} count
 * @param {number} listed
 */
function howOften(count, listed) {
  if (count === 0) return "Nothing has set it so far.";
  if (count === 1) return "It is set 1 time:";
  return `It is set ${count} times; ${count > listed ? `the last ${listed} are, ` : ""}latest first:`;
}
