// Draws lanes of waveforms one above another, over the bands of the phases.

import { clear, colour, drawTimeAxis, font, shorten } from "./canvas.js";
import { Columns } from "./columns.js";

/** @import { Lane } from "./lanes.js" */
/** @import { Trace } from "./trace.js" */
/** @import { Interval } from "./types.js" */

/**
 * @typedef {object} Scene
 * @property {Interval} shown
 * @property {Lane[]} lanes
 * @property {(Interval & {phase: string, faint?: boolean})[]} [bands]
 * @property {(Interval & {text: string})[]} [titles]
 * @property {Interval[][]} [gaps] By stream.
 * @property {{time: number, colour: string, text?: string}[]} [marks]
 */

export const GUTTER = 168;
const [TOP, BOTTOM, LEAST_LANE] = [22, 24, 18];
const columns = new Columns();

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Scene} scene
 */
export function drawStack(canvas, { shown, lanes, bands = [], titles = [], gaps = [], marks = [] }) {
  canvas.style.minHeight = `${TOP + BOTTOM + lanes.length * LEAST_LANE}px`;
  const { context, width, height } = clear(canvas);
  if (lanes.length === 0 || width <= GUTTER) return;
  const floor = height - BOTTOM;
  const laneHeight = (floor - TOP) / lanes.length;
  const xOf = (/** @type {number} */ time) =>
    GUTTER + ((time - shown.start) / (shown.end - shown.start)) * (width - GUTTER);
  const visible = (/** @type {Interval} */ { start, end }) => end > shown.start && start < shown.end;
  /** @type {(interval: Interval) => [number, number]} Its left edge and width, within the plot. */
  const across = ({ start, end }) => {
    const left = Math.max(GUTTER, xOf(start));
    return [left, Math.max(1, Math.min(width, xOf(end)) - left)];
  };

  drawTimeAxis(context, shown, { left: GUTTER, width: width - GUTTER, y: floor, gridTop: TOP });
  for (const band of bands.filter(visible)) {
    const [left, wide] = across(band);
    context.fillStyle = colour(band.faint ? "rest" : band.phase);
    context.globalAlpha = 0.13;
    context.fillRect(left, TOP, wide, floor - TOP);
    context.globalAlpha = 1;
    context.fillRect(left, TOP - 3, wide, 3);
  }
  context.textAlign = "left";
  context.font = font(560);
  context.fillStyle = colour("text");
  for (const title of titles.filter(visible)) {
    const [left, wide] = across(title);
    if (wide > 36) context.fillText(shorten(context, title.text, wide - 8), left + 3, 10);
  }
  columns.clear(canvas);
  lanes.forEach((lane, i) => {
    const top = TOP + i * laneHeight;
    drawLabel(context, lane, top, laneHeight);
    context.fillStyle = colour("line");
    context.fillRect(0, Math.round(top + laneHeight), width, 1);
    context.save();
    context.beginPath();
    context.rect(GUTTER, top, width - GUTTER, laneHeight);
    context.clip();
    const yOf = (/** @type {number} */ value) =>
      top + 2 + (laneHeight - 4) * Math.min(1.1, Math.max(-0.1, (lane.high - value) / (lane.high - lane.low)));
    if (lane.target) drawTarget(context, lane.target, shown, xOf, yOf);
    context.globalAlpha = lane.faint ? 0.25 : 1;
    if (lane.picture) {
      const { image, start, end } = lane.picture;
      context.drawImage(image, xOf(start), top + 1, xOf(end) - xOf(start), laneHeight - 1);
    } else if (lane.trace && lane.kind === "emg" && lane.trace.binSize > 1) {
      drawColumns(lane, lane.trace, shown, xOf, { top, height: laneHeight });
    } else if (lane.trace) drawLine(context, lane, lane.trace, shown, xOf, yOf);
    context.fillStyle = colour("bad");
    context.globalAlpha = 0.3;
    for (const [left, wide] of (gaps[lane.stream] ?? []).filter(visible).map(across)) {
      context.fillRect(left, top, wide, laneHeight);
    }
    context.restore();
  });
  columns.paint(context);
  lanes.forEach(({ faults = [] }, i) => {
    for (const fault of faults.filter(visible))
      drawFault(context, fault.fault, across(fault), TOP + i * laneHeight, laneHeight);
  });
  // Texts go in the first of a few rows that has room, or are left for a closer zoom.
  const rowEnds = [0, 0, 0];
  context.font = font(560, 11);
  for (const mark of marks.filter(({ time }) => time > shown.start && time < shown.end)) {
    context.fillStyle = colour(mark.colour);
    context.fillRect(Math.round(xOf(mark.time)), TOP - 3, 1, floor - TOP + 3);
    if (!mark.text) continue;
    const text = shorten(context, mark.text, 140);
    const wide = context.measureText(text).width + 6;
    const left = Math.min(width - wide, Math.round(xOf(mark.time)));
    const row = rowEnds.findIndex((end) => end < left);
    if (row < 0) continue;
    rowEnds[row] = left + wide;
    context.fillRect(left, floor - 15 * (row + 1), wide, 14);
    context.fillStyle = colour("on-accent");
    context.fillText(text, left + 3, floor - 15 * row - 7);
  }
}

/** @type {(canvas: HTMLCanvasElement, lanes: number, y: number) => number} The position of the lane at a height. */
export const laneAt = (canvas, lanes, y) => Math.floor(((y - TOP) / (canvas.clientHeight - TOP - BOTTOM)) * lanes);

