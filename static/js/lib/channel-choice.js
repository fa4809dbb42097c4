// Lets the user leave some of a session's channels out of training.

import { request } from "./api.js";
import { findAll, make } from "./dom.js";
import { channelTitle } from "./format.js";

export class ChannelChoice {
  #place;
  #session = "";

  /** @param {HTMLElement} place */
  constructor(place) {
    this.#place = place;
  }

  /** @param {string} session Its channels are offered, all ticked. With "", none are. */
  async offer(session) {
    if (session === this.#session) return;
    this.#session = session;
    this.#place.replaceChildren();
    if (!session) return;
    /** @type {{channels: {name: string, kind: string, bad: boolean}[]}} */
    const { channels } = await request("GET", `/sessions/${session}`);
    if (session !== this.#session) return;
    for (const { name, kind, bad } of channels) {
      const box = make("input", { type: "checkbox", value: name, checked: true });
      box.dataset.kind = kind;
      this.#place.append(
        make("label", { className: "inline" }, box, channelTitle(name) + (bad ? " (bad, so left out)" : "")),
      );
    }
  }

  /**
   * The names to send, which are none while all are ticked.
   * @param {string[]} needed The kinds of which there must be a channel.
   */
  picked(needed) {
    /** @type {HTMLInputElement[]} */
    const boxes = findAll("input", this.#place);
    const ticked = boxes.filter(({ checked }) => checked);
    if (ticked.length === boxes.length) return [];
    for (const kind of needed) {
      if (!ticked.some(({ dataset }) => dataset.kind === kind)) {
        throw new Error(`Tick at least one ${kind === "emg" ? "EMG channel" : "angle"}.`);
      }
    }
    return ticked.map(({ value }) => value);
  }
}
