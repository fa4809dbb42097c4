import { request } from "../lib/api.js";
import { offerMovements } from "../lib/asker.js";
import { attempt, field, find, findAll, make, onSubmit, setText, showProblem } from "../lib/dom.js";
import { percent, withUnit } from "../lib/format.js";
import { chosen, keyOf, tellDecoder, tellStatus } from "../lib/live.js";
import { Mapping } from "../lib/mapping.js";
import { Scope } from "../lib/scope.js";
import { connect } from "../lib/socket.js";
import { showSources } from "../lib/sources.js";
import { enableTabs, showTab } from "../lib/tabs.js";
import { everyFrame } from "../lib/timing.js";
import { Limb } from "../limb/limb.js";
import { lookUp } from "../live/menu.js";
import "../live/outlets.js";
import { offerRecalibration } from "../live/recalibration.js";
import { offerSetups } from "../sources/saved.js";
import "../tasks/launcher.js";

/** @import { Decoder, Output, Status } from "../lib/live.js" */
/** @import { Pose, Rig } from "../lib/types.js" */

const GLIDE_MS = 90;
const LATENCIES_KEPT = 200;
const REMEMBERED_TAB = "live tab";

const limb = new Limb(find("#limb"));
/** @type {{model: Decoder, mapping: Mapping} | undefined} */
let loaded;
/** @type {Status | undefined} */
let status;
/** @type {Rig | null} */
let rig = null;
/** @type {Output | undefined} */
let latest;
/** @type {number[]} */
let latencies = [];
let connected = true;
let cueing = false;
let wanted = "";
/** @type {Pose} */
let pose = {};

/** Whether the decisions that are coming in belong to the model on the page. */
const isDecoding = () => Boolean(status?.running && loaded && keyOf(status) === keyOf(loaded.model));
const offer = () =>
  offerMovements("live", isDecoding() && !cueing && rig?.askable ? (loaded?.mapping.askable() ?? []) : []);

offerSetups(({ sources }) => showSources(sources));

/** @type {(key: string) => Promise<void>} */
async function load(key) {
  wanted = key;
  const model = await lookUp(key);
  if (wanted !== key) return;
  field("model").value = key;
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
  find("#confidence-readout").hidden = find("#speed-readout").hidden = !model.classes;
  setText(find("#window"), `${model.recipe.window_ms} ms`);
  offer();
  tellDecoder(model);
}

/** @type {(next: Status) => void} */
function showStatus(next) {
  const before = status;
  const isNew = !before?.running || keyOf(before) !== keyOf(next);
  status = next;
  if (isNew) [latest, latencies] = [undefined, []];
  find("#simulated").hidden = !next.running || !next.simulated;
  find("#stop").toggleAttribute("disabled", !next.running);
  setText(find("#start"), next.running ? "Restart" : "Start");
  find("#start").toggleAttribute("disabled", next.running && next.attached);
  find("#attached").hidden = !next.running || !next.attached;
  const bursts = `This source sends only every ${next.burst_ms} ms, so if it falls silent, rest can take over 200 ms.`;
  showProblem(next.running && next.burst_ms ? bursts : "", "#bursts");
  const unused = `The model keeps the inputs that it was trained on, so it is not given ${next.unused?.join(", ")}.`;
  showProblem(next.running && next.unused ? unused : "", "#unused");
  if (before?.running && next.error) showProblem(next.error);
  // A reload, or a second window, shows what is running, unless it was sent here for another model.
  const sentFor = before ? null : new URLSearchParams(location.search).get("model");
  if (
    next.running &&
    isNew &&
    !isDecoding() &&
    !(sentFor && sentFor !== keyOf(next) && sentFor !== String(next.previous))
  ) {
    attempt(() => load(keyOf(next)));
  }
  offer();
  tellStatus(next);
}

/** @type {(decision: Output | undefined) => void} */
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
      angle !== undefined ? withUnit(angle.toFixed(1), unit) : probability !== undefined ? percent(probability) : "–",
    );
  });
  const slow = latencies.toSorted((a, b) => a - b)[Math.floor(0.95 * latencies.length)];
  setText(find("#confidence"), decision ? percent(decision.confidence) : "–");
  setText(find("#speed"), decision ? percent(decision.speed) : "–");
  setText(find("#latency"), decision && slow !== undefined ? `${slow.toFixed(1)} ms` : "–");
}

/** @type {(decision: Output | undefined) => string} */
function headline(decision) {
  if (!connected) return "No connection";
  if (!isDecoding()) return "Not running";
  if (!decision) return "Starting";
  if (decision.fault) return decision.fault === "silence" ? "No signal" : "At rest";
  if (decision.angles) return "Following";
  return decision.class < 0 ? "Not sure" : (loaded?.mapping.title(decision.class) ?? "");
}

let lastFrame = 0;
everyFrame((milliseconds) => {
  const decision = isDecoding() && connected ? latest : undefined;
  const goal = (decision && loaded?.mapping.pose(decision)) ?? {};
  const share = 1 - Math.exp((lastFrame - milliseconds) / GLIDE_MS);
  const glided = Object.keys({ ...pose, ...goal }).map((joint) => {
    const angle = pose[joint] ?? 0;
    return /** @type {const} */ ([joint, angle + share * ((goal[joint] ?? 0) - angle)]);
  });
  pose = Object.fromEntries(glided.filter(([joint, angle]) => joint in goal || Math.abs(angle) > 0.1));
  lastFrame = milliseconds;
  if (!find("#limb").hidden) limb.draw(pose);
  setText(find("#decision"), headline(decision));
  showProblem(decision?.fault ? `The outputs are at rest: ${decision.reason}.` : "", "#resting");
  showNumbers(decision?.fault ? undefined : decision);
});

new Scope("live", {
  onRig(opened) {
    rig = opened;
    offer();
  },
});
showTab(sessionStorage.getItem(REMEMBERED_TAB));
enableTabs((name) => sessionStorage.setItem(REMEMBERED_TAB, name));
field("model").addEventListener("change", () => attempt(() => load(field("model").value)));
find("#stop").addEventListener("click", () => attempt(() => request("DELETE", "/live")));
onSubmit("#live", () => request("PUT", "/live", chosen()), "#start");
offerRecalibration(
  () =>
    Object.fromEntries(loaded?.model.classes?.map((name, i) => [name, loaded?.mapping.movement(i)?.name ?? ""]) ?? []),
  (now) => {
    cueing = now;
    offer();
  },
);

await attempt(() => load(new URLSearchParams(location.search).get("model") ?? field("model").value));
connect("/live/socket", {
  open: () => (connected = true),
  close: () => {
    // The server may come back with nothing running, and then has nothing to say.
    if (status) showStatus({ ...status, running: false });
    connected = false;
  },
  status: showStatus,
  decisions: (/** @type {Output[]} */ outputs) => {
    latest = outputs.at(-1);
    latencies = [...latencies, ...outputs.flatMap((o) => (o.fault ? [] : o.latency_ms))].slice(-LATENCIES_KEPT);
  },
});
