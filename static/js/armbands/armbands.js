// The armbands that a browser reads over Web Bluetooth, by the name that each pushes to.

import { gforce } from "./gforce.js";
import { myo } from "./myo.js";

/** @import { Link } from "./link.js" */

/**
 * @typedef {(number | null)[]} Sample
 * @typedef {(stream: number, samples: Sample[]) => void} Take A sample that is known to be lost comes as nulls.
 * @typedef {(characteristic: string, bytes: Uint8Array) => void} Listener
 * @typedef {{name?: string, rate: number, channels: {name?: string, kind?: string, unit: string}[]}} Stream
 */

/**
 * @typedef {object} Armband
 * @property {string} advertised The service that it is found by.
 * @property {string[]} services Those that are opened. The browser opens no other.
 * @property {Stream[]} streams Its EMG is the first.
 * @property {(link: Link, listener: Listener) => Promise<void>} start Subscribes to its data, and asks for it.
 * @property {(take: Take) => Listener} parser Reads the notifications of one connection.
 */

/** @type {Record<string, Armband>} */
export const ARMBANDS = { gforce, myo };
