// What the parts of the Live page share: the decoder that is chosen, and what the running one says.

import { field } from "./dom.js";
import { chosenSources } from "./sources.js";

/** @import { Model } from "./types.js" */

/**
 * @typedef {Model & {external?: string, subjects: string[], from?: number}} Decoder
 * @typedef {{model: number, external?: string}} Choice
 */

/**
 * @typedef {object} Output
 * @property {number} sample
 * @property {number} time
 * @property {number} class
 * @property {string} [movement]
 * @property {number} confidence
 * @property {number} speed
 * @property {number[]} [probabilities]
 * @property {number[]} [angles]
 * @property {number} latency_ms
 * @property {string} [fault] Set on a fall to rest, which is no decision.
 * @property {string} [reason]
 */

/**
 * @typedef {object} Status
 * @property {number} model
 * @property {string} [external]
 * @property {number} [previous]
 * @property {string[]} sources
 * @property {boolean} simulated
 * @property {boolean} attached
 * @property {boolean} running
 * @property {number} [burst_ms]
 * @property {string[]} [unused]
 * @property {string} [error]
 */

const EXTERNAL = "external:";

/** @type {(choice: Choice) => string} A decoder's value in the menu of models. */
export const keyOf = ({ model, external }) => (external ? EXTERNAL + external : String(model));

/** @type {(key: string) => Choice} */
export const choiceOf = (key) =>
  key.startsWith(EXTERNAL) ? { model: 0, external: key.slice(EXTERNAL.length) } : { model: Number(key) };

/** The decoder and the sources in the form, as the API takes them. */
export const chosen = () => ({ ...choiceOf(field("model").value), sources: chosenSources() });

/**
 * A new listener is told the latest news at once.
 * @template T
 * @returns {[(listener: (news: T) => void) => void, (news: T) => void]} How to listen, and how to tell.
 */
function topic() {
  /** @type {((news: T) => void)[]} */
  const listeners = [];
  /** @type {T | undefined} */
  let latest;
  return [
    (listener) => {
      listeners.push(listener);
      if (latest) listener(latest);
    },
    (news) => {
      latest = news;
      for (const listener of listeners) listener(news);
    },
  ];
}

export const [onDecoder, tellDecoder] = /** @type {typeof topic<Decoder>} */ (topic)();
export const [onStatus, tellStatus] = /** @type {typeof topic<Status>} */ (topic)();

/** @type {(input: HTMLInputElement) => void} Fills in the decoder's subject, but never over a code that was typed. */
export function suggestSubject(input) {
  let typed = false;
  input.addEventListener("input", () => (typed = input.value !== ""));
  onDecoder(({ subjects }) => {
    // A model of several people, or of one who was erased, says nothing of who is here now.
    if (!typed) input.value = subjects?.length === 1 && subjects[0] !== "(erased)" ? subjects[0] : "";
  });
}
