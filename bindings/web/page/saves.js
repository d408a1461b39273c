// The buttons that save a file.

/** @import {Product, Summary} from "./messages.js" */
import { box, button, element } from "../../../viewer/dom.js";

/** In milliseconds. A browser needs the address until the user has answered its dialog. */
const DOWNLOAD_PATIENCE = 10 * 60_000;

/**
 * @param {string} name The capture's.
 * @param {Summary} summary
 * @param {number} captureCount
 * @param {(product: Product) => Promise<Blob | null>} make
 */
export function saveButtons(name, { displays }, captureCount, make) {
  const stem = name.replace(/^.*\//, "").replace(/\.\w+$/, "");
  /** @param {string} title @param {Product} product @param {string} file @param {string} type */
  const saver = (title, product, file, type) =>
    button(title, async () => {
      const blob = await make(product);
      if (blob) download(new Blob([blob], { type }), file);
    });
  const isShownOtherwise = displays.some((display) => !display.isShownAsSent);
  return box(
    "controls saves",
    element("span", {}, "Save:"),
    saver("Compliance report", "Report", `${stem}-report.html`, "text/html"),
    captureCount > 1 &&
      saver(`One report of all ${captureCount} captures`, "BoardReport", "report.html", "text/html"),
    saver(isShownOtherwise ? "Picture as sent" : "Picture", "Picture", `${stem}.png`, "image/png"),
    isShownOtherwise && saver("Picture as shown", "ShownPicture", `${stem}-shown.png`, "image/png"),
    saver("Instruction list", "Instructions", `${stem}-instructions.csv`, "text/csv"),
    saver("JSON", "Json", `${stem}.json`, "application/json"),
  );
}

/**
 * @param {Blob} blob
 * @param {string} name
 */
function download(blob, name) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_PATIENCE);
}
