"""`mitransfer clean`: remove the cached files that a study no longer needs."""

from contextlib import suppress
from pathlib import Path

from mitransfer.cli.run import load_plan
from mitransfer.workflow.results_folder import leftovers, lock_results


def clean(study: Path, dry_run: bool) -> None:
    """Remove what no job of the study reads or writes, or with `dry_run` only list it."""
    plan = load_plan(study)
    cache = Path(plan.results, "_cache")
    if cache.is_symlink():
        print(f"{cache} is a link, and links are not followed. Nothing was removed.")
        return
    if cache.is_dir() and not dry_run:
        lock_results(plan.results)
    sizes = {path: path.stat().st_size for path in leftovers(plan.graph)}
    for path in sizes:
        if dry_run:
            print(path)
        else:
            path.unlink()
            _remove_emptied(path.parent, Path(plan.results))
    amount = f"{_readable(sum(sizes.values()))} in {len(sizes)} file(s)"
    print(f"Would free {amount}." if dry_run else f"Freed {amount}.")


def _remove_emptied(folder: Path, results: Path) -> None:
    with suppress(OSError):  # It holds something else.
        while folder.parent != results:
            folder.rmdir()
            folder = folder.parent


def _readable(size: int) -> str:
    for unit, scale in (("GB", 1e9), ("MB", 1e6), ("kB", 1e3)):
        if size >= scale:
            return f"{size / scale:.1f} {unit}"
    return f"{size} bytes"
