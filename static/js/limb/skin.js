// The visible arm and hand: skin, nails and creases, laid over a skeleton.

import { CIRCLE, domed, outline, oval, sizesAt } from "./mesh.js";
import { FOREARM, KNUCKLE_STUB, UPPER_ARM, lengthOf, section } from "./skeleton.js";
import { aim, between, clamp, cross, distance, dot, mix, place, ramp, spaced, subtract } from "./space.js";

/** @import { Line, Material, Mesh, Profile } from "./mesh.js" */
/** @import { Bone, Skeleton } from "./skeleton.js" */
/** @import { Frame, Vec } from "./space.js" */

/** @type {Material} The palm side takes the tint, so that it is told from the back across a room. */
export const SKIN = { colour: [232, 208, 184], tint: [254, 218, 202], ink: "#4b3a33" };
/** @type {Material} */
const NAIL = { colour: [254, 248, 246], ink: "transparent" };
const NAIL_INK = "#8a6f63";
const CREASE_INK = "#8a5a4a70";

const WRIST = UPPER_ARM + FOREARM;
const PALM_END = 108;
/** The depth over which the shading of thumb and fingers melts into the palm. */
const WELD = 9;
const FADE_LENGTH = 70;
const ARM_ROUND = outline(32);
const PALM_ROUND = outline(32, 0.62);
const THENAR_ROUND = outline(20, 0.85);
const NAIL_SHAPE = outline(16, 0.7);
const FINGER_GIRTHS = [1, 1.02, 0.97, 0.88];

/** @type {Profile} Distance from the wrist, half width and half thickness. */
const ARM = [
  [-490, 49, 45],
  [-400, 46, 41],
  [-300, 39, 37],
  [-250, 39, 38],
  [-190, 43, 38],
  [-120, 37, 30],
  [-55, 30, 22],
  [-12, 28, 18.5],
  [8, 31, 18.5],
  [30, 38, 18],
  [60, 41, 15],
  [92, 40, 12.5],
];

/** @type {Profile} Fraction of the length from knuckle to tip, half width and half thickness. */
const FINGER = [
  [-0.35, 6, 6],
  [0, 10.6, 11.6],
  [0.25, 10.2, 10.2],
  [0.46, 9.9, 9.5],
  [0.72, 8.9, 8.2],
  [1, 8.2, 7.2],
];

/** @type {Profile} */
const THUMB = [
  [-0.2, 7, 7],
  [0, 13, 12.5],
  [0.2, 15.5, 15],
  [0.43, 13, 12.8],
  [0.6, 11.2, 10.6],
  [0.74, 11.4, 10.2],
  [1, 10, 8.2],
];

/** @type {Profile} Fraction of the way from the wrist to the web, and half thickness. */
const THENAR = [
  [0, 14],
  [0.3, 17.5],
  [0.65, 14],
  [1, 8],
];

/** @type {Profile[]} The heart, head and life lines, as x and y on the palm. */
const PALM_LINES = [
  [
    [0, 68, -36],
    [0.5, 74, -8],
    [1, 88, 15],
  ],
  [
    [0, 52, -24],
    [0.5, 63, 4],
    [1, 76, 32],
  ],
  [
    [0, 14, -4],
    [0.5, 44, 2],
    [1, 70, 26],
  ],
];

/** @type {(back: number) => number} How much of the palm's tint a point has, from its height in a unit cross-section. */
const palmness = (back) => ramp(0.5, -0.6, back);

/** @type {(points: Vec[], hand: Frame) => number[]} */
const palmTints = (points, hand) => points.map((point) => palmness(dot(subtract(point, hand.origin), hand.z) / 20));

/**
 * @param {Skeleton} bones
 * @param {number} shown How much of the arm to show, from the wrist. Beyond that it fades away.
 * @returns {{meshes: Mesh[], lines: Line[]}}
 */
