"""Who is who, going by names alone, and the patterns that say so."""

from pathlib import Path

import pytest

from mitransfer.cli.init.file_patterns import write_files
from mitransfer.cli.init.identities import identify
from mitransfer.errors import InputError
from mitransfer.study.inventory import take_inventory
from mitransfer.study.known_layouts import layout_warnings
from mitransfer.study.loading import validate
from support.running import study_of


def touch(names):
    paths = [Path("lab", name.replace("~", " ")) for name in names.split()]
    for path in paths:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    return paths


def inventory(**keys):
    return take_inventory(validate(study_of(keys)).datasets["data"])


def found(**keys):
    return {
        Path(file["path"]): ":".join([subject, file["session"], file["run"]])
        for subject, files in inventory(**keys).files.items()
        for file in files
    }


@pytest.mark.parametrize(
    ("names", "expected", "plain"),
    [
        ("sub-01_ses-1.edf sub-01_ses-2.edf sub-P2_ses-1.edf", "01:1:0 01:2:0 P2:1:0", True),
        ("S1/S1R04.edf S1/S1R08.edf S2/S2R04.edf", "1:0:04 1:0:08 2:0:04", True),
        ("sess01_subj01.mat sess02_subj01.mat sess01_subj02.mat", "01:01:0 01:02:0 02:01:0", True),
        ("MI_2021_P1.mat MI_2022_P1.mat MI_2021_P2.mat", "1:2021:0 1:2022:0 2:2021:0", True),
        ("P1_S1.edf P1_S2.edf P1_S3.edf P2_S1.edf", "1:1:0 1:2:0 1:3:0 2:1:0", True),
        ("A01T.gdf A01E.gdf A02T.gdf", "01:T:0 01:E:0 02:T:0", False),
        ("B0101T.gdf B0104E.gdf B0201T.gdf B0204E.gdf", "01:01:T 01:04:E 02:01:T 02:04:E", False),
        ("1001.edf 1002.edf 1003.edf", "1001:0:0 1002:0:0 1003:0:0", False),
        ("C01.edf C02.edf H01.edf", "C01:0:0 C02:0:0 H01:0:0", False),
        ("day1/anna.edf day2/anna.edf day1/bo.edf", "anna:1:0 anna:2:0 bo:1:0", False),
        ("anna.edf anna2.edf zoë.edf zoë_3.edf", "anna:0:0 anna:0:2 zoë:0:0 zoë:0:3", False),
        ("c3_jedi_edf.edf c3_por_edf.edf c3_try2_edf.edf", "jedi:0:0 por:0:0 try:0:2", False),
        ("9/EEG.xdf 11/EEG.xdf", "9:0:0 11:0:0", False),
        ("Train/a_1.edf Test/a_1.edf Train/a_2.edf", "1:Train:0 1:Test:0 2:Train:0", False),
        ("Train/run1.edf Train/run2.edf Test/run1.edf", "1:Train:1 1:Train:2 1:Test:1", False),
        ("SubjectA1.mat SubjectB1.mat", "A1:0:0 B1:0:0", True),
        ("张三1.edf 张三2.edf 李四1.edf", "张三:0:1 张三:0:2 李四:0:1", False),
        ("anna~(1).edf anna~(2).edf bo~(1).bdf", "anna:0:1 anna:0:2 bo:0:1", False),
        (
            "2021-12-22--15-51-50_Dan2/raw.fif 2022-01-05--16-14-05_Dan/raw.fif "
            "2022-01-05--16-30-35_Ori/raw.fif",
            "Dan:2021-12-22:15-51-50 Dan:2022-01-05:16-14-05 Ori:2022-01-05:16-30-35",
            False,
        ),
        (
            "record-[2019.03.12-10.15.00].gdf record-[2019.03.14-11.00.09].gdf",
            "1:2019.03.12:10.15.00 1:2019.03.14:11.00.09",
            False,
        ),
        (
            "20200102_1015_anna.csv 20200103_0930_anna.csv 20200103_1400_bo.csv",
            "anna:20200102:1015 anna:20200103:0930 bo:20200103:1400",
            False,
        ),
        ("anna_part1.edf anna_part2.edf bo_part1.edf", "anna:0:1 anna:0:2 bo:0:1", False),
        ("anna_P300.edf bo_P300.edf", "anna:0:0 bo:0:0", False),
        ("a/1572814991.edf a/1572814999.edf", "1:0:1572814991 1:0:1572814999", False),
        ("151019_1.edf 151020_1.edf 151020_2.edf", "1:151019:0 1:151020:0 2:151020:0", False),
        ("3Mar21_al.edf 4Apr21_al.edf 4Apr21_bo.edf", "al:3Mar21:0 al:4Apr21:0 bo:4Apr21:0", False),
        (
            "fast/al.edf fast/bo.edf fast/cy.edf slow/al.edf",
            "al:0:fast bo:0:fast cy:0:fast al:0:slow",
            False,
        ),
        ("ill/sub-1.edf well/sub-1.edf well/sub-2.edf", "1:0:ill 1:0:well 2:0:well", False),
    ],
)
def test_the_people_behind_file_names(names, expected, plain):
    paths = touch(names)
    identities = identify(Path("lab"), paths)
    who = found(**write_files(Path("lab"), identities, {}))
    assert [who[path] for path in paths] == expected.split()
    assert identities.plain == plain


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ("lab/{subject:letters}{run:digits?}.edf", ["anna:0:0", "anna:0:2", "bo:0:10"]),
        ("lab/{subject:anna|bo}{session?}.edf", ["anna:0:0", "anna:2:0", "bo:10:0"]),
        ("lab/{subject:2}*.edf", ["an:0:0", "an:0:0", "bo:0:0"]),
        (
            [{"path": "lab/anna2.edf", "subject": "anna", "session": 2}, "lab/{subject}.edf"],
            ["anna:0:0", "anna:2:0", "bo_10:0:0"],
        ),
    ],
)
def test_forms_of_fields_and_lists_of_patterns(files, expected):
    paths = touch("anna.edf anna2.edf bo_10.edf")
    who = found(files=files)
    assert [who[path] for path in paths] == expected


