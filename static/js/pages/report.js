import { request } from "../lib/api.js";
import { find, findAll, onSubmit } from "../lib/dom.js";

find("#print").addEventListener("click", () => print());

// Only CSS can write in a page's margin. The escape keeps a subject's code a string.
document.documentElement.style.setProperty("--running-head", `"${CSS.escape(find(".report").dataset.head ?? "")}"`);

/** @type {HTMLFormElement[]} Only a draft has one. */
const [form] = findAll("#conclude");
/** @type {HTMLInputElement[]} An account brings its own name. */
const [author] = findAll("[name=author]");
/** @type {HTMLTextAreaElement[]} */
const [conclusion] = findAll("[name=conclusion]");

async function conclude() {
  const { session, revision } = form.dataset;
  if (author) localStorage.setItem("author", author.value.trim());
  const edit = { action: "conclusion", revision: Number(revision), text: conclusion.value };
  await request("POST", `/sessions/${session}/edits`, { ...edit, author: author?.value ?? "" });
  conclusion.defaultValue = edit.text;
  location.reload();
}

if (author) author.value = localStorage.getItem("author") ?? "";
if (form) onSubmit("#conclude", conclude, "#conclude button");
addEventListener("beforeunload", (event) => conclusion?.value !== conclusion?.defaultValue && event.preventDefault());
