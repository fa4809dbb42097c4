// The shapes of what the server sends. server/openapi describes them in full.

/**
 * @typedef {Record<string, number>} Pose
 * @typedef {{name: string, kind: "emg" | "kinematic" | "other", unit: string}} Channel
 * @typedef {{name: string, rate: number, channels: Channel[]}} Stream
 * @typedef {{streams: Stream[], simulated: boolean, askable: boolean, inputs: string[][]}} Rig
 * @typedef {{stream: number, channel: number, value: number | null}} Level
 * @typedef {{rms: number, fault?: string, mains?: number}} Health
 * @typedef {{step: number, decibels: number[]}} Spectrum
 * @typedef {{start: number, end: number}} Interval
 * @typedef {Interval & {phase: string, movement: string, trained: boolean}} Phase
 */

/**
 * @typedef {object} Movement
 * @property {string} name
 * @property {string} title
 * @property {string} instruction
 * @property {Pose} pose
 * @property {Pose | null} preparation
 * @property {string} prop
 * @property {string} media
 */

/**
 * @typedef {object} Protocol
 * @property {string} name
 * @property {string} title
 * @property {string} description
 * @property {{muscles: string[] | null, rate: number}} montage
 * @property {string[] | null} tracking
 * @property {Movement[]} movements
 * @property {{name: string, title: string, instruction: string, steps: string[]}[] | null} actions
 */

/**
 * @typedef {Phase & {id: number, trial: number, say?: string, from: Pose | null, to: Pose, ramp: number}} Cue
 * @typedef {Interval & {number: number, movement: string, repetition: number, outcome: string, flags?: {name: string, reason: string}[]}} Trial
 */

/**
 * @typedef {object} RunStatus
 * @property {number} session
 * @property {string} subject
 * @property {"running" | "paused" | "saving" | "finished"} state
 * @property {boolean} simulated
 * @property {number} now
 * @property {number} speed
 * @property {number | null} end
 * @property {number} committed
 * @property {string} alarm
 * @property {string} [waiting] For whose first samples the protocol or the duration is held.
 * @property {number} screens
 * @property {number} completed
 * @property {number} remaining
 * @property {Trial[]} trials
 * @property {Cue[]} cues
 */

/**
 * @typedef {object} Model
 * @property {number} model
 * @property {{target: string, window_ms: number}} recipe
 * @property {string[]} sources
 * @property {string[]} [classes]
 * @property {Channel[]} [joints]
 * @property {number[]} [joint_r2]
 * @property {Record<string, Movement>} movements
 * @property {{step: number, breaks: number[], true: number[][], predicted: number[][]}} [traces]
 */

/** @typedef {{title: string, value: number | null, unit: string}} Figure */

export {};
