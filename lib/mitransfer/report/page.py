"""The page: one file that needs no network."""

import base64
import platform
from importlib import metadata
from pathlib import Path
from typing import Any

import jinja2
import yaml

from mitransfer.report.data.blocks import Section, save_block
from mitransfer.report.figures import style
from mitransfer.report.figures.overview import overview
from mitransfer.report.text.answer import first_screen

_LIBRARIES = ("snakemake", "mne", "moabb", "pyriemann", "scikit-learn", "scipy", "numpy")


def render(
    sections: dict[Path, Section], folder: Path, study: dict[str, Any], papers: dict[str, str]
) -> str:
    """`sections` are by the folder of their figures; the overview's files go into `folder`."""
    with style.styled():
        across = [save_block(block, folder, folder) for block in overview(list(sections.values()))]
    _inline_images(across, folder)
    for figures, section in sections.items():
        for blocks in (section["leaders"], *section["parts"].values()):
            _inline_images(blocks, figures)
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    versions = {"Python": platform.python_version()}
    versions |= {library: metadata.version(library) for library in ("mitransfer", *_LIBRARIES)}
    checksums = dict(pair for section in sections.values() for pair in section["checksums"].items())
    return environment.get_template("page.html").render(
        sections=list(sections.values()),
        title=study["title"],
        screen=first_screen(list(sections.values())),
        overview=across,
        papers=papers,
        seed=study["seed"],
        study=yaml.safe_dump(study, sort_keys=False, allow_unicode=True, default_flow_style=None),
        versions=versions,
        checksums=checksums,
    )


def _inline_images(blocks: list[dict[str, Any]], folder: Path) -> None:
    for block in blocks:
        if block["kind"] == "plot":
            block["png"] = base64.b64encode((folder / f"{block['name']}.png").read_bytes()).decode()
