// The first screen: files and the league.

import { post } from "./api.js";
import { addFields, clearFields, entered, extend, fill, retract, showHelp } from "./fields.js";
import { $, el, listItems, onPress, options, showError } from "./dom.js";
import { counted, fileReport } from "./inspection.js";
import * as files from "./uploads.js";
import { plainly, speakOfSport } from "./wording.js";

const form = $("#league");
let sports;
let latestPreview;
let filesReady; // settles when the files chosen so far have been read
let answers = []; // those given by a button, about the present files
let inspected = {}; // what the latest preview found: how the files were read
let held; // and what they hold

const setup = (fields) => ({ ...files.uploads(), league: entered(fields) });

/** A log of picks can be read only with the league. Other files need none. */
async function inspect() {
  await filesReady;
  files.showUploads(onRemoved);
  const names = files.tableNames().join(", ");
  if (!names) return [{}, null];
  $("#found").textContent = `Reading ${names}…`;
  const { taken_file, ...body } = setup($("#reading").elements);
  const withLog = taken_file ? setup(form.elements) : body;
  return Promise.all([post("inspection", withLog), post("preview", body).catch(() => null)]);
}

async function preview() {
  showFound({}, null);
  const asked = (latestPreview = inspect());
  const [inspection, found] = await asked.catch((error) => [{ refusal: error.message }, null]);
  if (asked === latestPreview) showFound(inspection, found);
}

/** Change the files once earlier changes are through, and read them again. */
function changeFiles(change) {
  filesReady = Promise.allSettled([filesReady]).then(change);
  preview();
}

/** An answer was about the files as they were, so the question comes again if it still applies. */
function addTables(chosen) {
  for (const answer of answers) Object.entries(answer.options).forEach((each) => retract(...each));
  answers = [];
  changeFiles(() => files.addTables(chosen));
}

function forgetAnswers() {
  answers = [];
  clearFields($("#reading").elements);
}

function onRemoved(isTable) {
  if (isTable) forgetAnswers();
  changeFiles(() => {});
}

const button = (text, action) =>
  onPress(Object.assign(el("button", text), { type: "button" }), action);

function answerButton(answer) {
  return button(plainly(answer.meaning), () => {
    answers.push(answer);
    for (const [name, values] of Object.entries(answer.options)) extend(name, values);
    preview();
  });
}

function nearMissRow(names) {
  const add = async () => {
    const { encoding } = entered($("#reading").elements);
    const body = { names, encoding, aliases: files.namedFile("aliases") };
    await files.setNamedFile("aliases", await post("aliases", body));
  };
  const [first, second] = names.map((name) => el("b.name", name));
  const same = button(plainly("Same item"), () => changeFiles(add));
  return el("li", el("span", first, " and ", second), same);
}

/** A question's refusal goes on with the flags that answer it, for which there are buttons. */
function questionIn(refusal, [first]) {
  const [doubt] = refusal.split(`; for ${first.meaning}, use `);
  return `${plainly(doubt)}. Which is meant?`;
}

function showFound(inspection, found) {
  [inspected, held] = [inspection, found];
  const { files: reports = [], counts = {}, notes = [], answers: offered = [] } = inspection;
  const { refusal, near_misses: nearMisses = [] } = inspection;
  const isQuestion = offered.length > 0;
  showError($("#read-error"), refusal && !isQuestion && { message: refusal });
  if (refusal && !isQuestion) $("#reading").closest("details").open = true;
  $("#question").textContent = isQuestion ? questionIn(refusal, offered) : "";
  $("#answers").replaceChildren(...offered.map(answerButton));
  $("#near-misses").hidden = !nearMisses.length;
  $("#near-misses ul").replaceChildren(...nearMisses.map(nearMissRow));
  const isInReport = (note) => note.includes(": read as ") && !note.includes("read as no ");
  const isOffered = (note) => nearMisses.length > 0 && note.includes("--aliases");
  const others = notes.filter((note) => !isInReport(note) && !isOffered(note));
  $("#read-notes").replaceChildren(...listItems(others));
  $("#inspection").replaceChildren(...reports.map(fileReport));
  $("#found").textContent = counted(counts);
  $("#seats").replaceChildren(...options(found?.agents.slice(0, 1000) ?? []));
  showAnswers();
  showDefaults();
}

