import { field, find, findAll, setText } from "../lib/dom.js";
import { plural } from "../lib/format.js";

const rows = findAll("#sessions tbody tr");

function filter() {
  const words = field("search").value.toLowerCase().split(/\s+/);
  const wanted = field("status").value;
  for (const row of rows) {
    const text = `${row.textContent} ${row.dataset.about}`.toLowerCase();
    row.hidden =
      !words.every((word) => text.includes(word)) || !` ${row.dataset.status} `.includes(wanted && ` ${wanted} `);
  }
  const finished = rows.filter(({ hidden, dataset }) => !hidden && !dataset.status?.includes("recording"));
  find("#table").hidden = finished.length === 0;
  find("#table").setAttribute("href", `/api/v1/table.csv?sessions=${finished.map(({ dataset }) => dataset.id)}`);
  const shown = rows.filter(({ hidden }) => !hidden).length;
  setText(find("#count"), shown === rows.length ? plural(shown, "session") : `${shown} of ${rows.length} match`);
}

field("status").value = new URLSearchParams(location.search).get("status") ?? "";
find("#filters").addEventListener("input", filter);
filter();
