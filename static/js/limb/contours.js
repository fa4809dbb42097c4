// Finds the lines of a drawing: the silhouettes of meshes, less whatever nearer surfaces hide.

import { mix } from "./space.js";

/** @import { Raster } from "./raster.js" */
/** @import { Grid, Spot, Vertex } from "./shading.js" */

/**
 * A point on a line. `out` leads off its mesh, and `slack` is how far behind a surface it still shows.
 * @typedef {Spot & {outX: number, outY: number, opacity: number, slack: number}} Knot
 */

/** The gap, in pixels, between tests of whether a line is hidden. */
const TEST_STEP = 1.5;

/**
 * The curves along which a mesh turns away from the viewer, found by marching squares.
 * @param {Grid} grid
 * @returns {Knot[][]}
 */
export function silhouettes({ vertices, sides }) {
  /** @type {Map<number, {knot: Knot, next: number}>} Keyed by the grid edge through which a curve enters a cell. */
  const links = new Map();
  /** @type {(a: number, b: number) => number} */
  const edge = (a, b) => Math.min(a, b) * vertices.length + Math.max(a, b);
  /** @type {(index: number) => boolean} */
  const faces = (index) => vertices[index].facing > 0;

  for (let i = 0; i + sides < vertices.length; i++) {
    const beside = (i + 1) % sides === 0 ? i + 1 - sides : i + 1;
    if (faces(i) === faces(beside) && faces(i) === faces(i + sides) && faces(i) === faces(beside + sides)) continue;
    const corners = [i, beside, beside + sides, i + sides];
    for (let k = 0; k < 4; k++) {
      const [front, back] = [corners[k], corners[(k + 1) % 4]];
      if (!faces(front) || faces(back)) continue;
      let last = k + 1;
      while (!faces(corners[(last + 1) % 4])) last++;
      const next = edge(corners[last % 4], corners[(last + 1) % 4]);
      links.set(edge(front, back), { knot: crossing(vertices[front], vertices[back]), next });
    }
  }

  /** @type {Knot[][]} */
  const curves = [];
  const unvisited = new Set(links.keys());
  for (let key of unvisited) {
    const curve = [];
    for (let link = links.get(key); link; link = links.get(key)) {
      curve.push(link.knot);
      if (!unvisited.delete(key)) break;
      key = link.next;
    }
    curves.push(curve);
  }
  return curves;
}

/** @type {(a: Vertex, b: Vertex) => Knot} Where an edge stops facing the viewer. */
function crossing(a, b) {
  const t = a.facing / (a.facing - b.facing);
  return {
    x: mix(a.x, b.x, t),
    y: mix(a.y, b.y, t),
    depth: mix(a.depth, b.depth, t),
    outX: mix(a.normalX, b.normalX, t),
    outY: mix(a.normalY, b.normalY, t),
    opacity: mix(a.opacity, b.opacity, t),
    // Where skin joins skin, only a clear step in depth earns a line.
    slack: 3 - mix(a.weld, b.weld, t) * 0.6,
  };
}

/**
 * Adds the parts of a curve that are in sight to a set of paths.
 * @param {Knot[]} curve
 * @param {Raster} raster
 * @param {(opacity: number) => Path2D} pathFor
 */
export function traceVisible(curve, raster, pathFor) {
  /** @type {Path2D | null} The path whose pen is down. */
  let drawing = null;
  for (let i = 1; i < curve.length; i++) {
    const a = curve[i - 1];
    const b = curve[i];
    const path = pathFor((a.opacity + b.opacity) / 2);
    if (drawing !== path) drawing = null;
    const steps = Math.ceil(Math.hypot(b.x - a.x, b.y - a.y) / TEST_STEP);
    for (let step = 0; step < steps; step++) {
      const middle = (step + 0.5) / steps;
      // Looking just outside the mesh keeps it from hiding its own outline.
      const x = mix(a.x + a.outX * 1.5, b.x + b.outX * 1.5, middle);
      const y = mix(a.y + a.outY * 1.5, b.y + b.outY * 1.5, middle);
      const visible = raster.depthAt(x, y) < mix(a.depth + a.slack, b.depth + b.slack, middle);
      if (visible === (drawing !== null)) continue;
      if (visible) path.moveTo(mix(a.x, b.x, step / steps), mix(a.y, b.y, step / steps));
      else path.lineTo(mix(a.x, b.x, step / steps), mix(a.y, b.y, step / steps));
      drawing = visible ? path : null;
    }
    drawing?.lineTo(b.x, b.y);
  }
}