export function skin(bones, shown) {
  const digits = [
    digit(bones.thumb, THUMB, { girth: 1, root: 0, buried: 20, welded: 46 }),
    ...bones.fingers.map((finger, i) =>
      digit(finger, FINGER, { girth: FINGER_GIRTHS[i], root: KNUCKLE_STUB, buried: KNUCKLE_STUB, welded: 20 }),
    ),
  ];
  // Where the thumb grows out of the hand, its colour follows the hand's sides and not its own.
  for (const ring of digits[0].meshes[0].rings) {
    const ofHand = palmTints(ring.points, bones.hand);
    ring.tints = ring.tints?.map((own, i) => mix(own, ofHand[i], (0.85 * (ring.weld ?? 0)) / WELD));
  }
  const palmLines = PALM_LINES.map((line) => ({
    points: spaced(0, 1, 12).map((t) => onPalm(bones, sizesAt(line, t))),
    ink: CREASE_INK,
  }));
  return {
    meshes: [armAndPalm(bones, shown), thenar(bones), ...digits.flatMap(({ meshes }) => meshes)],
    lines: [...palmLines, ...digits.flatMap(({ lines }) => lines)],
  };
}

/** @type {(bones: Skeleton, shown: number) => Mesh} */
function armAndPalm(bones, shown) {
  const farEnd = -shown - FADE_LENGTH;
  const stations = [
    ...spaced(farEnd, -38, Math.ceil(-farEnd / 11)).map((at) => [at, 1]),
    ...domed(-30, PALM_END, 22, [0, 17]).filter(([at]) => at > -30),
  ];
  // A flexed finger uncovers its knuckle, where a straight one draws the palm out into a web.
  const setbacks = bones.fingers
    .map(([stub, { frame }]) => [
      dot(subtract(frame.origin, bones.hand.origin), bones.hand.y),
      7 * (1 - dot(stub.frame.x, frame.x)),
    ])
    .reverse();
  const rings = stations.map(([at, girth]) => {
    const frame = section(bones.arm, WRIST + at);
    const sizes = sizesAt(ARM, at);
    const flatness = ramp(-60, 40, at);
    const points = ARM_ROUND.map(([u, v], i) => {
      const across = mix(u, PALM_ROUND[i][0], flatness);
      const back = mix(v, PALM_ROUND[i][1], flatness) * girth;
      const y = across * sizes[0] * girth ** 0.4;
      const setback = at > 80 ? ramp(80, PALM_END, at) * sizesAt(setbacks, y)[0] : 0;
      return place(frame, knuckleArch(at, y) - setback, y, back * sizes[1] + palmRelief(at, y, back));
    });
    const tints = ARM_ROUND.map(([, v]) => palmness(v * girth) * mix(0.35, 1, ramp(-25, 15, at)));
    return {
      points,
      tints,
      opacity: ramp(farEnd, -shown, at),
      weld: 6 * ramp(50, 80, at) + 14 * ramp(70, 40, Math.abs(at + FOREARM)),
    };
  });
  return { rings, material: SKIN };
}

/** @type {(x: number, y: number) => number} How far the palm is drawn back to follow the curve of the knuckles. */
const knuckleArch = (x, y) => -ramp(30, 90, x) * 0.0075 * (y - 11) ** 2;

/** @type {(x: number, y: number, back: number) => number} The hand's arch, the hollow of the palm and its heel. */
function palmRelief(x, y, back) {
  /** @type {(atX: number, atY: number, sizeX: number, sizeY: number) => number} */
  const mound = (atX, atY, sizeX, sizeY) => Math.exp(-(((x - atX) / sizeX) ** 2) - ((y - atY) / sizeY) ** 2);
  const arch = ramp(0, 60, x) * (1 - 0.0035 * (y - 6) ** 2);
  return back >= 0 ? arch : arch - back * (6 * mound(56, 0, 24, 17) - 4 * mound(34, -25, 26, 13));
}

