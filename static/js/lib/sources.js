// The list of sources on the Set-up and Live pages.

import { find, findAll } from "./dom.js";

/** @type {() => string[]} */
export const chosenSources = () =>
  findAll("#sources input").map((input) => /** @type {HTMLInputElement} */ (input).value.trim());

/** @type {(addresses: string[]) => void} */
export function showSources(addresses) {
  find("#sources").replaceChildren();
  addresses.forEach(addSource);
}

/** @type {(address: string) => void} */
export function addSource(address) {
  const template = /** @type {HTMLTemplateElement} */ (find("#source-row"));
  const row = /** @type {HTMLElement} */ (find(".source", template.content).cloneNode(true));
  /** @type {HTMLSelectElement} */
  const kind = find("select", row);
  /** @type {HTMLInputElement} */
  const input = find("input", row);
  const matchKind = () => {
    kind.value = [...kind.options].find(({ value }) => value === input.value.split("?")[0])?.value ?? "";
  };
  input.value = address;
  matchKind();
  input.addEventListener("input", matchKind);
  kind.addEventListener("change", () => {
    input.value = kind.value;
    if (!kind.value) input.focus();
  });
  find("button", row).addEventListener("click", () => {
    row.remove();
    find("#sources").dispatchEvent(new Event("change", { bubbles: true }));
  });
  find("#sources").append(row);
}
