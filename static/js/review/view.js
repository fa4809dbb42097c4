// Which stretch of the session is shown, and its waveforms.

import { request } from "../lib/api.js";
import { field, find, showProblem } from "../lib/dom.js";
import { Scales } from "../lib/lanes.js";
import { drawStack, GUTTER, laneAt } from "../lib/stack.js";
import { drawTimeline } from "../lib/timeline.js";
import { Trace } from "../lib/trace.js";
import { arrangement } from "./arrangement.js";
import { session, titleOf, UNNAMED } from "./session.js";
import { spectrogramImages } from "./spectrogram.js";

/** @import { Channel } from "./session.js" */

const SPECTROGRAM_BINS = 500;

export class View {
  shown = { start: 0, end: session.duration };
  cursor = 0;
  /** @type {Trace[]} By stream. */
  traces = [];
  /** @type {{start: number, end: number, channel?: string} | undefined} What is being dragged out or held down. */
  marking;

  /** @type {HTMLCanvasElement} */
  #detail = find("#detail");
  #scales = new Scales();
  /** @type {string[]} The channels of the lanes, from the top down. */
  #keys = [];
  #scaledFor = "";
  /** @type {{start: number, end: number, images: HTMLCanvasElement[][]} | undefined} */
  #spectrograms;
  #mode = "raw";
  #loading = false;
  #onDraw;

  /** @param {() => void} onDraw */
  constructor(onDraw) {
    this.#onDraw = onDraw;
  }

  get seconds() {
    return this.shown.end - this.shown.start;
  }

