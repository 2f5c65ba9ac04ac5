"""The program's entry point: a command, or else the window."""

import argparse
import errno
import importlib
import os
import sys
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from engine import __version__
from engine.errors import InputError, RunError
from engine.language import LANGUAGES, marked, set_language, tr
from syphgui.cli.encoding import print_every_letter

# Its module among the features, with add_arguments(parser) and run(arguments) -> exit code, and
# its purpose.
COMMANDS = {
    "simulate": ("simulate.command", marked("run a model over time")),
    "analyse": (
        "threshold.analyse_command",
        marked("R0, its elasticities, the equilibria and an outbreak's final size"),
    ),
    "bifurcate": (
        "threshold.bifurcate_command",
        marked("how the equilibria change along one parameter"),
    ),
    "sensitivity": (
        "sensitivity.command",
        marked("the uncertainty of a result, and which parameters cause it"),
    ),
    "control": ("control.command", marked("the best use of a model's controls over time")),
    "compare": ("compare.command", marked("the same measures in several models")),
    "data": ("data.command", marked("read a surveillance export as a dated series")),
    "fit": ("fit.command", marked("fit a model to data, with its uncertainty")),
    "start": ("guide.command", marked("choose a country, read its data and make the estimate")),
    "plan": (
        "plan.command",
        marked("say what to fund, compare scenarios, or find the best use of a budget"),
    ),
    "budget": (
        "funding.command",
        marked("the plan as cash, targets and an order, by year and area"),
    ),
    "review": ("report.review_command", marked("hold an adopted plan against new figures")),
    "antenatal": (
        "antenatal.command",
        marked("congenital syphilis by district, with orders and a budget"),
    ),
    "report": (
        "report.command",
        marked("write a brief for Word and as a PDF, with its charts, tables and project"),
    ),
    "sbml": ("model.command", marked("print a model as SBML Level 3")),
    "check": (
        "installation.check_command",
        marked("verify this installation against reference values"),
    ),
    "prepare": (
        "installation.prepare_command",
        marked("compile the fast solver now, rather than on first use"),
    ),
}
# What argparse says by itself.
_PARSER_WORDS = (
    marked("usage: "),
    marked("options"),
    marked("positional arguments"),
    marked("show this help message and exit"),
    marked("%(prog)s: error: %(message)s\n"),
    marked("unrecognized arguments: %s"),
    marked("the following arguments are required: %s"),
    marked("expected one argument"),
    marked("not allowed with argument %s"),
    marked("invalid %(type)s value: %(value)r"),
    marked("invalid choice: %(value)r (choose from %(choices)s)"),
)


def main(argv: Sequence[str] | None = None) -> int:
    """Exit with 0 for success, 1 for a failed or unconverged run, and 2 for bad input."""
    words = list(sys.argv[1:] if argv is None else argv)
    # Work is shared among the cores by runs; small matrices only lose by more threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    print_every_letter()
    set_language(_language_in(words))
    argparse._ = tr  # type: ignore[attr-defined]  # its only hook for translation
    try:
        if words and words[0] in COMMANDS:
            code = _run_command(words[0], words[1:])
            if sys.stdout:
                sys.stdout.flush()
            return code
        return _open_window(words)
    except (InputError, RunError) as error:
        print(error, file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        return 130
    except MemoryError:
        print(
            tr("The computer ran out of memory. Ask for fewer samples or draws."), file=sys.stderr
        )
        return 1
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            print(
                tr("The output is cut short: the disk is full. Free some space."), file=sys.stderr
            )
        elif not isinstance(error, BrokenPipeError):  # as when piped into `head`
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1


def _language_in(words: Sequence[str]) -> str | None:
    """Known before the options are parsed, since their help and their errors are in it."""
    said = [word.removeprefix("--language=") for word in words if word.startswith("--language=")]
    said += [code for option, code in pairwise(words) if option == "--language"]
    return said[-1] if said and said[-1] in LANGUAGES else None


def _add_language(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--language", choices=LANGUAGES, help=tr("of messages, charts and the brief")
    )


def _run_command(name: str, words: list[str]) -> int:
    from syphgui.cli.options import check_output_options

    module, purpose = COMMANDS[name]
    command = importlib.import_module(f"syphgui.features.{module}")
    parser = argparse.ArgumentParser(
        prog=f"syphgui {name}", description=tr(purpose), allow_abbrev=False
    )
    command.add_arguments(parser)
    _add_language(parser)
    arguments = parser.parse_args(words)
    check_output_options(arguments)
    return int(command.run(arguments))


def _open_window(words: list[str]) -> int:
    listed = "\n".join(f"  {name:<12} {tr(purpose)}" for name, (_, purpose) in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="syphgui",
        usage="syphgui [PROJECT]\n       syphgui COMMAND SOURCE [options]",
        description=tr("Syphilis transmission models. With no command, the window opens."),
        epilog=tr("commands (each has --help):\n{listed}", listed=listed),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "project", nargs="?", metavar="PROJECT", help=tr("a project or model file, or an example")
    )
    parser.add_argument("--version", action="version", version=f"SyphGUI {__version__}")
    _add_language(parser)
    arguments, rest = parser.parse_known_args(words)
    if rest or _is_unknown_word(arguments.project):
        parser.error(
            tr(
                "“{words}” is not a command or a file; use one of: {commands}",
                words=words[0],
                commands=", ".join(COMMANDS),
            )
        )
    from syphgui.workspace.qt_start import start_qt

    application = start_qt(on_screen=True)
    from syphgui.window.launch import launch

    return launch(application, arguments.project)


def _is_unknown_word(source: str | None) -> bool:
    """A mistyped command should not open a window."""
    if source is None or source != Path(source).stem or os.path.exists(source):
        return False
    from engine.model.library import built_in_models
    from engine.project.sources import example_names

    return source not in (*built_in_models(), *example_names())
