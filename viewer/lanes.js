// What the waveform draws: the axis, the pins' levels and volts, the instructions and the marked spot.

/** @import {Spot, Trace} from "./data.js" */
/** @import {Excerpt} from "./excerpt.js" */
/** @import {Pen} from "./pen.js" */
import { LEFT_OUT } from "./excerpt.js";
import { clamp, countWhile } from "./numbers.js";

// In pixels. From the top there are two labelled bars for a spot, the instructions, the lanes and the axis.
// Every label has a strip of its own, so that no line crosses it.
export const PIN_LABELS_WIDTH = 40;
const BAR_PITCH = 23;
const INSTRUCTIONS_TOP = 2 * BAR_PITCH + 2;
const LANES_TOP = INSTRUCTIONS_TOP + 24;
const LANE_HEIGHT = 24;
const SWING = 14;
const VOLTS_HEIGHT = 64;
const AXIS_HEIGHT = 20;
/** Room for a time with nine decimals. */
const TICK_PITCH = 110;

export class Lanes {
  /**
   * @param {Excerpt} excerpt
   * @param {{from: number, to: number}} range
   * @param {number} width Of the canvas.
   */
  constructor(excerpt, { from, to }, width) {
    this.excerpt = excerpt;
    this.from = from;
    this.to = to;
    this.width = width;
    this.pixelsPerNs = Math.max(1, width - PIN_LABELS_WIDTH) / (to - from);
    this.bottom = LANES_TOP;
    /** A pin that is recorded in volts has them under its logic level. */
    this.lanes = excerpt.data.pins.map((pin) => {
      const [top, trace] = [this.bottom, excerpt.data.traces[pin]];
      this.bottom += LANE_HEIGHT + (trace ? VOLTS_HEIGHT + LANE_HEIGHT : 0);
      return { pin, trace, top, height: this.bottom - top };
    });
    this.height = this.bottom + AXIS_HEIGHT;
  }

  /** @param {number} time */
  exactX(time) {
    return PIN_LABELS_WIDTH + (time - this.from) * this.pixelsPerNs;
  }

  /** A canvas loses precision far outside itself. @param {number} time */
  xOf(time) {
    return clamp(this.exactX(time), -10, this.width + 10);
  }

  /**
   * @param {Pen} pen
   * @param {number} cursor
   * @param {Spot | null} spot
   */
  draw(pen, cursor, spot) {
    const spotColour = spot?.isFault ? "bad" : "good";
    for (const { pin, top } of this.lanes)
      pen.use(pin === spot?.pin ? spotColour : "muted").write(pin, 0, top + 8);
    pen.clipAt(PIN_LABELS_WIDTH);
    this.drawAxis(pen);
    this.lanes.forEach(({ trace, top }, lane) => {
      this.drawLevels(pen, lane, top);
      if (trace) this.drawVolts(pen, trace, top + LANE_HEIGHT);
    });
    this.drawInstructions(pen);
    this.drawUpright(pen.use("accent"), cursor);
    if (spot) this.drawSpot(pen, spot, spotColour);
    this.lanes.forEach(({ trace, top, height }) => trace && this.drawLegend(pen, trace, top + height));
  }

  /** It covers the upright lines. @param {Pen} pen @param {Trace} trace @param {number} bottom */
  drawLegend(pen, { limits }, bottom) {
    if (limits.length === 0) return;
    const legend = `dashed: ${limits.map(([label]) => label).join(", ")}`;
    const middle = bottom - LANE_HEIGHT / 2;
    pen.use("paper").fill(PIN_LABELS_WIDTH, middle - SWING / 2, pen.measure(legend) + 4, SWING);
    pen.use("doubt").write(legend, PIN_LABELS_WIDTH + 2, middle);
  }

  /** @param {Pen} pen @param {number} time */
  drawUpright(pen, time, isDashed = false) {
    const ends = [LANES_TOP - 4, this.bottom];
    pen.line(
      ends.map((y) => [this.xOf(time), y]),
      isDashed,
    );
  }

  /** @param {Pen} pen */
  drawAxis(pen) {
    const least = TICK_PITCH / this.pixelsPerNs;
    const decade = 10 ** Math.floor(Math.log10(least));
    const step = decade * ([1, 2, 5].find((factor) => factor * decade >= least) ?? 10);
    const decimals = Math.max(0, 9 - Math.floor(Math.log10(step)));
    const first = Math.ceil(this.from / step);
    for (let tick = 0; tick <= this.width / TICK_PITCH; tick++) {
      const time = (first + tick) * step;
      const label = `${(time / 1e9).toFixed(decimals)} s`;
      this.drawUpright(pen.use("line"), time);
      const fits = this.xOf(time) + pen.measure(label) < this.width;
      if (fits) pen.use("muted").write(label, this.xOf(time), this.bottom + AXIS_HEIGHT / 2);
    }
  }

