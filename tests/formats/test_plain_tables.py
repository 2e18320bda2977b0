"""Clean tables are read without a question, and other languages' tables by their content."""

import pytest

from seqalloc.formats.tables.cells import table
from seqalloc.formats.text.source import Source

LISTS = {
    "Ada": ("Ton", "Chor", "Judo"),
    "Bo": ("Chor", "Ton", "Film"),
    "Cy": ("Judo", "Film", "Ton"),
    "Di": ("Film", "Judo", "Chor"),
    "Ed": ("Ton", "Film", "Chor"),
}
PLAYERS = ["Arlo Venn", "Bram Tolley", "Cato Wren", "Dov Hall", "Eben Marsk", "Fitz Oko"]


def lines(*rows):
    return "".join(
        (row if isinstance(row, str) else ",".join(map(str, row))) + "\n" for row in rows
    )


def choices(header, lists=LISTS):
    return lines(header, *((agent, *row) for agent, row in lists.items()))


@pytest.mark.parametrize("agents", [2, 4, 10])
@pytest.mark.parametrize("corner", ["", "agent", "Name", "Heir"])
def test_one_item_may_dwarf_the_rest(read, corner, agents):
    values = {f"h{n}": (250_000 + 999 * (n % 3), 700 - 9 * n, 500 + n, 610) for n in range(agents)}
    draft = read(choices(f"{corner},house,car,piano,boat", values))
    assert draft.values["h1"] == {"house": 250_999, "car": 691, "piano": 501, "boat": 610}
    assert "'house' dwarfs the other items" in read.notes


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("Heir,a,b,c,d,e\nAda,9,30,7,12,40\nBo,8,11,70,3,25", (9, 30, 7, 12, 40)),
        ("248000,258,620\n200000,334,700\n276000,789,806", (248_000, 258, 620)),
        ("Ada,0,1,0,1\nBo,1,1,0,0\nCy,0,0,0,1\nDi,1,1,0,1", (0, 1, 0, 1)),
        ("Ada,mop,-19\nAda,iron,-15\nBo,mop,-1\nBo,iron,-5", (-19, -15)),
    ],
)
def test_plain_values(read, text, first):
    draft = read(text)
    assert tuple(draft.values[draft.agents[0]].values()) == first


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("Ada,o3,o1,o2\nBo,o1,o3,o2\nCy,o2,o3,o1", "o3 o1 o2"),
        ("1,o3,o4,o2,o1\n2,o1,o2,o3,o4", "o3 o4 o2 o1"),
        ("Ada,o7,o9,o2\nBo,o4,o1,o10\nCy,o5,o4,o10", "o7 o9 o2"),
        ("Ada,rug,boat,sofa\nBo,vase,lamp,boat\nCy,house,car,piano", "rug boat sofa"),
        ("Ada,fig,date,lime\nBo,fig,lime,date", "fig date lime"),
        ("agent,1,2,3,4\nAda,fig,date,lime,plum\nBo,date,fig,plum,lime", "fig date lime plum"),
        ("a1,f,d,i\na2,e,c,g\na3,b,h,a", "f d i"),
        ("1,fig,date\n2,date,fig", "fig date"),
        ("fig,date\nfig,date", "fig date"),
    ],
)
def test_plain_rankings(read, text, first):
    draft = read(text)
    assert draft.rankings[draft.agents[0]] == tuple(first.split())


@pytest.mark.parametrize(
    "titles", ["Erstwunsch,Zweitwunsch,Drittwunsch", "Toive 1,Toive 2,Toive 3"]
)
def test_courses_by_their_codes(read, titles):
    codes = {"Ton": "412", "Chor": "207", "Judo": "981", "Film": "333"}
    lists = {agent: tuple(map(codes.get, row)) for agent, row in LISTS.items()}
    assert read(choices(f"Kind,{titles}", lists)).rankings == lists


def test_a_popular_first_choice_is_not_dropped(read):
    lists = {agent: ("Golf", *row[1:]) for agent, row in LISTS.items()} | {"Fe": LISTS["Ada"]}
    assert read(choices("Camper,Favourite,Next best,Fallback", lists)).rankings == lists


def test_days_close_together_date_the_submissions(read):
    rows = [("Bo", "Judo", "Film", "Ton"), *((agent, *row) for agent, row in LISTS.items())]
    header = "Eingang,Kind,Erstwunsch,Zweitwunsch,Drittwunsch"
    dated = [(f"2026-09-1{day}", *row) for day, row in enumerate(rows)]
    assert read(lines(header, *dated)).rankings == LISTS
    born = [(f"2012-0{month + 1}-10", *row) for month, row in enumerate(rows)]
    assert "'Bo' comes again" in read.refusal(lines(header, *born))


