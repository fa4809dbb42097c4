// Labelling in bulk: the labels on the number keys, and the trials that a drag or a tap makes.

import { showDialog } from "../lib/dialog.js";
import { find, make, setText, showList } from "../lib/dom.js";
import { ask } from "./dialogs.js";
import { edit, session, titleOf, UNNAMED } from "./session.js";

const LONGEST_TAP_SECONDS = 0.3;

/** @type {string[]} The movements on the keys 1 to 9. It only grows, so that no key changes its meaning. */
export const labels = [];
let current = "";

/** @type {(movement: string) => void} New trials get it from now on. */
export function useLabel(movement) {
  current = movement;
}

/** @type {(press: (movement: string) => void) => void} */
export function showLabels(press) {
  for (const { movement } of session.attempts) {
    if (movement !== UNNAMED && !labels.includes(movement)) labels.push(movement);
  }
  const keys = labels.slice(0, 9).map((movement, i) => ({ movement, key: i + 1, pressed: movement === current }));
  showList(find("#labels"), keys, ({ movement, key, pressed }) =>
    make(
      "button",
      { id: `label-${key}`, ariaPressed: String(pressed), onclick: () => press(movement) },
      titleOf(movement),
      make("kbd", {}, String(key)),
    ),
  );
}

/** @type {(title: string) => Promise<string | undefined>} A new name is queried, unless it is the session's first. */
export async function askMovement(title) {
  const names = [...new Set([...Object.keys(session.titles), ...labels])];
  const answer = (await ask(title, "Movement", { suggestions: [...new Set(names.map(titleOf))] }))?.trim();
  if (!answer) return undefined;
  const known = names.find((name) => [name, titleOf(name)].some((text) => text.toLowerCase() === answer.toLowerCase()));
  setText(find("#confirm-movement h2"), `Add the movement “${answer}”?`);
  if (!known && names.length > 0 && !(await showDialog("#confirm-movement"))) return undefined;
  current = known ?? answer;
  if (!labels.includes(current)) labels.push(current);
  return current;
}

/** @type {(movement: string, from: number, to: number) => Promise<number>} Stops short of the trials on either side. */
export async function addTrial(movement, from, to) {
  const complete = session.attempts.filter(({ outcome }) => outcome === "complete");
  from = complete.find(({ onset, offset }) => onset <= from && from < offset && offset < to)?.offset ?? from;
  to = Math.min(to, ...complete.map(({ onset }) => onset).filter((onset) => onset > from));
  await edit("add", { movement, from, to });
  return Math.max(...session.attempts.map(({ number }) => number));
}

/** @type {(from: number, to: number) => Promise<number | undefined>} */
export async function addDragged(from, to) {
  const movement = current || (await askMovement("New trial"));
  return movement ? addTrial(movement, from, to) : undefined;
}

/**
 * A key that was held during playback makes a trial of that stretch. A tap names the trial that is playing, or else
 * makes one as long as the movement's last.
 * @type {(from: number, to: number) => Promise<number>}
 */
export async function addTapped(from, to) {
  const movement = current || UNNAMED;
  const complete = session.attempts.filter(({ outcome }) => outcome === "complete");
  const playing = complete.find(({ onset, offset }) => onset <= from && to < offset);
  if (playing) {
    await edit("relabel", { trial: playing.number, from, movement });
    return playing.number;
  }
  const last = complete.findLast((trial) => trial.movement === movement);
  const usualSeconds = last ? last.offset - last.onset : 1;
  return addTrial(movement, from, to - from > LONGEST_TAP_SECONDS ? to : from + usualSeconds);
}
