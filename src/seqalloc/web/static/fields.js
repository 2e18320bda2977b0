// The form's fields, made from the server's list of sports and options.

import { $, el } from "./dom.js";
import { learnTitles, plainly } from "./wording.js";

const INPUT_TYPES = { switch: "checkbox", file: "file", int: "number", float: "number" };
const form = $("#league");

function control({ kind, metavar }) {
  const node = el(kind === "list" ? "textarea" : "input");
  if (kind === "list") node.rows = 1;
  else node.type = INPUT_TYPES[kind] ?? "text";
  if (kind === "float") node.step = "any";
  node.placeholder = metavar;
  return node;
}

function field(option) {
  const { name, title, kind, help } = option;
  const node = Object.assign(control(option), { name });
  const hint = el("small");
  hint.dataset.help = kind === "list" ? `${help} One a line.` : help;
  return el("label", el("span", title), node, hint);
}

export function showHelp() {
  for (const hint of form.querySelectorAll("[data-help]")) {
    hint.textContent = plainly(hint.dataset.help);
  }
}

function sportChoice({ name, title }) {
  const radio = Object.assign(el("input"), { type: "radio", name: "league", value: name });
  return el("label", radio, title);
}

export function addFields({ sports, options }) {
  $("#sports").prepend(...sports.map(sportChoice));
  learnTitles(options);
  for (const option of options.filter(({ name }) => !form.elements[name])) {
    $(option.is_reading ? "#reading" : "#rules").append(field(option));
  }
}

const linesOf = (text) => text.split("\n").filter((line) => line.trim());

function set(node, value) {
  if (node.type === "checkbox") node.checked = [value].flat().some(Boolean);
  else node.value = [value].flat().join("\n");
}

/** Set a field, and bring it into view. */
export function fill(name, value) {
  const node = form.elements[name];
  set(node, value);
  node.closest?.("#rules")?.closest("details").setAttribute("open", "");
}

/** Add to an option that may be repeated, or set one that may not. */
export function extend(name, values) {
  const node = form.elements[name];
  set(node, node.type === "textarea" ? [...linesOf(node.value), ...values] : values);
}

/** Take back what `extend` added. */
export function retract(name, values) {
  const node = form.elements[name];
  const lines = node.type === "textarea" ? linesOf(node.value) : [];
  set(node, lines.filter((line) => !values.includes(line)));
}

export function clearFields(fields) {
  for (const node of fields) set(node, []);
}

/** The options that these fields set. Files are kept apart, in uploads.js. */
export function entered(fields) {
  const league = {};
  for (const { name, type, value, checked } of fields) {
    if (!name || !value.trim() || type === "file" || (type === "radio" && !checked)) continue;
    if (type === "checkbox") league[name] = checked;
    else if (type === "textarea") league[name] = linesOf(value);
    else league[name] = value.trim();
  }
  return league;
}
