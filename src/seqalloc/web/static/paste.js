// The dialog for recording several picks at once, which shows how the text is read.

import { $, count, el, listItems, onPress, openDialog, showError } from "./dom.js";

const PAUSE_MILLISECONDS = 200;
const MOST_UNREAD_SHOWN = 20;

const dialog = $("#paste");
const { text, skip_unread } = dialog.querySelector("form").elements;
let server, timer, latest;

function show(found, error) {
  const { picks = [], unread = [], known = 0 } = found ?? {};
  const row = ({ turn, item }) =>
    el("tr", el("th", `${turn}`), el("td", server.pickerAt(turn)), el("td.name", item ?? "(pass)"));
  const skipped = known ? `, after ${known} recorded already` : "";
  $("#paste-found").textContent = found ? `${count(picks.length, "new pick")}${skipped}` : "";
  dialog.querySelector("tbody").replaceChildren(...picks.map(row));
  const more = unread.length - MOST_UNREAD_SHOWN;
  const listed = more > 0 ? [...unread.slice(0, MOST_UNREAD_SHOWN), `and ${more} more`] : unread;
  $("#unread").replaceChildren(...listItems(listed));
  $("#skip").hidden = !unread.length;
  showError(dialog.querySelector(".error"), error);
}

async function preview() {
  const asked = (latest = text.value.trim() ? server.preview({ text: text.value }) : null);
  try {
    const found = await asked;
    if (asked === latest) show(found);
  } catch (error) {
    if (asked === latest) show(null, error);
  }
}

function open(pasted = "") {
  text.value = pasted;
  skip_unread.checked = false;
  preview();
  openDialog(dialog);
}

/** `preview(body)` and `record(body)` throw their refusals; `pickerAt(turn)` names a team. */
export function wirePaste(given) {
  server = given;
  onPress($("#open-paste"), () => open());
  $("#search").addEventListener("paste", (event) => {
    const pasted = event.clipboardData.getData("text");
    if (!pasted.trim().includes("\n") || $("#open-paste").disabled) return;
    event.preventDefault();
    open(pasted);
  });
  text.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(preview, PAUSE_MILLISECONDS);
  });
  dialog.addEventListener("submit", async (event) => {
    event.preventDefault();
    clearTimeout(timer);
    await preview();
    try {
      await server.record({ text: text.value, skip_unread: skip_unread.checked });
      dialog.close();
      $("#search").focus();
    } catch (error) {
      showError(dialog.querySelector(".error"), error);
    }
  });
}
