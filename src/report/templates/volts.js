// One analog channel in its lane of the waveform, with the datasheet's limits.

/** @typedef {{times: number[], millivolts: number[], limits: [string, number][]}} Trace */

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Waveform} view
 * @param {Trace} trace
 * @param {number} top
 * @param {number} height
 */
function drawTrace(pen, view, { times, millivolts, limits }, top, height) {
  const levels = millivolts.concat(limits.map(([, level]) => level));
  const [lowest, highest] = [Math.min, Math.max].map((pick) => levels.reduce((a, b) => pick(a, b), 0));
  const yOf = (level) => top + height * (1 - (level - lowest) / Math.max(highest - lowest, 1));

  // A rule under the volts shows that they belong to the pin above.
  pen.fillStyle = COLOURS.grid;
  pen.fillRect(Waveform.LABELS, top + height + 6, view.plotWidth(), 2);
  pen.fillStyle = COLOURS.limit;
  limits.forEach(([label, level], index) => {
    for (let x = Waveform.LABELS; x < view.canvas.clientWidth; x += 7) pen.fillRect(x, yOf(level), 4, 1);
    // Side by side, because two limits may be closer than a line of text.
    pen.fillText(label, Waveform.LABELS + 4 + 90 * index, yOf(level) - 6);
  });

  const first = Math.max(0, countWhile(times, (time) => time < view.from) - 1);
  const last = Math.min(times.length - 1, countWhile(times, (time) => time <= view.to));
  const scale = view.plotWidth() / (view.to - view.from);
  pen.beginPath();
  for (let index = first; index <= last; index++)
    pen.lineTo(Waveform.LABELS + (times[index] - view.from) * scale, yOf(millivolts[index]));
  pen.strokeStyle = COLOURS.accent;
  pen.stroke();
}
