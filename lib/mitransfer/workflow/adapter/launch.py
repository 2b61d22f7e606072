"""`python -m snakemake`, in fewer words until the workflow is read and speaks for itself."""

import io
import logging
import signal
import sys
from contextlib import redirect_stderr


def launch() -> None:
    """Run Snakemake on this process's arguments."""
    from snakemake import cli
    from snakemake.logging import logger

    parse = cli.parse_args

    def parse_quietly(argv: list[str] | None) -> object:
        said = io.StringIO()
        try:
            with redirect_stderr(said):
                return parse(argv)
        finally:
            sys.stderr.write(_worth_showing(said.getvalue()))

    cli.parse_args = parse_quietly
    logger.addFilter(_without_early_stack)
    cli.main()


def _without_early_stack(record: logging.LogRecord) -> bool:
    """What fails before the workflow is read is an argument, such as that of --config."""
    is_read = "mitransfer.workflow.adapter.listener" in sys.modules
    if not is_read and record.levelno >= logging.ERROR and (error := sys.exception()):
        record.msg = f"Error: {error}"
    return True


def _worth_showing(text: str) -> str:
    """Neither the line on profiles, nor the long usage that comes before a wrong argument."""
    _, marker, mistake = text.rpartition(": error: ")
    if marker:
        return f"Error: {mistake}"
    lines = text.splitlines(keepends=True)
    return "".join(line for line in lines if "for setting default command line" not in line)


if __name__ == "__main__":
    try:
        launch()
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
