// The inputs of a source's form.

import { make } from "../lib/dom.js";

/** @import { Setting } from "./address.js" */

let helps = 0;

/**
 * @template {HTMLElement} T
 * @param {T} element
 * @param {string} name
 * @returns {T} The element, kept out of the page's own form: Enter in it starts no recording.
 */
export function apart(element, name) {
  element.setAttribute("form", "");
  element.dataset.setting = name;
  return element;
}

/** @type {(setting: Setting, value: string) => HTMLInputElement | HTMLSelectElement} */
export function control({ name, type, blank, required, least, most, choices = [] }, value) {
  if (type === "choice") {
    const options = choices.map((choice, i) => make("option", { value: i > 0 ? choice : "" }, choice));
    const select = make("select", {}, ...options);
    select.selectedIndex = Math.max(0, choices.indexOf(value.toLowerCase()));
    return apart(select, name);
  }
  const input = make("input", { required, placeholder: required ? "" : blank, spellcheck: false, autocomplete: "off" });
  if (type === "number" || type === "whole") {
    Object.assign(input, { type: "number", min: least, max: most, step: type === "whole" ? 1 : "any" });
  }
  input.value = value;
  return apart(input, name);
}

/** @type {(setting: Setting, input: HTMLElement, ...more: HTMLElement[]) => HTMLElement} */
export function labelled({ label, help }, input, ...more) {
  const hint = make("p", { className: "hint", id: `source-help-${++helps}` }, help);
  input.setAttribute("aria-describedby", hint.id);
  return make("div", { className: "field" }, make("label", {}, label, input), hint, ...more);
}

/** @type {(setting: Setting, ...parts: HTMLElement[]) => HTMLElement} For a setting that takes several inputs. */
export const grouped = ({ label, help }, ...parts) =>
  make("fieldset", { className: "field" }, make("legend", {}, label), make("p", { className: "hint" }, help), ...parts);

/** @type {(label: string) => HTMLButtonElement} */
export const linkButton = (label) => make("button", { type: "button", className: "link" }, label);
