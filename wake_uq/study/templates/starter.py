"""Putting a commented study file together from its parts."""

from importlib.resources import files
from pathlib import Path

from wake_uq.errors import InputError
from wake_uq.formats.output import write_file

_PARTS = {
    "rake": ("rake", "probe-drivers", "probe-biases", "rake-biases"),
    "traverse": ("traverse", "probe-drivers", "probe-biases", "traverse-biases"),
    "piv": ("piv",),
}


def template_text(name: str) -> str:
    return "\n".join(files(__package__).joinpath(f"{part}.toml").read_text(encoding="utf-8") for part in _PARTS[name])


def write_template(folder: Path, name: str) -> Path:
    path = folder / "study.toml"
    if path.exists() or path.is_symlink():
        raise InputError(f"{path}: this study exists already and is left as it is. Choose another folder.")
    write_file(path, template_text(name))
    return path
