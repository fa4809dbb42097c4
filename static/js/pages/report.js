import { request } from "../lib/api.js";
import { field, find, findAll, onSubmit } from "../lib/dom.js";

find("#print").addEventListener("click", () => print());

/** @type {HTMLFormElement[]} Only a draft has one. */
const [form] = findAll("#conclude");
/** @type {HTMLInputElement[]} An account brings its own name. */
const [author] = findAll("[name=author]");

async function conclude() {
  const { session, revision } = form.dataset;
  if (author) localStorage.setItem("author", author.value.trim());
  const edit = { action: "conclusion", revision: Number(revision), text: field("conclusion").value };
  await request("POST", `/sessions/${session}/edits`, { ...edit, author: author?.value ?? "" });
  location.reload();
}

if (author) author.value = localStorage.getItem("author") ?? "";
if (form) onSubmit("#conclude", conclude, "#conclude button");
