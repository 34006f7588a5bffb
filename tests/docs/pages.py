"""The manual's pages, parsed. docs/architecture.md says what the words after a fence mean."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[2]
README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").glob("*.md")), ROOT / "studies" / "README.md"]


def name_of(page):
    return page.relative_to(ROOT).as_posix()


@dataclass(frozen=True)
class Block:
    place: str
    language: str
    marks: dict[str, str]
    text: str

    @property
    def runs(self):
        sets_up = "-m venv" in self.text
        return self.language in ("sh", "python") and "not-run" not in self.marks and not sets_up


@cache
def tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text("utf-8"))


def blocks(page):
    found = []
    for token in tokens(page):
        if token.type in ("fence", "code_block"):
            language, *words = token.info.split() or [""]
            marks = dict(word.partition("=")[::2] for word in words)
            found.append(Block(f"{name_of(page)}:{token.map[0] + 1}", language, marks, token.content))
    return found


def inline(page, *kinds):
    return [child for token in tokens(page) for child in token.children or [] if child.type in kinds]


def links(page):
    return [token.attrs.get("href") or token.attrs["src"] for token in inline(page, "link_open", "image")]


def anchors(page):
    """As GitHub makes them: a repeated heading gets -1, -2, ..."""
    parsed, found = tokens(page), []
    slugs = [
        re.sub(r"[^\w -]", "", "".join(child.content for child in parsed[at + 1].children).lower()).replace(" ", "-")
        for at, token in enumerate(parsed)
        if token.type == "heading_open"
    ]
    for at, slug in enumerate(slugs):
        earlier = slugs[:at].count(slug)
        found.append(f"{slug}-{earlier}" if earlier else slug)
    return found
