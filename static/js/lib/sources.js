// The list of sources on the Set-up and Live pages.

import { find, findAll } from "./dom.js";
import { armbandPage, offerDevices } from "./finder.js";

/** @type {() => string[]} */
export const chosenSources = () =>
  findAll("#sources input").map((input) => /** @type {HTMLInputElement} */ (input).value.trim());

/** @type {(address: string) => boolean} False while an address still lacks its port or name. */
export const isWhole = (address) => !/^((lsl|push|serial):)?(\?|$)/.test(address);

/** @type {(address: string) => string} What an address has in common with the others of its entry in the menu. */
function kindOf(address) {
  const [base, settings] = address.split("?");
  if (base.startsWith("replay:") || armbandPage(base)) return base;
  return `${base.split(":")[0]} ${new URLSearchParams(settings).get("format")}`;
}

/** @type {(position: number, address: string) => void} Changes a source as if the user had. */
export function changeSource(position, address) {
  const input = /** @type {HTMLInputElement} */ (findAll("#sources input")[position]);
  input.value = address;
  input.dispatchEvent(new Event("change", { bubbles: true }));
}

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
  const offer = () => offerDevices(kind.value, input, find(".finder", row));
  const matchKind = () => {
    const before = kind.value;
    kind.value = [...kind.options].find(({ value }) => kindOf(value) === kindOf(input.value))?.value ?? "";
    if (kind.value !== before) offer();
  };
  input.value = address;
  matchKind();
  input.addEventListener("input", matchKind);
  kind.addEventListener("change", () => {
    input.value = kind.value;
    offer();
    if (!isWhole(kind.value)) input.focus();
  });
  find("button", row).addEventListener("click", () => {
    row.remove();
    find("#sources").dispatchEvent(new Event("change", { bubbles: true }));
  });
  find("#sources").append(row);
}
