import shutil
from pathlib import Path

SAMPLES = Path(__file__).parents[1] / "samples"


def test_a_stored_survey_is_exported_beside_itself(command, tmp_path):
    folder = shutil.copytree(SAMPLES / "survey-1", tmp_path / "result")
    status, printed = command("export", folder, "--to", "xlsx", "--to", "methods")
    assert status == 0
    assert "survey.xlsx, methods.txt" in printed
    assert sorted(path.name for path in (folder / "export").iterdir()) == ["methods.txt", "survey.xlsx"]


def test_a_folder_without_a_result_is_bad_input(command, tmp_path):
    status, printed = command("export", tmp_path)
    assert status == 2
    assert "summary.json" in printed
    assert not any(tmp_path.iterdir())
