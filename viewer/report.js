// Brings the HTML report to life: a viewer for each display in each capture, tied to the tables.

/** @import {ExcerptData, Scenes} from "./data.js" */
import { find } from "./dom.js";
import { histogramChart } from "./histogram.js";
import { finalScreens, incidentScenes } from "./scenes.js";
import { Viewer } from "./viewer.js";

/** @param {HTMLElement} article */
function connectView(article) {
  /** @param {string} name */
  const part = (name) => find(article, `[data-part="${name}"]`, HTMLElement);
  /** @type {{scenes: Scenes | null, excerpt: ExcerptData}} */
  const { scenes, excerpt } = JSON.parse(part("data").textContent);
  const viewer = new Viewer(part("viewer"), excerpt);
  if (scenes) {
    part("finals").append(finalScreens(scenes, (cell) => viewer.askFinalCell(cell)));
    part("incidents").append(incidentScenes(scenes, (time) => viewer.replayIncident(time)));
  }
  // These rows have their worst value from this capture.
  const rows = document.querySelectorAll("tr");
  rows.forEach((row) => row.dataset.view === article.dataset.view && connectRow(row, viewer));
  const findings = part("findings").querySelectorAll("button");
  findings.forEach((it, finding) => it.addEventListener("click", () => viewer.revealFinding(finding)));
  viewer.showFirstFinding();
}

/**
 * @param {HTMLElement} row
 * @param {Viewer} viewer
 */
function connectRow(row, viewer) {
  const label = row.dataset.row ?? "";
  const { spot, histogram } = viewer.excerpt.outline.rows[label];
  if (histogram) row.querySelector(".histogram")?.append(histogramChart(label, histogram));
  find(row, "button", HTMLElement).addEventListener("click", () => {
    viewer.showSpot(spot);
    viewer.reveal();
  });
}

document.querySelectorAll("article").forEach(connectView);
