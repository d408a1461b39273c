// The final screens, and each incident beside what was meant.

/** @import {Art, Incident, Scenes} from "./data.js" */
import { box, button, element } from "./dom.js";
import { Glass } from "./glass.js";

/** As many as the command lists. The timeline has the others. */
const MOST_INCIDENTS = 6;

/**
 * @param {Scenes} scenes
 * @param {(cell: number) => void} onCell For a click on the screen as sent.
 */
export function finalScreens({ finals, art }, onCell) {
  const figures = finals.map(({ title, screen }, index) => {
    const caption = title === "" || title === "at the end" ? "Final screen" : `Final screen, ${title}`;
    return screenFigure(caption, new Glass(index === 0 ? onCell : null).show(art, screen));
  });
  return box("screens finals", ...figures);
}

/**
 * @param {Scenes} scenes
 * @param {(time: number) => void} onReplay
 */
export function incidentScenes({ incidents, incidentCount, nearby, art }, onReplay) {
  const listed = incidents.slice(0, MOST_INCIDENTS);
  const others = incidentCount - listed.length;
  return box(
    "incidents",
    ...listed.map((incident, index) => incidentScene(incident, art, index === 0, onReplay)),
    others > 0 && element("p", { className: "muted" }, `And ${others} more, none of them longer.`),
    nearby && element("p", {}, element("strong", {}, "Nearby: "), nearby),
  );
}

/**
 * @param {Incident} incident
 * @param {Art} art
 * @param {boolean} isLongest
 * @param {(time: number) => void} onReplay
 */
function incidentScene({ from, text, isFinal, sent, shown }, art, isLongest, onReplay) {
  const both = box(
    "screens",
    screenFigure("As sent", new Glass().show(art, sent)),
    screenFigure("As shown", new Glass().show(art, shown)),
  );
  const replay = button("Replay from here", () => onReplay(from));
  // One that lasts is already drawn as the final screen.
  const open = isLongest && !isFinal;
  return element("details", { className: "incident", open }, element("summary", {}, text), both, replay);
}

/**
 * @param {string} caption
 * @param {Glass} glass
 */
function screenFigure(caption, glass) {
  const figure = element("figure", {}, element("figcaption", {}, caption), glass.root);
  figure.style.maxWidth = glass.root.style.maxWidth;
  return figure;
}
