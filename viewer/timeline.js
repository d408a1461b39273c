// The whole capture on one line, with its screens, incidents and findings. It works as a slider.

/** @import {Severity, Sight} from "./data.js" */
/** @import {Excerpt} from "./excerpt.js" */
/** @import {Colour} from "./pen.js" */
import { element, onKeys } from "./dom.js";
import { clamp, formatSpan, formatTime } from "./numbers.js";
import { keepDrawn, Pen } from "./pen.js";

// In pixels.
const TITLES_WIDTH = 68;
const TRACK_HEIGHT = 14;
const TRACK_PITCH = 18;
/** So that the shortest incident can still be seen. */
const THINNEST_MARK = 3;

const TRACKS = ["screens", "incidents", "findings"];

/** Later ones are drawn over earlier ones. @type {[Severity, Colour][]} */
const SEVERITY_COLOURS = [
  ["note", "muted"],
  ["warning", "doubt"],
  ["error", "bad"],
];

export class Timeline {
  /**
   * @param {Excerpt} excerpt
   * @param {(time: number, isSettled: boolean) => void} onTime It is not settled during a drag.
   */
  constructor(excerpt, onTime) {
    const { start, end } = excerpt.outline;
    this.excerpt = excerpt;
    this.time = end;
    /** @type {Sight} */
    this.sight = 0;
    this.canvas = element("canvas", {
      className: "timeline",
      role: "slider",
      tabIndex: 0,
      ariaLabel: "Timeline",
    });
    Object.assign(this.canvas, { ariaValueMin: String(start), ariaValueMax: String(end) });
    keepDrawn(this.canvas, () => this.draw());

    this.canvas.addEventListener("pointerdown", (event) => this.canvas.setPointerCapture(event.pointerId));
    this.canvas.addEventListener("pointermove", (event) => {
      if (this.canvas.hasPointerCapture(event.pointerId)) onTime(this.timeAt(event.offsetX), false);
    });
    this.canvas.addEventListener("pointerup", (event) => onTime(this.timeAt(event.offsetX), true));
    /** @param {number} share */
    const move = (share) => () => onTime(clamp(this.time + share * (end - start), start, end), true);
    onKeys(this.canvas, {
      ArrowLeft: move(-0.01),
      ArrowRight: move(0.01),
      PageUp: move(-0.1),
      PageDown: move(0.1),
      Home: move(-1),
      End: move(1),
    });
  }

  /**
   * @param {Excerpt} excerpt
   * @param {number} time
   * @param {Sight} sight
   */
  show(excerpt, time, sight) {
    Object.assign(this, { excerpt, time, sight });
    Object.assign(this.canvas, { ariaValueNow: String(time), ariaValueText: formatTime(time) });
    this.draw();
  }

  trackWidth() {
    return Math.max(1, this.canvas.clientWidth - TITLES_WIDTH - THINNEST_MARK);
  }

  /** @param {number} x */
  timeAt(x) {
    const { start, end } = this.excerpt.outline;
    return start + Math.round(clamp((x - TITLES_WIDTH) / this.trackWidth(), 0, 1) * (end - start));
  }

  /** @param {number} time */
  xOf(time) {
    const { start, end } = this.excerpt.outline;
    return TITLES_WIDTH + clamp((time - start) / (end - start || 1), 0, 1) * this.trackWidth();
  }

  draw() {
    const { start, end, columnCount, screenColumns, incidents, findings } = this.excerpt.outline;
    const bottom = TRACKS.length * TRACK_PITCH;
    const pen = new Pen(this.canvas, bottom + TRACK_PITCH);
    /** @param {string} track @param {number} from @param {number} to */
    const mark = (track, from, to) => {
      const width = Math.max(this.xOf(to) - this.xOf(from), THINNEST_MARK);
      pen.fill(this.xOf(from), 2 + TRACKS.indexOf(track) * TRACK_PITCH, width, TRACK_HEIGHT);
    };
    /** @param {string} track @param {number[] | null} columns */
    const markColumns = (track, columns) => {
      const length = (end - start) / columnCount;
      columns?.forEach((column) => mark(track, start + column * length, start + (column + 1) * length));
    };

    TRACKS.forEach((track, index) => {
      pen.use("muted").write(track, 0, (index + 0.5) * TRACK_PITCH);
      pen.use("line", 0.5);
      mark(track, start, end);
    });
    // Under the marks, because it is often at one of them.
    pen.use("ink").fill(this.xOf(this.time), 0, 2, bottom + 4);
    pen.use("accent", 0.6);
    markColumns("screens", screenColumns[this.sight]);
    pen.use("bad");
    incidents.forEach(([from, to]) => mark("incidents", from, to));
    for (const [severity, colour] of SEVERITY_COLOURS) {
      pen.use(colour);
      findings.filter((it) => it.severity === severity).forEach((it) => markColumns("findings", it.columns));
    }

    pen.use("muted").write(formatSpan(start), TITLES_WIDTH, bottom + 11);
    pen.writeInside(formatSpan(end), Infinity, bottom + 11, 0);
    for (const [from, to] of this.excerpt.gaps()) {
      const ends = [this.xOf(from), this.xOf(to)];
      pen.line(
        ends.map((x) => [x, bottom + 1]),
        true,
      );
    }
  }
}
