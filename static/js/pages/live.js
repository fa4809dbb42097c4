import { connect, request } from "../lib/api.js";
import { offerMovements } from "../lib/asker.js";
import { attempt, everyFrame, field, find, findAll, make, onSubmit, setText, showProblem } from "../lib/dom.js";
import { withUnit } from "../lib/format.js";
import { Mapping } from "../lib/mapping.js";
import { Scope } from "../lib/scope.js";
import { chosenSources, showSources } from "../lib/sources.js";
import { Limb } from "../limb/limb.js";

/** @import { Model, Pose, Rig } from "../lib/types.js" */
/** @typedef {{class: number, confidence: number, probabilities?: number[], angles?: number[], latency_ms: number}} Decision */
/** @typedef {{model: number, sources: string[], simulated: boolean, running: boolean, error?: string}} Status */

const SILENT_MS = 1000;
const GLIDE_MS = 90;
const LATENCIES_KEPT = 200;

const limb = new Limb(find("#limb"));
/** @type {{model: Model, mapping: Mapping} | undefined} */
let loaded;
/** @type {Status | undefined} */
let status;
/** @type {Rig | null} */
let rig = null;
/** @type {Decision | undefined} */
let latest;
/** @type {number[]} */
let latencies = [];
let heard = 0;
/** @type {Pose} */
let pose = {};

/** Whether the decisions that are coming in belong to the model on the page. */
const isDecoding = () => Boolean(status?.running && status.model === loaded?.model.model);
const offer = () => offerMovements("live", isDecoding() && rig?.askable ? (loaded?.mapping.askable() ?? []) : []);

/** @type {(id: string | number) => Promise<void>} */
async function load(id) {
  field("model").value = String(id);
  /** @type {Model} */
  const model = await request("GET", `/models/${encodeURIComponent(id)}`);
  if (field("model").value !== String(id)) return;
  loaded = { model, mapping: new Mapping(model) };
  showSources(isDecoding() && status ? status.sources : model.sources);
  const outputs = model.classes ?? model.joints ?? [];
  find("#outputs").replaceChildren(
    ...outputs.flatMap(() => [
      make("span"),
      make("progress", { value: 0, ariaHidden: "true" }),
      make("output", { ariaLive: "off" }),
    ]),
  );
  find("#confidence-readout").hidden = !model.classes;
  setText(find("#window"), `${model.recipe.window_ms} ms`);
  offer();
}

/** @type {(next: Status) => void} */
function showStatus(next) {
  const wasRunning = status?.running;
  status = next;
  [latest, latencies, heard] = [undefined, [], performance.now()];
  find("#simulated").hidden = !next.running || !next.simulated;
  find("#stop").toggleAttribute("disabled", !next.running);
  setText(find("#start"), next.running ? "Restart" : "Start");
  if (wasRunning && next.error) showProblem(next.error);
  // A reload, or a second window, shows what is running, unless it was sent here for another model.
  const wanted = new URLSearchParams(location.search).get("model") ?? String(next.model);
  if (next.running && !isDecoding() && wanted === String(next.model)) attempt(() => load(next.model));
  offer();
}

/** @type {(decision: Decision | undefined) => void} */
function showNumbers(decision) {
  const [names, bars, values] = ["span", "progress", "output"].map((tag) => findAll(`#outputs ${tag}`));
  names.forEach((name, i) => {
    setText(name, loaded?.mapping.title(i) ?? "");
    const [angle, probability] = [decision?.angles?.[i], decision?.probabilities?.[i]];
    const unit = loaded?.model.joints?.[i].unit ?? "";
    bars[i].setAttribute(
      "value",
      String(probability ?? (angle === undefined ? 0 : 0.5 + angle / (unit === "rad" ? 4 : 240))),
    );
    setText(
      values[i],
      angle !== undefined
        ? withUnit(angle.toFixed(1), unit)
        : probability !== undefined
          ? `${Math.round(100 * probability)}%`
          : "–",
    );
  });
  const slow = latencies.toSorted((a, b) => a - b)[Math.floor(0.95 * latencies.length)];
  setText(find("#confidence"), decision ? `${Math.round(100 * decision.confidence)}%` : "–");
  setText(find("#latency"), decision ? `${slow.toFixed(1)} ms` : "–");
}

/** @type {(decision: Decision | undefined, silent: boolean) => string} */
function headline(decision, silent) {
  if (!isDecoding()) return "Not running";
  if (!decision) return silent ? "No signal" : "Starting";
  if (decision.angles) return "Following";
  return decision.class < 0 ? "Not sure" : (loaded?.mapping.title(decision.class) ?? "");
}

let lastFrame = 0;
everyFrame((milliseconds) => {
  const silent = milliseconds - heard > SILENT_MS;
  const decision = isDecoding() && !silent ? latest : undefined;
  const goal = (decision && loaded?.mapping.pose(decision)) ?? {};
  const share = 1 - Math.exp((lastFrame - milliseconds) / GLIDE_MS);
  const glided = Object.keys({ ...pose, ...goal }).map((joint) => {
    const angle = pose[joint] ?? 0;
    return /** @type {const} */ ([joint, angle + share * ((goal[joint] ?? 0) - angle)]);
  });
  pose = Object.fromEntries(glided.filter(([joint, angle]) => joint in goal || Math.abs(angle) > 0.1));
  lastFrame = milliseconds;
  limb.draw(pose);
  setText(find("#decision"), headline(decision, silent));
  showNumbers(decision);
});

new Scope("live", {
  onRig(opened) {
    rig = opened;
    offer();
  },
});
field("model").addEventListener("change", () => attempt(() => load(field("model").value)));
find("#stop").addEventListener("click", () => attempt(() => request("DELETE", "/live")));
onSubmit(
  "#live",
  () => request("PUT", "/live", { model: Number(field("model").value), sources: chosenSources() }),
  "#start",
);

await attempt(() => load(new URLSearchParams(location.search).get("model") ?? field("model").value));
connect("/live/socket", {
  status: showStatus,
  decisions: (/** @type {Decision[]} */ decisions) => {
    [latest, heard] = [decisions.at(-1), performance.now()];
    latencies = [...latencies, ...decisions.map(({ latency_ms }) => latency_ms)].slice(-LATENCIES_KEPT);
  },
});
