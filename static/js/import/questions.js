// What the Import page asks about channels that are in doubt.

import { find, make } from "../lib/dom.js";
import { grouped } from "../lib/format.js";
import { outlinePlot } from "./outline.js";

/**
 * @typedef {import("./channels.js").Found} Found
 * @typedef {{kind: (places: number[], kind: string) => void, same: (places: number[]) => void}} Answers
 */

export const KINDS = { emg: "EMG", kinematic: "Kinematic", other: "Other" };

const MOST_PLOTS = 3;

/** @type {(channels: Found[], answers: Answers) => void} Channels that share a doubt share a question. */
export function showQuestions(channels, answers) {
  const places = [...channels.keys()];
  const doubtful = places.filter((i) => channels[i].doubtful);
  const conflicting = places.filter((i) => channels[i].conflict);
  const groups = [...new Set(doubtful.map((i) => channels[i].reason))].map((reason) =>
    doubtful.filter((i) => channels[i].reason === reason),
  );
  const questions = groups.map((group) => whatKind(channels, group, answers));
  if (conflicting.length > 0) questions.unshift(whetherSame(channels, conflicting, answers));
  find("#questions").replaceChildren(...questions);
  find("#questions").hidden = questions.length === 0;
}

/** @type {(channels: Found[], group: number[], answers: Answers) => HTMLElement} */
function whatKind(channels, group, answers) {
  const { name, kind, reason } = channels[group[0]];
  const title = group.length === 1 ? `What is ${name}?` : `What are these ${grouped(group.length)} channels?`;
  const taken = KINDS[/** @type {keyof KINDS} */ (kind)];
  const text = `${group.length === 1 ? "It is" : "Each is"} read as ${taken} for now: ${reason}.`;
  const buttons = Object.entries(KINDS).map(([value, label]) =>
    make("button", { type: "button", value, onclick: () => answers.kind(group, value) }, label),
  );
  return question(title, text, channels, group, buttons);
}

/** @type {(channels: Found[], group: number[], answers: Answers) => HTMLElement} */
function whetherSame(channels, group, answers) {
  const conflicts = group.slice(0, MOST_PLOTS).map((i) => channels[i].conflict);
  const text = `${conflicts.join("; ")}. If they are not the same, import the files apart.`;
  const same = make("button", { type: "button", value: "same", onclick: () => answers.same(group) }, "Join them");
  return question("Are these the same channels in every file?", text, channels, group, [same]);
}

/** @type {(title: string, text: string, channels: Found[], group: number[], buttons: HTMLElement[]) => HTMLElement} */
function question(title, text, channels, group, buttons) {
  const plots = group
    .slice(0, MOST_PLOTS)
    .map((i) => make("figure", {}, make("figcaption", {}, channels[i].name), outlinePlot(channels[i])));
  const more = group.length > MOST_PLOTS ? `And ${grouped(group.length - MOST_PLOTS)} more, marked below` : "";
  return make(
    "li",
    { className: "notice" },
    make("div", {}, make("strong", {}, title), make("p", {}, text)),
    make("div", {}, ...plots, make("p", { className: "hint" }, more)),
    make("div", { className: "actions", role: "group", ariaLabel: title }, ...buttons),
  );
}
