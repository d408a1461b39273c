// The replay of one display. It ties the glass, the list, the timeline and the waveform to one moment.

/** @import {Direction} from "./controls.js" */
/** @import {ExcerptData, Sight, Spot} from "./data.js" */
import { CELL_HINT, cellAnswer } from "./cells.js";
import { SightSwitch, Stepper, timeField } from "./controls.js";
import { box, button, element, fill } from "./dom.js";
import { Excerpt } from "./excerpt.js";
import { Glass } from "./glass.js";
import { describeStep, InstructionList } from "./list.js";
import { clamp, countWhile, formatTime } from "./numbers.js";
import { Timeline } from "./timeline.js";
import { Waveform } from "./waveform.js";

/**
 * Reads the capture again for an excerpt round a time. It gives null if that is cancelled or fails.
 * @typedef {(focus: number) => Promise<ExcerptData | null>} Loader
 */

export class Viewer {
  /**
   * @param {HTMLElement} root
   * @param {ExcerptData} data
   * @param {Loader | null} loader A report has none.
   */
  constructor(root, data, loader = null) {
    this.root = root;
    this.loader = loader;
    this.excerpt = new Excerpt(data);
    this.index = this.excerpt.steps.length - 1;
    this.time = data.outline.end;
    /** @type {Sight} */
    this.sight = 0;
    /** @type {number | null} */
    this.cell = null;
    /** The finding and its occurrence that were shown last. */
    this.finding = -1;
    this.occurrence = -1;
    /** Counts the moves, so that one that had to wait does not undo a later one. */
    this.moves = 0;

    this.timeline = new Timeline(this.excerpt, (time, isSettled) => this.goTo(time, isSettled));
    this.glass = new Glass((cell) => this.askCell(cell));
    this.list = new InstructionList(this.excerpt, this.select.bind(this), this.stepBy.bind(this));
    this.waveform = new Waveform(this.excerpt, (time) => this.goTo(time));
    this.sightSwitch = new SightSwitch((sight) => this.setSight(sight));
    this.steppers = {
      instruction: new Stepper("instruction", (direction) => this.stepBy(direction)),
      screen: new Stepper("screen", (direction) => this.stepByScreen(direction)),
      finding: new Stepper("finding", (direction) => this.stepByFinding(direction)),
      occurrence: new Stepper("occurrence", (direction) => this.stepByOccurrence(direction)),
    };
    this.now = element("output", { className: "now" });
    this.answer = element("div", { className: "answer", ariaLive: "polite" });
    this.message = element("p", { className: "message", ariaLive: "polite" });
    this.leftOut = element("p", { className: "muted left-out" });
    this.layOut();
    this.show();
    this.waveform.frameTime(this.step().end);
  }

  layOut() {
    const { outline, data } = this.excerpt;
    const steppers = Object.values(this.steppers).map((stepper) => stepper.root);
    const sights = box("controls", this.sightSwitch.root);
    const display = box("pane", sights, this.glass.root, this.now, this.answer);
    const hasVolts = Object.keys(data.traces).length > 0;
    if (this.loader && (data.leftOut || hasVolts))
      this.waveform.controls.append(button("Load full detail here", () => this.loadDetail()));
    const goTo = timeField((time) => this.goTo(time));
    this.root.classList.add("viewer");
    fill(
      this.root,
      box("pane", this.timeline.canvas, box("controls", ...steppers, goTo), this.message),
      outline.hasScreen && box("panes", display, box("pane", this.list.root)),
      this.waveform.root,
      hasVolts &&
        element("p", { className: "muted" }, "Volts are in full only round each finding and worst case."),
      this.leftOut,
    );
    this.waveform.canvas.hidden = data.pins.length === 0;
  }

  step() {
    return this.excerpt.steps[this.index];
  }

  /** Brings every part up to date. */
  show() {
    const { outline, data } = this.excerpt;
    const step = this.step();
    this.timeline.show(this.excerpt, this.time, this.sight);
    this.waveform.moveCursor(this.time);
    this.list.select(this.index);
    this.glass.show(data.art, step.screens[this.sight]);
    this.sightSwitch.show(this.sight);
    this.now.textContent = describeStep(step);
    this.showAnswer();

    const screens = data.screens[this.sight];
    const finished = screens[countWhile(screens, ([, time]) => time <= step.end) - 1];
    const spots = outline.findings[this.finding]?.spots ?? [];
    this.steppers.instruction.show(step.number, outline.stepCount - 1);
    this.steppers.screen.show(finished ? finished[0] + 1 : 0, outline.screenCounts[this.sight]);
    this.steppers.finding.show(this.finding + 1, outline.findings.length);
    this.steppers.occurrence.show(this.occurrence + 1, spots.length > 1 ? spots.length : 0);
    const loads = "The dashed parts of the timeline are read when you go there.";
    this.leftOut.textContent = data.leftOut && (this.loader ? loads : data.leftOut);
  }

  showAnswer() {
    this.glass.markCell(this.cell);
    if (this.cell === null) return fill(this.answer, element("p", { className: "muted" }, CELL_HINT));
    const answer = this.excerpt.explain(this.step(), this.cell);
    fill(this.answer, ...cellAnswer(this.glass.nameOf(this.cell), answer, (time) => this.goTo(time)));
  }

