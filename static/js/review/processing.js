// The session's processing, normalisation and pairs: what they are, and the dialog that changes them.

import { request } from "../lib/api.js";
import { attempt, field, find, findAll, setText, showProblem } from "../lib/dom.js";
import { date, minutes } from "../lib/format.js";
import { PairList } from "./pairs.js";
import { channelOf, edit, mayChange, session } from "./session.js";

/**
 * @import { Pairs } from "./pairs.js"
 * @typedef {Record<string, string | number | boolean>} Processing
 * @typedef {{to: string, session?: number, start?: number, end?: number, values?: Record<string, number>}} Normalisation
 * @typedef {{processing: Processing, normalisation: Normalisation, pairs: {antagonists: Pairs, sides: Pairs}}} Settings
 * @typedef {{hum: {hz: number, channel: string, share: number} | null,
 *   pairs: {antagonists: string[][], sides: string[][]}}} Advice
 */

const PROBLEM = "#processing-problem";

/** @type {HTMLDialogElement} */
const dialog = find("#processing-dialog");
/** @type {HTMLInputElement[]} */
const filterFields = findAll("#filter-fields [name]");
/** @type {HTMLInputElement[]} */
const references = findAll("[data-reference]");
/** @type {HTMLInputElement[]} An account brings its own name. */
const [author] = findAll("[name=processing_author]");
const [antagonists, sides] = [new PairList("antagonists"), new PairList("sides")];

/** @type {Processing[]} */
let presets = [];
/** @type {Advice["hum"]} */
let hum = null;
/** @type {Settings} What the dialog showed on opening. Only what differs from it is sent. */
let shown;
let drawn = JSON.stringify(session.settings.processing);

/** @type {(input: HTMLInputElement) => string} */
const keyOf = (input) => input.dataset.setting ?? input.name;

/** @type {() => Promise<Advice>} */
const fetchAdvice = () => request("GET", `/sessions/${session.id}/advice`);

/** @returns {boolean} Whether the processing has changed since it was last shown, which outdates the waveforms. */
export function showProcessing() {
  const before = drawn;
  drawn = JSON.stringify(session.settings.processing);
  const offered = hum && hum.hz !== session.settings.processing.notch ? hum : null;
  setText(find("#processing-summary"), session.settings_summary);
  setText(
    find("#hum"),
    offered ? `Hum is ${Math.round(100 * offered.share)}% of the power of ${offered.channel}.` : "",
  );
  setText(find("#notch-it"), `Notch ${hum?.hz} Hz`);
  find("#notch-it").hidden = !offered || !mayChange();
  return drawn !== before;
}

/** @type {(processing: Processing) => void} */
function fillFilter(processing) {
  for (const input of filterFields) input.value = String(processing[keyOf(input)]);
}

/** @returns {Processing} It has a preset's name only while it has all of that preset's values. */
function readFilter() {
  const standard = presets[0];
  const values = filterFields.map((input) => {
    const type = typeof standard[keyOf(input)];
    return [
      keyOf(input),
      type === "number" ? Number(input.value) : type === "boolean" ? input.value === "true" : input.value,
    ];
  });
  const alike = presets.filter((preset) => values.every(([key, value]) => preset[String(key)] === value));
  const preset = alike.find(({ name }) => name === field("preset").value) ?? alike[0];
  return { ...Object.fromEntries(values), name: preset?.name ?? "" };
}

/** @returns {Settings} */
function read() {
  const typed = references.filter(({ value }) => value).map((input) => [input.dataset.reference, Number(input.value)]);
  return {
    processing: readFilter(),
    normalisation: {
      to: field("basis").value,
      session: Number(field("mvc_session").value),
      start: Number(field("mvc_start").value),
      end: Number(field("mvc_end").value),
      values: Object.fromEntries(typed),
    },
    pairs: { antagonists: antagonists.value, sides: sides.value },
  };
}

/** Shows only the fields that count, and the preset that they amount to. */
function refresh() {
  const lowPass = field("envelope").value === "low-pass";
  for (const [name, counts] of Object.entries({ window_ms: !lowPass, envelope_hz: lowPass, envelope_order: lowPass })) {
    field(name).parentElement?.toggleAttribute("hidden", !counts);
  }
  for (const label of findAll("[data-basis]")) label.hidden = label.dataset.basis !== field("basis").value;
  field("preset").value = String(readFilter().name);
  find("#delete-preset").toggleAttribute("disabled", !field("preset").value);
}

