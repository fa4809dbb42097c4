import { request } from "../lib/api.js";
import { offerMovements } from "../lib/asker.js";
import { CueView } from "../lib/cue-view.js";
import { showDialog } from "../lib/dialog.js";
import { attempt, field, find, findAll, make, onKeys, onSubmit, setText, showList, showProblem } from "../lib/dom.js";
import { minutes, plural } from "../lib/format.js";
import { RunLink, targetPose } from "../lib/run.js";
import { Scope } from "../lib/scope.js";
import { everyFrame } from "../lib/timing.js";
import { linkToResult } from "../online/link.js";

/** @import { Protocol, RunStatus, Trial } from "../lib/types.js" */

// The mirror takes a third of a frame to draw, and the waveforms need every frame.
const MIRROR_MS = 50;
const STATES = { running: "recording", paused: "paused", saving: "saving", finished: "finished" };
const DISCONNECTED =
  "The Console has lost touch with Sinew and is trying to reconnect. If Sinew is running, the recording goes on.";

const link = new RunLink("console");
const mirror = new CueView(link);

/** @type {(action: string, details?: object) => Promise<void>} */
const command = (action, details) => attempt(() => request("POST", `/run/${action}`, details));

/** @type {Record<string, () => void>} */
const actions = {
  pause: () => command(link.status?.state === "paused" ? "resume" : "pause"),
  redo: () => command("redo"),
  skip: () => command("skip"),
  stop: async () => (await showDialog("#confirm-stop")) && command("stop"),
};

/** A Console that outlives a crash finds nothing running, and should say where its session went. */
async function mentionInterruption() {
  const last = (await request("GET", "/sessions")).at(-1);
  find("#interrupted").hidden = last?.state !== "interrupted";
  setText(find("#interrupted span"), `Session ${last?.id} of ${last?.subject} was interrupted.`);
  find("#interrupted a").setAttribute("href", `/sessions/${last?.id}`);
}

function render() {
  const { status, protocol, connected, active } = link;
  const idle = !status && connected;
  if (idle && find("#idle").hidden) attempt(mentionInterruption);
  find("#idle").hidden = !idle;
  for (const part of findAll("[data-when-running]")) part.hidden = !status;
  showProblem(connected ? (status?.alarm ?? "") : DISCONNECTED, "#alarm");
  showProblem(connected && !status?.alarm ? (status?.waiting ?? "") : "", "#waiting");
  if (!status) return;

  setText(find("#title"), `${status.subject} · ${protocol?.title ?? "No protocol"}`);
  find("#simulated").hidden = !status.simulated;
  const starting = status.state === "running" && status.waiting;
  setText(find("#state"), starting ? "starting" : STATES[status.state]);
  find("#state").className = `badge ${starting ? "paused" : STATES[status.state]}`;
  setText(find("#elapsed"), minutes(status.now));
  setText(find("#left"), status.end === null ? "–" : minutes(status.end - status.now));
  setText(find("#saved"), minutes(status.committed));
  setText(
    find("#screens"),
    status.screens > 0 ? `${plural(status.screens, "cue screen")} open` : "Open the cue screen",
  );
  setText(find("[data-action=pause] span"), status.state === "paused" ? "Resume" : "Pause");
  for (const button of findAll("#controls button")) {
    const needsProtocol = ["pause", "redo", "skip"].includes(button.dataset.action ?? "");
    button.toggleAttribute("disabled", !active || (needsProtocol && !protocol));
  }
  find("#finished").hidden = status.state !== "finished";
  find("#finished").classList.toggle("interrupted", Boolean(status.alarm));
  const ending = status.alarm ? "was interrupted" : "is saved";
  const kept = `${minutes(status.committed)}, ${plural(status.completed, "complete trial")}`;
  setText(find("#finished span"), `Session ${status.session} ${ending}: ${kept}.`);
  find("#review").setAttribute("href", `/sessions/${status.session}`);
  find("#train").setAttribute("href", `/models?sessions=${status.session}`);
  find("#train").hidden = status.completed === 0;
  setText(find("#scope .placeholder"), status.state === "finished" ? "The session is over." : "Waiting for samples.");
  if (status.state === "finished") linkToResult(find("#result"), status.session);
  find("#progress").hidden = find(".mirror").hidden = !protocol;
  renderTrials(status);
}

