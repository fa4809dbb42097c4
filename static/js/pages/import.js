import { request } from "../lib/api.js";
import { clear, colour, keepDrawn } from "../lib/canvas.js";
import { attempt, field, find, findAll, make, onSubmit } from "../lib/dom.js";
import { figure, plural } from "../lib/format.js";

/**
 * @typedef {import("../lib/types.js").Channel & {rate: number | null, samples: number, rms: number, outline?: number[]}} Found
 * @typedef {{format: string, channels: Found[], files: number, first_file: string, trials: number, movements: string[],
 *   warnings: string[]}} Inspection
 */

const KINDS = { emg: "EMG", kinematic: "Kinematic", other: "Other" };

/** @type {File[]} */
let files = [];
let latestInspection = 0;

/** @type {(name: string) => string[]} What the user has made of each channel. */
const corrected = (name) =>
  findAll(`#channels [name=${name}]`).map((input) => /** @type {HTMLInputElement} */ (input).value.trim());

/** @type {(path: string) => Promise<any>} */
async function upload(path) {
  const form = new FormData();
  const options = {
    subject: field("subject").value.trim(),
    rate: Number(field("rate").value),
    pattern: field("pattern").value.trim(),
    names: corrected("channel"),
    kinds: corrected("kind"),
    units: corrected("unit"),
  };
  form.append("options", JSON.stringify(options));
  for (const file of files) form.append("file", file, file.webkitRelativePath || file.name);
  find("#busy").hidden = false;
  try {
    return await request("POST", path, form);
  } finally {
    find("#busy").hidden = true;
  }
}

async function inspect() {
  if (files.length === 0) return;
  const mine = ++latestInspection;
  await attempt(async () => {
    const inspection = await upload("/inspect");
    if (mine === latestInspection) showInspection(inspection);
  });
}

/** @type {(inspection: Inspection) => void} */
function showInspection({ format, channels, files, first_file, trials, movements, warnings }) {
  const rate = channels[0].rate;
  const labels = trials > 0 ? `${plural(trials, "trial")} of ${plural(movements.length, "movement")}` : "no trials";
  const length = rate
    ? `${figure(Math.max(...channels.map(({ samples }) => samples)) / rate)} s at ${figure(rate, 8)} Hz`
    : "rate unknown";
  find("#summary").textContent = [format, plural(files, "file"), labels, length].join(" · ");
  find("#first-file").textContent = `The first file is ${first_file}`;
  find("#first-file").hidden = files < 2;
  field("rate").required ||= !rate;
  field("rate").placeholder = rate ? `${figure(rate, 8)}, from the file` : "The file does not say: please enter it";
  find("#warnings").replaceChildren(...warnings.map((text) => make("li", { className: "sentence" }, text)));
  find("#channels tbody").replaceChildren(...channels.map(channelRow));
  find("#channels").hidden = false;
  find("#nothing").hidden = true;
}

/** @type {(channel: Found, i: number) => HTMLElement} */
function channelRow({ name, kind, unit, samples, rms, outline = [] }, i) {
  const kinds = Object.entries(KINDS).map(([value, text]) => make("option", { value, selected: value === kind }, text));
  const canvas = make("canvas", { role: "img", ariaLabel: `Outline of ${name}` });
  keepDrawn(canvas, () => drawOutline(canvas, outline));
  return make(
    "tr",
    {},
    make("td", {}, make("input", { name: "channel", value: name, ariaLabel: `Name of channel ${i + 1}` })),
    make("td", {}, make("select", { name: "kind", ariaLabel: `Kind of channel ${i + 1}` }, ...kinds)),
    make("td", {}, make("input", { name: "unit", value: unit, ariaLabel: `Unit of channel ${i + 1}` })),
    make("td", { className: "number" }, samples.toLocaleString("en")),
    make("td", { className: "number" }, figure(rms)),
    make("td", {}, canvas),
  );
}

/** @type {(canvas: HTMLCanvasElement, outline: number[]) => void} */
function drawOutline(canvas, outline) {
  const { context, width, height } = clear(canvas);
  const [low, high] = [Math.min(...outline), Math.max(...outline)];
  const yOf = (/** @type {number} */ value) => ((high - value) / (high - low || 1)) * (height - 1);
  const step = (2 * width) / outline.length;
  context.fillStyle = colour("trace");
  for (let i = 0; i < outline.length; i += 2) {
    context.fillRect((i / 2) * step, yOf(outline[i + 1]), step + 0.3, yOf(outline[i]) - yOf(outline[i + 1]) + 1);
  }
}

/** @type {(chosen: FileList | null | undefined) => void} */
function choose(chosen) {
  if (!chosen?.length) return;
  files = [...chosen];
  find("#chosen").textContent = files.length === 1 ? files[0].name : plural(files.length, "file");
  find("#store").removeAttribute("disabled");
  for (const stale of ["#channels tbody", "#warnings", "#summary"]) find(stale).replaceChildren();
  field("rate").required = false;
  inspect();
}

for (const input of findAll("[type=file]")) {
  input.addEventListener("change", () => choose(/** @type {HTMLInputElement} */ (input).files));
}
// The whole page takes drops: a near miss would otherwise open the file in place of the page.
for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
  document.addEventListener(type, (event) => {
    event.preventDefault();
    find("#drop").classList.toggle("over", type === "dragover");
    if (type !== "drop") return;
    const hasFolder = [...(event.dataTransfer?.items ?? [])].some((item) => item.webkitGetAsEntry()?.isDirectory);
    if (hasFolder) attempt(() => Promise.reject(new Error("To import a folder, press Choose a folder.")));
    else choose(event.dataTransfer?.files);
  });
}
field("rate").addEventListener("change", inspect);
field("pattern").addEventListener("change", inspect);
onSubmit(
  "#import",
  async () => {
    const { session } = await upload("/imports");
    location.href = `/sessions/${session}`;
  },
  "#store",
);
