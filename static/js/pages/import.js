import { clearChannels, corrections, showChannels } from "../import/channels.js";
import { request } from "../lib/api.js";
import { attempt, field, find, findAll, make, onFiles, onSubmit, showProblem } from "../lib/dom.js";
import { figure, plural } from "../lib/format.js";
import { followProgress } from "../lib/progress.js";

/**
 * @typedef {import("../import/channels.js").Found} Found
 * @typedef {{format: string, channels: Found[], files: number, first_file: string, trials: number, markers: number,
 *   movements: string[], warnings: string[], subject?: string, imported_as?: number}} Inspection
 */

/** @type {File[]} */
let files = [];
let isBundle = false;
let current = new AbortController();

function options() {
  const text = (/** @type {string} */ name) => field(name).value.trim();
  const always = { subject: text("subject"), again: field("again").checked };
  if (isBundle) return always;
  return {
    ...always,
    rate: Number(text("rate")),
    pattern: text("pattern"),
    sheet: text("sheet"),
    time_column: text("time_column"),
    label_column: text("label_column"),
    marker_trials: field("marker_trials").checked,
    ...corrections(),
  };
}

/** @type {(path: string) => Promise<any>} Takes the place of any upload under way. One that is cancelled gives nothing. */
async function upload(path) {
  current.abort();
  const mine = (current = new AbortController());
  const form = new FormData();
  form.append("options", JSON.stringify(options()));
  for (const file of files) form.append("file", file, file.webkitRelativePath || file.name);
  const progress = followProgress(find("#busy"), mine.signal);
  progress.finished.catch(() => {}); // the upload's own answer tells
  find("#cancel").hidden = false;
  try {
    return await request("POST", `${path}?progress=${progress.name}`, form, mine.signal);
  } catch (error) {
    if (!mine.signal.aborted) throw error;
  } finally {
    mine.abort();
    if (mine === current) find("#cancel").hidden = find("#busy").hidden = true;
  }
}

async function inspect() {
  if (files.length === 0) return;
  await attempt(async () => {
    const inspection = await upload("/inspect").catch((error) => {
      find("#table").hidden = find("#sheet").hidden = false; // naming a column or a sheet may be the cure
      throw error;
    });
    if (inspection) showInspection(inspection);
  });
}

/** @type {(inspection: Inspection) => string} */
function summarise({ format, channels, files, trials, markers, movements }) {
  const rates = [...new Set(channels.map(({ rate }) => rate ?? 0))];
  const seconds = Math.max(...channels.map(({ samples, rate }) => samples / (rate ?? 1)));
  const length = `${figure(seconds)} s at ${rates.length > 1 ? plural(rates.length, "rate") : `${figure(rates[0], 8)} Hz`}`;
  return [
    format,
    plural(files, "file"),
    trials > 0 ? `${plural(trials, "trial")} of ${plural(movements.length, "movement")}` : "no trials",
    ...(markers > 0 ? [plural(markers, "marker")] : []),
    rates.includes(0) ? "rate unknown" : length,
  ].join(" · ");
}

/** @type {(inspection: Inspection) => void} */
function showInspection(inspection) {
  const { format, channels, files, first_file, markers, warnings, subject, imported_as } = inspection;
  const known = channels.every(({ rate }) => rate);
  isBundle = format === "bundle";
  find("#summary").textContent = summarise(inspection);
  find("#first-file").textContent = `The first file is ${first_file}`;
  find("#first-file").hidden = files < 2;
  find("#table").hidden = format !== "delimited" && format !== "xlsx";
  find("#sheet").hidden = format !== "xlsx";
  find("#markers").hidden = markers === 0;
  find("#again").hidden = !imported_as;
  for (const label of findAll(".not-for-bundles")) label.hidden = isBundle;
  field("subject").required = !isBundle;
  field("subject").placeholder = subject ? `${subject}, from the bundle` : "S01, never a name";
  field("rate").required = !known;
  field("rate").placeholder = known ? "From the file" : "The file does not say: please enter it";
  find("#warnings").replaceChildren(...warnings.map((text) => make("li", { className: "sentence" }, text)));
  showChannels(inspection, inspect);
  find("#nothing").hidden = true;
}

/** @type {(chosen: File[]) => Promise<void>} */
async function choose(chosen) {
  files = chosen;
  find("#chosen").textContent = files.length === 1 ? files[0].name : plural(files.length, "file");
  find("#store").removeAttribute("disabled");
  clearChannels();
  for (const stale of ["#warnings", "#summary"]) find(stale).replaceChildren();
  // What was said of the last file would misread this one.
  if (find("#chosen").dataset.used)
    for (const name of ["rate", "sheet", "time_column", "label_column"]) field(name).value = "";
  find("#chosen").dataset.used = "yes";
  field("rate").required = field("again").checked = field("marker_trials").checked = isBundle = false;
  await inspect();
}

for (const picker of ["#files", "#folder"]) onFiles(find(picker), choose);
// The whole page takes drops: a near miss would otherwise open the file in place of the page.
for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
  document.addEventListener(type, (event) => {
    event.preventDefault();
    find("#drop").classList.toggle("over", type === "dragover");
    if (type !== "drop") return;
    const hasFolder = [...(event.dataTransfer?.items ?? [])].some((item) => item.webkitGetAsEntry()?.isDirectory);
    if (hasFolder) showProblem("To import a folder, press Choose a folder.");
    else if (event.dataTransfer?.files.length) choose([...event.dataTransfer.files]);
  });
}
for (const name of ["rate", "pattern", "marker_trials"]) field(name).addEventListener("change", inspect);
for (const name of ["sheet", "time_column", "label_column"]) {
  field(name).addEventListener("change", () => {
    clearChannels(); // the channels will be others
    inspect();
  });
}
find("#cancel").addEventListener("click", () => current.abort());
onSubmit(
  "#import",
  async () => {
    const imported = await upload("/imports");
    if (imported) location.href = imported.sessions.length > 1 ? "/sessions" : `/sessions/${imported.session}`;
  },
  "#store",
);
