// Line charts in the page's colours.

import uPlot from "../../vendor/uplot/uPlot.esm.js";
import { colour, font, keepDrawn } from "./canvas.js";
import { figure } from "./format.js";

/** @typedef {{training: number, held_out: number | null}} Epoch */

const COLOURS = ["text", "reach"];

/**
 * @param {HTMLElement} place
 * @param {{title?: string, height: number, x: string, y: string, series: string[], wholeX?: boolean}} layout
 * @returns {(columns: (number | null)[][]) => void} Shows the x values and then each series. Null breaks a line.
 */
export function lineChart(place, { title, height, x, y, series, wholeX }) {
  const lines = { stroke: () => colour("line"), width: 1 };
  const axis = { stroke: () => colour("muted"), font: font(400, 11), labelFont: font(), grid: lines, ticks: lines };
  /** @type {(plot: uPlot, value: number | null) => string} */
  const value = (_, number) => (number === null ? "–" : figure(number));
  const size = () => ({ width: Math.max(100, place.clientWidth - 18), height });
  const steps = wholeX ? { incrs: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000] } : {};
  const plot = new uPlot(
    {
      ...size(),
      title,
      scales: { x: { time: false } },
      axes: [
        { ...axis, ...steps, label: x, size: 30, labelSize: 18 },
        { ...axis, label: y, size: 44, labelSize: 18 },
      ],
      series: [
        { label: x, value },
        ...series.map((label, i) => ({
          label,
          value,
          stroke: () => colour(COLOURS[i]),
          width: 1.5,
          points: { show: false },
        })),
      ],
    },
    [[]],
    place,
  );
  keepDrawn(place, () => plot.setSize(size()));
  return (columns) => plot.setData(/** @type {uPlot.AlignedData} */ (columns));
}

/** @type {(place: HTMLElement) => (curve: Epoch[]) => void} A network's loss, epoch by epoch. */
export function lossChart(place) {
  place.classList.add("traces");
  const show = lineChart(place, { height: 170, x: "Epoch", y: "Loss", series: ["Training", "Held out"], wholeX: true });
  return (curve) => show([curve.map((_, i) => i + 1), curve.map((e) => e.training), curve.map((e) => e.held_out)]);
}
