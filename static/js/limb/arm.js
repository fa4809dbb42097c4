// Stages a movement of the arm or hand: what to draw, and from where to look at it.

import { arrow, arrowPaths } from "./arrows.js";
import { eyeOf, viewpointFrom } from "./camera.js";
import { blend, complete, extremes, movingParts } from "./pose.js";
import { heldProp, propMeshes } from "./props.js";
import { resistance } from "./resistance.js";
import { FOREARM, UPPER_ARM, section, skeleton, tipOf } from "./skeleton.js";
import { skin } from "./skin.js";
import { direct, distance, place } from "./space.js";

/** @import { Staging, Viewpoint } from "./camera.js" */
/** @import { Mesh } from "./mesh.js" */
/** @import { Movement, Pose } from "./pose.js" */
/** @import { Prop } from "./props.js" */
/** @import { Vec } from "./space.js" */

/** @type {Record<string, Viewpoint>} */
const VIEW = {
  side: { yaw: 10, pitch: 12 },
  above: { yaw: -78, pitch: 66 },
  front: { yaw: 42, pitch: 26 },
  general: { yaw: 18, pitch: 38 },
};

/** How much of the arm to show, from the wrist. */
const SHOWN = { hand: 35, forearm: 100, elbow: 300, shoulder: 620 };

/** The poses that the general view leaves room for, so that it holds still while a decoder moves the hand. */
const ROOM = /** @type {Pose[]} */ ([
  { wrist_flexion: 65 },
  { wrist_flexion: -65 },
  { wrist_flexion: 55, pronation: 70 },
  { elbow_flexion: 30 },
  { middle_mcp: -25, middle_pip: -30 },
]).flatMap((pose) => landmarks(complete(pose), SHOWN.elbow));

/**
 * @param {Movement | null} movement
 * @param {Pose} pose The complete pose to draw.
 * @returns {Staging}
 */
export function stageArm(movement, pose) {
  if (!movement) {
    return {
      ...VIEW.general,
      shown: SHOWN.elbow,
      planned: ROOM,
      present: landmarks(pose, 0),
      scene: (shown) => skin(skeleton(pose), shown),
    };
  }

  const { start, end } = extremes(movement, pose);
  const moving = movingParts(start, end);
  const held = heldProp(movement.prop);
  const resisted = movement.prop === "resistance";
  const viewpoint = bestViewpoint(start, end, held);
  const shown = moving.arm && !held ? SHOWN.shoulder : moving.wrist || moving.forearm ? SHOWN.forearm : SHOWN.hand;
  const paths = arrowPaths(start, end, eyeOf(viewpoint));
  /** @type {(pose: Pose) => Mesh[]} */
  const propsIn = (pose) => {
    if (resisted) return resistance(pose, start, end);
    return held ? propMeshes(held, skeleton(pose).hand) : [];
  };

  return {
    ...viewpoint,
    shown,
    planned: [
      ...[0, 0.5, 1].flatMap((t) => landmarks(blend(start, end, t), shown + 45)),
      ...propsIn(end).flatMap(({ rings }) => rings.flatMap(({ points }) => points.filter((_, i) => i % 4 === 0))),
      ...paths.flat(),
    ],
    present: landmarks(pose, 0),
    scene(shownNow, accent) {
      const { meshes, lines } = skin(skeleton(pose), shownNow);
      const arrows = paths.flatMap((path) => arrow(path, shown === SHOWN.shoulder ? 8 : 5.5, accent));
      return { meshes: [...meshes, ...arrows, ...propsIn(pose)], lines };
    },
  };
}

/** @type {(start: Pose, end: Pose, held: Prop | undefined) => Viewpoint} */
function bestViewpoint(start, end, held) {
  const moving = movingParts(start, end);
  const { hand, forearm, thumb, fingers } = skeleton(end);
  if (held) return viewpointFrom(direct(hand, held.eye));
  if (moving.arm) return VIEW.side;
  const flexion = end.wrist_flexion - start.wrist_flexion;
  const deviation = end.wrist_deviation - start.wrist_deviation;
  if (moving.forearm && Math.abs(flexion) < 20 && Math.abs(deviation) < 20) return VIEW.front;
  if (moving.wrist) {
    // A bend is clearest seen along its axis.
    const axis = direct(forearm, [0, flexion, deviation]);
    return Math.abs(axis[1]) > Math.abs(axis[2]) ? VIEW.above : VIEW.side;
  }
  // A pinch is clearest in profile, and any other posture from the palm.
  const pinching = distance(tipOf(thumb), tipOf(fingers[0])) < 28;
  return viewpointFrom(direct(hand, pinching ? [0.15, 1, -0.75] : [0.25, 0.28, -1]));
}

/** @type {(pose: Pose, shown: number) => Vec[]} Points that span the limb. */
function landmarks(pose, shown) {
  const { arm, thumb, fingers } = skeleton(pose);
  const wrist = UPPER_ARM + FOREARM;
  const onArm = [0, Math.min(shown, FOREARM), Math.min(shown, wrist + 45)].flatMap((back) => {
    const frame = section(arm, wrist - back);
    return [place(frame, 0, 30), place(frame, 0, -30), place(frame, 0, 0, 25), place(frame, 0, 0, -25)];
  });
  return [
    ...onArm,
    ...[thumb, ...fingers].flatMap((bones) => [...bones.map(({ frame }) => frame.origin), tipOf(bones)]),
  ];
}
