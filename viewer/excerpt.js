// Looks things up in the kept parts of a capture.

/** @import {BySight, ExcerptData, Words} from "./data.js" */
import { clamp, countWhile } from "./numbers.js";

export const LEFT_OUT = -1;

/**
 * An instruction, or a change of the display without one.
 * @typedef {Words & {number: number, start: number, end: number, screens: BySight<number>, map: number}} Step
 */

/** @typedef {{time: number, text: string}} CellEvent */
/** @typedef {{address: number, count: number, writes: (CellEvent & {after: CellEvent | null})[]}} CellAnswer */

export class Excerpt {
  /** @param {ExcerptData} data */
  constructor(data) {
    this.data = data;
    this.outline = data.outline;
    /** There is at least one. @type {Step[]} */
    this.steps = data.steps.map(([number, start, end, words, sent, shown, map]) => {
      return { ...data.words[words], number, start, end, screens: [sent, shown], map };
    });
  }

  /** The index of the last step that has ended by then. @param {number} time */
  indexAt(time) {
    const ended = countWhile(this.steps, (step) => step.end <= time);
    return Math.max(0, ended - 1);
  }

  /** The same, unless a step is under way. @param {number} time */
  indexAround(time) {
    const index = this.indexAt(time);
    const isUnderWay = this.steps[index].end < time && this.steps[index + 1]?.start <= time;
    return isUnderWay ? index + 1 : index;
  }

  /** The index of the step with this number, or else of the next one that is kept. @param {number} number */
  indexOf(number) {
    const before = countWhile(this.steps, (step) => step.number < number);
    return clamp(before, 0, this.steps.length - 1);
  }

  /** How many steps are left out after this one. @param {number} index */
  gapAfter(index) {
    return (this.steps[index + 1]?.number ?? this.outline.stepCount) - this.steps[index].number - 1;
  }

  /** Whether the screen at that time is known. @param {number} time */
  holdsScreenAt(time) {
    const index = this.indexAt(time);
    return this.steps[index].end === time || this.gapAfter(index) === 0;
  }

  /** @param {number} time */
  holdsLevelsAt(time) {
    const { times, levels } = this.data;
    return levels[countWhile(times, (change) => change <= time) - 1] !== LEFT_OUT;
  }

  /** Where the steps are left out. @returns {[from: number, to: number][]} */
  gaps() {
    return this.steps.flatMap((step, index) =>
      this.gapAfter(index) > 0 ? [[step.end, this.steps[index + 1]?.start ?? this.outline.end]] : [],
    );
  }

  /**
   * What `screen --why` says at a step. Null if the cell shows no character.
   * @param {Step} step
   * @param {number} cell Counted row by row, from 0.
   * @returns {CellAnswer | null}
   */
  explain(step, cell) {
    const { maps, places, events, texts, mostListed } = this.data.cells;
    const place = maps[step.map][cell] ?? null;
    if (place === null) return null;
    const { address, writes } = places[place];
    /** @param {number} number */
    const event = (number) => ({ time: events[number][0], text: texts[events[number][1]] });
    const soFar = countWhile(writes, ([, write]) => events[write][0] <= step.end);
    const latest = writes.slice(Math.max(0, soFar - mostListed), soFar);
    return {
      address,
      count: latest.at(-1)?.[0] ?? 0,
      writes: latest.map(([, write, aim]) => ({ ...event(write), after: aim === null ? null : event(aim) })),
    };
  }
}
