// The columns of a board that prints text, each beside what the board has just printed in it.

import { request } from "../lib/api.js";
import { make } from "../lib/dom.js";
import { plural } from "../lib/format.js";
import { apart, grouped, linkButton } from "./controls.js";

/** @import { Address, Setting } from "./address.js" */
/** @import { Source } from "./form.js" */

/**
 * @typedef {object} Glimpse
 * @property {string} port
 * @property {string[]} lines
 * @property {string[][]} rows
 * @property {number} skipped
 * @property {string[]} columns
 * @property {number} rate
 * @property {string} [problem]
 */

/** @type {Record<string, string>} */
const ROLES = {
  emg: "EMG",
  angle: "Angle, °",
  sensor: "Force or switch",
  other: "Other signal",
  skip: "Leave out",
  ms: "Clock, ms",
  us: "Clock, µs",
  roll: "Roll",
  pitch: "Pitch",
  yaw: "Yaw",
  ax: "Acceleration X",
  ay: "Acceleration Y",
  az: "Acceleration Z",
  gx: "Angular rate X",
  gy: "Angular rate Y",
  gz: "Angular rate Z",
};

/** @type {(address: Address) => string[]} */
const columnsOf = ({ settings }) =>
  (settings.get("columns") ?? "")
    .split(",")
    .map((role) => role.trim())
    .filter(Boolean);

/** @type {(address: Address, roles: string[]) => void} A column of a force or a switch gets its sensor's fields. */
function setColumns(address, roles) {
  const channelOf = (/** @type {string} */ sensor) => sensor.split(",")[0];
  const wanted = roles.flatMap((role, i) => (role === "sensor" ? [`Column ${i + 1}`] : []));
  const stays = (/** @type {string} */ channel) => wanted.includes(channel) || !channel.startsWith("Column ");
  const kept = address.settings.getAll("sensor").filter((sensor) => stays(channelOf(sensor)));
  address.set("columns", roles.join(","));
  address.set("sensor", ...kept, ...wanted.filter((channel) => !kept.map(channelOf).includes(channel)));
}

/** @type {(source: Source) => Promise<void>} Fills in what is blank, and columns that cannot be right. */
async function listen(source) {
  const { target: port } = source.address();
  const nothing = { lines: [], rows: [], skipped: 0, columns: [], rate: 0 };
  source.glimpse = { ...nothing, port, problem: "Listening…" };
  /** @type {Glimpse} */
  const heard = await request("POST", "/serial/lines", { source: String(source.address()) }).catch((error) => ({
    ...nothing,
    problem: error.message,
  }));
  if (source.address().target !== port) return;
  source.glimpse = { ...heard, port };
  source.replace((address) => {
    if (heard.rate > 0 && !address.settings.get("rate")) address.set("rate", String(heard.rate));
    if (heard.columns.length > 0 && heard.columns.length !== columnsOf(address).length) {
      setColumns(address, heard.columns);
    }
  });
}

/** @type {(glimpse: Glimpse) => string} */
function verdict({ problem, rows, rate, skipped }) {
  if (problem) return problem;
  if (rows.length === 0) return "These are not lines of numbers. If they are gibberish, the baud is wrong.";
  const pace = rate > 0 ? `About ${rate} lines came a second.` : "Too few lines came to tell the rate.";
  const others = skipped > 0 ? ` ${plural(skipped, "line")} did not fit.` : "";
  return `${pace}${others} Check what each column is: Sinew only guesses.`;
}

/** @type {(setting: Setting, source: Source) => HTMLElement} */
export function columnsField(setting, source) {
  const address = source.address();
  const button = linkButton("Look at what the board prints");
  const status = make("p", { className: "hint glimpse sentence", role: "status" });
  button.disabled = !address.target;
  button.onclick = () => {
    button.disabled = true;
    status.textContent = "Listening…";
    listen(source);
  };
  const glimpse = source.glimpse?.port === address.target ? source.glimpse : undefined;
  if (glimpse) status.textContent = verdict(glimpse);
  // Opening a port restarts many boards, so one that is set up already is left alone.
  else if (address.target && !address.isWhole) button.click();

  /** @type {HTMLSelectElement[]} */
  const selects = columnsOf(address).map((role, i) => {
    const options = (setting.choices ?? []).map((value) => make("option", { value }, ROLES[value] ?? value));
    const select = apart(make("select", { ariaLabel: `Column ${i + 1}` }, ...options), `column-${i + 1}`);
    select.value = role;
    const roles = () => selects.map(({ value }) => value);
    select.onchange = () => source.replace((edited) => setColumns(edited, roles()));
    return select;
  });
  const printed = (/** @type {number} */ column) => (glimpse?.rows ?? []).map((row) => row[column]).join("  ");
  const rows = selects.map((select, i) => make("li", {}, select, make("code", {}, printed(i))));
  const lines = glimpse?.lines.length ? [make("pre", {}, glimpse.lines.slice(-3).join("\n"))] : [];
  return grouped(setting, ...lines, make("ol", { className: "printed" }, ...rows), status, button);
}
