"""The study's answer: for the first screen, for `summary.txt` and to open each section."""

import math
import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mitransfer.errors import listing
from mitransfer.evaluation.statistics import ALPHA
from mitransfer.report.data import statistics
from mitransfer.report.data.blocks import Section
from mitransfer.report.data.results import Results
from mitransfer.report.data.statistics import at_chance, expected_score, not_significantly_worse
from mitransfer.report.data.wording import clipped, counted, in_words, sentences
from mitransfer.report.text.labels_saved import saved_sentence
from mitransfer.report.text.warnings import StudyWarning, study_warnings
from mitransfer.workflow.layout import WARNINGS_HEADING

NO_UNBIASED_SCORE = "Every row was selected on the test labels, so no unbiased score can be ranked."
_LONGEST_NAME = 36
_ROOM_FOR_NAMES = 80  # characters
# What a first screen of 1280 by 800 pixels holds.
_MOST_IN_FULL = 3
_ROOM_FOR_ANSWERS = 36  # lines
_CHARACTERS_IN_A_LINE = 98
_LINES_IN_BRIEF = 2.4  # with the space around them
_ROOM_FOR_WARNINGS = 1100  # characters
_WIDTH = 100  # of `summary.txt`


def answer(results: Results) -> dict[str, Any]:
    """The `headline`, the `lines` under it, and all of that in `brief`."""
    if not results.n_ranked:
        return {"headline": NO_UNBIASED_SCORE, "lines": [], "brief": NO_UNBIASED_SCORE}
    saved = "" if _unproven(results) else saved_sentence(results, results.best)
    if saved and results.unequal_classes:
        saved += " This is measured by plain accuracy."
    lines = [_expectation(results), saved, _lead(results), _chance(results), _scope(results)]
    return {
        "headline": _headline(results),
        "lines": [line for line in lines if line],
        "brief": _brief(results),
    }


def _names(names: list[str], last: str = "and") -> str:
    """As many as there is room for."""
    short = [clipped(name, _LONGEST_NAME) for name in names]
    fitting = sum(
        len(", ".join(short[:end])) <= _ROOM_FOR_NAMES for end in range(1, len(short) + 1)
    )
    return in_words(short, last) if fitting == len(short) else listing(short, fitting)


def _unproven(results: Results) -> str:
    """Why the best method is not recommended: it beats chance neither on average nor for anyone."""
    best = results.best
    low, _ = statistics.possible_interval(results, best)
    if (
        100 * low > statistics.chance_percent(results)
        or at_chance(results, best) != results.subjects
    ):
        return ""
    if at_chance(results) == results.subjects:
        return "No method is shown to beat chance."
    return "The best method is not shown to beat chance."


def _confidence_interval(results: Results) -> str:
    """That of the best method."""
    low, high = statistics.possible_interval(results, results.best)
    over = " over trials" if results.few_subjects else ""
    return f"(95 % confidence interval{over} {100 * low:.1f} to {100 * high:.1f})"


def _headline(results: Results) -> str:
    name, mean = _names([results.best]), results.unbiased[results.best].mean()
    score = f"{100 * mean:.1f} % {results.measure} {_confidence_interval(results)}"
    if unproven := _unproven(results):
        return f"{unproven} The highest is {name}: {score}."
    if results.n_ranked == 1:
        return f"{name}, the only method ranked, has {score}."
    return f"Use {name}: {score}."


def _lead(results: Results) -> str:
    """How the best method compares with the others."""
    others, close = results.n_ranked - 1, not_significantly_worse(results)
    if not others:
        return ""
    if results.few_subjects:
        test = "paired over trials"
    elif statistics.too_few_for_tests(results, statistics.against_best(results)):
        return _lead_without_power(results)
    else:
        test = "paired by subject"
    if not close:
        return (
            f"It is significantly better than every other method ({test}, corrected p < {ALPHA})."
        )
    behind = others - len(close)
    rest = f", but it is better than {counted(behind, 'other method')}" if behind else ""
    return f"It is not significantly better than {_names(close, 'or')}{rest} ({test}, corrected)."


