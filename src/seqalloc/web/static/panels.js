// The clock, the roster, the notes and the board.

import { $, count, el, listItems, number, onPress } from "./dom.js";
import { reset } from "./picker.js";

export function showClock(draft) {
  const turns = draft.openTurns;
  const wait = turns.findIndex((turn, index) => index && draft.agentAt(turn) === draft.agent);
  const round = Math.ceil(draft.turn / new Set(draft.order).size);
  const who = draft.isMyTurn ? "Your pick" : `${draft.pickerAt(draft.turn)} is on the clock`;
  const headline = draft.isOver ? "The draft is over" : who;
  let next = draft.isMyTurn ? "This is your last pick" : "You have no picks left";
  if (wait > 0 && draft.isMyTurn) next = `Then pick ${turns[wait]}`;
  else if (wait > 0) next = wait === 1 ? "You are next" : `You pick in ${wait}, at ${turns[wait]}`;
  $("#on-clock").textContent = headline;
  $("#turn").textContent = draft.isOver
    ? ""
    : `Round ${round}, pick ${draft.turn} of ${draft.order.length}`;
  $("#wait").textContent = draft.isOver ? "" : next;
  $("#clock").classList.toggle("mine", draft.isMyTurn);
  document.title = `${headline} · seqalloc`;
}

export function showRoster(draft) {
  const { slots, others, utility, limits } = draft.roster;
  const row = (label, name) => {
    const item = draft.byName.get(name);
    const group = item && item.group !== label && draft.badge(item.group);
    return el(
      "tr",
      label && el("th", label),
      item ? el("td.name", name, " ", group) : el("td.quiet", "open"),
      el("td.figure", item && number(item.value)),
    );
  };
  const rows = [
    ...slots.map((slot) => row(slot.groups.join("/\u200b"), slot.item)),
    ...others.map((name) => row(slots.length ? "Bench" : "", name)),
  ];
  $("#slots").replaceChildren(...(rows.length ? rows : [el("tr", el("td.quiet", "No picks yet"))]));
  $("#utility").textContent = number(utility);
  $("#limits").replaceChildren(...limits.map(limitChip));
}

function limitChip({ group, held, minimum, maximum }) {
  const range =
    minimum === maximum ? minimum : `${minimum}${maximum === null ? "+" : `–${maximum}`}`;
  return el(held < minimum ? "span.unmet" : "span", `${group} ${held} of ${range}`);
}

export function showNotes(notes) {
  $("#notes").hidden = !notes.length;
  $("#notes summary").replaceChildren(el("b", count(notes.length, "note")), " ", notes[0] ?? "");
  $("#notes ul").replaceChildren(...listItems(notes));
}

function cell(draft, turn) {
  if (!turn) return el("td");
  const isKept = draft.keepers.has(turn);
  const name = draft.keepers.get(turn) ?? draft.taken[turn - 1];
  if (name === undefined)
    return el("td", el(turn === draft.turn ? "div.now" : "div", el("small", `${turn}`)));
  const item = draft.byName.get(name);
  const facts = [turn, item?.group, isKept && "keeper", item?.unlisted && "unlisted"];
  const content = el(
    `${isKept ? "div" : "button"}.filled${draft.colour(item?.group)}`,
    el("small", facts.filter(Boolean).join(" · ")),
    el("span.name", name ?? "(pass)"),
  );
  content.title = name ?? "";
  return el("td", isKept ? content : onPress(content, () => reset(turn)));
}

/** A column for each team, and in it the team's turns, so traded picks need no special case. */
export function showBoard(draft) {
  const turns = new Map();
  draft.order.forEach((agent, index) => {
    if (!turns.has(agent)) turns.set(agent, []);
    turns.get(agent).push(index + 1);
  });
  const head = [...turns.keys()].map((agent) =>
    agent === draft.agent
      ? el("th.mine", `${draft.team(agent)} (you)`)
      : el("th", draft.team(agent)),
  );
  const columns = [...turns.values()];
  const length = Math.max(0, ...columns.map((column) => column.length));
  const rows = Array.from({ length }, (_, row) =>
    el("tr", ...columns.map((column) => cell(draft, column[row]))),
  );
  $("#board table").replaceChildren(el("thead", el("tr", ...head)), el("tbody", ...rows));
}
