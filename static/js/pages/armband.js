import { ARMBANDS } from "../armbands/armbands.js";
import { chooseDevice, Connection } from "../armbands/connection.js";
import { Exchange } from "../armbands/exchange.js";
import { find, make, onClick, setText, showProblem } from "../lib/dom.js";
import { grouped, plural } from "../lib/format.js";
import { connect } from "../lib/socket.js";

/** @import { Sample } from "../armbands/armbands.js" */

const name = find("[data-armband]").dataset.armband ?? "";
const armband = ARMBANDS[name];
const exchange = new Exchange(name);
const counted = armband.streams.map(() => 0);
let lost = 0;
/** @type {((message: unknown) => void) | undefined} Set once an armband has started. */
let send;

/** @type {(stream: number, samples: Sample[], sender: string) => void} */
function pass(stream, samples, sender) {
  send?.({ stream, first: counted[stream], samples });
  counted[stream] += samples.length;
  if (stream > 0) return;
  lost += samples.filter(([value]) => value === null).length;
  const losses = lost > 0 ? `, and lost at least ${grouped(lost)}` : "";
  setText(find("#state"), `${sender} has sent ${plural(counted[0] - lost, "sample")}${losses}.`);
}

function openSocket() {
  const [first, ...more] = armband.streams;
  const run = crypto.getRandomValues(new Uint32Array(4)).join("-");
  // No armband numbers its packets, so Sinew works out from the clock how long a dropout was.
  send = connect(`/push/${name}`, {
    open: () => send?.({ ...first, more, run, uncounted: true }),
    ready: () => showProblem(""),
    error: showProblem,
  });
}

onClick("#connect", async () => {
  const device = await chooseDevice(armband);
  const sender = device.name ?? "The armband";
  const connection = new Connection(armband, device, exchange, (stream, samples) => pass(stream, samples, sender));
  setText(find("#state"), "Connecting…");
  try {
    await connection.start();
  } catch (error) {
    setText(find("#state"), "");
    throw error;
  } finally {
    find("#saving").hidden = false;
  }
  find("#connect").hidden = true;
  openSocket();
  connection.keep(() => setText(find("#state"), "The armband is out of reach, or silent. Reconnecting…"));
});

onClick("#save", async () => {
  const live = send !== undefined;
  setText(find("#saved"), live ? "Listening for ten seconds…" : "");
  const saved = await exchange.save(live);
  const download = `${name}-exchange.json`;
  const href = URL.createObjectURL(new Blob([JSON.stringify(saved)], { type: "application/json" }));
  const link = make("a", { href, download }, download);
  find("#saved").replaceChildren("Saved as ", link);
  link.click();
});
