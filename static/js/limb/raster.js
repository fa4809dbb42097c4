// A small depth-buffered rasteriser. Sorting shapes back to front cannot wrap fingers round an object; this can.

/** @import { Grid, Vertex } from "./shading.js" */

export class Raster {
  width = 0;
  height = 0;
  #pixels = new Uint8ClampedArray(0);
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
      this.#pixels = new Uint8ClampedArray(count * 8);
      this.#depths = new Float32Array(count * 2);
    }
    this.#pixels.fill(0, 0, count * 4);
    this.#depths.fill(-Infinity, 0, count);
  }

  /** @returns {ImageData} */
  image() {
    return new ImageData(this.#pixels.subarray(0, this.width * this.height * 4), this.width);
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

  /** @param {Grid} grid */
  fill({ vertices, sides }) {
    for (let i = 0; i + sides < vertices.length; i++) {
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
    const top = Math.max(0, Math.ceil(Math.min(a.y, b.y, c.y) - 0.5));
    const bottom = Math.min(this.height - 1, Math.floor(Math.max(a.y, b.y, c.y) - 0.5));
    const left = Math.max(0, Math.ceil(Math.min(a.x, b.x, c.x) - 0.5));
    const right = Math.min(this.width - 1, Math.floor(Math.max(a.x, b.x, c.x) - 0.5));
    // The barycentric weights of b and c are linear in x and y.
    const bPerX = (c.y - a.y) / area;
    const bPerY = (a.x - c.x) / area;
    const cPerX = (a.y - b.y) / area;
    const cPerY = (b.x - a.x) / area;

    for (let y = top; y <= bottom; y++) {
      let entered = false;
      for (let x = left; x <= right; x++) {
        const ofB = bPerX * (x + 0.5 - a.x) + bPerY * (y + 0.5 - a.y);
        const ofC = cPerX * (x + 0.5 - a.x) + cPerY * (y + 0.5 - a.y);
        const ofA = 1 - ofB - ofC;
        if (ofA < -1e-9 || ofB < -1e-9 || ofC < -1e-9) {
          if (entered) break;
          continue;
        }
        entered = true;
        const at = y * this.width + x;
        const depth = ofA * a.depth + ofB * b.depth + ofC * c.depth;
        const weld = ofA * a.weld + ofB * b.weld + ofC * c.weld;
        const lead = depth - depths[at];
        if (lead <= -weld) continue;
        const share = lead >= weld ? 1 : 0.5 + (0.5 * lead) / weld;
        const red = at * 4;
        pixels[red] += share * (ofA * a.red + ofB * b.red + ofC * c.red - pixels[red]);
        pixels[red + 1] += share * (ofA * a.green + ofB * b.green + ofC * c.green - pixels[red + 1]);
        pixels[red + 2] += share * (ofA * a.blue + ofB * b.blue + ofC * c.blue - pixels[red + 2]);
        pixels[red + 3] = 255 * (ofA * a.opacity + ofB * b.opacity + ofC * c.opacity);
        if (lead > 0) depths[at] = depth;
      }
    }
  }
}