/** @param {unknown} chosen A preset's name. */
async function listPresets(chosen) {
  presets = await request("GET", "/presets");
  const options = presets.map(({ name }) => new Option(String(name), String(name), false, name === chosen));
  field("preset").replaceChildren(...options, Object.assign(new Option("Custom", ""), { disabled: true }));
}

/** @param {Normalisation} normalisation */
async function fillNormalisation({ to, session: chosen, start, end, values }) {
  /** @type {{id: number, subject: string, started: string, duration: number, state: string}[]} */
  const sessions = await request("GET", "/sessions");
  const own = sessions.filter(({ id, subject }) => subject === session.subject || id === chosen);
  const preferred = chosen ?? own.findLast(({ id }) => id !== session.id)?.id;
  field("mvc_session").replaceChildren(
    ...own.map(({ id, started, duration }) => {
      const text = `${id}: ${id === session.id ? "this one" : `${date(started)}, ${minutes(duration)}`}`;
      return new Option(text, String(id), false, id === preferred);
    }),
  );
  field("basis").value = to;
  field("mvc_start").value = String(start ?? "");
  field("mvc_end").value = String(end ?? "");
  for (const input of references) {
    const { key = "", name, unit } = channelOf(input.dataset.reference ?? "") ?? {};
    input.value = String(values?.[key] ?? "");
    setText(find("span", input.parentElement ?? dialog), `${name}, ${["V", "mV"].includes(unit ?? "") ? "µV" : unit}`);
  }
}

async function open() {
  const { processing, normalisation, pairs } = session.settings;
  const [advice] = await Promise.all([fetchAdvice(), listPresets(processing.name), fillNormalisation(normalisation)]);
  fillFilter(processing);
  antagonists.show(pairs.antagonists, advice.pairs.antagonists);
  sides.show(pairs.sides, advice.pairs.sides);
  refresh();
  shown = read();
  if (author) author.value = localStorage.getItem("author") ?? "";
  for (const button of findAll("[value=ok], #save-preset, #delete-preset", dialog)) button.hidden = !mayChange();
  showProblem("", PROBLEM);
  dialog.showModal();
}

async function apply() {
  const before = new Map(Object.entries(shown));
  const changed = Object.entries(read()).filter(
    ([key, now]) => JSON.stringify(now) !== JSON.stringify(before.get(key)),
  );
  if (author) localStorage.setItem("author", author.value.trim());
  if (changed.length > 0) await edit("settings", Object.fromEntries(changed));
  dialog.close();
}

async function savePreset() {
  const { name } = await request("POST", "/presets", { ...readFilter(), name: field("preset_name").value });
  field("preset_name").value = "";
  await listPresets(name);
  refresh();
}

async function deletePreset() {
  await request("DELETE", `/presets?${new URLSearchParams({ name: field("preset").value })}`);
  await listPresets("");
  refresh();
}

/** @param {() => void} showAll Called when the session may have changed. */
export function enableProcessing(showAll) {
  /** @type {(action: () => Promise<unknown>) => Promise<void>} A refusal leaves the dialog open, with what was typed. */
  const inDialog = (action) => attempt(action, undefined, PROBLEM);
  find("#processing").onclick = () => attempt(open);
  find("#notch-it").onclick = () => {
    const processing = { ...session.settings.processing, name: "", notch: hum?.hz };
    attempt(() => edit("settings", { processing }).finally(showAll));
  };
  find("#save-preset").onclick = () => inDialog(savePreset);
  find("#delete-preset").onclick = () => inDialog(deletePreset);
  find("[value=cancel]", dialog).onclick = () => dialog.close();
  field("preset").onchange = () => fillFilter(presets.find(({ name }) => name === field("preset").value) ?? presets[0]);
  dialog.onchange = () => dialog.open && refresh(); // until then it has no presets
  dialog.onsubmit = (event) => {
    event.preventDefault();
    if (mayChange()) inDialog(() => apply().finally(showAll));
  };
  fetchAdvice()
    .then((advice) => {
      hum = advice.hum;
      showProcessing();
    })
    .catch((error) => showProblem(error.message));
}