  /** Asking does not move the time. @param {number} cell */
  askCell(cell) {
    this.cell = cell;
    this.showAnswer();
  }

  /** @param {number} cell */
  askFinalCell(cell) {
    [this.cell, this.sight] = [cell, 0];
    this.select(this.excerpt.steps.length - 1);
    this.glass.buttons[cell]?.focus({ preventScroll: true });
    this.reveal();
  }

  /** @param {number} time */
  async replayIncident(time) {
    this.sight = 1;
    this.reveal();
    if (await this.goTo(time)) this.waveform.frameTime(time);
  }

  reveal() {
    this.root.scrollIntoView({ block: "start" });
  }

  /** @param {Sight} sight */
  setSight(sight) {
    this.sight = sight;
    this.show();
  }

  /** @param {number} index */
  select(index, time = this.excerpt.steps[index].end, message = "") {
    this.moves++;
    [this.index, this.time] = [index, time];
    this.message.textContent = message;
    this.show();
  }

  /**
   * Swaps the excerpt for one round a time. False if that fails, or if the user has moved on.
   * @param {number} focus
   */
  async load(focus) {
    const move = ++this.moves;
    this.message.textContent = `Reading the capture round ${formatTime(focus)}…`;
    const data = await this.loader?.(focus);
    if (move !== this.moves) return false;
    this.message.textContent = "";
    if (!data) return false;
    this.excerpt = this.waveform.excerpt = new Excerpt(data);
    this.list.replace(this.excerpt);
    return true;
  }

  async loadDetail() {
    const time = this.waveform.middle();
    if (await this.load(time)) this.select(this.excerpt.indexAt(time), time);
  }

  /** Loads what is left out at a time, where that is possible. @param {number} time */
  async prepare(time) {
    const isHeld = this.excerpt.holdsScreenAt(time) && this.excerpt.holdsLevelsAt(time);
    return isHeld || !this.loader || this.load(time);
  }

  /** @param {number | null} time */
  canReach(time) {
    return time === null || this.loader !== null || this.excerpt.holdsScreenAt(time);
  }

  /**
   * Shows the screen as it is at a time, and says whether it could.
   * @param {number} wanted
   */
  async goTo(wanted, mayLoad = true) {
    const time = clamp(wanted, this.excerpt.outline.start, this.excerpt.outline.end);
    if (mayLoad && !(await this.prepare(time))) return false;
    const index = this.excerpt.indexAt(time);
    const isHeld = this.excerpt.holdsScreenAt(time);
    const excuse = this.loader ? "Let go to read this part." : `This report leaves out ${formatTime(time)}.`;
    const standIn = `${excuse} The screen is that at ${formatTime(this.excerpt.steps[index].end)}.`;
    this.select(index, time, isHeld ? "" : standIn);
    return isHeld;
  }

  /** @param {number} steps */
  async stepBy(steps) {
    const number = clamp(this.step().number + steps, 0, this.excerpt.outline.stepCount - 1);
    const isKept = this.excerpt.steps[this.excerpt.indexOf(number)].number === number;
    if (!isKept && this.loader && !(await this.load(this.step().end))) return;
    const index = this.excerpt.indexOf(number);
    const isPassed = steps < 0 && this.excerpt.steps[index].number > number;
    this.select(isPassed ? index - 1 : index);
  }

  /** @param {Direction} direction */
  stepByScreen(direction) {
    const times = this.excerpt.data.screens[this.sight].map(([, time]) => time);
    const ahead = times.filter((time) => direction * (time - this.step().end) > 0 && this.canReach(time));
    const time = ahead.at(direction > 0 ? 0 : -1);
    if (time !== undefined) this.goTo(time);
  }

  /** @param {Direction} direction */
  stepByFinding(direction) {
    this.showFinding(clamp(this.finding + direction, 0, this.excerpt.outline.findings.length - 1));
  }

  /** @param {Direction} direction */
  stepByOccurrence(direction) {
    const { spots } = this.excerpt.outline.findings[this.finding];
    const ahead = [...spots.keys()].filter((it) => direction * (it - this.occurrence) > 0);
    const occurrence = ahead.filter((it) => this.canReach(spots[it].time)).at(direction > 0 ? 0 : -1);
    if (occurrence !== undefined) this.showFinding(this.finding, occurrence);
    else if (ahead.length > 0) this.message.textContent = "This report leaves out the other occurrences.";
  }

  /** @param {number} finding */
  showFinding(finding, occurrence = this.excerpt.outline.findings[finding].main) {
    [this.finding, this.occurrence] = [finding, occurrence];
    return this.showSpot(this.excerpt.outline.findings[finding].spots[occurrence]);
  }

  /** @param {Spot} spot */
  async showSpot(spot) {
    const time = spot.time ?? this.excerpt.outline.end;
    if (!(await this.prepare(time))) return;
    this.list.clearSearch();
    this.select(this.excerpt.indexAround(spot.step ?? time), time, spot.text);
    this.waveform.frameSpot(spot);
  }

  /** @param {number} finding */
  revealFinding(finding) {
    this.showFinding(finding);
    this.reveal();
  }

  showFirstFinding() {
    if (this.excerpt.outline.findings.length > 0) this.showFinding(0);
  }
}
