// What the worker has besides its own script: a browser's synchronous reader, and the glue for `../../src/lib.rs`.

declare class FileReaderSync {
  readAsArrayBuffer(blob: Blob): ArrayBuffer;
}

declare namespace wasm_bindgen {
  function initSync(source: { module: ArrayBuffer }): void;
  function choices(): string;
  const Product: Record<import("../messages.js").Product, number>;

  class Job {
    constructor(files: string, options: string);
    outline(): string;
    channels(capture: number): string;
    step(capture: number): boolean;
    summary(capture: number): string;
    excerpt(capture: number, display: number, focus: number | null): string;
    save(capture: number, product: number): void;
    free(): void;
  }
}
