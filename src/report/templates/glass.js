// Draws one of the report's screens dot by dot.

/**
 * @typedef {[cells: string, columns: number, cellHeight: number, gapless: number, on: number, backlit:
 *   number, cellWidth: number]} Screen
 */

const INK = { bezel: 0, glass: 1, clear: 2, unknown: 3, faint: 4, lit: 5 };
const DOT_PITCH = 6;
const BEZEL = 10;
const BORDER = 22;

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Screen} screen
 * @param {{patterns: string[], firstCharacter: number, palettes: string[][]}} art
 */
function drawGlass(canvas, [cellText, columns, cellHeight, gapless, on, backlit, cellWidth], art) {
  const cells = Array.from(cellText, (cell) => art.patterns[cell.codePointAt(0) - art.firstCharacter]);
  const gap = gapless ? 0 : 1;
  const across = (cellWidth + gap) * DOT_PITCH;
  const down = (cellHeight + gap) * DOT_PITCH;
  const width = 2 * BORDER + columns * across - gap * DOT_PITCH - 1;
  const height = 2 * BORDER + (cells.length / columns) * down - gap * DOT_PITCH - 1;
  // Drawn at twice the size, so that scaling it down leaves the dots even.
  canvas.width = 2 * width;
  canvas.height = 2 * height;
  const pen = canvas.getContext("2d");
  const fill = (ink, ...rectangle) => {
    pen.fillStyle = art.palettes[backlit][ink];
    pen.fillRect(...rectangle.map((length) => 2 * length));
  };
  fill(INK.bezel, 0, 0, width, height);
  fill(INK.glass, BEZEL, BEZEL, width - 2 * BEZEL, height - 2 * BEZEL);
  cells.forEach((rows, index) => {
    const left = BORDER + (index % columns) * across;
    const top = BORDER + Math.floor(index / columns) * down;
    for (let y = 0; y < cellHeight; y++) {
      for (let x = 0; x < cellWidth; x++) {
        let ink = INK.clear;
        if (rows[y] === "?") ink = (x + y) % 2 ? INK.clear : INK.unknown;
        else if ((parseInt(rows[y], 32) >> (4 - x)) & 1) ink = on ? INK.lit : INK.faint;
        fill(ink, left + x * DOT_PITCH, top + y * DOT_PITCH, DOT_PITCH - 1, DOT_PITCH - 1);
      }
    }
  });
}

/**
 * The row and the column under a click, counted from 1, or null beside the cells and in graphic mode.
 * @param {MouseEvent} click
 * @param {Screen} screen
 */
function cellUnder({ currentTarget: canvas, clientX, clientY }, [cellText, columns, cellHeight, gapless]) {
  const box = canvas.getBoundingClientRect();
  const scale = canvas.width / 2 / box.width;
  const column = Math.floor(((clientX - box.left) * scale - BORDER) / (6 * DOT_PITCH));
  const row = Math.floor(((clientY - box.top) * scale - BORDER) / ((cellHeight + 1) * DOT_PITCH));
  const rows = Array.from(cellText).length / columns;
  const isCell = !gapless && column >= 0 && column < columns && row >= 0 && row < rows;
  return isCell ? [row + 1, column + 1] : null;
}
