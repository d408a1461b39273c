// The setup form. Each field is an option of the command line, by the same name.

/** @import {Flags, SetupPart} from "./messages.js" */
import { element, fill, find } from "../../../viewer/dom.js";

/** Together these select a wiring. */
const WIRING_OPTIONS = ["bus", "pins", "address", "backpack"];

export class SetupForm {
  /**
   * @param {() => void} onApply
   * @param {() => void} onPickerOpened It then needs the channels.
   */
  constructor(onApply, onPickerOpened) {
    this.onApply = onApply;
    this.section = find(document, "#setup", HTMLElement);
    this.form = find(this.section, "form", HTMLFormElement);
    this.picker = find(this.form, "#picker", HTMLDetailsElement);
    this.pins = find(this.form, "[name=pins]", HTMLInputElement);
    this.fields = [...this.form.querySelectorAll("input"), ...this.form.querySelectorAll("textarea")];
    this.hints = this.fields.map((field) => field.placeholder);
    /** @type {string[]} */
    this.pinNames = [];
    this.form.addEventListener("submit", (event) => {
      event.preventDefault();
      onApply();
    });
    find(this.form, "[type=reset]", HTMLElement).addEventListener("click", () => this.clearAndApply());
    this.picker.addEventListener("toggle", () => this.picker.open && onPickerOpened());
  }

  /** @returns {Flags} */
  options() {
    return this.fields.flatMap(({ name, value }) => {
      // Spaces count in expected text.
      const values = name === "expect" ? value.split("\n") : [value.trim()];
      return values.filter((it) => it.trim() !== "").map((it) => /** @type {Flags[0]} */ ([name, it]));
    });
  }

  clear() {
    this.form.reset();
  }

  clearAndApply() {
    this.clear();
    this.onApply();
  }

  /** @param {Flags} options */
  applyWiring(options) {
    const values = new Map([...WIRING_OPTIONS.map((name) => /** @type {const} */ ([name, ""])), ...options]);
    this.fields.forEach((field) => (field.value = values.get(field.name) ?? field.value));
    find(this.form, "#more", HTMLDetailsElement).open = true;
    this.onApply();
  }

  /** @param {Record<string, string[]>} choices */
  offer({ pins, ...others }) {
    this.pinNames = pins;
    for (const [name, values] of Object.entries(others)) {
      const options = values.map((value) => element("option", { value }));
      this.form.append(element("datalist", { id: `${name}-choices` }, ...options));
    }
  }

  /** @param {string} command */
  showCommand(command) {
    this.section.hidden = false;
    find(this.form, "#command", HTMLElement).textContent = command;
  }

  /** @param {SetupPart[]} parts */
  showInferred(parts) {
    this.fields.forEach((field, index) => {
      const part = parts.find(({ name }) => name === field.dataset.shows);
      const origin = part?.origin === "file" ? "from the file" : part?.origin;
      field.placeholder = part ? `${part.value} (${origin})` : this.hints[index];
    });
  }

  /** A choice of pin for each channel, which fills in the field of the pins. @param {string[]} channels */
  showChannels(channels) {
    const given = this.pins.value.split(",").map((pair) => pair.split("=").map((word) => word.trim()));
    const selects = channels.map((channel) => {
      const options = ["", ...this.pinNames].map((value) =>
        element("option", { value }, value.toUpperCase() || "–"),
      );
      const select = element("select", {}, ...options);
      select.value = given.find(([, other]) => other === channel)?.[0].toLowerCase() ?? "";
      return select;
    });
    const writePins = () => {
      const pairs = selects.flatMap(({ value }, index) => (value ? [`${value}=${channels[index]}`] : []));
      this.pins.value = pairs.join(",");
    };
    selects.forEach((select) => select.addEventListener("change", writePins));
    const labels = selects.map((select, index) => element("label", {}, channels[index], select));
    fill(find(this.picker, ".fields", HTMLElement), ...labels);
  }
}
