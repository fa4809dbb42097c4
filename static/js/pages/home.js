import { request } from "../lib/api.js";
import { keepDrawn } from "../lib/canvas.js";
import { find, onClick } from "../lib/dom.js";
import { Limb } from "../limb/limb.js";

if (document.querySelector("#try")) {
  onClick("#try", async () => {
    await request("POST", "/run", { subject: "SIM01", protocol: "quick", sources: ["sim:"] });
    location.href = "/console";
  });

  /** @type {import("../lib/types.js").Protocol} */
  const quick = await request("GET", "/protocols/quick");
  const open = quick.movements.find(({ name }) => name === "hand-open") ?? null;
  const limb = new Limb(find("#limb"));
  limb.frame(open);
  keepDrawn(find("#limb"), () => limb.draw(open?.pose ?? {}));
}
