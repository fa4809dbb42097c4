// Arrows that show which way a movement goes. They are solids, so that the limb can pass in front of them.

import { lathe, tube } from "./mesh.js";
import { blend, movingParts } from "./pose.js";
import { skeleton, tipOf } from "./skeleton.js";
import { DEGREE, aim, distance, dot, place, shift, spaced, subtract } from "./space.js";

/** @import { Material, Mesh } from "./mesh.js" */
/** @import { Pose } from "./pose.js" */
/** @import { Frame, Vec } from "./space.js" */

const STEPS = 20;
/** Even round a fist, an arrow must clear the fingers on their way to closing. */
const SHORTEST_REACH = 145;

/**
 * The paths of the arrows for a movement of the arm. Finger postures get none, as their shape says it all.
 * @param {Pose} start
 * @param {Pose} end
 * @param {Vec} eye The direction of the viewer.
 * @returns {Vec[][]}
 */
export function arrowPaths(start, end, eye) {
  const moving = movingParts(start, end);
  const paths = [];
  if (moving.arm || moving.wrist) paths.push(aheadOfHand(start, end, 28));
  if (moving.forearm) {
    const sense = -Math.sign(end.pronation - start.pronation);
    paths.push(aroundAxis(shift(skeleton(end).forearm, -55), 60, sense, eye));
  }
  return paths;
}

/** @type {(start: Pose, end: Pose, gap: number) => Vec[]} The sweep of a point beyond the fingers. */
export function aheadOfHand(start, end, gap) {
  const { hand, fingers } = skeleton(end);
  const middle = [...fingers[1].map(({ frame }) => frame.origin), tipOf(fingers[1])];
  const reach = Math.max(SHORTEST_REACH, ...middle.map((point) => distance(point, hand.origin)));
  // The forearm's turn has its own arrow, so this one shows the bend alone.
  const turned = { ...start, pronation: end.pronation };
  return spaced(-0.05, 1.1, STEPS).map((t) => place(skeleton(blend(turned, end, t)).hand, reach + gap, 0, -32));
}

/**
 * An arc round a frame's x axis that comes from behind and ends in plain sight.
 * @param {Frame} frame
 * @param {number} radius
 * @param {number} sense 1 turns y toward z, and -1 the other way.
 * @param {Vec} eye
 * @returns {Vec[]}
 */
export function aroundAxis(frame, radius, sense, eye) {
  const nearest = Math.atan2(dot(eye, frame.z), dot(eye, frame.y));
  return spaced(-190, 52, STEPS * 2).map((swept) => {
    const angle = nearest + sense * swept * DEGREE;
    return place(frame, 0, radius * Math.cos(angle), radius * Math.sin(angle));
  });
}

/**
 * @param {Vec[]} path
 * @param {number} radius Of the shaft.
 * @param {Material} material
 * @returns {Mesh[]}
 */
export function arrow(path, radius, material) {
  const tip = path[path.length - 1];
  const neck = path.findLastIndex((point) => distance(point, tip) > radius * 5.5);
  if (neck < 1) return [];
  const head = [
    [0, 0.01],
    [0, radius * 2.7],
    [radius * 0.3, radius * 2.8],
    [radius * 6, radius * 0.15],
    [radius * 6.1, 0.01],
  ];
  return [
    tube(path.slice(0, neck + 1), radius, material),
    lathe(aim(path[neck], subtract(tip, path[neck])), head, material),
  ];
}
