// Times as text, and searches in sorted lists.

/** @type {[unit: string, nanoseconds: number][]} */
const TIME_UNITS = [
  ["s", 1e9],
  ["ms", 1e6],
  ["us", 1e3],
  ["ns", 1],
];

/** As the command prints a time. @param {number} time */
export function formatTime(time) {
  return `${(time / 1e9).toFixed(9)} s`;
}

/** @param {number} span */
export function formatSpan(span) {
  const [unit, size] = TIME_UNITS.find(([, size]) => Math.abs(span) >= size) ?? ["ns", 1];
  return `${Number((span / size).toPrecision(4))} ${unit}`;
}

/**
 * Seconds, unless the text has a unit. Null if it is no time.
 * @param {string} text
 */
export function parseTime(text) {
  const match = /^\s*(-?\d*\.?\d+)\s*([mun]?s)?\s*$/.exec(text.replace("µ", "u").replace(",", "."));
  const size = TIME_UNITS.find(([unit]) => unit === (match?.[2] ?? "s"))?.[1];
  // Rounded to picoseconds, so that a time copied from the list is that very time.
  return match && size ? Math.round(Number(match[1]) * size * 1000) / 1000 : null;
}

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
export function clamp(value, least, most) {
  return Math.max(least, Math.min(value, most));
}

/**
 * How many leading items satisfy `test`, which must hold for a prefix.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => boolean} test
 */
export function countWhile(items, test) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}
