// The raw exchange with an armband, as a file that a test can replay. It holds no name, address or date.

import { sleep } from "../lib/timing.js";

/** @import { Armband, Take } from "./armbands.js" */

/**
 * @typedef {typeof ACTIONS[number]} Action
 * @typedef {{ms: number, action: Action, subject?: string, hex?: string}} Step Its subject is a UUID, or an error.
 * @typedef {{armband: string, opening: Step[], steps: Step[]}} Saved
 */

const SAVED_MS = 10_000;
const ACTIONS = /** @type {const} */ (["connect", "open", "subscribe", "write", "notify", "fail", "disconnect"]);

/** @type {(bytes: Uint8Array) => string} */
const toHex = (bytes) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");

/** @type {(hex: string) => Uint8Array} */
const fromHex = (hex) => Uint8Array.from(hex.match(/../g) ?? [], (pair) => parseInt(pair, 16));

export class Exchange {
  #armband;
  #began = performance.now();
  /** @type {Step[]} How the latest connection was made, or how far it got. */
  #opening = [];
  /** @type {Set<Step[]>} The lists that are being added to. */
  #lists = new Set();

  /** @param {string} armband */
  constructor(armband) {
    this.#armband = armband;
  }

  /** @type {(action: Action, subject?: string, bytes?: Uint8Array) => void} */
  add(action, subject, bytes) {
    for (const list of this.#lists) {
      list.push({ ms: Math.round(performance.now() - this.#began), action, subject, hex: bytes && toHex(bytes) });
    }
  }

  /** @type {(list: Step[], work: () => Promise<void>) => Promise<void>} */
  async #keepDuring(list, work) {
    this.#lists.add(list);
    try {
      await work();
    } finally {
      this.#lists.delete(list);
    }
  }

  /** @type {(connect: () => Promise<void>) => Promise<void>} */
  keepOpening(connect) {
    this.#opening = [];
    return this.#keepDuring(this.#opening, connect);
  }

  /** @type {(live: boolean) => Promise<Saved>} Gives the opening and, if live, the next ten seconds. */
  async save(live) {
    /** @type {Saved} */
    const saved = { armband: this.#armband, opening: this.#opening, steps: [] };
    if (live) await this.#keepDuring(saved.steps, () => sleep(SAVED_MS));
    return saved;
  }
}

/** @type {(steps: Step[], armband: Armband, take: Take) => void} Reads saved steps as the page read them. */
export function replay(steps, armband, take) {
  let parse = armband.parser(take);
  for (const [i, { action, subject = "", hex = "" }] of steps.entries()) {
    if (!ACTIONS.includes(action)) throw new Error(`Step ${i + 1} has the unknown action "${action}".`);
    if (!/^([0-9a-f]{2})*$/i.test(hex)) throw new Error(`The bytes of step ${i + 1} are not in hexadecimal.`);
    if (action === "connect") parse = armband.parser(take);
    if (action === "notify") parse(subject, fromHex(hex));
  }
}
