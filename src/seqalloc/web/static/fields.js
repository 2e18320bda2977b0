// The form's fields, made from the server's list of sports and options.

import { $, el } from "./dom.js";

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

/** Messages name an option by its flag, so each field shows its own. */
function field(option) {
  const { name, flag, kind, help } = option;
  const node = Object.assign(control(option), { name });
  const title = name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");
  const caption = el("span", title, el("code", flag));
  return el("label", caption, node, el("small", help, kind === "list" && " One a line."));
}

function sportChoice({ name, title }) {
  const radio = Object.assign(el("input"), { type: "radio", name: "league", value: name });
  return el("label", radio, title);
}

export function addFields({ sports, options }) {
  $("#sports").prepend(...sports.map(sportChoice));
  for (const option of options) {
    const laidOut = form.elements[option.name];
    if (laidOut) laidOut.previousElementSibling?.append(el("code", option.flag));
    else $(option.is_reading ? "#reading" : "#rules").append(field(option));
  }
}

export function fill(name, value) {
  const node = form.elements[name];
  if (node.type === "checkbox") node.checked = value;
  else node.value = [value].flat().join("\n");
  node.closest?.("details")?.setAttribute("open", "");
}

/** Add to an option that may be repeated, or set one that may not. */
export function extend(name, values) {
  const { type, value } = form.elements[name];
  fill(name, type === "textarea" && value.trim() ? [value.trim(), ...values] : values);
}

/** The options that these fields set, and apart from them those that are files. */
export function entered(fields) {
  const league = {};
  const files = {};
  for (const node of fields) {
    const { name, type, value, checked } = node;
    if (!name || !value.trim() || (type === "radio" && !checked)) continue;
    if (type === "file") files[name] = node.files[0];
    else if (type === "checkbox") league[name] = checked;
    else if (type === "textarea") league[name] = value.split("\n").filter((line) => line.trim());
    else league[name] = value.trim();
  }
  return { league, files };
}