@pytest.mark.parametrize("word", ["Sans avis", "Sin preferencia", "Ihan sama"])
def test_a_word_that_fills_up_lists(read, word):
    lists = LISTS | {"Fe": ("Ton", word, word), "Gu": ("Ton", "Chor", word)}
    assert word not in read(choices("Nom,Choix 1,Choix 2,Choix 3", lists)).items


def test_a_grid_of_places_holds_ranks_unless_it_explains_a_scale(read):
    places = {"Ada": (2, 1, 3), "Bo": (1, 2, 3), "Cy": (3, 1, 2), "Di": (2, 3, 1)}

    def grid(question):
        return choices("Nimi," + ",".join(f"{question} [{item}]" for item in "abc"), places)

    assert read(grid("Järjestä")).rankings["Ada"] == ("b", "a", "c")
    for question in ("Järjestä 1 (huonoin) - 3 (paras)", "Rate these"):
        assert "ranks or values" in read.refusal(grid(question))


def test_a_row_of_small_counts_among_values_is_asked_about(read):
    text = "Nimi,a,b,c\nPaikat,2,3,2\nAda,40,71,22\nBo,90,35,60\nCy,25,30,88"
    assert "seats=Paikat" in read.refusal(text)
    assert read(text, column="seats=Paikat").seats == {"a": 2, "b": 3, "c": 2}


def test_seats_beside_budgets_in_columns(read):
    text = "Kurssi,Paikat,Ada,Bo,Cy,Di\na,2,50,10,0,30\nb,3,30,60,5,30\nc,4,20,30,95,40"
    assert "values=#3-#6" in read.refusal(text)
    draft = read(text, shape="values-by-column", column=["values=#3-#6", "seats=Paikat"])
    assert (draft.seats["b"], draft.values["Bo"]["b"]) == (3, 60)


def test_a_limit_shows_the_column_of_groups(read):
    courses = "Kurs,Bereich,Max. Zahl\nTon,Kunst.,2\nChor,Kunst,3\nJudo,Sport,2\nFilm,Kunst,4"
    options = {"order": "snake", "rounds": 2, "limit": "Kunst=0-1"}
    draft = read(choices("Name,Wahl 1,Wahl 2,Wahl 3"), courses, **options)
    assert (draft.groups["Ton"], draft.seats["Film"]) == ("Kunst", 4)


@pytest.mark.parametrize("titles", ["Nombre,Apellidos", "Prénom,Nom", "Etunimi,Sukunimi"])
def test_a_name_in_two_columns(read, titles):
    rows = ((*name.split(), adp) for adp, name in enumerate(PLAYERS, 1))
    assert read(lines(f"{titles},ADP", *rows), agents=2, order="snake").items == tuple(PLAYERS)


def test_codes_of_teams_keep_namesakes_apart(read):
    def pool(names, team):
        return lines("Pelaaja,Joukkue,ADP,FPTS", *((n, team, 5 + len(n), 90) for n in names))

    others = [name + "son" for name in PLAYERS] + PLAYERS[:1]
    draft = read(pool(PLAYERS, "NYY"), pool(others, "BOS"), agents=2, order="snake")
    assert {"Arlo Venn (NYY)", "Arlo Venn (BOS)"} <= set(draft.items)


def test_a_shuffled_log_with_unknown_headers_for_round_and_pick(read):
    pool = lines("Player,ADP", *((name, adp) for adp, name in enumerate(PLAYERS, 1)))
    rows = ((turn // 2 + 1, turn % 2 + 1, PLAYERS[turn]) for turn in (4, 1, 0, 5, 3, 2))
    log = Source("log.csv", lines("Kierros,Vuoro,Pelaaja", *rows).encode())
    options = {"agents": 2, "order": "snake", "taken_file": log}
    assert "may order the picks" in read.refusal(pool, **options)
    draft = read(pool, column=["log:turn=Vuoro", "log:round=Kierros"], **options)
    assert draft.taken == tuple(PLAYERS)


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text,
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace(",", ", ").replace("\n", "\n ").strip(),
        lambda text: text.replace("\ns3,", "\n,,\n\ns3,", 1),
        lambda text: text.replace("\ns3,", "\nagent,item,value\ns3,", 1) + "Total,,9\n",
        lambda text: lines("agent,item,value", *sorted(text.split()[1:], key=lambda r: r[3:])),
    ],
)
def test_rows_are_read_alike_across_blocks(read, monkeypatch, change):
    values = {f"s{a}": {f"c{i}": 10.5 * a + i for i in range(5)} for a in range(1, 9)}
    rows = ((agent, *pair) for agent, own in values.items() for pair in own.items())
    monkeypatch.setattr(table, "SAMPLE", 3)
    assert read(change(lines("agent,item,value", *rows))).values == values


