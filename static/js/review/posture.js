// The limb re-enacts the recording: from its angles where it has any, and otherwise from its labels.

import { Limb } from "../limb/limb.js";
import { find } from "../lib/dom.js";
import { fingersFollow, isJoint } from "../lib/pose.js";
import { session } from "./session.js";

/** @import { Pose } from "../lib/types.js" */
/** @import { View } from "./view.js" */

const limb = new Limb(find("#limb"));

/** @type {(view: View) => Pose} */
function measured({ traces, cursor }) {
  const angles = session.streams.flatMap(({ channels }, stream) =>
    channels.flatMap(({ name, kind, unit }, channel) => {
      if (kind !== "kinematic" || !["deg", "rad"].includes(unit) || !traces[stream]) return [];
      const { mean } = traces[stream].extent(channel, { start: cursor, end: cursor });
      return [/** @type {const} */ ([name, (mean || 0) * (unit === "rad" ? 180 / Math.PI : 1)])];
    }),
  );
  const named = angles.filter(([name]) => isJoint(name));
  // An angle with a name of its own, such as a knee's, is shown at the elbow.
  return fingersFollow(
    Object.fromEntries(named.length > 0 ? named : angles.slice(0, 1).map(([, angle]) => ["elbow_flexion", angle])),
  );
}

/** @type {(time: number) => Pose} */
function labelled(time) {
  const phases = session.attempts.filter(({ outcome }) => outcome === "complete").flatMap(({ phases }) => phases);
  const label = phases.find(({ phase, start, end }) => phase !== "relax" && start <= time && time < end);
  const pose = session.movements?.find(({ name }) => name === label?.movement)?.pose;
  if (!label || !pose) return {};
  const done = (time - label.start) / (label.end - label.start);
  const share = { reach: done, return: 1 - done, prepare: 0 }[label.phase] ?? 1;
  return Object.fromEntries(Object.entries(pose).map(([joint, angle]) => [joint, share * angle]));
}

/** @type {(view: View) => void} */
export function drawPosture(view) {
  const pose = measured(view);
  limb.draw(Object.keys(pose).length > 0 ? pose : labelled(view.cursor));
}
