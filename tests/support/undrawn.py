"""Reports whose figures are built but not laid out or rendered, which is most of their cost."""

from pathlib import Path
from unittest import mock

from matplotlib.figure import Figure


def undrawn():
    """Within it, a figure is saved as an empty file."""
    return mock.patch.object(Figure, "savefig", lambda _, path, **options: Path(path).touch())
