"""`python -m snakemake`, without its note on profiles, or its usage before a wrong argument."""

import io
import signal
import sys
from contextlib import redirect_stderr

from mitransfer.workflow.workers.failures import plain_errors


def launch() -> None:
    """Run Snakemake on this process's arguments."""
    from snakemake import cli

    said = io.StringIO()
    try:
        with redirect_stderr(said):
            parser, arguments = cli.parse_args(None)
        cli.parse_config(arguments.config)
    except SystemExit as stop:
        _, marker, mistake = said.getvalue().rpartition(": error: ")  # argparse's form
        sys.stderr.write(f"Error: {mistake}" if marker else mistake)
        sys.exit(stop.code)
    except Exception as error:
        sys.exit(f"Error: {error}")
    with plain_errors():
        sys.exit(0 if cli.args_to_api(arguments, parser) else 1)


if __name__ == "__main__":
    try:
        launch()
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
