import { clearChannels, corrections, otherWarnings, showChannels } from "../import/channels.js";
import { droppedFiles, withPath } from "../import/dropped.js";
import { showReading } from "../import/reading.js";
import { showVisits } from "../import/visits.js";
import { request } from "../lib/api.js";
import { attempt, field, find, findAll, make, onFiles, onSubmit } from "../lib/dom.js";
import { date, figure, plural } from "../lib/format.js";
import { followProgress } from "../lib/progress.js";

/**
 * @typedef {import("../import/channels.js").Found} Found
 * @typedef {{format: string, channels: Found[], files: number, first_file: string, trials: number, markers: number,
 *   movements: string[], warnings: string[], subject?: string, imported_as?: number, started?: string}
 *   & import("../import/visits.js").DataSet & import("../import/reading.js").Reading} Inspection
 * @typedef {import("../import/dropped.js").Chosen} Chosen
 */

const EVENTS_HINT = find("#events-name").textContent;

/** @type {Chosen[]} */
let files = [];
/** @type {File | undefined} */
let events;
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
    binary: text("binary"),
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
  for (const { file, path } of files) form.append("file", file, path);
  if (events && !isBundle) form.append("events", events);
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
      find("#table").hidden = false; // naming a column may be the cure
      showReading(undefined);
      showVisits({});
      throw error;
    });
    if (inspection) showInspection(inspection);
  });
}

/** @type {(inspection: Inspection) => string} */
function summarise({ format, channels, files, trials, markers, movements, started, visits }) {
  const rates = [...new Set(channels.map(({ rate }) => rate ?? 0))];
  const seconds = Math.max(...channels.map(({ samples, rate }) => samples / (rate ?? 1)));
  const length = `${figure(seconds)} s at ${rates.length > 1 ? plural(rates.length, "rate") : `${figure(rates[0], 8)} Hz`}`;
  if (visits) return [format, plural(files, "file"), plural(visits.length, "visit")].join(" · ");
  return [
    format,
    plural(files, "file"),
    trials > 0 ? `${plural(trials, "trial")} of ${plural(movements.length, "movement")}` : "no trials",
    ...(markers > 0 ? [plural(markers, "marker")] : []),
    rates.includes(0) ? "rate unknown" : length,
    ...(started ? [date(started)] : []),
  ].join(" · ");
}

const namesSubjects = () => /\{subject\}/i.test(field("pattern").value);

/** @type {(warnings: string[]) => void} */
function showNotes(warnings) {
  find("#warnings").replaceChildren(...warnings.map((text) => make("li", { className: "sentence" }, text)));
}

/** @type {(inspection: Inspection) => void} */
function showInspection(inspection) {
  const { format, channels, files, first_file, markers, subject, imported_as, visits } = inspection;
  const known = channels.every(({ rate }) => rate);
  isBundle = format === "bundle";
  find("#summary").textContent = summarise(inspection);
  find("#first-file").textContent = `The first file is ${first_file}`;
  find("#first-file").hidden = files < 2;
  find("#table").hidden = format !== "delimited" && format !== "xlsx";
  showReading(inspection);
  find("#markers").hidden = markers === 0;
  find("#again").hidden = !imported_as && !visits?.some(({ earlier }) => earlier.length > 0);
  for (const label of findAll(".not-for-bundles")) label.hidden = isBundle;
  const coded = visits?.every((visit) => visit.subject) && (!field("subject").value || namesSubjects());
  field("subject").required = !subject && !coded;
  const usual = coded ? "From the files' names" : "S01, never a name";
  field("subject").placeholder = subject ? `${subject}, from the ${isBundle ? "bundle" : "files"}` : usual;
  field("rate").required = !known;
  field("rate").placeholder = known ? "From the file" : "The file does not say: please enter it";
  showNotes(otherWarnings(inspection));
  showVisits(inspection);
  find("#sampled").textContent =
    `The channels of the visit that starts with ${first_file}. Corrections apply to all. ` +
    "No other visit's samples were read, so more files may fail.";
  showChannels(inspection, inspect);
  find("#nothing").hidden = true;
}

/** @type {(file: File | undefined) => void} */
function setEvents(file) {
  events = file;
  find("#events-name").textContent = file?.name ?? EVENTS_HINT;
  find("#no-events").hidden = !file;
}

/** @type {(chosen: Chosen[]) => string} The folder or the file that was chosen. */
const rootOf = ([{ path }]) => path.split("/")[0];

/** @type {(chosen: Chosen[]) => Promise<void>} */
async function choose(chosen) {
  if (chosen.length === 0) throw new Error("There are no files in what was dropped.");
  // What was said of the last files would misread others. The same ones come again once they have been mended.
  const areOthers = files.length > 0 && rootOf(files) !== rootOf(chosen);
  if (areOthers) {
    setEvents(undefined);
    for (const name of ["rate", "sheet", "binary", "time_column", "label_column"]) field(name).value = "";
  }
  files = chosen;
  find("#formats").hidden = true;
  find("#chosen").textContent = files.length === 1 ? files[0].path : plural(files.length, "file");
  // A pattern is written from a name, and a data set may not be readable until it has one.
  find("#first-file").textContent = `The first file is ${files[0].path}`;
  find("#first-file").hidden = files.length < 2;
  showVisits({});
  find("#store").removeAttribute("disabled");
  clearChannels();
  for (const stale of ["#warnings", "#summary"]) find(stale).replaceChildren();
  field("rate").required = field("again").checked = field("marker_trials").checked = isBundle = false;
  await inspect();
}

for (const picker of ["#files", "#folder"]) onFiles(find(picker), (picked) => choose(picked.map(withPath)));
onFiles(find("#events"), ([file]) => {
  setEvents(file);
  return inspect();
});
find("#no-events").addEventListener("click", () => {
  setEvents(undefined);
  inspect();
});
// The whole page takes drops: a near miss would otherwise open the file in place of the page.
for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
  document.addEventListener(type, (event) => {
    event.preventDefault();
    find("#drop").classList.toggle("over", type === "dragover");
    const transfer = event.dataTransfer;
    if (type === "drop" && transfer?.types.includes("Files")) attempt(async () => choose(await droppedFiles(transfer)));
  });
}
for (const name of ["rate", "pattern", "marker_trials"]) field(name).addEventListener("change", inspect);
for (const name of ["subject", "again"]) {
  field(name).addEventListener("change", () => !find("#data-set").hidden && inspect());
}
field("pattern").addEventListener("input", () => (field("subject").required = !isBundle && !namesSubjects()));
for (const name of ["sheet", "binary", "time_column", "label_column"]) {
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
    if (imported?.visits) {
      showNotes(imported.warnings);
      showVisits(imported, true);
    } else if (imported) {
      location.href = imported.sessions.length > 1 ? "/sessions" : `/sessions/${imported.session}`;
    }
  },
  "#store",
);
