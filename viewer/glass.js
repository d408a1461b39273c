// A screen drawn dot by dot, with its text for screen readers and a button on each cell.

/** @import {Art, Layout} from "./data.js" */
import { box, button, element, fill, onKeys } from "./dom.js";
import { clamp } from "./numbers.js";
import { contextOf } from "./pen.js";

// In pixels, as in the pictures that the command draws.
const DOT_PITCH = 6;
const BEZEL = 10;
const BORDER = 22;
/** Drawn at twice the size, so that scaling it down leaves the dots even. */
const OVERSIZE = 2;

export class Glass {
  /** @param {((cell: number) => void) | null} onCell Gets the cell's number, counted row by row from 0. */
  constructor(onCell = null) {
    this.onCell = onCell;
    this.canvas = element("canvas", { ariaHidden: "true" });
    this.text = element("pre", { className: "for-readers" });
    this.cells = element("div", { className: "cells", role: "group", ariaLabel: "Cells of the screen" });
    this.root = box("glass", this.canvas, this.text, onCell && this.cells);
    /** @type {HTMLButtonElement[]} */
    this.buttons = [];
    this.columns = 0;
    this.focused = 0;
    onKeys(this.cells, {
      ArrowLeft: () => this.moveFocus(-1),
      ArrowRight: () => this.moveFocus(1),
      ArrowUp: () => this.moveFocus(-this.columns),
      ArrowDown: () => this.moveFocus(this.columns),
    });
  }

  /**
   * @param {Art} art
   * @param {number} screen
   */
  show(art, screen) {
    const [layoutNumber, dotRows, textRows] = art.screens[screen];
    const layout = art.layouts[layoutNumber];
    const patterns = dotRows.map((row) => art.dotRows[row].map((pattern) => art.patterns[pattern]));
    drawDots(this.canvas, layout, patterns);
    this.root.style.maxWidth = `${this.canvas.width / OVERSIZE}px`;
    this.text.textContent = textRows.map((row) => art.textRows[row]).join("\n");
    if (this.onCell) this.layOutCells(layout, textRows.length);
    return this;
  }

  /**
   * @param {Layout} layout
   * @param {number} rows
   */
  layOutCells({ columns, characterPitch }, rows) {
    /** @param {number} pixels @param {number} whole */
    const share = (pixels, whole) => `${(100 * OVERSIZE * pixels) / whole}%`;
    // Half of the gap between two cells belongs to each.
    const inset = BORDER - DOT_PITCH / 2;
    Object.assign(this.cells.style, {
      left: share(inset, this.canvas.width),
      top: share(inset, this.canvas.height),
      width: share(columns * characterPitch[0] * DOT_PITCH, this.canvas.width),
      height: share(rows * characterPitch[1] * DOT_PITCH, this.canvas.height),
      gridTemplateColumns: `repeat(${columns}, minmax(0, 1fr))`,
    });
    if (this.buttons.length === columns * rows) return;
    this.columns = columns;
    this.buttons = Array.from({ length: columns * rows }, (_, cell) => {
      const title = this.nameOf(cell);
      return button("", () => this.onCell?.(cell), { title, onfocus: () => this.makeTabStop(cell) });
    });
    fill(this.cells, ...this.buttons);
    this.makeTabStop(0);
  }

  /** @param {number} cell */
  nameOf(cell) {
    return `Row ${Math.floor(cell / this.columns) + 1}, column ${(cell % this.columns) + 1}`;
  }

  /** The Tab key stops at one cell, and the arrow keys lead to the others. @param {number} cell */
  makeTabStop(cell) {
    this.focused = cell;
    this.buttons.forEach((it, index) => (it.tabIndex = index === cell ? 0 : -1));
  }

  /** @param {number} cells */
  moveFocus(cells) {
    this.buttons[clamp(this.focused + cells, 0, this.buttons.length - 1)]?.focus();
  }

  /** @param {number | null} cell */
  markCell(cell) {
    this.buttons.forEach((it, index) => it.classList.toggle("chosen", index === cell));
  }
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Layout} layout
 * @param {string[][]} patterns Row by row.
 */
function drawDots(canvas, { pattern: [across, down], pitch, isOn, palette }, patterns) {
  const [bezel, glass, clear, unknown, faint, lit] = palette;
  const width = 2 * BORDER + ((patterns[0].length - 1) * pitch[0] + across) * DOT_PITCH - 1;
  const height = 2 * BORDER + ((patterns.length - 1) * pitch[1] + down) * DOT_PITCH - 1;
  canvas.width = OVERSIZE * width;
  canvas.height = OVERSIZE * height;
  const context = contextOf(canvas);
  context.scale(OVERSIZE, OVERSIZE);
  /** @param {string} colour @param {[number, number, number, number]} rectangle */
  const paint = (colour, ...rectangle) => {
    context.fillStyle = colour;
    context.fillRect(...rectangle);
  };
  /** @param {string} digit @param {number} x @param {number} y */
  const colourOf = (digit, x, y) => {
    if (digit === "?") return (x + y) % 2 ? clear : unknown;
    const isSet = (parseInt(digit, 32) >> (4 - x)) & 1;
    if (!isSet) return clear;
    return isOn ? lit : faint;
  };
  /** @param {string} pattern @param {number} left @param {number} top */
  const drawPattern = (pattern, left, top) => {
    for (let y = 0; y < down; y++) {
      for (let x = 0; x < across; x++) {
        const [dotLeft, dotTop] = [BORDER + (left + x) * DOT_PITCH, BORDER + (top + y) * DOT_PITCH];
        paint(colourOf(pattern[y], x, y), dotLeft, dotTop, DOT_PITCH - 1, DOT_PITCH - 1);
      }
    }
  };
  paint(bezel, 0, 0, width, height);
  paint(glass, BEZEL, BEZEL, width - 2 * BEZEL, height - 2 * BEZEL);
  patterns.forEach((row, y) => row.forEach((pattern, x) => drawPattern(pattern, x * pitch[0], y * pitch[1])));
}
