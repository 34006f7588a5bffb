"""Someone who does what a page says, block by block, in one folder."""

import io
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path

import pytest

from tests.docs.pages import blocks
from wake_uq.cli.main import main


def commands(text):
    """The words of each command in a shell block."""
    lines = [part for line in text.replace("\\\n", " ").splitlines() for part in line.split(" && ")]
    return [words for line in lines if (words := shlex.split(line, comments=True))]


def wake_uq(folder, arguments):
    """The exit status and all that was printed. In this process, since a new one takes a second to import."""
    printed = io.StringIO()
    with chdir(folder), redirect_stdout(printed), redirect_stderr(printed), pytest.raises(SystemExit) as stop:
        main(arguments)
    return stop.value.code, printed.getvalue()


def python(folder, arguments):
    done = subprocess.run(
        [sys.executable, "-X", "utf8", *arguments], cwd=folder, capture_output=True, encoding="utf-8", timeout=600
    )
    return done.returncode, done.stdout + done.stderr


def shows(excerpt, printed):
    """Whether the lines are the same. A line of three dots stands for any number of lines."""
    pattern = "".join(r"(?:.*\n)*?" if line == "..." else re.escape(line) + r"\n" for line in excerpt.splitlines())
    return bool(re.fullmatch(pattern, printed))


def inserted(text, addition):
    """TOML with the lines of each section of `addition` put below the same heading."""
    for heading, lines in re.findall(r"(?m)^(\[.*\n)((?:\w.*\n)+)", addition):
        assert heading in text, f"there is no {heading}"
        text = text.replace(heading, heading + lines, 1)
    return text


class Reader:
    """`demo` is a finished `wake-uq demo`, as its folder and its printed lines, which is copied and not run again."""

    def __init__(self, folder, demo=None):
        self.folder, self.demo, self.printed = Path(folder), demo, ""

    def follow(self, page):
        for block in blocks(page):
            self.take(block)

    def take(self, block):
        if "file" in block.marks:
            (self.folder / block.marks["file"]).write_text(block.text, "utf-8")
        elif "append" in block.marks:
            file = self.folder / block.marks["append"]
            file.write_text(file.read_text("utf-8") + block.text, "utf-8")
        elif "insert" in block.marks:
            file = self.folder / block.marks["insert"]
            file.write_text(inserted(file.read_text("utf-8"), block.text), "utf-8")
        elif "output" in block.marks:
            assert shows(block.text, self.printed), f"{block.place} is out of date. Printed was:\n{self.printed}"
        elif block.runs:
            self.printed = ""
            for words in commands(block.text) if block.language == "sh" else [["python", "-c", block.text]]:
                status, printed = self._run(words, block.place)
                assert status == int(block.marks.get("status", 0)), f"{block.place}: {words} printed:\n{printed}"
                self.printed += printed

    def _run(self, words, place):
        match words:
            case ["wake-uq", "demo"] | ["wake-uq", "demo", "-o", _] if self.demo:
                shutil.copytree(self.demo[0], self.folder / (words[3:] or ["out"])[0], dirs_exist_ok=True)
                return 0, self.demo[1]
            case ["wake-uq", *arguments]:
                return wake_uq(self.folder, arguments)
            case ["python", *arguments]:
                return python(self.folder, arguments)
        raise AssertionError(f"{place}: only wake-uq and python are run, not {words[0]}. Mark the block not-run.")