/** @type {(context: CanvasRenderingContext2D, lane: Lane, top: number, height: number) => void} */
function drawLabel(context, lane, top, height) {
  const [left, middle, twoLines] = [lane.fault === undefined ? 14 : 26, top + height / 2, height >= 32];
  if (lane.fault !== undefined) {
    context.fillStyle = colour(lane.fault ? "bad" : "good");
    context.beginPath();
    context.arc(15, middle - (twoLines ? 7 : 0), 3.5, 0, 2 * Math.PI);
    context.fill();
  }
  const note = lane.fault || (!twoLines && lane.reading) || lane.scale;
  context.font = font(lane.fault ? 600 : 400, 11);
  context.fillStyle = colour(lane.fault ? "bad" : "muted");
  const noteWidth = twoLines ? 0 : context.measureText(note).width + 4;
  context.fillText(note, twoLines ? left : GUTTER - 2 - noteWidth, middle + (twoLines ? 8 : 0));
  context.font = font(560);
  context.fillStyle = colour("text");
  const readingWidth = twoLines && lane.reading ? context.measureText(lane.reading).width + 6 : 0;
  if (readingWidth > 0) context.fillText(lane.reading ?? "", GUTTER - readingWidth, middle - 7);
  const title = shorten(context, lane.title, GUTTER - left - 4 - noteWidth - readingWidth);
  context.fillText(title, left, middle - (twoLines ? 7 : 0));
}

/** @type {(context: CanvasRenderingContext2D, name: string, across: number[], top: number, height: number) => void} */
function drawFault(context, name, [left, wide], top, height) {
  context.fillStyle = colour("bad");
  context.globalAlpha = 0.14;
  context.fillRect(left, top, wide, height);
  context.globalAlpha = 1;
  context.fillRect(left, top + 1, wide, 2);
  context.font = font(600, 11);
  const label = context.measureText(name).width + 8;
  if (wide < label) return;
  context.fillRect(left, top + 1, label, 15);
  context.fillStyle = colour("panel");
  context.fillText(name, left + 4, top + 9);
}

/** @typedef {(value: number) => number} Axis */

/** @type {(context: CanvasRenderingContext2D, target: Axis, shown: Interval, xOf: Axis, yOf: Axis) => void} */
function drawTarget(context, target, { start, end }, xOf, yOf) {
  const POINTS = 300;
  context.beginPath();
  for (let i = 0; i <= POINTS; i++) {
    const time = start + ((end - start) * i) / POINTS;
    if (time >= 0) context.lineTo(xOf(time), yOf(target(time)));
  }
  context.strokeStyle = colour("muted");
  context.lineWidth = 5;
  context.globalAlpha = 0.3;
  context.stroke();
  context.globalAlpha = 1;
}

/** @type {(context: CanvasRenderingContext2D, lane: Lane, trace: Trace, shown: Interval, xOf: Axis, yOf: Axis) => void} */
function drawLine(context, lane, trace, shown, xOf, yOf) {
  const [from, to] = trace.binsOf(shown);
  const binWidth = xOf(trace.timeOf(1)) - xOf(trace.timeOf(0));
  context.fillStyle = context.strokeStyle = colour(lane.kind === "kinematic" ? "angle" : "trace");
  context.lineWidth = lane.kind === "kinematic" ? 1.6 : 1;
  context.lineJoin = "bevel";
  context.beginPath();
  let broken = true;
  for (let bin = from; bin < to; bin++) {
    const at = 2 * (bin * trace.channels + lane.channel);
    const x = xOf(trace.timeOf(bin));
    const top = yOf(trace.values[at + 1]);
    const bottom = yOf(trace.values[at]);
    if (broken) context.moveTo(x, top);
    else context.lineTo(x, top);
    if (bottom - top > 1) context.lineTo(x, bottom);
    if (binWidth > 8) context.fillRect(x - 1.5, top - 1.5, 3, 3);
    broken = Number.isNaN(top); // by a gap; the canvas ignores points that are not numbers
  }
  context.stroke();
}

/**
 * Draws each bin as a column of whole pixels, which reaches to meet the one before.
 * @type {(lane: Lane, trace: Trace, shown: Interval, xOf: Axis, box: {top: number, height: number}) => void}
 */
function drawColumns({ channel, low, high, faint }, trace, shown, xOf, box) {
  const ratio = devicePixelRatio;
  const [from, to] = trace.binsOf(shown);
  const { values, channels } = trace;
  const binWidth = (xOf(trace.timeOf(1)) - xOf(trace.timeOf(0))) * ratio;
  const origin = xOf(trace.timeOf(0)) * ratio - binWidth / 2;
  const [first, last] = [Math.ceil(GUTTER * ratio), Math.floor(xOf(shown.end) * ratio)];
  const [ceiling, floor] = [Math.ceil(box.top * ratio), Math.floor((box.top + box.height) * ratio) - 1];
  const [peak, scale] = [(box.top + 2) * ratio, ((box.height - 4) * ratio) / (high - low)];
  columns.dip(colour("trace"), faint ? 0.25 : 1);
  let [lastTop, lastBottom] = [NaN, NaN];
  for (let bin = from; bin < to; bin++) {
    const at = 2 * (bin * channels + channel);
    const top = Math.min(floor, Math.max(ceiling, peak + (high - values[at + 1]) * scale));
    const bottom = Math.min(floor, Math.max(ceiling, peak + (high - values[at]) * scale));
    if (!Number.isNaN(top)) {
      const left = Math.floor(origin + bin * binWidth);
      const right = Math.max(left + 1, Math.floor(origin + (bin + 1) * binWidth));
      const upper = lastBottom < top ? lastBottom : top;
      const lower = lastTop > bottom ? lastTop : bottom;
      columns.fill(Math.max(first, left), Math.min(last, right), upper | 0, (lower | 0) + 1);
    }
    lastTop = top;
    lastBottom = bottom;
  }
}
