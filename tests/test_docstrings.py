"""The mathematics and the public names are documented, and the examples in `help()` run."""

import ast
import doctest
import inspect
from pathlib import Path

import pytest

import mitransfer
from mitransfer.decoding.estimator import TransferClassifier
from mitransfer.decoding.loaded_decoder import LoadedDecoder
from mitransfer.decoding.stream import Stream
from mitransfer.decoding.training import train
from mitransfer.methods.declarations import stages
from mitransfer.stages.task import Domain, Prediction, Source, Task
from mitransfer.workflow.digests.fingerprints import module_path
from support.running import ROOT, SMALL, run_jobs, study_of

PACKAGE = ROOT / "lib" / "mitransfer"
CLASSES = [TransferClassifier, LoadedDecoder, Stream, Task, Domain, Source, Prediction]
PUBLIC = [getattr(mitransfer, name) for name in mitransfer.__all__] + CLASSES


def definitions(node):
    """The public functions and classes of a module or class, with their members."""
    for child in node.body:
        if isinstance(child, ast.FunctionDef | ast.ClassDef) and not child.name.startswith("_"):
            yield child
            if isinstance(child, ast.ClassDef):
                yield from definitions(child)


def undocumented(path):
    """Read from the source, since a network's stage cannot be imported without PyTorch."""
    module = ast.parse(path.read_bytes())
    return [node.name for node in definitions(module) if not ast.get_docstring(node)]


def test_every_stage_has_a_docstring():
    for name, stage in stages().items():
        assert name not in undocumented(module_path(stage.function.partition(":")[0]))


def test_all_of_geometry_has_docstrings():
    lacking = {path.name: undocumented(path) for path in (PACKAGE / "geometry").glob("*.py")}
    assert lacking
    assert not {file: names for file, names in lacking.items() if names}


@pytest.mark.parametrize("public", CLASSES, ids=lambda public: public.__name__)
def test_members_of_public_classes_have_docstrings(public):
    (node,) = ast.parse(inspect.getsource(public)).body
    assert not [member.name for member in definitions(node) if not ast.get_docstring(member)]


@pytest.mark.parametrize("public", PUBLIC, ids=lambda public: public.__name__)
def test_a_public_name_has_an_example_that_runs(public):
    if public in (mitransfer.load, LoadedDecoder):
        jobs = run_jobs(study_of(SMALL)).experiments["main"]
        train(jobs, jobs.variants[0], jobs.subjects).write(Path("decoder.npz"))
    example = doctest.DocTestParser().get_doctest(public.__doc__, {}, public.__name__, None, 0)
    complaints = []
    outcome = doctest.DocTestRunner(verbose=False).run(example, out=complaints.append)
    assert outcome.attempted
    assert not outcome.failed, "".join(complaints)
