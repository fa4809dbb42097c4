// Arrows that show which way a movement goes. They are solids, so that the limb can pass in front of them.

import { lathe, tube } from "./mesh.js";
import { blend, movingParts } from "./pose.js";
import { skeleton } from "./skeleton.js";
import { DEGREE, aim, distance, dot, place, spaced, subtract } from "./space.js";

/** @import { Material, Mesh } from "./mesh.js" */
/** @import { Pose } from "./pose.js" */
/** @import { Frame, Vec } from "./space.js" */

const STEPS = 20;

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
  if (moving.arm || moving.wrist) {
    // The forearm's turn has its own arrow, so this one shows the bend alone.
    const turned = { ...start, pronation: end.pronation };
    const ahead = moving.arm ? 215 : 205;
    const sweep = moving.arm || !moving.digits ? [-0.05, 1.1] : [0, 1];
    paths.push(
      spaced(sweep[0], sweep[1], STEPS).map((t) => place(skeleton(blend(turned, end, t)).hand, ahead, 0, -25)),
    );
  }
  if (moving.forearm) paths.push(aroundForearm(skeleton(end).forearm, Math.sign(end.pronation - start.pronation), eye));
  return paths;
}

/** @type {(forearm: Frame, sense: number, eye: Vec) => Vec[]} Comes from behind and ends in plain sight. */
function aroundForearm(forearm, sense, eye) {
  const nearest = Math.atan2(dot(eye, forearm.z), dot(eye, forearm.y));
  return spaced(-170, 85, STEPS + 8).map((swept) => {
    const angle = nearest - sense * swept * DEGREE;
    return place(forearm, -48, 62 * Math.cos(angle), 62 * Math.sin(angle));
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
