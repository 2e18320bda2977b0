// Finding items by part of a name, as it is typed.

const MOST_NEAR_MISSES = 5;
const LEAST_LIKENESS = 0.6;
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

/** 3 for the whole name, 2 for the starts of its words, 1 for any other part, else 0. */
function fit(item, text, typed) {
  if (!typed.length) return item.name.includes(text) ? 1 : 0;
  const whole = wordsOf(item).join("");
  if (whole === typed.join("")) return 3;
  const known = [...wordsOf(item), ...words(item.group ?? "")];
  if (typed.every((part) => known.some((word) => word.startsWith(part)))) return 2;
  return whole.includes(typed.join("")) ? 1 : 0;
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

/** For a slip of the finger: the names that hold most of the typed pairs of letters. */
export function nearMisses(items, text) {
  const typed = words(text).join("");
  const pairs = [...typed.slice(1)].map((_, index) => typed.slice(index, index + 2));
  const likeness = (item) => {
    const whole = wordsOf(item).join("");
    return pairs.filter((pair) => whole.includes(pair)).length / Math.max(pairs.length, 1);
  };
  return bestFirst(items, likeness, LEAST_LIKENESS).slice(0, MOST_NEAR_MISSES);
}
