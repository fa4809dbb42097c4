// Sets of sources that are kept under a name.

import { request } from "../lib/api.js";
import { showDialog } from "../lib/dialog.js";
import { field, find, make, onClick, setText } from "../lib/dom.js";

/** @typedef {{name: string, sources: string[], muscles: string[], mains: number}} Setup */

/** @type {Setup[]} */
let setups = [];
const menu = field("saved");

/** @type {(chosen: string) => Promise<void>} */
async function list(chosen) {
  setups = await request("GET", "/setups");
  const prompt = make("option", { value: "" }, setups.length > 0 ? "Use a saved set-up…" : "No saved set-up");
  menu.replaceChildren(prompt, ...setups.map(({ name }) => make("option", { value: name }, name)));
  menu.disabled = setups.length === 0;
  menu.value = chosen;
}

/** @type {(use: (setup: Setup) => void) => void} */
export function offerSetups(use) {
  menu.addEventListener("change", () => {
    const setup = setups.find(({ name }) => name === menu.value);
    if (setup) use(setup);
  });
  list("").catch(() => {}); // the page works without them, and its own requests say if the server is away
}

/** @type {(current: () => Omit<Setup, "name">) => void} Makes the buttons that save and forget one work. */
export function keepSetups(current) {
  const name = field("setup-name");
  const warn = () => (find("#setup-exists").hidden = !setups.some((setup) => setup.name === name.value.trim()));
  name.addEventListener("input", warn);
  let lastChosen = "";
  const showForget = () => (find("#forget-setup").hidden = !menu.value);
  menu.addEventListener("change", showForget);
  // Once it is changed it is no longer what was saved, but it is likely to be saved again under that name.
  for (const changed of [find("#sources"), find("#muscles"), field("mains")]) {
    changed.addEventListener("change", () => {
      lastChosen = menu.value || lastChosen;
      menu.value = "";
      showForget();
    });
  }
  onClick("#save-setup", async () => {
    name.value = menu.value || lastChosen;
    warn();
    if (!(await showDialog("#name-setup"))) return;
    const saved = await request("POST", "/setups", { name: name.value, ...current() });
    await list(saved.name);
    showForget();
  });
  onClick("#forget-setup", async () => {
    setText(find("#confirm-forget-title"), `Forget ${menu.value}?`);
    if (!(await showDialog("#confirm-forget"))) return;
    await request("DELETE", `/setups?${new URLSearchParams({ name: menu.value })}`);
    await list("");
    showForget();
  });
}
