// The cued, detected and edited labels as three strips, whose boundaries can be dragged.

import { clear, colour, font, shorten } from "../lib/canvas.js";
import { find } from "../lib/dom.js";
import { GUTTER } from "../lib/stack.js";
import { mayChange, session, titleOf } from "./session.js";

/** @import { Attempt } from "./session.js" */
/** @import { View } from "./view.js" */

const LAYERS = { cued: "Cued", detected: "Detected", edited: "Edited" };
const REACH_PIXELS = 7;

/** @type {(trial: Attempt) => number[]} The times of the boundaries in a trial's best layer. */
export const boundariesOf = (trial) => [...new Set(trial.phases.flatMap(({ start, end }) => [start, end]))];

export class Layers {
  /** @type {HTMLCanvasElement} */
  #canvas = find("#layers");
  #view;
  /** @type {{trial: Attempt, from: number} | undefined} */
  #dragged;
  #pressedAt = 0;

  /**
   * @param {View} view
   * @param {{chosen: () => Attempt | undefined, point: (time: number) => void, move: (trial: Attempt, from: number, to: number) => void}} page
   */
  constructor(view, page) {
    this.#view = view;
    const canvas = this.#canvas;
    canvas.addEventListener("pointerdown", ({ offsetX, pointerId }) => {
      this.#dragged = this.#boundaryAt(offsetX, page.chosen());
      this.#pressedAt = offsetX;
      canvas.setPointerCapture(pointerId);
      if (offsetX > GUTTER) page.point(view.timeAt(offsetX));
    });
    canvas.addEventListener("pointermove", ({ offsetX }) => {
      canvas.style.cursor = this.#dragged || this.#boundaryAt(offsetX, page.chosen()) ? "col-resize" : "";
      if (this.#dragged) view.point(view.shownTimeAt(offsetX));
    });
    canvas.addEventListener("pointerup", ({ offsetX }) => {
      const dragged = this.#dragged;
      this.#dragged = undefined;
      if (dragged && Math.abs(offsetX - this.#pressedAt) > 2) page.move(dragged.trial, dragged.from, view.cursor);
    });
    canvas.addEventListener("pointercancel", () => (this.#dragged = undefined));
  }

  /**
   * The nearest boundary within reach. Of two in one place, it is the chosen trial's.
   * @param {number} x
   * @param {Attempt | undefined} chosen
   */
  #boundaryAt(x, chosen) {
    const trials = mayChange() ? session.attempts.filter(({ outcome }) => outcome === "complete") : [];
    const distance = (/** @type {{trial: Attempt, from: number}} */ { trial, from }) =>
      Math.abs(this.#view.xOf(from) - x) + (trial === chosen ? 0 : 0.5);
    return trials
      .flatMap((trial) => boundariesOf(trial).map((from) => ({ trial, from })))
      .filter((boundary) => distance(boundary) < REACH_PIXELS)
      .sort((a, b) => distance(a) - distance(b))[0];
  }

  /** @param {Attempt | undefined} chosen */
  draw(chosen) {
    const { context, width, height } = clear(this.#canvas);
    const view = this.#view;
    const strip = height / 3;
    const trials = session.attempts.filter(
      ({ start, end }) => end + 2 > view.shown.start && start - 2 < view.shown.end,
    );
    Object.entries(LAYERS).forEach(([layer, title], row) => {
      const top = row * strip;
      context.font = font(560, 11);
      context.fillStyle = colour("muted");
      context.fillText(title, 14, top + strip / 2);
      context.fillStyle = colour("sunken");
      context.fillRect(GUTTER, top, view.width, strip - 2);
      const labels = trials.flatMap((trial) => (trial.layers[layer] ?? []).map((label) => ({ trial, label })));
      // A movement that runs on into the next trial is drawn over that trial's relaxing.
      for (const { trial, label } of labels.sort(
        (a, b) => Number(b.label.phase === "relax") - Number(a.label.phase === "relax"),
      )) {
        const left = Math.max(GUTTER, view.xOf(label.start));
        const wide = Math.min(width, view.xOf(label.end)) - left;
        if (wide <= 0) continue;
        const inForce = trial.layer === layer && trial.outcome === "complete" && !session.by_cycles;
        context.globalAlpha = inForce ? 1 : 0.35;
        context.fillStyle = colour(trial.outcome === "complete" ? label.phase : "rest");
        context.fillRect(left, top, wide > 4 ? wide - 1 : wide, strip - 2);
        context.globalAlpha = 1;
        context.fillStyle = inForce ? (label.phase === "return" ? "#fff" : "#000") : colour("muted");
        const words = label.movement === trial.movement ? label.phase : titleOf(label.movement);
        if (wide > 34) context.fillText(shorten(context, words, wide - 10), left + 5, top + strip / 2 - 1);
      }
      context.fillStyle = colour("text");
      for (const x of chosen?.layer === layer ? boundariesOf(chosen).map((time) => view.xOf(time)) : []) {
        if (x >= GUTTER) context.fillRect(x - 1.5, top, 3, strip - 2);
      }
    });
    context.fillStyle = colour("bad");
    if (view.xOf(view.cursor) > GUTTER) context.fillRect(Math.round(view.xOf(view.cursor)), 0, 1, height);
  }
}
