// A timing row's measurements on a logarithmic axis, with the wrong side of its limit shaded.

/**
 * @typedef {{rule: string, bound: "min" | "max", limit: number, verdict: string, bins: [number, number,
 *   number][], interval: Interval | null}} Row
 */

/** @param {Row} row */
function histogram({ rule, bound, limit, bins, verdict }) {
  const [width, height, base] = [240, 40, 28];
  const element = (name, attributes, text = "") => {
    const made = document.createElementNS("http://www.w3.org/2000/svg", name);
    Object.entries(attributes).forEach(([key, value]) => made.setAttribute(key, value));
    made.textContent = text;
    return made;
  };
  const least = Math.min(bins[0][0], Math.max(limit, 1)) / 2;
  const most = Math.max(bins.at(-1)[1], limit) * 2;
  const xOf = (value) => (width * Math.log(Math.max(value, 1) / least)) / Math.log(most / least);
  const tallest = Math.log1p(Math.max(...bins.map(([, , count]) => count)));
  const chart = element("svg", {
    viewBox: `0 0 ${width} ${height}`,
    role: "img",
    "aria-label": `Histogram of ${rule}`,
  });
  const [badFrom, badTo] = bound === "min" ? [0, xOf(limit)] : [xOf(limit), width];
  chart.append(element("rect", { x: badFrom, y: 0, width: badTo - badFrom, height: base, fill: "#fdeae8" }));
  for (const [from, to, count] of bins) {
    const size = 3 + ((base - 5) * Math.log1p(count)) / tallest;
    const isBad = verdict === "fail" && (bound === "min" ? from < limit : to > limit);
    const bar = element("rect", {
      x: xOf(from),
      y: base - size,
      width: Math.max(2, xOf(to) - xOf(from)),
      height: size,
      fill: isBad ? COLOURS.bad : COLOURS.accent,
    });
    const margin = bound === "min" ? from - limit : limit - to;
    bar.append(
      element(
        "title",
        {},
        `${count} from ${formatSpan(from)} to ${formatSpan(to)}; margin ${formatSpan(margin)} or more`,
      ),
    );
    chart.append(bar);
  }
  const label = (x, anchor, value) =>
    element("text", { x, y: height - 2, "text-anchor": anchor, fill: COLOURS.muted }, value);
  const far =
    bound === "min"
      ? label(width, "end", formatSpan(Number(bins.at(-1)[1].toPrecision(2))))
      : label(0, "start", formatSpan(Number(bins[0][0].toPrecision(2))));
  chart.append(
    element("path", {
      d: `M0 ${base}H${width}M${xOf(limit)} 0V${base + 2}`,
      stroke: COLOURS.muted,
      "stroke-width": 0.8,
    }),
    label(Math.min(Math.max(xOf(limit), 22), width - 22), "middle", formatSpan(limit)),
  );
  if (Math.abs(xOf(limit) - (bound === "min" ? width : 0)) > 70) chart.append(far);
  return chart;
}
