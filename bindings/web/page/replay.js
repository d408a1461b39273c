// One display's viewer on the page. It comes after the result, because it reads the capture twice more.

/** @import {ExcerptData} from "../../../viewer/data.js" */
import { button, element, fill } from "../../../viewer/dom.js";
import { Viewer } from "../../../viewer/viewer.js";

export class Replay {
  /**
   * @param {string | null} label The display's, if there are several.
   * @param {(focus: number | null) => Promise<ExcerptData | null>} read Null if it is cancelled or fails.
   */
  constructor(label, read) {
    this.read = read;
    this.holder = element("div");
    this.root = element(
      "section",
      {},
      element("h2", {}, label ? `Replay of ${label}` : "Replay"),
      this.holder,
    );
    /** @type {Promise<Viewer | null> | null} */
    this.viewer = null;
  }

  /** @param {(viewer: Viewer) => unknown} action */
  async use(action) {
    const viewer = await (this.viewer ??= this.start());
    if (viewer) action(viewer);
  }

  async start() {
    fill(this.holder, element("p", { className: "muted" }, "Reading the capture again for the replay…"));
    const data = await this.read(null);
    if (data) return new Viewer(this.holder, data, this.read);
    this.viewer = null;
    fill(
      this.holder,
      button("Read the replay", () => this.use(() => {})),
    );
    return null;
  }
}
