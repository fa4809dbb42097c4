// Stages a movement of the trunk or legs: a whole figure, seen from its right, standing on its left foot.

import { arrow } from "./arrows.js";
import { crutch, furniture } from "./furniture.js";
import { domed, oval, sizesAt } from "./mesh.js";
import { blend, complete, extremes } from "./pose.js";
import { bone, lengthOf, section, tipOf } from "./skeleton.js";
import { SKIN } from "./skin.js";
import { WORLD, add, distance, place, shift, spaced, turn } from "./space.js";

/** @import { Staging } from "./camera.js" */
/** @import { Material, Mesh, Profile } from "./mesh.js" */
/** @import { Movement, Pose } from "./pose.js" */
/** @import { Bone } from "./skeleton.js" */
/** @import { Vec } from "./space.js" */

/** @typedef {{trunk: Bone[], head: Bone[], legs: Bone[][], feet: Bone[][], arms: Bone[][]}} Body Right side first. */

const THIGH = 430;
const SHANK = 420;
const ANKLE_HEIGHT = 75;

/** @type {Material} */
const SHIRT = { colour: [206, 214, 226], ink: "#39414f" };
/** @type {Material} */
const TROUSERS = { colour: [112, 128, 158], ink: "#262e3e" };
/** @type {Material} */
const SHOE = { colour: [236, 236, 238], ink: "#39414f" };

/** @type {(...numbers: number[]) => Profile} Rows of distance along the bones, half depth, half width and bulge. */
const rows = (...numbers) => numbers.flatMap((_, i) => (i % 4 ? [] : [numbers.slice(i, i + 4)]));

const SHAPE = {
  hips: rows(-95, 100, 150, 8, 20, 110, 165, 12, 170, 85, 130, 0),
  chest: rows(60, 108, 165, 4, 200, 100, 148, -4, 380, 118, 170, -10, 545, 82, 175, 8),
  neck: rows(-60, 50, 52, 0, 130, 46, 48, 0),
  head: rows(52, 52, 48, -42, 130, 90, 70, -18, 200, 98, 76, -6, 285, 92, 72, -4),
  leg: rows(-70, 92, 82, 0, 120, 88, 80, 0, 420, 58, 56, 0, 560, 60, 56, -8, 850, 40, 38, 0),
  foot: rows(-65, 46, 38, -29, 20, 52, 42, -23, 110, 32, 47, -43, 195, 23, 38, -52),
  sleeve: rows(-55, 58, 52, 0, 60, 57, 52, 0, 190, 51, 48, 0),
  arm: rows(40, 46, 42, 0, 290, 38, 37, 0, 360, 41, 38, 0, 530, 26, 22, 0, 590, 42, 28, 0, 645, 40, 28, 0),
};

/** @type {(pose: Pose) => Body} */
function body(pose) {
  const angles = [
    [pose.hip_flexion, pose.knee_flexion, 88],
    [pose.left_hip_flexion, pose.left_knee_flexion, -88],
  ];
  /** @type {(origin: Vec) => Bone[][]} */
  const legsFrom = (origin) =>
    angles.map(([hip, knee, side]) => {
      const thigh = turn(shift({ ...WORLD, origin }, 0, 0, side), "z", hip - 90);
      return [bone(thigh, THIGH), bone(turn(shift(thigh, THIGH), "z", -knee), SHANK, 70)];
    });
  // The lower foot rests on the floor, and the left one does not slide.
  const [right, left] = legsFrom(WORLD.origin).map(tipOf);
  /** @type {Vec} */
  const origin = [-left[0], ANKLE_HEIGHT - Math.min(right[1], left[1]), 0];
  const legs = legsFrom(origin);

  const pelvis = turn({ ...WORLD, origin }, "z", 90 - pose.trunk_flexion * 0.7);
  const chest = turn(shift(pelvis, 180), "z", -pose.trunk_flexion * 0.3);
  const arms = [205, -205].map((side) => {
    const shoulder = turn(shift(chest, 290, 5, side), "z", 180 + pose.shoulder_flexion);
    return [bone(shoulder, 290), bone(turn(shift(shoulder, 290), "z", 90 + pose.elbow_flexion), 310, 50)];
  });
  return {
    trunk: [bone(pelvis, 180), bone(chest, 350, 120)],
    head: [bone(turn(shift(chest, 345), "z", pose.trunk_flexion * 0.4), 285)],
    legs,
    feet: legs.map((leg) => [bone({ ...WORLD, origin: tipOf(leg) }, 195)]),
    arms,
  };
}

