"""MOABB's data sets before the download: the tables, options and warnings."""

import inspect
import itertools
import re
import sys
from pathlib import Path

import moabb.datasets
import pytest
import requests
from moabb.datasets.utils import dataset_list

from mitransfer import InputError
from mitransfer.datasets.downloads.download_log import OfflineError
from mitransfer.datasets.moabb.facts import facts_of, moabb_table
from mitransfer.study.moabb_options import checked_options
from mitransfer.study.moabb_warnings import fitting_window, window_warnings
from mitransfer.study.schema import Experiment
from mitransfer.workflow.plan import Plan
from support.running import HANDS, ROOT, plan_of, study_of
from support.server import loopback_only  # noqa: F401

NAMES = list(moabb_table("datasets"))


def all_options(name):
    declared = moabb_table("facts")[name]["options"]
    values = {key: v if isinstance(v, list) else [False, True] for key, v in declared.items()}
    fixed = {"accept": [True], "interval": [[0, 3], [-1, 2.5]]}
    values |= {key: fixed[key] for key in fixed if key in values}
    return [
        dict(zip(values, chosen, strict=True)) for chosen in itertools.product(*values.values())
    ]


def plan_for(name, options=None, keys=None, **experiment):
    dataset = {"moabb": name, "options": options or {}, **(keys or {})}
    return plan_of(study_of(dataset, **experiment))


def test_the_table_of_moabb_data_sets_is_true():
    public = [kind for kind in dataset_list if getattr(moabb.datasets, kind.__name__, None) is kind]
    real = {kind.__name__: kind() for kind in public if not kind.__name__.startswith("Fake")}
    assert moabb_table("datasets") == {
        name: {
            "subjects": list(d.subject_list),
            "sessions": d.n_sessions,
            "events": list(d.event_id),
        }
        for name, d in real.items()
        if d.paradigm == "imagery"
    }


def test_the_tables_have_every_argument_and_its_default():
    assert list(moabb_table("facts")) == list(moabb_table("channels")) == NAMES
    for name in NAMES:
        facts = facts_of(name, {})
        arguments = dict(inspect.signature(getattr(moabb.datasets, name)).parameters)
        assert {"subjects", "sessions"} <= set(arguments)
        # Liu2025 overwrites its `selected_sessions`.
        listed = set(arguments) - {"subjects", "sessions", "selected_sessions", "kwargs"}
        assert set(facts.options) == listed, name
        for key in listed:
            assert arguments[key].default in (None, facts.default(key)), (name, key)
        assert bool(facts.licence) == ("accept" in arguments), name


def test_classes_subjects_sessions_and_interval_follow_from_options_as_in_moabb():
    cases = [(name, options) for name in NAMES for options in all_options(name)]
    cases += [("Liu2025", {"sessions": ["pre", "post"]}), ("Cho2017", {"subjects": [4, 2]})]
    for name, options in cases:
        facts = facts_of(name, options)
        if facts.one_of and not any(options[key] for key in facts.one_of):
            continue
        real = getattr(moabb.datasets, name)(**checked_options(name, options))
        assert (facts.events, facts.subjects, facts.sessions, facts.interval) == (
            list(real.event_id),
            list(real.subject_list),
            real.n_sessions,
            pytest.approx(list(real.interval)),
        ), (name, options)


def test_rates_channels_joins_and_needs_agree_with_moabb_s_source():
    for name, listed in moabb_table("channels").items():
        kind, facts = getattr(moabb.datasets, name), facts_of(name, {})
        source = inspect.getsource(sys.modules[kind.__module__])
        assert listed["sfreq"] == kind.METADATA.acquisition.sampling_rate
        spelt = {*re.findall(r'"(\w+)"', source), *(kind.METADATA.acquisition.sensors or ())}
        assert name == "Tavakolan2017" or set(listed["channels"] or ()) <= spelt, name
        assert facts.joins == "zeros" or "build_raw_from_epochs" not in source, name
        assert bool(facts.programs) == ("extract_rar" in source), name
        # Only zip and RAR archives are unpacked in a staging folder.
        assert not re.search(r"tarfile|Untar|extract_tar|unpack_archive|\.extract\(", source), name
        assert (facts.package == "BCI2kReader") == ("BCI2kReader" in source), name


@pytest.mark.filterwarnings("ignore:.* not found")
def test_each_loader_asks_for_its_folder_by_the_sign_in_the_table(monkeypatch):
    """Each is stopped at its first request, by which time it knows where the file goes."""
    asked, get_config = set(), moabb.datasets.download.get_config

    def stop(*_, **__):
        raise OfflineError

    monkeypatch.setattr(requests.Session, "request", stop)
    monkeypatch.setattr(
        moabb.datasets.download, "get_config", lambda key: asked.add(key) or get_config(key)
    )
    Path("mne_data").mkdir()
    cases = [(name, options) for name in NAMES for options in all_options(name)]
    for name, options in cases:
        facts = facts_of(name, options)
        if not facts.one_of or any(options[key] for key in facts.one_of):
            asked.clear()
            with pytest.raises(OfflineError):
                getattr(moabb.datasets, name)(**options).get_data(facts.subjects[:1])
            expected = f"MNE_DATASETS_{facts.sign or name.upper()}_PATH"
            assert asked - {"MNE_DATA"} == {expected}, (name, options)


