import { keepDrawn } from "../lib/canvas.js";
import { showDialog } from "../lib/dialog.js";
import { attempt, field, find, findAll, onKeys, setText, showProblem, showWarnings } from "../lib/dom.js";
import { date } from "../lib/format.js";
import { GUTTER } from "../lib/stack.js";
import { enableTabs } from "../lib/tabs.js";
import { ask, editChannels } from "../review/dialogs.js";
import { boundariesOf, Layers } from "../review/layers.js";
import { showChosen, showHistory, showMeasures, showTrials } from "../review/lists.js";
import { drawPosture } from "../review/posture.js";
import { edit, mayEdit, session, titleOf } from "../review/session.js";
import { View } from "../review/view.js";

/** @import { Attempt } from "../review/session.js" */

const REASONS = ["Wrong movement", "No response", "Artefact", "Loose electrode", "Subject was distracted"];

let chosenNumber = 0;
let playing = false;

const chosen = () => session.attempts.find(({ number }) => number === chosenNumber);
const view = new View(() => {
  layers.draw(chosen());
  drawPosture(view);
});
const layers = new Layers(view, { chosen, point, move: (trial, from, to) => change(() => move(trial, from, to)) });

function showChoice() {
  showChosen(chosen());
  showMeasures(chosen()).catch((error) => showProblem(error.message));
}

function showAll() {
  showWarnings(session.warnings);
  setText(find("#date"), date(session.started));
  find("#redate").toggleAttribute("disabled", Boolean(session.sign_off));
  showTrials(choose);
  showHistory((time) => {
    view.show(time, 10);
    point(time);
  });
  showChoice();
  view.draw();
}

/** @type {(trial: Attempt | undefined) => void} */
function choose(trial) {
  if (!trial) return;
  const [start, end] = [Math.min(trial.start, trial.onset), Math.max(trial.end, trial.offset)];
  [chosenNumber, view.cursor, playing] = [trial.number, trial.onset, false];
  showChoice();
  view.show((start + end) / 2, 1.3 * (end - start));
}

/** @type {(time: number) => void} Places the cursor. The choice follows it, unless it is still near the chosen trial. */
function point(time) {
  const within = (/** @type {Attempt} */ trial) =>
    trial.outcome !== "merged" && trial.onset <= time && time < trial.offset;
  const current = chosen();
  const trial = current && within(current) ? current : (session.attempts.find(within) ?? current);
  chosenNumber = (trial ?? session.attempts.find(({ start, end }) => start <= time && time < end))?.number ?? 0;
  showChoice();
  view.point(time);
}

/** @type {(action: () => Promise<unknown>) => Promise<void>} Shows the session as it is afterwards, whatever came of it. */
const change = (action) => attempt(() => action().finally(showAll));

/** @type {(trial: Attempt, from: number, to: number) => Promise<void>} */
function move({ number }, from, to) {
  chosenNumber = number;
  return edit("move", { trial: number, from, to });
}

/** @type {(action: (trial: Attempt) => Promise<unknown>) => () => void} */
const onTrial = (action) => () =>
  change(async () => {
    const trial = chosen();
    if (!trial) throw new Error("Choose a trial first.");
    await action(trial);
  });

/** @type {(step: number, test?: (trial: Attempt) => boolean) => void} */
function step(step, test = () => true) {
  const trials = step > 0 ? session.attempts : session.attempts.toReversed();
  const at = trials.findIndex(({ number }) => number === chosenNumber);
  choose([...trials.slice(at + 1), ...trials.slice(0, at + 1)].find(test));
}

const nextDoubtful = () => step(1, ({ doubtful }) => doubtful);

/** @type {(action: string, trial: Attempt, text?: string) => Promise<void>} Deciding on a doubtful trial moves on to the next. */
async function decide(action, { number, doubtful }, text) {
  await edit(action, { trial: number, text });
  if (doubtful) nextDoubtful();
}

/** @type {(title: string) => Promise<string | undefined>} */
async function askMovement(title) {
  const names = [...Object.keys(session.titles), ...session.attempts.map(({ movement }) => movement)];
  const titles = [...new Set(names.map(titleOf))];
  const answer = (await ask(title, "Movement", { suggestions: titles }))?.trim();
  if (!answer || [...names, ...titles].some((known) => known.toLowerCase() === answer.toLowerCase())) return answer;
  setText(find("#confirm-movement h2"), `Add the movement “${answer}”?`);
  return (await showDialog("#confirm-movement")) ? answer : undefined;
}

function play() {
  playing = !playing;
  if (view.cursor >= view.shown.end - 0.05) view.cursor = view.shown.start;
  const [from, began] = [view.cursor, performance.now()];
  const frame = () => {
    const time = from + (performance.now() - began) / 1000;
    if (playing) view.point(time);
    playing &&= time < session.duration;
    setText(find("[data-action=play] span"), playing ? "Stop" : "Play");
    if (playing) requestAnimationFrame(frame);
  };
  frame();
}

/** @type {(step: number) => void} */
function toBoundary(step) {
  const times = session.attempts.flatMap(boundariesOf).filter((time) => step * (time - view.cursor) > 1e-6);
  if (times.length > 0) view.point(step * Math.min(...times.map((time) => step * time)));
}

