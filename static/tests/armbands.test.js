// Fuzzes the armbands' parsers from a fixed seed. SINEW_FUZZ_SECONDS runs each for that long.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import process from "node:process";
import { test } from "node:test";
import fc from "fast-check";
import { gforce } from "../js/armbands/gforce.js";
import { myo } from "../js/armbands/myo.js";
import { summarise } from "./summary.js";

/** @import { Armband, Sample } from "../js/armbands/armbands.js" */
/** @typedef {[string, number[]]} Notification */

const GFORCE_DATA = "f000ffe2-0451-4000-b000-000000000000";
const [MYO_IMU, ...MYO_EMG] = ["0402", "0105", "0205", "0305", "0405"].map(
  (short) => `d506${short}-a904-deb9-4748-2c7f4a124842`,
);

/** @type {(name: string, cases: fc.Arbitrary<any>, check: (given: any) => void, examples?: unknown[]) => void} */
function fuzz(name, cases, check, examples = []) {
  test(name, (t) => {
    const seconds = Number(process.env.SINEW_FUZZ_SECONDS);
    const length = seconds > 0 ? { numRuns: 1e9, interruptAfterTimeLimit: 1000 * seconds } : { numRuns: 300 };
    const settings = { seed: 1, examples: examples.map((example) => [example]), includeErrorInReport: true, ...length };
    const run = fc.check(fc.property(cases, check), settings);
    assert.ok(!run.failed, fc.defaultReportMessage(run));
    t.diagnostic(`${run.numRuns} executions`);
  });
}

/** @type {(armband: Armband, notifications: Notification[]) => Sample[][]} Checks that each sample fits its stream. */
function parse(armband, notifications) {
  const streams = armband.streams.map(() => []);
  const listener = armband.parser((stream, samples) => streams[stream].push(...samples));
  for (const [characteristic, bytes] of notifications) listener(characteristic, Uint8Array.from(bytes));
  streams.forEach((samples, stream) => {
    for (const sample of samples) {
      assert.equal(sample.length, armband.streams[stream].channels.length);
      assert.ok(sample.every((value) => value === null || Number.isFinite(value)));
    }
  });
  return streams;
}

/** @type {(length: number) => fc.Arbitrary<number[]>} */
const bytesOf = (length) => fc.array(fc.nat(255), { minLength: length, maxLength: length });
const anyBytes = fc.array(fc.nat(255), { maxLength: 140, size: "max" });

/** @type {(values: (number | null)[]) => Sample[]} */
const eights = (values) => Array.from({ length: values.length / 8 }, (_, i) => values.slice(8 * i, 8 * i + 8));

/** @type {(values: number[], pieces: number) => Notification[]} */
function gforcePacket(values, pieces) {
  const message = [8, ...values];
  if (pieces === 1) return [[GFORCE_DATA, message]];
  const size = Math.ceil(message.length / pieces);
  const piece = (i) => [255, pieces - 1 - i, ...message.slice(i * size, (i + 1) * size)];
  return Array.from({ length: pieces }, (_, i) => [GFORCE_DATA, piece(i)]);
}

const RAMP = Array.from({ length: 128 }, (_, i) => 2 * i);
const aboutZero = (values) => values.map((value) => value - 128);

const gforcePiece = fc.tuple(fc.nat(3), anyBytes).map(([count, bytes]) => [255, count, ...bytes]);
const gforceNoise = fc.oneof(anyBytes, gforcePiece, fc.constantFrom([], [255], [8], [8, ...RAMP]));

fuzz(
  "gForce: sound packets are read after any noise",
  fc.tuple(fc.array(gforceNoise), fc.integer({ min: 1, max: 8 })),
  ([noise, pieces]) => {
    const sound = gforcePacket(RAMP, pieces);
    const [samples] = parse(gforce, [...noise.map((bytes) => [GFORCE_DATA, bytes]), ...sound, ...sound]);
    assert.deepEqual(samples.slice(-16), eights(aboutZero(RAMP)));
  },
  [[[[255]], 3]],
);

fuzz(
  "gForce: a packet that loses a piece is missing, and moves no other",
  fc.tuple(fc.integer({ min: 3, max: 8 }), fc.array(fc.record({ values: bytesOf(128), lost: fc.nat(12) }))),
  ([pieces, middle]) => {
    const sound = { values: RAMP, lost: pieces };
    const packets = [sound, ...middle, sound];
    const sent = packets.flatMap(({ values, lost }) => gforcePacket(values, pieces).filter((_, i) => i !== lost));
    const want = packets.flatMap(({ values, lost }) => (lost < pieces ? values.map(() => null) : aboutZero(values)));
    assert.deepEqual(parse(gforce, sent), [eights(want)]);
  },
  [0, 1, 2].map((lost) => [3, [{ values: RAMP, lost }]]),
);

