// The Import page's table of channels, and the user's corrections to them.

import { clear, colour, keepDrawn } from "../lib/canvas.js";
import { find, findAll, make } from "../lib/dom.js";
import { figure, grouped } from "../lib/format.js";

/**
 * @typedef {import("../lib/types.js").Channel & {rate: number | null, samples: number, rms: number, outline?: number[]}} Found
 */

const KINDS = { emg: "EMG", kinematic: "Kinematic", other: "Other" };

let isBundle = false;
let inspect = () => {};

/** @type {(name: string) => string[]} What the user has made of each channel. */
const corrected = (name) =>
  findAll(`#channels [name=${name}]`).map((input) => /** @type {HTMLInputElement} */ (input).value.trim());

/** The options of an import that the table holds. */
export function corrections() {
  const rates = corrected("channel_rate").map(Number);
  return {
    names: corrected("channel"),
    kinds: corrected("kind"),
    units: corrected("unit"),
    rates: rates.some(Boolean) ? rates : [],
  };
}

/** Drops the corrections, for when the channels will be others. */
export function clearChannels() {
  find("#channels tbody").replaceChildren();
}

/** @type {(inspection: {format: string, channels: Found[]}, inspectAgain: () => void) => void} */
export function showChannels({ format, channels }, inspectAgain) {
  isBundle = format === "bundle";
  inspect = inspectAgain;
  const givenRates = corrected("channel_rate");
  find("#channels tbody").replaceChildren(...channels.map((channel, i) => channelRow(channel, i, givenRates[i])));
  find("#channels").hidden = false;
}

/** @type {(channel: Found, i: number, givenRate?: string) => HTMLElement} */
function channelRow({ name, kind, unit, rate, samples, rms, outline = [] }, i, givenRate = "") {
  const kinds = Object.entries(KINDS).map(([value, text]) => make("option", { value, selected: value === kind }, text));
  const canvas = make("canvas", { role: "img", ariaLabel: `Outline of ${name}` });
  keepDrawn(canvas, () => drawOutline(canvas, outline));
  const about = (/** @type {string} */ what) => ({ ariaLabel: `${what} of channel ${i + 1}`, disabled: isBundle });
  const placeholder = rate ? figure(rate, 8) : "Unknown";
  const rateInput = make("input", {
    name: "channel_rate",
    type: "number",
    min: "0.001",
    step: "any",
    value: givenRate,
    placeholder,
    ...about("Rate"),
  });
  rateInput.addEventListener("change", inspect);
  return make(
    "tr",
    {},
    make("td", {}, make("input", { name: "channel", value: name, title: name, ...about("Name") })),
    make("td", {}, make("select", { name: "kind", ...about("Kind") }, ...kinds)),
    make("td", {}, make("input", { name: "unit", value: unit, ...about("Unit") })),
    make("td", {}, rateInput),
    make("td", { className: "number" }, grouped(samples)),
    make("td", { className: "number" }, figure(rms)),
    make("td", {}, canvas),
  );
}

/** @type {(canvas: HTMLCanvasElement, outline: number[]) => void} */
function drawOutline(canvas, outline) {
  const { context, width, height } = clear(canvas);
  const [low, high] = [Math.min(...outline), Math.max(...outline)];
  const yOf = (/** @type {number} */ value) => ((high - value) / (high - low || 1)) * (height - 1);
  const step = (2 * width) / outline.length;
  context.fillStyle = colour("trace");
  for (let i = 0; i < outline.length; i += 2) {
    context.fillRect((i / 2) * step, yOf(outline[i + 1]), step + 0.3, yOf(outline[i]) - yOf(outline[i + 1]) + 1);
  }
}
