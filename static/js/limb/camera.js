// An orthographic camera that glides to each new staging and never loses the limb on the way.

import { DEGREE, WORLD, between, clamp, cross, dot, mix, place, subtract, unit } from "./space.js";

/** @import { Material } from "./mesh.js" */
/** @import { Scene } from "./painter.js" */
/** @import { Frame, Vec } from "./space.js" */

/**
 * @typedef {object} Viewpoint
 * @property {number} yaw 0 looks from the subject's left, 90 from in front and -90 from behind.
 * @property {number} pitch The angle above the horizon.
 */

/**
 * @typedef {object} Subject
 * @property {number} shown How much of the arm to show. The camera eases it along with the view.
 * @property {Vec[]} planned Points that span the whole movement, so that the view holds still during it.
 * @property {Vec[]} present Points that span what is drawn now.
 * @property {(shown: number, accent: Material) => Scene} scene
 */

/** @typedef {Viewpoint & Subject} Staging */
/** @typedef {Viewpoint & {centre: Vec, width: number, height: number, shown: number}} Setting */

/** Two lags of this many milliseconds in a row start gently and arrive in about 0.4 s. */
const LAG = 70;
/** The room left around the points, which lie on bones and not on skin. */
const MARGIN = 22;

/** @type {(viewpoint: Viewpoint) => Vec} The direction from the subject to the viewer. */
export const eyeOf = ({ yaw, pitch }) => [
  Math.sin(yaw * DEGREE) * Math.cos(pitch * DEGREE),
  Math.sin(pitch * DEGREE),
  -Math.cos(yaw * DEGREE) * Math.cos(pitch * DEGREE),
];

/** @type {(eye: Vec) => Viewpoint} The nearest viewpoint that keeps up and down plain. */
export function viewpointFrom(eye) {
  const [x, y, z] = unit(eye);
  return { yaw: Math.atan2(x, -z) / DEGREE, pitch: clamp(Math.asin(y) / DEGREE, -20, 70) };
}

export class Camera {
  /** @type {[Setting, Setting] | null} */
  #lags = null;
  #lastTime = 0;

  /**
   * @param {Staging} staging
   * @param {number} time In milliseconds.
   * @returns {{camera: Frame, width: number, height: number, shown: number}}
   */
  follow(staging, time) {
    const goal = settingFor(staging);
    const share = 1 - Math.exp((this.#lastTime - time) / LAG);
    const [first, second] = this.#lags ?? [goal, goal];
    const leading = approach(first, goal, share);
    const setting = approach(second, leading, share);
    this.#lags = [leading, setting];
    this.#lastTime = time;

    const camera = frameAt(setting.centre, setting);
    const [left, right, bottom, top] = bounds(staging.present, camera);
    return {
      camera,
      width: Math.max(setting.width, -2 * left, 2 * right),
      height: Math.max(setting.height, -2 * bottom, 2 * top),
      shown: setting.shown,
    };
  }
}

/** @type {(origin: Vec, viewpoint: Viewpoint) => Frame} */
function frameAt(origin, viewpoint) {
  const z = eyeOf(viewpoint);
  const x = unit(cross(WORLD.y, z));
  return { origin, x, y: cross(z, x), z };
}

/** @type {(points: Vec[], frame: Frame) => number[]} The least and greatest x, then y, then z, with the margin. */
function bounds(points, frame) {
  return [frame.x, frame.y, frame.z].flatMap((axis) => {
    const positions = points.map((point) => dot(subtract(point, frame.origin), axis));
    return [Math.min(...positions) - MARGIN, Math.max(...positions) + MARGIN];
  });
}

/** @type {(staging: Staging) => Setting} */
function settingFor({ yaw, pitch, shown, planned, present }) {
  const frame = frameAt(WORLD.origin, { yaw, pitch });
  const [left, right, bottom, top, far, near] = bounds([...planned, ...present], frame);
  const centre = place(frame, (left + right) / 2, (bottom + top) / 2, (far + near) / 2);
  return { yaw, pitch, shown, centre, width: right - left, height: top - bottom };
}

/** @type {(from: Setting, to: Setting, share: number) => Setting} */
function approach(from, to, share) {
  const shortestTurn = to.yaw - from.yaw - 360 * Math.round((to.yaw - from.yaw) / 360);
  return {
    yaw: from.yaw + shortestTurn * share,
    pitch: mix(from.pitch, to.pitch, share),
    shown: mix(from.shown, to.shown, share),
    centre: between(from.centre, to.centre, share),
    width: mix(from.width, to.width, share),
    height: mix(from.height, to.height, share),
  };
}
