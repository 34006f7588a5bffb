import re

from tests import surveys
from wake_uq.cli.common import summary_lines
from wake_uq.report.document import Headline, Table
from wake_uq.writing import document_of


def shown(folder, theta_deg):
    """The terminal's lines, and the values and cells of the report."""
    result = surveys.reduce(folder, surveys.rake(theta_deg, 3, radii=(0.03, 0.06, 0.09), own=0.002))
    blocks = list(document_of(result).blocks())
    texts = [key.value for block in blocks if isinstance(block, Headline) for key in block.results]
    texts += [cell for block in blocks if isinstance(block, Table) for column in block.columns for cell in column.cells]
    return list(summary_lines(result.summary)), texts


def test_what_mirroring_fixes_does_not_look_measured(tmp_path):
    lines, texts = shown(tmp_path, range(0, 181, 30))
    assert "  Mean tangential velocity: zero by symmetry" in lines
    assert {"zero by symmetry", "0 by symmetry"} <= set(texts)
    assert [text for text in lines + texts if re.search(r"± 0(?![.\d])", text)] == []


def test_a_whole_disc_owes_nothing_to_symmetry(tmp_path):
    lines, texts = shown(tmp_path, range(0, 360, 30))
    assert any(line.startswith("  Mean tangential velocity") and "±" in line for line in lines)
    assert [text for text in lines + texts if "symmetry" in text] == []
