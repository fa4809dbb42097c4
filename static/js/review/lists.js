// The side of the Review page: the chosen trial, and the lists of trials, measures and history.

import { request } from "../lib/api.js";
import { find, findAll, make, setText } from "../lib/dom.js";
import { channelTitle, date, figure, minutes, plural } from "../lib/format.js";
import { canUndo, mayChange, session, titleOf } from "./session.js";

/** @import { Attempt } from "./session.js" */
/**
 * @typedef {object} Measures
 * @property {string} over
 * @property {{movement: string, means: (number | null)[]}[]} movements
 * @property {string[] | null} notes
 * @property {{measure: string, of: string, unit: string}[]} columns
 * @property {{number: number, values: (number | null)[]}[]} trials
 * @property {string[]} warnings
 */

/** @type {Set<number>} The trials that the next change goes to, in place of the chosen one. */
export const ticked = new Set();
let lastTicked = 0;

/** @type {(trial: Attempt, fromLast?: boolean) => void} Ticks it or unticks it, and perhaps all since the last. */
export function tick(trial, fromLast = false) {
  const numbers = session.attempts.map(({ number }) => number);
  const ends = [trial.number, fromLast && numbers.includes(lastTicked) ? lastTicked : trial.number];
  const [first, last] = ends.map((number) => numbers.indexOf(number)).sort((a, b) => a - b);
  const on = !ticked.has(trial.number);
  for (const number of numbers.slice(first, last + 1)) ticked[on ? "add" : "delete"](number);
  lastTicked = trial.number;
}

/** @type {(text: string, kind?: string) => HTMLElement} */
const badge = (text, kind = "") => make("span", { className: `badge ${kind}` }, text);

/** @type {(trial: Attempt) => HTMLElement[]} */
function conditionsOf({ conditions }) {
  const texts = Object.entries(conditions).map(([name, value]) => `${name}: ${value}`);
  return texts.length > 0 ? [make("div", { className: "hint" }, texts.join(" · "))] : [];
}

/** @type {(trial: Attempt | undefined) => void} */
export function showChosen(trial) {
  const hint =
    session.attempts.length > 0 ? "Click one, or press ↓." : "No repetitions were found. Press T, and drag over one.";
  setText(
    find("#chosen h2"),
    trial ? `${trial.number}. ${titleOf(trial.movement)}, repetition ${trial.repetition}` : "No trial is chosen",
  );
  setText(
    find("#chosen p"),
    trial ? `${trial.onset.toFixed(3)} to ${trial.offset.toFixed(3)} s, ${trial.layer}` : hint,
  );
  if (ticked.size > 0) {
    setText(find("#chosen h2"), `${plural(ticked.size, "trial")} ticked`);
    setText(find("#chosen p"), "Accept, Reject, Relabel and Delete go to them all. Esc unticks them.");
  }
  find("#flags").hidden = ticked.size > 0;
  Object.assign(find("[data-action=tickAll]"), { checked: ticked.size > 0, disabled: !mayChange() });
  const outcome = trial && trial.outcome !== "complete" ? [{ name: trial.outcome, reason: trial.reason ?? "" }] : [];
  find("#flags").replaceChildren(
    ...[...outcome, ...(trial?.flags ?? [])].map(({ name, reason }) =>
      make("li", {}, badge(name, trial?.doubtful ? "flag" : ""), ` ${reason}`),
    ),
  );
  const locked = Boolean(session.sign_off);
  /** @type {Record<string, boolean>} */
  const allowed = { play: true, comment: true, add: !locked, undo: !locked && canUndo() };
  if (ticked.size > 0) for (const action of ["accept", "reject", "relabel", "delete"]) allowed[action] = !locked;
  for (const button of findAll("#chosen [data-action]")) {
    button.toggleAttribute("disabled", !(allowed[button.dataset.action ?? ""] ?? (trial && !locked)));
  }
  find("#signed").hidden = !locked;
  setText(find("#signed"), `Signed off by ${session.sign_off?.author}`);
  setText(find("#sign"), locked ? "Reopen" : "Sign off");
  findAll("#trials tr").forEach((row, i) => {
    /** @type {HTMLInputElement} */ (find("input", row)).checked = ticked.has(session.attempts[i].number);
    if (row.classList.toggle("current", session.attempts[i] === trial)) row.scrollIntoView({ block: "nearest" });
  });
}