/** @type {Record<string, () => void>} */
const actions = {
  whole: () => view.show(0, Infinity),
  zoomIn: () => view.zoom(0.5),
  zoomOut: () => view.zoom(2),
  doubtful: nextDoubtful,
  play,
  keys: () => /** @type {HTMLDialogElement} */ (find("#keys")).showModal(),
  channels: () => change(editChannels),
  undo: () => change(() => edit("undo")),
  accept: onTrial((trial) => decide("accept", trial)),
  split: onTrial(({ number }) => edit("split", { trial: number, from: view.cursor })),
  merge: onTrial(({ number }) => edit("merge", { trial: number })),
  reject: onTrial(async (trial) => {
    const text = await ask(`Reject trial ${trial.number}`, "Reason", { suggestions: REASONS });
    if (text) await decide("reject", trial, text);
  }),
  relabel: onTrial(async ({ number }) => {
    const movement = await askMovement(`Relabel trial ${number}`);
    if (movement) await edit("relabel", { trial: number, from: view.cursor, movement });
  }),
  add: () =>
    change(async () => {
      const movement = await askMovement("New trial at the cursor");
      const onsets = session.attempts
        .filter(({ outcome, onset }) => outcome === "complete" && onset > view.cursor)
        .map(({ onset }) => onset);
      if (!movement) return;
      await edit("add", { movement, from: view.cursor, to: Math.min(view.cursor + 1, ...onsets) });
      chosenNumber = Math.max(...session.attempts.map(({ number }) => number));
    }),
  comment: () =>
    change(async () => {
      const text = await ask(chosen() ? `Comment on trial ${chosenNumber}` : "Comment on the session", "Comment");
      if (text) await edit("comment", { trial: chosenNumber, text });
    }),
};

async function sign() {
  const doubtful = session.attempts.filter((trial) => trial.doubtful).length;
  const text = session.sign_off
    ? await ask("Reopen the session", "Reason", { signed: true })
    : await ask(doubtful > 0 ? `Sign off, with ${doubtful} still doubtful` : "Sign off", "Remark, if any", {
        signed: true,
        optional: true,
        note: "Signing off locks the labels and keeps the report as it is now. Reopening needs a reason.",
      });
  if (text !== undefined) await edit(session.sign_off ? "reopen" : "sign-off", { text, mvc: session.mvc });
}

async function correctDate() {
  const note = "Lists, trends and reports follow the date. The history keeps the old one.";
  const answer = await ask("Correct the date", "Year, month, day and any time", { value: date(session.started), note });
  if (answer) await edit("date", { date: answer });
}

if (!mayEdit) {
  for (const control of findAll("#chosen [data-action]:not([data-action=play]), [data-action=channels], #sign")) {
    control.hidden = true;
  }
}
const buttons = findAll("[data-action]:not([hidden])");
for (const button of buttons) button.addEventListener("click", actions[button.dataset.action ?? ""]);
find("#sign").addEventListener("click", () => change(sign));
find("#redate").addEventListener("click", () => change(correctDate));
const nudge = (/** @type {number} */ pixels) => () => view.point(view.cursor + (pixels * view.seconds) / view.width);
onKeys({
  ...Object.fromEntries(buttons.map((button) => [button.dataset.key?.toLowerCase(), () => button.click()])),
  ...Object.fromEntries(findAll("[name=mode]").map((radio, i) => [i + 1, () => radio.click()])),
  ArrowDown: () => step(1),
  ArrowUp: () => step(-1),
  ArrowLeft: () => view.pan(-0.25),
  ArrowRight: () => view.pan(0.25),
  "+": actions.zoomIn,
  "-": actions.zoomOut,
  0: actions.whole,
  ",": nudge(-2),
  ".": nudge(2),
  "<": nudge(-20),
  ">": nudge(20),
  "[": () => toBoundary(-1),
  "]": () => toBoundary(1),
  i: onTrial((trial) => move(trial, trial.onset, view.cursor)),
  o: onTrial((trial) => move(trial, trial.offset, view.cursor)),
  g: onTrial((trial) => move(trial, view.cursor, view.cursor)),
});

field("gain").addEventListener("change", () => view.draw());
for (const radio of findAll("[name=mode]")) radio.addEventListener("change", () => view.pan(0));

const [detail, overview] = [find("#detail"), find("#overview")];
let dragged = 0;
detail.addEventListener("wheel", (event) => {
  // Over the names, the wheel scrolls through the channels.
  if (event.offsetX < GUTTER) return;
  event.preventDefault();
  if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) view.pan(event.deltaX / view.width);
  else view.zoom(Math.exp(event.deltaY / 400), (event.offsetX - GUTTER) / view.width);
});
detail.addEventListener("pointerdown", ({ pointerId }) => {
  dragged = 0;
  detail.setPointerCapture(pointerId);
});
detail.addEventListener("pointermove", ({ buttons, movementX }) => {
  if (buttons && (dragged += Math.abs(movementX)) > 3) view.pan(-movementX / view.width);
});
detail.addEventListener("pointerup", ({ offsetX }) => dragged <= 3 && offsetX > GUTTER && point(view.timeAt(offsetX)));
for (const type of /** @type {const} */ (["pointerdown", "pointermove"])) {
  overview.addEventListener(type, ({ buttons, offsetX }) => {
    const seconds = view.seconds < session.duration ? view.seconds : Math.min(20, session.duration / 2);
    if (buttons) view.show((offsetX / overview.clientWidth) * session.duration, seconds);
  });
}
showAll();
enableTabs(showChoice);
keepDrawn(detail, () => view.pan(0));
