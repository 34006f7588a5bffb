import json
import tomllib
from typing import Literal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import Field

from wake_uq.errors import InputError
from wake_uq.formats.paths import resolve_path
from wake_uq.formats.toml import Length, Section, read_model
from wake_uq.formats.toml_choices import as_choice
from wake_uq.formats.toml_repairs import repaired


class Probe(Section):
    method: Literal["omni", "kh-kv"]
    files: str | list[str] = ""
    axes: list[Literal["x", "-x"]] | None = None
    sign: Literal[1, -1] = 1


class Ship(Section):
    length: Length | None = Field(None, gt=0)


class Study(Section):
    title: str = ""
    ratio: float = 0.0
    samples: list[float] | None = None
    named: dict[str, float] | None = None
    checked: bool = False
    ship: Ship = Ship()
    probe: tuple[Probe, ...] = ()


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "study.toml").write_text(text, encoding)
        return read_model(tmp_path / "study.toml", Study)

    return read


def test_quantities_arrive_in_si_from_any_encoding(read):
    assert read('[ship]\nlength = "600 cm"', "utf-16").ship.length == 6


@pytest.mark.parametrize(
    "path", [r"data\new\runs.csv", r"data\table.csv", r"C:\Users\t", r"\\server\runs\a.csv", "data\\"]
)
def test_windows_paths_keep_their_backslashes(read, path):
    assert read(f'# it\'s "a\ntitle = "{path}"').title == path


@pytest.mark.parametrize(
    ("written", "meant"),
    [(r'"a\\b.csv"', r"a\b.csv"), (r"'a\n.csv'", r"a\n.csv"), (r'"5\" \u00b0\nend"', '5" °\nend')],
)
def test_true_escapes_keep_their_meaning(read, written, meant):
    assert read(f"title = {written}").title == meant


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            '[[probe]]\nmethod = "omni"\n[[probe]]\nmethd = "omni"',
            '[[probe]] number 2, key "methd": this key is not known. Did you mean "method"?',
        ),
        ('[[probe]]\nmethod = "Omny"', 'Did you mean "omni"?'),
        ("[[probe]]", 'key "method": this is required'),
        ('[[probe]]\nmethod = "omni"\nfiles = 3', 'key "files": 3 is not text'),
        ('[probe]\nmethod = "omni"', "Write [[probe]]"),
        ("[[ship]]", "Write [ship]"),
        ("[shipp]", 'Did you mean "ship"?'),
        ("[ship]\nlength = 6", '[ship], key "length": "6" has no unit. Write it like "6 m"'),
        ('[ship]\nlength = "-6 m"', "greater than 0"),
        ("[ship]\nlength = 6 m", "line 2: `length = 6 m`"),
        ("title = “a", "curly quotes"),
        ("ratio = 1,250", "line 1: the comma in 1,250 could mark decimals or thousands. Write 1.250 or 1250."),
        ("\nsamples = [9,14, 9,16, 9]", "line 2: `[9,14, 9,16, 9]` seems to have decimal commas"),
        ("samples = [\n-9,14,  # first\n9,16,\n]", "seems to have decimal commas"),
        ("samples = [9,14; 9,06]", "seems to have decimal commas"),
        ("ratio = true", "not a switch"),
        ("ratio = nan", "finite"),
        ('ratio = "0,5"', "without quotes"),
        ('[ship]\ntitle = "a"', "It belongs at the top"),
        ('[ship]\nmethod = "omni"', "It belongs under [[probe]]"),
        ("Δt = 1", "in quotes"),
        ("run,probe\n1,A", "looks like a table"),
        ('title = "a"\ntitle = "b"', "once"),
    ],
)
def test_one_fault_gets_one_line_with_its_place_and_remedy(read, text, expected):
    with pytest.raises(InputError, match=r"study\.toml") as caught:
        read(text)
    assert expected in str(caught.value)
    assert "\n" not in str(caught.value)


def test_paths_resolve_with_backslashes_and_in_another_case(tmp_path):
    file = tmp_path / "Data" / "new.CSV"
    file.parent.mkdir()
    file.touch()
    assert resolve_path(tmp_path, r"data\New.csv").samefile(file)
    assert resolve_path(tmp_path, "Data\new.CSV") == file
    assert resolve_path(tmp_path, "absent/a.csv") == tmp_path / "absent" / "a.csv"


@pytest.mark.parametrize(
    ("typed", "strict"),
    [
        ("title = “a b”", 'title = "a b"'),
        ("title = „a“  # “b”", 'title = "a"'),
        ('title = "a”', 'title = "a"'),
        ("title = ‘a’", 'title = "a"'),
        (r"title = “data\new.csv”", r"title = 'data\new.csv'"),
        ("ratio = 0,250 # a", "ratio = 0.25"),
        ("ratio = −1,5E-3", "ratio = -0.0015"),
        ("ratio = .5", "ratio = 0.5"),
        ("named = { a = 1,5, b = 2,c = 3., d = 0,07 }", "named = { a = 1.5, b = 2, c = 3, d = 0.07 }"),
        ("samples = [.5, −2.]", "samples = [0.5, -2]"),
        ("checked = True", "checked = true"),
        ("```toml\nratio\xa0= 1\u200b\n```", "ratio = 1"),
        (
            '[[probe]]\nmethod = " Kh Kv"\naxes = ["+X", "−X"]\nsign = "-1"',
            '[[probe]]\nmethod = "kh-kv"\naxes = ["x", "-x"]\nsign = -1',
        ),
    ],
)
def test_slips_with_one_meaning_are_read(read, typed, strict):
    assert read(typed) == Study.model_validate(tomllib.loads(strict))


@given(
    st.text("“”„‘’«»\"'#=,.[]1 −True`\n", max_size=20), st.lists(st.floats(allow_nan=False), max_size=4), st.integers()
)
def test_strict_toml_keeps_its_meaning(title, samples, count):
    quoted = json.dumps(title, ensure_ascii=False)
    text = f"a = {quoted} # {quoted}\nb = {samples}\nc = {{ d = {count},e = [1,2,3], f = [{quoted},{quoted}] }}"
    assert tomllib.loads(repaired(text, "a.toml")) == tomllib.loads(text)


@pytest.mark.parametrize("end", ["\n", "\r", "\r\n", "", " "])
def test_one_line_end_is_never_taken_for_another(end):
    assert as_choice(end, ["\n", "\r", "\r\n", ""]) == end


def test_a_path_is_found_with_its_accents_stored_either_way(tmp_path):
    (tmp_path / "me\u0301sure.csv").touch()
    assert resolve_path(tmp_path, "m\xe9sure.csv").is_file()
