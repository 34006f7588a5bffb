"""Paths in a study file, as Windows and macOS users type them."""

import unicodedata
from pathlib import Path


def resolve_path(folder: Path, text: str) -> Path:
    """The path that `text` names from `folder`, with either slash and, if need be, in any letter case."""
    # In a path such as "data\new", TOML has taken \n for a line end.
    typed = text.replace("\n", "/n").replace("\t", "/t").replace("\\", "/")
    path = Path(folder) / typed
    try:
        return path if path.exists() else _in_any_case(path) or path
    except (OSError, RecursionError):
        return path


def _in_any_case(path: Path) -> Path | None:
    if path.exists():
        return path
    parent = _in_any_case(path.parent) if path.parent != path else None
    if parent is None:
        return None
    if (parent / path.name).exists():
        return parent / path.name
    matches = [other for other in parent.iterdir() if _folded(other.name) == _folded(path.name)]
    return matches[0] if len(matches) == 1 else None


def _folded(name: str) -> str:
    """macOS stores an accent apart from its letter."""
    return unicodedata.normalize("NFC", name).casefold()
