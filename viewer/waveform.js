// The waveform's window on the capture: panning, zooming and framing.

/** @import {Spot} from "./data.js" */
/** @import {Excerpt} from "./excerpt.js" */
import { box, button, element, onKeys } from "./dom.js";
import { Lanes, PIN_LABELS_WIDTH } from "./lanes.js";
import { clamp, countWhile } from "./numbers.js";
import { keepDrawn, Pen } from "./pen.js";

/** In nanoseconds: a few samples of the fastest oscilloscope. */
const NARROWEST_WINDOW = 10;
/** In pixels. A hand moves this far during a click. */
const CLICK_SLACK = 4;
/** Either side of a level, well within the readings that are kept in full. */
const FRAMED_READINGS = 200;

export class Waveform {
  /**
   * @param {Excerpt} excerpt
   * @param {(time: number) => void} onPick
   */
  constructor(excerpt, onPick) {
    this.excerpt = excerpt;
    this.from = excerpt.outline.start;
    this.to = this.from + NARROWEST_WINDOW;
    this.cursor = excerpt.outline.end;
    /** @type {Spot | null} */
    this.spot = null;
    this.canvas = element("canvas", { className: "waves", role: "img", tabIndex: 0, ariaLabel: "Waveform" });
    this.controls = box(
      "controls",
      button("Zoom in", () => this.zoom(0.5)),
      button("Zoom out", () => this.zoom(2)),
      button("Whole capture", () => this.showAll()),
    );
    const hint = element(
      "small",
      {},
      "Drag or use the arrow keys to pan. Zoom with + and −, or Ctrl and the wheel.",
    );
    this.root = box("pane", this.controls, this.canvas, hint);
    keepDrawn(this.canvas, () => this.draw());
    this.followPointer(onPick);
    onKeys(this.canvas, {
      ArrowLeft: () => this.pan(-0.2),
      ArrowRight: () => this.pan(0.2),
      Home: () => this.showAll(),
      "+": () => this.zoom(0.5),
      "=": () => this.zoom(0.5),
      "-": () => this.zoom(2),
    });
  }

  /** @param {(time: number) => void} onPick */
  followPointer(onPick) {
    const { canvas } = this;
    let [lastX, dragged] = [0, 0];
    canvas.addEventListener("pointerdown", (event) => {
      [lastX, dragged] = [event.clientX, 0];
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("pointermove", (event) => {
      if (!canvas.hasPointerCapture(event.pointerId)) return;
      this.pan((lastX - event.clientX) / this.plotWidth());
      [lastX, dragged] = [event.clientX, dragged + Math.abs(lastX - event.clientX)];
    });
    canvas.addEventListener("pointerup", (event) => {
      if (dragged < CLICK_SLACK) onPick(this.timeAt(event.offsetX));
    });
    /** The plain wheel always scrolls the page. @param {WheelEvent} event */
    const zoomByWheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoom(event.deltaY > 0 ? 1.3 : 1 / 1.3, this.timeAt(event.offsetX));
    };
    canvas.addEventListener("wheel", zoomByWheel, { passive: false });
  }

  plotWidth() {
    return Math.max(1, this.canvas.clientWidth - PIN_LABELS_WIDTH);
  }

  /** @param {number} x */
  timeAt(x) {
    return this.from + ((x - PIN_LABELS_WIDTH) / this.plotWidth()) * (this.to - this.from);
  }

  /** @param {number} time */
  isInView(time) {
    return time >= this.from && time <= this.to;
  }

  middle() {
    return (this.from + this.to) / 2;
  }

  /** @param {number} from @param {number} to */
  show(from, to) {
    const { start, end } = this.excerpt.outline;
    const span = clamp(to - from, NARROWEST_WINDOW, 2 * (end - start));
    const middle = clamp((from + to) / 2, start, end);
    [this.from, this.to] = [middle - span / 2, middle + span / 2];
    Object.assign(this.canvas.dataset, { from: this.from, to: this.to });
    this.draw();
  }

  showAll() {
    this.show(this.excerpt.outline.start, this.excerpt.outline.end);
  }

  /** @param {number} share Of the window. */
  pan(share) {
    const shift = share * (this.to - this.from);
    this.show(this.from + shift, this.to + shift);
  }

  /** @param {number} factor */
  zoom(factor, centre = this.isInView(this.cursor) ? this.cursor : this.middle()) {
    this.show(centre - (centre - this.from) * factor, centre + (this.to - centre) * factor);
  }

  /** Keeps the zoom, and pans only if the time is out of view. @param {number} time */
  moveCursor(time) {
    this.cursor = time;
    const half = (this.to - this.from) / 2;
    if (this.isInView(time)) this.draw();
    else this.show(time - half, time + half);
  }

  /** Frames a time with the instructions either side of it. @param {number} time */
  frameTime(time) {
    const { steps } = this.excerpt;
    const index = this.excerpt.indexAround(time);
    const [first, own, last] = [-4, 0, 4].map((offset) => steps[clamp(index + offset, 0, steps.length - 1)]);
    const neighbours = (last.end - first.start) / 2;
    // After a long pause the neighbours are so far off that the instruction itself would be one pixel wide.
    const legible = own.end > own.start ? 150 * (own.end - own.start) : Infinity;
    const reach = Math.min(neighbours, legible);
    if (reach > 0) this.show(time - reach, time + reach);
    else this.showAll();
  }

  /** Marks a spot, and frames it. @param {Spot} spot */
  frameSpot(spot) {
    this.spot = spot;
    const { time, interval, pin } = spot;
    const readings = this.excerpt.data.traces[pin ?? ""]?.times ?? [];
    if (time === null) {
      this.showAll();
    } else if (interval) {
      const ends = [interval.from, interval.to, interval.from + interval.limit];
      const [from, to] = [Math.min(...ends), Math.max(...ends)];
      const margin = Math.max(0.45 * (to - from), 3 * this.excerpt.outline.period, 2 * NARROWEST_WINDOW);
      this.show(from - margin, to + margin);
    } else if (readings.length > 0) {
      const at = countWhile(readings, (reading) => reading < time);
      const [from, to] = [-1, 1].map(
        (side) => readings[clamp(at + side * FRAMED_READINGS, 0, readings.length - 1)],
      );
      const reach = Math.max(time - from, to - time);
      this.show(time - reach, time + reach);
    } else {
      this.frameTime(time);
    }
  }

  draw() {
    const lanes = new Lanes(this.excerpt, this, this.canvas.clientWidth);
    lanes.draw(new Pen(this.canvas, lanes.height), this.cursor, this.spot);
  }
}
