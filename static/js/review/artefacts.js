// Marking a span of one channel as an artefact, and clearing it.

import { showDialog } from "../lib/dialog.js";
import { field, find, make } from "../lib/dom.js";
import { channelOf, edit, session } from "./session.js";

/** @type {(channel: string, time: number) => import("../lib/types.js").Interval | undefined} */
export const artefactAt = (channel, time) =>
  channelOf(channel)?.artefacts.find(({ start, end }) => start <= time && time < end);

/** @type {(channel: string | undefined, from: number, to: number) => Promise<void>} */
export async function markArtefact(channel, from, to) {
  if (channelOf(channel ?? "")?.kind !== "emg") throw new Error("Drag along the lane of an EMG channel.");
  await edit("artefact", { channel, from, to });
}

/** @type {(cursor: number) => Promise<void>} It starts from any artefact at the cursor. */
export async function askArtefact(cursor) {
  const muscles = session.channels.filter(({ kind }) => kind === "emg");
  const marked = muscles.find(({ key }) => artefactAt(key, cursor));
  const { start, end } = artefactAt(marked?.key ?? "", cursor) ?? { start: cursor, end: cursor + 0.5 };
  const [channel, from, to] = ["channel", "from", "to"].map((name) => field(`artefact-${name}`));
  const selected = marked?.key ?? channel.value;
  channel.replaceChildren(
    ...muscles.map(({ key, name }) => make("option", { value: key, selected: key === selected }, name)),
  );
  [from.value, to.value] = [start.toFixed(3), end.toFixed(3)];
  if (!(await showDialog("#artefact-dialog"))) return;
  const { returnValue: action } = /** @type {HTMLDialogElement} */ (find("#artefact-dialog"));
  await edit(action, { channel: channel.value, from: from.valueAsNumber, to: to.valueAsNumber });
}