@pytest.mark.parametrize(
    "log",
    [
        "Pick,Player\nR2 P1,Cato Wren\nR1 P1,Arlo Venn\nR1 P2,Bram Tolley",
        "Pick,Player\n3rd,Cato Wren\n1st,Arlo Venn\n2nd,Bram Tolley",
        "At,Player\n1/9/2026 10:03,Cato Wren\n1/9/2026 9:58,Arlo Venn\n1/9/2026 10:02,Bram Tolley",
        "Pick,Player\n1,Arlo Venn (Cin - RB)\n2,Bram Tolley (KC - RB)\n3,Cato Wren (SF - RB)",
        "Pick,Player\n1,Arlo Venn(CIN - RB)\n2,Bram Tolley(KC - RB)\n1,Cato Wren(SF - RB)",
        'Player,Pick\n"Arlo Venn Cin, RB",1\n"Bram Tolley Dal, RB",2\n"Cato Wren SF, RB",3',
        "Player,Pos\nArlo Venn,Running back\nBram Tolley,RB.\nCato Wren,Läufer",
    ],
)
def test_logs_as_sites_write_them(read, log):
    pool = lines("Player,Pos,ADP", *((name, "RB", adp) for adp, name in enumerate(PLAYERS, 1)))
    draft = read(pool, agents=2, order="snake", taken_file=Source("log.csv", log.encode()))
    assert draft.taken == tuple(PLAYERS[:3])


def test_siblings_are_no_second_submission(read):
    text = "Heure;Nom;Prénom;Choix 1;Choix 2\n1/9/26 9:00;Roy;Ada;a;b\n1/9/26 9:05;Roy;Bo;b;a"
    assert read(text).agents == ("Ada Roy", "Bo Roy")


def test_a_number_after_the_timestamp_may_name_the_agent(read):
    rows = (
        (f"1/9/26 9:0{n}", 4711 + n % 3, *LISTS[a]) for n, a in enumerate(["Ada", "Bo", "Cy", "Di"])
    )
    draft = read(lines("Zeit,Matrikel,Wahl 1,Wahl 2,Wahl 3", *rows))
    assert draft.rankings == {"4711": LISTS["Di"], "4712": LISTS["Bo"], "4713": LISTS["Cy"]}


@pytest.mark.parametrize(
    "labels",
    [
        ("Top choice", "2nd choice", "3rd choice"),
        ("1st choice", "2nd choice", "Last choice"),
        ("1 - Love it", "2", "3 - Rather not"),
    ],
)
def test_places_in_words(read, labels):
    places = {"Ada": (1, 0, 2), "Bo": (0, 1, 2), "Cy": (2, 1, 0), "Di": (0, 2, 1)}
    text = choices("Name,a,b,c", {a: [labels[n] for n in row] for a, row in places.items()})
    assert read(text, shape="ranks").rankings["Ada"] == ("b", "a", "c")


def test_bullets_spaces_and_full_width_digits(read):
    assert read('Name,Wishes\nAda,"- a\n- b"\nBo,"- b\n- a"').items == ("a", "b")
    assert read("name a b\nada 10 25\nbo 55 15").values["bo"] == {"a": 55, "b": 15}
    assert read("Name,a,b\nAda,１２．５,30\nBo,9,8").values["Ada"]["a"] == 12.5


def test_seats_in_words_are_not_passed_over(read):
    courses = "Course,Seats\nTon,4 seats\nChor,5 seats\nFilm,3 seats\nJudo,2 seats"
    assert "'4 seats'" in read.refusal(choices("Name,Wahl 1,Wahl 2,Wahl 3"), courses)


def test_a_basketball_players_points_are_asked_about(read):
    text = "Player,Pos,ADP,PTS,TRB\nAl Oak,C,1,26.4,12\nBo Elm,PG,2,30.1,5\nCy Fir,SF,3,22,7"
    assert "may be a statistic" in read.refusal(text)


def test_teams_do_not_stand_in_for_missing_names(read):
    assert "no column for 'name'" in read.refusal("Pos,Team,ADP\nRB,DET,1\nWR,CIN,2\nQB,KC,3")