/** @type {(bones: Bone[], shape: Profile, material: Material, dome?: number) => Mesh} */
function flesh(bones, shape, material, dome) {
  const [first, last] = [shape[0], shape[shape.length - 1]];
  const count = Math.ceil((last[0] - first[0]) / 32);
  const rings = domed(first[0], last[0], count, [dome ?? first[1], dome ?? last[1]]).map(([at, girth]) => {
    const [depth, width, bulge] = sizesAt(shape, at);
    return { points: oval(shift(section(bones, at), 0, bulge), depth * girth, width * girth) };
  });
  return { rings, material };
}

/** @type {(body: Body) => Mesh[]} */
const dress = ({ trunk, head, legs, feet, arms }) => [
  flesh(trunk, SHAPE.hips, TROUSERS),
  flesh(trunk, SHAPE.chest, SHIRT, 45),
  flesh(head, SHAPE.neck, SKIN),
  flesh(head, SHAPE.head, SKIN),
  flesh([bone(shift(head[0].frame, 0, -100), 0)], rows(120, 22, 16, -4, 190, 12, 12, 6), SKIN),
  ...legs.map((leg) => flesh(leg, SHAPE.leg, TROUSERS, 45)),
  ...feet.map((foot) => flesh(foot, SHAPE.foot, SHOE)),
  ...arms.flatMap((arm) => [flesh(arm, SHAPE.sleeve, SHIRT, 40), flesh(arm, SHAPE.arm, SKIN)]),
];

/** @type {(body: Body) => Vec[]} */
const landmarks = ({ trunk, head, legs, feet, arms }) => [
  place(trunk[0].frame, 0, 130),
  place(head[0].frame, lengthOf(head) + 30, -100),
  ...[...legs, ...feet, ...arms].map(tipOf),
];

/** @type {(start: Pose, end: Pose) => Vec[]} Follows the hips where they rise or sink, and otherwise the right foot. */
function arrowPath(start, end) {
  const bodies = spaced(0, 1, 16).map((t) => body(blend(start, end, t)));
  const hips = bodies.map(({ trunk }) => trunk[0].frame.origin);
  if (Math.abs(hips[0][1] - hips[15][1]) > 120) return hips.map((hip) => add(hip, [660, 330, 300]));
  // A step is told from standing, as a foot lifted in preparation would hide the climb.
  const feet = spaced(0, 1, 16).map((t) => tipOf(body(blend(complete({}), end, t)).feet[0]));
  if (distance(feet[0], feet[15]) > 120) return feet.map((toe) => add(toe, [330, 420, 300]));
  return bodies.map(({ head }) => place(head[0].frame, 380));
}

/**
 * @param {Movement | null} movement
 * @param {Pose} pose The complete pose to draw.
 * @returns {Staging}
 */
export function stageFigure(movement, pose) {
  const { start, end } = extremes(movement ?? { pose: {} }, pose);
  const props = (movement?.prop ?? "").split("-and-");
  const { meshes, floorAt } = furniture(props);
  const path = movement ? arrowPath(start, end) : [];
  const now = body(pose);
  const crutches = props.includes("crutches") ? now.arms.flatMap((arm) => crutch(arm[1].frame, floorAt)) : [];
  return {
    yaw: 172,
    pitch: 5,
    shown: 0,
    planned: [[-880, -110, 0], [1020, 1850, 0], ...path],
    present: landmarks(now),
    scene: (_, accent) => ({ meshes: [...meshes, ...dress(now), ...crutches, ...arrow(path, 20, accent)], lines: [] }),
  };
}
