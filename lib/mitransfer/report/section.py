"""All that the report says of one experiment, in the order in which it says it."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from mitransfer.report.data.blocks import Block, Section, save_block
from mitransfer.report.data.results import Results
from mitransfer.report.figures import curves, differences, example_target, style, subjects
from mitransfer.report.figures.labels_saved import labels_saved
from mitransfer.report.figures.montages import montages
from mitransfer.report.figures.optimism import optimism
from mitransfer.report.figures.overview import source_task
from mitransfer.report.figures.published import published_against_measured
from mitransfer.report.figures.sweeps import sweeps
from mitransfer.report.figures.times import run_times
from mitransfer.report.tables import choices, comparisons
from mitransfer.report.tables.checks import confound_blocks, recordings
from mitransfer.report.tables.ranking import range_table, ranking_table, subject_table
from mitransfer.report.text.answer import answer, result_paragraph
from mitransfer.report.text.paragraph import methods_paragraph
from mitransfer.report.text.warnings import confound_warnings, recording_warnings

# Under each heading, the functions that yield its figures and tables.
_PARTS: dict[str, list[Callable[[Results], Iterator[Block]]]] = {
    "Calibration effort": [labels_saved],
    "Confound checks": [confound_blocks],
    "Statistical comparisons": [
        differences.from_best,
        comparisons.trials_table,
        comparisons.best_table,
        differences.from_baselines,
        comparisons.baseline_table,
        comparisons.all_pairs_table,
        optimism,
        published_against_measured,
    ],
    "Results per subject": [
        subjects.per_subject,
        subjects.heat_map,
        subject_table,
        range_table,
        differences.gain_per_subject,
        differences.selection_effect,
    ],
    "Learning curves, hyperparameters and run time": [
        curves.calibration_curve,
        curves.unlabelled_curve,
        curves.online,
        sweeps,
        run_times,
    ],
    "Inside the methods": [
        example_target.embeddings,
        example_target.covariance_matrices,
        example_target.topographies,
        example_target.feature_alignment,
        choices.chosen_values,
        choices.chosen_channels,
        choices.shifts,
    ],
    "Recordings": [recordings, montages, example_target.spectra],
}


def build_section(results: Results, figures: Path, tables: Path) -> Section:
    """Save every figure and table, and return all that the page and the summary need."""

    def saved(*functions: Callable[[Results], Iterator[Block]]) -> list[dict[str, Any]]:
        return [save_block(block, figures, tables) for each in functions for block in each(results)]

    with style.styled():
        parts = {heading: saved(*functions) for heading, functions in _PARTS.items()}
        leaders = saved(subjects.leaders)
    papers = {series.paper for series in results.series.values() if series.paper}
    if results.about["sources_derived"]:
        papers.add("zheng2020")
    by_subject = (subject["checksums"] for subject in results.all_checks.values())
    return {
        "name": results.name,
        "data": results.data,
        "simulated": results.about["simulated"],
        "simulated_sources": any(dataset.about["simulated"] for dataset in results.source_datasets),
        "result_text": result_paragraph(results),
        "answer": answer(results),
        "leaders": leaders,
        "confounds": confound_warnings(results),
        "warnings": recording_warnings(results),
        "ranking": save_block(ranking_table(results), figures, tables),
        "parts": {heading: blocks for heading, blocks in parts.items() if blocks},
        "methods_text": methods_paragraph(results),
        "papers": sorted(papers),
        "recipes": {title: series.recipe for title, series in results.series.items()},
        "checksums": {file: digest for files in by_subject for file, digest in files.items()},
        # For the overview of all experiments.
        "dataset": results.dataset.name,
        "setting": results.setting,
        "balanced": results.unequal_classes,
        "classes": results.settings["classes"],
        "subjects": results.subjects,
        "seed": results.seed,
        "source_task": source_task(results),
        "sweep_winners": [titles[0] for titles in results.sweeps.values()],
        "accuracies": results.unbiased.to_dict("list"),
    }
