// A strip of phases over a time axis.

import { clear, colour, drawTimeAxis, font, shorten } from "./canvas.js";

/** @import { Interval } from "./types.js" */

const STRIP = 22;

/**
 * @param {HTMLCanvasElement} canvas
 * @param {number} seconds
 * @param {(Interval & {phase: string, faint?: boolean, text?: string})[]} phases
 * @param {Interval} [framed] The part that another plot is showing.
 */
export function drawTimeline(canvas, seconds, phases, framed) {
  const { context, width } = clear(canvas);
  if (!(seconds > 0) || width === 0) return;
  const xOf = (/** @type {number} */ time) => (time / seconds) * width;
  context.fillStyle = colour("sunken");
  context.fillRect(0, 1, width, STRIP);
  for (const { phase, start, end, faint, text } of phases) {
    const wide = xOf(end - start);
    context.fillStyle = colour(phase);
    context.globalAlpha = faint ? 0.35 : 0.9;
    context.fillRect(xOf(start), 1, wide > 8 ? wide - 1 : wide, STRIP);
    context.globalAlpha = 1;
    context.fillStyle = faint ? colour("text") : "#000";
    context.font = font(560, 11);
    if (text && wide > 30) context.fillText(shorten(context, text, wide - 8), xOf(start) + 5, 2 + STRIP / 2);
  }
  drawTimeAxis(context, { start: 0, end: seconds }, { left: 0, width, y: STRIP + 2 });
  if (!framed) return;
  context.strokeStyle = colour("text");
  context.lineWidth = 2;
  context.strokeRect(xOf(framed.start) + 1, 1, Math.max(1, xOf(framed.end - framed.start) - 2), STRIP);
}
