// Says what the limb shows for each output of a model. Imported data has names like "3" or "FX", so the user can choose.

import { find, make, pageData } from "./dom.js";
import { channelTitle } from "./format.js";
import { fingersFollow } from "./pose.js";

/** @import { Model, Movement, Pose } from "./types.js" */

/** @type {Movement[]} */
const known = pageData("movements");
/** @type {{name: string}[]} */
const joints = pageData("joints");

export class Mapping {
  #model;
  /** @type {HTMLSelectElement[]} By output. */
  #choices;

  /** @param {Model} model */
  constructor(model) {
    this.#model = model;
    const outputs = model.classes ?? model.joints?.map(({ name }) => name) ?? [];
    const options = model.classes
      ? this.#movements().map(({ name, title }) => [name, title])
      : joints.map(({ name }) => [name, channelTitle(name)]);
    const key = `shows ${JSON.stringify(outputs)}`;
    /** @type {string[]} */
    const remembered = JSON.parse(localStorage.getItem(key) ?? "[]");
    this.#choices = outputs.map((output, i) => {
      const select = make("select", {}, make("option", { value: "" }, "Nothing"));
      select.append(...options.map(([value, text]) => make("option", { value }, text)));
      const byName = options.find(
        ([value]) => value === output.toLowerCase().replace(/[ _]/g, model.classes ? "-" : "_"),
      );
      select.value = remembered[i] ?? byName?.[0] ?? (!model.classes && i === 0 ? "elbow_flexion" : "");
      select.onchange = () => localStorage.setItem(key, JSON.stringify(this.#choices.map(({ value }) => value)));
      if (!byName) find("#mapping").setAttribute("open", "");
      return select;
    });
    find("#mapping .pairs").replaceChildren(
      ...outputs.map((output, i) => make("label", {}, channelTitle(output), this.#choices[i])),
    );
  }

  /** The model's own movements come first, as its sessions ran them. */
  #movements() {
    const own = Object.values(this.#model.movements);
    return [...own, ...known.filter(({ name }) => !own.some((movement) => movement.name === name))];
  }

  /** @param {number} output The movement that stands for a class. */
  movement(output) {
    return this.#movements().find(({ name }) => name === this.#choices[output]?.value);
  }

  /** @param {number} output */
  title(output) {
    const name = this.#model.classes?.[output] ?? channelTitle(this.#model.joints?.[output].name ?? "");
    const movement = this.#model.classes && this.movement(output);
    return !movement ? name : movement.name === name ? movement.title : `${name}: ${movement.title}`;
  }

  /**
   * @param {{class: number, angles?: number[]}} decision
   * @returns {Pose}
   */
  pose({ class: decided, angles }) {
    if (!angles) return this.movement(decided)?.pose ?? {};
    const degrees = angles.map((angle, j) =>
      this.#model.joints?.[j].unit === "rad" ? (angle * 180) / Math.PI : angle,
    );
    return fingersFollow(Object.fromEntries(degrees.map((angle, j) => [this.#choices[j].value, angle])));
  }

  /** The movements that a simulated subject can usefully be asked for. */
  askable() {
    const movements =
      this.#model.classes?.flatMap((_, i) => this.movement(i) ?? []) ?? Object.values(this.#model.movements);
    return movements.filter((movement) => known.some(({ name }) => name === movement.name));
  }
}
