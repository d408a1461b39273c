// A timing row's measurements on a logarithmic axis, with the wrong side of its limit shaded.

/** @import {Histogram} from "./data.js" */
import { clamp, formatSpan } from "./numbers.js";

const CHART = { width: 200, height: 40, base: 28 };
/** In pixels: the room for a value such as "1.52 ms". */
const VALUE_WIDTH = 44;

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, String(value)));
  made.append(...children);
  return made;
}

/**
 * @param {string} name
 * @param {Histogram} histogram
 */
export function histogramChart(name, { bound, limit, fails, bins }) {
  const { width, height, base } = CHART;
  const isMinimum = bound === "min";
  const [shortest, longest] = [bins[0][0], bins[bins.length - 1][1]];
  const [least, most] = [Math.max(Math.min(shortest, limit), 1) / 2, Math.max(longest, limit, 1) * 2];
  /** @param {number} value */
  const xOf = (value) => (width * Math.log(Math.max(value, 1) / least)) / Math.log(most / least);
  const tallest = Math.log1p(Math.max(...bins.map(([, , count]) => count)));

  const bars = bins.map(([from, to, count]) => {
    const size = 3 + ((base - 5) * Math.log1p(count)) / tallest;
    const margin = isMinimum ? from - limit : limit - to;
    const place = { x: xOf(from), y: base - size, width: Math.max(2, xOf(to) - xOf(from)), height: size };
    const title = `${count} from ${formatSpan(from)} to ${formatSpan(to)}; margin ${formatSpan(margin)} or more`;
    return shape(
      "rect",
      { ...place, class: fails && margin < 0 ? "bad" : "good" },
      shape("title", {}, title),
    );
  });
  /** @param {number} x @param {string} anchor @param {number} value */
  const label = (x, anchor, value) =>
    shape("text", { x, y: height - 2, "text-anchor": anchor }, formatSpan(value));
  const [badFrom, badTo] = isMinimum ? [0, xOf(limit)] : [xOf(limit), width];
  const chart = shape(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `Histogram of ${name}` },
    shape("rect", { x: badFrom, y: 0, width: badTo - badFrom, height: base, class: "beyond" }),
    ...bars,
    shape("path", { d: `M0 ${base}H${width}M${xOf(limit)} 0V${base + 2}` }),
    label(clamp(xOf(limit), VALUE_WIDTH / 2, width - VALUE_WIDTH / 2), "middle", limit),
  );
  const farEnd = isMinimum ? width : 0;
  const farValue = Number((isMinimum ? longest : shortest).toPrecision(2));
  if (Math.abs(xOf(limit) - farEnd) > 1.6 * VALUE_WIDTH)
    chart.append(label(farEnd, isMinimum ? "end" : "start", farValue));
  return chart;
}
