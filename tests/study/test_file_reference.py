"""docs/study-file.md, and the pages to which it leads, against the schemas."""

import re
from pathlib import Path
from typing import get_origin

import pytest
from pydantic import BaseModel

from wake_uq.acquisition.channel_map import Channel
from wake_uq.acquisition.drivers.folder import FolderDriver
from wake_uq.acquisition.drivers.positioning import Positioner
from wake_uq.acquisition.drivers.stream import StreamDriver
from wake_uq.acquisition.drivers.visa import VisaDriver
from wake_uq.formats.toml_choices import allowed_by, choices_of
from wake_uq.study.equations.schema import Model
from wake_uq.study.schema.comparison import ComparisonFile
from wake_uq.study.schema.piv_study import PivStudy
from wake_uq.study.schema.probe_study import ProbeStudy

DOCS = Path(__file__).parents[2] / "docs"
REFERENCE = "study-file.md"
FILES = {"Probe study": ProbeStudy, "PIV study": PivStudy, "Model file": Model, "Comparison file": ComparisonFile}


def passage(link):
    """The text below the heading that a link names, as far as the next heading."""
    page, _, anchor = link.partition("#")
    text = (DOCS / (page or REFERENCE)).read_text("utf-8")
    parts = re.split(r"(?m)^#+ (.*)\n", text)
    anchors = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in parts[1::2]]
    return parts[2::2][anchors.index(anchor)] if anchor else text


def rows(text):
    """Each key in the first column of a table of keys, with the rest of its row."""
    found = {}
    for table in re.findall(r"(?m)^\| (?:Key|`\[\S+\]`) \|.*\n((?:\|.*\n)+)", text):
        for first, rest in re.findall(r"(?m)^\|(.*?)\|(.*)", table):
            found |= dict.fromkeys(re.findall(r"`(\w+)`", first), rest)
    for example in [] if found else re.findall(r"(?s)```toml(.*?)```", text):
        found |= dict(re.findall(r"(?m)^(\w+) =(.*)", example))
    return found


def borrowed(text):
    """The rows of the passages to which `text` refers for further keys."""
    links = re.findall(r"\[(?:\w+ keys|as in [\w ]+|`\[\[setup\]\]`)\]\((\S+?)\)", text)
    return {key: row for link in links for key, row in rows(passage(link)).items()}


def index(kind):
    lines = re.findall(r"(?m)^\| (.*?) \| (.*)", passage("#the-study-file"))
    own = [links for label, links in lines if label == kind or (label.startswith("Any study") and "study" in kind)]
    return dict(re.findall(r"\[`(.*?)`\]\((.*?)\)", " ".join(own)))


def inner_model(field):
    return next((x for x in allowed_by(field.annotation) if isinstance(x, type) and issubclass(x, BaseModel)), None)


def subsections(model, heading):
    """The heading under which each key of `model` that has keys of its own would be written."""
    found = {}
    for key, field in model.model_fields.items():
        name, origin = key if heading == "top" else f"{heading.strip('[]')}.{key}", get_origin(field.annotation)
        if inner_model(field) or (origin is dict and heading == "top"):
            found[key] = f"[[{name}]]" if origin is list else f"[{name}]"
    return found


def sections(model, heading="top"):
    yield heading, model
    for key, below in subsections(model, heading).items() if model else ():
        yield from sections(inner_model(model.model_fields[key]), below)


INDEXED = [
    pytest.param(kind, heading, model, id=f"{kind} {heading}")
    for kind, root in FILES.items()
    for heading, model in sections(root)
    if model and heading in index(kind)
]


@pytest.mark.parametrize("kind", FILES)
def test_the_index_leads_to_every_section_and_to_no_other(kind):
    headings = {heading for heading, _ in sections(FILES[kind])}
    assert {heading for heading in headings if "." not in heading} <= set(index(kind)) <= headings
    assert all(passage(link).strip() for link in index(kind).values())


@pytest.mark.parametrize(("kind", "heading", "model"), INDEXED)
def test_the_documented_keys_are_the_schemas(kind, heading, model):
    text = passage(index(kind)[heading])
    elsewhere = {key for key, below in subsections(model, heading).items() if below in index(kind)}
    assert set(rows(text)) <= set(model.model_fields)
    assert set(model.model_fields) - elsewhere <= set(rows(text)) | set(borrowed(text))


@pytest.mark.parametrize(("kind", "heading", "model"), INDEXED)
def test_the_keys_inside_braces_are_named(kind, heading, model):
    text, indexed = passage(index(kind)[heading]), [each.values[2] for each in INDEXED]
    for key in subsections(model, heading):
        if (inner := inner_model(model.model_fields[key])) and inner not in indexed:
            assert set(inner.model_fields) <= set(re.findall(r"\w+", text)), key


@pytest.mark.parametrize(("kind", "heading", "model"), INDEXED)
def test_the_listed_choices_are_the_schemas(kind, heading, model):
    text = passage(index(kind)[heading])
    documented = borrowed(text) | rows(text)
    for key, field in model.model_fields.items():
        if not (choices := {str(choice) for choice in choices_of(field.annotation)}):
            continue
        row = rows(passage("#table-keys")).get(key) or documented[key]
        sharing = [other for other in model.model_fields if documented.get(other) == row] or [key]
        of_row = {str(choice) for other in sharing for choice in choices_of(model.model_fields[other].annotation)}
        listed = {code.strip('"') for code in row.split("`")[1::2] if not re.search(r"[=\[]", code)}
        assert choices <= listed, key
        assert listed - set(model.model_fields) <= of_row, key


@pytest.mark.parametrize(
    "model", [VisaDriver.Settings, StreamDriver.Settings, FolderDriver.Settings, Positioner, Channel]
)
def test_every_key_of_a_driver_is_named(model):
    text = passage(index("Probe study")["[driver]"])
    named = set(re.findall(r"`(\w+)`", text) + re.findall(r"(?m)(?:^|\[driver\.)(\w+)(?: =|\])", text))
    named |= set(re.findall(r"\w+", " ".join(re.findall(r"(?m)^\w+ = .*# (.*)", text))))
    assert set(model.model_fields) <= named
