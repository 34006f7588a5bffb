import pytest

from wake_uq.formats.tables.read import read_table


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "runs.csv").write_text(text, "utf-8")
        return read_table(tmp_path / "runs.csv", **options)

    return read
