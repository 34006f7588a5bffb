import pytest

from tests import surveys
from wake_uq.report.document import Paragraph
from wake_uq.report.methods.passages import method_passages
from wake_uq.report.methods.wording import AGREEMENT, with_subscripts
from wake_uq.writing import document_of

MARKS = {"omni": "M = Δp / q", "kh-kv": "K_V = ", "modified-omni": "C_pitch = "}


def paragraph(folder, *sections, repeats=1, **options):
    runs = surveys.rake(range(0, 360, 45), repeats, radii=(0.03, 0.06, 0.09), own=0.001)
    result = surveys.reduce(folder, runs, *sections, **options)
    return " ".join(method_passages(result.summary, result.points)), result


@pytest.mark.parametrize("method", MARKS)
def test_only_the_equations_of_the_method_used_are_stated(tmp_path, method):
    text, _ = paragraph(tmp_path, method=method)
    assert [name for name, mark in MARKS.items() if mark in text] == [method]


def test_single_readings_claim_no_repeats_and_no_sources(tmp_path):
    text, result = paragraph(tmp_path)
    assert "24 points, with 1 usable reading at each" in text
    assert "No bias limit was declared" in text
    assert "Not assessed: precision at 24 points" in text
    assert not any(claim in text for claim in ("From n repeats", "H′", "simulated"))
    assert text in " ".join(block.text for block in document_of(result).blocks() if isinstance(block, Paragraph))


def test_the_choices_of_the_study_are_stated(tmp_path):
    rule = '[uncertainty]\nrule = "large-sample"\nprecision_of = "single"\n'
    source = surveys.bias("pressure", "2 Pa", "gauge", shared_by="channel", distribution="rectangular")
    text, _ = paragraph(tmp_path, rule, source, repeats=3, survey='shear = "correct"', probe='hole_offset = "1 mm"')
    for claim in ("3 usable readings", "t = 2", "P = t σ is", "H′ = H − Δ", "gauge (2 Pa, rectangular, per channel)"):
        assert claim in text
    assert "20 mm and 100 mm" in text
    assert "Student" not in text


def test_only_our_own_symbols_get_subscripts():
    pieces = with_subscripts(f"my U_D {AGREEMENT} 50%_a")
    assert [text for text, is_subscript in pieces if is_subscript] == ["D", "D"]
    assert (pieces[0][0], pieces[-1][0]) == ("my U_D ", " 50%_a")
