from typing import Literal

import pytest
from pydantic import Field

from wake_uq.errors import InputError
from wake_uq.formats.toml import Length, Section, read_model, resolve_path


class Probe(Section):
    method: Literal["omni", "kh-kv"]
    files: str | list[str] = ""


class Ship(Section):
    length: Length | None = Field(None, gt=0)


class Study(Section):
    title: str = ""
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
