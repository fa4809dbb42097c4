// The part of a source's form that says which channels carry a force, a torque or a switch.

import { findAll, make } from "../lib/dom.js";
import { apart, grouped, linkButton } from "./controls.js";

/** @import { Setting } from "./address.js" */
/** @import { Source } from "./form.js" */

/** In the order of the setting's parts. */
const PARTS = [
  { name: "channel", label: "Channel", placeholder: "Its name or number" },
  { name: "name", label: "Name", placeholder: "Such as Grip" },
  { name: "unit", label: "Unit", placeholder: "As it is" },
  { name: "scale", label: "Scale", placeholder: "1" },
  { name: "zero", label: "Zero", placeholder: "0" },
];
const UNITS = ["N", "Nm", "kg", "V", "deg"];

let lists = 0;

/** @type {(input: HTMLInputElement, suggestions: () => string[]) => HTMLElement} */
function suggest(input, suggestions) {
  const list = make("datalist", { id: `sensor-suggestions-${++lists}` });
  input.setAttribute("list", list.id);
  input.onfocus = () => list.replaceChildren(...suggestions().map((value) => make("option", { value })));
  return list;
}

/** @type {(row: Element) => string} Empty until it has a channel. */
function settingOf(row) {
  /** @type {HTMLInputElement[]} */
  const inputs = findAll("input", row);
  const parts = inputs.map(({ value }) => value.replaceAll(",", " ").trim());
  return parts[0] && parts.join(",").replace(/,+$/, "");
}

/** @type {(setting: Setting, source: Source) => HTMLElement} */
export function sensorsField(setting, source) {
  const list = make("div", { className: "stack tight" });
  const save = () => source.edit((address) => address.set(setting.name, ...[...list.children].map(settingOf)));

  /** @type {(text: string) => HTMLInputElement} Returns its first input. */
  function addRow(text) {
    const values = text.split(",");
    const inputs = PARTS.map(({ name, placeholder }, i) => {
      const numeric = name === "scale" || name === "zero" ? { type: "number", step: "any" } : {};
      const input = make("input", { ...numeric, value: values[i]?.trim() ?? "", placeholder, autocomplete: "off" });
      input.onchange = save;
      return apart(input, `sensor-${name}`);
    });
    const labels = inputs.map((input, i) => make("label", {}, PARTS[i].label, input));
    const remove = linkButton("Remove");
    const suggestions = [suggest(inputs[0], source.inputs), suggest(inputs[2], () => UNITS)];
    const row = make("div", { className: "sensor" }, ...labels, ...suggestions, remove);
    remove.onclick = () => {
      row.remove();
      save();
    };
    list.append(row);
    return inputs[0];
  }

  source.address().settings.getAll(setting.name).forEach(addRow);
  const add = linkButton("Add a sensor");
  add.classList.add("add-sensor");
  add.onclick = () => addRow("").focus();
  return grouped(setting, list, add);
}