function showAnswers() {
  const given = answers.map(({ meaning }) => plainly(meaning)).join("; ");
  const hasSettings = Object.values(entered($("#reading").elements)).some(Boolean);
  $("#answered").hidden = !hasSettings;
  $("#answered span").textContent = given ? `You chose: ${given}.` : "Read with your settings.";
}

const chosenSport = () => sports.find(({ name }) => name === form.elements.league.value);

/** What an empty field stands for: the file's own draft, or the sport's usual one. */
function showDefaults() {
  const { agents, order, rounds, lineup } = form.elements;
  const sport = chosenSport();
  const inFile = (isThere) => (isThere ? "As in the file" : "");
  agents.placeholder = inFile(held?.agents.length) || (sport?.agents ?? "");
  agents.required = !agents.placeholder;
  order.placeholder = inFile(held?.turns);
  order.defaultValue = held?.turns ? "" : "snake"; // shows only until the field is edited
  rounds.placeholder = inFile(held?.turns) || (sport?.rounds ?? "Until everyone is gone");
  lineup.placeholder = sport?.lineup ?? "None: every pick counts in full";
}

function onSportChosen() {
  speakOfSport(Boolean(chosenSport()));
  showHelp();
}

export function openLeague(state) {
  form.reset();
  answers = [];
  for (const [name, value] of Object.entries(state.league)) fill(name, value);
  const sport = state.league.league?.trim().toLowerCase() ?? (state.draft ? "" : null);
  for (const radio of form.elements.league) radio.checked = radio.value === sport;
  onSportChosen();
  $("#keep").hidden = !(state.mock?.real_picks ?? state.draft?.taken.length);
  $("#back").hidden = !state.draft;
  $("#start").textContent = state.draft ? "Apply" : "Start the draft";
  showError($("#league-error"), null);
  (form.querySelector("#sports :checked") ? form.elements.agents : $("#sports input")).focus();
  changeFiles(files.loadUploads);
}

function onChange({ target }) {
  if (target.type === "file") {
    const chosen = [...target.files];
    target.value = ""; // the list of files shows them, and the same one can be chosen again
    if (target.id === "files") addTables(chosen);
    else if (chosen.length) changeFiles(() => files.setNamedFile(target.name, chosen[0]));
  } else if (target.closest("#reading") || files.namedFile("taken_file")) {
    preview();
  }
}

/** `start(body, isMock)` sends the request and throws its refusal. */
export function wireLeague(offered, start) {
  sports = offered.sports;
  addFields(offered);
  $("#sports").addEventListener("change", () => {
    onSportChosen();
    showFound(inspected, held);
  });
  onPress($("#answered button"), () => {
    forgetAnswers();
    preview();
  });
  form.addEventListener("change", onChange);
  form.addEventListener("dragover", (event) => event.preventDefault());
  form.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length || event.target.type === "file") return;
    event.preventDefault();
    addTables([...event.dataTransfer.files]);
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    $("#start").disabled = $("#start-mock").disabled = true;
    try {
      await latestPreview?.catch(() => {}); // it may yet fill in the order
      if (inspected.answers?.length) throw new Error("Answer the question about your files first.");
      const keep_picks = !$("#keep").hidden && $("#keep-picks").checked;
      const isMock = event.submitter === $("#start-mock");
      await start({ ...setup(form.elements), keep_picks }, isMock);
    } catch (error) {
      showError($("#league-error"), error);
    }
    $("#start").disabled = $("#start-mock").disabled = false;
  });
}
