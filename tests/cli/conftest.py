import pytest

from wake_uq.cli.main import main


@pytest.fixture
def command(capsys):
    """Runs wake-uq and gives its exit status and everything it printed."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        return stop.value.code, printed.out + printed.err

    return run
