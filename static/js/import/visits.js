// The Import page's table of what goes where in a data set.

import { find, make, setText } from "../lib/dom.js";
import { grouped, plural } from "../lib/format.js";

/**
 * @typedef {{subject: string, name: string, first_file: string, files: number, new_files: number, movements: string[],
 *   conditions: Record<string, string[]>, earlier: number[], session?: number}} Visit
 * @typedef {{visits?: Visit[], failed?: {file: string, error: string}[]}} DataSet
 */

/** @type {(id: number) => HTMLElement} */
const linkTo = (id) => make("a", { href: `/sessions/${id}` }, `Session ${id}`);

/** @type {(visit: Visit) => (Node | string)[]} */
function destination({ new_files, files, earlier, session }) {
  const before = earlier.flatMap((id) => [" ", linkTo(id)]);
  if (new_files === 0) return earlier.length > 0 ? ["Already in", ...before] : ["None"];
  const own = session ? linkTo(session) : "New";
  const share = new_files < files ? `, with ${plural(new_files, "file")}` : "";
  return earlier.length > 0 ? [own, `${share}; earlier:`, ...before] : [own, share];
}

/** @type {(visit: Visit) => HTMLElement} */
function visitRow(visit) {
  const conditions = Object.entries(visit.conditions).map(([name, values]) => `${name}: ${values.join(", ")}`);
  return make(
    "tr",
    { title: visit.first_file },
    make("td", {}, visit.subject || "–"),
    make("td", { className: "wrap" }, visit.name || "–"),
    make("td", { className: "number" }, grouped(visit.files)),
    make("td", { className: "number", title: visit.movements.join(", ") }, grouped(visit.movements.length)),
    make("td", { className: "wrap" }, conditions.join("; ") || "–"),
    make("td", { className: "wrap" }, ...destination(visit)),
  );
}

/** @type {(dataSet: DataSet, stored?: boolean) => void} Shows the plan or, once it is stored, what came of it. */
export function showVisits({ visits = [], failed = [] }, stored = false) {
  const fresh = visits.filter(({ new_files }) => new_files > 0);
  const subjects = new Set(fresh.map(({ subject }) => subject)).size;
  const made = `${plural(fresh.length, "session")} of ${plural(subjects, "subject")}`;
  const outcome = fresh.length === 0 ? "Nothing is new." : stored ? `Stored ${made}.` : `This will make ${made}.`;
  const cure = ` ${plural(failed.length, "file")} failed; once mended, the same import adds what is missing.`;
  find("#data-set").hidden = visits.length === 0;
  setText(find("#outcome"), outcome + (failed.length > 0 ? cure : ""));
  find("#failed").replaceChildren(
    ...failed.map(({ file, error }) =>
      make("li", {}, make("span", { className: "badge flag" }, "failed"), ` ${file}: ${error}`),
    ),
  );
  find("#visits tbody").replaceChildren(...visits.map(visitRow));
}