/** @type {(bones: Skeleton, position: number[]) => Vec} */
function onPalm(bones, [x, y]) {
  const [halfWidth, halfThickness] = sizesAt(ARM, x);
  const back = -((1 - Math.abs(y / halfWidth) ** 3.2) ** 0.31);
  const z = back * halfThickness + palmRelief(x, y, back);
  return place(section(bones.arm, WRIST + x), knuckleArch(x, y), y, z);
}

/** @type {(bones: Skeleton) => Mesh} The ball of the thumb and its web, stretched between thumb and palm. */
function thenar({ hand, thumb }) {
  const along = subtract(between(section(thumb, 56).origin, place(hand, 84, 27, -3), 0.5), thumb[0].frame.origin);
  const rings = domed(-14, 68, 10, [14, 8]).map(([at, girth]) => {
    // The domes stand on the first and last sections; letting those drift would fold the surface.
    const t = clamp(at / 60, 0, 1);
    const onThumb = section(thumb, mix(-4, 48, t)).origin;
    const inPalm = place(hand, mix(10, 74, t), mix(4, 24, t * t), -4);
    const span = subtract(onThumb, inPalm);
    const frame = aim(between(inPalm, onThumb, 0.5), cross(span, cross(along, span)), span);
    const halfSpan = (distance(inPalm, onThumb) / 2 + mix(13, 5, t)) * girth;
    const thickness = sizesAt(THENAR, t)[0] * girth;
    const points = THENAR_ROUND.map(([u, v]) => place(frame, at - t * 60, u * halfSpan, v * thickness));
    return { points, tints: palmTints(points, hand), weld: WELD * mix(1, 0.4, ramp(0.6, 1, t)) };
  });
  return { rings, material: SKIN };
}

/**
 * A finger or thumb, with its nail and the creases under its joints.
 * @param {Bone[]} bones
 * @param {Profile} profile
 * @param {{girth: number, root: number, buried: number, welded: number}} build `root` is where along the bones the
 *   profile starts. The skin begins `buried` before that, and is one with the palm until `welded` after it.
 * @returns {{meshes: Mesh[], lines: Line[]}}
 */
function digit(bones, profile, { girth, root, buried, welded }) {
  const reach = lengthOf(bones) - root;
  const tipDome = 10 * girth;
  /** @type {(at: number) => number[]} */
  const sizes = (at) => sizesAt(profile, at / reach).map((size) => size * girth);
  /** @type {(at: number, angle: number) => Vec} Just above the skin, at an angle round from the back. */
  const onSkin = (at, angle) => {
    const [y, z] = sizes(at);
    const narrowing = Math.sqrt(1 - Math.max(0, 1 - (reach - at) / tipDome) ** 2) + 0.03;
    return place(section(bones, root + at), 0, y * narrowing * Math.sin(angle), z * narrowing * Math.cos(angle));
  };

  const rings = domed(-buried, reach, 30, [12, tipDome]).map(([at, narrowing]) => {
    const [y, z] = sizes(at);
    return {
      points: oval(section(bones, root + at), y * narrowing, z * narrowing),
      tints: CIRCLE.map(([, v]) => palmness(v * narrowing)),
      weld: WELD * ramp(welded + 8, welded - 12, at),
    };
  });

  const nailRings = [1, 0.7, 0.35, 0.01].map((size) => ({
    points: NAIL_SHAPE.map(([u, v]) => onSkin(reach - 9.5 * girth + u * size * 7.2 * girth, v * size * 0.78)),
  }));
  const nailEdge = { points: [...nailRings[0].points, nailRings[0].points[0]], ink: NAIL_INK };

  const creases = [1, 2].map((count) => {
    const at = reach - lengthOf(bones.slice(-count));
    return { points: spaced(2.3, 4, 7).map((angle) => onSkin(at, angle)), ink: CREASE_INK };
  });
  return {
    meshes: [
      { rings, material: SKIN },
      { rings: nailRings, material: NAIL },
    ],
    lines: [nailEdge, ...creases],
  };
}
