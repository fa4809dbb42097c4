// A stream reduced to the least and greatest value of each bin, as the server's binary frames carry it.

const HEADER_BYTES = 40;

export class Trace {
  /** @param {ArrayBuffer} frame */
  constructor(frame) {
    const header = new DataView(frame);
    this.stream = header.getUint16(0, true);
    this.channels = header.getUint16(2, true);
    this.bins = header.getUint32(4, true);
    this.firstBin = header.getFloat64(8, true);
    this.binSize = header.getFloat64(16, true);
    this.offset = header.getFloat64(24, true);
    this.rate = header.getFloat64(32, true);
    /** By bin, then channel: least, greatest. NaN marks a gap. */
    this.values = new Float32Array(frame, HEADER_BYTES);
  }

  /** @param {number} bin The session time of the middle of a bin, counted from the first held here. */
  timeOf(bin) {
    return this.offset + ((this.firstBin + bin) * this.binSize + (this.binSize - 1) / 2) / this.rate;
  }

  /** @param {import("./types.js").Interval} shown The half-open range of bins that covers it. */
  binsOf({ start, end }) {
    const at = (/** @type {number} */ time) => ((time - this.offset) * this.rate) / this.binSize - this.firstBin;
    return [Math.max(0, Math.floor(at(start)) - 1), Math.min(this.bins, Math.ceil(at(end)) + 1)];
  }

  /**
   * The least and greatest value of a channel, which are infinite if it has none.
   * @param {number} channel
   * @param {import("./types.js").Interval} shown
   */
  extent(channel, shown) {
    let [low, high, sum, count] = [Infinity, -Infinity, 0, 0];
    const [from, to] = this.binsOf(shown);
    for (let bin = from; bin < to; bin++) {
      const at = 2 * (bin * this.channels + channel);
      const least = this.values[at];
      const greatest = this.values[at + 1];
      if (!Number.isFinite(least + greatest)) continue;
      if (least < low) low = least;
      if (greatest > high) high = greatest;
      sum += least + greatest;
      count += 2;
    }
    return { low, high, mean: sum / count };
  }

  /**
   * Appends a later frame, and keeps at least the newest `keep` bins.
   * @param {Trace} later
   * @param {number} keep
   */
  extend(later, keep) {
    const stride = 2 * this.channels;
    const end = later.firstBin + later.bins;
    if ((end - this.firstBin) * stride > this.values.length) {
      const firstBin = Math.min(later.firstBin, Math.max(this.firstBin, end - keep));
      const values = new Float32Array((end - firstBin + keep) * stride).fill(NaN);
      values.set(this.values.subarray((firstBin - this.firstBin) * stride, this.bins * stride));
      Object.assign(this, { firstBin, values });
    }
    const at = (later.firstBin - this.firstBin) * stride;
    later.values.forEach((value, i) => {
      const held = this.values[at + i];
      if (Number.isNaN(held) || (i % 2 === 0 ? value < held : value > held)) this.values[at + i] = value;
    });
    Object.assign(this, { bins: end - this.firstBin, offset: later.offset, rate: later.rate });
  }
}
