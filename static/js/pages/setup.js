import { request } from "../lib/api.js";
import { offerMovements } from "../lib/asker.js";
import { attempt, field, find, findAll, make, onSubmit, pageData, showProblem } from "../lib/dom.js";
import { Scope } from "../lib/scope.js";
import { addSource, chosenSources, isWhole, offerInputs, showSources } from "../lib/sources.js";
import { StartCheck } from "../lib/start-check.js";
import { Synchroniser } from "../lib/synchroniser.js";
import { debounce } from "../lib/timing.js";
import { showLevels } from "../sources/calibration.js";
import { probe } from "../sources/probe.js";
import { keepSetups, offerSetups } from "../sources/saved.js";

/** @import { Protocol, Rig } from "../lib/types.js" */

/** @type {Protocol[]} */
const protocols = pageData("protocols");
/** @type {{subject: string, protocol: string, sources: string[], muscles: string[], mains: number, continue?: number}} */
const last = pageData("last-setup");

const protocol = () => protocols.find(({ name }) => name === field("protocol").value);
/** @type {() => HTMLInputElement[]} */
const muscleInputs = () => findAll("#muscles input");
const muscles = () => muscleInputs().map(({ value }) => value);
const mains = () => Number(field("mains").value);
const synchroniser = new Synchroniser();
const startCheck = new StartCheck();
const opening = () => ({
  // A session is continued with its protocol as it was, which the library may no longer hold.
  ...(last.continue ? { continue: last.continue } : { protocol: field("protocol").value }),
  sources: chosenSources(),
  zeros: synchroniser.zeros,
});
const duration = () => (protocol() ? 0 : Number(field("duration").value));
let previews = 0;

/** @type {(rig: Rig, remembered: string[]) => void} */
function showMuscles(rig, remembered) {
  const own = rig.streams.flatMap(({ channels }) =>
    channels.filter(({ kind }) => kind === "emg").map(({ name }) => name),
  );
  // When a source is added or taken away, the channels that stay keep the names that they were given.
  const inputs = givenMuscles().length > 0 ? muscleInputs() : [];
  const kept = own.map((name, i) => (inputs[i]?.placeholder === name ? inputs[i].value : name));
  const montage = String(kept) === String(own) ? (protocol()?.montage.muscles ?? []) : [];
  listMuscles([remembered, montage].find(({ length }) => length === own.length) ?? kept, own);
}

/** @type {() => string[]} The muscles' names, or none if they are only the device's or a protocol's. */
function givenMuscles() {
  const ofProtocol = protocols.some(({ montage }) => String(montage.muscles) === String(muscles()));
  return !ofProtocol && muscleInputs().some(({ value, placeholder }) => value !== placeholder) ? muscles() : [];
}

/** @type {(names: string[], own: string[]) => void} */
function listMuscles(names, own) {
  const input = (/** @type {string} */ name, /** @type {number} */ i) =>
    make("input", { value: names[i], placeholder: name, ariaLabel: `Muscle of channel ${i + 1}`, maxLength: 60 });
  find("#muscles").replaceChildren(...own.map((name, i) => make("li", {}, input(name, i))));
}

async function checkRoom() {
  const room = await request("POST", "/preview/room", { ...opening(), duration: duration() }).catch(() => null);
  showProblem(room?.warning ?? "", "#room");
}

/** @type {(remembered: string[]) => Promise<void>} Opens the sources for the signal check. */
async function preview(remembered) {
  find("#about").textContent = protocol()?.description ?? "";
  find("#duration").hidden = Boolean(protocol());
  const turn = ++previews;
  if (!chosenSources().every(isWhole)) {
    find("#opening").hidden = true;
    startCheck.opened(false);
    await attempt(() => request("DELETE", "/preview")); // or the sources before would pass for these
    return;
  }
  let open = false;
  startCheck.opening();
  find("#opening").hidden = false;
  await attempt(async () => {
    // A device can take seconds to answer, and by then the sources may have been changed again.
    const rig = await request("PUT", "/preview", opening()).catch((error) => {
      if (turn === previews) throw error;
    });
    open = true;
    if (turn === previews) showMuscles(rig, remembered);
  });
  if (turn === previews) {
    find("#opening").hidden = true;
    startCheck.opened(open);
  }
  await checkRoom();
}

field("subject").value = last.subject;
field("protocol").value = last.protocol;
if (field("protocol").value !== last.protocol) field("protocol").value = "quick";
field("mains").value = String(last.mains);
showSources(last.sources);

new Scope("preview", {
  onRig(rig) {
    offerMovements("preview", rig?.askable ? (protocol() ?? protocols[0]).movements : []);
    synchroniser.offer(rig);
    if (rig) offerInputs(rig.inputs);
    if (rig) startCheck.watching();
    field("doing").checked = true;
  },
  onLevels: showLevels,
  decorate({ lanes }) {
    const inputs = muscleInputs();
    lanes.filter(({ kind }) => kind === "emg").forEach((lane, i) => (lane.title = inputs[i]?.value || lane.title));
  },
});

const previewAfterPause = debounce(() => preview(muscles()), 50);
function previewSoon() {
  // Enter in a source's field changes it and starts at once, and an answer still due is of the old sources.
  previews++;
  startCheck.opening();
  previewAfterPause();
}
find("#sources").addEventListener("change", previewSoon);
find("#sources").addEventListener("click", async ({ target }) => {
  const row = /** @type {Element} */ (target).closest(".probe")?.closest(".source");
  if (!row) return;
  await probe(field("source", row).value);
  previewSoon();
});
offerSetups((setup) => {
  showSources(setup.sources);
  field("mains").value = String(setup.mains);
  // Listed at once, so that the names are still there if the device is switched on only later.
  listMuscles(setup.muscles, Array(setup.muscles.length).fill(""));
  preview(setup.muscles);
});
keepSetups(() => ({ sources: chosenSources(), muscles: muscles(), mains: mains() }));
find("#retry").addEventListener("click", previewSoon);
find("#expect").addEventListener("change", () =>
  attempt(() => request("POST", "/preview/expect", { contracting: !field("doing").checked })),
);
field("outlet").addEventListener("change", () =>
  attempt(() => request("PUT", "/lsl/outlet", { reach: field("outlet").value })),
);
field("protocol").addEventListener("change", () => preview(givenMuscles()));
field("duration").addEventListener("input", debounce(checkRoom, 200));
// Somebody who was warned goes off to free some space, and comes back.
window.addEventListener("focus", checkRoom);
find("#add-source").addEventListener("click", () => {
  addSource("sim:?seed=2");
  previewSoon();
});

onSubmit(
  "#setup",
  async () => {
    const goAhead = await startCheck.allows();
    if (!goAhead) return;
    await request("POST", "/run", {
      ...opening(),
      subject: field("subject").value.trim(),
      muscles: muscles(),
      mains: mains(),
      duration: duration(),
      speed: Number(field("speed").value),
    });
    location.href = "/console";
  },
  "#start",
);

await preview(last.muscles);
