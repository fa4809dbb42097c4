// Every solid is a stack of rings, which keeps normals and silhouettes a matter of looking at grid neighbours.

import { aim, distance, mix, place, shift, spaced, subtract } from "./space.js";

/** @import { Frame, Vec } from "./space.js" */

/** @typedef {{colour: Vec, tint?: Vec, ink: string, matte?: boolean}} Material Colours are RGB, 0 to 255. */

/**
 * @typedef {object} Ring
 * @property {Vec[]} points Anticlockwise, seen from the next ring.
 * @property {number[]} [tints] For each point, how far its colour goes toward the material's tint.
 * @property {number} [opacity]
 * @property {number} [weld] The depth within which its shading melts into skin already drawn, to hide the seam.
 */

/** @typedef {{rings: Ring[], material: Material}} Mesh */
/** @typedef {{points: Vec[], ink: string}} Line A fine line on a surface. */
/** @typedef {readonly (readonly number[])[]} Profile Rows of a position followed by sizes, in order of position. */

/**
 * Points of a unit cross-section.
 * @param {number} sides
 * @param {number} [roundness] 1 is a circle; toward 0 it becomes a square.
 * @returns {[number, number][]}
 */
export function outline(sides, roundness = 1) {
  /** @type {(value: number) => number} */
  const swell = (value) => Math.sign(value) * Math.abs(value) ** roundness;
  return Array.from({ length: sides }, (_, i) => {
    const angle = ((i + 0.5) / sides) * 2 * Math.PI;
    return [swell(Math.cos(angle)), swell(Math.sin(angle))];
  });
}

export const CIRCLE = outline(16);
const FINE_CIRCLE = outline(36);
const SQUARE = outline(24, 0.05);

/** @type {(frame: Frame, y: number, z: number, shape?: [number, number][]) => Vec[]} A ring around a frame's x axis. */
export const oval = (frame, y, z, shape = CIRCLE) => shape.map(([u, v]) => place(frame, 0, u * y, v * z));

/**
 * The sizes at a position, on a smooth curve through the rows of a profile.
 * @param {Profile} profile
 * @param {number} at
 * @returns {number[]}
 */
export function sizesAt(profile, at) {
  let next = 1;
  while (next < profile.length - 1 && profile[next][0] < at) next++;
  const [a, b] = [profile[next - 1], profile[next]];
  const [before, after] = [profile[next - 2] ?? a, profile[next + 1] ?? b];
  const span = b[0] - a[0];
  const t = Math.min(1, Math.max(0, (at - a[0]) / span));
  return a.slice(1).map((_, column) => {
    const i = column + 1;
    const leaving = ((b[i] - before[i]) / (b[0] - before[0])) * span;
    const arriving = ((after[i] - a[i]) / (after[0] - a[0])) * span;
    return mix(a[i], b[i], t * t * (3 - 2 * t)) + t * (1 - t) * (leaving * (1 - t) - arriving * t);
  });
}

/**
 * Where to put the rings of a form with domed ends, and how much each is narrowed.
 * @param {number} from
 * @param {number} to
 * @param {number} count The number of rings between the domes.
 * @param {[number, number]} domes The depth of each dome.
 * @returns {[at: number, girth: number][]}
 */
export function domed(from, to, count, [first, last]) {
  /** @type {[number, number][]} */
  const stations = spaced(from + first, to - last, count).map((at) => [at, 1]);
  for (const angle of [0.3, 0.6, 0.9, 1.15, 1.38, 1.568]) {
    stations.unshift([from + first * (1 - Math.sin(angle)), Math.cos(angle)]);
    stations.push([to - last * (1 - Math.sin(angle)), Math.cos(angle)]);
  }
  return stations;
}

/** @type {(radius: number) => Profile} */
export const ballProfile = (radius) =>
  spaced(0.002, Math.PI - 0.002, 19).map((angle) => [-radius * Math.cos(angle), radius * Math.sin(angle)]);

/** @type {(from: number, to: number, radius: number) => Profile} A cylinder, bevelled so that its edges stay crisp. */
export const rodProfile = (from, to, radius) => {
  const bevel = Math.min(1.5, (to - from) / 3, radius / 3);
  return [
    [from, 0.01],
    [from, radius - bevel],
    [from + bevel, radius],
    [to - bevel, radius],
    [to, radius - bevel],
    [to, 0.01],
  ];
};

/** @type {(frame: Frame, profile: Profile, material: Material) => Mesh} Spins rows of position and radius about x. */
export const lathe = (frame, profile, material) => ({
  rings: profile.map(([at, radius]) => ({ points: oval(shift(frame, at), radius, radius, FINE_CIRCLE) })),
  material,
});

/** @type {(from: Vec, to: Vec, radius: number, material: Material) => Mesh} */
export const rod = (from, to, radius, material) =>
  lathe(aim(from, subtract(to, from)), rodProfile(0, distance(from, to), radius), material);

/** @type {(centre: Frame, halfSize: Vec, material: Material) => Mesh} */
export const slab = (centre, [x, y, z], material) => ({
  rings: rodProfile(-x, x, y).map(([at, size]) => ({
    points: oval(shift(centre, at), size, (z * size) / y, SQUARE),
  })),
  material,
});

/**
 * A round tube along a path.
 * @param {Vec[]} path
 * @param {number} radius
 * @param {Material} material
 * @returns {Mesh}
 */
export function tube(path, radius, material) {
  /** @type {Frame[]} */
  const frames = [];
  for (const [i, point] of path.entries()) {
    // Each ring takes its "up" from the one before, so that the tube never twists.
    frames.push(aim(point, subtract(path[i + 1] ?? point, path[i - 1] ?? point), frames[i - 1]?.y));
  }
  /** @type {(frame: Frame, angle: number) => Ring} */
  const ring = (frame, angle) => {
    const size = radius * Math.cos(angle);
    return { points: oval(shift(frame, radius * Math.sin(angle)), size, size) };
  };
  const rings = [
    ...[-1.568, -1, -0.5].map((angle) => ring(frames[0], angle)),
    ...frames.map((frame) => ring(frame, 0)),
    ...[0.5, 1, 1.568].map((angle) => ring(frames[frames.length - 1], angle)),
  ];
  return { rings, material };
}
