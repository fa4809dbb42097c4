import uPlot from "../../vendor/uplot/uPlot.esm.js";
import { request } from "../lib/api.js";
import { colour, font, keepDrawn } from "../lib/canvas.js";
import { find, onClick, pageData } from "../lib/dom.js";
import { channelTitle } from "../lib/format.js";

/** @import { Channel, Model } from "../lib/types.js" */

/** @type {Model} */
const model = pageData("model");

/** @type {(traces: NonNullable<Model["traces"]>, joint: Channel, j: number, height: number) => void} */
function plotJoint(traces, joint, j, height) {
  const breaks = new Set(traces.breaks);
  // An empty point before each break keeps separate trials from being joined up.
  /** @type {(values: number[], gap: (i: number) => number | null) => (number | null)[]} */
  const broken = (values, gap) => values.flatMap((value, i) => (breaks.has(i) ? [gap(i), value] : [value]));
  const times = broken(
    traces.true[j].map((_, i) => i * traces.step),
    (i) => (i - 0.5) * traces.step,
  );
  const data = [times, broken(traces.true[j], () => null), broken(traces.predicted[j], () => null)];
  const lines = { stroke: () => colour("line"), width: 1 };
  const axis = { stroke: () => colour("muted"), font: font(400, 11), labelFont: font(), grid: lines, ticks: lines };
  /** @type {(plot: uPlot, value: number | null) => string} */
  const value = (_, number) => number?.toFixed(1) ?? "–";
  const place = find("#traces");
  const size = () => ({ width: place.clientWidth - 18, height });
  const plot = new uPlot(
    {
      ...size(),
      title: `${channelTitle(joint.name)}: R² ${model.joint_r2?.[j].toFixed(3)}`,
      scales: { x: { time: false } },
      axes: [
        { ...axis, label: "Test data (s)", size: 30 },
        { ...axis, label: joint.unit },
      ],
      series: [
        { label: "Time (s)", value },
        { label: "True", stroke: () => colour("text"), width: 1.5, value },
        { label: "Predicted", stroke: () => colour("reach"), width: 1.5, value },
      ],
    },
    /** @type {uPlot.AlignedData} */ (data),
    place,
  );
  keepDrawn(place, () => plot.setSize(size()));
}

const { traces, joints = [] } = model;
if (traces) joints.forEach((joint, j) => plotJoint(traces, joint, j, joints.length === 1 ? 380 : 210));

onClick("#delete", async () => {
  if (!confirm(`Delete model ${model.model}?`)) return;
  await request("DELETE", `/models/${model.model}`);
  location.href = "/models";
});
