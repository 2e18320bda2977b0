// How each file was read: what `seqalloc inspect` finds, without what a drafter can do without.

import { count, el, number } from "./dom.js";
import { plainly } from "./wording.js";

const MOST_COLUMNS = 40;
const MOST_UNMATCHED = 10;
const LONG_DECIMAL = /^-?\d+\.\d{3,}$/;

/** Seats are worth a word only where some item has several. */
export function counted(counts) {
  const told = Object.entries(counts).filter(([what, n]) => what !== "seats" || n !== counts.items);
  const said = told.map(([what, n]) => `${number(n)} ${what.replace("items with", "with")}`);
  return plainly(said.join(", "));
}

const more = (list, most) => list.length > most && ` and ${number(list.length - most)} more`;

function columnChip({ header, number: place, role }) {
  const used = role === "adp" ? "ADP" : role;
  return el("li", el("b", used), ` from ${header ? `“${header}”` : `column ${place}`}`);
}

function usedColumns(columns) {
  const used = columns.filter(({ role }) => role && role !== "ignored");
  const unused = columns.filter(({ role }) => role === "ignored");
  const rest = el("li.quiet", `${count(unused.length, "other column")} not used`);
  rest.title = unused.map(({ header }) => header).join(", ");
  const chips = used.slice(0, MOST_COLUMNS).map(columnChip);
  return el("ul.columns", ...chips, more(used, MOST_COLUMNS), unused.length > 0 && rest);
}

const figure = (cell) => (LONG_DECIMAL.test(cell) ? number(Number(cell)) : `${cell ?? ""}`);

/** A file that is not read yet has its columns' numbers for keys. */
function firstRows(rows, columns) {
  const keys = [...new Set(rows.flatMap(Object.keys))];
  const headers = new Map(columns.map(({ number: place, header }) => [`#${place}`, header]));
  const titles = keys.map((key) => (headers.has(key) ? `${key} ${headers.get(key)}` : plainly(key)));
  const line = (tag, cells) => el("tr", ...cells.map((cell) => el(tag, cell)));
  const body = rows.map((row) => line("td", keys.map((key) => figure(row[key]))));
  return el("div.scroller", el("table", line("th", titles), ...body));
}

export function fileReport({ file, reading, columns, rows, unmatched }, index) {
  const report = el(
    "details",
    el("summary", el("b", file), `: ${plainly(reading)}`),
    usedColumns(columns),
    rows.length > 0 && firstRows(rows, columns),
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
