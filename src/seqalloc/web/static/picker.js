// The search box and its list, from which a pick is recorded.

import { $, el, number, onPress, openDialog, options, showError } from "./dom.js";
import { matches, nearMisses, slips } from "./names.js";
import { plainly } from "./wording.js";

const MOST_SHOWN = 60;
const MOST_FILTERS = 12;
const NO_MATCH = "No such name. Enter records an unlisted player.";
const NEAR_MISS = "No such name. Choose one of these, or “Not in the list”.";

const search = $("#search");
const dialog = $("#unlisted");
let draft, record;
let shown = []; // {item, row}
let active = -1;
let filter = null;
let correcting = null; // the turn whose pick is being replaced

function remark(item) {
  if (item.left) return (!correcting && item.closed && plainly(item.closed)) || (item.left > 1 && `${item.left} left`);
  const kept = [...draft.keepers].find(([, name]) => name === item.name);
  const turn = kept?.[0] ?? draft.taken.lastIndexOf(item.name) + 1;
  if (!turn) return item.closed;
  const who = draft.agentAt(turn) === draft.agent ? "you" : draft.pickerAt(turn);
  return `${kept ? "Kept" : "Taken"} by ${who} at pick ${turn}, in round ${draft.roundAt(turn)}`;
}

function rowOf(item, index) {
  const said = remark(item);
  const row = el(
    item.left ? "li" : "li.gone",
    draft.badge(item),
    el("span.name", item.name, item.team && el("span.team", item.team), said && el("small", said)),
    el("span.figure", item.adp !== null && number(item.adp)),
    el("span.figure", number(item.value)),
  );
  row.id = `match-${index}`;
  row.setAttribute("role", "option");
  return onPress(row, () => pick(item.name));
}

function showMatches() {
  const text = search.value.trim();
  const left = (item) => item.left && (!filter || [item.group, ...item.eligible].includes(filter));
  let found = text ? matches(draft.items, text) : draft.items.filter(left);
  if (!found.length) found = slips(draft.items, text);
  const items = found.length ? found.slice(0, MOST_SHOWN) : nearMisses(draft.items, text);
  shown = items.map((item, index) => ({ item, row: rowOf(item, index) }));
  $("#matches").replaceChildren(...shown.map(({ row }) => row));
  const noSuchName = items.length ? NEAR_MISS : NO_MATCH;
  if (!found.length) $("#matches").prepend(el("li.none", text ? noSuchName : "None left."));
  activate(text && found.length ? 0 : -1);
}

function activate(index) {
  active = index;
  shown.forEach(({ row }, place) => row.setAttribute("aria-selected", place === index));
  search.setAttribute("aria-activedescendant", shown[index]?.row.id ?? "");
  if (index > 0) shown[index].row.scrollIntoView({ block: "nearest" });
  else $("#matches").scrollTop = 0;
}

function showFilters() {
  const groups = draft.groups.length ? [null, ...draft.groups.slice(0, MOST_FILTERS)] : [];
  const buttons = groups.map((group) => {
    const button = el("button", group ?? "All");
    button.setAttribute("aria-pressed", group === filter);
    return onPress(button, () => {
      filter = group;
      reset(correcting);
    });
  });
  $("#filters").replaceChildren(...buttons);
}

function show() {
  const turn = correcting ?? draft.turn;
  const isClosed = draft.isOver && !correcting;
  const whose =
    draft.agentAt(turn) === draft.agent ? "your" : `${draft.team(draft.agentAt(turn))}'s`;
  const task = correcting ? `Correct ${whose} pick ${turn}` : `Record ${whose} pick`;
  $("#search-label").textContent = isClosed ? "Every pick is in" : task;
  $("#picker").classList.toggle("correcting", Boolean(correcting));
  $("#pass").disabled = $("#open-unlisted").disabled = isClosed;
  $("#open-paste").disabled = isClosed || Boolean(correcting || draft.mock);
  $("#undo").disabled = !draft.undoTurn;
  $("#undo").hidden = Boolean(correcting);
  $("#stop-correcting").hidden = !correcting;
  $("#adp-head").hidden = draft.items.every((item) => item.adp === null);
  showFilters();
  showMatches();
}

/** Clear what was typed, and get ready for the next pick or for correcting that of `turn`. */
export function reset(turn = null) {
  correcting = turn;
  search.value = "";
  show();
  search.focus({ preventScroll: !turn });
}

export function pick(item, isTyped = false) {
  record({ item, turn: correcting }, isTyped).catch(() => {}); // `record` has shown the refusal
  reset();
}

function openUnlisted() {
  const { player, group } = dialog.querySelector("form").elements;
  player.value = search.value.trim();
  group.value = "";
  group.required = draft.groups.length > 0;
  $("#position").hidden = !group.required;
  $("#groups").replaceChildren(...options(draft.groups));
  showError(dialog.querySelector(".error"), null);
  openDialog(dialog);
}

async function pickUnlisted(event) {
  event.preventDefault();
  const { player, group } = event.target.elements;
  try {
    await record({ item: player.value, group: group.value, unlisted: true, turn: correcting });
    dialog.close();
    reset();
  } catch (error) {
    showError(dialog.querySelector(".error"), error);
  }
}

function onKey(event) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (event.isComposing || !(step || event.key === "Enter" || event.key === "Escape")) return;
  event.preventDefault();
  if (step) activate(Math.min(Math.max(active + step, 0), shown.length - 1));
  else if (event.key === "Escape") reset();
  else if (active >= 0) pick(shown[active].item.name, true);
  else if (!search.value.trim()) return;
  else if (shown.length) activate(0); // a near miss is too unsure to record at one stroke
  else openUnlisted();
}

/** Show a new state. What is typed stays, and so does the highlighted player. */
export function showPicker(current) {
  const highlighted = shown[active]?.item.name;
  draft = current;
  if (correcting > draft.taken.length) correcting = null;
  if (!draft.groups.includes(filter)) filter = null;
  show();
  const index = shown.findIndex(({ item }) => item.name === highlighted);
  if (index >= 0) activate(index);
}

/** `send(body, isTyped)` records a pick, and shows and throws its refusal. */
export function wirePicker(send) {
  record = send;
  search.addEventListener("input", showMatches);
  search.addEventListener("keydown", onKey);
  dialog.addEventListener("submit", pickUnlisted);
  onPress($("#open-unlisted"), openUnlisted);
  onPress($("#pass"), () => pick(null));
  onPress($("#stop-correcting"), () => reset());
}
