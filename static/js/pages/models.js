import { request } from "../lib/api.js";
import { ChannelChoice } from "../lib/channel-choice.js";
import { lossChart } from "../lib/chart.js";
import { attempt, field, find, findAll, make, onSubmit, setText, showProblem } from "../lib/dom.js";
import { minutes } from "../lib/format.js";
import { sleep } from "../lib/timing.js";

/**
 * @typedef {{id: number, state: string, stage: string, progress: number, remaining?: number,
 *   curve?: import("../lib/chart.js").Epoch[], error?: string, result?: {model: number}}} Job
 */

const POLL_MS = 120;
const SETTLE_MS = 250;

/** @type {HTMLInputElement[]} */
const sessions = findAll("[name=session]");
/** @type {HTMLSelectElement} */
const model = find("[name=model]");

const channels = new ChannelChoice(find("#channel-choice"));

const chosen = () => sessions.filter(({ checked }) => checked);
const target = () => /** @type {HTMLInputElement} */ (find("[name=target]:checked")).value;

let suitedToTrials = true;

/** Sessions without trials can only be split by time, and only teach angles. Unticking them takes that back. */
function suitSessions() {
  const hasTrials = chosen().every(({ dataset }) => dataset.trials !== "0");
  if (hasTrials === suitedToTrials) return;
  suitedToTrials = hasTrials;
  find(`[name=target][value=${hasTrials ? "movement" : "kinematics"}]`).click();
  const [before, now] = hasTrials ? ["time:0.7", ""] : ["", "time:0.7"];
  if (field("split").value === before) field("split").value = now;
}

function suitTarget() {
  for (const option of model.options) option.hidden = option.disabled = !option.dataset.targets?.includes(target());
  if (model.selectedOptions[0].disabled) model.value = "auto";
  const { about, fields = "" } = model.selectedOptions[0].dataset;
  find("#about").textContent = about ?? "";
  for (const label of findAll("[data-optional]"))
    label.hidden = !fields.split(" ").includes(label.querySelector("[name]")?.getAttribute("name") ?? "");
  showEstimate();
}

/** What the form asks for. */
function training() {
  /** @type {HTMLInputElement[]} */
  const settings = findAll("details label:not([hidden]) > [name], [name=split]");
  const values = settings.map(({ name, type, value }) => [name, type === "number" ? Number(value) : value.trim()]);
  const [kind, from] = model.value.split(":");
  return {
    ...Object.fromEntries(values),
    target: target(),
    channels: channels.picked(target() === "movement" ? ["emg"] : ["emg", "kinematic"]),
    sessions: chosen().map(({ value }) => Number(value)),
    ...(from ? { from: Number(from) } : { model: kind }),
  };
}

/** @type {(seconds: number) => string} No more exact than an estimate is. */
function roughly(seconds) {
  if (seconds < 1.5) return "a second";
  const [amount, unit] = seconds < 90 ? [seconds, "s"] : seconds < 5400 ? [seconds / 60, "min"] : [seconds / 3600, "h"];
  return `${amount < 10 ? Math.round(amount) : 5 * Math.round(amount / 5)} ${unit}`;
}

let estimates = 0;

/** Waits a moment first, because an estimate runs the network and arrow keys pass through many. */
async function showEstimate() {
  const [mine, place] = [++estimates, find("#estimate")];
  place.textContent = "";
  await sleep(SETTLE_MS);
  if (mine !== estimates || chosen().length === 0) return;
  // What is wrong with a recipe is said when Train is pressed.
  const ask = async () => request("POST", "/estimates", training());
  const estimate = await ask().catch(() => undefined);
  if (estimate && mine === estimates) place.textContent = `About ${roughly(estimate.seconds)} to train on this data.`;
}

/**
 * Shows a job until it ends.
 * @param {Job} job
 * @param {boolean} mine Whether it was started from this page, which then moves on to its result.
 */
async function follow(job, mine) {
  const [stage, bar] = [make("span", { role: "status" }), make("progress", { ariaLabel: "Training" })];
  const cancel = make(
    "button",
    { type: "button", onclick: () => attempt(() => request("DELETE", `/jobs/${job.id}`)) },
    "Cancel",
  );
  const row = make("div", { className: "job" }, stage, cancel, bar);
  const plot = make("div");
  /** @type {ReturnType<typeof lossChart> | undefined} */
  let showCurve;
  find("#jobs").append(row, plot);
  try {
    while (job.state === "running") {
      setText(
        stage,
        job.remaining === undefined ? job.stage : `${job.stage}, about ${minutes(job.remaining + 1)} left`,
      );
      if (job.curve) (showCurve ??= lossChart(plot))(job.curve);
      bar.value = job.progress;
      await sleep(POLL_MS);
      job = await request("GET", `/jobs/${job.id}`);
    }
  } finally {
    row.remove();
    plot.remove();
  }
  const page = `/models/${job.result?.model}`;
  if (!job.result) showProblem(job.error ?? "Training was cancelled, and nothing was stored.");
  else if (mine) location.href = page;
  else find("#jobs").append(make("a", { href: page }, `Model ${job.result.model} is ready`));
}

const query = new URLSearchParams(location.search);
const asked = query.get("sessions")?.split(",") ?? [sessions[0]?.value];
for (const box of sessions) {
  box.checked = asked.includes(box.value);
  box.addEventListener("change", suitSessions);
}
chosen()[0]?.closest("tr")?.scrollIntoView({ block: "nearest" });
find("#train").addEventListener("change", suitTarget);
// The channels are fetched only once the pipeline's settings have been opened.
find("#train details").addEventListener(
  "toggle",
  () => {
    const offer = () => attempt(() => channels.offer(chosen()[0]?.value ?? ""));
    for (const box of sessions) box.addEventListener("change", offer);
    offer();
  },
  { once: true },
);
const calibrated = [...model.options].find(({ value }) => value === `from:${query.get("from")}`);
if (calibrated) {
  find(`[name=target][value=${calibrated.dataset.targets}]`).click();
  calibrated.selected = true;
}
suitSessions();
suitTarget();

onSubmit("#train", async () => follow(await request("POST", "/jobs", training()), true), "#start");

/** @type {Job[]} */
const jobs = await request("GET", "/jobs");
for (const job of jobs.filter(({ state }) => state === "running")) attempt(() => follow(job, false));
