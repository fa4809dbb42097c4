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

/** @type {(count: number, noun: string) => string} */
export const plural = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** @type {(name: string) => string} A joint's name, such as middle_mcp, in words. Other names stay as they are. */
export function channelTitle(name) {
  if (!/^[a-z]+(_[a-z]+)+$|^pronation$/.test(name)) return name;
  const words = name.replaceAll("_", " ").replace(/\b(mcp|pip|ip)\b/, (joint) => joint.toUpperCase());
  return words[0].toUpperCase() + words.slice(1);
}
