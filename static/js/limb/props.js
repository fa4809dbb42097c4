// Objects for the hand to hold. Each sits at a fixed place in the hand, and the built-in grasps are fitted to it.

import { ballProfile, lathe, rodProfile, slab } from "./mesh.js";
import { add, aim, direct, place, scale, shift } from "./space.js";

/** @import { Material, Mesh, Profile } from "./mesh.js" */
/** @import { Frame, Vec } from "./space.js" */

/** @typedef {{material: Material, offset?: Vec, thinness?: number} & ({profile: Profile} | {halfSize: Vec})} Part Turned, or a block. */

/**
 * Positions and directions are in the hand's frame: x to the fingers, y to the thumb side, z to the back.
 * @typedef {object} Prop
 * @property {Vec} at
 * @property {Vec} along The direction of the parts' x axis.
 * @property {Vec} [up] The direction of their y axis.
 * @property {Vec} eye The direction from which the grasp is clearest.
 * @property {Vec} [offered] Where it waits, relative to `at`, to keep clear of a hand that has not closed yet.
 * @property {number} [twist] Where along it an arrow shows that it is to be turned.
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
const PALM_SIDE = [0.3, 0.5, -1];

/** @type {Record<string, Prop>} */
const PROPS = {
  bottle: {
    at: [86, 0, -48],
    offered: [13, -32, 12],
    along: UPRIGHT,
    eye: [0.35, 0.7, -1],
    parts: [
      turned(TEAL, -75, 0, -75, 30, -72, 33, 58, 33, 66, 31, 84, 15, 90, 13, 100, 13, 100, 0),
      shaft(98, 112, 15, AMBER),
    ],
  },
  cylinder: {
    at: [82, 0, -37],
    offered: [8, -24, 10],
    along: UPRIGHT,
    eye: [0.3, 0.9, -1],
    parts: [shaft(-70, 70, 21)],
  },
  bar: { at: [80, 1, -30], offered: [2, -5, 8], along: [0.15, 1, 0], eye: PALM_SIDE, parts: [shaft(-85, 90, 11)] },
  handle: {
    at: [108, 1, -26],
    offered: [15, 10, -1],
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
  stick: { at: [81, 0, -29], offered: [2, 0, 8], along: [0.55, 1, -0.1], eye: PALM_SIDE, parts: [shaft(-75, 150, 8)] },
  screwdriver: {
    twist: 120,
    at: [79, 1, -30],
    offered: [6, -3, 6],
    along: [0.55, 1, -0.1],
    eye: [-0.35, 0.75, -0.8],
    parts: [shaft(-50, 68, 11), shaft(66, 150, 3.5, STEEL), block([9, 5.5, 1.5], [155, 0, 0], STEEL)],
  },
  knife: {
    at: [102, 14, -34],
    offered: [-4, 2, -22],
    along: [1, 0.52, -0.14],
    up: [0, 0, 1],
    eye: [0.1, 1, 0.05],
    parts: [
      shaft(-60, 52, 9),
      {
        ...turned(STEEL, 50, 0, 50, 12, 52, 13, 115, 13, 140, 9, 158, 3.5, 165, 0),
        offset: [0, -4, 0],
        thinness: 0.12,
      },
    ],
  },
  pencil: {
    at: [104, 19, -64],
    offered: [13, -4, -14],
    along: [0.2, 1, -0.1],
    eye: [0.1, 0.8, -1],
    parts: pencil(-75, 70),
  },
  pen: {
    at: [112, 20, -65],
    offered: [12, 27, -7],
    along: [0.62, -0.45, -0.64],
    eye: [0.2, 1, -0.7],
    parts: pencil(-115, 22),
  },
  sphere: { at: [89, 0, -50], offered: [1, -1, 2], along: UPRIGHT, eye: PALM_SIDE, parts: [ball(37)] },
  ball: { at: [100, 7, -61], along: UPRIGHT, eye: [0.25, 0.3, -1], parts: [ball(27)] },
  marble: { at: [106, 25, -62], along: UPRIGHT, eye: [0.3, 0.5, -1], parts: [ball(18)] },
  bead: { at: [105, 31, -63], offered: [7, -2, -1], along: UPRIGHT, eye: [0.1, 1, -0.8], parts: [ball(7)] },
  coin: {
    at: [98, 30, -59],
    offered: [16, -10, 10],
    along: [0.65, 0, 0.75],
    up: [0.6, 0.6, -0.5],
    eye: [0.1, 1, -0.8],
    parts: [{ ...shaft(-1.5, 1.5, 17, AMBER), offset: [0, 11, 0] }],
  },
  card: {
    at: [114, 40, -34],

    along: [0.8, 0, -0.6],
    up: [0.6, 0, 0.8],
    eye: [0.2, 0.8, -1],
    parts: [block([42, 26, 1.2], [24, 0, 0])],
  },
  book: {
    at: [106, -4, -65],

    along: [0.45, 0, -0.9],
    up: UPRIGHT,
    eye: [-0.15, 1, -0.25],
    parts: [block([55, 62, 8], [28, -10, 0])],
  },
  plate: {
    at: [113, 10, -56],
    offered: [9, 0, 7],
    along: [-0.62, 0, -0.78],
    up: [0.78, 0, -0.62],
    eye: [-0.1, 1, -0.6],
    parts: [{ ...turned(TEAL, -3, 0, -3, 78, -2, 80, 2, 80, 3, 78, 3, 0), offset: [0, 52, 0] }],
  },
  disc: { at: [93, 4, -37], along: [0, 0, -1], eye: [0.2, 0.35, -1], parts: [shaft(-7, 7, 50)] },
  "bottle-cap": {
    twist: 72,
    at: [104, 22, -65],

    along: [0.42, 0, -0.9],
    eye: [0, 1, 0.25],
    parts: [
      shaft(-8, 9, 15, AMBER),
      turned(TEAL, 8, 0, 8, 12, 22, 12, 28, 15, 46, 26, 54, 28, 112, 28, 115, 25, 115, 0),
    ],
  },
};

/** @type {(name: string | undefined) => Prop | undefined} */
export const heldProp = (name = "") => (Object.hasOwn(PROPS, name) ? PROPS[name] : undefined);

/**
 * @param {Prop} prop
 * @param {Frame} hand
 * @param {number} [openness] 0 when the grasp is complete, and 1 before it begins.
 * @returns {Frame}
 */
export function propFrame({ at, along, up = [1, 0.1, 0.2], offered = [0, 0, 0] }, hand, openness = 0) {
  const { origin, x, y, z } = aim(place(hand, ...add(at, offered, openness)), direct(hand, along), direct(hand, up));
  // A relaxed hand is too closed to admit a bottle, so the prop grows to full size as the grasp forms.
  const size = 1 - 0.5 * openness;
  return { origin, x: scale(x, size), y: scale(y, size), z: scale(z, size) };
}

/** @type {(prop: Prop, frame: Frame) => Mesh[]} */
export const propMeshes = ({ parts }, frame) =>
  parts.map((part) => {
    const centre = shift(frame, ...(part.offset ?? [0, 0, 0]));
    const flattened = { ...centre, z: scale(centre.z, part.thinness ?? 1) };
    return "profile" in part
      ? lathe(flattened, part.profile, part.material)
      : slab(centre, part.halfSize, part.material);
  });
