// The "resistance" prop: a strap round the hand, held back by a spring that the movement stretches.

import { oval, outline, slab, tube } from "./mesh.js";
import { AMBER, STEEL } from "./props.js";
import { movingParts } from "./pose.js";
import { skeleton } from "./skeleton.js";
import { add, aim, distance, dot, place, ramp, shift, spaced, subtract, unit } from "./space.js";

/** @import { Mesh } from "./mesh.js" */
/** @import { Pose } from "./pose.js" */
/** @import { Frame } from "./space.js" */

const STRAP_SHAPE = outline(28, 0.6);
const SLACK_LENGTH = 115;
const COILS = 5;

/**
 * @param {Pose} pose
 * @param {Pose} start
 * @param {Pose} end
 * @returns {Mesh[]}
 */
export function resistance(pose, start, end) {
  const moving = movingParts(start, end);
  const onFingers = moving.digits && !moving.wrist && !moving.arm;
  /** @type {(pose: Pose) => Frame} */
  const strapIn = (pose) => {
    const { hand, fingers } = skeleton(pose);
    return onFingers ? shift(fingers[1][1].frame, 24, -8, -3) : shift(hand, 78, 0, -1);
  };
  const [halfWidth, halfThickness] = [47, 19];
  const strap = strapIn(pose);
  const band = [-10, -9.5, 9.5, 10].map((at, i) => {
    const inset = i % 3 === 0 ? 5 : 0;
    return { points: oval(shift(strap, at), halfWidth - inset, halfThickness - inset, STRAP_SHAPE) };
  });

  const slack = strapIn({ ...start, pronation: end.pronation }).origin;
  const anchor = add(slack, unit(subtract(slack, strapIn(end).origin)), SLACK_LENGTH);
  const pull = unit(subtract(anchor, strap.origin));
  const hook = place(strap, 0, dot(pull, strap.y) * halfWidth, dot(pull, strap.z) * halfThickness);
  const axis = aim(anchor, subtract(hook, anchor), strap.x);
  const coil = spaced(0, 1, COILS * 14).map((t) => {
    const radius = 14 * ramp(0, 0.12, t) * ramp(1, 0.88, t);
    const angle = t * COILS * 2 * Math.PI;
    return place(axis, t * distance(anchor, hook), radius * Math.cos(angle), radius * Math.sin(angle));
  });
  const mount = aim(anchor, subtract(slack, anchor), [1, 0.02, 0.01]);
  return [{ rings: band, material: AMBER }, tube(coil, 2.8, AMBER), slab(mount, [5, 36, 28], STEEL)];
}
