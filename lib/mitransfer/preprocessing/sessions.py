"""From a subject's epochs to its sessions of covariances."""

from typing import Any

import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import listing
from mitransfer.geometry.means import mean
from mitransfer.geometry.rank import with_full_rank
from mitransfer.names import name_key
from mitransfer.preprocessing.covariances import estimate
from mitransfer.preprocessing.epoch_files import SubjectEpochs
from mitransfer.preprocessing.epochs import Block
from mitransfer.preprocessing.quality.order import judge_order
from mitransfer.preprocessing.settings import Notes
from mitransfer.preprocessing.subject import Session, Subject, channel_indices, common_channels

_MEANS = ("euclid", "riemann", "logeuclid")


def prepare_subject(
    epochs: SubjectEpochs, path: str, classes: list[str], estimator: str, unlabelled: str = ""
) -> Subject:
    """The covariances of a subject's trials of `classes`, by session. `path` holds its `epochs`.

    `unlabelled` is the one of `classes`, if any, that stands for cues of unknown class.
    """
    notes = Notes(f"subject {epochs.subject}", list(epochs.notes))
    blocks: list[Block] = []  # those with trials of `classes`
    by_session: dict[str, list[int]] = {}  # their indices among all blocks
    for index, (_, name, block) in enumerate(epochs.blocks):
        if set(block.labels) & set(classes):
            blocks.append(block)
            by_session.setdefault(name_key(name), []).append(index)
    channels = common_channels(block.channels for block in blocks)
    unnamed = {block.width for block in blocks if not block.named}
    if blocks and (not channels or len(unnamed) > 1):
        notes.fault("the channels of its files cannot be matched by name. Name them alike.")
        by_session = {}
    elif lost := {name for block in blocks for name in block.channels} - set(channels):
        notes.warn(
            f"channels dropped, not usable in all its files: {', '.join(sorted(lost))}.",
            kind="channels_dropped",
            reason="not in all files",
        )
    if len(rates := {block.sfreq for block in blocks if block.sfreq}) > 1:
        notes.info(f"its files have different sampling rates: {listing(sorted(rates))} Hz.")
    sessions = []
    for indices in by_session.values():
        name = epochs.blocks[indices[0]][1]
        of_session = notes.about(f"{notes.where}, session {name}")
        session = _session(name, epochs, indices, channels, classes, estimator, of_session)
        if len(session.labels) and unlabelled not in session.labels:
            ready_cut = any(epochs.blocks[index][2].ready_cut for index in indices)
            session.order = judge_order(session, ready_cut, of_session)
        sessions.append(session)
    return Subject(
        epochs.subject,
        path,
        channels,
        all(block.named for block in blocks),
        blocks[0].width if blocks else 0,
        [file for file, _, _ in epochs.blocks],
        epochs.blocks[0][2].markers if epochs.blocks else "none",
        notes.entries,
        epochs.checksums,
        sessions,
        _recordings(epochs),
    )


def _recordings(epochs: SubjectEpochs) -> list[dict[str, Any]]:
    """What became of each file, for `recordings.csv`."""
    found: dict[str, dict[str, Any]] = {
        run["file"]: {**run, "channels": [], "left_out": {}, "dropped": []} for run in epochs.runs
    }
    for file, _, block in epochs.blocks:
        if file in found:
            dropped = [pair for pair in zip(block.labels, block.dropped, strict=True) if pair[1]]
            found[file] |= {
                "channels": block.channels,
                "left_out": block.left_out,
                "dropped": dropped,
                "seconds_per_trial": _usual_gap(block),
            }
    return list(found.values())


def _usual_gap(block: Block) -> float | None:
    times = [time for time in block.seconds if time is not None]
    return float(np.median(np.diff(times))) if len(times) > 1 and not block.ready_cut else None


def _session(
    name: str,
    epochs: SubjectEpochs,
    indices: list[int],
    channels: list[str],
    classes: list[str],
    estimator: str,
    notes: Notes,
) -> Session:
    """The session that consists of the blocks at `indices` of the epochs."""
    labels: list[str] = []
    task, rest, places = [], [], []
    for index in indices:
        file, _, block = epochs.blocks[index]
        rows = np.flatnonzero(np.isin(block.labels, classes))
        _note_trials(block, rows, len(labels), notes.about(file))
        picks = channel_indices(block.channels, channels)
        if block.sfreq is None:
            task.append(block.task[np.ix_(rows, picks, picks)])
        else:
            task.append(estimate(block.task[np.ix_(rows, picks)], estimator))
            if block.task.shape[2] <= len(picks) and estimator == "sample":
                notes.about(file).warn(
                    "trials have no more samples than channels, so covariances are OAS "
                    "(oracle approximating shrinkage) estimates.",
                    kind="shrinkage",
                )
        if block.rest is None:
            rest.append(task[-1] * np.nan)
        else:
            rest.append(estimate(block.rest[np.ix_(rows, picks)], estimator))
        labels += [block.labels[row] for row in rows]
        places += [(index, row) for row in rows]
    matrices = np.concatenate(task)
    kept = np.flatnonzero(np.isfinite(matrices[:, 0, 0]))
    session = Session(name, matrices[kept], np.array(labels)[kept], kept, np.array(places)[kept])
    if len(kept):
        _add_references(session, np.concatenate(rest)[kept], notes)
    return session


def _note_trials(block: Block, rows: Array, first: int, notes: Notes) -> None:
    reasons = [block.dropped[row] for row in rows]
    for reason in filter(None, dict.fromkeys(reasons)):
        numbers = [str(first + place) for place, why in enumerate(reasons) if why == reason]
        notes.warn(
            f"trials dropped, {reason}: {', '.join(numbers)}.", kind="trials_dropped", reason=reason
        )
    if count := sum(block.overlaps[row] for row in rows):
        notes.warn(
            f"the window runs into the next cue in {count} of {len(rows)} trials, which then "
            "share signal. Shorten `window` or `rest`, or check `events`.",
            kind="shared_signal",
        )
    if block.rest is not None and (count := np.isnan(block.rest[rows, 0, 0]).sum()):
        # The end of a file often cuts off the last one.
        say = notes.info if count == 1 else notes.warn
        say(f"{count} of {len(rows)} trials have no usable rest window.")


def _add_references(session: Session, rest: Array, notes: Notes) -> None:
    """Bring the covariances to full rank, and add their means over the task and the rest."""
    session.covariances, ranks = with_full_rank(session.covariances)
    if (rank := int(np.median(ranks))) < rest.shape[1]:
        notes.info(
            f"the covariances have rank {rank} on {rest.shape[1]} channels; the missing part was "
            "regularised.",
            kind="regularised",
        )
    periods = {"task": session.covariances}
    if (usable := np.isfinite(rest[:, 0, 0])).any():
        periods["rest"], _ = with_full_rank(rest[usable])
        rest[usable] = periods["rest"]
        session.rest = rest
    for period, matrices in periods.items():
        session.references |= {f"{period}_{kind}": mean(matrices, kind) for kind in _MEANS}