def _lead_without_power(results: Results) -> str:
    """The corrected tests could not have found a lead, so they are no evidence of a tie."""
    tests = statistics.against_best(results)
    verdict = "It is better than all others, but only without correction."
    if close := statistics.maybe_as_good(tests):
        verdict = f"Even uncorrected, it is not significantly better than {_names(close, 'or')}."
    return (
        f"{len(results.subjects)} subjects are too few for a corrected test of {len(tests) + 1} "
        f"methods. {verdict}"
    )


def _expectation(results: Results) -> str:
    if results.n_ranked == 1:
        return ""
    part = "subject" if len(results.subjects) > 1 else f"of {statistics.PARTS} parts of the trials"
    return (
        f"Expect {100 * expected_score(results):.1f} %, the mean when each {part} is scored with "
        "the method that is best on the others."
    )


def _chance(results: Results) -> str:
    some_method = corrected = ""
    if results.n_ranked > 1:
        some_method = " with at least one method"
        corrected = f" (corrected for {results.n_ranked} methods)"
    if failing := at_chance(results):
        who = "subject" if len(failing) == 1 else "subjects"
        return f"No method beats chance for {who} {_names(failing)}{corrected}."
    return f"Every subject is above chance{some_method}{corrected}."


def _scope(results: Results) -> str:
    parts = []
    if results.unequal_classes:
        parts.append("The classes are imbalanced, so methods are ranked by balanced accuracy.")
    if results.few_subjects:
        who = "this subject" if len(results.subjects) == 1 else "these two subjects"
        parts.append(f"The result holds for {who} only.")
    if results.about["sources_derived"]:
        pairs = zip(results.settings["source_classes"], results.settings["classes"], strict=True)
        chosen = in_words(f"{source} for {target}" for source, target in pairs)
        parts.append(f"The source classes were chosen by shared body parts: {chosen}.")
    return sentences(*parts)


def _brief(results: Results) -> str:
    if unproven := _unproven(results):
        return unproven
    balanced = " balanced accuracy" if results.unequal_classes else ""
    text = f"{_names([results.best])} ranks first"
    if results.few_subjects:
        text += f" in only {counted(len(results.subjects), 'subject')}"
    text += f" (expect {100 * expected_score(results):.1f} %{balanced})"
    if close := not_significantly_worse(results):
        text += f", with no significant lead over {counted(len(close), 'other')}"
    if failing := at_chance(results):
        verb = "is" if len(failing) == 1 else "are"
        text += f"; {len(failing)} of {counted(len(results.subjects), 'subject')} {verb} at chance"
    return f"{text}."


def result_paragraph(results: Results) -> str:
    """The best method's score, its gain over its baseline, and whether its lead is significant."""
    if not results.n_ranked:
        return NO_UNBIASED_SCORE
    name = best = results.best
    if results.is_best_of_sweep(best):
        name += ", selected post hoc from its hyperparameter sweep,"
    verb = "scores highest, at" if results.n_ranked > 1 else "scores"
    score = f"{100 * statistics.accuracies(results)[best].mean:.1f} %"
    if results.unequal_classes:
        score += " balanced accuracy"
    above = statistics.above_chance(results, best)
    which = "Further" if results.n_other_subjects else "All"
    sources = f"{which} sources came from {results.source_dataset_names}."
    return sentences(
        f"{name} {verb} {score} {_confidence_interval(results)} {results.conditions}, and is above "
        f"chance for {above} of {counted(len(results.subjects), 'subject')}, without correction.",
        _gain(results, best),
        _significance(results),
        sources if results.source_datasets else "",
    )


