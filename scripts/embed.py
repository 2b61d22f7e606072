"""t-SNE of one view's points."""

from pathlib import Path

from mitransfer.report.data.embedding import embed
from mitransfer.storage import read_arrays, write_arrays


def main(output: Path, view: str, seed: int) -> None:
    points = read_arrays(Path(view))[1].get("points")
    write_arrays(output, {}, {} if points is None else {"embedded": embed(points, seed)})