@pytest.mark.parametrize(
    "names", ["Agent 1,Agent 2,Agent 3", "s1,s2,s3", "1,2,3", "67767,80234,591"]
)
def test_numbered_agents_may_head_columns_of_choices(read, names):
    draft = read(lines(names, "fig,lime,date", "date,fig,plum", "lime,,fig", "plum,,"))
    assert draft.agents == tuple(names.split(","))
    assert list(draft.rankings.values())[1] == ("lime", "fig")


@pytest.mark.parametrize(
    ("text", "agent", "values"),
    [
        ("agent,Project 1,Project 2\nAda,991,677\nBo,624,962", "Bo", (624, 962)),
        ("Name,P1,P2,P3\nA,9,9,5\nB,6,10,6\nC,7,4,7\nD,10,5,5\nE,8,8,1", "B", (6, 10, 6)),
        ("Heir,Lot 1,Lot 2\n77683,29,46\n95039,254,41", "95039", (254, 41)),
        ("Name,a,b,c\nA,9,66,94\nB,1,70,82\nC,8,84,85\nD,7,62,82", "B", (1, 70, 82)),
        ("14821,house,54\n14821,piano,44\n27816,house,88\n27816,piano,39", "27816", (88, 39)),
    ],
)
def test_numbers_in_headers_and_names_make_no_other_draft(read, text, agent, values):
    assert tuple(read(text).values[agent].values()) == values


def test_a_column_that_counts_the_rows_is_no_item_unasked(read):
    text = "Heir,rug,lamp,boat\n1,12,16,79\n2,40,17,10"
    assert "values=#2-#4" in read.refusal(text)
    assert read(text, column="values=#2-#4").values["2"] == {"rug": 40, "lamp": 17, "boat": 10}


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("Ada,fig;lime;date\nBo,lime;date;fig", "lime date fig"),
        ("Name,ranking\nAda,fig\nBo,fig\nCy,lime|date", "lime date"),
        ("Ada,fig\nBo,lime\nCy,date > plum", "date plum"),
        ("Name,Preferences\nAda,C > D > G\nBo,D > C > F", "D C F"),
        ('Name,Preferences\nAda,"c, b, a"\nBo,"c, b, a"', "c b a"),
        ("Name,choice1\nAda,fig\nBo,lime", "lime"),
    ],
)
def test_short_lists_in_one_cell(read, text, last):
    draft = read(text)
    assert draft.rankings[draft.agents[-1]] == tuple(last.split())


def test_semicolons_may_part_cells_after_a_name_with_a_comma(read):
    assert read("Oak,Ada;fig;lime\nElm,Bo;lime;fig").rankings["Elm,Bo"] == ("lime", "fig")


def test_a_date_and_a_time_after_the_choices_are_no_choices(read):
    rows = (
        (agent, *row, f"0{n}.03.19", f"16:0{n}:00")
        for n, (agent, row) in enumerate(LISTS.items(), 1)
    )
    assert read(lines(*rows)).rankings == LISTS


def test_one_agent_may_give_one_choice_throughout(read):
    lists = LISTS | {"Fe": ("Ton", "Ton", "Ton")}
    assert read(choices("Kind,Mu,Nu,Xi", lists)).rankings == LISTS | {"Fe": ("Ton",)}


def test_two_questions_are_not_shuffled_together(read):
    lists = {agent: (*row, *(item + "x" for item in row)) for agent, row in LISTS.items()}
    courses = lines(
        "Course,Tonx,Chorx,Judox,Filmx", *((c, 1, 2, 1, 2) for c in ["Ton", "Chor", "Judo", "Film"])
    )
    assert read.refusal(choices("Name,P1,P2,P3,W1,W2,W3", lists), courses).count("choices=") == 2


def test_a_table_of_seats_shows_that_numbers_are_choices(read):
    lists = {"u7": (4, 5, 1), "u8": (2, 2, 3), "u9": (5, 3, 4), "u10": (1, 4, 2)}
    seats = lines("project_id,capacity", *((n, 9 - n) for n in range(1, 6)))
    draft = read(choices("user_id,project_1,project_2,project_3", lists), seats)
    assert (draft.rankings["u7"], draft.seats["5"]) == (("4", "5", "1"), 4)


def test_a_repeated_choice_in_a_long_table_keeps_its_first_mention(read):
    lists = {f"DOCENTE{n}": (*row, row[0]) for n, row in enumerate(LISTS.values(), 1)}
    rows = [(agent, n, item) for agent, row in lists.items() for n, item in enumerate(row, 1)]
    text = lines("nome_docente,preferencia,cadeira", *rows)
    assert "ranks or values" in read.refusal(text)
    assert read(text, shape="ranks").rankings["DOCENTE2"] == LISTS["Bo"]
    assert "again" in read.refusal(text + "DOCENTE2,1,Film\n", shape="ranks")


