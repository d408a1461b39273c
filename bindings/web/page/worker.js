// Runs the analysis away from the page. Its first message is the WebAssembly module, and the others are questions.
// It is a classic script, because a page on file:// cannot start a module as a worker.

/* global FileReaderSync, wasm_bindgen */
/* exported readSlice, keepPiece, noteCrash */

/** @import {Job, Question, Questions, Reply} from "./messages.js" */

/** Each read of a file costs about a millisecond, however little it takes. */
const BLOCK_BYTES = 1 << 20;
/** One for each channel of an export whose files are read side by side. */
const MOST_BLOCKS = 40;
/** In milliseconds: often enough for a bar to move smoothly. */
const PROGRESS_PAUSE = 100;

/** @type {{job: Job, analysis: wasm_bindgen.Job} | null} */
let current = null;
/** The one that was used longest ago is first. @type {Map<string, Uint8Array>} */
const blocks = new Map();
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
  const offset = position % BLOCK_BYTES;
  const slice = blockAt(file, position - offset).subarray(offset, offset + buffer.length);
  buffer.set(slice);
  return slice.length;
}

/**
 * @param {number} file
 * @param {number} start
 */
function blockAt(file, start) {
  const key = `${file} ${start}`;
  const block = blocks.get(key) ?? readBlock(file, start);
  blocks.delete(key);
  blocks.set(key, block);
  if (blocks.size > MOST_BLOCKS) blocks.delete([...blocks.keys()][0]);
  return block;
}

/**
 * @param {number} file
 * @param {number} start
 */
function readBlock(file, start) {
  const blob = current?.job.files[file].blob ?? new Blob();
  if (performance.now() - progressSentAt > PROGRESS_PAUSE && start < blob.size) {
    progressSentAt = performance.now();
    reply({ progress: start / blob.size });
  }
  return new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob.slice(start, start + BLOCK_BYTES)));
}

/** @param {Uint8Array} bytes */
function keepPiece(bytes) {
  pieces.push(new Blob([bytes.slice()]));
}

/** @param {string} message */
function noteCrash(message) {
  crash = message;
}

/** @param {Job} job */
function analysisOf(job) {
  if (current?.job.key !== job.key) {
    current?.analysis.free();
    blocks.clear();
    const files = job.files.map(({ name, blob }) => [name, blob.size]);
    current = { job, analysis: new wasm_bindgen.Job(JSON.stringify(files), JSON.stringify(job.options)) };
  }
  return current.analysis;
}

/**
 * @param {wasm_bindgen.Job} analysis
 * @returns {Questions}
 */
function answersOf(analysis) {
  return {
    choices: () => JSON.parse(wasm_bindgen.choices()),
    outline: () => JSON.parse(analysis.outline()),
    channels: (capture) => JSON.parse(analysis.channels(capture)),
    summary: (capture) => JSON.parse(analysis.summary(capture)),
    excerpt: (capture, display, focus) => JSON.parse(analysis.excerpt(capture, display, focus)),
    save: (capture, product) => {
      pieces = [];
      analysis.save(capture, wasm_bindgen.Product[product]);
      return new Blob(pieces.splice(0));
    },
  };
}

/** @param {MessageEvent<ArrayBuffer | Question>} message */
function receive({ data }) {
  if (data instanceof ArrayBuffer) return void wasm_bindgen.initSync({ module: data });
  try {
    reply({ answer: Reflect.apply(answersOf(analysisOf(data.job))[data.question], null, data.details) });
  } catch (thrown) {
    // Rust throws a refusal as a string. Anything else has stopped it halfway.
    if (typeof thrown === "string") reply({ refusal: JSON.parse(thrown) });
    else reply({ crash: crash || `The analysis has stopped, perhaps for lack of memory: ${thrown}` });
  }
}

addEventListener("message", receive);
