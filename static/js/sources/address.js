// A source's URL, taken apart and put together again, and the form that it belongs to.

import { pageData } from "../lib/dom.js";

/**
 * @typedef {object} Setting
 * @property {string} name
 * @property {string} label
 * @property {string} help
 * @property {string} blank What holds if it is left out.
 * @property {string} type
 * @property {number} least
 * @property {number} most
 * @property {string[]} [choices]
 * @property {boolean} [required]
 * @property {boolean} [rare]
 */
/** @typedef {{address: string, help: string, pairing?: string, target?: Setting, settings: Setting[]}} Form */

/** @type {Form[]} */
const forms = pageData("source-forms");

/** @type {(text: string) => string} Leaves legible what needs no escape. */
const escaped = (text) => encodeURIComponent(text).replace(/%(2C|2F|3A|5B|5D)/g, decodeURIComponent);

/** @type {(text: string) => string} */
function unescaped(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text; // the server will say what is wrong with it
  }
}

export class Address {
  /** @param {string} text */
  constructor(text) {
    const [, scheme = "", target, query] = text.trim().match(/^(\w+:(?:\/\/)?)?([^?]*)\??(.*)$/s) ?? [];
    this.scheme = scheme.toLowerCase();
    this.target = unescaped(target);
    this.settings = new URLSearchParams(query);
  }

  /** @type {(name: string, ...values: string[]) => void} A blank leaves the setting out. */
  set(name, ...values) {
    this.settings.delete(name);
    for (const value of values.filter(Boolean)) this.settings.append(name, value);
  }

  toString() {
    const query = [...this.settings].map(
      ([name, value]) => `${escaped(name)}=${escaped(value).replaceAll("%20", "+")}`,
    );
    return this.scheme + escaped(this.target) + (query.length > 0 ? `?${query.join("&")}` : "");
  }

  /** @returns {Form | undefined} */
  get form() {
    return forms.find((form) => {
      const model = new Address(form.address);
      const sameKind = [...model.settings].every(([name, value]) => this.settings.get(name) === value);
      const fixedTarget = model.target && !form.target;
      return model.scheme === this.scheme && sameKind && (!fixedTarget || model.target === this.target);
    });
  }

  /** False while it lacks something that its form requires. */
  get isWhole() {
    const { form } = this;
    if (!form) return String(this) !== "";
    const lacking = form.settings.some(({ name, required }) => required && !this.settings.get(name));
    return !lacking && (!form.target || this.target !== "");
  }
}