  get width() {
    return Math.max(100, this.#detail.clientWidth - GUTTER);
  }

  /** @param {number} x From a canvas's left edge. */
  timeAt(x) {
    return this.shown.start + ((x - GUTTER) / this.width) * this.seconds;
  }

  /** @param {number} x It may have been dragged beyond the plot. */
  shownTimeAt(x) {
    return Math.min(this.shown.end, Math.max(this.shown.start, this.timeAt(x)));
  }

  /** @type {(y: number) => string | undefined} */
  channelAt(y) {
    return this.#keys[laneAt(this.#detail, this.#keys.length, y)];
  }

  /** @param {number} time */
  xOf(time) {
    return GUTTER + ((time - this.shown.start) / this.seconds) * this.width;
  }

  /**
   * @param {number} centre
   * @param {number} seconds
   */
  show(centre, seconds) {
    seconds = this.#allowed(seconds);
    const start = Math.min(session.duration - seconds, Math.max(0, centre - seconds / 2));
    this.shown = { start, end: start + seconds };
    this.draw();
    this.#load();
  }

  /**
   * @param {number} factor
   * @param {number} [anchor] The share of the width at which the time stays in place.
   */
  zoom(factor, anchor = 0.5) {
    const seconds = this.#allowed(this.seconds * factor);
    this.show(this.shown.start + anchor * this.seconds + (0.5 - anchor) * seconds, seconds);
  }

  /** @param {number} share */
  pan(share) {
    this.show(this.shown.start + (0.5 + share) * this.seconds, this.seconds);
  }

  /** @param {number} time The view follows if the cursor leaves it. */
  point(time) {
    this.cursor = Math.min(session.duration, Math.max(0, time));
    if (this.cursor >= this.shown.start && this.cursor <= this.shown.end) this.draw();
    else this.show(this.cursor + (this.cursor > this.shown.end ? 0.4 : -0.4) * this.seconds, this.seconds);
  }

  draw() {
    const { shown } = this;
    // A walk has strides, and the phases that detection makes of it would only mislead.
    const trials = session.attempts.filter(
      ({ movement, layer }) => !session.cycles.gait || movement !== UNNAMED || layer === "edited",
    );
    /** @type {{start: number, end: number, phase: string, faint: boolean}[]} */
    const bands = trials
      .flatMap(({ phases, outcome }) => phases.map((p) => ({ ...p, faint: outcome !== "complete" })))
      .sort((a, b) => Number(b.phase === "relax") - Number(a.phase === "relax"));
    const titles = trials
      .filter(({ outcome }) => outcome !== "merged")
      .map((trial) => ({ start: trial.onset, end: Math.max(trial.offset, trial.end), text: titleOf(trial.movement) }));
    const marks = [
      ...session.takes.map(({ start }) => ({ time: start, colour: "muted" })),
      ...session.events
        .filter(({ kind }) => ["note", "marker"].includes(kind))
        .map(({ time, text }) => ({ time, text, colour: "accent" })),
      { time: this.cursor, colour: "bad" },
    ];
    Object.assign(this.#scales, { gain: Number(field("gain").value), positive: this.#mode === "envelope" });
    const lanes = this.#lanes();
    if (this.marking && !this.marking.channel) bands.push({ ...this.marking, phase: "hold", faint: false });
    drawTimeline(find("#overview"), session.duration, bands, shown);
    if (session.duration > 0) drawStack(this.#detail, { shown, lanes, bands, titles, marks, gaps: session.gaps });
    this.#onDraw();
  }

  /** A channel that is bad, hidden, or has a fault in view, must not set the scale of the sound ones. */
  #lanes() {
    const { start, end } = this.shown;
    const channels = new Map(session.channels.map((channel) => [channel.key, channel]));
    const counting = (/** @type {Channel} */ c) => [...(c.trusted ? [] : c.faults), ...c.artefacts];
    const unsound = session.channels
      .filter((channel) => channel.bad || counting(channel).some((f) => f.start < end && start < f.end))
      .map(({ key }) => key);
    const { order, hidden, ownScales } = arrangement;
    this.#scales.setApart(ownScales ? order : [...unsound, ...hidden]);
    const all = this.#scales.lanes(session.streams, this.traces, this.shown);
    const byKey = new Map(all.map((lane) => [`${lane.stream}:${lane.channel}`, lane]));
    this.#keys = order.filter((key) => !hidden.includes(key));
    const lanes = this.#keys.flatMap((key) => byKey.get(key) ?? []);
    for (const lane of lanes) {
      const channel = channels.get(`${lane.stream}:${lane.channel}`);
      if (!channel) continue;
      const image = lane.kind === "emg" ? this.#spectrograms?.images[lane.stream]?.[lane.channel] : undefined;
      if (channel.name !== lane.name) lane.title = channel.name;
      if (channel.bad) lane.scale = "Marked bad";
      else if (image) lane.scale = `0–${Math.round(session.streams[lane.stream].rate / 2)} Hz, 50 dB`;
      lane.faint = channel.bad;
      lane.faults = channel.bad ? [] : counting(channel);
      if (this.marking?.channel === channel.key) lane.faults.push({ ...this.marking, fault: "artefact" });
      if (image && this.#spectrograms) lane.picture = { ...this.#spectrograms, image };
    }
    return lanes;
  }

  /** @param {number} seconds */
  #allowed(seconds) {
    return Math.min(session.duration, Math.max(20 / Math.max(...session.streams.map(({ rate }) => rate)), seconds));
  }

  /** One request is out at a time, and the last always is for the latest view. */
  async #load() {
    if (this.#loading || session.duration === 0) return;
    this.#loading = true;
    const asked = this.shown;
    await this.#fetch(asked).catch((error) => showProblem(error.message));
    this.#loading = false;
    if (asked !== this.shown) await this.#load();
  }

  /** @param {import("../lib/types.js").Interval} asked */
  async #fetch(asked) {
    const mode = /** @type {HTMLInputElement} */ (find("[name=mode]:checked")).value;
    /** @type {(what: string, query: string) => Promise<ArrayBuffer[]>} */
    const ofEachStream = (what, query) =>
      Promise.all(
        session.streams.map((_, i) =>
          request("GET", `/sessions/${session.id}/${what}?stream=${i}&start=${asked.start}&end=${asked.end}&${query}`),
        ),
      );
    const bins = Math.min(4096, Math.round(this.width * devicePixelRatio));
    const [frames, pictures] = await Promise.all([
      ofEachStream("peaks", `bins=${bins}&mode=${mode === "spectrogram" ? "raw" : mode}`),
      mode === "spectrogram" ? ofEachStream("spectrogram", `bins=${SPECTROGRAM_BINS}`) : undefined,
    ]);
    // A pan keeps the scales, so that stretches can be compared by eye.
    const length = (asked.end - asked.start).toPrecision(3);
    const scaledFor = [mode, length, session.settings_summary].join();
    if (scaledFor !== this.#scaledFor) this.#scales.reset();
    [this.#mode, this.#scaledFor] = [mode, scaledFor];
    this.traces = frames.map((frame) => new Trace(frame));
    this.#spectrograms = pictures && {
      ...asked,
      images: pictures.map((bytes) => spectrogramImages(bytes, SPECTROGRAM_BINS)),
    };
    this.draw();
    this.#detail.dataset.shown = `${mode} ${asked.start.toFixed(3)}-${asked.end.toFixed(3)}`;
  }
}
