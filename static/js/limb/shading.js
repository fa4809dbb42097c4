// Projects a mesh into the picture and lights its vertices.

import { mix } from "./space.js";

/** @import { Mesh } from "./mesh.js" */
/** @import { Frame, Vec } from "./space.js" */

/**
 * A point in raster pixels, with y down and depth growing toward the viewer.
 * @typedef {{x: number, y: number, depth: number}} Spot
 */

/**
 * @typedef {object} Vertex
 * @property {number} x
 * @property {number} y
 * @property {number} depth
 * @property {number} normalX
 * @property {number} normalY
 * @property {number} facing Positive where the surface faces the viewer, and zero on its silhouette.
 * @property {number} red
 * @property {number} green
 * @property {number} blue
 * @property {number} opacity
 * @property {number} weld
 */

/** @typedef {{vertices: Vertex[], sides: number, ink: string}} Grid The vertices of a mesh, ring after ring. */
/** @typedef {{camera: Frame, zoom: number}} Lens The camera's origin is the raster's top left; zoom is pixels per mm. */

/** From above and a little to the left, in picture coordinates. */
const LIGHT = [-0.36, -0.62, 0.7];

/** @type {(point: Vec, lens: Lens) => Spot} */
export function project(point, { camera: { origin, x, y, z }, zoom }) {
  const dx = (point[0] - origin[0]) * zoom;
  const dy = (point[1] - origin[1]) * zoom;
  const dz = (point[2] - origin[2]) * zoom;
  return {
    x: dx * x[0] + dy * x[1] + dz * x[2],
    y: -(dx * y[0] + dy * y[1] + dz * y[2]),
    depth: dx * z[0] + dy * z[1] + dz * z[2],
  };
}

/**
 * @param {Mesh} mesh
 * @param {Lens} lens
 * @returns {Grid}
 */
export function shade({ rings, material }, lens) {
  const { colour, tint = colour, matte } = material;
  const sides = rings[0].points.length;
  const spots = rings.map((ring) => ring.points.map((point) => project(point, lens)));
  /** @type {Vertex[]} */
  const vertices = [];
  for (const [row, { tints, opacity = 1, weld = 0 }] of rings.entries()) {
    const ring = spots[row];
    const before = spots[row - 1] ?? ring;
    const after = spots[row + 1] ?? ring;
    for (let side = 0; side < sides; side++) {
      const normal = normalBetween(
        before[side],
        after[side],
        ring[(side + sides - 1) % sides],
        ring[(side + 1) % sides],
      );
      const lit = normal.x * LIGHT[0] + normal.y * LIGHT[1] + normal.depth * LIGHT[2];
      // Light wraps past the terminator, and shadows keep more red than blue, as they do on skin.
      const shadow = (1 - lit) * (matte ? 0.14 : 0.33);
      const tinted = tints ? tints[side] : 0;
      vertices.push({
        x: ring[side].x,
        y: ring[side].y,
        depth: ring[side].depth,
        normalX: normal.x,
        normalY: normal.y,
        facing: normal.depth,
        red: mix(colour[0], tint[0], tinted) * (1 - shadow * 0.86),
        green: mix(colour[1], tint[1], tinted) * (1 - shadow),
        blue: mix(colour[2], tint[2], tinted) * (1 - shadow * 1.04),
        opacity,
        weld: weld * lens.zoom,
      });
    }
  }
  return { vertices, sides, ink: material.ink };
}

/** @type {(before: Spot, after: Spot, left: Spot, right: Spot) => Spot} The unit normal amid four neighbours. */
function normalBetween(before, after, left, right) {
  const alongX = after.x - before.x;
  const alongY = after.y - before.y;
  const alongDepth = after.depth - before.depth;
  const aroundX = right.x - left.x;
  const aroundY = right.y - left.y;
  const aroundDepth = right.depth - left.depth;
  const x = alongY * aroundDepth - alongDepth * aroundY;
  const y = alongDepth * aroundX - alongX * aroundDepth;
  const depth = alongX * aroundY - alongY * aroundX;
  const size = Math.sqrt(x * x + y * y + depth * depth) || 1;
  return { x: x / size, y: y / size, depth: depth / size };
}
