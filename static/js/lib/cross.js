// The target cross, and the subject's own cross that tracks it.

import { clear, colour, font } from "./canvas.js";

/** @import { Pose, Protocol } from "./types.js" */

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Protocol} protocol Its first tracking joint moves the crosses across, and the others move them up.
 * @param {Pose} target
 * @param {Pose} measured
 */
export function drawCrosses(canvas, protocol, target, measured) {
  const [across, ...up] = protocol.tracking ?? [];
  const place = (/** @type {Pose} */ pose) => [
    pose[across] ?? 0,
    up.reduce((sum, joint) => sum + (pose[joint] ?? 0), 0),
  ];
  const goals = protocol.movements.map((movement) => place(movement.pose));
  const reach = 1.35 * Math.max(10, ...goals.flat().map(Math.abs));
  const { context, width, height } = clear(canvas);
  const half = Math.min(width, height) / 2;
  const scaled = (/** @type {number} */ angle) => half * Math.min(0.9, Math.max(-0.9, angle / reach));
  context.translate(width / 2, height / 2);
  context.fillStyle = colour("sunken");
  context.roundRect(-half, -half, 2 * half, 2 * half, half / 16);
  context.fill();
  context.fillStyle = colour("line");
  context.fillRect(-half, -1, 2 * half, 2);
  context.fillRect(-1, -half, 2, 2 * half);

  /** @type {(pose: Pose, ink: string, size: number, word: string, wordAt: number) => void} */
  const cross = (pose, ink, size, word, wordAt) => {
    const [x, y] = place(pose).map(scaled);
    const [arm, thickness] = [size * half, 0.36 * size * half];
    context.fillStyle = colour(ink);
    context.fillRect(x - arm, -y - thickness / 2, 2 * arm, thickness);
    context.fillRect(x - thickness / 2, -y - arm, thickness, 2 * arm);
    context.font = font(650, half / 9);
    context.textAlign = wordAt < 0 ? "left" : "right";
    context.fillText(`+ ${word}`, wordAt * half, -0.88 * half);
  };
  cross(target, "reach", 0.17, "Target", -0.93);
  if ([across, ...up].some((joint) => joint in measured)) cross(measured, "accent", 0.1, "You", 0.93);
}
