// A small depth-buffered rasteriser. Sorting shapes back to front cannot wrap fingers round an object; this can.

import { mix, ramp } from "./space.js";

/** @import { Grid, Vertex } from "./shading.js" */

export class Raster {
  width = 0;
  height = 0;
  /** RGBA, red in the lowest byte. */
  #pixels = new Int32Array(0);
  #depths = new Float32Array(0);

  /**
   * Starts an empty picture.
   * @param {number} width
   * @param {number} height
   */
  clear(width, height) {
    this.width = width;
    this.height = height;
    const count = width * height;
    if (count > this.#depths.length) {
      // Room to spare, because the picture changes size on every frame.
      this.#pixels = new Int32Array(count * 2);
      this.#depths = new Float32Array(count * 2);
    }
    this.#pixels.fill(0, 0, count);
    this.#depths.fill(-Infinity, 0, count);
  }

  /** @returns {ImageData} */
  image() {
    return new ImageData(new Uint8ClampedArray(this.#pixels.buffer, 0, this.width * this.height * 4), this.width);
  }

  /**
   * The depth of the nearest surface at a point.
   * @param {number} x
   * @param {number} y
   */
  depthAt(x, y) {
    const inside = x >= 0 && y >= 0 && x < this.width && y < this.height;
    return inside ? this.#depths[Math.floor(y) * this.width + Math.floor(x)] : -Infinity;
  }

  /** @param {Grid} grid It must lie within the picture. */
  fill({ vertices, sides }) {
    // Last ring first, so that the arm's fading end is laid over whatever is behind it.
    for (let i = vertices.length - sides - 1; i >= 0; i--) {
      const next = (i + 1) % sides === 0 ? i + 1 - sides : i + 1;
      this.#triangle(vertices[i], vertices[i + sides], vertices[next]);
      this.#triangle(vertices[next], vertices[i + sides], vertices[next + sides]);
    }
  }

  /**
   * @param {Vertex} a
   * @param {Vertex} b
   * @param {Vertex} c
   */
  #triangle(a, b, c) {
    const area = (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
    if (!(area > 1e-6)) return; // It faces away.
    const pixels = this.#pixels;
    const depths = this.#depths;
    // Every quantity is linear across the triangle, so along a row it changes by a fixed step.
    const bPerX = (c.y - a.y) / area;
    const cPerX = (a.y - b.y) / area;
    const depthStep = (b.depth - a.depth) * bPerX + (c.depth - a.depth) * cPerX;
    const weldStep = (b.weld - a.weld) * bPerX + (c.weld - a.weld) * cPerX;
    const redStep = (b.red - a.red) * bPerX + (c.red - a.red) * cPerX;
    const greenStep = (b.green - a.green) * bPerX + (c.green - a.green) * cPerX;
    const blueStep = (b.blue - a.blue) * bPerX + (c.blue - a.blue) * cPerX;
    const opacityStep = (b.opacity - a.opacity) * bPerX + (c.opacity - a.opacity) * cPerX;

    const bottom = Math.max(a.y, b.y, c.y);
    for (let y = Math.ceil(Math.min(a.y, b.y, c.y) - 0.5) + 0.5; y < bottom; y++) {
      const left = Math.ceil(Math.min(cut(b, a, y, Infinity), cut(c, b, y, Infinity), cut(a, c, y, Infinity)) - 0.5);
      const right = Math.max(cut(a, b, y, -Infinity), cut(b, c, y, -Infinity), cut(c, a, y, -Infinity)) - 0.5;
      const ofB = bPerX * (left + 0.5 - a.x) + ((a.x - c.x) / area) * (y - a.y);
      const ofC = cPerX * (left + 0.5 - a.x) + ((b.x - a.x) / area) * (y - a.y);
      const ofA = 1 - ofB - ofC;
      const firstDepth = ofA * a.depth + ofB * b.depth + ofC * c.depth;
      const firstWeld = ofA * a.weld + ofB * b.weld + ofC * c.weld;
      const firstRed = ofA * a.red + ofB * b.red + ofC * c.red;
      const firstGreen = ofA * a.green + ofB * b.green + ofC * c.green;
      const firstBlue = ofA * a.blue + ofB * b.blue + ofC * c.blue;
      const firstOpacity = ofA * a.opacity + ofB * b.opacity + ofC * c.opacity;

      for (let i = 0, at = ((y - 0.5) * this.width + left) | 0; left + i < right; i++, at++) {
        const depth = firstDepth + depthStep * i;
        const weld = firstWeld + weldStep * i;
        const lead = depth - depths[at];
        if (lead <= -weld) continue;
        if (lead > 0) depths[at] = depth;
        let red = firstRed + redStep * i;
        let green = firstGreen + greenStep * i;
        let blue = firstBlue + blueStep * i;
        let opacity = firstOpacity + opacityStep * i;
        const under = pixels[at];
        if (under !== 0 && (lead < weld || opacity < 0.99)) {
          const kept = lead < weld ? ramp(weld, -weld, lead) : 1 - opacity;
          red = mix(red, under & 255, kept);
          green = mix(green, (under >> 8) & 255, kept);
          blue = mix(blue, (under >> 16) & 255, kept);
          opacity = Math.max(opacity, (under >>> 24) / 255);
        }
        pixels[at] = red | (green << 8) | (blue << 16) | ((255.5 * opacity) << 24);
      }
    }
  }
}

/** @type {(from: Vertex, to: Vertex, y: number, otherwise: number) => number} Where a downward edge crosses a row. */
const cut = (from, to, y, otherwise) =>
  from.y <= y && y < to.y ? from.x + ((to.x - from.x) * (y - from.y)) / (to.y - from.y) : otherwise;