/** @type {(choose: (trial: Attempt) => void, onTick: () => void) => void} */
export function showTrials(choose, onTick) {
  for (const number of ticked) if (!session.attempts.some((trial) => trial.number === number)) ticked.delete(number);
  const count = (/** @type {(trial: Attempt) => boolean} */ test) => session.attempts.filter(test).length;
  const doubtful = count((trial) => trial.doubtful);
  setText(
    find("#tally"),
    `${plural(
      count((trial) => trial.outcome === "complete"),
      "trial",
    )}, ${doubtful} doubtful`,
  );
  find("[data-action=doubtful]").toggleAttribute("disabled", doubtful === 0);
  find("#trials tbody").replaceChildren(
    ...session.attempts.map((trial) => {
      const { number, movement, repetition, outcome, layer } = trial;
      const badges =
        outcome !== "complete"
          ? [badge(outcome)]
          : trial.doubtful
            ? trial.flags.map(({ name }) => badge(name, "flag"))
            : [];
      if (layer === "edited" && outcome === "complete") badges.push(badge("edited"));
      if (session.history.some((edit) => edit.action === "comment" && edit.trial === number))
        badges.push(badge("comment"));
      const name = make("button", { className: "link plain" }, titleOf(movement));
      const box = make("input", { type: "checkbox", ariaLabel: `Tick trial ${number}`, disabled: !mayChange() });
      box.onclick = (event) => {
        event.stopPropagation();
        tick(trial, event.shiftKey);
        onTick();
      };
      return make(
        "tr",
        { className: outcome === "complete" ? "" : "muted", onclick: () => choose(trial) },
        make("td", { className: "tick" }, box),
        make("td", { className: "number muted" }, String(number)),
        make("td", { className: "wrap" }, name, ...badges, ...conditionsOf(trial)),
        make("td", { className: "number muted" }, `rep. ${repetition}`),
      );
    }),
  );
}

/** @type {(goTo: (time: number) => void) => void} Edits, newest first, and then what happened during the recording. */
export function showHistory(goTo) {
  const edits = session.history.toReversed().map(({ action, trial, text, author, time }) => {
    const what = make("span", { className: "muted" }, trial ? `${action}, trial ${trial}` : action);
    return make("li", {}, what, ` ${text}`, make("small", {}, [author, date(time)].filter(Boolean).join(", ")));
  });
  const events = session.events.map(({ time, kind, text }) =>
    make(
      "li",
      {},
      make("button", { className: "link", onclick: () => goTo(time) }, minutes(time)),
      make("span", { className: "muted" }, ` ${kind} `),
      text,
    ),
  );
  const all = [...edits, ...events];
  find("#events").replaceChildren(...(all.length > 0 ? all : [make("li", { className: "muted" }, "Nothing yet.")]));
}

/** @type {{revision: number, measures: Promise<Measures>} | undefined} */
let fetched;
let latest = 0;

/** @type {(trial: Attempt | undefined) => Promise<void>} */
export async function showMeasures(trial) {
  const [place, mine] = [find("#measures"), ++latest];
  const say = (/** @type {string} */ text) => place.replaceChildren(make("p", { className: "foot muted" }, text));
  if (place.hidden) return;
  if (fetched?.revision !== session.history.length) {
    say("Measuring…");
    fetched = { revision: session.history.length, measures: request("GET", `/sessions/${session.id}/measures`) };
  }
  const { columns, trials, movements, over, warnings, notes } = await fetched.measures.catch((error) => {
    fetched = undefined;
    say("The measures could not be fetched. Choose a trial to try again.");
    throw error;
  });
  if (mine !== latest) return;
  // Rows that are cycles or takes are none of the trials that can be chosen, so their means are shown.
  const means = over && over !== "trials" ? movements : [];
  const chosen = trials.find(({ number }) => number === trial?.number)?.values;
  if (means.length === 0 && !chosen) return say("Choose a complete trial. The report has each movement's means.");
  const sets = means.map(({ movement, means }) => ({ suffix: `, ${movement}`, values: means }));
  const rows = (sets.length > 0 ? sets : [{ suffix: "", values: chosen ?? [] }]).flatMap(({ suffix, values }) =>
    columns.map((column, i) => ({ ...column, suffix, value: values[i] })),
  );
  const groups = Map.groupBy(
    rows,
    ({ measure, of, unit, suffix }) => (of ? `${measure} (${unit})` : "Timing (s)") + suffix,
  );
  place.replaceChildren(
    ...warnings.map((text) => make("p", { className: "foot hint" }, text)),
    ...[...groups].flatMap(([title, rows]) => [
      make("h2", { className: "foot" }, title),
      make(
        "dl",
        { className: "facts-list" },
        ...rows.map(({ measure, of, value }) =>
          make(
            "div",
            {},
            make("dt", {}, channelTitle(of || measure)),
            make("dd", { className: "number" }, value === null ? "–" : figure(value)),
          ),
        ),
      ),
    ]),
    ...(notes ?? []).map((text) => make("p", { className: "foot hint" }, text)),
  );
}
