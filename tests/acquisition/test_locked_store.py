import sqlite3
from contextlib import closing

import pytest

from wake_uq.acquisition.store_file import unusable


def test_a_lock_is_not_blamed_on_the_disk(tmp_path):
    path = tmp_path / "runs.sqlite"
    with closing(sqlite3.connect(path)) as writer, closing(sqlite3.connect(path, timeout=0)) as reader:
        writer.execute("BEGIN EXCLUSIVE")
        with pytest.raises(sqlite3.OperationalError) as caught:
            reader.execute("SELECT * FROM sqlite_master")
    assert "another program keeps the run store locked" in str(unusable(path, caught.value))
