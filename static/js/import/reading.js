import { field, find, make } from "../lib/dom.js";

/** @typedef {{format: string, sheets?: string[], sheet?: string}} Reading */

/**
 * Offers the file's sheets or arrays. With no reading the file was refused, and the cure may be to type the name of
 * one, or to describe its bytes.
 * @type {(reading: Reading | undefined) => void}
 */
export function showReading(reading) {
  const { format, sheets = [], sheet } = reading ?? {};
  const chosen = field("sheet").value.trim();
  const names = chosen && !sheets.includes(chosen) ? [chosen, ...sheets] : sheets;
  find("#sheets select").replaceChildren(
    make("option", { value: "" }, chosen ? "The likeliest" : `The likeliest: ${sheet}`),
    ...names.map((name) => make("option", { value: name, selected: name === chosen }, name)),
  );
  find("#sheets span").textContent = format === "xlsx" ? "Sheet" : "Array";
  find("#sheets").hidden = !reading || (names.length < 2 && !chosen);
  find("#sheet").hidden = Boolean(reading);
  find("#binary").hidden = Boolean(reading) && format !== "binary";
}

field("sheets").addEventListener("change", () => {
  field("sheet").value = field("sheets").value;
  field("sheet").dispatchEvent(new Event("change"));
});
