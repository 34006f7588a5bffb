from wake_uq.cli.main import app


def test_every_command_has_a_whole_sentence_on_one_line(command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    status, printed = command("--help")
    lines = printed.partition("Commands:\n")[2].splitlines()
    assert status == 0
    assert [line.split()[0] for line in lines] == [each.name for each in app.registered_commands]
    assert all(line.endswith(".") and not line.endswith("...") for line in lines)
