// An articulated right arm, or a whole figure, that acts out movements on a 2D canvas.

import { stageArm } from "./arm.js";
import { Camera } from "./camera.js";
import { stageFigure } from "./figure.js";
import { paint } from "./painter.js";
import { complete, namesBodyJoint } from "./pose.js";

/** @import { Material } from "./mesh.js" */
/** @import { Movement } from "./pose.js" */

/**
 * Degrees from the relaxed posture. A missing joint or NaN is 0, unknown names are ignored, and angles out of range
 * are clamped.
 * @typedef {Record<string, number>} Pose
 */

const DEFAULT_ACCENT = "#2f6fde";

export class Limb {
  #canvas;
  /** @type {Movement | null} */
  #movement = null;
  #camera = new Camera();
  #wholeBody = false;

  /** @param {HTMLCanvasElement} canvas Its size must come from CSS, because drawing sets its width and height. */
  constructor(canvas) {
    this.#canvas = canvas;
  }

  /**
   * Chooses the viewpoint, framing, prop and direction arrow that best show a movement.
   * @param {Movement | null} movement Null gives one steady general view, for a limb driven by a decoder.
   */
  frame(movement) {
    this.#movement = movement;
  }

  /**
   * Draws the limb in a pose. The first draw snaps to the viewpoint, and later ones ease toward it.
   * @param {Pose} pose
   */
  draw(pose) {
    const canvas = this.#canvas;
    const width = Math.round(canvas.clientWidth * devicePixelRatio);
    const height = Math.round(canvas.clientHeight * devicePixelRatio);
    const context = canvas.getContext("2d");
    if (!context || width === 0 || height === 0) return;
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });

    const movement = this.#movement;
    const wholeBody = (movement ? [movement.pose, movement.preparation] : [pose]).some(namesBodyJoint);
    // Arm and figure share no viewpoint worth gliding between.
    if (wholeBody !== this.#wholeBody) this.#camera = new Camera();
    this.#wholeBody = wholeBody;

    const staging = (wholeBody ? stageFigure : stageArm)(movement, complete(pose));
    const shot = this.#camera.follow(staging, performance.now());
    paint(context, staging.scene(shot.shown, accentOf(context)), shot);
  }
}

/** @type {(context: CanvasRenderingContext2D) => Material} */
function accentOf(context) {
  // The context ignores a colour it cannot parse, and spells an opaque sRGB one as #rrggbb.
  context.strokeStyle = DEFAULT_ACCENT;
  context.strokeStyle = getComputedStyle(context.canvas).getPropertyValue("--accent");
  const ink = context.strokeStyle.startsWith("#") ? context.strokeStyle : DEFAULT_ACCENT;
  const [red, green, blue] = [1, 3, 5].map((at) => parseInt(ink.slice(at, at + 2), 16));
  return { colour: [red, green, blue], ink, matte: true };
}
