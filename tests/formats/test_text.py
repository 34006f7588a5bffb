import gzip

import pytest

from wake_uq.errors import InputError
from wake_uq.formats import text
from wake_uq.formats.text import read_text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_encodings_are_recognised(tmp_path, encoding, pack):
    (tmp_path / "a").write_bytes(pack("15 °C\r\nmüde\r".encode(encoding)))
    assert read_text(tmp_path / "a") == "15 °C\nmüde\n"


def test_another_code_page_can_be_declared(tmp_path):
    (tmp_path / "a").write_bytes("зонд".encode("cp1251"))
    assert read_text(tmp_path / "a", "cp1251") == "зонд"


@pytest.mark.parametrize(
    ("content", "cause"),
    [(gzip.compress(b"abc", mtime=0)[:-6], "cut short"), (b"\x89PNG\0\0\0\rIHDR", "binary"), (b"a" * 200, "Split it")],
)
def test_unreadable_content_is_refused(tmp_path, monkeypatch, content, cause):
    monkeypatch.setattr(text, "MAX_BYTES", 100)
    (tmp_path / "a").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path / "a")


def test_a_missing_file_suggests_its_neighbour(tmp_path):
    (tmp_path / "runs.csv").touch()
    with pytest.raises(InputError, match=r'Did you mean "runs\.csv"'):
        read_text(tmp_path / "run.csv")


def test_a_file_edited_in_two_encodings_keeps_both_parts(tmp_path):
    (tmp_path / "a").write_bytes("15 °C ".encode() + "30°".encode("cp1252"))
    assert read_text(tmp_path / "a") == "15 °C 30°"


def test_an_unknown_code_page_is_refused_only_where_the_words_matter(tmp_path):
    (tmp_path / "a").write_bytes("зонд 1.5".encode("cp1251"))
    assert read_text(tmp_path / "a").endswith(" 1.5")
    with pytest.raises(InputError, match="code page"):
        read_text(tmp_path / "a", every_letter=True)
