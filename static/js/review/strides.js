// The cycles of each side as a strip, whose events can be dragged. A double click adds one, or deletes it.

import { clear, colour, font, shorten } from "../lib/canvas.js";
import { find } from "../lib/dom.js";
import { GUTTER } from "../lib/stack.js";
import { mayChange, session } from "./session.js";

/** @import { CycleEvent } from "./session.js" */
/** @import { View } from "./view.js" */

const [STRIP, REACH_PIXELS] = [20, 7];

/** @type {Record<string, string>} */
export const SIDES = { left: "Left", right: "Right", "": "No side" };

const sides = () => Object.keys(SIDES).filter((side) => session.cycles.events?.some((event) => event.side === side));

export class Strides {
  /** @type {HTMLCanvasElement} */
  #canvas = find("#strides");
  #view;
  /** @type {CycleEvent | undefined} */
  #dragged;

  /**
   * @param {View} view
   * @param {(action: string, fields: object) => void} edit
   */
  constructor(view, edit) {
    this.#view = view;
    const canvas = this.#canvas;
    let pressedAt = 0;
    canvas.addEventListener("pointerdown", (pointer) => {
      [this.#dragged, pressedAt] = [this.#eventAt(pointer), pointer.offsetX];
      canvas.setPointerCapture(pointer.pointerId);
      if (pointer.offsetX > GUTTER) view.point(view.timeAt(pointer.offsetX));
    });
    canvas.addEventListener("pointermove", (pointer) => {
      canvas.style.cursor = this.#dragged || this.#eventAt(pointer) ? "col-resize" : "";
      if (this.#dragged) view.point(view.shownTimeAt(pointer.offsetX));
    });
    canvas.addEventListener("pointerup", ({ offsetX }) => {
      const event = this.#dragged?.id;
      this.#dragged = undefined;
      if (event && Math.abs(offsetX - pressedAt) > 2) edit("move-event", { event, to: view.cursor });
    });
    canvas.addEventListener("pointercancel", () => (this.#dragged = undefined));
    canvas.addEventListener("dblclick", (pointer) => {
      if (!mayChange() || pointer.offsetX < GUTTER) return;
      const event = this.#eventAt(pointer)?.id;
      if (event) return edit("delete-event", { event });
      const [side, to] = [sides()[Math.floor(pointer.offsetY / STRIP)], view.timeAt(pointer.offsetX)];
      const own = session.cycles.events?.filter((event) => event.side === side) ?? [];
      const inStance =
        own.some(({ kind }) => kind === "off") && own.findLast(({ time }) => time < to)?.kind === "strike";
      edit("add-event", { side, to, kind: inStance ? "off" : "strike" });
    });
  }

  /** @param {MouseEvent} pointer */
  #eventAt({ offsetX, offsetY }) {
    const side = sides()[Math.floor(offsetY / STRIP)];
    const distance = (/** @type {CycleEvent} */ { time }) => Math.abs(this.#view.xOf(time) - offsetX);
    return (mayChange() ? (session.cycles.events ?? []) : [])
      .filter((event) => event.side === side && distance(event) < REACH_PIXELS)
      .sort((a, b) => distance(a) - distance(b))[0];
  }

  draw() {
    const [view, rows, { cycles, events, gait }] = [this.#view, sides(), session.cycles];
    this.#canvas.hidden = rows.length === 0;
    this.#canvas.style.height = `${rows.length * STRIP}px`;
    const { context, width, height } = clear(this.#canvas);
    context.font = font(560, 11);
    rows.forEach((side, row) => {
      const top = row * STRIP;
      /** @type {(start: number, end: number, fill: string, words: string) => void} */
      const bar = (start, end, fill, words) => {
        const left = Math.max(GUTTER, view.xOf(start));
        const wide = Math.min(width, view.xOf(end)) - left;
        if (wide <= 0) return;
        context.fillStyle = colour(fill);
        context.fillRect(left, top, wide, STRIP - 2);
        context.fillStyle = "#000";
        if (wide > 44) context.fillText(shorten(context, words, wide - 10), left + 6, top + STRIP / 2 - 1);
      };
      const noun = gait ? "strides" : "cycles";
      const title = side ? `${SIDES[side]} ${noun}` : noun[0].toUpperCase() + noun.slice(1);
      context.fillStyle = colour("muted");
      context.fillText(session.cycles.estimated ? `${title}, estimated` : title, 14, top + STRIP / 2);
      bar(view.shown.start, view.shown.end, "sunken", "");
      for (const cycle of cycles?.filter((cycle) => cycle.side === side) ?? []) {
        if (cycle.left_out) bar(cycle.start, cycle.end, "rest", `left out: ${cycle.flag ?? "by choice"}`);
        else if (cycle.foot_off === null) bar(cycle.start, cycle.end, "relax", "");
        else {
          bar(cycle.start, cycle.foot_off, "relax", gait ? "stance" : "");
          bar(cycle.foot_off, cycle.end, "reach", gait ? "swing" : "");
        }
      }
      for (const { time, kind, edited } of events?.filter((event) => event.side === side) ?? []) {
        const [x, thickness] = [view.xOf(time), kind === "strike" ? 3 : 1];
        context.fillStyle = colour(edited ? "accent" : "text");
        if (x >= GUTTER) context.fillRect(Math.round(x - thickness / 2), top, thickness, STRIP - 2);
      }
    });
    context.fillStyle = colour("bad");
    if (view.xOf(view.cursor) > GUTTER) context.fillRect(Math.round(view.xOf(view.cursor)), 0, 1, height);
  }
}
