"""A known draft, written in a random layout with stray columns and unknown headers."""

import csv
import io
import random
from typing import NamedTuple

import seqalloc
from seqalloc.base.errors import collected_notes
from seqalloc.formats.options import entries
from seqalloc.formats.question import Question
from seqalloc.formats.text.source import Source


class Written(NamedTuple):
    layout: str
    texts: list[str]
    facts: dict
    """What the Instance must hold, by attribute."""


def word(rng):
    return "".join(rng.choice("bdgjkvz") + rng.choice("aeiou") for _ in range(4)).title()


def words(rng, count):
    found = set()
    while len(found) < count:
        found.add(word(rng))
    return rng.sample(sorted(found), count)


def labels(rng, count):
    """Words, or names that count, or codes."""
    stem = word(rng)
    counted = [f"{stem} {number}" for number in range(1, count + 1)]
    codes = [f"{stem[:3].upper()}{number}" for number in rng.sample(range(100, 900), count)]
    return rng.choice([counted, codes, words(rng, count), words(rng, count)])


def either(rng, *known):
    return rng.choice([rng.choice(known), word(rng)])


def strays(rng, count):
    """Columns about the respondents, as lists that start with their headers."""
    sections, remarks = words(rng, 3), ["", "", *(" ".join(words(rng, 4)) for _ in range(count))]
    kinds = {
        "Section": lambda _: rng.choice(sections),
        "Year": lambda _: rng.randint(1, 4),
        "GPA": lambda _: f"{rng.randint(2, 3)}.{rng.randint(1, 9)}",
        "Income": lambda _: rng.randrange(20_000, 90_000, 500),
        "Comments": lambda _: rng.choice(remarks),
        "First time?": lambda _: rng.choice(["Yes", "No"]),
        "Email": lambda row: f"p{row}@example.org",
        "Timestamp": lambda row: f"2026-01-{1 + row // 24:02} {row % 24}:15",
    }
    return [
        [either(rng, title), *map(kinds[title], range(count))]
        for title in rng.sample(sorted(kinds), rng.choice([0, 1, 1, 2, 3]))
    ]


def text_of(rng, columns):
    text = io.StringIO()
    csv.writer(text, delimiter=rng.choice(",,;\t")).writerows(zip(*columns, strict=True))
    return rng.choice(["", "", "", f"{word(rng)} 2026\n\n"]) + text.getvalue()


def around(rng, names, body):
    """The agents' names, then the body, with strays before and after it."""
    others = strays(rng, len(names))
    cut = rng.randint(0, len(others))
    return [[either(rng, "Name", "Student"), *names], *others[:cut], *body, *others[cut:]]


def budget(rng, count):
    cuts = sorted(rng.randrange(0, 101) for _ in range(count - 1))
    return [high - low for low, high in zip([0, *cuts], [*cuts, 100], strict=True)]


def profile(rng):
    agents, items = labels(rng, rng.randint(8, 30)), labels(rng, rng.randint(4, 9))
    layout = rng.choice(sorted(_PROFILES))
    if layout == "choices" and rng.random() < 0.3:
        items = list(map(str, rng.sample(range(100, 900), len(items))))
    length = rng.choice([len(items), rng.randint(3, len(items))])
    rankings = {agent: tuple(rng.sample(items, length)) for agent in agents}
    values = {agent: dict(zip(items, budget(rng, len(items)), strict=True)) for agent in agents}
    columns = _PROFILES[layout](rng, agents, items, rankings, values)
    facts = {"values": values} if "values" in layout else {"rankings": rankings}
    texts = [text_of(rng, columns)]
    if rng.random() < 0.3:
        seats = {item: rng.randint(2, 30) for item in items}
        table = [[either(rng, "Course"), *items], [either(rng, "Seats"), *seats.values()]]
        table += [[word(rng), *(rng.choice(["Mu", "Nu"]) for _ in items)]] * rng.randint(0, 1)
        texts.insert(rng.randint(0, 1), text_of(rng, table))
        facts["seats"] = seats
    return Written(layout, texts, facts)


def _choices(rng, agents, items, rankings, values):
    stem = either(rng, "Choice", "Preference")
    body = list(zip(*rankings.values(), strict=True))
    titles = rng.choice([[f"{stem} {n + 1}" for n in range(len(body))], words(rng, len(body))])
    return around(rng, agents, [[title, *cells] for title, cells in zip(titles, body, strict=True)])


def _packed(rng, agents, items, rankings, values):
    mark = rng.choice([";", " > ", ", ", "\n"])
    return around(rng, agents, [[either(rng, "Ranking"), *map(mark.join, rankings.values())]])


