"""The `sbc` command: one module to a subcommand, and the one place where errors become exits."""

import os
import sys
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

import click

from sbc.cli.interrupts import Interrupted, Overdue, raise_on_signals
from sbc.cli.output import complain
from sbc.cli.streams import ReaderGone, drop_output, open_streams
from sbc.errors import InputError, OutOfTime, SbcError, Unanswered, suggestion
from sbc.version import VERSION

COMMANDS = (
    "count",
    "info",
    "balance",
    "local",
    "camps",
    "groups",
    "list",
    "estimate",
    "update",
    "fetch",
    "bench",
    "report",
)
_MODULES = {"list": "list_bicliques"}  # a module named list would hide the built-in here
_RULE_FLAGS = ("--positive", "--negative", "--where")


class _Commands(click.Group):
    """Imports a command only when it is called for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in COMMANDS:
            command: click.Command = import_module(
                f"sbc.cli.commands.{_MODULES.get(cmd_name, cmd_name)}"
            ).command
            return command
        if ctx.resilient_parsing:
            return None
        hint = suggestion(cmd_name, COMMANDS)
        raise click.UsageError(f"There is no command {cmd_name!r}.{hint}", ctx)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, message="sbc %(version)s")
def cli() -> None:
    """Count balanced (p,q)-bicliques in signed bipartite graphs.

    \b
    Examples:
      sbc count graph.tsv -p 3 -q 3
      sbc fetch konect-epinions
      sbc bench --all --timeout 5h
    """


def main() -> NoReturn:
    # We use no BLAS, whose idle threads slow the start and compete with ours.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    open_streams()
    raise_on_signals()
    status = _run()
    with suppress(ReaderGone, SbcError):  # these must not change the status of an earlier failure
        sys.stdout.flush()
    sys.exit(status)


def _run() -> int:
    arguments = sys.argv[1:]
    try:
        # Click's own main would exit with status 1 on a closed pipe.
        if "_SBC_COMPLETE" in os.environ:
            cli.main(prog_name="sbc")
        if arguments[:1] == ["help"]:
            arguments = [*arguments[1:2], "--help"]
        with cli.make_context("sbc", arguments) as context:
            cli.invoke(context)
        sys.stdout.flush()
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return 2
    except click.UsageError as error:
        path = " ".join(["sbc", *(name for name in arguments[:1] if name in COMMANDS)])
        return _fail(f"{_explained(error)} See {path} --help.", 2)
    except Interrupted as interrupted:
        return _fail(interrupted.message, interrupted.status)
    except Overdue:
        drop_output()  # its reader may be what holds us up
        return _fail("Out of time before the work and its output were done. Raise --timeout.", 124)
    except ReaderGone:  # a command with work left to do catches this itself
        pass
    except Unanswered as question:
        from sbc.cli.ask import question_text

        return _fail(question_text(question, arguments), 2)
    except SbcError as error:
        return _fail(str(error), _status_of(error))
    except MemoryError:
        return _fail("Out of memory. Free some, lower --threads, or use a larger machine.", 1)
    except OSError as error:
        subject = error.filename or "A file or connection failed"
        return _fail(f"{subject}: {error.strerror or error}. Check the disk and its rights.", 1)
    return 0


def _explained(error: click.UsageError) -> str:
    if isinstance(error, click.NoSuchOption) and error.option_name in ("--p", "--q"):
        return f"Write {error.option_name[1:]} with one dash."
    message = " ".join(error.format_message().split())
    if "extra argument" in message:
        return f"{message}. Sizes need their flags, as in -p 3 -q 3, and a name with spaces quotes."
    if isinstance(error, click.BadOptionUsage) and error.option_name in _RULE_FLAGS:
        return f"{message} The shell takes a bare > or < for its own, so quote the rule: '>=4'."
    return message


def _status_of(error: SbcError) -> int:
    if isinstance(error, OutOfTime):
        return 124
    return 2 if isinstance(error, InputError) else 1


def _fail(message: str, status: int) -> int:
    complain(message)
    return status
