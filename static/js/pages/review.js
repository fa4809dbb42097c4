import { keepDrawn } from "../lib/canvas.js";
import { attempt, field, find, findAll, onKeys, setText, showProblem, showWarnings } from "../lib/dom.js";
import { date, plural } from "../lib/format.js";
import { GUTTER } from "../lib/stack.js";
import { enableTabs, showTab } from "../lib/tabs.js";
import { arrange, showHidden, toggleOwnScales } from "../review/arrangement.js";
import { artefactAt, askArtefact, markArtefact } from "../review/artefacts.js";
import { CycleList } from "../review/cycles.js";
import { ask, editChannels } from "../review/dialogs.js";
import { addDragged, addTapped, addTrial, askMovement, labels, showLabels, useLabel } from "../review/labelling.js";
import { boundariesOf, Layers } from "../review/layers.js";
import { showChosen, showHistory, showMeasures, showTrials, tick, ticked } from "../review/lists.js";
import { drawPosture } from "../review/posture.js";
import { enableProcessing, showProcessing } from "../review/processing.js";
import { edit, mayChange, mayEdit, session } from "../review/session.js";
import { Strides } from "../review/strides.js";
import { showTiming } from "../review/timing.js";
import { View } from "../review/view.js";

/** @import { Attempt } from "../review/session.js" */

const REASONS = ["Wrong movement", "No response", "Artefact", "Loose electrode", "Subject was distracted"];

let chosenNumber = 0;
let playing = false;

const chosen = () => session.attempts.find(({ number }) => number === chosenNumber);
const view = new View(() => {
  layers.draw(chosen());
  strides.draw();
  cycleList.showEvents();
  drawPosture(view);
});
const layers = new Layers(view, { chosen, point, move: (trial, from, to) => change(() => move(trial, from, to)) });
/** @type {(action: string, fields: object) => Promise<void>} */
const editAndShow = (action, fields) => change(() => edit(action, fields));
const strides = new Strides(view, editAndShow);
const cycleList = new CycleList(view, editAndShow);

/** What a drag on the waveforms does. */
const tool = () => (mayChange() ? /** @type {HTMLInputElement} */ (find("[name=tool]:checked")).value : "pan");

/** @type {(show: () => unknown) => Promise<void>} A control that is made afresh keeps the keyboard's focus. */
async function keepingFocus(show) {
  const id = document.activeElement?.id;
  await show();
  if (id && document.activeElement === document.body) document.getElementById(id)?.focus();
}

function showChoice() {
  find("#tools").hidden = !mayChange();
  find("#labelling").hidden = tool() !== "label" && ticked.size === 0;
  find("#artefacts").hidden = tool() !== "artefact";
  find("#detail").dataset.tool = tool();
  cycleList.showEvents();
  keepingFocus(() => showTiming(chosen(), editAndShow)).catch((error) => showProblem(error.message));
  showChosen(chosen());
  showMeasures(chosen()).catch((error) => showProblem(error.message));
}

