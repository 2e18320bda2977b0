// How each file was read, as `seqalloc inspect` shows it.

import { el, number } from "./dom.js";

const MOST_COLUMNS = 40;
const MOST_UNMATCHED = 10;

export const counted = (counts) =>
  Object.entries(counts).map(([what, amount]) => `${number(amount)} ${what}`).join(", ");

const more = (list, most) => list.length > most && ` and ${number(list.length - most)} more`;

function columnChip({ number: place, header, role, holds }) {
  const chip = el(role === "ignored" ? "li.quiet" : "li", `#${place} ${header}`, role && ": ");
  if (role) chip.append(el(role === "ignored" ? "span" : "b", role));
  chip.title = `Holds: ${holds}`;
  return chip;
}

function firstRows(rows) {
  const keys = [...new Set(rows.flatMap(Object.keys))];
  const line = (tag, cells) => el("tr", ...cells.map((cell) => el(tag, `${cell ?? ""}`)));
  const body = rows.map((row) => line("td", keys.map((key) => row[key])));
  return el("div.scroller", el("table", line("th", keys), ...body));
}

export function fileReport({ file, reading, columns, rows, unmatched }, index) {
  const chips = columns.slice(0, MOST_COLUMNS).map(columnChip);
  const report = el(
    "details",
    el("summary", el("b", file), `: ${reading}`),
    el("ul.columns", ...chips, more(columns, MOST_COLUMNS)),
    rows.length > 0 && firstRows(rows),
    unmatched.length > 0 &&
      el(
        "p.reason",
        `Not matched in the other files: ${unmatched.slice(0, MOST_UNMATCHED).join(", ")}`,
        more(unmatched, MOST_UNMATCHED),
      ),
  );
  report.open = index < 2;
  return report;
}
