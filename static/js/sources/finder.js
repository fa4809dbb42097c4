// Helps to finish a source's address, by listing what is there.

import { request } from "../lib/api.js";
import { make, onClick } from "../lib/dom.js";
import { figure, plural } from "../lib/format.js";
import { Address } from "./address.js";
import { linkButton } from "./controls.js";

/** @import { Source } from "./form.js" */
/** @typedef {{label: string, choose: (address: Address) => void}} Choice */
/** @typedef {{label: string, none: string, list: (address: Address) => Promise<Choice[]>}} Search */

/** @type {(host: string) => Promise<Choice[]>} */
async function lslStreams(host) {
  /** @type {{source: string, name: string, host: string, channels: number, rate: number}[]} */
  const streams = await request("POST", "/lsl/search", { host });
  return streams.map(({ source, name, host, channels, rate }) => ({
    label: `${name} on ${host}: ${rate > 0 ? `${plural(channels, "channel")}, ${figure(rate, 6)} Hz` : "markers"}`,
    choose(address) {
      const found = new Address(source);
      address.target = found.target;
      for (const name of ["host", "id"]) address.set(name, found.settings.get(name) ?? "");
    },
  }));
}

/** @type {(list: "ports" | "pushed") => Promise<Choice[]>} */
async function listed(list) {
  /** @type {string[]} */
  const names = (await request("GET", "/devices"))[list];
  return names.map((label) => ({ label, choose: (address) => (address.target = label) }));
}

/** @type {Record<string, Search[]>} By the type of a form's target. */
const SEARCHES = {
  stream: [
    { label: "Search", none: "No stream answered.", list: ({ settings }) => lslStreams(settings.get("host") ?? "") },
    { label: "Search the network", none: "No stream answered. Is a firewall on?", list: () => lslStreams("any") },
  ],
  port: [{ label: "List the ports", none: "No serial port was found.", list: () => listed("ports") }],
  program: [{ label: "List the programs", none: "No program is sending.", list: () => listed("pushed") }],
};

/** @type {(type: string, source: Source) => HTMLElement[]} */
export function finder(type, source) {
  if (!SEARCHES[type]) return [];
  const place = make("div", { className: "chips finder", ariaLive: "polite" });
  const offer = (/** @type {Choice} */ { label, choose }) =>
    make("button", { type: "button", className: "found", onclick: () => source.replace(choose) }, label);
  const buttons = SEARCHES[type].map(({ label, none, list }) => {
    const button = linkButton(label);
    onClick(button, async () => {
      const found = (await list(source.address())).map(offer);
      place.replaceChildren(...buttons, ...(found.length > 0 ? found : [make("span", { className: "hint" }, none)]));
    });
    return button;
  });
  place.append(...buttons);
  // Listing ports and programs sends nothing, so it need not wait to be asked for.
  if (type !== "stream" && !source.address().target) buttons[0].click();
  return [place];
}
