// A lab's own picture or clip of a movement.

import { make } from "./dom.js";

/**
 * @param {import("./types.js").Movement} movement
 * @param {() => void} onMissing A protocol from another lab can name a file that is not here.
 */
export function mediaOf({ media, title }, onMissing) {
  const shared = { src: `/api/v1/media/${encodeURIComponent(media)}`, onerror: onMissing };
  return /\.(mp4|webm)$/.test(media)
    ? make("video", { ...shared, autoplay: true, loop: true, muted: true, playsInline: true, ariaLabel: title })
    : make("img", { ...shared, alt: title });
}
