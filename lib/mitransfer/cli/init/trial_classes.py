"""Where each trial's class comes from: its marker, a second file, or its file's name."""

from collections import Counter
from statistics import median

from mitransfer.cli.init.class_markers import Events, class_of, guess_events, named_events
from mitransfer.cli.init.draft import Draft
from mitransfer.cli.init.identities import identify
from mitransfer.cli.init.probe import Glance
from mitransfer.cli.init.settings import USUAL_WINDOW
from mitransfer.cli.init.vocabulary import CLASSES, class_named
from mitransfer.errors import InputError, listing
from mitransfer.io.events.label_files import LONGEST_TRIAL_SECONDS
from mitransfer.names import name_key, natural_order
from mitransfer.preprocessing.cues.markers import class_cues
from mitransfer.preprocessing.cues.repeats import once_each
from mitransfer.preprocessing.settings import Notes

_TRIAL_SECONDS = 4
_GRAZ = {"left_hand": "1", "right_hand": "2", "feet": "3", "tongue": "4"}


def physionet_events(kind: str) -> Events:
    """What T1 and T2 mean in this kind of PhysioNet's runs."""
    first, second = ("left_hand", "right_hand") if "left" in kind else ("hands", "feet")
    return Events({first: ["T1"], second: ["T2"]}, named=True)


def events_by_marker(draft: Draft) -> Events | None:
    """None if the markers give no two classes."""
    if _has_graz_labels(draft):
        counts = sum((glance.markers for glance in draft.glances), Counter[str]())
        codes = {name: (str(768 + int(label)), label) for name, label in _GRAZ.items()}
        markers = {name: [code for code in pair if code in counts] for name, pair in codes.items()}
        doubt = "the labels 1 to 4 are taken for GDF's classes 769 to 772, as in the Graz sets."
        return Events({name: present for name, present in markers.items() if present}, True, doubt)
    return guess_events([_candidates(glance) for glance in draft.glances])


def _candidates(glance: Glance) -> Counter[str]:
    if "labels" not in glance.second_files:
        return glance.markers
    places = [cues for place, cues in glance.recording.cues.items() if place.startswith("labels")]
    return Counter(places[0].markers) if places else glance.markers


def _has_graz_labels(draft: Draft) -> bool:
    paired = [glance for glance in draft.glances if "labels" in glance.second_files]
    return bool(paired) and all(
        glance.markers.keys() & {"783", "769"}
        and {"1", "2"} <= _candidates(glance).keys() <= set(_GRAZ.values())
        for glance in paired
    )


def events_by_name(draft: Draft) -> Events | None:
    """Classes from the files' names, unless the files' own markers give them. Counts trials."""
    glances = draft.glances
    mixed = [glance for glance in glances if named_events([glance.markers])]
    others = [glance.markers for glance in glances if not named_events([glance.markers])]
    if len(mixed) > len(glances) / 2 or named_events(others):
        return None
    identities = identify(draft.folder, [glance.path for glance in glances], with_class=True)
    values = {}
    for glance in glances:
        if value := identities.fields(glance.path).get("class"):
            values[glance.path] = value
    distinct = {name_key(value): value for value in values.values()}
    markers: dict[str, list[str]] = {}
    for value in sorted(distinct.values(), key=natural_order):
        markers.setdefault(_class_name(value), []).append(value)
    named = len(markers.keys() & CLASSES.keys()) > 1
    with_markers = sum(len(glance.markers) > 1 for glance in glances) > len(glances) / 2
    if len(markers) < 2 or len(values) <= len(mixed) or (with_markers and not named):
        return None
    # Other words may as well be people, unless the people are known or each file is one trial.
    kinds = {slot.kind for slot, role in identities.roles.items() if role in ("subject", "class")}
    single = all(
        glance.recording.form == "continuous" and not _is_long(glance) for glance in glances
    )
    if not (named or single or kinds & {"subject", "s_number", "class"}):
        return None
    order = [name for name in CLASSES if name in markers]
    order += [name for name in markers if name not in CLASSES]
    doubt = "each file's class is taken from its name, and holds for all of its trials."
    events = Events({name: markers[name] for name in order}, named, doubt)
    draft.leave_out(
        {glance.path: "has no class in its name" for glance in glances if glance.path not in values}
    )
    cue = _cut_long_files(draft)
    for glance in draft.glances:
        marker = values[glance.path]
        draft.trials[glance.path] = events.count(Counter({marker: _trials_in(draft, glance, cue)}))
    if cue:
        endings = ["", f"/{cue}"] if not all(map(_is_long, draft.glances)) else [f"/{cue}"]
        events.markers = {
            name: [marker + ending for marker in of_class for ending in endings]
            for name, of_class in events.markers.items()
        }
    return events


