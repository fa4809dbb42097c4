// The Copy buttons of the two protocol pages.

import { request } from "./api.js";
import { findAll, onClick } from "./dom.js";

export function enableCopyButtons() {
  for (const button of findAll("[data-copy]")) {
    onClick(/** @type {HTMLButtonElement} */ (button), async () => {
      const { name } = await request("POST", `/protocols/${button.dataset.copy}/copy`);
      location.href = `/protocols/${name}`;
    });
  }
}
