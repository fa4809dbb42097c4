import { request } from "../lib/api.js";
import { attempt, field, find, findAll, make, onSubmit, showWarnings } from "../lib/dom.js";
import { followProgress } from "../lib/progress.js";

/** @type {HTMLFormElement} */
const form = find("#export");
/** @type {HTMLInputElement[]} */
const boxes = findAll("[name=session]");
let latestPlan = 0;

function query() {
  const data = new FormData(form);
  const parameters = new URLSearchParams({ sessions: data.getAll("session").reverse().join(",") });
  for (const name of ["format", "highpass", "lowpass", "notch", "mains", "reference", "placement"]) {
    if (data.get(name)) parameters.set(name, String(data.get(name)));
  }
  return parameters;
}

/** @type {(selector: string, offered: boolean) => void} */
function offer(selector, offered) {
  Object.assign(find(selector), { hidden: !offered, disabled: !offered });
}

async function update() {
  const format = field("format").value;
  find("#about").textContent = find("[name=format] option:checked").dataset.about ?? "";
  find("#signal").hidden = format === "bundle";
  offer("#filter", format !== "bundle" && new FormData(form).get("signal") === "filtered");
  offer("#bids", format === "bids");
  const mine = ++latestPlan;
  const ticked = boxes.some((box) => box.checked);
  find("#nothing").hidden = ticked;
  for (const stale of ["#planned", "#name", "#status"]) find(stale).replaceChildren();
  showWarnings([]);
  if (!ticked) return;
  /** @type {{name: string, files: string[], warnings: string[]} | undefined} */
  const plan = await request("GET", `/export/plan?${query()}`).catch((error) => {
    if (mine === latestPlan) throw error;
  });
  if (!plan || mine !== latestPlan) return;
  showWarnings(plan.warnings);
  find("#name").textContent = plan.files.length > 1 ? `in ${plan.name}` : "";
  find("#planned").replaceChildren(...plan.files.map((file) => make("li", {}, file)));
}

field("subject").addEventListener("change", () => {
  for (const box of boxes) box.checked = box.dataset.subject === field("subject").value;
});
form.addEventListener("change", () => attempt(update));
onSubmit(
  "#export",
  async () => {
    const { name } = await request("GET", `/export/plan?${query()}`);
    const progress = followProgress(find("#busy"));
    // The browser saves it straight to disk, however large it is.
    make("a", { href: `/api/v1/export?${query()}&progress=${progress.name}`, download: name }).click();
    await progress.finished;
    find("#status").textContent = `${name} has gone to your browser's downloads.`;
  },
  "#download",
);
boxes
  .find(({ checked }) => checked)
  ?.closest("tr")
  ?.scrollIntoView({ block: "nearest" });
attempt(update);
