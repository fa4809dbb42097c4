// The Timing tab: when each muscle is on, in the cycle or in the chosen trial, as bars and as numbers to correct.

import { request } from "../lib/api.js";
import { attempt, find, make, setText, showList } from "../lib/dom.js";
import { mayChange, session } from "./session.js";

/** @import { Interval } from "../lib/types.js" */
/** @import { Attempt } from "./session.js" */
/**
 * @typedef {{on: number, off: number}} Burst
 * @typedef {{channel: string, key: string, trial: number, bursts: Burst[] | null, edited: boolean,
 *   note?: string}} Timing
 * @typedef {(action: string, fields: object) => void} Edit
 */

/** @type {{revision: number, answer: Promise<{timings: Timing[], rule: string}>} | undefined} */
let fetched;
let latest = 0;

/** @type {(text: string) => Burst[]} */
function parseBursts(text) {
  const parts = text.split(/[,;]/).filter((part) => part.trim());
  return parts.map((part) => {
    const times = /^(\d+(?:\.\d+)?)\s*(?:[-–]|to)\s*(\d+(?:\.\d+)?)$/.exec(part.trim());
    if (!times) throw new Error(`“${part.trim()}” is not an on and an off time. Write them as 5-40, 82.5-95.`);
    return { on: Number(times[1]), off: Number(times[2]) };
  });
}

/** @type {(bursts: Burst[], axis: Interval) => HTMLElement} One that runs through the strike is drawn in two parts. */
function barOf(bursts, { start, end }) {
  const share = (/** @type {number} */ time) => `${(100 * (time - start)) / (end - start)}%`;
  const parts = bursts.flatMap(({ on, off }) =>
    on <= off
      ? [{ on, off }]
      : [
          { on: start, off },
          { on, off: end },
        ],
  );
  const bars = parts.map(({ on, off }) => {
    const bar = make("span");
    Object.assign(bar.style, { left: share(on), width: share(start + off - on) });
    return bar;
  });
  return make("div", { className: "on-off" }, ...bars);
}

/** @type {(timing: Timing, axis: Interval, edit: Edit) => HTMLElement} */
function rowOf({ channel, key, trial, bursts, edited, note }, axis, edit) {
  const number = (/** @type {number} */ time) => Number(time.toFixed(trial ? 3 : 1));
  const value = (bursts ?? []).map(({ on, off }) => `${number(on)}–${number(off)}`).join(", ");
  const set = (/** @type {Burst[] | null} */ bursts) => edit("on-off", { channel: key, trial, bursts });
  const input = make("input", { id: `on-off-${key}`, value, placeholder: "never on", disabled: !mayChange() });
  input.onchange = () => attempt(async () => set(parseBursts(input.value)));
  const reset = { className: "link", hidden: !edited, disabled: !mayChange(), onclick: () => set(null) };
  return make(
    "li",
    {},
    make("label", { className: "inline" }, make("span", {}, channel), input),
    barOf(bursts ?? [], axis),
    make("p", { className: "hint" }, note ?? "", " ", make("button", reset, "Edited: go back to those found")),
  );
}

/** @type {(chosen: Attempt | undefined, edit: Edit) => Promise<void>} */
export async function showTiming(chosen, edit) {
  const mine = ++latest;
  if (find("#timing").hidden) return;
  if (fetched?.revision !== session.history.length) {
    setText(find("#timing-scale"), "Measuring…");
    fetched = { revision: session.history.length, answer: request("GET", `/sessions/${session.id}/cycles`) };
  }
  const { timings, rule } = await fetched.answer.catch((error) => {
    fetched = undefined;
    throw error;
  });
  if (mine !== latest) return;
  const own = timings.filter(({ trial }) => trial === 0 || trial === chosen?.number);
  const times = own.flatMap(({ bursts }) => bursts ?? []).flatMap(({ on, off }) => [on, off]);
  const axis =
    chosen && own[0]?.trial
      ? { start: Math.min(chosen.start, ...times), end: Math.max(chosen.end, ...times) }
      : { start: 0, end: 100 };
  const scale = own[0]?.trial ? `${axis.start.toFixed(2)} to ${axis.end.toFixed(2)} s` : "0 to 100% of the cycle";
  setText(find("#timing-scale"), own.length > 0 ? `On and off, from ${scale}.` : "Choose a complete trial.");
  setText(find("#timing-rule"), rule);
  const rows = own.map((timing) => ({ timing, axis, locked: !mayChange() }));
  showList(find("#timings"), rows, ({ timing }) => rowOf(timing, axis, edit));
}
