"""Each page's examples, run in a folder like a clone after the demo, with the demo's study as the reader's own."""

import shutil

import pytest

from tests.docs.pages import PAGES, ROOT, Block, blocks, name_of
from tests.docs.reader import Reader, shows, wake_uq

RUNNING = [page for page in PAGES if page.name != "tutorial.md" and any(block.runs for block in blocks(page))]


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    status, printed = wake_uq(folder, ["demo"])
    assert status == 0, printed
    return folder / "out", printed


@pytest.mark.parametrize("page", RUNNING, ids=name_of)
def test_the_examples_run(page, demo, tmp_path):
    shutil.copytree(ROOT / "studies", tmp_path / "studies", ignore=shutil.ignore_patterns("out", "maps", "__pycache__"))
    shutil.copytree(demo[0], tmp_path / "out")
    shutil.copytree(demo[0] / "demo-study", tmp_path, dirs_exist_ok=True)
    Reader(tmp_path, demo).follow(page)


@pytest.mark.parametrize(
    ("language", "text"), [("sh", "wake-uq run missing.toml"), ("sh", "pip install ."), ("python", "import wake_qu")]
)
def test_a_broken_example_is_noticed(language, text, tmp_path):
    with pytest.raises(AssertionError, match=r"page\.md:7"):
        Reader(tmp_path).take(Block("page.md:7", language, {}, text))


def test_shown_output_must_be_whole_except_for_its_dots():
    printed = "a\nw = 0.277\nb\n"
    assert shows(printed, printed)
    assert shows("...\nw = 0.277\n...\n", printed)
    assert not shows("...\nw = 0.27\n...\n", printed)
    assert not shows("a\nb\n", printed)
