// The page: it takes files, has each capture checked, and shows the one that is chosen.

/** @import {Flags, Job, NamedFile, Product, Summary} from "./messages.js" */
import { box, button, element, fill, find } from "../../../viewer/dom.js";
import { Analyst, Cancelled, Refusal } from "./analyst.js";
import { SetupForm } from "./form.js";
import { connectIntake } from "./intake.js";
import { Replay } from "./replay.js";
import { readingOf, refusalOf, resultOf } from "./result.js";
import { saveButtons } from "./saves.js";

/** @typedef {{name: string, tab: HTMLElement, outcome: Summary | Error | null}} Entry One capture. */

/** What a capture's tab says, by the class of its verdict. */
const STANDINGS = { pass: "no fault", unresolved: "look", fail: "errors" };

/** @param {string} id */
const area = (id) => find(document, `#${id}`, HTMLElement);

class Page {
  constructor() {
    this.analyst = new Analyst();
    this.form = new SetupForm(this.apply.bind(this), this.listChannels.bind(this));
    /** @type {Job} */
    this.job = { key: 0, files: [], options: [] };
    this.isExample = false;
    /** @type {Entry[]} */
    this.entries = [];
    this.chosen = 0;
    /** @param {Flags} options */
    this.applyWiring = (options) => this.form.applyWiring(options);
    connectIntake(this.open.bind(this), this.showTrouble.bind(this));
  }

  /**
   * The options stay, for the next recording of the same board. An example is another board.
   * @param {NamedFile[]} files
   */
  open(files, isExample = false) {
    if (isExample || this.isExample) this.form.clear();
    [this.isExample, this.chosen] = [isExample, 0];
    document.body.classList.add("opened");
    return this.check(files);
  }

  apply() {
    area("intake").scrollIntoView({ block: "start" });
    this.check(this.job.files);
  }

  /** @param {NamedFile[]} files */
  async check(files) {
    this.analyst.cancel();
    const job = (this.job = { key: this.job.key + 1, files, options: this.form.options() });
    this.entries = [];
    ["captures", "trouble", "result", "replays"].forEach((id) => fill(area(id)));
    try {
      if (this.form.pinNames.length === 0)
        this.form.offer(await this.analyst.ask("Starting", job, "choices"));
      const { names, command } = await this.analyst.ask("Starting", job, "outline");
      this.form.showCommand(command);
      this.entries = names.map((name, index) => ({
        name,
        tab: button(name, () => this.choose(index)),
        outcome: null,
      }));
      if (names.length > 1) fill(area("captures"), ...this.entries.map((entry) => entry.tab));
      this.choose(this.chosen);
      for (const [index, entry] of this.entries.entries()) await this.checkOne(entry, index);
    } catch (error) {
      if (job !== this.job) return;
      const again = button("Start again", () => this.check(files));
      if (error instanceof Cancelled)
        fill(area("trouble"), box("controls", "The analysis is cancelled.", again));
      else this.showTrouble(error);
    }
  }

  /**
   * One capture that cannot be read does not hide the others.
   * @param {Entry} entry
   * @param {number} index
   */
  async checkOne(entry, index) {
    try {
      entry.outcome = await this.analyst.ask(`Checking ${entry.name}`, this.job, "summary", index);
      const standing = entry.outcome.verdict.class;
      entry.tab.append(element("span", { className: `badge ${standing}` }, STANDINGS[standing]));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      entry.outcome = error;
      entry.tab.append(element("span", { className: "badge fail" }, "not analysed"));
    }
    if (index === this.chosen) this.choose(index);
  }

  /** @param {number} index */
  choose(index) {
    this.chosen = index;
    this.entries.forEach(({ tab }, other) => (tab.ariaPressed = String(other === index)));
    const { name, outcome } = this.entries[index];
    fill(area("replays"));
    this.form.showInferred([]);
    if (outcome === null)
      return fill(area("result"), element("p", { className: "muted" }, `No result yet for ${name}.`));
    if (outcome instanceof Error) fill(area("result"), refusalOf(outcome, this.applyWiring));
    else this.showResult(index, outcome);
    if (this.form.picker.open) this.listChannels();
    else this.form.picker.open = outcome instanceof Refusal && outcome.optionsMayHelp;
  }

  /**
   * @param {number} capture
   * @param {Summary} summary
   */
  showResult(capture, summary) {
    const { job, analyst, entries } = this;
    const replays = summary.displays.map(({ label }, display) => {
      /** @param {number | null} focus */
      const read = (focus) =>
        this.attempt(analyst.ask("Reading the replay", job, "excerpt", capture, display, focus));
      return new Replay(label, read);
    });
    /** @param {Product} product */
    const make = (product) => this.attempt(analyst.ask("Making the file", job, "save", capture, product));
    const clear = button("Clear them", () => this.form.clearAndApply(), { className: "link" });
    const given = [...new Set(job.options.map(([name]) => name))].join(", ");
    fill(
      area("result"),
      ...resultOf(summary, {
        withViewer: (display, use) => replays[display].use(use),
        applyWiring: this.applyWiring,
      }),
      given !== "" && element("p", {}, `This uses your options: ${given}. `, clear),
      saveButtons(entries[capture].name, summary, entries.length, make),
      readingOf(summary),
    );
    this.form.showInferred(summary.displays[0].setup);
    fill(area("replays"), ...replays.map((replay) => replay.root));
    replays.forEach((replay) => replay.use((viewer) => viewer.showFirstFinding()));
  }

  async listChannels() {
    const channels = this.analyst.ask("Reading the channels", this.job, "channels", this.chosen);
    // If they cannot be read, the capture's own refusal says why.
    this.form.showChannels(await channels.catch(() => []));
  }

  /**
   * Null if it is cancelled, or fails. A failure is shown.
   * @template Answer
   * @param {Promise<Answer>} answer
   */
  attempt(answer) {
    return answer.catch((error) => {
      if (!(error instanceof Cancelled)) this.showTrouble(error);
      return null;
    });
  }

  /** @param {unknown} error */
  showTrouble(error) {
    fill(
      area("trouble"),
      refusalOf(error instanceof Error ? error : new Error(String(error)), this.applyWiring),
    );
    area("trouble").scrollIntoView({ block: "nearest" });
  }
}

new Page();
