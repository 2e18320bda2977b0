// The form's files: the tables, and those that options name. Each is {name, data}, in base64.

import { get } from "./api.js";
import { $, el, onPress } from "./dom.js";

const MAX_UPLOAD_MIB = 11; // what fits in a request, as base64
const BYTES_A_CHARACTER = 3 / 4;

let tables = [];
let named = {}; // by option
let isAsOnServer = true; // then the tables need not be sent, however large they are

function encoded(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve({ name: file.name, data: reader.result.split(",")[1] ?? "" });
    reader.onerror = () => reject(new Error(`${file.name} cannot be read; choose it again`));
    reader.readAsDataURL(file);
  });
}

export const tableNames = () => tables.map(({ name }) => name);

export const namedFile = (option) => named[option];

export async function loadUploads() {
  ({ files: tables, ...named } = await get("files"));
  isAsOnServer = true;
}

/** A file takes the place of one with its name, and joins the others. */
export async function addTables(files) {
  const added = await Promise.all(files.map(encoded));
  const names = new Set(added.map(({ name }) => name));
  tables = [...tables.filter(({ name }) => !names.has(name)), ...added];
  isAsOnServer = false;
}

export async function setNamedFile(option, file) {
  named[option] = file instanceof File ? await encoded(file) : file;
}

/** The files' part of a request. */
export function uploads() {
  if (!tables.length) throw new Error("There is no file yet: choose one.");
  const files = isAsOnServer ? [] : tables;
  const length = [...files, ...Object.values(named)].reduce((sum, { data }) => sum + data.length, 0);
  if (length * BYTES_A_CHARACTER > MAX_UPLOAD_MIB * 2 ** 20) {
    throw new Error(`the files are over ${MAX_UPLOAD_MIB} MiB; give them to the command instead`);
  }
  return { files, ...named };
}

/** `onRemoved(isTable)` follows the removal of a file. */
export function showUploads(onRemoved) {
  const chip = (file, option) => {
    const remove = Object.assign(el("button", "×"), { type: "button" });
    remove.setAttribute("aria-label", `Remove ${file.name}`);
    onPress(remove, () => {
      if (option) delete named[option];
      else tables = tables.filter((each) => each !== file);
      isAsOnServer = false;
      onRemoved(!option);
    });
    return el("li", el("span.name", file.name), remove);
  };
  $("#uploads").replaceChildren(
    ...tables.map((file) => chip(file)),
    ...Object.entries(named).map(([option, file]) => chip(file, option)),
  );
}
