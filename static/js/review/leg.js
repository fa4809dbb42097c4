// A leg from the side, bent at the knee. Nothing is known of the hip, so the thigh hangs straight.

import { clear, colour, font } from "../lib/canvas.js";

/** @type {(canvas: HTMLCanvasElement, degrees: number) => void} Goniometers count flexion either way round. */
export function drawLeg(canvas, degrees) {
  const { context, width, height } = clear(canvas);
  context.save();
  context.translate(0.55 * width, 0.1 * height);
  context.scale(height / 100, height / 100);
  context.lineCap = "round";
  context.strokeStyle = colour("rest");
  /** @type {(x: number, y: number, thickness: number) => void} Draws a segment, and goes on from its end. */
  const segment = (x, y, thickness) => {
    context.lineWidth = thickness;
    context.beginPath();
    context.moveTo(0, 0);
    context.lineTo(x, y);
    context.stroke();
    context.translate(x, y);
  };
  segment(0, 40, 16);
  context.rotate((Math.abs(degrees) * Math.PI) / 180);
  segment(0, 16, 13);
  segment(0, 25, 9);
  segment(14, 2, 6);
  context.restore();
  context.font = font(560, 11);
  context.fillStyle = colour("angle");
  context.fillText(`${Math.round(degrees)}°`, 0.55 * width + 16, 0.5 * height);
}