def _ranks_of(rankings, agent, item):
    return rankings[agent].index(item) + 1 if item in rankings[agent] else ""


def _ranks(rng, agents, items, rankings, values):
    form = rng.choice(["{}", "Rank these [{}]", word(rng) + " [{}]"])
    body = [[form.format(i), *(_ranks_of(rankings, a, i) for a in agents)] for i in items]
    return around(rng, agents, body)


def _values(rng, agents, items, rankings, values):
    return around(rng, agents, [[item, *(values[a][item] for a in agents)] for item in items])


def _ranks_by_column(rng, agents, items, rankings, values):
    body = [[agent, *(_ranks_of(rankings, agent, item) for item in items)] for agent in agents]
    return [[either(rng, "Course"), *items], *body]


def _values_by_column(rng, agents, items, rankings, values):
    return [[either(rng, "Item"), *items], *([a, *values[a].values()] for a in agents)]


def _lists_by_column(rng, agents, items, rankings, values):
    return [[agent, *ranking] for agent, ranking in rankings.items()]


def _long(rng, rows, title):
    columns = list(zip(*rows, strict=True))
    titles = [either(rng, "Student"), either(rng, "Course"), either(rng, title)]
    by_agent = {agent: place for place, agent in enumerate(dict.fromkeys(columns[0]))}
    others = [[c[0], *(c[1 + by_agent[a]] for a in columns[0])] for c in strays(rng, len(by_agent))]
    return [[title, *cells] for title, cells in zip(titles, columns, strict=True)] + others[:1]


def _long_ranks(rng, agents, items, rankings, values):
    return _long(rng, [(a, i, n) for a in agents for n, i in enumerate(rankings[a], 1)], "Rank")


def _long_values(rng, agents, items, rankings, values):
    return _long(rng, [(a, item, values[a][item]) for a in agents for item in items], "Bid")


_PROFILES = {
    "choices": _choices,
    "packed": _packed,
    "ranks": _ranks,
    "values": _values,
    "ranks by column": _ranks_by_column,
    "values by column": _values_by_column,
    "lists by column": _lists_by_column,
    "long ranks": _long_ranks,
    "long values": _long_values,
}


def players(rng):
    names = [f"{first} {word(rng)}" for first in words(rng, rng.randint(20, 60))]
    adp = {name: round(n + 1 + rng.random() * 3, 1) for n, name in enumerate(names)}
    points = {name: round(320 - 3 * adp[name] + rng.gauss(0, 10), 1) for name in names}
    groups = {name: rng.choice(["QB", "RB", "WR", "TE"]) for name in names}
    rng.shuffle(names)
    others = {"Bye": (5, 14), "Age": (21, 35), "Id": (10**4, 10**6), "YDS": (100, 2000)}
    columns = [
        [either(rng, "Player", "Name"), *names],
        [either(rng, "Pos"), *map(groups.get, names)],
        [either(rng, "ADP"), *map(adp.get, names)],
        [either(rng, "FPTS", "Points"), *map(points.get, names)],
        [either(rng, "Team"), *(rng.choice(["DEN", "SF", "KC", "BUF"]) for _ in names)],
        *(
            [either(rng, title), *(rng.randint(*others[title]) for _ in names)]
            for title in rng.sample(sorted(others), rng.randint(0, 2))
        ),
    ]
    rng.shuffle(columns)
    return Written(
        "players", [text_of(rng, columns)], {"adp": adp, "points": points, "groups": groups}
    )


def written(seed):
    rng = random.Random(seed)
    return players(rng) if rng.random() < 0.15 else profile(rng)


def outcome(case, options=None, questions=0):
    """ "read", "asked" (and some answer gave the draft), "unanswered", "refused" or "misread"."""
    options = options or {}
    sources = [Source(f"t{n}.csv", text.encode()) for n, text in enumerate(case.texts)]
    try:
        with collected_notes():
            draft = seqalloc.load(*sources, **options)
    except Question as question:
        for answer in question.answers[:4] if questions < 3 else ():
            more = {name: [*entries(options.get(name)), *v] for name, v in answer.options.items()}
            if outcome(case, options | more, questions + 1) in ("read", "asked"):
                return "asked"
        return "unanswered"
    except seqalloc.InputError:
        return "refused"
    adp = {item: price.mean for item, price in draft.market.items()}
    found = {name: adp if name == "adp" else getattr(draft, name) for name in case.facts}
    for name in found.keys() & {"rankings", "values"}:  # an address names an agent as well
        if all("@" in agent for agent in draft.agents) and len(draft.agents) == len(
            case.facts[name]
        ):
            found[name] = dict(zip(case.facts[name], found[name].values(), strict=True))
    return "read" if found == case.facts else "misread"
