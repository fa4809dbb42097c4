// The limb re-enacts the recording: from its angles where it has any, and otherwise from its labels.

import { Limb } from "../limb/limb.js";
import { find } from "../lib/dom.js";
import { fingersFollow, isJoint } from "../lib/pose.js";
import { drawLeg } from "./leg.js";
import { session } from "./session.js";

/** @import { Pose } from "../lib/types.js" */
/** @import { View } from "./view.js" */

const THIGH = /^(rf|bf|vm|vl|st)$|\bfem|vast|semit|semim|quadri|hamstr/i;

/** @type {HTMLCanvasElement[]} */
const [armCanvas, legCanvas] = [find("#limb"), find("#leg")];
const limb = new Limb(armCanvas);

/** @type {(view: View) => [string, number][]} Each angle's name, and its degrees at the cursor. */
function anglesAt({ traces, cursor }) {
  return session.streams.flatMap(({ channels }, stream) =>
    channels.flatMap(({ name, kind, unit }, channel) => {
      if (kind !== "kinematic" || !["deg", "rad"].includes(unit)) return [];
      const mean = traces[stream]?.extent(channel, { start: cursor, end: cursor }).mean;
      return [/** @type {[string, number]} */ ([name, (mean || 0) * (unit === "rad" ? 180 / Math.PI : 1)])];
    }),
  );
}

/** @type {(angles: [string, number][]) => number | undefined} An only angle among muscles of the thigh is one too. */
function kneeOf(angles) {
  const named = angles.find(([name]) => /knee/i.test(name));
  const only = angles.length === 1 && !/hip|ankle|pelvi|trunk|elbow/i.test(angles[0][0]);
  return (named ?? (only && session.channels.some(({ name }) => THIGH.test(name)) ? angles[0] : undefined))?.[1];
}

/** @type {(angles: [string, number][]) => Pose | undefined} */
function armOf(angles) {
  const named = angles.filter(([name]) => isJoint(name));
  if (named.length > 0) return fingersFollow(Object.fromEntries(named));
  const elbow = angles.find(([name]) => /elbow/i.test(name));
  return elbow && { elbow_flexion: elbow[1] };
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

/** @type {(view: View) => void} Where nothing says which limb moved, none is drawn. */
export function drawPosture(view) {
  const angles = anglesAt(view);
  const measured = armOf(angles);
  const knee = measured ? undefined : kneeOf(angles);
  legCanvas.hidden = knee === undefined;
  armCanvas.hidden = knee !== undefined || !(measured || session.movements);
  if (knee !== undefined) drawLeg(legCanvas, knee);
  if (!armCanvas.hidden) limb.draw(measured ?? labelled(view.cursor));
}
