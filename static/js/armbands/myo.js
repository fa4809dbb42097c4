// Thalmic Labs' Myo armband, after its maker's header myohw.h.

/** @import { Armband, Listener, Sample, Take } from "./armbands.js" */
/** @import { Link } from "./link.js" */

/** @type {(short: string) => string} */
const uuid = (short) => `d506${short}-a904-deb9-4748-2c7f4a124842`;

const [CONTROL_SERVICE, COMMANDS] = ["0001", "0401"].map(uuid);
const [IMU_SERVICE, IMU] = ["0002", "0402"].map(uuid);
const [EMG_SERVICE, ...EMG] = ["0005", "0105", "0205", "0305", "0405"].map(uuid);

// A command is its number, its length and its arguments.
const NEVER_SLEEP = [0x09, 1, 1];
const SEND_FILTERED_EMG_AND_IMU = [0x01, 3, 2, 1, 0];

const [EMG_HZ, CHANNELS, EMG_BYTES] = [200, 8, 16];
const [MOTION_HZ, IMU_BYTES] = [50, 20];
const [PER_UNIT_QUATERNION, PER_G, PER_DEGREE_SECOND] = [16384, 2048, 16];

const MOTION_CHANNELS = [
  ...["roll", "pitch", "yaw"].map((name) => ({ name, kind: "kinematic", unit: "deg" })),
  ...["X", "Y", "Z"].map((axis) => ({ name: `Acceleration ${axis}`, kind: "other", unit: "g" })),
  ...["X", "Y", "Z"].map((axis) => ({ name: `Angular rate ${axis}`, kind: "other", unit: "deg/s" })),
];

/** @type {(channels: number) => Sample} */
const missing = (channels) => Array(channels).fill(null);

/** @type {(quaternion: number[]) => Sample} Gives the angles that acquisition.Euler gives for other devices. */
function euler(quaternion) {
  const length = Math.hypot(...quaternion);
  if (Math.abs(length - 1) > 0.1) return missing(3);
  const [w, x, y, z] = quaternion.map((part) => part / length);
  return [
    Math.atan2(2 * (w * x + y * z), 1 - 2 * (x * x + y * y)),
    Math.asin(Math.min(1, Math.max(-1, 2 * (w * y - z * x)))),
    Math.atan2(2 * (w * z + x * y), 1 - 2 * (y * y + z * z)),
  ].map((radians) => (radians * 180) / Math.PI);
}

/** @type {(bytes: Uint8Array) => Sample} */
function readMotion(bytes) {
  if (bytes.length !== IMU_BYTES) return missing(MOTION_CHANNELS.length);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  // The header says big-endian, but the clients that have met the armband read little-endian.
  const words = Array.from({ length: IMU_BYTES / 2 }, (_, i) => view.getInt16(2 * i, true));
  return [
    ...euler(words.slice(0, 4).map((word) => word / PER_UNIT_QUATERNION)),
    ...words.slice(4, 7).map((word) => word / PER_G),
    ...words.slice(7).map((word) => word / PER_DEGREE_SECOND),
  ];
}

/** @type {(bytes?: Uint8Array) => Sample[]} */
function readEMG(bytes) {
  if (bytes?.length !== EMG_BYTES) return [missing(CHANNELS), missing(CHANNELS)];
  const counts = [...Int8Array.from(bytes)];
  return [counts.slice(0, CHANNELS), counts.slice(CHANNELS)];
}

/**
 * The four characteristics take turns, so one that misses its turn was lost, and is passed on without bytes.
 * A notification that comes one turn early waits for the next, in case the two have changed places.
 * @type {(take: (bytes?: Uint8Array) => void) => (turn: number, bytes: Uint8Array) => void}
 */
function inTurn(take) {
  let due = -1;
  /** @type {Uint8Array | undefined} */
  let early;
  const pass = (/** @type {Uint8Array | undefined} */ bytes) => {
    take(bytes);
    due = (due + 1) % EMG.length;
  };
  return (turn, bytes) => {
    if (due < 0) due = turn;
    if (early) {
      const swapped = turn === due;
      pass(swapped ? bytes : undefined);
      pass(early);
      early = undefined;
      if (swapped) return;
    }
    if (turn === (due + 1) % EMG.length) {
      early = bytes;
      return;
    }
    while (due !== turn) pass(undefined);
    pass(bytes);
  };
}

/**
 * Nothing shows that a motion notification was lost, so counting them would let the angles slide against the EMG.
 * The newest is taken at every fourth EMG sample. It may serve twice, since the two do not keep exact step.
 * @type {(take: Take) => Listener}
 */
function parser(take) {
  let emgSamples = 0;
  /** @type {Sample[]} */
  let motion = [];
  const order = inTurn((bytes) => {
    const samples = readEMG(bytes);
    take(0, samples);
    if (emgSamples % (EMG_HZ / MOTION_HZ) === 0) take(1, [motion.pop() ?? missing(MOTION_CHANNELS.length)]);
    emgSamples += samples.length;
  });
  return (characteristic, bytes) => {
    if (characteristic === IMU) motion = Array(2).fill(readMotion(bytes));
    if (EMG.includes(characteristic)) order(EMG.indexOf(characteristic), bytes);
  };
}

/** @type {(link: Link, listener: Listener) => Promise<void>} */
async function start(link, listener) {
  await link.write(CONTROL_SERVICE, COMMANDS, NEVER_SLEEP);
  await link.subscribe(IMU_SERVICE, IMU, listener);
  for (const characteristic of EMG) await link.subscribe(EMG_SERVICE, characteristic, listener);
  // This comes last, or the turns of those not yet subscribed to would count as lost.
  await link.write(CONTROL_SERVICE, COMMANDS, SEND_FILTERED_EMG_AND_IMU);
}

/** @type {Armband} */
export const myo = {
  advertised: CONTROL_SERVICE,
  services: [CONTROL_SERVICE, IMU_SERVICE, EMG_SERVICE],
  streams: [
    { rate: EMG_HZ, channels: Array(CHANNELS).fill({ unit: "counts" }) },
    { name: "motion", rate: MOTION_HZ, channels: MOTION_CHANNELS },
  ],
  start,
  parser,
};
