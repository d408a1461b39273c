// The user's files, of which only a few blocks are in memory at a time.

/* global FileReaderSync */
/* exported SlicedFiles */

/** A read on demand costs some milliseconds, however little it takes. */
const BLOCK_BYTES = 1 << 20;
/** The channels of an export or an archive are read side by side, and most analyzers have 16 or fewer. */
const MOST_BLOCKS = 18;
/**
 * Chromium keeps a hidden copy of each read on demand until it collects garbage, which doubles the page's memory.
 * It collects after every 64 MB of buffers, and a buffer that is never used takes no memory. So each read adds one.
 */
const BALLAST_BYTES = 8 << 20;

/** @typedef {{file: number, start: number}} Place The start of a block. */

/** @param {Place} place */
const keyOf = ({ file, start }) => `${file} ${start}`;

class SlicedFiles {
  /**
   * @param {Blob[]} blobs
   * @param {(share: number) => void} onProgress
   */
  constructor(blobs, onProgress) {
    this.blobs = blobs;
    this.onProgress = onProgress;
    /** The one that was used longest ago is first. @type {Map<string, Uint8Array<ArrayBuffer>>} */
    this.blocks = new Map();
    /** The block that was used last. @type {Place} */
    this.latest = { file: 0, start: 0 };
    /** @type {{next: string, reader: ReadableStreamBYOBReader} | null} */
    this.stream = null;
    this.canStream = true;
  }

  /**
   * Fills the start of `buffer`, and gives the number of bytes.
   * @param {number} file
   * @param {number} position
   * @param {Uint8Array} buffer
   */
  read(file, position, buffer) {
    const [blob, offset] = [this.blobs[file], position % BLOCK_BYTES];
    if (position >= blob.size) return 0;
    const place = (this.latest = { file, start: position - offset });
    const block = this.blocks.get(keyOf(place)) ?? this.readOnDemand(place);
    this.blocks.delete(keyOf(place));
    this.blocks.set(keyOf(place), block);
    this.onProgress(position / blob.size);
    const slice = block.subarray(offset, offset + buffer.length);
    buffer.set(slice);
    return slice.length;
  }

  /** @param {Place} place */
  readOnDemand({ file, start }) {
    this.makeRoom();
    this.ballast = new ArrayBuffer(BALLAST_BYTES);
    return new Uint8Array(
      new FileReaderSync().readAsArrayBuffer(this.blobs[file].slice(start, start + BLOCK_BYTES)),
    );
  }

  /** Gives the memory of the block that had to go, if one had to. */
  makeRoom() {
    if (this.blocks.size < MOST_BLOCKS) return null;
    const [[key, oldest]] = this.blocks;
    this.blocks.delete(key);
    return oldest.buffer;
  }

  /** Fetches the block after the latest from a stream. That is several times as fast as a read on demand. */
  async readAhead() {
    const place = { file: this.latest.file, start: this.latest.start + BLOCK_BYTES };
    const blob = this.blobs[place.file];
    if (place.start >= blob.size || this.blocks.has(keyOf(place)) || !this.canStream) return;
    try {
      if (this.stream?.next !== keyOf(place)) {
        await this.stream?.reader.cancel();
        this.stream = { next: "", reader: blob.slice(place.start).stream().getReader({ mode: "byob" }) };
      }
      const length = Math.min(BLOCK_BYTES, blob.size - place.start);
      this.blocks.set(keyOf(place), await readExactly(this.stream.reader, length, this.makeRoom()));
      this.stream.next = keyOf({ ...place, start: place.start + BLOCK_BYTES });
    } catch {
      // A read on demand does the same, or reports why it cannot.
      this.canStream = false;
    }
  }
}

/**
 * @param {ReadableStreamBYOBReader} reader
 * @param {number} length
 * @param {ArrayBuffer | null} spare
 */
async function readExactly(reader, length, spare) {
  let buffer = spare?.byteLength === length ? spare : new ArrayBuffer(length);
  for (let filled = 0; filled < length;) {
    const { value, done } = await reader.read(new Uint8Array(buffer, filled));
    if (done) throw new Error("the file has become shorter");
    [buffer, filled] = [value.buffer, filled + value.length];
  }
  return new Uint8Array(buffer);
}
