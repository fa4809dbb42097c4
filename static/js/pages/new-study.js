import { request } from "../lib/api.js";
import { field, find, findAll, onSubmit, pageData, setText } from "../lib/dom.js";
import { plural } from "../lib/format.js";

/** @type {(selector: string) => HTMLInputElement[]} */
const inputs = (selector) => findAll(selector);
/** @type {(name: string) => string[]} */
const ticked = (name) => inputs(`label:not([hidden]) > [name=${name}]:checked`).map(({ value }) => value);
/** @type {(text: string) => string[]} */
const words = (text) => text.split(/\s+/).filter(Boolean);

const sessions = inputs("[name=session]");

/** @type {(name: string, values: unknown[]) => void} */
function tick(name, values) {
  for (const box of inputs(`[name=${name}]`)) box.checked = values.map(String).includes(box.value);
}

/** @type {(decoder: Record<string, unknown>) => HTMLElement} */
function addDecoder({ model, features = "", name = "", ...others }) {
  const template = /** @type {HTMLTemplateElement} */ (find("#decoder-row"));
  const row = find("tr", /** @type {DocumentFragment} */ (template.content.cloneNode(true)));
  field("model", row).value = String(model);
  field("features", row).value = String(features);
  field("column", row).value = name === `${model} ${features}`.trim() ? "" : String(name);
  field("others", row).value = Object.entries(others)
    .filter(([key, value]) => value && key !== "target")
    .map(([key, value]) => `${key}=${String(value).replaceAll(" ", "")}`)
    .join(" ");
  find("button", row).addEventListener("click", () => {
    row.remove();
    find("#add").focus();
  });
  find("#decoders").append(row);
  return row;
}

/** @type {(row: HTMLElement) => Record<string, string>} */
function decoderIn(row) {
  const others = words(field("others", row).value.replace(/\s*=\s*/g, "=")).map((setting) => {
    const [key, value] = setting.replace(/[,;]$/, "").split("=");
    if (!value) throw new Error(`Write "${setting}" as a setting and its value, as in epochs=10.`);
    return [key, value];
  });
  const features = field("features", row);
  return {
    model: field("model", row).value,
    features: features.disabled ? "" : features.value,
    name: field("column", row).value,
    ...Object.fromEntries(others),
  };
}

/** Offers only what suits the target and each model. */
function suit() {
  const [target] = ticked("target");
  for (const label of findAll("label[data-targets]")) label.hidden = !label.dataset.targets?.includes(target);
  for (const row of findAll("#decoders tr")) {
    /** @type {HTMLSelectElement} */
    const model = find("select", row);
    for (const option of model.options) option.hidden = option.disabled = !option.dataset.targets?.includes(target);
    if (model.selectedOptions[0]?.disabled) model.value = target === "movement" ? "lda" : "ridge";
    const { about = "", fields = "" } = model.selectedOptions[0]?.dataset ?? {};
    model.title = about;
    field("features", row).disabled = !fields.includes("features");
    field("others", row).placeholder = words(fields.replace(/features|lags/g, "")).join(", ");
  }
  find("#fixed").hidden = !ticked("scenario").includes("fixed-repetitions");
  const chosen = sessions.filter(({ checked }) => checked);
  const subjects = new Set(chosen.map(({ dataset }) => dataset.subject));
  setText(find("#chosen"), `${plural(subjects.size, "subject")}, ${plural(chosen.length, "session")}`);
}

/** The study file that the form describes. The server reads numbers from text. */
function design() {
  const lists = {
    sessions: ticked("session"),
    decoders: findAll("#decoders tr").map(decoderIn),
    scenarios: ticked("scenario"),
    smoothers: [...ticked("smoother"), ...words(field("other_smoothers").value)],
  };
  for (const [name, list] of Object.entries(lists)) {
    if (list.length === 0) throw new Error(`Choose at least one of the ${name}.`);
  }
  const settings = inputs("[data-setting]").map(({ name, value }) => [name, value || null]);
  const numbers = inputs(".pairs:not([hidden]) [data-list]").map(({ name, value }) => [
    name,
    words(value.replace(/[,;]/g, " ")),
  ]);
  return {
    name: field("name").value,
    target: ticked("target")[0],
    allow_duplicates: field("allow_duplicates").checked,
    channels: field("channels").value.match(/[^,\s][^,]*/g),
    ...lists,
    ...Object.fromEntries([...settings, ...numbers]),
  };
}

/** @type {(like: Record<string, any>) => void} */
function fillFrom(like) {
  field("name").value = like.name;
  field("allow_duplicates").checked = Boolean(like.allow_duplicates);
  field("channels").value = like.channels?.join(", ") ?? "";
  tick("target", [like.target]);
  tick("session", like.sessions);
  tick("scenario", like.scenarios);
  tick("smoother", like.smoothers);
  const offered = ticked("smoother");
  field("other_smoothers").value = like.smoothers.filter((/** @type {string} */ s) => !offered.includes(s)).join(" ");
  for (const input of inputs("[data-setting], [data-list]")) input.value = [like[input.name] ?? []].flat().join(" ");
  like.decoders.forEach(addDecoder);
  find("details").toggleAttribute("open", true);
}

function fillAfresh() {
  if (sessions.every(({ dataset }) => dataset.trials === "0")) {
    tick("target", ["kinematics"]);
    [{ model: "ridge" }, { model: "kernel-ridge" }].forEach(addDecoder);
  } else {
    ["htd", "bandcov"].forEach((features) => addDecoder({ model: "lda", features }));
  }
}

const like = pageData("like");
if (like) fillFrom(like);
else fillAfresh();
suit();

find("#design").addEventListener("change", suit);
find("#add").addEventListener("click", () => {
  field("model", addDecoder({ model: "auto" })).focus();
  suit();
});
for (const button of findAll("[data-choose]")) {
  button.addEventListener("click", () => {
    sessions.forEach((box, i) => {
      const isFirst = box.dataset.subject !== sessions[i - 1]?.dataset.subject;
      box.checked = button.dataset.choose === "all" || (button.dataset.choose === "first" && isFirst);
    });
    suit();
  });
}

async function start() {
  find("#checking").hidden = false;
  try {
    const { study } = await request("POST", `/studies?again=${field("again").checked}`, design());
    location.href = `/studies/${study}`;
  } catch (error) {
    // The form has no lines to point at.
    throw new Error(/** @type {Error} */ (error).message.replace(/^line 1: /, ""), { cause: error });
  } finally {
    find("#checking").hidden = true;
  }
}

onSubmit("#design", start, "#start");
