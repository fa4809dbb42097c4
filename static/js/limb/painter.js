// Puts a scene on a canvas. Shading is smooth, so it is rasterised small and stretched; the outlines are stroked over
// it at full resolution and cover its jagged edges. The cost therefore barely grows with the canvas.

import { silhouettes, traceVisible } from "./contours.js";
import { Raster } from "./raster.js";
import { project, shade } from "./shading.js";
import { shift } from "./space.js";

/** @import { Knot } from "./contours.js" */
/** @import { Line, Mesh } from "./mesh.js" */
/** @import { Grid } from "./shading.js" */
/** @import { Frame } from "./space.js" */

/** @typedef {{meshes: Mesh[], lines: Line[]}} Scene */

/** The most raster pixels along the side of a square with the area of the shot. */
const DETAIL = 400;
const OPACITY_LEVELS = 10;

// Painting is synchronous, so all the canvases of a page can share one raster.
const raster = new Raster();
/** @type {HTMLCanvasElement | undefined} */
let stage;

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Scene} scene
 * @param {{camera: Frame, width: number, height: number}} shot What must fit on the canvas, centred on the camera.
 */
export function paint(context, scene, { camera, width, height }) {
  const { canvas } = context;
  const canvasZoom = Math.min(canvas.width / width, canvas.height / height);
  const zoom = Math.min(canvasZoom * 2, DETAIL / Math.sqrt(width * height));
  const stretch = canvasZoom / zoom;
  const lens = { camera: shift(camera, -canvas.width / 2 / canvasZoom, canvas.height / 2 / canvasZoom), zoom };

  const grids = scene.meshes.map((mesh) => shade(mesh, lens));
  const { left, top } = cropRaster(grids);
  for (const grid of grids) raster.fill(grid);

  context.resetTransform();
  context.clearRect(0, 0, canvas.width, canvas.height);
  context.setTransform(stretch, 0, 0, stretch, left * stretch, top * stretch);
  drawRaster(context);

  const weight = Math.max(2, 0.9 / stretch);
  for (const { points, ink } of scene.lines) {
    const curve = points.map((point) => {
      const { x, y, depth } = project(point, lens);
      return { x: x - left, y: y - top, depth, outX: 0, outY: 0, opacity: 1, slack: 2.5 };
    });
    stroke(context, [curve], ink, weight * 0.7);
  }
  for (const grid of grids) stroke(context, silhouettes(grid), grid.ink, weight);
}

/**
 * Sizes the raster to just hold the grids, and moves them onto it.
 * @param {Grid[]} grids
 * @returns {{left: number, top: number}} Where its corner was.
 */
function cropRaster(grids) {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { vertices } of grids) {
    for (const { x, y } of vertices) {
      left = Math.min(left, Math.floor(x) - 1);
      top = Math.min(top, Math.floor(y) - 1);
      right = Math.max(right, Math.ceil(x) + 1);
      bottom = Math.max(bottom, Math.ceil(y) + 1);
    }
  }
  for (const { vertices } of grids) {
    for (const vertex of vertices) {
      vertex.x -= left;
      vertex.y -= top;
    }
  }
  raster.clear(right - left, bottom - top);
  return { left, top };
}

/** @param {CanvasRenderingContext2D} context */
function drawRaster(context) {
  // putImageData cannot scale, so the pixels go by way of another canvas.
  stage ??= document.createElement("canvas");
  stage.width = raster.width;
  stage.height = raster.height;
  stage.getContext("2d")?.putImageData(raster.image(), 0, 0);
  context.drawImage(stage, 0, 0);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Knot[][]} curves
 * @param {string} ink
 * @param {number} weight
 */
function stroke(context, curves, ink, weight) {
  /** @type {Path2D[]} One path for each level of opacity, since a stroke cannot fade along its length. */
  const paths = [];
  /** @type {(opacity: number) => Path2D} */
  const pathFor = (opacity) => (paths[Math.round(opacity * opacity * OPACITY_LEVELS)] ??= new Path2D());
  for (const curve of curves) traceVisible(curve, raster, pathFor);

  context.strokeStyle = ink;
  context.lineWidth = weight;
  context.lineJoin = "bevel";
  paths.forEach((path, level) => {
    context.globalAlpha = level / OPACITY_LEVELS;
    context.lineCap = level === OPACITY_LEVELS ? "round" : "butt";
    context.stroke(path);
  });
  context.globalAlpha = 1;
}
