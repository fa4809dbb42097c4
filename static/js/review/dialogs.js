// The questions that an edit may need answered.

import { showDialog } from "../lib/dialog.js";
import { field, find, findAll, make, setText, showProblem } from "../lib/dom.js";
import { channelOf, edit, session } from "./session.js";

/**
 * Asks for one line of text, and for who is asking.
 * @param {string} title
 * @param {string} label
 * @param {{suggestions?: string[], optional?: boolean, signed?: boolean, note?: string, value?: string}} [options]
 * @returns {Promise<string | undefined>} Undefined if it was cancelled.
 */
export async function ask(title, label, options = {}) {
  const { suggestions = [], optional = false, signed = false, note = "", value = "" } = options;
  setText(find("#ask h2"), title);
  showProblem(note, "#ask-note");
  setText(find("#ask-text span"), label);
  find("#suggestions").replaceChildren(...suggestions.map((value) => make("option", { value })));
  Object.assign(field("answer"), { value, required: !optional });
  const named = signed && !("account" in document.body.dataset); // an account brings its own name
  Object.assign(field("author"), { value: localStorage.getItem("author") ?? "", required: named });
  if (!(await showDialog("#ask"))) return undefined;
  localStorage.setItem("author", field("author").value.trim());
  return field("answer").value;
}

export async function editChannels() {
  /** @type {HTMLInputElement[][]} */
  const [boxes, trusts, inputs] = [findAll("[data-bad]"), findAll("[data-trusted]"), findAll("[data-detail]")];
  const isBad = (/** @type {HTMLElement} */ box) => Boolean(session.bad[box.dataset.bad ?? ""]);
  const textOf = (/** @type {HTMLElement} */ input) => session.details[input.dataset.detail ?? ""] ?? "";
  for (const name of findAll("[data-name]")) setText(name, channelOf(name.dataset.name ?? "")?.name ?? "");
  for (const box of boxes) box.checked = isBad(box);
  for (const box of trusts) box.checked = Boolean(channelOf(box.dataset.trusted ?? "")?.trusted);
  for (const input of inputs) input.value = textOf(input);
  // What was changed is judged against what was shown, so that nobody else's entry is put back.
  const shown = new Map([...boxes, ...trusts, ...inputs].map((input) => [input, input.checked + input.value]));
  if (!(await showDialog("#channels-dialog"))) return;
  const changed = (/** @type {HTMLInputElement} */ input) => shown.get(input) !== input.checked + input.value;
  const details = Object.fromEntries(inputs.filter(changed).map(({ dataset, value }) => [dataset.detail, value]));
  if (Object.keys(details).length > 0) await edit("details", { details });
  for (const box of boxes.filter(changed)) await edit("channel", { channel: box.dataset.bad, bad: box.checked });
  for (const box of trusts.filter(changed)) await edit("trust", { channel: box.dataset.trusted, trusted: box.checked });
}
