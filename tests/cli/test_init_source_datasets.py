"""What `mitransfer init` drafts for one or two people. All recordings are simulated."""

import re
from pathlib import Path

import pytest

from mitransfer.cli.init.source_datasets import SOURCE_DATASETS
from mitransfer.cli.main import main
from mitransfer.datasets.moabb.facts import facts_of
from mitransfer.workflow.plan import Plan
from support.folders import save
from support.running import run_jobs, table
from support.samples import raw

STUDY = Path("study.yaml")


def drafted():
    main(["init", "lab"])
    return STUDY.read_text(encoding="utf-8")


def switched_on(text):
    STUDY.write_text(re.sub(r"(?m)^  # ", "  ", text), encoding="utf-8")
    return Plan.load([STUDY]).study


def renamed(*names):
    return dict(zip(raw().ch_names, names, strict=False))


@pytest.mark.parametrize("sessions", [1, 2])
def test_the_draft_for_one_person_runs_with_all_its_methods(sessions):
    for session in range(1, sessions + 1):
        save(f"sub-1_ses-{session}_raw.fif", session)
    drafted()
    run_jobs(Plan.load([STUDY]))
    assert set(table().method) == {"Auto", "CSP", "EA-CSP", "RA", "MEKT-R"}


@pytest.mark.parametrize(("people", "transfer"), [(1, "datasets"), (2, "subjects")])
def test_the_offer_is_a_valid_study_once_switched_on(people, transfer, capsys):
    for subject in range(1, people + 1):
        save(f"sub-{subject}_raw.fif", subject)
    text = drafted()
    assert "you can add 20 subjects of PhysionetMI" in capsys.readouterr().out
    assert "match by name" not in text
    experiment = switched_on(text).experiments["cross_dataset"]
    assert (experiment.transfer, experiment.montage) == (transfer, "common")


def test_three_people_get_no_offer():
    for subject in (1, 2, 3):
        save(f"sub-{subject}_raw.fif", subject)
    assert not re.search("cross.dataset", drafted())


def test_the_data_set_has_the_classes():
    save("sub-1_raw.fif", 1, markers={"right_hand": "tongue"})
    assert switched_on(drafted()).datasets["iv2a"].moabb == "BNCI2014_001"


def test_electrodes_that_no_data_set_has_are_interpolated_to():
    save("sub-1_raw.fif", 1, rename=renamed("CCP3h", "CCP4h", "FCC3h", "FCC4h"))
    assert switched_on(drafted()).experiments["cross_dataset"].montage == "interpolate"


def test_what_has_no_usable_name_is_to_be_named_first():
    markers = {"left_hand": "1", "right_hand": "2"}
    save("sub-1_raw.fif", 1, markers=markers, rename=renamed("ch1", "ch2", "ch3", "ch4"))
    text = drafted()
    assert "Classes match by name" in text
    assert "Channels match by name" in text
    named = text.replace("first:", "left_hand:").replace("second:", "right_hand:")
    named = named.replace("[first, second]", "[left_hand, right_hand]")
    assert list(switched_on(named).experiments) == ["main", "cross_dataset"]


@pytest.mark.parametrize("name", SOURCE_DATASETS)
def test_what_is_offered_is_imagined_and_needs_nothing_else(name):
    facts = facts_of(name, {})
    assert (facts.activity, facts.cue) == ("imagined movement", 0)
    assert not (facts.licence or facts.programs or facts.package or facts.caveats)
