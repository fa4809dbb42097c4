// The live waveforms of whichever sources are open in a slot, with their controls.

import { keepDrawn } from "./canvas.js";
import { field, find, findAll } from "./dom.js";
import { reading } from "./format.js";
import { Scales } from "./lanes.js";
import { faultName, SignalCheck } from "./signal-check.js";
import { connect } from "./socket.js";
import { drawStack, GUTTER } from "./stack.js";
import { debounce, everyFrame } from "./timing.js";
import { Trace } from "./trace.js";

/** @import { Lane } from "./lanes.js" */
/** @import { Scene } from "./stack.js" */
/** @import { Health, Level, Rig } from "./types.js" */

/**
 * @typedef {object} Hooks
 * @property {(rig: Rig | null) => void} [onRig] Told when the sources open, and with null when they close.
 * @property {(rig: Rig, levels: Level[]) => void} [onLevels] Told what the force sensors and switches read.
 * @property {(scene: Scene) => void} [decorate] May add to what is about to be drawn.
 * @property {(name: string) => number[]} [mustShow] Values that a channel's lane must have room for.
 */

const GLIDE_MS = 50;

/** A longer step ends a stall, and gliding over it would show the past. */
const LONGEST_GLIDE_SECONDS = 1.5;

export class Scope {
  #hooks;
  #panel = find("#scope");
  /** @type {HTMLCanvasElement} */
  #canvas = find("canvas", this.#panel);
  #scales = new Scales();
  /** @type {Rig | null} */
  #rig = null;
  /** @type {Trace[]} */
  #traces = [];
  /** @type {Health[][]} */
  #health = [];
  /** @type {Level[]} */
  #levels = [];
  /** @type {Lane[]} As last drawn. */
  #lanes = [];
  #view = { mode: "", seconds: 0, columns: 0 };
  #edge = { time: 0, movedAt: 0 };
  #stale = false;
  #send;
  #check = new SignalCheck(() => this.#askForView());

  /**
   * @param {"preview" | "run" | "live"} slot
   * @param {Hooks} hooks
   */
  constructor(slot, hooks) {
    this.#hooks = hooks;
    this.#send = connect(`/rigs/${slot}/socket`, {
      open: () => this.#askForView(),
      rig: (rig) => this.#begin(rig),
      view: () => (this.#traces = []),
      closed: () => this.#end(),
      close: () => this.#end(),
      health: (health) => (this.#health = health ?? []),
      levels: (levels) => {
        this.#levels = levels;
        if (this.#rig) this.#hooks.onLevels?.(this.#rig, levels);
      },
      notices: (notices) => this.#check.report(this.#lanes, this.#health, notices),
      spectrum: (spectrum) => this.#check.plot(spectrum),
      binary: (frame) => this.#take(new Trace(frame)),
    });
    for (const control of findAll("[name=mode], [name=seconds]", this.#panel)) {
      control.addEventListener("change", () => this.#askForView());
    }
    field("gain", this.#panel).addEventListener("change", () => (this.#stale = true));
    new ResizeObserver(debounce(() => this.#askForView(), 150)).observe(this.#panel);
    keepDrawn(this.#canvas, () => (this.#stale = true));
    everyFrame(() => this.#stale && this.#draw());
  }

  #askForView() {
    /** @type {HTMLInputElement} */
    const mode = find("[name=mode]:checked", this.#panel);
    if (mode.value !== this.#view.mode) this.#scales.reset();
    const columns = Math.min(4096, Math.max(100, Math.round((this.#canvas.clientWidth - GUTTER) * devicePixelRatio)));
    this.#view = { mode: mode.value, seconds: Number(field("seconds", this.#panel).value), columns };
    this.#send({ ...this.#view, spectrum: this.#check.chosen });
  }

  /** @param {Rig} rig */
  #begin(rig) {
    this.#rig = rig;
    this.#levels = [];
    this.#scales.reset();
    find("#scope-simulated").hidden = !rig.simulated;
    this.#lanes = [];
    this.#check.offer(rig);
    this.#hooks.onRig?.(rig);
  }

  #end() {
    this.#health = [];
    this.#stale = true;
    this.#check.offer(null);
    this.#hooks.onRig?.(null);
  }

  /** @param {Trace} trace */
  #take(trace) {
    const held = this.#traces[trace.stream];
    if (held) held.extend(trace, Math.ceil((this.#view.seconds * trace.rate) / trace.binSize) + 2);
    else this.#traces[trace.stream] = trace;
    this.#stale = true;
  }

  /**
   * Moves the right edge toward the newest sample, so that the plot glides though samples come in bursts.
   * @param {number} newest
   */
  #scroll(newest) {
    const now = performance.now();
    const step = newest - this.#edge.time;
    const behind = step * Math.exp((this.#edge.movedAt - now) / GLIDE_MS);
    this.#stale = behind > 1e-3 && behind < this.#view.seconds / 2 && step < LONGEST_GLIDE_SECONDS;
    this.#edge = { time: this.#stale ? newest - behind : newest, movedAt: now };
    return this.#edge.time;
  }

  #draw() {
    this.#stale = false;
    if (!this.#rig || this.#traces.length === 0) return;
    find(".placeholder", this.#panel).hidden = true;
    const end = this.#scroll(Math.max(...this.#traces.flatMap((trace) => trace.timeOf(trace.bins - 1))));
    const shown = { start: end - this.#view.seconds, end };
    this.#scales.gain = Number(field("gain", this.#panel).value);
    this.#scales.positive = this.#view.mode === "envelope";
    const lanes = this.#scales.lanes(this.#rig.streams, this.#traces, shown, this.#hooks.mustShow);
    for (const lane of lanes) {
      const health = this.#health[lane.stream]?.[lane.channel];
      if (lane.kind === "emg" && health && (health.fault || health.rms > 0)) lane.fault = faultName(health);
      const level = this.#levels.find(({ stream, channel }) => stream === lane.stream && channel === lane.channel);
      if (level) lane.reading = reading(level.value, this.#rig.streams[lane.stream].channels[lane.channel].unit);
    }
    const scene = { shown, lanes };
    this.#hooks.decorate?.(scene);
    this.#lanes = lanes;
    drawStack(this.#canvas, scene);
    this.#canvas.dataset.until = end.toFixed(3);
  }
}
