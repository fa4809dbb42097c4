// What a saved exchange gives when it is replayed.

import { readFileSync } from "node:fs";
import { ARMBANDS } from "../js/armbands/armbands.js";
import { replay } from "../js/armbands/exchange.js";

/** @import { Sample } from "../js/armbands/armbands.js" */

/** @type {(file: string | URL) => {samples: number, missing: number, last?: Sample}[]} By stream. */
export function summarise(file) {
  const text = new TextDecoder().decode(readFileSync(file)); // which drops a byte-order mark
  const { armband, steps } = JSON.parse(text);
  if (!Object.hasOwn(ARMBANDS, armband) || !Array.isArray(steps)) {
    throw new Error(`It is not the exchange of an armband that Sinew knows.`);
  }
  const streams = ARMBANDS[armband].streams.map(() => []);
  replay(steps, ARMBANDS[armband], (stream, samples) => streams[stream].push(...samples));
  return streams.map((samples) => {
    const whole = samples.filter((sample) => !sample.includes(null));
    const last = whole.at(-1)?.map((value) => Number(value.toFixed(2)));
    return { samples: samples.length, missing: samples.length - whole.length, last };
  });
}
