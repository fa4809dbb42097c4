// The fields of one source, made from its driver's description. They edit its address.

import { make } from "../lib/dom.js";
import { columnsField } from "./columns.js";
import { control, labelled } from "./controls.js";
import { finder } from "./finder.js";
import { sensorsField } from "./sensors.js";

/** @import { Address, Form, Setting } from "./address.js" */

/**
 * What a field may do to its source.
 * @typedef {object} Source
 * @property {() => Address} address As it now stands.
 * @property {(change: (address: Address) => void) => void} edit For a change that the fields already show.
 * @property {(change: (address: Address) => void) => void} replace For one that they do not.
 * @property {() => string[]} inputs Its channels, once it has been open.
 * @property {import("./columns.js").Glimpse} [glimpse] What its board last printed.
 */

/** @type {Record<string, (setting: Setting, source: Source) => HTMLElement>} */
const SPECIAL = { columns: columnsField, sensors: sensorsField };

/** @type {(setting: Setting, source: Source) => HTMLElement} */
function plainField(setting, source) {
  const input = control(setting, source.address().settings.get(setting.name) ?? "");
  input.onchange = () => source.edit((address) => address.set(setting.name, input.value.trim()));
  return labelled(setting, input);
}

/** @type {(setting: Setting, source: Source) => HTMLElement} */
function targetField(setting, source) {
  const input = control({ ...setting, name: "target" }, source.address().target);
  input.onchange = () => source.replace((address) => (address.target = input.value.trim()));
  return labelled(setting, input, ...finder(setting.type, source));
}

/** @type {(form: Form, source: Source) => HTMLElement[]} */
export function fieldsOf(form, source) {
  const field = (/** @type {Setting} */ setting) => (SPECIAL[setting.type] ?? plainField)(setting, source);
  const rare = form.settings.filter(({ rare }) => rare);
  const open = rare.some(({ name }) => source.address().settings.has(name));
  return [
    make("p", { className: "hint" }, form.help),
    ...(form.pairing ? [make("a", { href: form.pairing, target: form.pairing }, "Pair the armband")] : []),
    ...(form.target ? [targetField(form.target, source)] : []),
    ...form.settings.filter(({ rare }) => !rare).map(field),
    make(
      "details",
      { open },
      make("summary", {}, "Rarely needed"),
      make("div", { className: "fields" }, ...rare.map(field)),
    ),
  ];
}