def _class_name(value: str) -> str:
    """Our name for the class that a part of a file's name stands for, or else that part."""
    if name := class_named(value) or class_of(value):
        return name
    return value if value[0].isalpha() else f"class_{value}"


def _is_long(glance: Glance) -> bool:
    recording = glance.recording
    samples = LONGEST_TRIAL_SECONDS * (recording.sfreq or 0)
    return recording.form == "continuous" and recording.data.shape[-1] > samples


def _cut_long_files(draft: Draft) -> str | None:
    """The marker that starts a trial in long files; or None, with `trial_length` if needed."""
    long = [glance for glance in draft.glances if _is_long(glance)]
    if not long:
        return None
    counts = sum((glance.markers for glance in long), Counter[str]())
    repeated = [
        marker
        for marker in counts
        if marker != "0" and median(glance.markers[marker] for glance in long) >= 3
    ]
    if repeated:
        cue = max(repeated, key=counts.__getitem__)
        draft.check("events", f"of the markers {listing(counts, 8)}, {cue} is taken for the cue.")
        return cue
    draft.dataset["trial_length"] = _TRIAL_SECONDS
    draft.check(
        "trial_length",
        "the files have no cues, so each is cut into pieces of this many seconds. Pieces of one "
        "file are alike for reasons other than the class, which flatters a score within a session.",
    )
    return None


def _trials_in(draft: Draft, glance: Glance, cue: str | None) -> int:
    recording = glance.recording
    if recording.form != "continuous":
        return len(recording.data)
    if "trial_length" in draft.dataset:
        return int(recording.data.shape[-1] / (_TRIAL_SECONDS * (recording.sfreq or 1)))
    return glance.markers[cue] if cue and _is_long(glance) else 1


def leave_out_files_without_trials(draft: Draft, events: Events) -> None:
    """Count each file's trials, and leave out those with none of either class."""
    reasons = {}
    for glance in draft.glances:
        trials = draft.trials.setdefault(glance.path, events.count(glance.markers))
        if not trials.total():
            reason = f"has no trial of {' or '.join(events.classes)}"
            if glance.markers:
                reason += f", only the markers {listing(sorted(glance.markers), 6)}"
            failed = [text for text in glance.recording.warnings if "beside it" in text]
            reasons[glance.path] = "; ".join([reason, *failed])
    draft.leave_out(reasons)


def count_as_a_run_would(draft: Draft, events: Events) -> None:
    """Count a trial once, though it be marked twice, and pass on what a run would say."""
    compared = {name: events.markers[name] for name in events.classes}
    for glance in draft.glances:
        recording, notes = glance.recording, Notes()
        try:
            cues = class_cues(recording, compared, draft.dataset.get("cues"))
        except InputError as error:
            recording.warnings.append(f"it {error}")
            continue
        if recording.form == "continuous" and glance.sfreq and not recording.joined_trials:
            cues = once_each(cues, glance.sfreq, USUAL_WINDOW[1], notes)
        draft.trials[glance.path] = Counter(cues.markers)
        recording.warnings += [entry["text"] for entry in notes.entries]


def choose_place(draft: Draft, events: Events) -> None:
    """Set `cues` if the classes' markers stand in several places that disagree."""
    for glance in draft.glances:
        places = {
            place: cues
            for place, cues in glance.recording.cues.items()
            if events.count(Counter(cues.markers))
        }
        totals = {events.count(Counter(cues.markers)).total() for cues in places.values()}
        label_places = [place for place in places if place.startswith("labels at")]
        if len(totals) > 1 or len(label_places) > 1:
            first = next(iter(places))
            if all(first in other.recording.cues for other in draft.glances):
                draft.dataset["cues"] = first
            draft.check("cues", f"the classes' markers are in {listing(places)}. Which are cues?")
            return
