// Runs the analysis away from the page. Its first message is the WebAssembly module, and the others are questions.
// It is a classic script, because a page on file:// cannot start a module as a worker.

/* global SlicedFiles, wasm_bindgen */
/* exported readSlice, keepPiece, noteCrash */

/** @import {Job, Question, Questions, Reply} from "../messages.js" */

/** In milliseconds: often enough for a bar to move smoothly. */
const PROGRESS_PAUSE = 100;

/** @type {{key: number, files: SlicedFiles, analysis: wasm_bindgen.Job} | null} */
let current = null;
/** @type {Blob[]} */
let pieces = [];
let crash = "";
let progressSentAt = 0;

/** @param {Reply} message */
const reply = (message) => postMessage(message);

/**
 * @param {number} file
 * @param {number} position
 * @param {Uint8Array} buffer
 */
function readSlice(file, position, buffer) {
  return current?.files.read(file, position, buffer);
}

/** @param {Uint8Array} bytes */
function keepPiece(bytes) {
  pieces.push(new Blob([bytes.slice()]));
}

/** @param {string} message */
function noteCrash(message) {
  crash = message;
}

/** @param {number} progress */
function showProgress(progress) {
  if (performance.now() - progressSentAt < PROGRESS_PAUSE) return;
  progressSentAt = performance.now();
  reply({ progress });
}

/** @param {Job} job */
function workOn({ key, files, options }) {
  if (current?.key !== key) {
    current?.analysis.free();
    const sizes = files.map(({ name, blob }) => [name, blob.size]);
    const blobs = files.map(({ blob }) => blob);
    const analysis = new wasm_bindgen.Job(JSON.stringify(sizes), JSON.stringify(options));
    current = { key, files: new SlicedFiles(blobs, showProgress), analysis };
  }
  return current;
}

/**
 * @param {{files: SlicedFiles, analysis: wasm_bindgen.Job}} work
 * @returns {{[Name in keyof Questions]: (...details: Parameters<Questions[Name]>) => unknown}}
 */
function answersOf({ files, analysis }) {
  return {
    choices: () => JSON.parse(wasm_bindgen.choices()),
    outline: () => JSON.parse(analysis.outline()),
    channels: (capture) => JSON.parse(analysis.channels(capture)),
    summary: async (capture) => {
      while (analysis.step(capture)) await files.readAhead();
      return JSON.parse(analysis.summary(capture));
    },
    excerpt: (capture, display, focus) => JSON.parse(analysis.excerpt(capture, display, focus)),
    save: (capture, product) => {
      pieces = [];
      analysis.save(capture, wasm_bindgen.Product[product]);
      return new Blob(pieces.splice(0));
    },
  };
}

/** @param {Question} question */
async function answer({ job, question, details }) {
  try {
    reply({ answer: await Reflect.apply(answersOf(workOn(job))[question], null, details) });
  } catch (thrown) {
    // Rust throws a refusal as a string. Anything else has stopped it halfway.
    if (typeof thrown === "string") reply({ refusal: JSON.parse(thrown) });
    else reply({ crash: crash || `The analysis has stopped, perhaps for lack of memory: ${thrown}` });
  }
}

let lastAnswer = Promise.resolve();
addEventListener("message", ({ data }) => {
  if (data instanceof ArrayBuffer) wasm_bindgen.initSync({ module: data });
  else lastAnswer = lastAnswer.then(() => answer(data));
});
