import random
import re
from collections import Counter

import pytest
from hypothesis import given
from preflibtools.instances import CategoricalInstance, OrdinalInstance, sanity

import seqalloc
from seqalloc.base.errors import collected_notes
from seqalloc.formats.documents.preflib_writing import write_preflib
from seqalloc.formats.text.source import Source
from tests.drafts import random_draft, seeds

HEADER = """\
# DATA TYPE: {kind}
# NUMBER ALTERNATIVES: 3
# NUMBER VOTERS: 3
# NUMBER UNIQUE ORDERS: 2
# ALTERNATIVE NAME 1: oak: tall, old
# ALTERNATIVE NAME 2: NA
# ALTERNATIVE NAME 3: 007
"""
OAK = "oak: tall, old"


def text_of(kind, last):
    return HEADER.format(kind=kind) + f"2: 3,2,1\n{last}\n"


@pytest.mark.parametrize(
    ("kind", "last", "ranking"),
    [
        ("soc", "1: 1, 3, 2", (OAK, "007", "NA")),
        ("soi", "1: 2", ("NA",)),
        ("soi", "1:", ()),
        ("toc", "1: 2, {3, 1}", ("NA", OAK, "007")),
        ("toi", "1: {3,2}", ("NA", "007")),
        ("cat", "1: {}, {3,1}, 2", (OAK, "007", "NA")),
    ],
)
def test_each_kind_in_both_layouts(read, kind, last, ranking):
    old = f"3\n1,{OAK} \n2,NA \n3,007 \n3,3,2\n2,3,2,1\n{last.replace(':', ',')}\n"
    for text in (text_of(kind, last), old):
        draft = read(text, name=f"votes.{kind}")
        assert draft.rankings == {"1": ("007", "NA", OAK), "2": ("007", "NA", OAK), "3": ranking}
        assert ("broken by item order" in read.notes) == ("{" in last)
        assert read(text.replace("\n", "\r"), name="standard input") == draft


@pytest.mark.parametrize(
    ("last", "message"),
    [
        ("2: 1,2,3", "line 3: the header states 3 voters, but the file has 4"),
        ("", "line 3: the header states 3 voters"),
        ("1: 1,2,3\n0: 2,1,3", "line 4: the header states 2 unique orders"),
        ("1: 1,2,4", "line 9: unknown alternative '4'"),
        ("1: 0,1,2", "line 9: unknown alternative '0'"),
        ("1: 1,2,2", "line 9: item 'NA' is repeated"),
        ("1: 1,2", "line 9: a soc line ranks all 3 items"),
        ("1: 1,{2,3}", "line 9: a soc file cannot have ties"),
        ("1: 1,{2,3", "line 9: stray text"),
        ("1: 1,{2 3}", "line 9: "),
        ("1: 1,2,3 ok", "line 9: unknown alternative '3 ok'"),
        ("hello", "line 9: stray text 'hello'"),
        ("-1: 1,2,3", "line 9: stray text"),
        (f"{10**12}: 1,2,3", "line 9: 1,000,000,000,002 agents are more than the limit"),
    ],
)
def test_damage_is_refused_with_its_line(read, last, message):
    assert message in read.refusal(text_of("soc", last), name="votes.soc")


def test_a_wrong_number_of_alternatives_or_categories_is_refused(read):
    text = text_of("soc", "1: 1,2,3")
    assert "line 2: the header states 4" in read.refusal(
        text.replace("S: 3", "S: 4", 1), name="a.soc"
    )
    text = "# NUMBER CATEGORIES: 3\n" + text_of("cat", "1: {1,2},3")
    assert "line 10: the header states 3 categories" in read.refusal(text, name="a.cat")


def test_alternatives_that_share_a_name_stay_apart(read):
    draft = read(text_of("soc", "1: 1,2,3").replace("007", "NA"), name="a.soc")
    assert draft.items == (OAK, "NA (2)", "NA (3)")


@given(seeds)
def test_what_is_written_reads_back_the_same(seed):
    draft = random_draft(random.Random(seed), ["short lists"])
    rankings = [draft.ranking_of(agent) for agent in draft.agents]
    with collected_notes() as notes:
        text = write_preflib(draft, "a.soi", "soi")
    again = seqalloc.load(Source("a.soi", text.encode()))
    assert (again.items, Counter(again.rankings.values())) == (draft.items, Counter(rankings))
    assert bool(notes) == (list(again.rankings.values()) != rankings)

    theirs = OrdinalInstance()
    theirs.parse_str(text, "soi")
    names = theirs.alternatives_name
    counts = {tuple(names[n] for (n,) in order): c for order, c in theirs.multiplicity.items()}
    assert (counts, theirs.num_unique_orders) == (Counter(rankings), len(set(rankings)))
    assert seqalloc.load(theirs) == again


def test_what_is_written_passes_the_checks_of_preflibtools(tmp_path):
    with pytest.warns(seqalloc.InputWarning, match="another order"):
        seqalloc.save(seqalloc.Instance(rankings=[[0, 1], [1, 0], [0, 1]]), tmp_path / "a.soc")
    theirs = OrdinalInstance(str(tmp_path / "a.soc"))
    assert sanity.metadata(theirs) + sanity.orders(theirs) == []
    theirs.write(str(tmp_path / "b.soc"))

    def fields(name):
        return re.findall(r"# ([^:]+):", (tmp_path / name).read_text())

    assert fields("a.soc") == fields("b.soc")


def test_instances_of_preflibtools_keep_their_names_ties_and_categories(read):
    built = OrdinalInstance()
    built.append_order_list([((2,), (0, 1)), ((1,),), ((1,),)])
    rankings = read.paths(built).rankings.values()
    assert [[name[-1] for name in row] for row in rankings] == [["2", "0", "1"], ["1"], ["1"]]
    text = "# NUMBER CATEGORIES: 3\n" + HEADER.format(kind="cat") + "2: 3,{},{1,2}\n1: 1,2,3\n"
    sorted_in = CategoricalInstance()
    sorted_in.parse_str(text, "cat")
    assert read.paths(sorted_in) == read(text, name="a.cat")


def test_the_first_agents_of_a_file_with_too_many_voters(read):
    text = "# NUMBER ALTERNATIVES: 2\n# NUMBER VOTERS: 5000001\n1: 1,2\n5000000: 2,1\n"
    assert len(read(text, name="a.soc", agents=12).agents) == 12
    assert read(text, name="a.soc", agents="1, 7").rankings == {"1": ("1", "2"), "7": ("2", "1")}
    assert "agents=12" in read.refusal(text, name="a.soc")
    assert "header states" in read.refusal(text + "1: 1,2\n", name="a.soc", agents=12)


def test_save_refuses_what_preflib_cannot_hold_and_says_what_it_drops(tmp_path):
    draft = seqalloc.Instance(order="12", rankings={"1": ["a", "b"], "2": ["b"]})
    with pytest.raises(seqalloc.InputError, match=r"write a \.soi file"):
        seqalloc.save(draft, tmp_path / "a.soc")
    with pytest.warns(seqalloc.InputWarning, match="left out: order"):
        seqalloc.save(draft, tmp_path / "a.soi")
    assert [path.name for path in tmp_path.iterdir()] == ["a.soi"]
