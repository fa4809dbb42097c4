// What the subject sees, drawn afresh for every frame from the cue in force.

import { Limb } from "../limb/limb.js";
import { drawCrosses } from "./cross.js";
import { find, setText } from "./dom.js";
import { minutes } from "./format.js";
import { mediaOf } from "./media.js";
import { targetPose } from "./run.js";

/** @import { RunLink } from "./run.js" */
/** @import { Cue, Movement, Protocol, RunStatus } from "./types.js" */

/** @type {Record<string, string>} */
const WORDS = { rest: "Rest", relax: "Relax", prepare: "Get set", reach: "Move", hold: "Hold", return: "Return" };
const READY_SECONDS = 3.2;

export class CueView {
  #root = find("#cue");
  #limb = new Limb(find(".cue-limb"));
  #link;
  /** @type {Movement | undefined} */
  #next;
  #media = "";
  /** @type {Set<string>} */
  #missing = new Set();

  /** @param {RunLink} link */
  constructor(link) {
    this.#link = link;
  }

  /**
   * @param {number} time On the session's clock.
   * @returns {Cue | undefined} The cue that was drawn.
   */
  draw(time) {
    const { status, protocol, active, connected } = this.#link;
    const cue = active && !status?.waiting ? this.#link.cueAt(time) : undefined;
    if (status && protocol && cue) this.#drawCue(cue, time, status, protocol);
    else if (!connected) this.#drawWaiting("Please wait", "Connecting to Sinew");
    else if (status?.waiting) this.#drawWaiting("Please wait", "The sensors are starting");
    else if (active) this.#drawWaiting("Recording", "Follow the experimenter");
    else if (status) this.#drawWaiting("Finished", "Thank you");
    else this.#drawWaiting("Welcome", "The session will begin shortly");
    return cue;
  }

  /**
   * @param {string} word
   * @param {string} title
   */
  #drawWaiting(word, title) {
    this.#write("rest", 0, { word, count: "", title, instruction: "" });
    this.#showNext(undefined, "");
    this.#showMovement(undefined, {});
    find(".cue-cross").hidden = true;
  }

  /**
   * @param {Cue} cue
   * @param {number} time
   * @param {RunStatus} status
   * @param {Protocol} protocol
   */
  #drawCue(cue, time, status, protocol) {
    const named = (/** @type {string | undefined} */ name) => protocol.movements.find((m) => m.name === name);
    const actionOf = (/** @type {string | undefined} */ name) => protocol.actions?.find((a) => a.name === name);
    const trial = status.trials.find(({ number }) => number === cue.trial);
    const nextTrial = status.trials.find(({ start }) => start > time);
    const opening = named(actionOf(nextTrial?.movement)?.steps[0] ?? nextTrial?.movement);
    const nextStep = status.cues.find((c) => c.start > time && c.trial === cue.trial && c.movement !== cue.movement);
    const resting = cue.phase === "rest";
    const paused = status.state === "paused";
    const left = Math.max(0, cue.end - time);

    // While relaxed, the subject is told what is coming; a relax that closes a trial looks on to the next.
    const looksOn = resting || (cue.phase === "relax" && cue.end >= (trial?.end ?? 0) - 1e-6);
    const movement = looksOn ? opening : named(cue.movement);
    const subject = (looksOn ? nextTrial : trial)?.movement;
    const title = [actionOf(subject)?.title, movement?.title].filter(Boolean).join(": ");
    const relaxed = resting || cue.phase === "relax";
    const how = movement?.instruction ?? "";
    const told = paused
      ? { title: "Relax, and wait", instruction: "The experimenter will tell you when to go on." }
      : relaxed
        ? { title: title && `Next: ${title}`, instruction: how && `Then: ${how}` }
        : { title, instruction: cue.phase === "return" ? "Go back to the relaxed position." : how };
    this.#write(cue.phase, paused ? 0 : left / (cue.end - cue.start), {
      word: paused
        ? "Paused"
        : resting && nextTrial && left < READY_SECONDS
          ? "Get ready"
          : (cue.say ?? WORDS[cue.phase]),
      count: paused ? "" : left > 99 ? minutes(left) : String(Math.ceil(left)),
      ...told,
    });
    const coming = relaxed ? movement : nextStep ? named(nextStep.movement) : opening;
    this.#showNext(coming, relaxed || !coming ? "" : `Next\n${coming.title}`);

    const target = targetPose(cue, time);
    // The view stays on the movement that is ending until the limb has come back from it.
    const settling = looksOn && time < cue.start + cue.ramp;
    this.#showMovement(
      (settling && named(status.cues.findLast((c) => c.start < cue.start)?.movement)) || movement,
      target,
    );
    /** @type {HTMLCanvasElement} */
    const cross = find(".cue-cross");
    cross.hidden = !protocol.tracking?.length;
    if (!cross.hidden) drawCrosses(cross, protocol, target, this.#link.measured);
  }

  /**
   * @param {string} phase
   * @param {number} remaining The share of the phase.
   * @param {Record<string, string>} texts
   */
  #write(phase, remaining, texts) {
    if (this.#root.dataset.phase !== phase) this.#root.dataset.phase = phase;
    find(".cue-bar div").style.transform = `scaleX(${remaining || 0})`;
    for (const [part, text] of Object.entries(texts)) setText(find(`.cue-${part}`), text);
  }

  /**
   * @param {Movement | undefined} movement
   * @param {import("./types.js").Pose} pose
   */
  #showMovement(movement, pose) {
    const media = movement && !this.#missing.has(movement.media) ? movement.media : "";
    if (media !== this.#media) {
      this.#media = media;
      find(".cue-media").replaceChildren(
        ...(movement && media ? [mediaOf(movement, () => this.#missing.add(media))] : []),
      );
      find(".cue-media").hidden = !media;
      find(".cue-limb").hidden = Boolean(media);
    }
    this.#limb.frame(movement ?? null);
    this.#limb.draw(pose);
  }

  /**
   * @param {Movement | undefined} movement
   * @param {string} caption
   */
  #showNext(movement, caption) {
    setText(find(".cue-next p"), caption);
    if (movement === this.#next) return;
    this.#next = movement;
    find(".cue-next").hidden = !movement;
    if (!movement) return;
    const thumbnail = new Limb(find(".cue-next canvas"));
    thumbnail.frame(movement);
    thumbnail.draw(movement.pose);
  }
}
