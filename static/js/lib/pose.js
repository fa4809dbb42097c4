// Making a whole posture of the few angles that were measured.

import { JOINTS } from "../limb/pose.js";

/** @import { Pose } from "./types.js" */

/** @type {(name: string) => boolean} */
export const isJoint = (name) => JOINTS.includes(name);

/** @type {(pose: Pose) => Pose} With one finger joint measured, the other fingers follow it; a fist is not one bent finger. */
export function fingersFollow(pose) {
  const fingers = JOINTS.filter((joint) => /^(?!thumb).*_(mcp|pip)$/.test(joint));
  const [only, ...others] = fingers.filter((joint) => joint in pose);
  return only && others.length === 0
    ? { ...pose, ...Object.fromEntries(fingers.map((joint) => [joint, pose[only]])) }
    : pose;
}
