// Modal dialogs whose form has a Cancel button.

import { find } from "./dom.js";

/** @type {(selector: string) => Promise<boolean>} Whether the form was submitted. */
export function showDialog(selector) {
  /** @type {HTMLDialogElement} */
  const dialog = find(selector);
  dialog.returnValue = "";
  find("[value=cancel]", dialog).onclick = () => dialog.close("");
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue !== "")));
}
