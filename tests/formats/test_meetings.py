import random
from itertools import combinations

import pytest
from hypothesis import given

from seqalloc.base.errors import collected_notes
from seqalloc.formats.files import load
from seqalloc.formats.tables.cells.meetings import meetings_in
from seqalloc.formats.text.source import Source
from tests.drafts import seeds

CHOICES = "Name,1st,2nd\nAda,a,b\nBo,b,c\nCy,c,a\n"


@pytest.mark.parametrize(
    ("time", "understood"),
    [
        ("MWF 11:00 AM - 12:15 PM", "MoWeFr 11:00-12:15"),
        ("TuTh 1-2:15pm", "TuTh 13:00-14:15"),
        ("TR 11:30-1:00", "TuTh 11:30-13:00"),
        ("Mon/Wed 7-8:30 p.m.", "MoWe 19:00-20:30"),
        ("Tues. & Thurs. 0900-1015", "TuTh 9:00-10:15"),
        ("M-F 8 to 9", "MoTuWeThFr 8:00-9:00"),
        ("10am-noon Sat", "Sa 10:00-12:00"),
        ("lundi 9h30-11h", "Mo 9:30-11:00"),
        ("MW 10:00-11:15, F 14:00–14:50", "MoWe 10:00-11:15; Fr 14:00-14:50"),
        ("TBA", ""),
    ],
)
def test_times_as_timetables_give_them(time, understood):
    assert "; ".join(map(str, meetings_in({"time": time}))) == understood


@pytest.mark.parametrize(
    "time", ["MWF 10:00", "MX 9-10", "M 25:00-26:00", "M 3pm-2pm", "M 9-10 odd"]
)
def test_a_time_that_cannot_be_read_is_refused_with_its_line(read, time):
    courses = f"Course,Time\na,M 9:00-10:00\nb,{time}\nc,W 9:00-10:00\n"
    assert f"line 3: cannot read the time '{time}'" in read.refusal(CHOICES, courses)
    assert not read(CHOICES, courses, column="time=").clashes


@pytest.mark.parametrize(
    "courses",
    [
        "Course,End,Start\na,10:00,9:00\nb,1:30,12:00\nc,11:00,9:30\n",
        "Course,time_slot\na,Mon-9AM\nb,Tue-9AM\nc,Mon-9AM\n",
        "Course,Period\na,1\nb,2\nc,1\n",
        "Course,Day,Block\na,Mon,Morning\nb,Tue,Morning\nc,Mon,morning\n",
        "Course,Term,Time\na,Fall,M 9:00-10:00\nb,Spring,M 9:00-10:00\nc,Fall,M 9:30-11:00\n",
        "Kurs,X,Y,Z\na,Mo,10:00,11:30\nb,Mo,12:00,13:00\nc,Montag,11:00,12:00\n",
        "Course,Section,Seats,Time\na,1,1,M 9:00-10:00\nc,1,1,M 9:00-10:00\n"
        "b,1,1,M 9:00-10:00\nb,2,1,W 9:00-10:00\n",
    ],
)
def test_periods_terms_and_sections(read, courses):
    assert read(CHOICES, courses).clashes == (("a", "c"),)


@given(seeds)
def test_classes_clash_if_they_share_a_minute(seed):
    rng = random.Random(seed)
    names = rng.choice(
        [("M", "T", "W", "R"), ("Mo", "Tu", "We", "Th"), ("Mon/", "Tue/", "Wed/", "Thu/")]
    )
    is_military, minutes, rows = rng.random() < 0.5, {}, []

    def clock(time):
        hour, half = (time // 60, "") if is_military else ((time // 60 - 1) % 12 + 1, " AM")
        return f"{hour:02}:{time % 60:02}{' PM' if half and time >= 720 else half}"

    for item in "abcde":
        days, start = sorted(rng.sample(range(4), rng.randint(1, 3))), rng.randrange(600, 840, 30)
        end = start + rng.choice([30, 60, 75])
        minutes[item] = {(day, minute) for day in days for minute in range(start, end)}
        rows.append(
            (item, "".join(names[day] for day in days).rstrip("/"), clock(start), clock(end))
        )
    header, form = rng.choice([("Days,Start,End", "{},{},{},{}"), ("Meets", "{},{} {} - {}")])
    courses = "\n".join([f"Course,{header}", *(form.format(*row) for row in rows)])
    with collected_notes():
        draft = load(Source("a.csv", CHOICES.encode()), Source("b.csv", courses.encode()))
    expected = {(a, b) for a, b in combinations("abcde", 2) if minutes[a] & minutes[b]}
    assert {tuple(sorted(pair)) for pair in draft.clashes} == expected
