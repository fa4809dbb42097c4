// The list of sources on the Set-up and Live pages.

import { Address } from "../sources/address.js";
import { fieldsOf } from "../sources/form.js";
import { find, findAll } from "./dom.js";

/** @import { Source } from "../sources/form.js" */

/** @type {() => HTMLInputElement[]} */
const addressInputs = () => findAll("#sources [name=source]");

/** @type {string[][]} By source, as they were last open. */
let inputs = [];

/** @type {(channels: string[][]) => void} Tells the forms which channels each source has. */
export function offerInputs(channels) {
  inputs = channels;
}

/** @type {() => string[]} */
export const chosenSources = () => addressInputs().map(({ value }) => value.trim());

/** @type {(address: string) => boolean} False while an address still lacks its port, name or rate. */
export const isWhole = (address) => new Address(address).isWhole;

const announce = () => find("#sources").dispatchEvent(new Event("change", { bubbles: true }));

/** @type {(position: number, address: string) => void} Changes a source as if the user had. */
export function changeSource(position, address) {
  const input = addressInputs()[position];
  input.value = address;
  input.dispatchEvent(new Event("change", { bubbles: true }));
}

/** @type {(addresses: string[]) => void} */
export function showSources(addresses) {
  find("#sources").replaceChildren();
  addresses.forEach(addSource);
}

/** @type {(address: Address) => string} Its value in the menu, where each session to replay has an entry. */
const kindOf = (address) => (address.scheme === "replay:" ? `replay:${address.target}` : (address.form?.address ?? ""));

/** @type {(text: string) => void} */
export function addSource(text) {
  /** @type {HTMLTemplateElement} */
  const template = find("#source-row");
  const row = /** @type {HTMLElement} */ (find(".source", template.content).cloneNode(true));
  /** @type {HTMLSelectElement} */
  const kind = find("select", row);
  /** @type {HTMLInputElement} */
  const input = find("input", row);
  /** @type {HTMLDetailsElement} */
  const settings = find("details", row);

  /** @type {Source} */
  const source = {
    address: () => new Address(input.value),
    inputs: () => inputs[addressInputs().indexOf(input)] ?? [],
    edit(change) {
      const address = source.address();
      change(address);
      input.value = String(address);
      announce();
    },
    replace(change) {
      source.edit(change);
      showForm();
    },
  };

  function showForm() {
    const address = source.address();
    const focused = settings.contains(document.activeElement) && document.activeElement?.getAttribute("data-setting");
    kind.value = kindOf(address);
    if (kind.selectedIndex < 0) kind.value = "";
    settings.hidden = !address.form;
    settings.open ||= !address.isWhole;
    find(".fields", settings).replaceChildren(...(address.form ? fieldsOf(address.form, source) : []));
    if (focused) findAll(`[data-setting="${focused}"]`, settings)[0]?.focus();
  }

  input.value = text;
  input.addEventListener("change", showForm);
  kind.addEventListener("change", () => {
    input.value = kind.value;
    const { form } = source.address();
    settings.open = Boolean(form?.target ?? form?.pairing);
    showForm();
  });
  find(".remove", row).addEventListener("click", () => {
    row.remove();
    announce();
  });
  find("#sources").append(row);
  showForm();
}
