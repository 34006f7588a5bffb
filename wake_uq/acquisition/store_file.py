"""The run store as a file: its tables, its version, the writer's lock, and recovery after a crash."""

from __future__ import annotations

import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from wake_uq.errors import InputError

FORMAT = 1
_APPLICATION_ID = int.from_bytes(b"WkUQ")
_PATIENCE = 60.0
_TABLES = {
    "runs": "number INTEGER PRIMARY KEY, description TEXT NOT NULL, checksum TEXT NOT NULL",
    "samples": "run INTEGER PRIMARY KEY REFERENCES runs, data BLOB NOT NULL",
    "decisions": "number INTEGER PRIMARY KEY, run INTEGER NOT NULL REFERENCES runs, excluded INTEGER NOT NULL, "
    "reason TEXT NOT NULL, operator TEXT NOT NULL, time TEXT NOT NULL",
}


def is_store(path: Path) -> bool:
    """Whether the file is an SQLite database or, while there is none yet, is named like one."""
    with suppress(OSError), path.open("rb") as file:
        if start := file.read(16):
            return start == b"SQLite format 3\0"
    return path.suffix.lower() in (".sqlite", ".sqlite3", ".db")


def open_for_writing(path: Path, resources: ExitStack) -> sqlite3.Connection:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and not is_store(path):
            raise _foreign(path)
        # Found out only at the first write, this would cost a carriage run.
        if not all(os.access(place, os.W_OK) for place in (path, path.parent) if place.exists()):
            raise InputError(f"{path}: the run store or its folder is read-only. Allow writing, or work on a copy.")
        _lock(path, resources)
        connection = _connect(path, "rwc", resources)
        # A rollback journal, unlike a write-ahead log, leaves one file that can be copied and kept on a share.
        connection.execute("PRAGMA synchronous = EXTRA")
        connection.execute("PRAGMA fullfsync = ON")
        if _is_blank(connection, path):
            _create(connection)
    except (OSError, UnicodeError, sqlite3.Error) as error:
        raise unusable(path, error) from None
    return connection


def open_for_reading(path: Path, resources: ExitStack) -> sqlite3.Connection:
    if not path.is_file():
        raise InputError(f"{path}: there is no run store yet. Fill it with wake-uq acquire or wake-uq import.")
    try:
        connection = _connect(_recoverable(path, resources), "rw", resources)
        if _is_blank(connection, path):
            connection = resources.enter_context(closing(sqlite3.connect(":memory:", isolation_level=None)))
            _create(connection)
        connection.execute("PRAGMA query_only = ON")
    except (OSError, UnicodeError, sqlite3.Error) as error:
        raise unusable(path, error) from None
    return connection


@contextmanager
def transaction(connection: sqlite3.Connection) -> Iterator[None]:
    connection.execute("BEGIN IMMEDIATE")
    try:
        yield
        connection.execute("COMMIT")
    except BaseException:
        # If this fails too, the journal is played back when the file is next read.
        with suppress(sqlite3.Error):
            connection.rollback()
        raise


def unusable(path: Path, error: Exception) -> InputError:
    name = getattr(error, "sqlite_errorname", "")
    if name == "SQLITE_NOTADB":
        return _foreign(path)
    if name.startswith("SQLITE_BUSY"):
        return InputError(f"{path}: another program keeps the run store locked. Close it and try again.")
    if name.startswith("SQLITE_CORRUPT") or isinstance(error, UnicodeError):
        return InputError(f"{path}: the run store is damaged ({error}). Restore it from a copy.")
    return InputError(
        f"{path}: the run store cannot be opened ({error}). Check the free space and your rights to the folder."
    )


def _connect(path: Path, mode: str, resources: ExitStack, patience: float = _PATIENCE) -> sqlite3.Connection:
    # SQLite takes no host in a URI, so that of a Windows share stays part of the path.
    uri = path.resolve().as_uri().replace("file://", "file:////", 1).replace("file://///", "file:///", 1)
    connection = sqlite3.connect(f"{uri}?mode={mode}", patience, isolation_level=None, uri=True)
    return resources.enter_context(closing(connection))


def _lock(path: Path, resources: ExitStack) -> None:
    """Hold an empty database beside the store. SQLite locks it by the system's means, which end with the process."""
    lock = _connect(Path(f"{path.resolve()}.lock"), "rwc", resources, patience=0)
    try:
        lock.execute("PRAGMA journal_mode = OFF")
        lock.execute("BEGIN EXCLUSIVE")
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise
        raise InputError(
            f"{path}: another wake-uq is writing to this run store. Let it finish, or stop it, and try again."
        ) from None


def _recoverable(path: Path, resources: ExitStack) -> Path:
    """The store, or a copy of it if a crash left a journal that we have no right to play back in place."""
    journal = Path(f"{path.resolve()}-journal")
    if not journal.exists() or all(os.access(place, os.W_OK) for place in (path, journal.parent)):
        return path
    with suppress(sqlite3.OperationalError), ExitStack() as trial:
        _connect(path, "ro", trial).execute("PRAGMA user_version")
        return path
    copy = Path(resources.enter_context(TemporaryDirectory())) / "store"
    shutil.copyfile(journal, f"{copy}-journal")
    shutil.copyfile(path, copy)
    return copy


def _is_blank(connection: sqlite3.Connection, path: Path) -> bool:
    """Whether nothing was ever written. Refuses any other file that is not a store we can read."""
    application, version, tables = connection.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if not (application or version or tables):
        return True
    if application != _APPLICATION_ID:
        raise _foreign(path)
    if version > FORMAT:
        raise InputError(
            f"{path}: the run store has format {version}, and this wake-uq reads up to {FORMAT}. Upgrade wake-uq."
        )
    return False


def _create(connection: sqlite3.Connection) -> None:
    with transaction(connection):
        connection.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
        connection.execute(f"PRAGMA user_version = {FORMAT}")
        for table, columns in _TABLES.items():
            connection.execute(f"CREATE TABLE {table} ({columns})")
            for change in ("UPDATE", "DELETE"):
                connection.execute(
                    f"CREATE TRIGGER no_{change}_{table} BEFORE {change} ON {table} "
                    "BEGIN SELECT RAISE(ABORT, 'a run store is only ever added to'); END"
                )


def _foreign(path: Path) -> InputError:
    return InputError(f'{path}: this is not a wake-uq run store. Name another file, like runs = "runs.sqlite".')
