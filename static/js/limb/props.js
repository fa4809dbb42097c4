// Objects for the hand to hold. Each sits at a fixed place in the hand, and the built-in grasps are fitted to it.

import { ballProfile, lathe, rodProfile, slab } from "./mesh.js";
import { aim, direct, place, shift } from "./space.js";

/** @import { Material, Mesh, Profile } from "./mesh.js" */
/** @import { Frame, Vec } from "./space.js" */

/** @typedef {{material: Material, offset?: Vec} & ({profile: Profile} | {halfSize: Vec})} Part Turned, or a block. */

/**
 * Positions and directions are in the hand's frame: x to the fingers, y to the thumb side, z to the back.
 * @typedef {object} Prop
 * @property {Vec} at
 * @property {Vec} along The direction of the parts' x axis.
 * @property {Vec} [up] The direction of their y axis.
 * @property {Vec} eye The direction from which the grasp is clearest.
 * @property {Part[]} parts
 */

/** @type {Material} */
export const TEAL = { colour: [72, 178, 170], ink: "#17504e" };
/** @type {Material} */
export const STEEL = { colour: [178, 188, 202], ink: "#3c4554" };
/** @type {Material} */
export const AMBER = { colour: [246, 178, 60], ink: "#6b4608" };

/** @type {(from: number, to: number, radius: number, material?: Material) => Part} */
const shaft = (from, to, radius, material = TEAL) => ({ profile: rodProfile(from, to, radius), material });

/** @type {(radius: number, material?: Material) => Part} */
const ball = (radius, material = TEAL) => ({ profile: ballProfile(radius), material });

/** @type {(halfSize: Vec, offset?: Vec, material?: Material) => Part} */
const block = (halfSize, offset = [0, 0, 0], material = TEAL) => ({ halfSize, offset, material });

/** @type {(material: Material, ...outline: number[]) => Part} A turned part, from pairs of position and radius. */
const turned = (material, ...outline) => ({
  profile: outline.flatMap((at, i) => (i % 2 ? [] : [[at, outline[i + 1] || 0.01]])),
  material,
});

/** @type {(from: number, to: number) => Part[]} */
const pencil = (from, to) => [
  shaft(from, to, 4.5),
  turned(AMBER, to - 1, 0, to - 1, 4, to, 4.5, to + 17, 0.6, to + 18, 0),
];

/** @type {Vec} */
const UPRIGHT = [0, 1, 0];
/** @type {Vec} */
const THUMB_SIDE = [0.15, 1, -0.5];
/** @type {Vec} */
const PALM_SIDE = [0.3, 0.5, -1];

/** @type {Record<string, Prop>} */
export const PROPS = {
  bottle: {
    at: [88, 0, -48],
    along: UPRIGHT,
    eye: [0.35, 0.7, -1],
    parts: [
      turned(TEAL, -75, 0, -75, 30, -72, 33, 58, 33, 66, 31, 84, 15, 90, 13, 100, 13, 100, 0),
      shaft(98, 112, 15, AMBER),
    ],
  },
  cylinder: { at: [88, 0, -35], along: UPRIGHT, eye: [0.3, 0.9, -1], parts: [shaft(-70, 70, 21)] },
  bar: { at: [87, 0, -24], along: [0.15, 1, 0], eye: PALM_SIDE, parts: [shaft(-85, 90, 11)] },
  handle: {
    at: [112, 0, -20],
    along: [0.15, 1, 0],
    up: [1, 0, 0],
    eye: [-0.15, 0.6, -1],
    parts: [
      shaft(-62, 62, 8),
      block([5, 28, 5], [-60, 24, 0]),
      block([5, 28, 5], [60, 24, 0]),
      block([85, 26, 16], [0, 76, 0]),
    ],
  },
  stick: { at: [88, 0, -24], along: [0.55, 1, -0.1], eye: PALM_SIDE, parts: [shaft(-75, 150, 8)] },
  screwdriver: {
    at: [88, 0, -25],
    along: [0.55, 1, -0.1],
    eye: [0.2, 1, -0.8],
    parts: [shaft(-50, 68, 11), shaft(66, 150, 3.5, STEEL), block([9, 5.5, 1.5], [155, 0, 0], STEEL)],
  },
  knife: {
    at: [90, 0, -28],
    along: [1, 0.75, -0.25],
    up: [0, 0, 1],
    eye: [-0.1, 0.8, -0.7],
    parts: [shaft(-60, 55, 9), block([52, 13, 1.4], [105, -5, 0], STEEL)],
  },
  pencil: { at: [112, 8, -68], along: [0.2, 1, -0.1], eye: [0.1, 0.8, -1], parts: pencil(-75, 70) },
  pen: { at: [112, 22, -64], along: [0.62, -0.45, -0.64], eye: [0.2, 1, -0.7], parts: pencil(-115, 22) },
  sphere: { at: [85, 2, -50], along: UPRIGHT, eye: PALM_SIDE, parts: [ball(37)] },
  ball: { at: [100, 16, -58], along: UPRIGHT, eye: [0.1, 0.6, -1], parts: [ball(27)] },
  marble: { at: [110, 18, -68], along: UPRIGHT, eye: [0.1, 0.8, -1], parts: [ball(14)] },
  bead: { at: [102, 28, -62], along: UPRIGHT, eye: THUMB_SIDE, parts: [ball(5.5)] },
  coin: { at: [115, 28, -70], along: [0.75, 0, 0.65], eye: [0.5, 1, -0.2], parts: [shaft(-1.5, 1.5, 15, AMBER)] },
  card: {
    at: [118, 40, -36],
    along: [0.8, 0, -0.6],
    up: [0.6, 0, 0.8],
    eye: [0.2, 0.8, -1],
    parts: [block([42, 26, 1.2], [24, 0, 0])],
  },
  book: {
    at: [108, 5, -62],
    along: [0.45, 0, -0.9],
    up: UPRIGHT,
    eye: [-0.1, 1, -0.45],
    parts: [block([55, 62, 8], [28, -10, 0])],
  },
  plate: {
    at: [115, 10, -55],
    along: [-0.62, 0, -0.78],
    up: [0.78, 0, -0.62],
    eye: [-0.1, 1, -0.6],
    parts: [{ ...turned(TEAL, -3, 0, -3, 78, -2, 80, 2, 80, 3, 78, 3, 0), offset: [0, 52, 0] }],
  },
  disc: { at: [92, 4, -44], along: [0, 0, -1], eye: [0.2, 0.35, -1], parts: [shaft(-7, 7, 50)] },
  "bottle-cap": {
    at: [110, 18, -68],
    along: [0.55, 0, -0.83],
    eye: [0, 1, -0.55],
    parts: [
      shaft(-8, 9, 15, AMBER),
      turned(TEAL, 8, 0, 8, 12, 22, 12, 28, 15, 46, 28, 54, 30, 112, 30, 115, 27, 115, 0),
    ],
  },
};

/** @type {(name: string | undefined) => Prop | undefined} */
export const heldProp = (name = "") => (Object.hasOwn(PROPS, name) ? PROPS[name] : undefined);

/**
 * @param {Prop} prop
 * @param {Frame} hand
 * @returns {Mesh[]}
 */
export function propMeshes({ at, along, up = [1, 0.1, 0.2], parts }, hand) {
  const frame = aim(place(hand, ...at), direct(hand, along), direct(hand, up));
  return parts.map((part) => {
    const centre = shift(frame, ...(part.offset ?? [0, 0, 0]));
    return "profile" in part ? lathe(centre, part.profile, part.material) : slab(centre, part.halfSize, part.material);
  });
}
