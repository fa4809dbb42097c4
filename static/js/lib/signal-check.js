// What is wrong with the channels and what to try, beside one channel's live spectrum.

import { clear, colour, font, keepDrawn, roundUp } from "./canvas.js";
import { field, find, make, showList } from "./dom.js";
import { channelTitle, plural } from "./format.js";

/** @import { Lane } from "./lanes.js" */
/** @import { Health, Rig, Spectrum } from "./types.js" */

/** @type {Record<string, [name: string, advice: string]>} */
const FAULTS = {
  flat: ["Flat", "Check that the sensor is switched on and its lead plugged in."],
  clipped: ["Clipped", "Lower the gain, or press down an electrode that has lifted."],
  missing: ["Missing", "Samples are lost or not numbers. Check the battery, the cable and the radio's range."],
  mains: ["Mains hum", "Check the reference electrode, and move power supplies and their cables away."],
  noisy: ["Noisy at rest", "Have the subject relax. If it stays, clean the skin and renew the electrode."],
  weak: ["Weak", "Contracting barely shows. If this muscle should be working, move the electrode onto its belly."],
};

/** @type {(health: Health) => string} Empty for a sound channel. */
export const faultName = ({ fault, mains }) => (mains ? `Mains hum, ${mains} Hz` : fault ? FAULTS[fault][0] : "");

/**
 * The detail of the `verdict` event, which the list of faults sends with each report.
 * @typedef {object} Verdict
 * @property {string[][]} faults For each kind: its name, its channels and what to try.
 * @property {boolean} whole False until every EMG channel has had its first second.
 */

export class SignalCheck {
  #list = find("#faults");
  #choice = field("spectrum");
  /** @type {HTMLCanvasElement} */
  #canvas = find(".spectrum canvas");
  /** @type {Spectrum} */
  #spectrum = { step: 1, decibels: [] };
  #top = 0;
  #onChoice;

  /** @param {() => void} onChoice Called when the spectrum of another channel is wanted. */
  constructor(onChoice) {
    this.#onChoice = onChoice;
    this.#choice.addEventListener("change", onChoice);
    keepDrawn(this.#canvas, () => this.#draw());
  }

  /** The stream and channel whose spectrum is wanted. */
  get chosen() {
    return this.#choice.value ? this.#choice.value.split(" ").map(Number) : undefined;
  }

  /** @param {Rig | null} rig */
  offer(rig) {
    this.#show([]);
    this.plot({ step: 1, decibels: [] });
    if (!rig) return;
    const options = rig.streams.flatMap(({ channels }, stream) =>
      channels.map(({ name }, channel) => make("option", { value: `${stream} ${channel}` }, channelTitle(name))),
    );
    this.#choice.replaceChildren(...options);
    this.#onChoice();
  }

  /**
   * @param {Lane[]} lanes
   * @param {Health[][]} health
   * @param {string[]} notices
   */
  report(lanes, health, notices) {
    /** @type {Map<string, {titles: string[], advice: string}>} */
    const faults = new Map();
    for (const { stream, channel, title } of lanes) {
      const own = health[stream]?.[channel];
      if (!own?.fault) continue;
      const fault = faults.get(faultName(own)) ?? { titles: [], advice: FAULTS[own.fault][1] };
      fault.titles.push(title);
      faults.set(faultName(own), fault);
    }
    const faultRows = [...faults].map(([name, { titles, advice }]) => [`${name}: `, titles.join(", "), advice]);
    const rows = [...notices.map((notice) => ["", notice, ""]), ...faultRows];
    // A lane's own fault is as last drawn, which may have been from the sources before these.
    const emg = lanes.filter(({ kind }) => kind === "emg").map(({ stream, channel }) => health[stream]?.[channel]);
    const checked = emg.filter((own) => own?.fault || own?.rms > 0).length;
    this.#show(rows.length > 0 || checked === 0 ? rows : [["", `No fault in ${plural(checked, "EMG channel")}.`, ""]]);
    const whole = lanes.length > 0 && checked === emg.length;
    this.#list.dispatchEvent(new CustomEvent("verdict", { detail: { faults: faultRows, whole } }));
  }

  /** @param {string[][]} rows */
  #show(rows) {
    showList(this.#list, rows, ([name, text, advice]) =>
      make("li", {}, make("strong", {}, name), text, make("small", {}, advice)),
    );
  }

  /** @param {Spectrum} spectrum */
  plot(spectrum) {
    this.#spectrum = spectrum;
    this.#draw();
  }

  #draw() {
    const RANGE_DB = 80;
    const { context, width, height } = clear(this.#canvas);
    const { step, decibels } = this.#spectrum;
    if (decibels.length < 2 || width < 120) return;
    const peak = Math.max(...decibels);
    if (peak > this.#top || peak < this.#top - 35) this.#top = 20 * Math.ceil(peak / 20);
    const [left, right, top, bottom, highest] = [52, width - 14, 12, height - 22, step * (decibels.length - 1)];
    const x = (/** @type {number} */ hz) => left + (hz / highest) * (right - left);
    const y = (/** @type {number} */ dB) => top + Math.min(1, (this.#top - dB) / RANGE_DB) * (bottom - top);
    context.font = font(400, 11);
    context.textAlign = "right";
    for (let dB = this.#top; dB >= this.#top - RANGE_DB; dB -= 20) {
      context.fillStyle = colour("line");
      context.fillRect(left, Math.round(y(dB)), right - left, 1);
      context.fillStyle = colour("muted");
      context.fillText(`${dB} dB`.replace("-", "−"), left - 6, y(dB));
    }
    const tick = roundUp((highest * 64) / (right - left));
    for (let hz = 0; hz <= highest; hz += tick) {
      context.textAlign = x(hz) > width - 24 ? "right" : "center";
      context.fillText(`${Number(hz.toPrecision(4))} Hz`, x(hz), bottom + 12);
    }
    context.strokeStyle = colour("trace");
    context.beginPath();
    decibels.forEach((dB, i) => context.lineTo(x(i * step), y(dB)));
    context.stroke();
  }
}
