"""The report of simulated studies: its numbers, its files, and the page in a browser."""

import contextlib
import os
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml
from playwright.sync_api import sync_playwright
from scipy import stats

from mitransfer import InputError
from mitransfer.report.data.blocks import Table, as_csv, as_latex
from mitransfer.report.text.answer import summary
from mitransfer.storage import read_json
from support.reports import first_results, says
from support.running import HANDS, SMALL, plan_of, run_jobs, study_of, table

pytestmark = pytest.mark.xdist_group("report")

HOSTILE = "=1+1 <img src=x onerror=alert(1)> $\\frac{a$ 50%_&"
SIMULATED = {"subjects": 4, "trials": 10, "channels": 8, "sessions": 2}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    mine = {"name": HOSTILE, "recipe": ["align", "tangent", "lda"], "baseline": "CSP"}
    methods = [
        "CSP",
        "EA-CSP",
        "REA-SS-CSP",
        "REA-CSP",
        "CS2",
        {"name": "RA-TS", "k": [2, 9]},
        mine,
    ]
    classes = ["_<b>$left$", "right"]
    events = dict(zip(classes, HANDS, strict=True))
    common = {"dataset": "data", "classes": classes}
    study = {
        "title": "Left <i>or</i> right",
        "datasets": {
            "data": {"simulated": SIMULATED, "events": events},
            "other": {"simulated": {**SIMULATED, "channels": 3, "subjects": 2}, "events": events},
        },
        "experiments": {
            "main": {
                **common,
                "methods": methods,
                "calibration": [4, 6],
                "repeats": 2,
                "oracle": True,
                "unlabelled": [6, 12],
            },
            "../<i>days": {
                **common,
                "transfer": "sessions",
                "methods": ["CSP-relative", "CSP-MA", "CSP-MA-CMA"],
            },
            "few": {
                **common,
                "dataset": "other",
                "calibration": 6,
                "repeats": 1,
                "methods": ["CSP", "CSP-LDA", "EA-CSP"],
            },
        },
    }
    home = tmp_path_factory.mktemp("report")
    with contextlib.chdir(home):
        run_jobs(study, until="report")
    return home / "results"


def exported(folder, name, experiment="main"):
    path = folder / experiment / "tables" / f"{name}.csv"
    return pd.read_csv(path, encoding="utf-8-sig", keep_default_na=False).set_index("Method")


def by_subject(folder, selection):
    scores = table(results=folder).query(
        f"calibration == 6 and selection {selection} 'test-labels'"
    )
    sessions = scores.groupby(["method", "params", "target", "session"]).accuracy.mean()
    return 100 * sessions.groupby(["method", "params", "target"]).mean()


def test_the_subject_is_the_unit_and_leaked_rows_are_not_ranked(folder):
    unbiased, ranking = by_subject(folder, "!="), exported(folder, "ranking")
    own = unbiased["REA-SS-CSP", "{}"]
    row = ranking.loc["REA-SS-CSP"]
    assert (row["Accuracy (%)"], row["SD"]) == pytest.approx((own.mean(), own.std()), abs=1e-3)
    assert len(ranking) == 8
    assert sum("†" in name for name in ranking.index) == 1
    gain = exported(folder, "against-baseline").loc["EA-CSP"]
    paired = unbiased["EA-CSP", "{}"], unbiased["CSP", "{}"]
    assert float(gain["p (t)"]) == pytest.approx(stats.ttest_rel(*paired).pvalue, rel=1e-4)
    assert gain["Hurt"] == sum(paired[0] < paired[1] - 1e-9)
    for name in ("ranking", "against-best", "against-baseline", "all-pairs"):
        assert "[test labels]" not in exported(folder, name).to_csv()


def test_optimism_shows_the_three_selections_together(folder):
    row = exported(folder, "optimism").loc["REA-SS-CSP"].astype(float)
    assert row.iloc[0] == pytest.approx(by_subject(folder, "!=")["REA-SS-CSP"].mean(), abs=1e-3)
    assert row.iloc[1] == pytest.approx(by_subject(folder, "==")["REA-SS-CSP"].mean(), abs=1e-3)
    assert 50 < row.iloc[2] < row.iloc[1]
    assert "RA-TS, best of 2 settings" in exported(folder, "optimism").index