  /** @param {Pen} pen @param {number} lane @param {number} top */
  drawLevels(pen, lane, top) {
    const { times, levels, pins, outline } = this.excerpt.data;
    /** @param {number} index */
    const stateAt = (index) => {
      if (levels[index] === LEFT_OUT) return "left out";
      if ((levels[index] >> (pins.length + lane)) & 1) return "unknown";
      return (levels[index] >> lane) & 1 ? "high" : "low";
    };
    const last = countWhile(times, (time) => time <= this.to);
    let index = Math.max(0, countWhile(times, (time) => time <= this.from) - 1);
    let edgeDrawnAt = -Infinity;
    while (index < last) {
      const [state, left] = [stateAt(index), this.xOf(times[index])];
      const isEdge = index > 0 && stateAt(index - 1) !== state;
      while (index < last && stateAt(index) === state) index++;
      const width = this.xOf(times[index] ?? outline.end) - left;
      // Many edges can share a pixel, and one line shows them all.
      if (width < 0.4 && left - edgeDrawnAt < 0.4) continue;
      if (state === "unknown") {
        pen.use("bad", 0.35).fill(left, top, width, SWING);
      } else if (state === "left out") {
        pen.use("muted", 0.2).fill(left, top, width, SWING);
        const labelLeft = Math.max(left, PIN_LABELS_WIDTH) + 8;
        const fits = labelLeft + pen.measure(state) < left + width;
        if (lane === 0 && fits) pen.use("ink").write(state, labelLeft, top + SWING / 2);
      } else {
        if (state === "high") pen.use("accent", 0.1).fill(left, top, width, SWING);
        pen.use("ink").fill(left, state === "high" ? top : top + SWING, width, 1.2);
        if (isEdge) pen.fill(left - 0.5, top, 1.1, SWING + 1);
        if (isEdge) edgeDrawnAt = left;
      }
    }
  }

  /** @param {Pen} pen @param {Trace} trace @param {number} top */
  drawVolts(pen, { times, millivolts, limits }, top) {
    const levels = millivolts.concat(limits.map(([, level]) => level));
    const [lowest, highest] = [Math.min, Math.max].map((pick) => levels.reduce((a, b) => pick(a, b), 0));
    /** @param {number} level */
    const yOf = (level) => top + VOLTS_HEIGHT * (1 - (level - lowest) / Math.max(highest - lowest, 1));
    pen.use("doubt");
    for (const [, level] of limits) {
      const ends = [PIN_LABELS_WIDTH, this.width];
      pen.line(
        ends.map((x) => [x, yOf(level)]),
        true,
      );
    }

    const first = Math.max(0, countWhile(times, (time) => time < this.from) - 1);
    const inView = times.slice(first, countWhile(times, (time) => time <= this.to) + 1);
    pen.use("accent").line(inView.map((time, at) => [this.exactX(time), yOf(millivolts[first + at])]));
  }

  /** @param {Pen} pen */
  drawInstructions(pen) {
    const { steps } = this.excerpt;
    const last = countWhile(steps, (step) => step.start <= this.to);
    for (let index = countWhile(steps, (step) => step.end < this.from); index < last; index++) {
      const { start, end, hex, text, title, notes } = steps[index];
      const left = Math.max(this.xOf(start), PIN_LABELS_WIDTH);
      const room = Math.min(this.xOf(steps[index + 1]?.start ?? Infinity), this.width) - left - 6;
      pen.use(notes.length > 0 ? "bad" : "accent");
      pen.fill(left, INSTRUCTIONS_TOP + 14, Math.max(this.xOf(end) - left, 1.5), 4);
      // Measuring text is slow, and nothing fits in less than two letters' room.
      const label = room > 12 && [text, title, hex].find((choice) => pen.measure(choice) < room);
      if (label) pen.write(label, left + 1, INSTRUCTIONS_TOP + 6);
    }
  }

  /**
   * An interval has the limit under it, from the same starting point.
   * @param {Pen} pen
   * @param {Spot} spot
   * @param {"bad" | "good"} colour
   */
  drawSpot(pen, { name, time, interval, pin }, colour) {
    if (time === null) return;
    const { from, to } = interval ?? { from: time, to: time };
    const { top, height } = this.lanes.find((lane) => lane.pin === pin && !interval) ?? {
      top: LANES_TOP - 4,
      height: this.bottom - LANES_TOP + 4,
    };
    // A moment has no width of its own.
    const reach = interval ? 0 : 6;
    pen
      .use(colour, 0.16)
      .fill(this.xOf(from) - reach, top, this.xOf(to) - this.xOf(from) + 2 * reach, height);
    if (interval) {
      this.drawBar(pen.use(colour), 0, [from, to], interval.labels[0]);
      this.drawBar(pen.use("ink"), 1, [from, from + interval.limit], interval.labels[1]);
      this.drawUpright(pen, from + interval.limit, true);
    } else {
      this.drawBar(pen.use(colour), 1, [time, time], name);
      this.drawUpright(pen, time);
    }
  }

  /** @param {Pen} pen @param {number} strip @param {[number, number]} ends @param {string} label */
  drawBar(pen, strip, ends, label) {
    const [left, right] = ends.map((time) => this.xOf(time)).sort((a, b) => a - b);
    if (right < PIN_LABELS_WIDTH || left > this.width) return;
    const top = strip * BAR_PITCH;
    pen.writeInside(label, left, top + 7, PIN_LABELS_WIDTH + 1);
    pen.fill(left, top + 17, right - left, 2);
    [left, right].forEach((x) => pen.fill(x - 1, top + 14, 2, 8));
  }
}
