// Gives each channel a lane of a stacked plot, and chooses its scale.

import { roundUp } from "./canvas.js";
import { channelTitle, figure, withUnit } from "./format.js";

/** @import { Trace } from "./trace.js" */
/** @import { Interval, Stream } from "./types.js" */

/**
 * @typedef {object} Lane
 * @property {string} name
 * @property {string} title
 * @property {string} kind
 * @property {string} scale The lane's range in words, with its unit.
 * @property {number} stream
 * @property {number} channel
 * @property {Trace | undefined} trace
 * @property {number} low
 * @property {number} high
 * @property {string} [fault] What is wrong with the channel; empty if it was checked and nothing is.
 * @property {(Interval & {fault: string})[]} [faults] When a stored channel had one.
 * @property {(time: number) => number} [target]
 * @property {string} [reading] What a sensor reads now.
 * @property {boolean} [faint]
 * @property {Interval & {image: CanvasImageSource}} [picture] Drawn in place of the trace.
 */

const LEAST_DEGREES = 40;

export class Scales {
  gain = 1;
  /** Whether EMG lanes start at zero, as an envelope does. */
  positive = false;
  /** @type {Map<string, number>} */
  #held = new Map();

  /** @type {string[]} */
  #apart = [];

  reset() {
    this.#held.clear();
  }

  /** @param {string[]} channels As stream:channel. Each gets a scale of its own, and the shared ones start afresh. */
  setApart(channels) {
    if (channels.join() !== this.#apart.join()) this.reset();
    this.#apart = channels;
  }

  /**
   * EMG channels of one stream and unit share a scale, so that their sizes can be compared.
   * @param {Stream[]} streams
   * @param {(Trace | undefined)[]} traces
   * @param {Interval} shown
   * @param {(name: string) => number[]} [mustShow] Values that a lane has to have room for.
   * @returns {Lane[]}
   */
  lanes(streams, traces, shown, mustShow = () => []) {
    return streams.flatMap(({ channels }, stream) => {
      const trace = traces[stream];
      const extents = channels.map((_, c) => trace?.extent(c, shown) ?? { low: Infinity, high: -Infinity, mean: NaN });
      const swings = extents.map(({ low, high, mean }) => (this.positive ? high : Math.max(high - mean, mean - low)));
      const groups = channels.map(({ kind, unit }, c) =>
        this.#apart.includes(`${stream}:${c}`) ? `${stream}:${c}` : `${stream} ${kind} ${unit}`,
      );
      return channels.map(({ name, kind, unit }, channel) => {
        const lane = { name, title: channelTitle(name), kind, stream, channel, trace };
        const extent = extents[channel];
        if (kind !== "emg") return { ...lane, ...ownScale([extent.low, extent.high, ...mustShow(name)], unit) };
        const alike = swings.filter((swing, c) => groups[c] === groups[channel] && swing > 0);
        const swing = this.#steady(groups[channel], Math.max(0, ...alike)) / this.gain;
        if (this.positive) return { ...lane, low: 0, high: swing, scale: withUnit(`0–${figure(swing)}`, unit) };
        const centre = Math.abs(extent.mean) > swing / 5 ? extent.mean : 0;
        return { ...lane, low: centre - swing, high: centre + swing, scale: withUnit(`±${figure(swing)}`, unit) };
      });
    });
  }

  /**
   * A round scale that grows at once but shrinks only for a much smaller signal, so that the plot does not pump.
   * @param {string} key
   * @param {number} swing
   */
  #steady(key, swing) {
    const held = this.#held.get(key) ?? 0;
    if (swing > held || (swing > 0 && swing < held / 30))
      this.#held.set(key, roundUp(swing, [1, 1.5, 2, 3, 4, 5, 6, 8]));
    return this.#held.get(key) ?? 1;
  }
}

/** @type {(values: number[], unit: string) => {low: number, high: number, scale: string}} */
function ownScale(values, unit) {
  const known = values.filter(Number.isFinite);
  const [least, greatest] = known.length > 0 ? [Math.min(...known), Math.max(...known)] : [0, 0];
  const span = Math.max(greatest - least, unit === "deg" ? LEAST_DEGREES : 0) || 1;
  const step = roundUp(span / 8);
  const margin = (span - (greatest - least)) / 2;
  const [low, high] = [Math.floor((least - margin) / step) * step, Math.ceil((greatest + margin) / step) * step];
  return { low, high, scale: withUnit(`${figure(low, 5)} to ${figure(high, 5)}`, unit) };
}