def test_every_kind_of_figure_and_table_is_saved_in_both_formats(folder):
    def stems(suffix):
        return {path.stem for path in folder.glob(f"[!_]*/*/*.{suffix}")}

    figures = """against-best against-baseline optimism subjects heat-map gain subject-selection
        calibration unlabelled sweep-k times embeddings covariance topographies feature-alignment
        spectra leaders labels-saved"""
    assert stems("png") == stems("pdf") == set(figures.split())
    assert (
        stems("csv")
        == stems("tex")
        >= {"chosen-lambda", "chosen-sources", "chosen-trials", "chosen-channels", "shifts"}
    )
    assert (folder / "_overview/combined-1.csv").is_file()
    assert [path.name for path in folder.parent.iterdir() if path.is_dir()] == ["results"]


def test_what_the_data_cannot_support_is_said_plainly(folder):
    page = re.sub(r'base64,[^"]*', "", (folder / "report.html").read_text())
    assert "too few subjects" in page
    assert "No topographies" in page
    assert not re.search(r"\b(nan|inf|None)\b", page)


def check_the_first_screen(page, folder):
    page.set_viewport_size({"width": 1280, "height": 800})
    header = page.locator("header")
    box = header.bounding_box()
    assert box["y"] + box["height"] <= 800
    assert header.locator("img").bounding_box()["width"] > 400
    text = " ".join(header.inner_text().split())
    best = exported(folder, "ranking").iloc[0]
    assert text.startswith("Left <i>or</i> right")
    assert f"{best['Accuracy (%)']:.1f} % accuracy" in text
    says(text, "Use ", "not significantly better", "Expect ", "It saves", "chance")
    assert "these two subjects only" in text
    printed = " ".join((folder / "summary.txt").read_text(encoding="utf-8").split())
    for line in header.locator(".headline, .result li").all_inner_texts():
        assert line in printed
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert header.locator(".headline").first.bounding_box()["y"] < 400


def test_the_page_in_a_browser(folder):
    browser = shutil.which("chromium") or shutil.which("google-chrome")
    if not browser:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    complaints, requests = [], []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=browser).new_page(offline=True)
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(error))
        page.on("request", lambda request: requests.append(request.url))
        page.goto((folder / "report.html").as_uri())
        check_the_first_screen(page, folder)
        ranking = page.locator("section table").first
        for order in (False, True):
            ranking.get_by_role("button", name="SD").click()
            values = [float(text) for text in ranking.locator("td:nth-child(4)").all_inner_texts()]
            assert values == sorted(values, reverse=order) and len(set(values)) > 2
        assert HOSTILE in ranking.inner_text()
        assert page.locator("main b, main i").count() == 0
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        resolved = page.locator("pre").text_content()
    assert not complaints
    assert [url for url in requests if not url.startswith("data:")] == [
        (folder / "report.html").as_uri()
    ]
    assert len(plan_of(yaml.safe_load(resolved)).experiments) == 3


def test_a_heading_changes_the_page_and_latex_but_not_the_csv_file(folder):
    assert "95 % interval" in exported(folder, "ranking")
    latex = (folder / "main/tables/ranking.tex").read_text(encoding="utf-8")
    says(latex, r"95 \% CI", never=[r"95 \% interval"])
    says((folder / "report.html").read_text(encoding="utf-8"), ">95 % CI<", never=["% interval"])


def test_a_warning_without_a_kind_is_shown(folder):
    section = read_json(folder / "main/section.json")
    section["warnings"] = [{"subject": "01", "level": "warning", "text": "clipping on C3."}]
    assert "Subject 01: clipping on C3." in summary([section], Path("report.html"))


def test_names_stay_text_in_spreadsheets_and_latex():
    block = Table("t", "T", "", ["A_b"], [[HOSTILE]])
    assert as_csv(block).splitlines()[1] == f"'{HOSTILE}"
    assert r"\$\textbackslash{}frac\{a\$ 50\%\_\&" in as_latex(block)


def test_a_missing_job_is_an_error_not_a_smaller_table():
    plan = run_jobs(study_of(SMALL, methods=["CSP", "RA"]))
    scores = Path("results/main/scores.csv")
    scores.write_text("".join(scores.read_text().splitlines(keepends=True)[:-1]))
    with pytest.raises(InputError, match="lack a subject for RA"):
        first_results(plan).matrix()
