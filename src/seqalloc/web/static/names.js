// Finding items by part of a name, by initials or by team, as it is typed.

const MOST_NEAR_MISSES = 5;
const LEAST_LIKENESS = 0.6;
const LEAST_LETTERS_FOR_A_SLIP = 5; // of all that is typed; fewer are one slip from many names
const PLAIN_LETTERS = { ø: "o", ł: "l", đ: "d", ı: "i", æ: "ae", œ: "oe", ß: "ss" };

/** A name's words, without case, accents and punctuation. */
function words(text) {
  const folded = text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\p{M}.'’`]/gu, "");
  const plain = folded.replace(/[øłđıæœß]/g, (letter) => PLAIN_LETTERS[letter]);
  return plain.split(/[^\p{L}\p{N}]+/u).filter(Boolean);
}

const wordsOf = (item) => (item.words ??= words(item.name));

/** The first letters of a name's words, and its capitals: Lee McOak is lm, and lmo. */
function initials({ name }) {
  const bare = name.replace(/ \(.*\)$/, "").replace(/,? (Jr|Sr|I{2,3}|IV|V)\.?$/, "");
  const capitals = words(bare.replace(/[^\p{Lu}]/gu, "")).join("");
  return [words(bare).map((word) => word[0]).join(""), capitals];
}

/** From 5 for the whole name down to 1 for any part of it, or 0. */
function fit(item, text, typed) {
  if (!typed.length) return item.name.includes(text) ? 1 : 0;
  const whole = wordsOf(item).join("");
  const joined = typed.join("");
  const begins = (known) => typed.every((part) => known.some((word) => word.startsWith(part)));
  if (whole === joined) return 5;
  if (begins(wordsOf(item))) return 4;
  item.initials ??= initials(item);
  if (item.initials.includes(joined)) return 3;
  const { group, group_name, eligible, team, team_name } = item;
  item.facts ??= words([group, group_name, ...eligible, team, team_name].join(" "));
  if (begins([...wordsOf(item), ...item.initials, ...item.facts])) return 2;
  return whole.includes(joined) ? 1 : 0;
}

/** Items that are gone stay in, after their equals, so that no one takes them for unlisted. */
function bestFirst(items, score, least) {
  return items
    .map((item) => ({ item, score: score(item) }))
    .filter((each) => each.score >= least)
    .sort((one, other) => other.score - one.score || !one.item.left - !other.item.left)
    .map((each) => each.item);
}

export function matches(items, text) {
  const typed = words(text);
  return bestFirst(items, (item) => fit(item, text, typed), 1);
}

/** Whether one letter is wrong, missing or extra, or two are swapped. */
function isOneSlip(typed, word) {
  let same = 0;
  while (same < typed.length && typed[same] === word[same]) same++;
  const [rest, right] = [typed.slice(same), word.slice(same)];
  const swapped = rest.slice(1, 2) + rest.slice(0, 1) + rest.slice(2);
  const [restOn, rightOn] = [rest.slice(1), right.slice(1)];
  return restOn === rightOn || rest === rightOn || restOn === right || swapped === right;
}

/** The names that would match, but for one slip of the finger. */
export function slips(items, text) {
  const typed = words(text);
  if (typed.join("").length < LEAST_LETTERS_FOR_A_SLIP) return [];
  const isSlip = (item) => {
    const known = wordsOf(item);
    const wrong = typed.filter((part) => !known.some((word) => word.startsWith(part)));
    return wrong.length === 1 && known.some((word) => isOneSlip(wrong[0], word));
  };
  return bestFirst(items, (item) => Number(isSlip(item)), 1);
}

/** For a worse misspelling: the names that hold most of the typed pairs of letters. */
export function nearMisses(items, text) {
  const typed = words(text).join("");
  const pairs = [...typed.slice(1)].map((_, index) => typed.slice(index, index + 2));
  const likeness = (item) => {
    const whole = wordsOf(item).join("");
    return pairs.filter((pair) => whole.includes(pair)).length / Math.max(pairs.length, 1);
  };
  return bestFirst(items, likeness, LEAST_LIKENESS).slice(0, MOST_NEAR_MISSES);
}
