// Buttons that tell a simulated subject which movement to make.

import { request } from "./api.js";
import { attempt, find, findAll, make } from "./dom.js";

/**
 * @param {"preview" | "run" | "live"} slot
 * @param {{name: string, title: string}[]} movements None hides the buttons.
 */
export function offerMovements(slot, movements) {
  find("#asker").hidden = movements.length === 0;
  const offered = [{ name: "rest", title: "Rest" }, ...movements.filter(({ name }) => name !== "rest")];
  const chips = find("#asker .chips");
  chips.replaceChildren(
    ...offered.map(({ name, title }) => {
      const button = make("button", { type: "button", value: name, ariaPressed: String(name === "rest") }, title);
      button.onclick = () =>
        attempt(async () => {
          await request("POST", `/rigs/${slot}/ask`, { movement: name });
          for (const other of findAll("button", chips)) other.ariaPressed = String(other === button);
        });
      return button;
    }),
  );
}
