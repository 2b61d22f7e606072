"""The commands and their arguments. Each imports its libraries only when it runs."""

import argparse
import importlib
import os
import signal
import sys
from pathlib import Path
from typing import Any

import mitransfer
from mitransfer.errors import InputError
from mitransfer.study.yaml_text import parse_yaml
from mitransfer.workflow.workers.failures import plain_errors


def parser() -> argparse.ArgumentParser:
    """The arguments of all commands."""
    top = argparse.ArgumentParser(
        "mitransfer",
        description="Transfer learning for motor-imagery EEG, evaluated without leakage.",
    )
    top.add_argument("--version", action="version", version=mitransfer.__version__)
    commands = top.add_subparsers(dest="command", required=True)

    run = commands.add_parser(
        "run",
        help="run a study",
        usage="mitransfer run STUDY --cores N [Snakemake arguments]",
        description="Run a study. Add `scores` to stop before the report, -n to see what would "
        "run and why, or --verbose for Snakemake's own output.",
    )
    run.add_argument("study", type=Path, metavar="STUDY")
    run.add_argument("arguments", nargs=argparse.REMAINDER, help="passed on to Snakemake")

    clean = commands.add_parser("clean", help="remove cached files that a study no longer needs")
    clean.add_argument("study", type=Path, metavar="STUDY")
    clean.add_argument("-n", "--dry-run", action="store_true", help="list them, and remove none")

    inspect = commands.add_parser("inspect", help="show channels, rate, length and markers")
    inspect.add_argument("place", type=Path, metavar="FILE_OR_FOLDER")

    init = commands.add_parser("init", help="write a study for a folder, or a simulated one")
    init.add_argument("folder", type=Path, nargs="?", metavar="FOLDER")
    init.add_argument("-o", "--output", type=Path, default=Path("study.yaml"))

    methods = commands.add_parser("methods", help="list the catalogue of methods")
    methods.add_argument("--stages", action="store_true", help="list the stages of recipes")
    _add_decoder_commands(commands)
    return top


def _add_decoder_commands(commands: Any) -> None:
    listed: dict[str, Any] = {"nargs": "+", "action": "extend", "default": []}
    settings = {"dest": "settings", "action": "append", "default": [], "type": _setting}

    fit = commands.add_parser("fit", help="train a method on an experiment, and save it")
    fit.add_argument("study", type=Path, metavar="STUDY")
    fit.add_argument("--experiment", help="which experiment, if the study has several")
    fit.add_argument("--method", help="default: the experiment's only method, or else Auto")
    fit.add_argument(
        "--set", **settings, metavar="KEY=VALUE", help="a hyperparameter of the method"
    )
    fit.add_argument("--subjects", **listed, metavar="SUBJECT", help="train on these subjects only")
    fit.add_argument("--without", **listed, metavar="SUBJECT", help="leave these subjects out")
    fit.add_argument("-o", "--output", type=Path, default=Path("decoder.npz"))
    fit.add_argument("--force", action="store_true", help="overwrite the output")
    fit.add_argument("--cores", default="all", help="cores for preprocessing the recordings")

    predict = commands.add_parser("predict", help="label the cues of a new recording")
    predict.add_argument("decoder", type=Path, metavar="DECODER")
    predict.add_argument(
        "recordings", type=Path, nargs="+", metavar="RECORDING", help="the runs of one session"
    )
    predict.add_argument(
        "--cue", **listed, metavar="MARKER", help="markers of cues whose class is unknown"
    )
    labelled = predict.add_mutually_exclusive_group()
    labelled.add_argument(
        "--calibration",
        type=_count,
        default=0,
        metavar="N",
        help="use N calibration trials in all, the first of each class",
    )
    labelled.add_argument(
        "--calibration-trials", **listed, type=_count, metavar="TRIAL", help="or use these trials"
    )
    predict.add_argument(
        "--set",
        **settings,
        metavar="KEY=VALUE",
        help="a key of the data set, such as events or sfreq",
    )
    predict.add_argument(
        "--trust", action="store_true", help="run Python code that the decoder names"
    )
    predict.add_argument("-o", "--output", type=Path, help="a CSV file; default: print it")


def _setting(text: str) -> tuple[str, Any]:
    key, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write KEY=VALUE, not '{text}'")
    try:
        return key.strip(), parse_yaml(value)
    except InputError as error:
        raise argparse.ArgumentTypeError(f"{key}: {error}") from None


def _count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"must be a whole number of 0 or more, not '{text}'")
    return int(text)


def main(argv: list[str] | None = None) -> None:
    """Run the command that `argv` names. No failure shows a stack."""
    with plain_errors():
        arguments = vars(parser().parse_args(argv))
        command = arguments.pop("command")
        module = "init.command" if command == "init" else command
        try:
            getattr(importlib.import_module(f"mitransfer.cli.{module}"), command)(**arguments)
        except BrokenPipeError:
            # The reader, such as `head`, has what it wants. Python would complain again on leaving.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except KeyboardInterrupt:
            sys.exit(128 + signal.SIGINT)
