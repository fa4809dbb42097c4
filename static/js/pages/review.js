import { request } from "../lib/api.js";
import { keepDrawn } from "../lib/canvas.js";
import { attempt, field, find, findAll, onKeys, pageData } from "../lib/dom.js";
import { Scales } from "../lib/lanes.js";
import { drawStack, GUTTER } from "../lib/stack.js";
import { drawTimeline } from "../lib/timeline.js";
import { Trace } from "../lib/trace.js";

/** @import { Interval, Phase, Stream, Trial } from "../lib/types.js" */

/**
 * @type {{id: number, duration: number, streams: Stream[], attempts: (Trial & {phases: Phase[]})[],
 *   takes: Interval[], gaps: Interval[][], events: {time: number, kind: string}[], titles: Record<string, string>}}
 */
const session = pageData("session");
/** @type {HTMLCanvasElement} */
const detail = find("#detail");
/** @type {HTMLCanvasElement} */
const overview = find("#overview");
const rows = findAll("#trials tbody tr");
const scales = new Scales();
const leastSeconds = 20 / Math.max(...session.streams.map(({ rate }) => rate));

const bands = session.attempts.flatMap(({ phases, outcome }) =>
  phases.map((p) => ({ ...p, faint: outcome !== "complete" })),
);
const titleOf = (/** @type {string} */ name) => (Object.hasOwn(session.titles, name) ? session.titles[name] : name);
const titles = session.attempts.map((trial) => ({ ...trial, text: titleOf(trial.movement) }));
const marks = [
  ...session.takes.map(({ start }) => ({ time: start, colour: "muted" })),
  ...session.events
    .filter(({ kind }) => kind === "note" || kind === "marker")
    .map(({ time }) => ({ time, colour: "accent" })),
];

let shown = { start: 0, end: session.duration };
/** @type {Trace[]} */
let traces = [];
let chosen = -1;
let loading = false;

const plotWidth = () => Math.max(100, detail.clientWidth - GUTTER);
const seconds = () => shown.end - shown.start;

function draw() {
  scales.gain = Number(field("gain").value);
  drawTimeline(overview, session.duration, bands, shown);
  drawStack(detail, {
    shown,
    lanes: scales.lanes(session.streams, traces, shown),
    bands,
    titles,
    marks,
    gaps: session.gaps,
  });
}

/** One request is out at a time, and the last always is for the latest view. */
async function load() {
  if (loading || session.duration === 0) return;
  loading = true;
  const asked = shown;
  const query = `start=${asked.start}&end=${asked.end}&bins=${Math.min(4096, Math.round(plotWidth() * devicePixelRatio))}`;
  await attempt(async () => {
    const frames = session.streams.map((_, i) => request("GET", `/sessions/${session.id}/peaks?stream=${i}&${query}`));
    traces = (await Promise.all(frames)).map((frame) => new Trace(frame));
    draw();
    detail.dataset.shown = `${asked.start.toFixed(1)}-${asked.end.toFixed(1)}`;
  });
  loading = false;
  if (asked !== shown) await load();
}

/** @type {(centre: number, length: number) => void} */
function show(centre, length) {
  length = Math.min(session.duration, Math.max(leastSeconds, length));
  const start = Math.min(session.duration - length, Math.max(0, centre - length / 2));
  shown = { start, end: start + length };
  if (length > 0) draw();
  load();
}

/** @type {(factor: number, anchor?: number) => void} Keeps the time at `anchor`, a share of the width, in place. */
function zoom(factor, anchor = 0.5) {
  const length = Math.min(session.duration, Math.max(leastSeconds, seconds() * factor));
  show(shown.start + anchor * seconds() + (0.5 - anchor) * length, length);
}

/** @type {(share: number) => void} */
const pan = (share) => show(shown.start + (0.5 + share) * seconds(), seconds());

/** @type {(index: number) => void} */
function choose(index) {
  const trial = session.attempts[index];
  if (!trial) return;
  chosen = index;
  rows.forEach((row, i) => row.classList.toggle("current", i === index));
  rows[index].scrollIntoView({ block: "nearest" });
  show((trial.start + trial.end) / 2, 1.3 * (trial.end - trial.start));
}

const showWhole = () => show(0, Infinity);
rows.forEach((row, i) => row.addEventListener("click", () => choose(i)));
for (const button of findAll("[data-time]"))
  button.addEventListener("click", () => show(Number(button.dataset.time), 10));
find("#whole").addEventListener("click", showWhole);
find("#zoom-in").addEventListener("click", () => zoom(0.5));
find("#zoom-out").addEventListener("click", () => zoom(2));
field("gain").addEventListener("change", draw);
onKeys({
  ArrowDown: () => choose(chosen + 1),
  ArrowUp: () => choose(chosen - 1),
  ArrowLeft: () => pan(-0.25),
  ArrowRight: () => pan(0.25),
  "+": () => zoom(0.5),
  "-": () => zoom(2),
  0: showWhole,
});
detail.addEventListener("wheel", (event) => {
  // Over the names, the wheel scrolls through the channels.
  if (event.offsetX < GUTTER) return;
  event.preventDefault();
  if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) pan(event.deltaX / plotWidth());
  else zoom(Math.exp(event.deltaY / 400), (event.offsetX - GUTTER) / plotWidth());
});
detail.addEventListener("pointerdown", ({ pointerId }) => detail.setPointerCapture(pointerId));
detail.addEventListener("pointermove", ({ buttons, movementX }) => buttons && pan(-movementX / plotWidth()));
for (const type of /** @type {const} */ (["pointerdown", "pointermove"])) {
  overview.addEventListener(type, ({ buttons, offsetX }) => {
    const length = seconds() < session.duration ? seconds() : Math.min(20, session.duration / 2);
    if (buttons) show((offsetX / overview.clientWidth) * session.duration, length);
  });
}
keepDrawn(detail, () => pan(0));
