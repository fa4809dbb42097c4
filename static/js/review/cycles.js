// The Cycles tab: where they come from, each one's length and stance, and the events around the cursor.

import { field, find, make, setText, showList } from "../lib/dom.js";
import { plural } from "../lib/format.js";
import { mayChange, session } from "./session.js";
import { SIDES } from "./strides.js";

/** @import { Cycle, CycleEvent } from "./session.js" */
/** @import { View } from "./view.js" */

/** @type {Record<string, string>} */
const SOURCES = {
  auto: "Automatic",
  events: "The file's events",
  footswitches: "Footswitches",
  plates: "Force plates",
  angle: "A joint angle",
  emg: "The EMG's rhythm",
  none: "No cycles",
};
const EVENTS_LISTED = 4;

export class CycleList {
  #view;
  #edit;

  /**
   * @param {View} view
   * @param {(action: string, fields: object) => void} edit
   */
  constructor(view, edit) {
    this.#view = view;
    this.#edit = edit;
    for (const name of ["source", "scaling"]) {
      field(name).addEventListener("change", () => edit("cycles", { [name]: field(name).value }));
    }
    find("#add-event").addEventListener("click", () =>
      edit("add-event", { side: field("event-side").value, kind: field("event-kind").value, to: view.cursor }),
    );
  }

  show() {
    const { source, chosen, available, from, scaling, cycles, sides, warnings } = session.cycles;
    const locked = !mayChange();
    // A cued session has trials, and its page stays as simple as that.
    find("label:has([value=Cycles])").hidden = Boolean(session.movements) && !cycles?.length;
    /** @type {HTMLFieldSetElement} */ (find("#cycles fieldset")).disabled = locked;
    showList(field("source"), Object.keys(SOURCES), (value) => make("option", { value }, SOURCES[value]));
    for (const option of /** @type {HTMLSelectElement} */ (find("[name=source]")).options) {
      option.disabled = !["auto", "none", source, ...(available ?? [])].includes(option.value);
    }
    field("source").value = chosen ? source : "auto";
    field("scaling").value = scaling || "whole";
    setText(find("#cycles-from"), cycles?.length ? `From ${from}.` : "There are no cycles.");
    const summaries = (sides ?? []).map(({ side, cycles, left_out, seconds, stance }) => {
      const parts = [`${plural(cycles, "cycle")} of ${seconds.median.toFixed(2)} s`];
      if (stance) parts.push(`stance ${stance.mean.toFixed(0)}%`);
      if (left_out > 0) parts.push(`${left_out} left out`);
      return `${side ? `${SIDES[side]}: ` : ""}${parts.join(", ")}.`;
    });
    showList(find("#cycles-summary"), summaries, (text) => make("p", {}, text));
    showList(find("#cycles-warnings"), warnings ?? [], (text) => make("p", {}, text));
    const rows = (cycles ?? []).map((cycle) => ({ cycle, locked }));
    showList(find("#cycle-list tbody"), rows, ({ cycle }) => this.#cycleRow(cycle));
    find("#cycle-list").hidden = rows.length === 0;
  }

  /** @param {Cycle} cycle */
  #cycleRow({ side, start, end, foot_off, flag, left_out }) {
    const middle = (start + end) / 2;
    const goTo = () => {
      this.#view.cursor = start;
      this.#view.show(middle, 3 * (end - start));
    };
    const decide = () => this.#edit(left_out ? "keep-cycle" : "leave-out-cycle", { side, from: middle });
    const title = `${side ? SIDES[side] : "At"} ${start.toFixed(2)} s`;
    const stance = foot_off === null ? "–" : `${((100 * (foot_off - start)) / (end - start)).toFixed(0)}%`;
    const choice = { id: `cycle-${side}-${start}`, className: "link", disabled: !mayChange(), onclick: decide };
    return make(
      "tr",
      { className: left_out ? "muted" : "" },
      make(
        "td",
        { className: "wrap" },
        make("button", { className: "link plain", onclick: goTo }, title),
        make("div", { className: "hint" }, flag ?? ""),
      ),
      make("td", { className: "number" }, `${(end - start).toFixed(2)} s`),
      make("td", { className: "number" }, stance),
      make("td", {}, make("button", choice, left_out ? "Keep" : "Leave out")),
    );
  }

  showEvents() {
    if (find("#cycles").hidden) return;
    const events = session.cycles.events ?? [];
    const passed = events.findLastIndex(({ time }) => time <= this.#view.cursor) + 1;
    const first = Math.max(0, Math.min(events.length - EVENTS_LISTED, passed - EVENTS_LISTED / 2));
    showList(find("#cycle-events"), events.slice(first, first + EVENTS_LISTED), (event) => this.#eventRow(event));
  }

  /** @param {CycleEvent} event */
  #eventRow({ id: event, side, kind, time }) {
    const title = `${side ? SIDES[side] : "Foot"} ${kind}`;
    const input = make("input", { id: `event-${event}`, type: "number", step: 0.001, value: time.toFixed(3) });
    input.onchange = () => input.value && this.#edit("move-event", { event, to: input.valueAsNumber });
    const remove = {
      ariaLabel: `Delete ${title} at ${input.value} s`,
      onclick: () => this.#edit("delete-event", { event }),
    };
    return make(
      "li",
      {},
      make("label", { className: "inline" }, make("span", {}, title), input, "s"),
      make("button", remove, "Delete"),
    );
  }
}
