// Finding a player by part of a name, and recording the pick.

import { $, el, number, onPress, options, showError } from "./dom.js";

const MOST_SHOWN = 60;
const MOST_FILTERS = 12;
const PLAIN_LETTERS = { ø: "o", ł: "l", đ: "d", ı: "i", æ: "ae", œ: "oe", ß: "ss" };

const search = $("#search");
const dialog = $("#unlisted");
let draft, record;
let shown = []; // {item, row}
let active = -1;
let filter = null;
let correcting = null; // the turn whose pick is being replaced

/** A name's words, without case, accents and punctuation. */
function words(text) {
  const folded = text.normalize("NFKD").toLowerCase().replace(/[\p{M}.'’`]/gu, "");
  const plain = folded.replace(/[øłđıæœß]/g, (letter) => PLAIN_LETTERS[letter]);
  return plain.split(/[^\p{L}\p{N}]+/u).filter(Boolean);
}

/** 0 for the whole name, 1 for the starts of its words, 2 for any other part, else -1. */
function fit(item, text, typed) {
  item.words ??= words(item.name);
  const whole = item.words.join("");
  if (!typed.length) return item.name.includes(text) ? 2 : -1;
  if (whole === typed.join("")) return 0;
  const known = [...item.words, ...words(item.group ?? "")];
  if (typed.every((part) => known.some((word) => word.startsWith(part)))) return 1;
  return whole.includes(typed.join("")) ? 2 : -1;
}

/** Players who are gone stay in a search, so that no one takes them for unlisted. */
function matches(text) {
  if (!text) return draft.items.filter((item) => item.left && (!filter || item.group === filter));
  const typed = words(text);
  return draft.items
    .map((item) => ({ item, fit: fit(item, text, typed) }))
    .filter((match) => match.fit >= 0)
    .sort((one, other) => one.fit - other.fit || !one.item.left - !other.item.left)
    .map((match) => match.item);
}

function remark(item) {
  if (item.left) return correcting ? null : item.closed;
  const kept = [...draft.keepers].find(([, name]) => name === item.name);
  const turn = kept?.[0] ?? draft.taken.lastIndexOf(item.name) + 1;
  return turn ? `${kept ? "kept" : "gone"}: pick ${turn}, ${draft.pickerAt(turn)}` : item.closed;
}

function rowOf(item, index) {
  const said = remark(item);
  const row = el(
    item.left ? "li" : "li.gone",
    draft.badge(item.group),
    el("span.name", item.name, said && el("small", said)),
    el("span.figure", item.adp !== null && number(item.adp)),
    el("span.figure", number(item.value)),
  );
  row.id = `match-${index}`;
  row.setAttribute("role", "option");
  return onPress(row, () => pick(item.name));
}

function showMatches() {
  const text = search.value.trim();
  shown = matches(text).slice(0, MOST_SHOWN).map((item, index) => ({ item, row: rowOf(item, index) }));
  const none = el("li.none", text ? "No one has that name. Enter records an unlisted player." : "None left.");
  $("#matches").replaceChildren(...(shown.length ? shown.map(({ row }) => row) : [none]));
  $("#matches").scrollTop = 0;
  activate(text && shown.length ? 0 : -1);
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
  const whose = draft.agentAt(turn) === draft.agent ? "your" : `${draft.team(draft.agentAt(turn))}'s`;
  const task = correcting ? `Correct ${whose} pick ${turn}` : `Record ${whose} pick`;
  $("#search-label").textContent = isClosed ? "Every pick is in" : task;
  $("#picker").classList.toggle("correcting", Boolean(correcting));
  $("#pass").disabled = $("#open-unlisted").disabled = isClosed;
  $("#undo").disabled = !draft.lastChosen;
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
  $("#position").hidden = !draft.groups.length;
  $("#groups").replaceChildren(...options(draft.groups));
  showError(dialog.querySelector(".error"), null);
  dialog.showModal();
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
  else if (search.value.trim()) openUnlisted();
}

/** Show a new state. What is typed stays, and so does the highlighted player. */
export function showPicker(current) {
  const highlighted = shown[active]?.item.name;
  draft = current;
  if (correcting > draft.taken.length) correcting = null;
  if (!draft.groups.includes(filter)) filter = null;
  show();
  const index = shown.findIndex(({ item }) => item.name === highlighted && item.left);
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
