// OYMotion's gForce armband.

import { sleep } from "../lib/timing.js";

/** @import { Armband, Listener, Take } from "./armbands.js" */
/** @import { Link } from "./link.js" */

const [RATE_HZ, CHANNELS] = [500, 8];
// The armband is found by one service, which cannot be opened, and is read through another.
const ADVERTISED = "0000ffd0-0000-1000-8000-00805f9b34fb";
const SERVICE = "f000ffd0-0451-4000-b000-000000000000";
const COMMANDS = "f000ffe1-0451-4000-b000-000000000000";
const DATA = "f000ffe2-0451-4000-b000-000000000000";
const [CONFIGURE_EMG, SELECT_OUTPUTS, PIECE, EMG, EMG_BYTES, ZERO_LEVEL] = [0x3f, 0x4f, 0xff, 0x08, 128, 128];
const PATIENCE_MS = 3000;

/**
 * Joins a long message, whose pieces count down. One that has lost a piece is still passed on, short.
 * @type {(take: (message: number[]) => void) => (bytes: Uint8Array) => void}
 */
function joining(take) {
  /** @type {number[]} */
  let held = [];
  let toCome = 0;
  return (bytes) => {
    const isPiece = bytes[0] === PIECE && bytes.length > 1;
    const count = isPiece ? bytes[1] : 0;
    const beginsAnother = !isPiece || count >= toCome;
    if (beginsAnother && toCome > 0) take(held);
    held = [...(beginsAnother ? [] : held), ...bytes.subarray(isPiece ? 2 : 0)];
    toCome = count;
    if (toCome === 0) take(held);
  };
}

/** @type {(take: Take) => Listener} */
function parser(take) {
  let streaming = false;
  const join = joining(([type, ...values]) => {
    const whole = type === EMG && values.length === EMG_BYTES;
    streaming ||= whole;
    if (!streaming) return;
    const counts = whole ? values.map((value) => value - ZERO_LEVEL) : Array(EMG_BYTES).fill(null);
    const samples = [];
    while (counts.length > 0) samples.push(counts.splice(0, CHANNELS));
    take(0, samples);
  });
  return (characteristic, bytes) => {
    if (characteristic === DATA) join(bytes);
  };
}

/** @type {(link: Link, listener: Listener) => Promise<void>} */
async function start(link, listener) {
  /** @type {Map<number, (status: number) => void>} */
  const awaited = new Map();
  const join = joining(([status, opcode]) => awaited.get(opcode)?.(status));

  /** @type {(...bytes: number[]) => Promise<void>} */
  async function command(...bytes) {
    // The answer may come before the write has returned.
    const answer = new Promise((resolve) => awaited.set(bytes[0], resolve));
    await link.write(SERVICE, COMMANDS, bytes);
    const status = await Promise.race([answer, sleep(PATIENCE_MS)]);
    if (status === undefined) throw new Error("The armband does not answer.");
    if (status !== 0) throw new Error(`The armband refused to send raw EMG (status ${status}).`);
  }

  await link.subscribe(SERVICE, DATA, listener);
  await link.subscribe(SERVICE, COMMANDS, (_, bytes) => join(bytes));
  await command(CONFIGURE_EMG, RATE_HZ & 0xff, RATE_HZ >> 8, 0xff, 0, EMG_BYTES, 8);
  await command(SELECT_OUTPUTS, 0x80, 0, 0, 0);
}

/** @type {Armband} */
export const gforce = {
  advertised: ADVERTISED,
  services: [SERVICE],
  streams: [{ rate: RATE_HZ, channels: Array(CHANNELS).fill({ unit: "counts" }) }],
  start,
  parser,
};
