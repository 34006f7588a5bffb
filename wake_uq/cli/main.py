"""The wake-uq command."""

import atexit
import gc
import sys
from collections.abc import Callable
from typing import Annotated, NoReturn

import typer

from wake_uq.cli import (
    acquire,
    audit,
    budget,
    calibrate,
    compare,
    export,
    import_runs,
    init,
    piv,
    run,
    runs,
    sheet,
    simulate,
    strut,
    verify,
)
from wake_uq.errors import InputError
from wake_uq.version import VERSION

BAD_INPUT = 2

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

# In the order of the work: prepare, record, reduce, examine, hand over. The first sentence of a command's
# docstring is its line in --help, and is cut off beyond 63 characters.
_COMMANDS: dict[str, Callable[..., None]] = {
    "demo": run.demo,
    "init": init.init,
    "simulate": simulate.simulate,
    "calibrate": calibrate.calibrate,
    "acquire": acquire.acquire,
    "import": import_runs.import_runs,
    "runs": runs.runs,
    "run": run.run,
    "piv": piv.piv,
    "budget": budget.budget,
    "compare": compare.compare,
    "strut": strut.strut,
    "sheet": sheet.sheet,
    "audit": audit.audit,
    "verify": verify.verify,
    "export": export.export,
}
for name, command in _COMMANDS.items():
    app.command(name)(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"wake-uq {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Ship wake measurements with a 95 % interval and an uncertainty budget on every number.

    Start with wake-uq demo. For the options of a command, give wake-uq COMMAND --help.
    """


def main(arguments: list[str] | None = None) -> None:
    # The libraries hold many objects and no garbage. Searching them, on import and at exit, is a tenth of a job.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        # A console that cannot show ± or ° must not stop a finished job.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        app(arguments, prog_name="wake-uq")
    except InputError as error:
        _refuse(str(error))
    except OSError as error:
        if error.filename is None:
            raise
        _refuse(f"{error.filename}: this path cannot be used ({error.strerror}). Check its name and your rights to it.")
    except MemoryError:
        _refuse("The job needs more memory than is free. Check the sizes and units of its input, or split it.")


def _refuse(message: str) -> NoReturn:
    typer.echo(f"Error: {message}", err=True)
    sys.exit(BAD_INPUT)
