// The session under review, and the edits made to it from this page.

import { ApiError, request } from "../lib/api.js";
import { pageData } from "../lib/dom.js";

/** @import { Interval, Movement, Phase, Stream, Trial } from "../lib/types.js" */

/**
 * @typedef {Trial & {onset: number, offset: number, layer: string, phases: Phase[], layers: Record<string, Phase[]>,
 *   reason?: string, flags: {name: string, reason: string}[], doubtful: boolean,
 *   conditions: Record<string, string>}} Attempt
 * @typedef {{key: string, name: string, bad: boolean, trusted: boolean, faults: (Interval & {fault: string})[]}} Channel
 * @typedef {{revision: number, time: string, author: string, action: string, trial: number, text: string}} Edit
 */

/**
 * @typedef {object} Detail
 * @property {number} id
 * @property {string} started
 * @property {number} duration
 * @property {Stream[]} streams
 * @property {Attempt[]} attempts
 * @property {Interval[]} takes
 * @property {Interval[][]} gaps
 * @property {{time: number, kind: string, text: string}[]} events
 * @property {Record<string, string>} titles
 * @property {Movement[] | null} movements
 * @property {Edit[]} history
 * @property {Edit | null} sign_off
 * @property {Record<string, boolean>} bad
 * @property {Record<string, string>} details
 * @property {Channel[]} channels
 * @property {string[]} warnings
 * @property {string} mvc
 * @property {number} longest_conditioned
 */

/** @type {Detail} Kept up to date in place. */
export const session = pageData("session");

/** @type {number[]} The revisions made here that can still be undone. */
const undoable = [];
let queue = Promise.resolve();

/** @type {(name: string) => string} */
export const titleOf = (name) => (Object.hasOwn(session.titles, name) ? session.titles[name] : name);

/** @type {(key: string) => Channel | undefined} */
export const channelOf = (key) => session.channels.find((channel) => channel.key === key);

export const mayEdit = document.body.dataset.role !== "experimenter";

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
      Object.assign(session, detail);
      if (!["undo", "comment", "sign-off", "reopen"].includes(action)) undoable.push(made);
    } catch (error) {
      if (error instanceof ApiError) Object.assign(session, await request("GET", `/sessions/${session.id}`));
      throw error;
    }
  });
  queue = done.catch(() => {});
  return done;
}
