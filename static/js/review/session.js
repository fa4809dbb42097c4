// The session under review, and the edits made to it from this page.

import { ApiError, request } from "../lib/api.js";
import { pageData } from "../lib/dom.js";

/** @import { Interval, Movement, Phase, Stream, Trial } from "../lib/types.js" */

/**
 * @typedef {Trial & {onset: number, offset: number, layer: string, phases: Phase[], layers: Record<string, Phase[]>,
 *   reason?: string, flags: {name: string, reason: string}[], doubtful: boolean,
 *   conditions: Record<string, string>}} Attempt
 * @typedef {Interval & {fault: string}} Fault
 * @typedef {{key: string, name: string, kind: string, unit: string, bad: boolean, trusted: boolean, faults: Fault[],
 *   artefacts: Fault[]}} Channel
 * @typedef {{revision: number, time: string, author: string, action: string, trial: number, text: string}} Edit
 */

/**
 * @typedef {{id: string, side: string, kind: string, time: number, edited?: boolean}} CycleEvent
 * @typedef {Interval & {side: string, foot_off: number | null, flag?: string, left_out: boolean}} Cycle
 * @typedef {{side: string, cycles: number, left_out: number, seconds: {median: number},
 *   stance: {mean: number} | null}} SideSummary
 * @typedef {{source: string, chosen: boolean, available: string[] | null, from: string, estimated: boolean,
 *   gait: boolean, scaling: string, events: CycleEvent[] | null, cycles: Cycle[] | null, sides: SideSummary[] | null,
 *   warnings: string[] | null}} Cycles
 */

/**
 * @typedef {object} Detail
 * @property {number} id
 * @property {string} subject
 * @property {string} started
 * @property {boolean} undated
 * @property {number} duration
 * @property {Stream[]} streams
 * @property {Attempt[]} attempts
 * @property {Interval[]} takes
 * @property {Interval[][]} gaps
 * @property {{time: number, kind: string, text: string}[]} events
 * @property {Cycles} cycles
 * @property {boolean} by_cycles
 * @property {Record<string, string>} titles
 * @property {Movement[] | null} movements
 * @property {Edit[]} history
 * @property {Edit | null} sign_off
 * @property {Record<string, boolean>} bad
 * @property {Record<string, string>} details
 * @property {Channel[]} channels
 * @property {string[]} warnings
 * @property {string} mvc
 * @property {import("./processing.js").Settings} settings
 * @property {string} settings_summary
 */

/** @type {Detail} Kept up to date in place. */
export const session = pageData("session");

/** @type {(detail: Detail) => void} A deleted trial is left only in the history. */
function update(detail) {
  Object.assign(session, detail, { attempts: detail.attempts.filter(({ outcome }) => outcome !== "deleted") });
}
update(session);

/** @type {number[]} The revisions made here that can still be undone. */
const undoable = [];
let queue = Promise.resolve();

/** @type {(name: string) => string} */
export const titleOf = (name) => (Object.hasOwn(session.titles, name) ? session.titles[name] : name);

/** @type {(key: string) => Channel | undefined} */
export const channelOf = (key) => session.channels.find((channel) => channel.key === key);

/** The movement of a trial that was found without cues. */
export const UNNAMED = "movement";

export const mayEdit = document.body.dataset.role !== "experimenter";

export const mayChange = () => mayEdit && !session.sign_off;

export const canUndo = () => undoable.length > 0;

/**
 * Makes an edit, after any still on their way. If it clashes with somebody else's, theirs is fetched before it fails.
 * @param {string} action
 * @param {object} [fields]
 * @returns {Promise<void>}
 */
export function edit(action, fields = {}) {
  const done = queue.then(async () => {
    const own = { action, revision: session.history.length, author: localStorage.getItem("author") ?? "" };
    const undo = action === "undo" ? { undo: undoable.pop() } : {};
    try {
      const { made, ...detail } = await request("POST", `/sessions/${session.id}/edits`, {
        ...fields,
        ...own,
        ...undo,
      });
      update(detail);
      if (!["undo", "comment", "sign-off", "reopen"].includes(action)) undoable.push(made);
    } catch (error) {
      if (error instanceof ApiError) update(await request("GET", `/sessions/${session.id}`));
      throw error;
    }
  });
  queue = done.catch(() => {});
  return done;
}
