// Lays out what `check` says: the screen and the cause first, and how the capture was read last.

/** @import {Viewer} from "../../../viewer/viewer.js" */
/** @import {DisplaySummary, Finding, Flags, Summary} from "./messages.js" */
import { box, button, element } from "../../../viewer/dom.js";
import { finalScreens, incidentScenes } from "../../../viewer/scenes.js";
import { Refusal } from "./analyst.js";

/**
 * What the result needs of the rest of the page.
 * @typedef {object} Actions
 * @property {(display: number, use: (viewer: Viewer) => unknown) => void} withViewer It may have to be read first.
 * @property {(options: Flags) => void} applyWiring
 */

/**
 * @param {Summary} summary
 * @param {Actions} actions
 */
export function resultOf({ verdict, displays, margins }, actions) {
  const detail = element("span", {}, verdict.detail);
  return [
    box(`verdict ${verdict.class}`, element("strong", {}, verdict.headline), detail),
    ...displays.map((display, index) => displayResult(display, index, margins, actions)),
  ];
}

/**
 * @param {DisplaySummary} display
 * @param {number} index
 * @param {string} marginsHeading
 * @param {Actions} actions
 */
function displayResult({ label, scenes, findings, tie }, index, marginsHeading, actions) {
  /** @param {(viewer: Viewer) => unknown} use */
  const inViewer = (use) => actions.withViewer(index, use);
  const buttons = findings.map((it, number) =>
    findingButton(it, () => inViewer((viewer) => viewer.revealFinding(number))),
  );
  const faults = buttons.filter((_, number) => !findings[number].isMargin);
  const margins = buttons.filter((_, number) => findings[number].isMargin);
  return box(
    "display",
    label && element("h2", {}, label),
    scenes && finalScreens(scenes, (cell) => inViewer((viewer) => viewer.askFinalCell(cell))),
    tie && tieChoice(tie, actions),
    ...faults,
    scenes && incidentScenes(scenes, (time) => inViewer((viewer) => viewer.replayIncident(time))),
    margins.length > 0 && element("h3", {}, marginsHeading),
    ...margins,
  );
}

/**
 * @param {Finding} finding
 * @param {() => void} onclick
 */
function findingButton({ rule, severity, time, count, message, effect, help }, onclick) {
  const badge = element("span", { className: `badge ${severity}` }, severity);
  const when = element("span", { className: "muted" }, ` at ${time}, ${count}`);
  return element(
    "button",
    { type: "button", className: `finding ${severity}`, title: "Show it in the replay", onclick },
    element("span", {}, badge, element("code", {}, rule), when),
    element("span", {}, `${message}.`, effect && ` Effect: ${effect}.`),
    element("span", {}, element("strong", {}, "What to do: "), `${help}.`),
  );
}

/**
 * @param {{text: string, options: Flags}[]} wirings
 * @param {Actions} actions
 */
function tieChoice(wirings, { applyWiring }) {
  const choices = wirings.map(({ text, options }, index) => {
    const choose = button(`Use the ${index === 0 ? "first" : "second"} reading`, () => applyWiring(options));
    return element("p", {}, choose, element("code", {}, text));
  });
  const advice = "Compare them with your board, and choose the one that matches.";
  const heading = element("strong", {}, "Two wirings fit about equally well.");
  return box("verdict unresolved tie", heading, element("p", {}, advice), ...choices);
}

/** @param {Summary} summary */
export function readingOf({ capture, remarks, displays }) {
  /** @param {string} remark */
  const note = (remark) => element("p", {}, `Note: ${remark}.`);
  const lines = displays.flatMap((display) => [
    element("p", {}, display.label && `${display.label}: `, display.reading),
    display.detected && element("p", {}, "Detected: ", element("code", {}, display.detected)),
    ...display.remarks.map(note),
    element("p", {}, `Timing: ${display.timing}. The report has every row.`),
  ]);
  return box("reading muted", element("p", {}, capture), ...remarks.map(note), ...lines);
}

/**
 * @param {Error} error
 * @param {Actions["applyWiring"]} applyWiring
 */
export function refusalOf(error, applyWiring) {
  const { suggestion, optionsMayHelp } = error instanceof Refusal ? error : new Refusal(error);
  const hint = "Each option that the message names is a field of the setup below.";
  return box(
    "verdict fail refusal",
    element("strong", {}, "Not analysed"),
    element("p", {}, error.message),
    suggestion.length > 0 && button("Try these options", () => applyWiring(suggestion)),
    optionsMayHelp && element("p", {}, element("small", {}, hint)),
  );
}
