// Keeps the page in step with the server, and sends each change with the revision that was seen.

import { openDownload, showAdvice } from "./advice.js";
import { get, post } from "./api.js";
import { $, count, onPress } from "./dom.js";
import { Draft } from "./draft.js";
import { openLeague, wireLeague } from "./league.js";
import { showBoard, showClock, showNotes, showRoster, showStandings } from "./panels.js";
import { wirePaste } from "./paste.js";
import { reset, showPicker, wirePicker } from "./picker.js";
import { plainly, speakOfSport } from "./wording.js";

const POLL_MILLISECONDS = 1000;
const CONFLICT = 409;
const PANELS = [showClock, showPicker, showRoster, showStandings, showBoard];
const NOT_SAVED = "A mock draft is not saved, and leaves your real draft as it is";

let offered = null; // the sports and options of the form
let state = null;
let draft = null;
let pending = null; // the last change that is still on its way

function showScreen(isLeague) {
  $("#league").hidden = !isLeague;
  $("#draft").hidden = $("#tools").hidden = isLeague;
  window.scrollTo(0, 0);
  if (isLeague) return openLeague(state);
  speakOfSport(draft.is_sport);
  reset();
}

function say(text, kind = "") {
  $("#message").textContent = text;
  $("#message").className = kind;
}

const isCurrent = (revision) => () => state.revision === revision;

function show(next) {
  const isNewScreen = !state || !state.draft !== !next.draft;
  state = next;
  draft = state.draft && new Draft(state.draft, state.mock);
  const saved = `Saved in ${state.saved_in.split(/[\\/]/).pop()}`;
  $("#saved").textContent = state.mock ? NOT_SAVED : draft ? saved : "";
  $("#mock").textContent = state.mock ? "New mock" : "Mock draft";
  $("#end-mock").hidden = !state.mock;
  $("#saved").title = state.saved_in;
  if (draft) {
    if ($("#league").hidden || isNewScreen) speakOfSport(draft.is_sport);
    showAdvice(draft, state.revision, isCurrent(state.revision));
    for (const showPanel of PANELS) showPanel(draft);
    showNotes([...draft.waivers, ...state.notes]);
    say(draft.lastChosen ? draft.describe(draft.lastChosen) : "No picks yet.");
    if ($("#download").open) openDownload(state.revision, isCurrent(state.revision));
  }
  if (isNewScreen) showScreen(!draft);
}

async function refresh() {
  if (!offered) {
    const found = await get("form").catch(() => null);
    if (!found) return;
    if (!offered) wireLeague((offered = found), start);
  }
  const known = state?.revision ?? "";
  const next = await get("draft", { known }).catch(() => null);
  if (next && !pending && known === (state?.revision ?? "")) show(next);
}

/**
 * Send a change; `report` words it from the draft before it. Only a typed pick may queue behind
 * another change, and it is dropped if that one fails, as it would then go to the wrong team.
 */
async function change(path, body, report, mayQueue = false) {
  if (pending && !mayQueue) throw new Error("The last change is still being saved.");
  const sent = (async (earlier) => {
    await earlier;
    const before = draft;
    show(await post(path, { ...body, revision: state.revision }));
    report(before);
  })(pending);
  pending = sent;
  const error = await sent.catch((refusal) => refusal);
  if (pending === sent) pending = null;
  if (!error) return;
  if (error.status === CONFLICT) await refresh();
  const cause =
    error.status === CONFLICT ? "the draft had changed, and is now up to date" : error.message;
  say(`${error.status ? "Not recorded" : "Perhaps not recorded"}: ${plainly(cause)}`, "error");
  throw error;
}

/** Say what a change did, and which rules gave way to it. */
function sayWithWaivers(text, before) {
  const waived = draft.waivers.filter((waiver) => !before.waivers.includes(waiver));
  say([text, ...waived.map(plainly)].join(" "), waived.length ? "warning" : "");
}

function record(body, isTyped) {
  const report = (before) => sayWithWaivers(draft.describe(body.turn ?? before.turn), before);
  return change("pick", body, report, isTyped);
}

function recordPasted(body) {
  const made = (before) => count(before.openTurns.length - draft.openTurns.length, "pick");
  const report = (before) =>
    sayWithWaivers(`Recorded ${made(before)}. ${draft.describe(draft.lastChosen)}`, before);
  return change("picks", body, report);
}

function switchMock(on) {
  const report = () => {
    say(on ? "The others pick for themselves." : "Back at the real draft.");
    reset();
  };
  return change("mock", { on }, report).catch(() => {}); // `change` has shown the refusal
}

async function start(body, isMock) {
  const report = () => {
    showScreen(false);
    showNotes([...draft.waivers, ...state.notes]); // in the words of the new draft
  };
  await change("draft", body, report);
  if (isMock) await switchMock(true);
}

function undo() {
  const report = (before) => say(`Undone. ${before.describe(before.undoTurn)}`, "warning");
  change("undo", {}, report).catch(() => {}); // `change` has shown the refusal
  reset();
}

/** Typing anywhere goes to the search, and Ctrl+Z with nothing typed undoes a pick. */
function onKey(event) {
  if ($("#draft").hidden || $("dialog[open]")) return;
  const isCommand = event.ctrlKey || event.metaKey;
  if (isCommand && event.key === "z" && !event.shiftKey && !$("#search").value) {
    event.preventDefault();
    if (!event.repeat && draft.undoTurn) undo();
  } else if (!isCommand && !event.altKey && /^[\p{L}\p{N}]$/u.test(event.key)) {
    $("#search").focus();
  }
}

wirePicker(record);
wirePaste({
  preview: (body) => post("picks/preview", { ...body, revision: state.revision }),
  record: recordPasted,
  pickerAt: (turn) => draft.pickerAt(turn),
});
onPress($("#mock"), () => switchMock(true));
onPress($("#end-mock"), () => switchMock(false));
onPress($("#undo"), undo);
onPress($("#open-league"), () => showScreen(true));
onPress($("#back"), () => showScreen(false));
onPress($("#open-download"), () => openDownload(state.revision, isCurrent(state.revision)));
for (const button of document.querySelectorAll("[data-close]")) {
  onPress(button, () => button.closest("dialog").close());
}
document.addEventListener("keydown", onKey);
document.addEventListener("visibilitychange", refresh);

(async function poll() {
  await refresh();
  setTimeout(poll, POLL_MILLISECONDS);
})();