/** @type {(words: number[]) => number[]} */
const littleEndian = (words) => words.flatMap((word) => [word & 255, (word >> 8) & 255]);

const myoNoise = fc.tuple(fc.constantFrom(MYO_IMU, ...MYO_EMG, "other"), fc.oneof(anyBytes, bytesOf(16), bytesOf(20)));

fuzz("Myo: any notifications keep the streams in step, and the angles in range", fc.array(myoNoise), (noise) => {
  const [emg, motion] = parse(myo, noise);
  assert.equal(motion.length, Math.ceil(emg.length / 4));
  assert.ok(emg.length <= 8 * noise.length);
  for (const [roll, pitch, yaw] of motion) {
    assert.ok(Math.abs(roll) <= 180 && Math.abs(pitch) <= 90 && Math.abs(yaw) <= 180);
  }
});

// Each mishap is the order in which the next four notifications come. Two sound ones follow it.
const MISHAPS = [[0, 1, 2, 3], [1, 2, 3], [1, 3], [2, 3], [3], [1, 0, 2, 3], [1, 0, 3, 2]];

fuzz(
  "Myo: notifications that are lost or change places move no sample",
  fc.tuple(fc.nat(3), fc.array(fc.tuple(fc.constantFrom(...MISHAPS), bytesOf(16)))),
  ([firstTurn, stretches]) => {
    const sent = [];
    const want = [];
    for (const [mishap, bytes] of [[MISHAPS[0], RAMP.slice(0, 16)], ...stretches]) {
      const first = want.length;
      const payload = (i) => bytes.map((byte) => (byte + i) & 255);
      want.push(...Array(6).fill(Array(16).fill(null)));
      for (const i of [...mishap, 4, 5]) {
        sent.push([MYO_EMG[(firstTurn + first + i) % 4], payload(i)]);
        want[first + i] = payload(i).map((byte) => (byte < 128 ? byte : byte - 256));
      }
    }
    assert.deepEqual(parse(myo, sent)[0], eights(want.flat()));
  },
);

/** @type {(a: number[], b: number[]) => number[]} */
const product = ([a, b, c, d], [w, x, y, z]) => [
  a * w - b * x - c * y - d * z,
  a * x + b * w + c * z - d * y,
  a * y - b * z + c * w + d * x,
  a * z + b * y - c * x + d * w,
];

/** @type {(axis: number, degrees: number) => number[]} */
function turn(axis, degrees) {
  const half = (degrees * Math.PI) / 360;
  return [Math.cos(half), 0, 0, 0].with(1 + axis, Math.sin(half));
}

const within = (most) => fc.integer({ min: -most, max: most });

fuzz(
  "Myo: motion comes back in degrees, g and degrees a second",
  fc.tuple(within(179), within(80), within(179), within(15), within(2000)),
  ([roll, pitch, yaw, g, rate]) => {
    const quaternion = product(turn(2, yaw), product(turn(1, pitch), turn(0, roll)));
    const words = [...quaternion.map((part) => Math.round(16384 * part)), 2048 * g, 0, 1024, 0, 16 * rate, -8];
    const emg = [0, 1, 2, 3, 0].map((turn) => [MYO_EMG[turn], RAMP.slice(0, 16)]);
    const [first, again, stale] = parse(myo, [[MYO_IMU, littleEndian(words)], ...emg])[1];
    [roll, pitch, yaw, g, 0, 0.5, 0, rate, -0.5].forEach((want, c) => assert.ok(Math.abs(first[c] - want) < 0.1));
    assert.deepEqual(again, first);
    assert.deepEqual(stale, Array(9).fill(null));
  },
);

test("Myo: a quaternion of zeros is no pose", () => {
  const [, motion] = parse(myo, [
    [MYO_IMU, Array(20).fill(0)],
    [MYO_EMG[0], Array(16).fill(0)],
  ]);
  assert.deepEqual(motion, [[null, null, null, 0, 0, 0, 0, 0, 0]]);
});

// To keep an owner's exchange as a test, put it here with what it should give under the key "want".
const exchanges = new URL("exchanges/", import.meta.url);
for (const name of readdirSync(exchanges)) {
  test(`${name} is replayed as it should be`, () => {
    const file = new URL(name, exchanges);
    assert.deepEqual(summarise(file), JSON.parse(readFileSync(file, "utf8")).want);
  });
}