function showAll() {
  showWarnings(session.warnings);
  setText(find("#date"), (session.undated ? "undated, imported on " : "") + date(session.started));
  find("#redate").toggleAttribute("disabled", Boolean(session.sign_off));
  showTrials(choose, showChoice);
  showLabels(label);
  cycleList.show();
  if (showProcessing()) view.pan(0);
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
const change = (action) => attempt(() => action().finally(() => keepingFocus(showAll)));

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

/**
 * Acts on the ticked trials, or else on the chosen one.
 * @type {(action: (fields: object, what: string) => Promise<unknown>) => () => void}
 */
const onTrials = (action) => () => {
  if (ticked.size > 0) change(() => action({ trials: [...ticked] }, plural(ticked.size, "trial")));
  else onTrial(({ number }) => action({ trial: number, from: view.cursor }, `trial ${number}`))();
};

/** @type {(action: string, fields: object) => Promise<void>} Deciding on a doubtful trial moves on to the next. */
async function decide(action, fields) {
  const movesOn = action !== "relabel" && ticked.size === 0 && chosen()?.doubtful;
  const [before, position] = [chosen(), session.attempts.findIndex(({ number }) => number === chosenNumber)];
  await edit(action, fields);
  ticked.clear();
  if (before && !chosen()) chosenNumber = session.attempts[position]?.number ?? 0;
  else if (movesOn) nextDoubtful();
}

/** @type {(add: () => Promise<number | undefined>) => Promise<void>} */
const addAndChoose = (add) => change(async () => (chosenNumber = (await add()) ?? chosenNumber));

/** @type {(movement: string) => void} */
function label(movement) {
  useLabel(movement);
  if (chosen() || ticked.size > 0) onTrials((fields) => decide("relabel", { ...fields, movement }))();
  else showAll();
}

/** Marks from the cursor for as long as the key stays down. */
function holdKey() {
  if (view.marking) return;
  view.marking = { start: view.cursor, end: view.cursor };
  const { start } = view.marking;
  const release = () => {
    const end = view.cursor;
    view.marking = undefined;
    addAndChoose(() => addTapped(start, end));
  };
  document.addEventListener("keyup", release, { once: true });
}

/** @type {(position: number) => void} The number keys are labels while those show, and otherwise choose the view. */
function numberKey(position) {
  if (find("#labelling").hidden) return findAll("[name=mode]")[position]?.click();
  if (!labels[position]) return;
  if (!playing) return label(labels[position]);
  useLabel(labels[position]);
  holdKey();
}

/** @type {(name: string) => void} */
function nextChoice(name) {
  const radios = /** @type {HTMLInputElement[]} */ (findAll(`[name=${name}]`));
  radios[(radios.findIndex(({ checked }) => checked) + 1) % radios.length].click();
}

function play() {
  playing = !playing;
  if (view.cursor >= view.shown.end - 0.05) view.cursor = view.shown.start;
  const [from, began] = [view.cursor, performance.now()];
  const frame = () => {
    const time = from + (performance.now() - began) / 1000;
    if (view.marking && tool() !== "artefact") view.marking.end = time;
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
  lanes: () => change(arrange),
  artefact: () => change(() => askArtefact(view.cursor)),
  newLabel: () => change(() => askMovement("New label")),
  tickAll: () => {
    const trials = ticked.size > 0 ? [] : session.attempts.filter(({ outcome }) => outcome === "complete");
    ticked.clear();
    for (const { number } of trials) ticked.add(number);
    showChoice();
  },
  accept: onTrials((fields) => decide("accept", fields)),
  delete: onTrials((fields) => decide("delete", fields)),
  split: onTrial(({ number }) => edit("split", { trial: number, from: view.cursor })),
  merge: onTrial(({ number }) => edit("merge", { trial: number })),
  alike: onTrial(({ number }) => edit("alike", { trial: number }).then(actions.whole)),
  reject: onTrials(async (fields, what) => {
    const text = await ask(`Reject ${what}`, "Reason", { suggestions: REASONS });
    if (text) await decide("reject", { ...fields, text });
  }),
  relabel: onTrials(async (fields, what) => {
    const movement = await askMovement(`Relabel ${what}`);
    if (movement) await decide("relabel", { ...fields, movement });
  }),
  add: () =>
    addAndChoose(async () => {
      const from = view.cursor;
      const movement = await askMovement("New trial at the cursor");
      return movement ? addTrial(movement, from, from + 1) : undefined;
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
  const ofTrials = ".side [data-action]:not([data-action=play], [data-action=doubtful])";
  for (const control of findAll(`${ofTrials}, [data-action=channels], #marking .chips button, #sign`)) {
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
  ...Object.fromEntries(Array.from({ length: 9 }, (_, i) => [i + 1, () => numberKey(i)])),
  n: () => (playing && mayChange() ? holdKey() : mayChange() && actions.add()),
  t: () => nextChoice("tool"),
  v: () => nextChoice("mode"),
  w: () => {
    const trial = chosen();
    if (trial && mayChange()) tick(trial);
    showChoice();
  },
  y: () => {
    toggleOwnScales();
    view.draw();
  },
  Delete: () => mayChange() && actions.delete(),
  Escape: () => {
    ticked.clear();
    showChoice();
  },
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

for (const radio of findAll("[name=tool]")) radio.addEventListener("change", showChoice);
field("gain").addEventListener("change", () => view.draw());
for (const radio of findAll("[name=mode]")) radio.addEventListener("change", () => view.pan(0));

const [detail, overview] = [find("#detail"), find("#overview")];
let dragged = 0;
let pressed = { time: 0, channel: "" };
detail.addEventListener("wheel", (event) => {
  // Over the names, the wheel scrolls through the channels.
  if (event.offsetX < GUTTER) return;
  event.preventDefault();
  if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) view.pan(event.deltaX / view.width);
  else view.zoom(Math.exp(event.deltaY / 400), (event.offsetX - GUTTER) / view.width);
});
detail.addEventListener("pointerdown", ({ pointerId, offsetX, offsetY }) => {
  dragged = 0;
  pressed = { time: view.shownTimeAt(offsetX), channel: view.channelAt(offsetY) ?? "none" };
  detail.setPointerCapture(pointerId);
});
detail.addEventListener("pointermove", ({ buttons, movementX, offsetX }) => {
  if (!buttons) return;
  dragged += Math.abs(movementX);
  if (dragged <= 3) return;
  if (tool() === "pan") return view.pan(-movementX / view.width);
  const [start, end] = [pressed.time, view.shownTimeAt(offsetX)].sort((a, b) => a - b);
  view.marking = { start, end, channel: tool() === "artefact" ? pressed.channel : undefined };
  view.draw();
});
detail.addEventListener("pointercancel", () => (view.marking = undefined));
detail.addEventListener("pointerup", ({ offsetX }) => {
  const { channel, time } = pressed;
  const marked = dragged > 3 ? view.marking : undefined;
  const artefact = tool() === "artefact" ? artefactAt(channel, time) : undefined;
  if (marked) view.marking = undefined;
  if (marked?.channel) change(() => markArtefact(channel, marked.start, marked.end));
  else if (marked) addAndChoose(() => addDragged(marked.start, marked.end));
  else if (artefact) editAndShow("no-artefact", { channel, from: artefact.start, to: artefact.end });
  else if (dragged <= 3 && offsetX > GUTTER) point(time);
});
for (const type of /** @type {const} */ (["pointerdown", "pointermove"])) {
  overview.addEventListener(type, ({ buttons, offsetX }) => {
    const seconds = view.seconds < session.duration ? view.seconds : Math.min(20, session.duration / 2);
    if (buttons) view.show((offsetX / overview.clientWidth) * session.duration, seconds);
  });
}
showHidden();
showAll();
enableProcessing(showAll);
enableTabs(showChoice);
if (session.by_cycles) showTab("Cycles");
keepDrawn(detail, () => view.pan(0));
