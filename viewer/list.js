// The list of instructions, with its search.

/** @import {Excerpt, Step} from "./excerpt.js" */
import { box, element, fill, onKeys } from "./dom.js";
import { clamp, countWhile, formatTime } from "./numbers.js";

/** Only so many rows exist at a time: several times what fits in the list. */
const DRAWN_ROWS = 160;
/** In pixels. The drawn rows move on before the user has scrolled to their end. */
const SCROLL_MARGIN = 300;

let listCount = 0;

/** @param {Step} step */
export function describeStep({ end, hex, text, notes }) {
  return [formatTime(end), hex, text, ...notes.map((note) => `← ${note}`)].filter(Boolean).join("  ");
}

export class InstructionList {
  /**
   * @param {Excerpt} excerpt
   * @param {(index: number) => void} onChoose
   * @param {(steps: number) => void} onStep Moves by instructions, also into what is left out.
   */
  constructor(excerpt, onChoose, onStep) {
    this.excerpt = excerpt;
    this.onChoose = onChoose;
    this.onStep = onStep;
    /** The indices of the steps that match the search. */
    this.listed = excerpt.steps.map((_, index) => index);
    this.selected = 0;
    /** The place in `listed` of the first row that is drawn. */
    this.first = 0;
    /** @type {HTMLElement[]} */
    this.drawn = [];

    const placeholder = "Search instructions, or text such as Temp";
    this.search = element("input", { type: "search", placeholder, ariaLabel: "Search instructions" });
    this.matches = element("span", { className: "muted", ariaLive: "polite" });
    this.rows = element("div", {
      className: "list",
      role: "listbox",
      tabIndex: 0,
      ariaLabel: "Instructions",
    });
    this.rows.id = `instructions-${++listCount}`;
    this.root = box("instructions", box("controls", this.search, this.matches), this.rows);

    this.search.addEventListener("input", () => this.filter());
    this.rows.addEventListener("scroll", () => this.followScrolling());
    onKeys(this.search, {
      Enter: () => this.move(this.listed.some((it) => it > this.selected) ? 1 : -Infinity),
    });
    const moves = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10, End: Infinity, Home: -Infinity };
    const actions = Object.entries(moves).map(([key, rows]) => [key, () => this.move(rows)]);
    onKeys(this.rows, Object.fromEntries(actions));
  }

  /** @param {Excerpt} excerpt */
  replace(excerpt) {
    this.excerpt = excerpt;
    this.filter();
  }

  clearSearch() {
    if (this.search.value === "") return;
    this.search.value = "";
    this.filter();
  }

  filter() {
    const { steps, data } = this.excerpt;
    const wanted = this.search.value.toLowerCase();
    const spelled = spelling(steps, wanted);
    /** @param {number} index */
    const matches = (index) =>
      spelled.has(index) || describeStep(steps[index]).toLowerCase().includes(wanted);
    this.listed = steps.map((_, index) => index).filter(matches);
    const searched = data.leftOut ? `the ${steps.length} in this view` : steps.length;
    this.matches.textContent = wanted && `${this.listed.length} of ${searched}`;
    this.drawAround(0);
    this.rows.scrollTop = 0;
  }

  /** @param {number} rows */
  move(rows) {
    if (this.search.value === "") return this.onStep(rows);
    const place = this.placeOf(this.selected);
    // If the selected step does not match, the next match is already one row on.
    const skipped = rows > 0 && this.listed[place] !== this.selected ? 1 : 0;
    if (this.listed.length > 0)
      this.onChoose(this.listed[clamp(place + rows - skipped, 0, this.listed.length - 1)]);
  }

  /** Its place in `listed`, or that of the next match. @param {number} index */
  placeOf(index) {
    return countWhile(this.listed, (other) => other < index);
  }

  /** @param {number} index */
  select(index) {
    this.selected = index;
    const place = this.placeOf(index);
    const isDrawn = this.drawn[place - this.first] !== undefined;
    if (!isDrawn) this.drawAround(place);
    this.markSelected();
    const row = this.drawn[place - this.first];
    if (!row) return;
    const below = row.offsetTop - this.rows.scrollTop;
    if (!isDrawn || below < 0 || below + row.offsetHeight > this.rows.clientHeight)
      this.rows.scrollTop = row.offsetTop - this.rows.clientHeight / 3;
  }

  markSelected() {
    this.drawn.forEach(
      (row, at) => (row.ariaSelected = String(this.listed[this.first + at] === this.selected)),
    );
    this.rows.setAttribute("aria-activedescendant", `${this.rows.id}-${this.selected}`);
  }

  /** @param {number} place */
  drawAround(place) {
    this.first = clamp(place - DRAWN_ROWS / 2, 0, this.listed.length - DRAWN_ROWS);
    this.drawn = this.listed.slice(this.first, this.first + DRAWN_ROWS).map((index) => this.row(index));
    fill(this.rows, ...this.drawn);
    this.markSelected();
  }

  /** Draws further rows, and keeps those in view where they are. */
  followScrolling() {
    const { scrollTop, scrollHeight, clientHeight } = this.rows;
    const lacksEarlier = this.first > 0 && scrollTop < SCROLL_MARGIN;
    const hasLater = this.first + DRAWN_ROWS < this.listed.length;
    const lacksLater = hasLater && scrollHeight - scrollTop - clientHeight < SCROLL_MARGIN;
    if (!lacksEarlier && !lacksLater) return;
    const top = countWhile(this.drawn, (row) => row.offsetTop + row.offsetHeight <= scrollTop);
    const [place, hidden] = [this.first + top, scrollTop - this.drawn[top].offsetTop];
    this.drawAround(place);
    this.rows.scrollTop = this.drawn[place - this.first].offsetTop + hidden;
  }

  /** @param {number} index */
  row(index) {
    const { end, hex, text, notes } = this.excerpt.steps[index];
    const gap = this.excerpt.gapAfter(index);
    const row = element(
      "div",
      { id: `${this.rows.id}-${index}`, role: "option", onclick: () => this.onChoose(index) },
      element("span", { className: "time" }, formatTime(end)),
      element("span", {}, hex),
      element("span", {}, text),
      ...notes.map((note) => element("span", { className: "note" }, `← ${note}`)),
      gap > 0 && element("span", { className: "gap" }, `${gap} left out`),
    );
    row.classList.toggle("flagged", notes.length > 0);
    return row;
  }
}

/**
 * The indices of the writes that together spell the text.
 * @param {Step[]} steps
 * @param {string} text In lower case.
 */
function spelling(steps, text) {
  const wanted = Array.from(text);
  const letters = steps.flatMap(({ character }, index) =>
    character ? [{ letter: character.toLowerCase(), index }] : [],
  );
  const runs = letters.flatMap((_, at) => {
    const matches = wanted.every((letter, offset) => letters[at + offset]?.letter === letter);
    return matches ? letters.slice(at, at + wanted.length) : [];
  });
  return new Set(runs.map(({ index }) => index));
}
