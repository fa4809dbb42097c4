// Numbers and names as people read them.

/** @type {(seconds: number) => string} */
export function minutes(seconds) {
  const whole = Math.max(0, Math.floor(seconds));
  const two = (/** @type {number} */ n) => String(Math.floor(n) % 60).padStart(2, "0");
  return whole < 3600
    ? `${Math.floor(whole / 60)}:${two(whole)}`
    : `${Math.floor(whole / 3600)}:${two(whole / 60)}:${two(whole)}`;
}

/** @type {(value: number, digits?: number) => string} */
export const figure = (value, digits = 3) => String(Number(value.toPrecision(digits))).replace("-", "−");

/** @type {(value: string, unit: string) => string} */
export const withUnit = (value, unit) => (unit === "deg" ? `${value}°` : `${value} ${unit}`);

/** @type {(value: number | null, unit: string) => string} A live value, without the digits that only flicker. */
export const reading = (value, unit) => (value === null ? "–" : withUnit(figure(Number(value.toFixed(3)), 4), unit));

/** @type {(fraction: number, decimals?: number) => string} */
export const percent = (fraction, decimals = 0) => `${(100 * fraction).toFixed(decimals)}%`;

/** @type {(figure: import("./types.js").Figure) => string} Writes a figure as quantity in web/format.go does. */
export function quantity({ value, unit }) {
  if (value === null) return "–";
  if (unit === "fraction") return percent(value, 1);
  const size = Math.abs(value);
  const decimals = size >= 100 || (!unit && Number.isInteger(size)) ? 0 : size >= 10 ? 1 : !unit && size < 1 ? 3 : 2;
  return withUnit(value.toFixed(decimals), unit).trim();
}

/** @type {(count: number) => string} */
export const grouped = (count) => count.toLocaleString("en");

/** @type {(count: number, noun: string) => string} */
export const plural = (count, noun) => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;

/** @type {(time: string) => string} As 2026-03-02 18:00, which is how Swedish and the server's pages write it. */
export const date = (time) => new Date(time).toLocaleString("sv", { dateStyle: "short", timeStyle: "short" });

/** @type {(name: string) => string} A joint's name, such as middle_mcp, in words. Other names stay as they are. */
export function channelTitle(name) {
  if (!/^[a-z]+(_[a-z]+)+$|^pronation$/.test(name)) return name;
  const words = name.replaceAll("_", " ").replace(/\b(mcp|pip|ip)\b/, (joint) => joint.toUpperCase());
  return words[0].toUpperCase() + words.slice(1);
}
