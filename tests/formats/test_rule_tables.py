"""An organiser's rules as tables give them: bans, owners, minimums, a roll and seniority."""

import pytest

pytestmark = pytest.mark.usefixtures("flags")

SLOTS = """Name,Year,Mon 9,Mon 11,Tue 9,Wed 2
Ada,Senior,Preferred,Conflict,OK,
Bo,Junior,Conflict,Conflict,Preferred,OK
Cy,Sophomore,OK,Preferred,Conflict,Conflict
Di,Senior,Preferred,OK,Conflict,Conflict
"""
SCALE = ["Preferred=2", "OK=1"]
RATINGS = "Student,fig,lime,date\nAda,50,0,9\nBo,,70,20\nCy,0,0,30\n"
CHOICES = "Name,1st choice,2nd choice\nAda,K1,L1\nBo,L2,K2\nCy,M1,K1\nDi,K2,L2\n"
PROJECTS = "Code,Seats,Tutor\nK1,2,Kay\nK2,2,Kay\nL1,1,Lee\nL2,3,Lee\nM1,2,Moss\n"
CAPS = "Staff,Load\nKay,3\nLee,2\nMoss,1\n"


def bans(draft):
    return {agent: set(items) for agent, items in draft.banned.items()}


@pytest.mark.parametrize("scale", [SCALE, [*SCALE, "Conflict=1"]])
def test_a_word_bans_its_items_and_no_other_word_of_its_value_does(read, scale):
    draft = read(SLOTS, scale=scale, never="conflict")
    assert bans(draft)["Ada"] == {"Mon 11"}
    assert bans(draft)["Bo"] == {"Mon 9", "Mon 11"}
    assert draft.values["Ada"]["Tue 9"] == 1


def test_a_number_or_a_blank_bans(read):
    assert not read(RATINGS).banned
    assert bans(read(RATINGS, never=0)) == {"Ada": {"lime"}, "Cy": {"fig", "lime"}}
    seats = "Item,Seats\nfig,1\nlime,1\ndate,1\nplum,1\n"
    draft = read(RATINGS, seats, "Student\nAda\nBo\nCy\nDi\n", never="blank")
    assert bans(draft) == {"Ada": {"plum"}, "Bo": {"fig", "plum"}, "Cy": {"plum"}}


@pytest.mark.parametrize(
    ("table", "shape"),
    [
        ("Student,fig,lime\nAda,X,1\nBo,2,1\nCy,1,2\n", "ranks"),
        ("Item,Ada,Bo,Cy\nfig,X,8,7\nlime,4,9,6\n", "values"),
        ("Student,Course,Rating\nAda,fig,X\nAda,lime,4\nBo,fig,2\nBo,lime,3\n", None),
    ],
)
def test_bans_in_each_arrangement(read, table, shape):
    assert bans(read(table, never="X", shape=shape)) == {"Ada": {"fig"}}


def test_plain_numbers_beside_worded_answers_are_asked_about(read):
    text = "Name,Wanted,fig,lime\nAda,1,OK,Preferred\nBo,2,Preferred,OK\nCy,1,OK,OK\n"
    assert "use --column 'values=#3-#4'" in read.refusal(text, scale=SCALE)


def test_what_never_needs_is_named(read):
    assert "--scale Preferred=N --scale OK=N" in read.refusal(SLOTS, never="Conflict")
    message = read.refusal(SLOTS, scale=[*SCALE, "Conflict=0"], never="Conflcit")
    assert "did you mean 'conflict'" in message
    assert "--never Never" in read.refusal(RATINGS.replace(",0,9", ",Never,9") + "Di,8,9,9\n")
    assert "--never blank" in read.refusal(CHOICES, never="K1")


@pytest.mark.parametrize("column", [None, "owner=Tutor"])
@pytest.mark.parametrize("header", ["Staff,Load", "Tutor,Capacity"])
def test_a_table_of_owners_gives_shared_seats(read, column, header):
    draft = read(CAPS.replace("Staff,Load", header), CHOICES, PROJECTS, column=column)
    assert draft.to_dict()["shared_seats"] == {
        "Kay": {"items": ["K1", "K2"], "seats": 3},
        "Lee": {"items": ["L1", "L2"], "seats": 2},
        "Moss": {"items": ["M1"], "seats": 1},
    }


def test_a_blank_cap_is_none(read):
    assert set(read(CHOICES, PROJECTS, CAPS.replace("Moss,1", "Moss,")).shared_seats) == {
        "Kay",
        "Lee",
    }
    assert "have no cap: 'Moss'" in read.notes


@pytest.mark.parametrize(
    ("projects", "caps", "message"),
    [
        (PROJECTS, CAPS.replace("Moss", "Mosse"), "more1.csv, line 6: unknown owner 'Moss'"),
        (PROJECTS, CAPS + "Zed,2\n", "unknown owner 'Zed'"),
        (PROJECTS, CAPS + "Kay,2\n", "owner 'Kay' comes twice"),
        (PROJECTS, CAPS.replace("3", "2.5"), "'2.5' is no number of seats"),
        (PROJECTS + "M1,2,Kay\n", CAPS, "'M1' has more than one owner"),
        (PROJECTS.replace("Moss", "Moss & Kay"), CAPS, "line 6: item 'M1' has more"),
    ],
)
def test_faults_of_owners(read, projects, caps, message):
    assert message in read.refusal(CHOICES, projects, caps, column=["owner=Tutor", "seats=Load"])


def test_owners_without_caps_are_refused(read):
    assert "no table gives their caps" in read.refusal(CHOICES, PROJECTS, column="owner=Tutor")


def test_minimums(read):
    projects = "Code,Seats,Needs\nK1,2,2\nK2,2,\nL1,1,1\nL2,3,2\nM1,2,0\n"
    assert not read(CHOICES, projects).minimum_sizes
    assert read(CHOICES, projects, column="minimum=Needs").minimum_sizes["L2"] == 2
    assert read(CHOICES, projects.replace("Needs", "Minimum")).minimum_sizes["K1"] == 2
    message = read.refusal(CHOICES, projects.replace("1,1,1", "1,1,2"), column="minimum=#3")
    assert "more1.csv, line 4: 'L1' has a minimum above its seats" in message


def test_a_roll_adds_those_without_a_list_and_may_seat_everyone(read):
    roll = "Student,Class\nEd,Senior\nDi,Junior\nCy,Senior\nBo,Fresher\nAda,Junior\n"
    draft = read(CHOICES, roll, order="linear", rounds=1, order_by="Class:senior,Junior,Fresher")
    assert draft.order == ("Cy", "Ed", "Ada", "Di", "Bo")
    assert draft.rankings["Ed"] == ()
    message = read.refusal(CHOICES, roll.replace("Ada", "Adda"), order="linear", order_by="Class")
    assert "unknown agent 'Ada'" in message


def test_seniority_in_words(read):
    options = {"scale": SCALE, "never": "Conflict", "order": "linear", "rounds": 1}
    assert read(SLOTS, order_by="Year:Senior,Junior", **options).order == ("Ada", "Di", "Bo", "Cy")
    assert "leaves out 'Sophomore'" in read.notes
    read(SLOTS, order_by="Year:desc", **options)
    assert "--order-by Year:Sophomore,Senior,Junior" in read.notes
    assert "did you mean 'Senior'" in read.refusal(SLOTS, order_by="Year:Senoir,Junior", **options)
    colon = SLOTS.replace("Year", "Q1: Year")
    assert read(colon, order_by="Q1: Year", **options).order[0] == "Bo"
    assert read(colon, order_by="Q1: Year:Sophomore", **options).order[0] == "Cy"