def test_headings_among_the_items_of_a_matrix(read):
    text = "Course Code,Course Name,Ada,Bo\nFirst year,,,\nC1,Art,10,30\nC2,Law,20,5"
    assert read(text).values["Bo"] == {"Art": 30, "Law": 5}
    read(text.replace("year,,,", "year") + "\nC3,Ton,15\nC4,Judo,11,19")
    assert read.notes.count("too few cells") == 1


def test_an_adp_in_rounds_counts_picks(read):
    cells = ["1.01", "1.02", "1.04", "1.07", "1.09", "1.1", "2.03", "3.05"]
    draft = read(lines("Player,ADP", *((f"P{chr(97 + n)}", c) for n, c in enumerate(cells))))
    assert [price.mean for price in draft.market.values()] == [1, 2, 4, 7, 9, 10, 13, 25]
    assert "among 10 teams" in read.notes


def test_doubtful_points_are_asked_about(read):
    def table(header, figure):
        return lines(header, *((n, rank, figure, 9.5 - rank) for rank, n in enumerate(PLAYERS, 1)))

    assert "points=VORP" in read.refusal(table("Player,Rank,FP,VORP", 0))
    assert "points=pts_proj" in read.refusal(table("Player,Rank,pts_proj,score", 300))
    assert "adp=Odds" in read.refusal("Golfer,Odds\nAl Oak,450\nBo Elm,700")
    assert read(table("Player,ADP,Min,PPG", 1)).items == tuple(PLAYERS)


def test_a_first_row_without_a_name_is_no_header(read):
    assert "line 1: an agent has no name" in read.refusal(choices(",Ton,Judo,Film"))


def test_a_first_item_with_a_word_of_headers_is_no_header(read):
    lists = {agent: tuple(f"{item} seminar" for item in row) for agent, row in LISTS.items()}
    seats = {"Ton seminar": 4, "Chor seminar": 5, "Judo seminar": 2, "Film seminar": 3}
    assert read(choices("Name,Wahl 1,Wahl 2,Wahl 3", lists), lines(*seats.items())).seats == seats


def test_lists_of_numbers_beside_a_table_of_those_numbers(read):
    students = 'id,ad,tercihler\n1,Ada,"1,2,3"\n2,Bo,"3,1,2"\n3,Cy,"2,3,1"'
    firms = "id,firma,seats\n1,Mu,5\n2,Nu,4\n3,Xi,3"
    draft = read(firms, students)
    assert (list(draft.rankings.values())[1], draft.seats["2"]) == (("3", "1", "2"), 4)


def test_agents_who_choose_each_other_are_asked_about(read):
    text = "aa,bb,cc\nbb,aa,dd\ncc,aa,ee\ndd,ff,aa\nee,bb,ff\nff,cc,bb"
    assert "choices=#2-#3" in read.refusal(text)
    assert read(text, column="choices=#2-#3").rankings["dd"] == ("ff", "aa")


def test_a_column_without_a_header_shifts_no_headers(read):
    text = "Heir,rug,lamp\nAda,10,30,40\nBo,20,5,25"
    assert "4 cells under 3 headers" in read.refusal(text)


def test_a_preference_about_something_else_is_no_last_choice(read):
    lists = {f"{a}{n}": (*row, "NS"[n] + "uomi") for a, row in LISTS.items() for n in (0, 1)}
    text = choices("Name,Pref1,Pref2,Pref3,CompanyPreference", lists)
    assert "choices=#2-#4" in read.refusal(text)


def test_positions_are_found_far_to_the_right(read):
    header = ",".join(["Player,ADP", *(f"s{n}x" for n in range(120)), "Pos"])
    rows = ((name, adp, *[0] * 120, "GK") for adp, name in enumerate(PLAYERS, 1))
    assert set(read(lines(header, *rows)).groups.values()) == {"GK"}


@pytest.mark.parametrize("count", ["1e400", "2.5", "-1"])
def test_a_row_of_seats_holds_counts(read, count):
    assert "is no number of seats" in read.refusal(f"Name,a,b\nCapacity,4,{count}\nAda,10,30")


def test_a_short_surname_is_no_team(read):
    draft = read('Player,ADP\n"Al Oak, RB",1\n"Bo Elm, WR",2\n"Cy Fir, QB",3')
    assert draft.items[0].startswith("Al Oak")
