// Turns the server's spectrogram into a picture for each channel.

import { make } from "../lib/dom.js";

const ROWS = 32;

/** From dark to light, so that it reads in grey and to any colour vision. */
const STOPS = [
  [10, 12, 36],
  [72, 34, 116],
  [182, 54, 110],
  [250, 140, 70],
  [252, 246, 184],
];

const PALETTE = Array.from({ length: 256 }, (_, level) => {
  const position = (level / 256) * (STOPS.length - 1);
  const [from, to] = STOPS.slice(Math.floor(position));
  return [...from.map((value, i) => value + (to[i] - value) * (position % 1)), 255];
});

/** @type {(bytes: ArrayBuffer, bins: number) => HTMLCanvasElement[]} */
export function spectrogramImages(bytes, bins) {
  const levels = new Uint8Array(bytes);
  return Array.from({ length: levels.length / (ROWS * bins) }, (_, channel) => {
    const image = new ImageData(bins, ROWS);
    for (let row = 0; row < ROWS; row++) {
      for (let bin = 0; bin < bins; bin++) {
        image.data.set(PALETTE[levels[(channel * ROWS + row) * bins + bin]], 4 * ((ROWS - 1 - row) * bins + bin));
      }
    }
    const canvas = make("canvas", { width: bins, height: ROWS });
    canvas.getContext("2d")?.putImageData(image, 0, 0);
    return canvas;
  });
}
