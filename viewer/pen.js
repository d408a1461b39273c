// Drawing on a canvas in the colours of the theme.

import { clamp } from "./numbers.js";

/** @typedef {"ink" | "muted" | "line" | "paper" | "accent" | "good" | "bad" | "doubt"} Colour */

export class Pen {
  /**
   * Clears the canvas.
   * @param {HTMLCanvasElement} canvas
   * @param {number} height
   */
  constructor(canvas, height) {
    // At least twice the size, so that thin lines stay sharp when the page is zoomed.
    const scale = Math.max(2, window.devicePixelRatio);
    canvas.style.height = `${height}px`;
    this.width = canvas.clientWidth;
    canvas.width = this.width * scale;
    canvas.height = height * scale;
    this.theme = getComputedStyle(canvas);
    this.context = contextOf(canvas);
    this.context.scale(scale, scale);
    this.context.font = `11px ${this.theme.getPropertyValue("--mono")}`;
    this.context.textBaseline = "middle";
  }

  /** @param {Colour} colour */
  use(colour, opacity = 1) {
    this.context.fillStyle = this.context.strokeStyle = this.theme.getPropertyValue(`--${colour}`);
    this.context.globalAlpha = opacity;
    return this;
  }

  /** @param {[left: number, top: number, width: number, height: number]} rectangle */
  fill(...rectangle) {
    this.context.fillRect(...rectangle);
  }

  /** @param {[x: number, y: number][]} points */
  line(points, isDashed = false) {
    this.context.setLineDash(isDashed ? [4, 3] : []);
    this.context.beginPath();
    points.forEach((point) => this.context.lineTo(...point));
    this.context.stroke();
  }

  /** @param {string} text */
  measure(text) {
    return this.context.measureText(text).width;
  }

  /**
   * @param {string} text
   * @param {number} left
   * @param {number} middle
   */
  write(text, left, middle) {
    this.context.fillText(text, left, middle);
  }

  /**
   * Moves the text as far as it takes to lie between `least` and the right edge.
   * @param {string} text
   * @param {number} left
   * @param {number} middle
   * @param {number} least
   */
  writeInside(text, left, middle, least) {
    this.write(text, clamp(left, least, this.width - this.measure(text) - 1), middle);
  }

  /** Nothing more is drawn left of this. @param {number} left */
  clipAt(left) {
    this.context.beginPath();
    this.context.rect(left, 0, this.width, this.context.canvas.height);
    this.context.clip();
  }
}

/** @param {HTMLCanvasElement} canvas */
export function contextOf(canvas) {
  const context = canvas.getContext("2d");
  if (!context) throw new Error("this browser cannot draw on a canvas");
  return context;
}

/**
 * Draws again when the width or the theme changes, for as long as the canvas is in the page.
 * @param {HTMLCanvasElement} canvas
 * @param {() => void} draw
 */
export function keepDrawn(canvas, draw) {
  const theme = matchMedia("(prefers-color-scheme: dark)");
  let drawnWidth = 0;
  new ResizeObserver(() => {
    if (!canvas.isConnected) return theme.removeEventListener("change", draw);
    theme.addEventListener("change", draw);
    // Drawing sets the height, which must wait until the observer has finished.
    if (drawnWidth !== canvas.clientWidth) requestAnimationFrame(draw);
    drawnWidth = canvas.clientWidth;
  }).observe(canvas);
}