def _gain(results: Results, best: str) -> str:
    if not (baseline := results.baseline_of(best)):
        return ""
    comparison = statistics.against_baselines(results)[best, baseline]
    # No method has a higher mean than the best, so the gain cannot be negative.
    gain = f"{abs(100 * comparison.difference.mean):.1f}"
    amount = "level with" if gain == "0.0" else f"{gain} percentage points above"
    text = f"That is {amount} {baseline}, its baseline"
    worse = comparison.worse or "none"
    if results.baselines[best].transfer_alone:
        text += f"; transfer lowered the score for {worse} of the subjects."
    else:
        text += f", which did better for {worse} of the subjects. This is not the effect of "
        text += f"transfer alone: {best} {results.baselines[best].difference}."
    if results.alone_is_calibrated(best, baseline):
        text += f" Unlike {baseline}, it is given the labelled calibration trials."
    return text


def _significance(results: Results) -> str:
    pairs = statistics.against_best(results)
    if not pairs:
        return ""
    if results.few_subjects:
        return "There are too few subjects to say whether the ranking would hold for others."
    if all(test.p_holm is None for test in pairs.values()):
        return "All methods have identical scores."
    if too_few := statistics.too_few_for_tests(results, pairs):
        close = listing(statistics.maybe_as_good(pairs), 3)
        rest = f"By the uncorrected confidence intervals, {close} may be as good."
        return sentences(too_few, rest if close else "")
    if close := listing(not_significantly_worse(results), 3):
        return f"It is not significantly better than {close} (Holm-corrected p > {ALPHA})."
    return f"It is significantly better than every other method (Holm-corrected p < {ALPHA})."


@dataclass(frozen=True)
class FirstScreen:
    """What fits without scrolling, and how much does not."""

    in_full: list[Section]
    in_brief: list[Section]
    unshown: int  # experiments
    warnings: list[StudyWarning]
    further_warnings: list[StudyWarning]


def first_screen(sections: list[Section]) -> FirstScreen:
    """The first experiment is shown in full, and so are the next if that leaves room for all."""

    def places_in_brief(full: int) -> int:
        free = _ROOM_FOR_ANSWERS - sum(map(_lines_in_full, sections[:full]))
        return math.floor(free / _LINES_IN_BRIEF)

    full = min(len(sections), _MOST_IN_FULL)
    while full > 1 and full + places_in_brief(full) < len(sections):
        full -= 1
    brief = sections[full : full + max(0, places_in_brief(full))]
    warnings, further_warnings = study_warnings(sections, _ROOM_FOR_WARNINGS)
    unshown = len(sections) - full - len(brief)
    return FirstScreen(sections[:full], brief, unshown, warnings, further_warnings)


def _lines_in_full(section: Section) -> int:
    answer, heading_and_space = section["answer"], 3
    texts = (answer["headline"], *answer["lines"])
    return heading_and_space + sum(math.ceil(len(text) / _CHARACTERS_IN_A_LINE) for text in texts)


def summary(sections: list[Section], report: Path, title: str = "") -> str:
    """What the run prints when it ends."""
    screen = first_screen(sections)
    lines = ["", title] if title else []
    for section in screen.in_full:
        answer = section["answer"]
        lines += ["", *_wrapped(f"{section['name']}: {section['setting']}. {section['data']}", "")]
        for line in (answer["headline"], *answer["lines"]):
            lines += _wrapped(line, "  ")
    if screen.in_brief:
        lines.append("")
    for section in screen.in_brief:
        lines += _wrapped(f"{section['name']}: {section['answer']['brief']}", "")
    if screen.unshown:
        lines.append(f"The report has {counted(screen.unshown, 'more experiment')}.")
    if screen.warnings:
        lines += ["", WARNINGS_HEADING]
    for warning in screen.warnings:
        lines += _wrapped(warning.text, "  ")
    if screen.further_warnings:
        lines.append(f"  The report has {counted(len(screen.further_warnings), 'more warning')}.")
    return "\n".join([*lines, "", f"Report: {report}", ""])


def _wrapped(text: str, indent: str) -> list[str]:
    return textwrap.wrap(
        text, _WIDTH, initial_indent=indent, subsequent_indent="    ", break_on_hyphens=False
    )
