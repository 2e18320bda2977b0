import json
import random
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import seqalloc
from seqalloc.formats.documents.instance_json import KEYS, write_json
from seqalloc.formats.text.source import Source
from tests.drafts import random_mix, seeds

FORMAT_1 = Path(__file__).with_name("format-1.json")


def read_back(draft):
    text = write_json(draft)
    is_new = draft.eligible or (draft.lineup and not draft.lineup.is_plain)
    assert json.loads(text)["format"] == (2 if is_new else 1)
    return seqalloc.load(Source("draft.json", text.encode("utf-8", "backslashreplace")))


def test_a_format_1_file_with_every_key_still_opens():
    """Never edit the file: it stands for what users have stored."""
    assert set(json.loads(FORMAT_1.read_text())) <= set(KEYS)
    draft = seqalloc.load(FORMAT_1)
    assert draft.order == ("north", "south", "east", "east", "south", "north")
    assert draft.values_of("north")["ash"] == Fraction(10**19 + 1, 10**20)
    assert draft.market["elm"].spread == 1
    assert draft.scoring == "top-2"
    assert draft.utility("north", ["oak", "elm"]) == Fraction(19, 4)
    assert seqalloc.simulate(draft).bundles == {
        "north": ("oak", "bay"),
        "south": ("ash",),
        "east": ("oak", "yew"),
    }
    assert read_back(draft) == draft


@pytest.mark.filterwarnings("ignore::seqalloc.InputWarning")
@given(seeds)
def test_what_is_written_reads_back_the_same(seed):
    draft = random_mix(random.Random(seed))
    assert read_back(draft) == draft


numbers = (
    st.integers() | st.floats(allow_nan=False, allow_infinity=False) | st.decimals(-9, 9, places=30)
)


@given(st.dictionaries(st.text(min_size=1), numbers, min_size=1))
def test_any_name_and_number_reads_back_the_same(values):
    draft = seqalloc.Instance(order="1", values={"1": values})
    assert read_back(draft) == draft


def test_fractions_are_exact_where_a_decimal_can_be():
    draft = seqalloc.Instance(values={"1": {"a": Fraction(1, 2**70), "b": Decimal("1e-400")}})
    assert read_back(draft) == draft
    with pytest.warns(seqalloc.InputWarning, match="nearest float"):
        write_json(seqalloc.Instance(values={"1": {"a": Fraction(1, 3)}}))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "d.json: the file is empty"),
        (" \n", "the file is empty"),
        ('{"order": [\n"1",]}', "line 2: broken JSON"),
        ("[1]", "not an object"),
        ('{\n"rankngs": {}}', "line 2: unknown key 'rankngs'; did you mean 'rankings'?"),
        ('{"format": 4, "new": 1}', "format 4, and this release reads up to 3; upgrade"),
        ('{"format": "1"}', "unknown format '1'"),
        ('{"format": true}', "unknown format True"),
        ('{"values": {"1": {"a": 1},\n"2": {"a": 1,\n"a": 2}}}', "line 3: the key 'a' is repeated"),
        (
            '{"values": {"1": {"a": 1,\n"b": NaN}}}',
            "line 2: item 'b' in the values of agent '1' is NaN",
        ),
        ('{"values": {"1": {"a": -Infinity}}}', "is -Infinity"),
        ('{"values": {"1": {"a": 1e99999999999999999999}}}', "over 4,000 digits"),
        ('{"values": {"1": {"a": ' + "9" * 5000 + "}}}", "over 4,000 digits"),
        ('{"items": ' + "[" * 100_000, "nested over 20 deep"),
        (
            '{"rankings": {"1": ["2", "a"],\n"2": ["a",\n"2",\n"a"]}}',
            "line 4: item 'a' is repeated",
        ),
        ('{"items": ["apple"],\n"rankings": {"1": [\n"aple"]}}', "line 3: unknown item 'aple'"),
        ('{"rankings": {"1": ["a"]},\n"order": "snake", "rounds": 1000000000}', "limit of"),
    ],
    ids=lambda text: text[:30],
)
def test_refusals_name_the_line_and_the_cause(read, text, message):
    assert message in read.refusal(text, name="d.json")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_json_is_known_by_its_content_in_any_encoding(read, encoding):
    text = '{"rankings": {"1": ["café", "[[[[[[[[[[[[[[[[[[[[[[[["]}}'
    assert read(text.encode(encoding), name="download").items[0] == "café"


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    for path in (tmp_path / "none.json", tmp_path):
        with pytest.raises(seqalloc.InputError, match="cannot read it"):
            seqalloc.load(path)
