// The advice for the next pick, and the plan behind the download.

import { follow } from "./api.js";
import { $, el, number, onPress } from "./dom.js";
import { pick, reset } from "./picker.js";
import { plainly } from "./wording.js";

const CUT_SHORT = "time ran short, so the figures are rougher";
const BY_POINTS = "These are estimates, and hold only if your projections are right.";
const BY_PLACE = "Your files have no points, so these estimates rest on places in a ranking alone.";
const WAITING = "Working it out…";
const PLAN_CUT_SHORT =
  "Time ran out before the search ended, so this is only the best list found until then.";
const SCORING_CUT_SHORT = "Time ran out after the list was found, so its figures are rougher.";

/** Only a certainty shows as 0% or 100%. */
function percent(share) {
  const shown = share > 0 && share < 1 ? Math.min(Math.max(share, 0.01), 0.99) : share;
  return `${Math.round(100 * shown)}%`;
}

function chance(share, label) {
  const meter = el("meter");
  meter.value = share;
  meter.setAttribute("aria-hidden", true);
  return el("span.chance", meter, el("b", percent(share)), ` ${label}`);
}

function candidateRow(draft, advice, candidate, index) {
  const { item, expected_utility, chance_available, chance_to_last } = candidate;
  const known = draft.byName.get(item);
  const take = onPress(el(index ? "button" : "button.primary", "Take"), () => {
    reset();
    pick(item);
  });
  take.setAttribute("aria-label", `Take ${item}`);
  return el(
    "li",
    el("div.who", draft.badge(known), el("b.name", item), el("small", known.team)),
    el(
      "div.odds",
      el("span", el("b", number(expected_utility)), " expected"),
      !advice.on_turn && chance(chance_available, `there at ${advice.turn}`),
      advice.on_turn &&
        chance_to_last !== null &&
        chance(chance_to_last, `lasts to ${advice.following_turn}`),
    ),
    el("p.reason", candidate.reason),
    advice.on_turn && take,
  );
}

/** The old advice stays, dimmed and out of reach, until the new is there. */
export function showAdvice(draft, revision, isCurrent) {
  const list = $("#candidates");
  list.inert = true;
  $("#basis").textContent = draft.has_points ? BY_POINTS : BY_PLACE;
  $("#advice").setAttribute("aria-busy", true);
  follow("advice", revision, isCurrent, ({ answer, notes, error }) => {
    const candidates = answer?.candidates ?? [];
    const said = error ? `No advice for this pick: ${error}` : (answer?.summary ?? WAITING);
    const caveats = [...(notes ?? []), answer?.stopped_by && CUT_SHORT].filter(Boolean);
    const title = answer?.on_turn ? "Take now" : `Targets for pick ${answer?.turn}`;
    $("#advice-title").textContent = candidates.length ? title : "Advice";
    $("#advice-status").textContent = candidates.length ? "" : said;
    $("#caveats").textContent = caveats.length ? `Note: ${plainly(caveats.join("; "))}.` : "";
    list.replaceChildren(
      ...candidates.map((each, index) => candidateRow(draft, answer, each, index)),
    );
    list.inert = false;
    $("#advice").setAttribute("aria-busy", !(answer || error));
  });
}

export function openDownload(revision, isCurrent) {
  const dialog = $("#download");
  const show = ({ answer, error }) => {
    const [gain, ...others] = answer?.summary.split("\n") ?? ["Planning takes a few seconds…"];
    const basis = others.filter((line) => line.includes("projected values"));
    $("#plan-status").textContent = plainly(error ?? [gain, ...basis].join(" "));
    const cut = answer?.search_finished ? SCORING_CUT_SHORT : PLAN_CUT_SHORT;
    $("#plan-cut").textContent = answer?.stopped_by ? cut : "";
    const links = dialog.querySelectorAll("a");
    for (const link of links) link.inert = !answer;
    if (answer) links[0].focus();
  };
  show({});
  if (!dialog.open) dialog.showModal();
  follow("plan", revision, () => dialog.open && isCurrent(), show);
}
