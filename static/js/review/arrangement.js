// Which lanes show, in what order, and what their channels are called. Only a name is an edit: the rest changes no
// result, so this browser keeps it, for every session that has the same channels.

import { showDialog } from "../lib/dialog.js";
import { field, find, findAll, make, setText } from "../lib/dom.js";
import { edit, mayChange, session } from "./session.js";

const KINDS = ["emg", "kinematic", "other"];
const MOST_OTHERS = 4;

const channels = () =>
  session.streams.flatMap(({ channels }, stream) => channels.map((c, i) => ({ ...c, key: `${stream}:${i}` })));
const storageKey = () => `lanes ${JSON.stringify(channels().map(({ key, name, kind }) => [key, name, kind]))}`;

/** EMG comes first, and a crowd of other channels, such as those of force plates, does not squeeze it. */
function usual() {
  const all = channels().sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
  const others = all.filter(({ kind }) => kind === "other");
  const crowded = others.length > MOST_OTHERS && others.length < all.length;
  return { order: all.map(({ key }) => key), hidden: crowded ? others.map(({ key }) => key) : [], ownScales: false };
}

/** @type {{order: string[], hidden: string[], ownScales: boolean}} */
export const arrangement = JSON.parse(localStorage.getItem(storageKey()) ?? "null") ?? usual();

function keep() {
  localStorage.setItem(storageKey(), JSON.stringify(arrangement));
  showHidden();
}

export function showHidden() {
  const { length } = arrangement.hidden;
  setText(find("[data-action=lanes] span"), length > 0 ? `Lanes, ${length} hidden` : "Lanes");
}

export function toggleOwnScales() {
  arrangement.ownScales = !arrangement.ownScales;
  keep();
}

/** @type {(channel: {key: string, name: string, unit: string}, shown: boolean) => HTMLElement} */
function rowOf({ key, name, unit }, shown) {
  /** @type {(text: string, way: string, move: () => void) => HTMLElement} */
  const mover = (text, way, move) => {
    const button = make("button", { type: "button", ariaLabel: `Move ${name} ${way}` }, text);
    button.onclick = () => {
      move();
      button.focus();
    };
    return button;
  };
  const named = { name: key, defaultValue: name, maxLength: 64, required: true, disabled: !mayChange() };
  const row = make(
    "li",
    {},
    make("input", { type: "checkbox", value: key, checked: shown, ariaLabel: `Show ${name}` }),
    make("input", { ...named, type: "text", ariaLabel: `Name of ${name}`, autocomplete: "off" }),
    make("span", { className: "muted" }, unit),
    mover("↑", "up", () => row.previousElementSibling?.before(row)),
    mover("↓", "down", () => row.nextElementSibling?.after(row)),
  );
  return row;
}

/** @type {(shown: typeof arrangement) => void} */
function fill({ order, hidden, ownScales }) {
  const all = channels().sort((a, b) => order.indexOf(a.key) - order.indexOf(b.key));
  find("#lanes").replaceChildren(...all.map((channel) => rowOf(channel, !hidden.includes(channel.key))));
  field("own-scales").checked = ownScales;
}

export async function arrange() {
  const inputs = (/** @type {string} */ type) => /** @type {HTMLInputElement[]} */ (findAll(`#lanes [type=${type}]`));
  fill(arrangement);
  find("#usual-lanes").onclick = () => fill(usual());
  find("#all-lanes").onclick = () => inputs("checkbox").forEach((box) => (box.checked = true));
  if (!(await showDialog("#lanes-dialog"))) return;
  const boxes = inputs("checkbox");
  if (!boxes.some(({ checked }) => checked)) throw new Error("At least one lane must show.");
  arrangement.order = boxes.map(({ value }) => value);
  arrangement.hidden = boxes.filter(({ checked }) => !checked).map(({ value }) => value);
  arrangement.ownScales = field("own-scales").checked;
  const renamed = inputs("text").filter(({ value, defaultValue }) => value !== defaultValue);
  const names = Object.fromEntries(renamed.map(({ name, value }) => [name, value]));
  keep();
  if (renamed.length > 0) await edit("rename", { names }).then(keep);
}
