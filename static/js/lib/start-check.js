// Asks before a recording starts with a channel that the signal check finds faulty.

import { showDialog } from "./dialog.js";
import { find, make } from "./dom.js";
import { sleep } from "./timing.js";

/** @import { Verdict } from "./signal-check.js" */

/** A source that sends nothing gets no verdict. The recording raises its own alarm about that. */
const PATIENCE_MS = 5000;
const POLL_MS = 25;
/** Noise is judged only once the subject has had time to relax, a little after the other faults. */
const SETTLING_MS = 400;

/** @type {Verdict} */
const NO_VERDICT = { faults: [], whole: false };

export class StartCheck {
  /** @type {"opening" | "open" | "closed"} */
  #sources = "opening";
  #verdict = NO_VERDICT;
  #wholeSince = Infinity;
  #settled = false;
  /** The socket can lag behind the answer that the sources are open, and still be reporting on the old ones. */
  #watchingNew = false;

  constructor() {
    find("#faults").addEventListener("verdict", (event) => {
      if (this.#sources !== "open" || !this.#watchingNew) return;
      this.#verdict = /** @type {CustomEvent<Verdict>} */ (event).detail;
      if (!this.#verdict.whole) return;
      this.#wholeSince = Math.min(this.#wholeSince, performance.now());
      this.#settled = performance.now() - this.#wholeSince > SETTLING_MS;
    });
  }

  /** The sources have changed, so what the check has said of them no longer holds. */
  opening() {
    this.#sources = "opening";
    this.#verdict = NO_VERDICT;
    this.#wholeSince = Infinity;
    this.#settled = false;
    this.#watchingNew = false;
  }

  /** The check has begun on sources that it was not watching before. */
  watching() {
    this.#watchingNew = true;
  }

  /** @param {boolean} open False if the sources could not be opened, which starting will then explain. */
  opened(open) {
    this.#sources = open ? "open" : "closed";
  }

  /** Whether to start: the check shows no fault, or the user accepts those that it shows. */
  async allows() {
    await this.#awaitVerdict();
    const { faults } = this.#verdict;
    if (faults.length === 0) return true;
    const paragraphs = faults.map(([name, channels, advice]) =>
      make("p", {}, make("strong", {}, name), channels, make("br"), make("small", {}, advice)),
    );
    find("#start-faults").replaceChildren(...paragraphs);
    return showDialog("#confirm-faults");
  }

  async #awaitVerdict() {
    find("#checking").hidden = false;
    let waited = 0;
    while (this.#sources !== "closed" && !this.#settled && waited < PATIENCE_MS) {
      await sleep(POLL_MS);
      waited = this.#sources === "open" ? waited + POLL_MS : 0;
    }
    find("#checking").hidden = true;
  }
}
