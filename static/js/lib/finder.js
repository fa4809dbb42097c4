// Helps to finish a source's address, by listing what is there.

import { ARMBANDS } from "../armbands/armbands.js";
import { request } from "./api.js";
import { attempt, make } from "./dom.js";
import { figure, plural } from "./format.js";

/** @typedef {{label: string, address: string}} Choice */
/** @typedef {{label: string, none: string, list: () => Promise<Choice[]>}} Search */

/** @type {(address: string) => string} The page that pairs the armband which an address names, if it names one. */
export function armbandPage(address) {
  const name = Object.keys(ARMBANDS).find((name) => address === `push:${name}`);
  return name ? `/${name}` : "";
}

/** @type {(host: string) => Promise<Choice[]>} */
async function lslStreams(host) {
  /** @type {{source: string, name: string, host: string, channels: number, rate: number}[]} */
  const found = await request("POST", "/lsl/search", { host });
  return found.map(({ source, name, host, channels, rate }) => ({
    label: `${name} on ${host}: ${rate > 0 ? `${plural(channels, "channel")}, ${figure(rate, 6)} Hz` : "markers"}`,
    address: source,
  }));
}

/** @type {(kind: string, input: HTMLInputElement) => Search[]} */
function searchesFor(kind, input) {
  /** @type {(list: "ports" | "pushed", address: (name: string) => string) => Promise<Choice[]>} */
  const listed = async (list, address) =>
    (await request("GET", "/devices"))[list].map((/** @type {string} */ label) => ({ label, address: address(label) }));
  if (kind === "lsl:") {
    return [
      { label: "Search this computer", none: "No stream answered.", list: () => lslStreams("") },
      { label: "Search the network", none: "No stream answered. Is a firewall on?", list: () => lslStreams("any") },
    ];
  } else if (kind.startsWith("serial:")) {
    const address = (/** @type {string} */ port) => input.value.replace(/^[^?]*/, () => `serial:${port}`);
    return [{ label: "List the ports", none: "No serial port was found.", list: () => listed("ports", address) }];
  } else if (kind === "push:") {
    const address = (/** @type {string} */ name) => `push:${name}`;
    return [{ label: "List the programs", none: "No program is sending.", list: () => listed("pushed", address) }];
  }
  return [];
}

/**
 * @param {string} kind The address that the source's entry in the menu suggests.
 * @param {HTMLInputElement} input
 * @param {HTMLElement} place
 */
export function offerDevices(kind, input, place) {
  const choose = (/** @type {Choice} */ { label, address }) => {
    const onclick = () => {
      input.value = address;
      place.replaceChildren(...buttons);
      input.dispatchEvent(new Event("change", { bubbles: true }));
    };
    return make("button", { type: "button", className: "found", onclick }, label);
  };
  const buttons = searchesFor(kind, input).map(({ label, none, list }) => {
    const button = make("button", { type: "button", className: "link" }, label);
    button.onclick = () =>
      attempt(async () => {
        const found = (await list()).map(choose);
        if (!button.isConnected) return;
        place.replaceChildren(...buttons, ...(found.length > 0 ? found : [make("span", { className: "hint" }, none)]));
      }, button);
    return button;
  });
  place.replaceChildren(...buttons);
  const href = armbandPage(kind);
  if (href) place.append(make("a", { href, target: `sinew-${href.slice(1)}` }, "Pair the armband"));
  // Listing ports and programs sends nothing, so it need not wait to be asked for.
  if (kind !== "lsl:" && input.value === kind) buttons[0]?.click();
}
