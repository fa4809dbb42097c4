// What all plots share.

/** @type {Map<string, string>} */
const colours = new Map();
const darkMode = matchMedia("(prefers-color-scheme: dark)");
darkMode.addEventListener("change", () => colours.clear());

/** @type {(name: string) => string} A colour of css/base.css, such as a phase's. */
export function colour(name) {
  const value = colours.get(name) ?? getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
  colours.set(name, value);
  return value;
}

/** @type {(weight?: number, pixels?: number) => string} */
export const font = (weight = 400, pixels = 12) => `${weight} ${pixels}px Inter, system-ui, sans-serif`;

/**
 * Clears a canvas and readies it for drawing in CSS pixels.
 * @param {HTMLCanvasElement} canvas
 */
export function clear(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const [pixelsAcross, pixelsDown] = [width, height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== pixelsAcross || canvas.height !== pixelsDown) {
    Object.assign(canvas, { width: pixelsAcross, height: pixelsDown });
  }
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.reset();
  context.scale(devicePixelRatio, devicePixelRatio);
  context.font = font();
  context.textBaseline = "middle";
  return { context, width, height };
}

/** @type {(element: Element, draw: () => void) => void} Draws now, and whenever the size, theme or font changes. */
export function keepDrawn(element, draw) {
  new ResizeObserver(draw).observe(element);
  darkMode.addEventListener("change", draw);
  document.fonts.ready.then(draw);
}

/** @type {(least: number, steps?: number[]) => number} The first round number, such as 2, 5 or 10, not below this one. */
export function roundUp(least, steps = [1, 2, 5]) {
  const decade = 10 ** Math.floor(Math.log10(least));
  return decade * (steps.find((step) => step * decade >= least) ?? 10);
}

/** @type {(context: CanvasRenderingContext2D, text: string, width: number) => string} */
export function shorten(context, text, width) {
  if (context.measureText(text).width <= width) return text;
  while (text && context.measureText(`${text}…`).width > width) text = text.slice(0, -1);
  return text && `${text}…`;
}

/**
 * Labels a time axis whose baseline is at y.
 * @param {CanvasRenderingContext2D} context
 * @param {import("./types.js").Interval} shown
 * @param {{left: number, width: number, y: number, gridTop?: number}} place Grid lines run up to gridTop.
 */
export function drawTimeAxis(context, { start, end }, { left, width, y, gridTop = y }) {
  const step = roundUp(((end - start) * 80) / width);
  context.font = font(400, 11);
  for (let n = Math.ceil(Math.max(0, start) / step); n * step <= end; n++) {
    const x = Math.round(left + ((n * step - start) / (end - start)) * width);
    context.fillStyle = colour("line");
    context.fillRect(x, gridTop, 1, y + 4 - gridTop);
    context.fillStyle = colour("muted");
    context.textAlign = x < 16 ? "left" : x > left + width - 16 ? "right" : "center";
    context.fillText(`${Number((n * step).toPrecision(10))} s`, x, y + 12);
  }
}
