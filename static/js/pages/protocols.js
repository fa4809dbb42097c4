import { request } from "../lib/api.js";
import { enableCopyButtons } from "../lib/copy-protocol.js";
import { attempt, find } from "../lib/dom.js";

enableCopyButtons();

/** @type {HTMLInputElement} */
const upload = find("#upload");
upload.addEventListener("change", () =>
  attempt(async () => {
    const file = upload.files?.[0];
    if (!file) return;
    try {
      const { name } = await request("POST", "/protocols", file);
      location.href = `/protocols/${name}`;
    } finally {
      // So that choosing the same file again, once mended, counts as a change.
      upload.value = "";
    }
  }),
);
