// Set-up's tools for motion streams: zeroing the angles, and the tap test.

import { Address } from "../sources/address.js";
import { request } from "./api.js";
import { field, find, make, onClick, setText } from "./dom.js";
import { figure } from "./format.js";
import { changeSource, chosenSources } from "./sources.js";
import { sleep } from "./timing.js";

/** @import { Rig } from "./types.js" */

const TAPPING_SECONDS = 10;

/** @type {(source: string) => string} Without latencies and force sensors, which make no difference to the zeros. */
function deviceOf(source) {
  const address = new Address(source);
  address.set("latency");
  address.set("motion_latency");
  const isAngle = (/** @type {string} */ sensor) => /^\s*(deg|rad|°)/i.test(sensor.split(",")[2] ?? "");
  address.set("sensor", ...address.settings.getAll("sensor").filter(isAngle));
  return String(address);
}

const devices = () => String(chosenSources().map(deviceOf));

export class Synchroniser {
  /** @type {{devices: string, zeros: (number[] | null)[]} | undefined} */
  #zeroed;

  constructor() {
    onClick("#zero", async () => {
      this.#zeroed = { devices: devices(), zeros: (await request("POST", "/preview/zero")).zeros };
      this.#showZeroed();
    });
    onClick("#tap", () => this.#tapTest());
    field("protocol").addEventListener(
      "change",
      () => chosenSources().some((address) => address.startsWith("sim:")) && (this.#zeroed = undefined),
    );
  }

  /** Those measured, if the sources are still the same. */
  get zeros() {
    return this.#zeroed?.devices === devices() ? this.#zeroed.zeros : [];
  }

  /** @param {Rig | null} rig */
  offer(rig) {
    const streams = rig?.streams ?? [];
    const having = (/** @type {string} */ kind) => streams.filter((s) => s.channels.some((c) => c.kind === kind));
    const motion = having("emg").length > 0 ? streams.filter((stream) => !having("emg").includes(stream)) : [];
    field("tapped").replaceChildren(...motion.map((s) => make("option", { value: streams.indexOf(s) }, s.name)));
    find("#zeroing").hidden = having("kinematic").length === 0;
    find("#tapping").hidden = motion.length === 0;
    find("#synchronise").hidden = find("#zeroing").hidden && find("#tapping").hidden;
    find("#apply-latency").hidden = true;
    setText(
      find("#tapped"),
      "Measures the delay between the EMG and this stream. Hold its sensor against an electrode.",
    );
    this.#showZeroed();
  }

  #showZeroed() {
    setText(find("#zeroed"), this.zeros.length > 0 ? "Zeroed." : "At the neutral pose.");
  }

  async #tapTest() {
    const [status, apply] = [find("#tapped"), find("#apply-latency")];
    apply.hidden = true;
    for (let left = TAPPING_SECONDS; left > 0; left--) {
      setText(status, `Tap the sensor and the electrode together, sharply, once a second. ${left} s left.`);
      await sleep(1000);
    }
    setText(status, "");
    /** @type {{lag: number, spread: number, taps: number, stream: string, source: number, address: string}} */
    const result = await request("POST", "/preview/tap-test", { stream: Number(field("tapped").value) });
    const milliseconds = (/** @type {number} */ seconds) => `${figure(Math.round(1e4 * Math.abs(seconds)) / 10, 4)} ms`;
    const lag = `${milliseconds(result.lag)} ${result.lag < 0 ? "ahead of" : "behind"}`;
    setText(status, `${result.stream} is ${lag} the EMG (${result.taps} taps, SD ${milliseconds(result.spread)}).`);
    setText(apply, "Correct its latency");
    apply.onclick = () => changeSource(result.source, result.address);
    apply.hidden = false;
  }
}
