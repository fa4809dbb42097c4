// Forward kinematics of the right arm. Along every bone x points outward, y to the thumb side and z to the back.

import { WORLD, add, between, place, shift, turn, unit } from "./space.js";

/** @import { Frame, Vec } from "./space.js" */
/** @import { Pose } from "./pose.js" */

/**
 * @typedef {object} Bone
 * @property {Frame} frame At the bone's inner joint.
 * @property {number} length
 * @property {number} rounding How far to either side of that joint the skin takes to follow the bend.
 */

/**
 * @typedef {object} Skeleton
 * @property {Bone[]} arm From the shoulder to the knuckles.
 * @property {Frame} forearm At the wrist, before the wrist bends.
 * @property {Frame} hand At the wrist, after it bends.
 * @property {Bone[]} thumb
 * @property {Bone[][]} fingers Index first. Each starts with a stub inside the palm.
 */

export const UPPER_ARM = 290;
export const FOREARM = 250;
export const KNUCKLE_STUB = 30;

/** @type {{name: string, knuckle: Vec, lengths: Vec, splay: number, fan: number}[]} */
const FINGERS = [
  { name: "index", knuckle: [92, 28, 0], lengths: [42, 25, 23], splay: 1.5, fan: 1 },
  { name: "middle", knuckle: [95, 7.5, 2], lengths: [46, 28, 24], splay: 0, fan: 0.1 },
  { name: "ring", knuckle: [91, -12, 0.5], lengths: [43, 26, 23], splay: -2, fan: -0.7 },
  { name: "little", knuckle: [83, -30, -3], lengths: [34, 20, 21], splay: -5, fan: -1.6 },
];

const RELAXED = { mcp: 25, pip: 30, spread: 3, abduction: 33, opposition: 35, thumbMcp: 10, thumbIp: 12 };
const DIP_PER_PIP = 0.6;

/** @type {(frame: Frame, length: number, rounding?: number) => Bone} */
export const bone = (frame, length, rounding = 0) => ({ frame, length, rounding });

/** @type {(bones: Bone[]) => Vec} */
export const tipOf = (bones) => place(bones[bones.length - 1].frame, bones[bones.length - 1].length);

/** @type {(bones: Bone[]) => number} */
export const lengthOf = (bones) => bones.reduce((sum, { length }) => sum + length, 0);

/**
 * @param {Pose} pose A complete pose.
 * @returns {Skeleton}
 */
export function skeleton(pose) {
  const shoulder = turn(WORLD, "z", pose.shoulder_flexion - 90);
  const elbow = turn(shift(shoulder, UPPER_ARM), "z", 90 + pose.elbow_flexion);
  const midForearm = turn(shift(elbow, FOREARM * 0.55), "x", -pose.pronation);
  const forearm = shift(midForearm, FOREARM * 0.45);
  const hand = turn(turn(forearm, "y", pose.wrist_flexion), "z", pose.wrist_deviation);
  return {
    arm: [
      bone(shoulder, UPPER_ARM),
      bone(elbow, FOREARM * 0.55, 72),
      bone(midForearm, FOREARM * 0.45, 65),
      bone(hand, 92, 26),
    ],
    forearm,
    hand,
    thumb: thumbBones(hand, pose),
    fingers: FINGERS.map((finger) => fingerBones(hand, finger, pose)),
  };
}

/** @type {(hand: Frame, finger: (typeof FINGERS)[number], pose: Pose) => Bone[]} */
function fingerBones(hand, { name, knuckle, lengths, splay, fan }, pose) {
  const mcp = RELAXED.mcp + pose[`${name}_mcp`];
  const pip = RELAXED.pip + pose[`${name}_pip`];
  const joint = shift(hand, ...knuckle);
  // Curled fingers converge on the base of the thumb, whatever the spread.
  const sideways = (splay + fan * (RELAXED.spread + pose.finger_spread)) * Math.min(1, 1 - mcp / 100);
  const proximal = turn(turn(turn(joint, "y", mcp), "z", sideways), "x", (-fan * Math.max(0, mcp)) / 22);
  const middle = turn(shift(proximal, lengths[0]), "y", pip);
  const distal = turn(shift(middle, lengths[1]), "y", pip * DIP_PER_PIP);
  return [
    bone(shift(joint, -KNUCKLE_STUB), KNUCKLE_STUB),
    bone(proximal, lengths[0], 10),
    bone(middle, lengths[1], 9),
    bone(distal, lengths[2], 7),
  ];
}

/** @type {(hand: Frame, pose: Pose) => Bone[]} */
function thumbBones(hand, pose) {
  // Abduction opens a cone about the hand's long axis, and opposition sweeps round it, from beside the palm to in front.
  const swept = turn(shift(hand, 19, 18, -6), "x", -(RELAXED.opposition + pose.thumb_opposition));
  const metacarpal = turn(turn(swept, "z", RELAXED.abduction + pose.thumb_abduction), "x", -58);
  const proximal = turn(shift(metacarpal, 48), "y", RELAXED.thumbMcp + pose.thumb_mcp);
  const distal = turn(shift(proximal, 34), "y", RELAXED.thumbIp + pose.thumb_ip);
  return [bone(metacarpal, 48), bone(proximal, 34, 11), bone(distal, 30, 9)];
}

/**
 * The frame at a distance along a chain of bones, with the corners rounded off as skin rounds them.
 * @param {Bone[]} bones
 * @param {number} along
 * @returns {Frame}
 */
export function section(bones, along) {
  let index = 0;
  while (index + 1 < bones.length && along > bones[index].length - bones[index + 1].rounding) {
    along -= bones[index++].length;
  }
  const { frame, rounding } = bones[index];
  if (index === 0 || along >= rounding) return shift(frame, along);
  const before = bones[index - 1].frame;
  const t = (along / rounding + 1) / 2;
  return {
    origin: add(place(frame, rounding * t * t), before.x, -rounding * (1 - t) ** 2),
    x: unit(between(before.x, frame.x, t)),
    y: unit(between(before.y, frame.y, t)),
    z: unit(between(before.z, frame.z, t)),
  };
}
