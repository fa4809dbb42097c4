// The small plot of a whole channel.

import { clear, colour, font, keepDrawn } from "../lib/canvas.js";
import { make } from "../lib/dom.js";
import { figure } from "../lib/format.js";

const SCALE_WIDTH = 56;
const MARGIN = 6;
const COLOURS = { emg: "trace", kinematic: "angle", other: "muted" };

/** @type {(channel: import("./channels.js").Found) => HTMLCanvasElement} */
export function outlinePlot({ name, kind, outline = [] }) {
  const canvas = make("canvas", { className: "outline", role: "img", ariaLabel: `Outline of ${name}` });
  keepDrawn(canvas, () => draw(canvas, outline, COLOURS[/** @type {keyof COLOURS} */ (kind)]));
  return canvas;
}

/** @type {(value: number) => string} */
const brief = (value) => (Math.abs(value) >= 1e6 ? value.toExponential(1) : figure(value));

/**
 * @param {HTMLCanvasElement} canvas
 * @param {number[]} outline The least and the greatest value of each stretch.
 * @param {string} ink
 */
function draw(canvas, outline, ink) {
  const { context, width, height } = clear(canvas);
  context.font = font(400, 10);
  context.fillStyle = colour("muted");
  if (outline.length === 0) {
    context.fillText("No values", SCALE_WIDTH, height / 2);
    return;
  }
  const [low, high] = [Math.min(...outline), Math.max(...outline)];
  /** @type {(value: number) => number} */
  const yOf = (value) => MARGIN + (high > low ? (high - value) / (high - low) : 0.5) * (height - 2 * MARGIN);
  context.textAlign = "right";
  for (const value of new Set([low, high])) context.fillText(brief(value), SCALE_WIDTH - MARGIN, yOf(value));

  const step = (2 * (width - SCALE_WIDTH)) / outline.length;
  context.fillStyle = colour(ink);
  for (let i = 0; i < outline.length; i += 2) {
    // Each bar reaches the one before, or a short file would be a scatter of dots.
    const least = Math.min(outline[i], outline[i - 1] ?? Infinity);
    const greatest = Math.max(outline[i + 1], outline[i - 2] ?? -Infinity);
    const top = yOf(greatest);
    context.fillRect(SCALE_WIDTH + (i / 2) * step, top - 0.5, step + 0.3, yOf(least) - top + 1);
  }
}
