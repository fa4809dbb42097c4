// Set-up's readouts of the force sensors and switches, which zero and scale them.

import { request } from "../lib/api.js";
import { find, make, onClick, setText } from "../lib/dom.js";
import { reading } from "../lib/format.js";
import { changeSource } from "../lib/sources.js";

/** @import { Level, Rig } from "../lib/types.js" */

let listed = "";

/** @type {(level: Level, load: number) => Promise<void>} */
async function calibrate({ stream, channel }, load) {
  const { source, address } = await request("POST", "/preview/sensor", { stream, channel, load });
  changeSource(source, address);
}

/** @type {(level: Level, name: string, unit: string) => HTMLElement} */
function rowOf(level, name, unit) {
  const zero = make("button", { className: "zero", ariaLabel: `Zero ${name}` }, "Zero");
  const load = make("input", {
    type: "number",
    step: "any",
    placeholder: `Load, ${unit}`,
    ariaLabel: `Load on ${name}`,
  });
  const scale = make("button", { className: "scale", ariaLabel: `Scale ${name}` }, "Scale");
  onClick(zero, () => calibrate(level, 0));
  onClick(scale, async () => {
    if (!load.valueAsNumber) throw new Error(`Put a known load on ${name}, and type it in ${unit}.`);
    await calibrate(level, load.valueAsNumber);
  });
  const readout = make("div", { className: "actions" }, make("b", {}, name), make("output", { ariaLive: "off" }));
  return make("div", { className: "stack tight" }, readout, make("div", { className: "source" }, zero, load, scale));
}

/** @type {(rig: Rig, levels: Level[]) => void} */
export function showLevels(rig, levels) {
  const channels = levels.map(({ stream, channel }) => rig.streams[stream].channels[channel]);
  const list = find("#levels");
  const key = JSON.stringify([channels, levels.map(({ stream, channel }) => [stream, channel])]);
  if (key !== listed)
    list.replaceChildren(...levels.map((level, i) => rowOf(level, channels[i].name, channels[i].unit)));
  listed = key;
  find("#sensors").hidden = levels.length === 0;
  levels.forEach(({ value }, i) => setText(find("output", list.children[i]), reading(value, channels[i].unit)));
}
