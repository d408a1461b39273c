// The small controls of the replay.

/** @import {Sight} from "./data.js" */
import { button, element, onKeys } from "./dom.js";
import { parseTime } from "./numbers.js";

/** @typedef {-1 | 1} Direction */

/** Two buttons that step through things of one kind, with a count between them. */
export class Stepper {
  /**
   * @param {string} noun
   * @param {(direction: Direction) => unknown} onStep
   */
  constructor(noun, onStep) {
    this.noun = noun;
    this.count = element("span");
    this.back = button("‹", () => onStep(-1), { ariaLabel: `Previous ${noun}`, title: `Previous ${noun}` });
    this.on = button("›", () => onStep(1), { ariaLabel: `Next ${noun}`, title: `Next ${noun}` });
    this.root = element("span", { className: "stepper" }, this.back, this.count, this.on);
  }

  /**
   * @param {number} number From 1, or 0 before the first.
   * @param {number} total
   */
  show(number, total) {
    this.root.hidden = total === 0;
    this.count.textContent = `${this.noun} ${number || "–"} of ${total}`;
  }
}

export class SightSwitch {
  /** @param {(sight: Sight) => void} onSight */
  constructor(onSight) {
    this.buttons = [
      button("As sent", () => onSight(0), { title: "What the firmware meant" }),
      button("As shown", () => onSight(1), { title: "What a controller makes of the wires" }),
    ];
    this.root = element("span", { className: "switch", role: "group", ariaLabel: "Screen" }, ...this.buttons);
  }

  /** @param {Sight} sight */
  show(sight) {
    this.buttons.forEach((it, index) => (it.ariaPressed = String(index === sight)));
  }
}

/** @param {(time: number) => void} onTime */
export function timeField(onTime) {
  const field = element("input", {
    className: "go-to",
    placeholder: "Go to 1.5 s",
    ariaLabel: "Go to a time",
  });
  field.addEventListener("input", () => field.setCustomValidity(""));
  onKeys(field, {
    Enter: () => {
      const time = parseTime(field.value);
      field.setCustomValidity(time === null ? "Give a time, such as 1.5 s or 20 ms." : "");
      field.reportValidity();
      if (time !== null) onTime(time);
    },
  });
  return field;
}
