// The server's messages speak of flags, items and agents. A drafter reads of fields and players.

const SPORTS_WORDS = [
  [/\b([Aa])n item\b/g, "$1 player"],
  [/\bitem(s?)\b/g, "player$1"],
  [/\bItem(s?)\b/g, "Player$1"],
  [/\b([Aa])n agent\b/g, "$1 team"],
  [/\bagent(s?)\b/g, "team$1"],
  [/\bAgent(s?)\b/g, "Team$1"],
  [/\bgroup(s?)\b/g, "position$1"],
];
// Users' own text comes in quotes, and stays as it is.
const QUOTED = /((?<![\p{L}\p{N}])(?:'.*?'|".*?")(?![\p{L}\p{N}]))/u;

let titles = new Map();
let isSport = false;

export function learnTitles(options) {
  titles = new Map(options.map(({ flag, title }) => [flag, title]));
}

export function speakOfSport(isOn) {
  isSport = isOn;
}

function reworded(text) {
  const titled = (flag) => (titles.has(flag) ? `“${titles.get(flag)}”` : flag);
  let said = text.replace(/(?<!\S)--[a-z-]+/g, titled);
  for (const [word, usual] of isSport ? SPORTS_WORDS : []) said = said.replace(word, usual);
  return said;
}

export function plainly(text) {
  const parts = text.split(QUOTED);
  return parts.map((part, index) => (index % 2 ? part : reworded(part))).join("");
}
