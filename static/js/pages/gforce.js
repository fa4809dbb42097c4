import { find, onClick, setText, showProblem } from "../lib/dom.js";
import { plural } from "../lib/format.js";
import { CHANNELS, PAIRING, RATE_HZ, startArmband } from "../lib/gforce.js";
import { connect } from "../lib/socket.js";
import { sleep } from "../lib/timing.js";

/** @import { Device } from "../lib/gforce.js" */

const channels = Array.from({ length: CHANNELS }, () => ({ unit: "counts" }));
const run = crypto.getRandomValues(new Uint32Array(4)).join("-");
let sent = 0;
/** @type {((message: unknown) => void) | undefined} */
let send;

/** @type {(device: Device) => Promise<void>} */
async function stream(device) {
  await startArmband(device, (samples) => {
    send?.({ first: sent, samples });
    sent += samples.length;
    setText(find("#state"), `${device.name ?? "The armband"} has sent ${plural(sent, "sample")}.`);
  });
  // The armband does not number its packets, so Sinew works out from the clock what was lost.
  send ??= connect("/push/gforce", {
    open: () => send?.({ rate: RATE_HZ, channels, run, uncounted: true }),
    ready: () => showProblem(""),
    error: showProblem,
  });
}

/** @type {(device: Device) => Promise<void>} */
async function keepConnected(device) {
  for (;;) {
    await sleep(250);
    if (device.gatt.connected) continue;
    setText(find("#state"), "The armband is out of reach. Reconnecting…");
    await stream(device).catch(() => device.gatt.disconnect());
  }
}

onClick("#connect", async () => {
  /** @type {{requestDevice: (options: object) => Promise<Device>} | undefined} */
  const bluetooth = Reflect.get(navigator, "bluetooth");
  if (!isSecureContext) throw new Error("Bluetooth needs HTTPS, or this page opened on Sinew's own computer.");
  if (!bluetooth) throw new Error("This browser has no Web Bluetooth. Open this page in Chrome or Edge.");
  const device = await bluetooth.requestDevice(PAIRING);
  try {
    await stream(device);
  } catch (error) {
    device.gatt.disconnect(); // a connected armband does not advertise, so it could not be chosen again
    throw error;
  }
  find("#connect").hidden = true;
  keepConnected(device);
});