def test_the_subjects_with_one_session_are_those_that_the_loaders_list():
    loaders = moabb.datasets
    guttmann = loaders.guttmann_flury2025._SESSIONS_PER_SUBJECT
    counts = {
        "Kaya2018": {s: len(files) for s, files in loaders.kaya2018._SUBJECT_FILES.items()},
        "Gao2026": dict.fromkeys(sorted(loaders.gao2026._SINGLE_SESSION_SUBJECTS), 1),
        "GuttmannFlury2025_MI": guttmann,
        "GuttmannFlury2025_ME": guttmann,
    }
    for name in NAMES:
        single = [subject for subject, count in counts.get(name, {}).items() if count == 1]
        assert facts_of(name, {}).single_session == single


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("PhysionetMI", {"execute": True}, "options: 'execute' is not .* Did you mean 'executed'"),
        ("PhysionetMI", {"executed": "yes"}, "options.executed: must be true or false"),
        ("PhysionetMI", {"imagined": False}, "Set `imagined` or `executed` to true"),
        ("Yang2025", {"paradigm_type": 3}, "'3' is not one of 2C, 3C"),
        ("Yang2025", {"paradigm_type": "3C", "subjects": [12]}, "'12' is not a subject"),
        ("Lee2019_MI", {"sessions": [3]}, "'3' is not a session"),
        ("Stieger2021", {"interval": [0, 7]}, "under 6 s"),
        ("Shin2017A", {}, "GNU General Public License.*accept: true"),
        ("Shin2017B", {"accept": False}, "accept yourself"),
        ("Shin2017A", {"accept": "no"}, "must be true or false"),
    ],
)
def test_wrong_options_are_refused_at_planning(name, options, message):
    with pytest.raises(InputError, match=message):
        plan_for(name, options)


def test_options_decide_the_plan_and_the_caption():
    plan = plan_for("yang2025", {"Paradigm_type": "3c"}, classes=["feet", "left_hand"])
    assert len(plan.jobs["download"]) == 11
    assert all(
        j.settings["options"] == {"paradigm_type": "3C"} for j in plan.jobs["download"].values()
    )
    (figures,) = plan.jobs["figures"].values()
    assert figures.settings["about"]["data"] == "Yang2025 (MOABB; paradigm_type: 3C)"
    with pytest.raises(InputError, match="'feet' is not a class"):
        plan_for("Yang2025", classes=["feet", "left_hand"])


def test_only_a_sure_count_of_sessions_refuses_transfer_between_them():
    assert plan_for("Kaya2018", transfer="sessions").jobs["predict"]
    for name, keys in (("Cho2017", {}), ("Kaya2018", {"sessions": ["0"]})):
        with pytest.raises(InputError, match="no session to score"):
            plan_for(name, keys=keys, transfer="sessions")


@pytest.mark.parametrize(
    ("name", "options", "experiment", "message"),
    [
        ("Kaya2018", {}, {}, r"outlasts .* end at 1 s.*`window: \[0, 1\]` fits"),
        ("Kaya2018", {}, {"transfer": "sessions"}, "subject 1 has one session"),
        ("Yang2025", {}, {}, "1.5 s after the cue"),
        ("BNCI2020_001", {}, {"classes": ["rest", "palmar_grasp"]}, "2 s before the onset"),
        ("BNCI2015_004", {}, {"classes": ["math", "count"]}, r"before the task.*\[3.5, 6.5\]"),
        ("Wairagkar2018", {}, {}, r"every trial would be dropped.*\[0.5, 3\]"),
        ("Weibo2014", {}, {"rest": [4.25, 5.25]}, "`rest` .* reaches across a join"),
        ("Stieger2021", {"interval": [2, 5]}, {}, "2 s after the cue"),
        ("PhysionetMI", {"executed": True}, {}, "imagined and executed .* same class names"),
    ],
)
def test_warnings_come_before_the_download_and_change_nothing(name, options, experiment, message):
    plan = plan_for(name, options, {"subjects": [1, 2]}, **experiment)
    assert re.search(message, "\n".join(plan.warnings))
    assert tuple(plan.study.experiments["main"].window) == (0.5, 3.5)


def test_the_window_on_offer_draws_no_warning():
    def warnings(facts, window):
        experiment = Experiment(dataset="d", classes=HANDS, methods=["CSP"], window=window)
        return list(window_warnings(facts, experiment))

    everything = [facts_of(name, {}) for name in NAMES]
    assert sum(facts.task[1] < 3.5 for facts in everything) == 18
    for facts, window in itertools.product(everything, [(0.5, 3.5), (-4, 1), (6, 99)]):
        assert warnings(facts, window) or window[1] <= facts.task[1]
        assert not warnings(facts, fitting_window(facts, window)), facts.name


def test_no_study_of_a_paper_reaches_across_a_join():
    said = {path.stem: Plan.load([path]).warnings for path in (ROOT / "studies").glob("*.yaml")}
    # Its published window on BNCI2014_002 ends half a second after the imagery.
    late = said.pop("li2021")
    assert late and all("outlasts the trials of BNCI2014_002" in text for text in late)
    assert all("`source_classes` is not set" in text for text in said.pop("zheng2020"))
    assert not any(said.values()), said
