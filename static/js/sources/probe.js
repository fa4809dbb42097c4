// Tries one source, says how far it got, and offers the raw exchange as a file.

import { request } from "../lib/api.js";
import { find, make, setText, showProblem } from "../lib/dom.js";
import { figure, withUnit } from "../lib/format.js";
import { faultName } from "../lib/signal-check.js";

/**
 * @typedef {{name: string, kind: string, unit: string, range: number[] | null, fault?: string}} Channel
 * @typedef {object} Findings
 * @property {string[]} steps
 * @property {string} problem
 * @property {{summary: string, channels: Channel[]}[]} streams
 * @property {string[]} warnings
 * @property {string} [exchange]
 */

/** @type {Record<string, string>} */
const KINDS = { emg: "EMG", kinematic: "Angle", other: "Other" };

/** @type {(tag: "th" | "td", cells: string[]) => HTMLElement} */
const row = (tag, cells) => make("tr", {}, ...cells.map((cell) => make(tag, {}, cell)));

/** @type {(channel: Channel) => HTMLElement} */
function channelRow({ name, kind, unit, range, fault }) {
  const values = range ? withUnit(range.map((value) => figure(value, 4)).join(" to "), unit) : "No value";
  return row("td", [name, KINDS[kind], values, faultName({ fault, rms: 0 })]);
}

/** @type {(findings: Findings) => void} */
function show({ steps, problem, streams, warnings, exchange }) {
  showProblem(problem, "#probe-problem");
  const head = () => make("thead", {}, row("th", ["Channel", "Kind", "Last second", "Fault"]));
  find("#probe-findings").replaceChildren(
    make("ol", {}, ...steps.map((step) => make("li", {}, step))),
    ...warnings.map((warning) => make("p", { className: "notice" }, warning)),
    ...streams.flatMap(({ summary, channels }) => [
      make("p", {}, summary),
      make("table", {}, head(), make("tbody", {}, ...channels.map(channelRow))),
    ]),
  );
  /** @type {HTMLAnchorElement} */
  const link = find("#probe-file a");
  URL.revokeObjectURL(link.href);
  find("#probe-file").hidden = !exchange;
  if (exchange) link.href = URL.createObjectURL(new Blob([exchange], { type: "application/jsonl" }));
}

/** @type {(source: string) => Promise<void>} Settles when the dialog is closed. */
export async function probe(source) {
  /** @type {HTMLDialogElement} */
  const dialog = find("#probe");
  const stop = new AbortController();
  const closed = new Promise((resolve) => (dialog.onclose = resolve));
  setText(find("#probe-source"), source);
  show({ steps: [], problem: "", streams: [], warnings: [] });
  find("#probing").hidden = false;
  dialog.showModal();
  request("POST", "/probe", { source }, stop.signal)
    .then(show, (error) => stop.signal.aborted || showProblem(error.message, "#probe-problem"))
    .finally(() => stop.signal.aborted || (find("#probing").hidden = true));
  await closed;
  stop.abort();
}
