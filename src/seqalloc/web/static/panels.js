// The clock, the roster, the notes and the board.

import { $, count, el, listItems, number, onPress } from "./dom.js";
import { reset } from "./picker.js";
import { plainly } from "./wording.js";

const DEPTH_KEY =
  "A bench player counts for the share of the season in which he would start. " +
  "The advice's figures add that, and free agents for the depth that you lack.";
const LIMITS_KEY = "The limits count a player at his first position alone.";
const ALARMS = /^(NO POINTS|the ADP does not fit)/;

export function showClock(draft) {
  const turns = draft.openTurns;
  const wait = turns.findIndex((turn, index) => index && draft.agentAt(turn) === draft.agent);
  const round = draft.roundAt(draft.turn);
  const who = draft.isMyTurn ? "Your pick" : `${draft.pickerAt(draft.turn)} is on the clock`;
  const headline = draft.isOver ? `The ${draft.mock ? "mock " : ""}draft is over` : who;
  let next = draft.isMyTurn ? "This is your last pick" : "You have no picks left";
  if (wait > 0 && draft.isMyTurn) next = `Then pick ${turns[wait]}`;
  else if (wait > 0) next = wait === 1 ? "You are next" : `You pick in ${wait}, at ${turns[wait]}`;
  $("#on-clock").textContent = headline;
  const stage = draft.mock ? `Mock draft, round ${round}` : `Round ${round}`;
  $("#turn").textContent = draft.isOver
    ? ""
    : `${stage}, pick ${draft.turn} of ${draft.order.length}`;
  $("#wait").textContent = draft.isOver ? "" : next;
  $("#clock").classList.toggle("mine", draft.isMyTurn);
  document.title = `${headline} · seqalloc`;
}

export function showRoster(draft) {
  const { slots, others, shares, has_depth, utility, starters_total, limits } = draft.roster;
  const row = (label, name, remark) => {
    const item = draft.byName.get(name);
    const isObvious = item?.group === label && !item.eligible.length;
    return el(
      "tr",
      label && el("th", label),
      el("td.name", name, " ", item && !isObvious && draft.badge(item), " ", el("small", remark)),
      el("td.figure", item && number(item.value)),
    );
  };
  const slotRow = ({ name, groups, item, weight, fallback }) => {
    const open = fallback > 0 ? `open, and counted as ${number(fallback)}` : "open";
    const remarks = [!item && open, weight !== 1 && `×${number(weight)}`];
    const made = row(name.replaceAll("/", "/\u200b"), item, remarks.filter(Boolean).join(" "));
    made.title = groups.join(", ");
    return made;
  };
  const benchRow = (name, index) => {
    // The total may start a bench player in place of his better, who then counts as depth.
    const share = has_depth && shares[index] < 1 && `${Math.round(100 * shares[index])}%`;
    return row(slots.length ? "Bench" : "", name, share);
  };
  const rows = [...slots.map(slotRow), ...others.map(benchRow)];
  $("#slots").replaceChildren(...(rows.length ? rows : [el("tr", el("td.quiet", "No picks yet"))]));
  // The utility charges for each open slot, which is no news while there are picks to come.
  const total = slots.length ? [el("small", "Starters "), number(starters_total)] : [number(utility)];
  $("#utility").replaceChildren(...total);
  // A limit that only asks for a position's own slots to be filled tells nothing that they do not.
  const ownSlots = (group) => slots.filter(({ name }) => name === group).length;
  const telling = limits.filter((each) => each.maximum !== null || each.minimum > ownSlots(each.group));
  $("#limits").replaceChildren(...telling.map(limitChip));
  const held = [...slots.map(({ item }) => item), ...others];
  const isVersatile = (name) => draft.byName.get(name)?.eligible.length > 0;
  const keys = [telling.length > 0 && held.some(isVersatile) && LIMITS_KEY, has_depth && DEPTH_KEY];
  $("#roster-key").textContent = keys.filter(Boolean).join(" ");
}

export function showStandings(draft) {
  const row = ({ agent, rank, worth, open }) => {
    const isMine = agent === draft.agent;
    const lacking = el("small", open.length > 0 && `no ${open.join(", ")}`);
    return el(
      isMine ? "tr.mine" : "tr",
      el("th", `${rank}`),
      el("td.name", draft.team(agent), isMine && " (you)", " ", lacking),
      el("td.figure", number(worth)),
    );
  };
  $("#advice").hidden = draft.isOver;
  $("#standings").hidden = !draft.isOver;
  $("#by-rank").hidden = draft.has_points;
  $("#standings tbody").replaceChildren(...(draft.standings ?? []).map(row));
}

function limitChip({ group, held, minimum, maximum }) {
  const range =
    minimum === maximum ? minimum : `${minimum}${maximum === null ? "+" : `–${maximum}`}`;
  return el(held < minimum ? "span.unmet" : "span", `${group} ${held} of ${range}`);
}

export function showNotes(notes) {
  const alarms = notes.filter((note) => ALARMS.test(note)).map(plainly);
  $("#alarm").textContent = alarms.map((note) => `${note[0].toUpperCase()}${note.slice(1)}.`).join(" ");
  const first = plainly(notes[0] ?? "");
  $("#notes").hidden = !notes.length;
  $("#notes summary").replaceChildren(el("b", count(notes.length, "note")), " ", first);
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
