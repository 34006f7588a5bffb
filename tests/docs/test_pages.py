"""What can be checked without running it: commands, flags, syntax and links."""

import ast
import re
import tomllib
from importlib import import_module
from urllib.parse import unquote

import pytest
from typer.main import get_command

from tests.docs.pages import PAGES, README, ROOT, anchors, blocks, inline, links, name_of
from tests.docs.reader import commands
from wake_uq.cli.main import app

each_page = pytest.mark.parametrize("page", PAGES, ids=name_of)
PROGRAM = get_command(app)
LANGUAGES = {"sh", "python", "toml", "csv", "json", "text"}
MARKS = {"not-run", "status", "output", "file", "append", "insert"}
OUR_FOLDERS = ("studies", "benchmarks", "tests", "wake_uq", "docs")


def options_of(command):
    return {"-h", "--help"} | {name for parameter in command.params for name in parameter.opts}


def mistakes(words):
    """Subcommands, options and scripts that do not exist."""
    program, *arguments = (word.strip("[]") for word in words)
    options = {match[0] for word in arguments if (match := re.match(r"--?[a-z][a-z-]*", word))}
    if program.split("/")[-1] == "wake-uq" and arguments:
        command = PROGRAM if arguments[0].startswith("-") else PROGRAM.commands.get(arguments[0])
        return sorted(options - options_of(command)) if command else arguments[:1]
    if program == "python" and arguments:
        script = arguments[1].replace(".", "/") + ".py" if arguments[0] == "-m" else arguments[0]
        if script.startswith(OUR_FOLDERS):
            if not (ROOT / script).is_file():
                return [script]
            source = (ROOT / script).read_text("utf-8")
            return sorted(option for option in options - {"-m"} if f'"{option}"' not in source)
    if program == "pytest":
        return [path for path in arguments if path.startswith("tests") and not (ROOT / path.split("::")[0]).exists()]
    return []


def test_a_mistaken_command_is_noticed():
    assert mistakes(["wake-uq", "run", "study.toml", "[--sobol]", "--sobel", "-o", "out"]) == ["--sobel"]
    assert mistakes(["wake-uq", "reduce"]) == ["reduce"]
    assert mistakes(["python", "studies/coverage/run.py", "--workers", "2", "--fast"]) == ["--fast"]
    assert mistakes(["python", "-m", "studies.gone.run"]) == ["studies/gone/run.py"]


@each_page
def test_every_block_says_what_it_is(page):
    """An unlabelled or indented example would escape the other tests."""
    unknown = [block.place for block in blocks(page) if block.language not in LANGUAGES or block.marks.keys() - MARKS]
    assert not unknown, f"Use a fence with one of {sorted(LANGUAGES)}; see docs/architecture.md."


@each_page
def test_commands_and_their_options_exist(page):
    typed = [words for block in blocks(page) if block.language == "sh" for words in commands(block.text)]
    typed += [span.content.split() for span in inline(page, "code_inline") if span.content.strip()]
    assert {" ".join(words): wrong for words in typed if (wrong := mistakes(words))} == {}


@each_page
def test_toml_parses_and_python_imports_what_exists(page):
    for block in blocks(page):
        if block.language == "toml":
            tomllib.loads(block.text)
        elif block.language == "python":
            for node in ast.walk(ast.parse(block.text, block.place)):
                if isinstance(node, ast.ImportFrom) and node.module.startswith("wake_uq"):
                    assert all(hasattr(import_module(node.module), each.name) for each in node.names), block.place


@each_page
def test_links_and_named_files_exist(page):
    broken = []
    for link in (link for link in links(page) if "://" not in link):
        path, _, anchor = unquote(link).partition("#")
        target = (page.parent / path).resolve() if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    spans = [span.content for span in inline(page, "code_inline")]
    named = [span for span in spans if re.fullmatch(rf"({'|'.join(OUR_FOLDERS)})/[\w./-]*", span)]
    assert broken + [path for path in named if "/out" not in path and not (ROOT / path).exists()] == []


def test_the_readme_leads_to_every_page():
    linked = {(ROOT / link.partition("#")[0]).resolve() for link in links(README)}
    assert [name_of(page) for page in PAGES if page != README and page not in linked] == []


def test_every_command_and_option_is_in_the_manual():
    manual = "\n".join(page.read_text("utf-8") for page in PAGES)
    words = set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", manual))
    missing = [name for name in PROGRAM.commands if f"wake-uq {name}" not in manual]
    for name, command in PROGRAM.commands.items():
        options = [parameter.opts for parameter in command.params if parameter.opts[0].startswith("-")]
        missing += [f"{name} {names[0]}" for names in options if words.isdisjoint(names)]
    assert missing == []


def test_every_study_is_listed():
    listed = {link.split("/")[0] for link in links(ROOT / "studies" / "README.md")}
    studies = {file.parent.name for file in ROOT.glob("studies/*/*") if file.suffix in (".py", ".toml", ".csv")}
    assert studies - listed == set()
