// The types of the data that `src/report/viewer` writes. Times are nanoseconds on the capture's own axis.

/**
 * Screens, by their numbers. Each names a layout, its rows of dots and its rows of text.
 * @typedef {object} Art
 * @property {string[]} patterns A base-32 digit for each row of dots, or "?" if the row was never set.
 * @property {number[][]} dotRows
 * @property {string[]} textRows
 * @property {Layout[]} layouts
 * @property {[layout: number, dotRows: number[], textRows: number[]][]} screens
 */

/**
 * Lengths are in dots, across and down.
 * @typedef {object} Layout
 * @property {[number, number]} pattern
 * @property {[number, number]} pitch
 * @property {[number, number]} characterPitch
 * @property {number} columns
 * @property {boolean} isOn
 * @property {[bezel: string, glass: string, clear: string, unknown: string, faint: string, lit: string]} palette
 */

/**
 * @typedef {object} Scenes
 * @property {{title: string, screen: number}[]} finals The first is the screen as sent.
 * @property {Incident[]} incidents The longest is first.
 * @property {number} incidentCount With those that are not listed.
 * @property {string | null} nearby
 * @property {Art} art
 */

/** @typedef {{from: number, text: string, isFinal: boolean, sent: number, shown: number}} Incident */

/**
 * One occurrence of a finding, or the worst case of a datasheet's row.
 * @typedef {object} Spot
 * @property {string} name
 * @property {string} text
 * @property {number | null} time Null if it is about the whole capture.
 * @property {number | null} step The end of the instruction that lists it.
 * @property {Interval | null} interval
 * @property {string | null} pin
 * @property {boolean} isFault
 */

/** @typedef {{from: number, to: number, limit: number, labels: [measured: string, limit: string]}} Interval */

/**
 * @typedef {object} Histogram
 * @property {"min" | "max"} bound
 * @property {number} limit
 * @property {boolean} fails
 * @property {[from: number, to: number, count: number][]} bins
 */

/**
 * What is known of the whole capture. A column is one of `columnCount` equal parts of it.
 * @typedef {object} Outline
 * @property {number} start
 * @property {number} end
 * @property {number} period
 * @property {boolean} hasScreen
 * @property {number} stepCount
 * @property {number} columnCount
 * @property {BySight<number>} screenCounts
 * @property {BySight<number[]>} screenColumns
 * @property {[from: number, to: number][]} incidents
 * @property {{severity: Severity, spots: Spot[], main: number, columns: number[] | null}[]} findings
 * @property {Record<string, {spot: Spot, histogram: Histogram | null}>} rows
 */

/** @typedef {"error" | "warning" | "note"} Severity */

/** @typedef {0 | 1} Sight As sent, or as shown. */

/**
 * @template T
 * @typedef {[sent: T, shown: T]} BySight
 */

/** @typedef {{hex: string, text: string, title: string, character: string | null, notes: string[]}} Words */

/** @typedef {{times: number[], millivolts: number[], limits: [label: string, millivolts: number][]}} Trace */

/**
 * The writes to each place in display RAM. A map gives the place that each cell shows, row by row.
 * @typedef {object} Cells
 * @property {number} mostListed
 * @property {(number | null)[][]} maps
 * @property {{address: number, writes: [number: number, event: number, aim: number | null][]}[]} places
 * @property {[time: number, text: number][]} events
 * @property {string[]} texts
 */

/**
 * The parts of a capture that are kept in full.
 * @typedef {object} ExcerptData
 * @property {Outline} outline
 * @property {string[]} pins
 * @property {number[]} times
 * @property {number[]} levels A bit for each pin's level, then one for each pin that is unknown. -1 if left out.
 * @property {Record<string, Trace | undefined>} traces
 * @property {Words[]} words
 * @property {[number: number, start: number, end: number, words: number, ...BySight<number>, map: number][]} steps
 * @property {BySight<[index: number, time: number][]>} screens When each screen is finished.
 * @property {Art} art
 * @property {Cells} cells
 * @property {string | null} leftOut
 */

export {};
