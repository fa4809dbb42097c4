// Props for the whole figure, placed about its left foot.

import { rod, slab } from "./mesh.js";
import { AMBER, STEEL, TEAL } from "./props.js";
import { WORLD, clamp, place, shift } from "./space.js";

/** @import { Mesh } from "./mesh.js" */
/** @import { Frame, Vec } from "./space.js" */

const STAIR = { start: 290, tread: 290, rise: 170, count: 2 };

/** @type {(centre: Vec, halfSize: Vec) => Mesh} */
const block = (centre, halfSize) => slab(shift(WORLD, ...centre), halfSize, TEAL);

const FLOOR = slab(shift(WORLD, 75, -12, 0), [860, 12, 340], STEEL);

const CHAIR = [
  block([-420, 385, 0], [215, 22, 190]),
  block([-618, 720, 0], [18, 130, 190]),
  ...[-170, 170].flatMap((z) => [
    rod([-240, 0, z], [-240, 380, z], 16, TEAL),
    rod([-618, 0, z], [-618, 620, z], 16, TEAL),
  ]),
];

const STAIRS = Array.from({ length: STAIR.count }, (_, step) => {
  const halfHeight = (STAIR.rise * (step + 1)) / 2;
  return block([STAIR.start + STAIR.tread * (step + 0.5), halfHeight, 0], [STAIR.tread / 2, halfHeight, 320]);
});

/**
 * @param {string[]} names
 * @returns {{meshes: Mesh[], floorAt: (x: number) => number}} The props that stand still, and the height underfoot.
 */
export function furniture(names) {
  const steps = names.includes("stairs") ? STAIR.count : 0;
  return {
    meshes: [FLOOR, ...(names.includes("chair") ? CHAIR : []), ...STAIRS.slice(0, steps)],
    floorAt: (x) => STAIR.rise * clamp(Math.ceil((x - STAIR.start) / STAIR.tread), 0, steps),
  };
}

/**
 * An elbow crutch. It leans the way the forearm points, and stretches to reach the ground.
 * @param {Frame} forearm At the elbow.
 * @param {(x: number) => number} floorAt
 * @returns {Mesh[]}
 */
export function crutch(forearm, floorAt) {
  const grip = place(forearm, 310, -50);
  const x = grip[0] + (forearm.x[0] - 0.3) * 0.55 * grip[1];
  return [
    rod(place(forearm, 70), place(forearm, 115), 50, AMBER),
    rod(place(forearm, 80, -52), grip, 13, AMBER),
    rod(grip, place(forearm, 310, 70), 15, AMBER),
    rod(grip, [x, floorAt(x), grip[2]], 13, AMBER),
  ];
}
