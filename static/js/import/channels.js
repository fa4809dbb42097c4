// The Import page's table of channels, and the user's corrections to them.

import { find, findAll, make, setText } from "../lib/dom.js";
import { figure, grouped } from "../lib/format.js";
import { outlinePlot } from "./outline.js";
import { KINDS, showQuestions } from "./questions.js";

/**
 * @typedef {import("../lib/types.js").Channel & {rate: number | null, samples: number, rms: number, outline?: number[],
 *   reason: string, doubtful?: boolean, conflict?: string}} Found
 * @typedef {{format: string, channels: Found[], warnings: string[], remembered?: string,
 *   channel_warnings?: string[]}} Inspection
 * @typedef {{name?: string, kind?: string, unit?: string, rate?: number}} Correction
 */

/** @type {Found[]} */
let channels = [];
/** @type {Correction[]} Only what the user has said, since all of that counts as an answer and is remembered. */
let given = [];
let forget = false;
let isBundle = false;
let inspect = () => {};

/** The options of an import that the table holds. */
export function corrections() {
  /** @type {(key: keyof Correction, blank: string | number) => (string | number)[]} */
  const listOf = (key, blank) => (given.some((one) => one[key]) ? given.map((one) => one[key] ?? blank) : []);
  return {
    names: listOf("name", ""),
    kinds: listOf("kind", ""),
    units: listOf("unit", ""),
    rates: listOf("rate", 0),
    forget,
  };
}

/** Drops the corrections, for when the channels will be others. */
export function clearChannels() {
  given = [];
  forget = false;
  find("#channels tbody").replaceChildren();
  for (const part of ["#channels", "#questions", "#remembered"]) find(part).hidden = true;
}

/** @type {(inspection: Inspection) => string[]} The warnings that the questions and the table do not already give. */
export const otherWarnings = ({ warnings, channel_warnings = [] }) =>
  warnings.filter((text) => !channel_warnings.includes(text));

/** @type {(inspection: Inspection, inspectAgain: () => void) => void} */
export function showChannels(inspection, inspectAgain) {
  isBundle = inspection.format === "bundle";
  inspect = inspectAgain;
  given = inspection.channels.map((_, i) => given[i] ?? {});
  // The user may have gone on correcting while the files were being read.
  channels = inspection.channels.map((channel, i) => corrected(channel, given[i]));
  setText(find("#remembered span"), `${inspection.remembered ?? ""}.`);
  find("#remembered").hidden = !inspection.remembered;
  find("#channels tbody").replaceChildren(...channels.map(channelRow));
  find("#channels").hidden = false;
  ask();
}

/** @type {(channel: Found, correction: Correction) => Found} */
function corrected(channel, { name, kind, unit }) {
  return {
    ...channel,
    ...(name && { name, conflict: "" }),
    ...(kind && { kind: /** @type {Found["kind"]} */ (kind), reason: "you said so", doubtful: false }),
    ...(unit && { unit }),
  };
}

/** @type {(i: number, correction: Correction) => void} Changes the row in place, so that the focus stays. */
function correct(i, correction) {
  Object.assign(given[i], correction);
  channels[i] = corrected(channels[i], given[i]);
  const row = findAll("#channels tbody tr")[i];
  /** @type {HTMLSelectElement} */ (find("[name=kind]", row)).value = channels[i].kind;
  row.classList.toggle("doubtful", isInDoubt(channels[i]));
  find(".signal", row).replaceWith(signalCell(channels[i]));
}

/** @type {(channel: Found) => boolean} */
const isInDoubt = ({ doubtful, conflict }) => Boolean(doubtful || conflict);

function ask() {
  showQuestions(channels, {
    kind(places, kind) {
      for (const i of places) correct(i, { kind });
      ask();
      // The button that had the focus is gone.
      const next = findAll("#questions button")[0] ?? findAll("#channels [name=kind]")[places[0]];
      next.focus();
    },
    same(places) {
      for (const i of places) correct(i, { name: channels[i].name });
      inspect();
    },
  });
}

/** @type {(channel: Found) => HTMLElement} */
const signalCell = (channel) =>
  make("td", { className: "signal" }, outlinePlot(channel), make("small", { className: "sentence" }, channel.reason));

/** @type {(channel: Found, i: number) => HTMLElement} */
function channelRow(channel, i) {
  const { name, kind, unit, rate, samples, rms } = channel;
  /** @type {(key: keyof Correction, title: string) => Record<string, unknown>} */
  const editing = (key, title) => ({
    ariaLabel: `${title} of channel ${i + 1}`,
    disabled: isBundle,
    onchange: (/** @type {Event} */ { target }) => {
      const value = /** @type {HTMLInputElement} */ (target).value.trim();
      correct(i, { [key]: key === "rate" ? Number(value) : value });
      if (key === "rate") inspect();
      else ask();
    },
  });
  const kinds = Object.entries(KINDS).map(([value, text]) => make("option", { value, selected: value === kind }, text));
  const rateInput = make("input", {
    name: "channel_rate",
    type: "number",
    min: "0.001",
    step: "any",
    value: given[i].rate || "",
    placeholder: rate ? figure(rate, 8) : "Unknown",
    ...editing("rate", "Rate"),
  });
  return make(
    "tr",
    { className: isInDoubt(channel) ? "doubtful" : "" },
    make("td", {}, make("input", { name: "channel", value: name, title: name, ...editing("name", "Name") })),
    make("td", {}, make("select", { name: "kind", ...editing("kind", "Kind") }, ...kinds)),
    make("td", {}, make("input", { name: "unit", value: unit, ...editing("unit", "Unit") })),
    signalCell(channel),
    make("td", { className: "number" }, figure(rms)),
    make("td", { className: "number" }, grouped(samples)),
    make("td", {}, rateInput),
  );
}

find("#forget").addEventListener("click", () => {
  forget = true;
  inspect();
});
