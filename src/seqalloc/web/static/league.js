// The first screen: files and the league.

import { post } from "./api.js";
import { addFields, entered, extend, fill } from "./fields.js";
import { $, el, listItems, onPress, options, showError } from "./dom.js";
import { counted, fileReport } from "./inspection.js";

const MAX_UPLOAD_MIB = 11; // what fits in a request, as base64
const form = $("#league");
let state; // as it was when the form was opened
let sports;
let latestPreview;
let held; // what the latest preview found

function encoded(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve({ name: file.name, data: reader.result.split(",")[1] ?? "" });
    reader.onerror = () => reject(new Error(`${file.name} cannot be read; choose it again`));
    reader.readAsDataURL(file);
  });
}

/** The request for the chosen files and these fields. With no files, the server uses its own. */
async function setup(fields) {
  const files = [...$("#files").files];
  const { league, files: named } = entered(fields);
  const size = [...files, ...Object.values(named)].reduce((sum, file) => sum + file.size, 0);
  if (size > MAX_UPLOAD_MIB * 2 ** 20) {
    throw new Error(`the files are over ${MAX_UPLOAD_MIB} MiB; give them to the command instead`);
  }
  const body = { files: await Promise.all(files.map(encoded)), league };
  for (const [name, file] of Object.entries(named)) body[name] = await encoded(file);
  return body;
}

const hasLog = () => form.elements.taken_file.files.length > 0;

/** A log of picks can be read only with the league. Other files need none. */
async function inspect() {
  const body = await setup($("#reading").elements);
  const inspected = hasLog() ? await setup(form.elements) : body;
  return Promise.all([post("inspection", inspected), post("preview", body).catch(() => null)]);
}

async function preview() {
  const chosen = [...$("#files").files].map((file) => file.name);
  const names = (chosen.length ? chosen : state.files).join(", ");
  showFound({}, null);
  if (!names) return;
  $("#found").textContent = `Reading ${names}…`;
  const asked = (latestPreview = inspect());
  const [inspection, found] = await asked.catch((error) => [{ refusal: error.message }, null]);
  if (asked === latestPreview) showFound(inspection, found);
}

function answerButton({ meaning, options: given }) {
  const button = Object.assign(el("button", meaning), { type: "button" });
  return onPress(button, () => {
    for (const [name, values] of Object.entries(given)) extend(name, values);
    preview();
  });
}

function showFound({ files = [], counts = {}, notes = [], answers = [], refusal }, found) {
  showError($("#read-error"), refusal && { message: refusal });
  if (refusal && !answers.length) $("#reading").closest("details").open = true;
  $("#answers").replaceChildren(...answers.map(answerButton));
  const isInReport = (note) => note.includes(": read as ") && !note.includes("read as no ");
  $("#read-notes").replaceChildren(...listItems(notes.filter((note) => !isInReport(note))));
  $("#inspection").replaceChildren(...files.map(fileReport));
  $("#found").textContent = counted(counts);
  $("#seats").replaceChildren(...options(found?.agents.slice(0, 1000) ?? []));
  held = found;
  showDefaults();
}

/** What an empty field stands for: the file's own draft, or the sport's usual one. */
function showDefaults() {
  const { league, agents, order, rounds, lineup } = form.elements;
  const sport = sports.find(({ name }) => name === league.value);
  const inFile = (isThere) => (isThere ? "As in the file" : "");
  agents.placeholder = inFile(held?.agents.length) || (sport?.agents ?? "");
  agents.required = !agents.placeholder;
  order.placeholder = inFile(held?.turns);
  order.defaultValue = held?.turns ? "" : "snake"; // shows only until the field is edited
  rounds.placeholder = inFile(held?.turns) || (sport?.rounds ?? "Until everyone is gone");
  lineup.placeholder = sport?.lineup ?? "None: every pick counts in full";
}

export function openLeague(current) {
  state = current;
  form.reset();
  for (const [name, value] of Object.entries(state.league)) fill(name, value);
  const sport = state.league.league?.trim().toLowerCase() ?? (state.draft ? "" : null);
  for (const radio of form.elements.league) radio.checked = radio.value === sport;
  $("#keep").hidden = !(state.mock?.real_picks ?? state.draft?.taken.length);
  $("#back").hidden = !state.draft;
  $("#start").textContent = state.draft ? "Apply" : "Start the draft";
  showError($("#league-error"), null);
  (form.querySelector("#sports :checked") ? form.elements.agents : $("#sports input")).focus();
  preview();
}

/** `start(body, isMock)` sends the request and throws its refusal. */
export function wireLeague(offered, start) {
  sports = offered.sports;
  addFields(offered);
  $("#sports").addEventListener("change", showDefaults);
  form.addEventListener("change", ({ target }) => {
    if (target.closest("#reading, #files") || hasLog()) preview();
  });
  form.addEventListener("dragover", (event) => event.preventDefault());
  form.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length || event.target.type === "file") return;
    event.preventDefault();
    $("#files").files = event.dataTransfer.files;
    preview();
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    $("#start").disabled = $("#start-mock").disabled = true;
    try {
      await latestPreview?.catch(() => {}); // it may yet fill in the order
      const keep_picks = !$("#keep").hidden && $("#keep-picks").checked;
      const isMock = event.submitter === $("#start-mock");
      await start({ ...(await setup(form.elements)), keep_picks }, isMock);
    } catch (error) {
      showError($("#league-error"), error);
    }
    $("#start").disabled = $("#start-mock").disabled = false;
  });
}
