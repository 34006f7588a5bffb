"""How a record knows a file again: by its content, and by its name from the study's folder."""

import hashlib
from pathlib import Path


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def name_from(folder: Path, path: Path) -> str:
    """With forward slashes. A path outside the folder stays whole."""
    return (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()
