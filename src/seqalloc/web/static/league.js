// The first screen: files and the league.

import { post } from "./api.js";
import { $, count, listItems, options, showError } from "./dom.js";

const MAX_UPLOAD_MIB = 11; // what fits in a request, as base64
const form = $("#league");
let state; // as it was when the form was opened
let latestPreview;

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
  const [aliases] = $("#aliases").files;
  if (files.reduce((sum, file) => sum + file.size, aliases?.size ?? 0) > MAX_UPLOAD_MIB * 2 ** 20) {
    throw new Error(`the files are over ${MAX_UPLOAD_MIB} MiB; give them to the command instead`);
  }
  const league = {};
  for (const { name, type, value, checked } of fields) {
    if (!name || !value.trim()) continue;
    if (type === "checkbox") league[name] = checked;
    else if (type === "textarea") league[name] = value.split("\n").filter((line) => line.trim());
    else league[name] = value.trim();
  }
  return {
    files: await Promise.all(files.map(encoded)),
    aliases: aliases && (await encoded(aliases)),
    league,
  };
}

async function preview() {
  const chosen = [...$("#files").files].map((file) => file.name);
  const names = (chosen.length ? chosen : state.files).join(", ");
  showFound(null, "");
  if (!names) return;
  $("#found").textContent = `Reading ${names}…`;
  const asked = setup($("#reading").elements).then((body) => post("preview", body));
  latestPreview = asked;
  try {
    const found = await asked;
    if (asked === latestPreview) showFound(found, names);
  } catch (error) {
    if (asked === latestPreview) showFound(null, "", error);
  }
}

function showFound(found, names, error) {
  showError($("#read-error"), error);
  if (error) $("#reading").closest("details").open = true;
  $("#read-notes").replaceChildren(...listItems(found?.notes ?? []));
  $("#found").textContent = "";
  if (!found) return;
  const groups = found.groups.length ? ` (${found.groups.slice(0, 12).join(", ")})` : "";
  const facts = [
    count(found.items, "item") + groups,
    found.agents.length && count(found.agents.length, "team"),
    found.turns && count(found.turns, "turn"),
  ];
  $("#found").textContent = `${names}: ${facts.filter(Boolean).join(", ")}`;
  $("#seats").replaceChildren(...options(found.agents.slice(0, 1000)));
  const { agents, order, rounds } = form.elements;
  agents.required = !found.agents.length;
  agents.placeholder = found.agents.length ? "As in the file" : "";
  order.placeholder = rounds.placeholder = found.turns ? "As in the file" : "";
  order.defaultValue = found.turns ? "" : "snake"; // shows only until the field is edited
}

export function openLeague(current) {
  state = current;
  form.reset();
  for (const [name, value] of Object.entries(state.league)) {
    const field = form.elements[name];
    if (field.type === "checkbox") field.checked = value;
    else field.value = [value].flat().join("\n");
    field.closest("details")?.setAttribute("open", "");
  }
  $("#keep").hidden = !state.draft?.taken.length;
  $("#back").hidden = !state.draft;
  $("#start").textContent = state.draft ? "Apply" : "Start the draft";
  showError($("#league-error"), null);
  (state.files.length ? form.elements.agents : $("#files")).focus();
  preview();
}

/** `start` sends the request and throws its refusal. */
export function wireLeague(start) {
  $("#reading").addEventListener("change", preview);
  $("#files").addEventListener("change", preview);
  form.addEventListener("dragover", (event) => event.preventDefault());
  form.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length || event.target.type === "file") return;
    event.preventDefault();
    $("#files").files = event.dataTransfer.files;
    preview();
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    $("#start").disabled = true;
    try {
      await latestPreview?.catch(() => {}); // it may yet fill in the order
      const keep_picks = !$("#keep").hidden && $("#keep-picks").checked;
      await start({ ...(await setup(form.elements)), keep_picks });
    } catch (error) {
      showError($("#league-error"), error);
    }
    $("#start").disabled = false;
  });
}
