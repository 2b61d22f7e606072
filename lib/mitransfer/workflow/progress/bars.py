"""Progress in a terminal: a bar for each phase. Only this module imports rich."""

from collections.abc import Callable

from rich.console import Console, Group
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from mitransfer.workflow.progress.phases import PhaseProgress, clock

_WIDEST = 80  # characters
_MOST_NEWS = 3


class Bars:
    """Beneath the bars stands the start of each of the `news`, until the run ends."""

    def __init__(
        self, phases: list[PhaseProgress], news: Callable[[], list[str]], colour: bool
    ) -> None:
        self._phases, self._news = phases, news
        self._console = Console(stderr=True, no_color=None if colour else True, highlight=False)
        self._live = Live(
            console=self._console,
            get_renderable=self._screen,
            refresh_per_second=2,
            transient=True,
            redirect_stdout=False,
        )
        self._live.start(refresh=True)
        # A killed or suspended process could not bring the cursor back.
        self._console.show_cursor(True)

    def say(self, text: str) -> None:
        """Print above the bars."""
        self._console.print(Text(text), soft_wrap=True)

    def completed(self, phase: PhaseProgress) -> None:
        """The next refresh shows it."""

    def close(self, keep: bool) -> None:
        """Stop drawing, and either `keep` the bars on the screen or wipe them."""
        self._live.stop()
        if keep:
            self._console.print(self._table())

    def _screen(self) -> Group:
        news = self._news()
        if len(news) > _MOST_NEWS:
            news = [*news[: _MOST_NEWS - 1], f"and {len(news) - _MOST_NEWS + 1} more, at the end"]
        lines = [Text(text.partition("\n")[0], "dim") for text in news]
        for line in lines:
            line.truncate(self._width, overflow="ellipsis")
        return Group(self._table(), *lines)

    @property
    def _width(self) -> int:
        """The terminal's echo of Ctrl-C must fit, or it begins a line that is never wiped."""
        return min(self._console.width - len("^C "), _WIDEST)

    def _table(self) -> Table:
        table = Table.grid(padding=(0, 1), expand=True)
        table.width = self._width
        digits = max(len(str(phase.total)) for phase in self._phases)
        table.add_column(no_wrap=True)
        table.add_column(ratio=1)
        table.add_column(justify="right", no_wrap=True, width=2 * digits + 1)
        table.add_column(no_wrap=True, width=len("10:00:00 left"))
        for phase in self._phases:
            bar = ProgressBar(
                phase.total, phase.done, complete_style="cyan", finished_style="green"
            )
            table.add_row(phase.name, bar, f"{phase.done}/{phase.total}", _state(phase))
        return table


def _state(phase: PhaseProgress) -> Text:
    if phase.failed:
        return Text(f"{len(phase.failed)} failed", "red")
    if phase.done == phase.total:
        return Text(f"took {clock(phase.seconds)}", "dim")
    if (left := phase.seconds_left) is not None:
        return Text(f"{clock(max(left, 1))} left")
    return Text(f"{clock(phase.seconds)} so far") if phase.running else Text("waiting", "dim")