/** @type {(status: RunStatus) => void} */
function renderTrials({ trials, now, completed, remaining }) {
  setText(find("#count"), `${completed} of ${completed + remaining}`);
  Object.assign(find("#progress progress"), { max: Math.max(1, completed + remaining), value: completed });
  const rows = trials
    .filter(({ start }) => start <= now)
    .map(({ number, movement, repetition, flags = [], end, outcome }) => {
      const state = end > now ? "now" : outcome;
      return { number, movement, repetition, flags, state, canRedo: state === "complete" && link.active };
    });
  showList(find("#trials"), rows.reverse(), trialRow);
}

/** @param {Pick<Trial, "number" | "movement" | "repetition" | "flags"> & {state: string, canRedo: boolean}} row */
function trialRow({ number, movement, repetition, flags = [], state, canRedo }) {
  const redo = make(
    "button",
    { className: "link", ariaLabel: `Redo trial ${number}`, onclick: () => command("redo", { trial: number }) },
    "Redo",
  );
  return make(
    "tr",
    { className: state === "now" ? "current" : "" },
    make("td", { className: "number muted" }, String(number)),
    make(
      "td",
      { className: "wrap" },
      `${link.titleOf(movement)} `,
      make("span", { className: "muted" }, `rep. ${repetition}`),
      ...flags.map(({ name, reason }) => make("span", { className: "badge flag", title: reason }, name)),
    ),
    make("td", { className: "number" }, canRedo ? redo : make("span", { className: "badge" }, state)),
  );
}

/** @type {(joint: string) => number[]} */
const targetsOf = (joint) => link.protocol?.movements.flatMap(({ pose }) => pose[joint] ?? []) ?? [];

link.onChange = render;
new Scope("run", {
  mustShow: (joint) => (targetsOf(joint).length > 0 ? [0, ...targetsOf(joint).map((angle) => 1.15 * angle)] : []),
  decorate(scene) {
    scene.bands = link.status?.cues.filter(({ phase }) => phase !== "rest");
    scene.titles = link.status?.trials.map((trial) => ({ ...trial, text: link.titleOf(trial.movement) }));
    for (const lane of scene.lanes.filter(({ name }) => targetsOf(name).length > 0)) {
      lane.target = (time) => {
        const cue = link.cueAt(time);
        return cue ? (targetPose(cue, time)[lane.name] ?? 0) : 0;
      };
    }
  },
  async onRig(rig) {
    /** @type {Protocol | null} */
    const basics = rig?.askable ? await request("GET", "/protocols/quick") : null;
    offerMovements("run", basics?.movements ?? []);
  },
});
let mirroredAt = 0;
everyFrame((milliseconds) => {
  if (milliseconds - mirroredAt < MIRROR_MS) return;
  mirroredAt = milliseconds;
  mirror.draw(link.timeAt(milliseconds));
});

const buttonOf = (/** @type {string} */ action) => find(`[data-action=${action}]`);
for (const [action, run] of Object.entries(actions)) buttonOf(action).addEventListener("click", run);
onKeys({
  " ": () => buttonOf("pause").click(),
  r: () => buttonOf("redo").click(),
  k: () => buttonOf("skip").click(),
  q: () => buttonOf("stop").click(),
  n: () => field("text").focus(),
});
field("text").addEventListener("keydown", ({ key }) => key === "Escape" && field("text").blur());
onSubmit("#note", async () => {
  const text = field("text").value;
  /** @type {RunStatus} */
  const { now } = await request("POST", "/run/note", { text });
  showProblem(`Noted at ${minutes(now)}: ${text}`, "#noted");
  field("text").value = "";
  field("text").blur();
});
