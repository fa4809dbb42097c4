// The pairs of channels that are compared, in the dialog of processing.

import { find, findAll, make } from "../lib/dom.js";
import { session } from "./session.js";

/** @typedef {string[][] | null} Pairs Of channel keys. Null leaves them to the names. */

export class PairList {
  /** @type {HTMLInputElement} */
  #byName;
  #rows;
  /** @type {string[][]} */
  #named = [];

  /** @param {"antagonists" | "sides"} kind */
  constructor(kind) {
    const place = find(`[data-pairs=${kind}]`);
    this.#byName = find("[type=checkbox]", place);
    this.#rows = find(".stack", place);
    this.#byName.onchange = () => this.#byName.checked && this.show(null, this.#named);
    find(":scope > .link", place).onclick = () => {
      this.#byName.checked = false;
      this.show([...(this.value ?? []), muscles().map(({ key }) => key)], this.#named);
    };
  }

  /** @returns {Pairs} */
  get value() {
    /** @type {(row: Element) => string[]} */
    const keysIn = (row) => [...row.querySelectorAll("select")].map(({ value }) => value);
    return this.#byName.checked ? null : findAll(":scope > div", this.#rows).map(keysIn);
  }

  /**
   * @param {Pairs} chosen
   * @param {string[][]} named
   */
  show(chosen, named) {
    this.#named = named;
    this.#byName.checked = chosen === null;
    this.#rows.replaceChildren(...(chosen ?? named).map((pair) => this.#row(pair)));
    if (!chosen && named.length === 0) this.#rows.append(make("p", { className: "hint" }, "The names give no pair."));
  }

  /** @param {string[]} pair */
  #row(pair) {
    const takeOver = () => (this.#byName.checked = false);
    const selects = ["First", "Second"].map((which, end) => {
      const options = muscles().map(({ key, name }) => new Option(name, key, false, key === pair[end]));
      return make("select", { ariaLabel: `${which} channel of the pair`, onchange: takeOver }, ...options);
    });
    const remove = make("button", { type: "button", className: "quiet", ariaLabel: "Remove the pair" }, "×");
    const row = make("div", {}, ...selects, remove);
    remove.onclick = () => {
      takeOver();
      row.remove();
    };
    return row;
  }
}

const muscles = () => session.channels.filter(({ kind }) => kind === "emg");
