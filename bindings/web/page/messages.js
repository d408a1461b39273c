// The types of what the page and its worker send each other. `../src/lib.rs` writes the answers.

/** @import {ExcerptData, Scenes, Severity} from "../../../viewer/data.js" */

/** @typedef {[name: string, value: string][]} Flags Options, as on the command line. */

/** @typedef {{name: string, blob: Blob}} NamedFile */

/**
 * @typedef {object} Job
 * @property {number} key Differs from one job to the next.
 * @property {NamedFile[]} files
 * @property {Flags} options
 */

/** @typedef {"Report" | "BoardReport" | "Json" | "Picture" | "ShownPicture" | "Instructions"} Product */

/**
 * Each question that the worker answers.
 * @typedef {object} Questions
 * @property {() => Record<string, string[]>} choices
 * @property {() => {names: string[], command: string}} outline
 * @property {(capture: number) => string[]} channels
 * @property {(capture: number) => Summary} summary
 * @property {(capture: number, display: number, focus: number | null) => ExcerptData} excerpt
 * @property {(capture: number, product: Product) => Blob} save
 */

/** @typedef {{job: Job, question: keyof Questions, details: unknown[]}} Question */

/** @typedef {{message: string, suggestion: Flags, optionsMayHelp: boolean}} RefusalData */

/**
 * After a crash the worker is of no more use.
 * @typedef {{progress: number} | {answer: unknown} | {refusal: RefusalData} | {crash: string}} Reply
 */

/**
 * @typedef {object} Summary
 * @property {{class: "pass" | "unresolved" | "fail", headline: string, detail: string}} verdict
 * @property {string} capture
 * @property {string[]} remarks
 * @property {string} margins The heading for the findings that are only margins.
 * @property {DisplaySummary[]} displays
 */

/**
 * @typedef {object} DisplaySummary
 * @property {string | null} label
 * @property {Scenes | null} scenes
 * @property {boolean} isShownAsSent
 * @property {Finding[]} findings
 * @property {{text: string, options: Flags}[] | null} tie
 * @property {SetupPart[]} setup
 * @property {string} reading
 * @property {string | null} detected
 * @property {string[]} remarks
 * @property {string} timing
 */

/** @typedef {{name: string, value: string, origin: string}} SetupPart */

/**
 * @typedef {object} Finding
 * @property {string} rule
 * @property {Severity} severity
 * @property {string} time
 * @property {string} count
 * @property {string} message
 * @property {string | null} effect
 * @property {string} help
 * @property {boolean} isMargin
 */

export {};