def test_files_are_excluded_and_names_are_one_person():
    touch("a/anna.edf a/Anna2.edf a/bo.edf a/test.edf old/bo.edf")
    files = inventory(
        files="lab/*/{subject}.edf",
        exclude=["lab/old", "lab/*/te*.edf"],
        same_subject={"anna": "anna2"},
    ).files
    assert {name: len(runs) for name, runs in files.items()} == {"anna": 2, "bo": 1}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"exclude": "lab/ana.edf"}, "exclude: no file matches 'lab/ana.edf'"),
        ({"exclude": "lab"}, "leaves no recording"),
        ({"same_subject": {"anna": ["ana"]}}, "no subject 'ana'"),
        ({"same_subject": {"x": ["anna"], "y": ["anna"]}}, "is both x and y"),
        ({"files": "lab/{subject:words}.edf"}, "'words' is not a form"),
        ({"files": [{"path": "lab/bo.edf", "subjet": 1}]}, "Did you mean 'subject'"),
        ({"files": []}, "empty list"),
    ],
)
def test_a_mistake_in_choosing_files_is_named(keys, message):
    touch("anna.edf bo.edf")
    with pytest.raises(InputError, match=message):
        inventory(**{"files": "lab/{subject}.edf", **keys})


def test_pooling_physionets_kinds_of_run_gets_a_warning():
    touch("S001R01.edf S001R04.edf S001R06.edf S001R08.edf")
    pattern = "lab/S{subject}R{run}.edf"
    (warning,) = layout_warnings(inventory(files=pattern).files)
    assert "runs 6, 10, 14 are imagined both fists" in warning
    assert not layout_warnings(inventory(files=pattern, runs=[4, 8]).files)


@pytest.mark.parametrize(
    ("names", "first"),
    [
        ("S1/L1.csv S1/R1.csv S2/L2.csv S2/R1.csv", {"subject": "1", "class": "L", "run": "1"}),
        (
            "p1_left_20200101.csv p1_right_20200102.csv p2_left_20200103.csv",
            {"subject": "1", "class": "left", "run": "20200101"},
        ),
    ],
)
def test_the_class_in_a_name_and_no_session_of_one_class(names, first):
    paths = touch(names)
    assert identify(Path("lab"), paths, with_class=True).fields(paths[0]) == first
