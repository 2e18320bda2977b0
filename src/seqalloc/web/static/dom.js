// Building the page. Users' text only ever becomes text nodes, never markup.

import { plainly } from "./wording.js";

export const $ = (selector) => document.querySelector(selector);

/** An element from "tag.class.class", with children: nodes or text. Empty ones are left out. */
export function el(shape, ...children) {
  const [tag, ...classes] = shape.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes);
  node.append(...children.filter(Boolean));
  return node;
}

export function showError(node, error) {
  node.textContent = plainly(error?.message ?? "");
  node.hidden = !error;
}

export const listItems = (notes) => notes.map((note) => el("li", plainly(note)));

export const options = (values) => values.map((value) => new Option(value));

/** A double click acts once: its second half would hit whatever has moved under the pointer. */
export function onPress(node, action) {
  node.addEventListener("click", (event) => event.detail > 1 || action());
  return node;
}

/** On closing, Chromium would give the search its focus back without a caret, and lose typing. */
export function openDialog(dialog) {
  $("#search").blur();
  dialog.onclose = () => $("#search").focus({ preventScroll: true });
  dialog.showModal();
}

export function number(value) {
  if (Math.abs(value) >= 1e9) return value.toExponential(2);
  const maximumFractionDigits = Math.abs(value) < 10 ? 2 : 1;
  return value.toLocaleString("en", { maximumFractionDigits });
}

export const count = (amount, noun) => `${number(amount)} ${noun}${amount === 1 ? "" : "s"}`;
