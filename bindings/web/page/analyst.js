// Asks the worker questions, shows its progress, and ends it on request.

/** @import {Flags, Job, Questions, Reply} from "./messages.js" */
import { find } from "../../../viewer/dom.js";
import { unpack } from "./packed.js";

export class Refusal extends Error {
  /** @param {{message: string, suggestion?: Flags, optionsMayHelp?: boolean}} data */
  constructor({ message, suggestion = [], optionsMayHelp = false }) {
    super(message);
    this.suggestion = suggestion;
    this.optionsMayHelp = optionsMayHelp;
  }
}

export class Cancelled extends Error {}

export class Analyst {
  constructor() {
    const script = find(document, "#worker", HTMLElement).textContent;
    this.scriptUrl = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
    this.module = unpack(find(document, "#wasm", HTMLElement));
    /** The first one starts while the user looks for a file. @type {Promise<Worker> | null} */
    this.worker = this.start();
    /**
     * The worker answers in order.
     * @type {{activity: string, resolve(answer: unknown): void, reject(error: Error): void}[]}
     */
    this.waiting = [];
    this.panel = find(document, "#progress", HTMLElement);
    this.bar = find(this.panel, "progress", HTMLProgressElement);
    find(this.panel, "button", HTMLElement).addEventListener("click", () => this.cancel());
  }

  /**
   * @template {keyof Questions} Name
   * @param {string} activity What the progress bar says meanwhile.
   * @param {Job} job
   * @param {Name} question
   * @param {Parameters<Questions[Name]>} details
   * @returns {Promise<ReturnType<Questions[Name]>>}
   */
  ask(activity, job, question, ...details) {
    this.worker ??= this.start();
    this.worker.then(
      (worker) => worker.postMessage({ job, question, details }),
      (cause) => this.stop(new Refusal({ message: `This browser cannot start the analysis: ${cause}` })),
    );
    return new Promise((resolve, reject) => {
      this.waiting.push({ activity, resolve, reject });
      if (this.waiting.length === 1) this.showActivity();
    });
  }

  async start() {
    const module = await this.module;
    const worker = new Worker(this.scriptUrl);
    worker.onmessage = ({ data }) => this.receive(data);
    worker.onerror = ({ message }) => {
      const advice = "This browser cannot run the analysis. Try a current Chrome, Edge or Firefox";
      this.stop(new Refusal({ message: `${advice}: ${message}` }));
    };
    worker.postMessage(module);
    return worker;
  }

  /** @param {Reply} reply */
  receive(reply) {
    if ("progress" in reply) {
      this.bar.value = reply.progress;
    } else if ("crash" in reply) {
      this.stop(new Refusal({ message: reply.crash }));
    } else {
      const asker = this.waiting.shift();
      if ("answer" in reply) asker?.resolve(reply.answer);
      else asker?.reject(new Refusal(reply.refusal));
      this.showActivity();
    }
  }

  showActivity() {
    this.panel.hidden = this.waiting.length === 0;
    find(this.panel, "span", HTMLElement).textContent = this.waiting[0]?.activity ?? "";
    this.bar.removeAttribute("value");
  }

  /** A worker that is busy hears no message, so it is ended. The next question starts another. */
  cancel() {
    if (this.waiting.length > 0) this.stop(new Cancelled());
  }

  /** @param {Error} cause */
  stop(cause) {
    /** @param {Worker} worker */
    const end = (worker) => Object.assign(worker, { onmessage: null, onerror: null }).terminate();
    this.worker?.then(end, () => "it never started");
    this.worker = null;
    // The cause belongs to the question that was being answered.
    this.waiting.splice(0).forEach(({ reject }, place) => reject(place === 0 ? cause : new Cancelled()));
    this.showActivity();
  }
}
