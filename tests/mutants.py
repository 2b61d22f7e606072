"""How much wrong code the tests catch: `make mutants`. See docs/how-to/contribute.md.

mutmut makes the mutants. Its own runner cannot sample, and would run the whole workflow's tests, so
each mutant is tried here in a fork of one warm pytest session.
"""

import argparse
import difflib
import importlib
import inspect
import os
import random
import signal
import sys
import time
from dataclasses import dataclass
from functools import cache, reduce
from pathlib import Path

import libcst
import pytest
from _pytest.runner import runtestprotocol
from hypothesis import Phase, settings
from mutmut.mutation.file_mutation import Mutation, create_mutations

TESTS = Path(__file__).absolute().parent
LIB = TESTS.parent / "lib"
PACKAGES = ("geometry", "evaluation", "preprocessing")
SOURCES = sorted(path for name in PACKAGES for path in (LIB / "mitransfer" / name).rglob("*.py"))
# These start a process, need real recordings or run every method.
SLOW = {"test_leakage", "test_reference_values"}
QUICK = sorted(
    path for name in PACKAGES for path in (TESTS / name).glob("test_*.py") if path.stem not in SLOW
)


@dataclass
class Mutant:
    path: Path
    tree: libcst.Module
    mutation: Mutation

    @property
    def code(self):
        return self.tree.deep_replace(self.mutation.original_node, self.mutation.mutated_node).code

    @property
    def module(self):
        return importlib.import_module(".".join(self.path.relative_to(LIB).with_suffix("").parts))

    def function_in(self, namespace):
        function = self.mutation.contained_by_top_level_function
        classes = [node for node in self.tree.body if isinstance(node, libcst.ClassDef)]
        owners = [node for node in classes if function in node.body.body]
        first, *others = (node.name.value for node in (*owners, function))
        found = reduce(getattr, others, namespace[first])
        return getattr(found, "__func__", found)

    def apply(self):
        """In place, since other modules hold the function under their own names."""
        namespace = dict(vars(self.module))
        exec(compile(self.code, self.path, "exec"), namespace)
        right, wrong = self.function_in(vars(self.module)), self.function_in(namespace)
        for part in ("__code__", "__defaults__", "__kwdefaults__"):
            setattr(right, part, getattr(wrong, part))

    def lines(self):
        """The mutated lines, and those of their function."""
        span = self.mutation.source_span
        body, first = inspect.getsourcelines(self.function_in(vars(self.module)))
        mutated = range(span.start_line, span.end_line + 1) if span else ()
        whole = range(first, first + len(body))
        return [{(str(self.path), line) for line in lines} for lines in (mutated, whole)]

    def __str__(self):
        diff = difflib.unified_diff(self.tree.code.splitlines(), self.code.splitlines(), n=0)
        _, _, place, *changes = diff
        line = place.split()[1].strip("-").split(",")[0]
        changes = (f"  {change[0]} {change[1:].strip()}" for change in changes)
        return "\n".join([f"{self.path.relative_to(LIB.parent)}:{line}", *changes])


def is_wording(node):
    """A sentence, or a part of one, as opposed to a name or a key."""
    return isinstance(node, libcst.SimpleString) and " " in node.value


def all_mutants():
    for path in SOURCES:
        tree, mutations, *_ = create_mutations(str(path), path.read_text())
        for mutation in mutations:
            in_function = isinstance(mutation.contained_by_top_level_function, libcst.FunctionDef)
            if in_function and not is_wording(mutation.original_node):
                yield Mutant(path, tree, mutation)


def passes(test):
    return not any(report.failed for report in runtestprotocol(test, log=False))


def trace(test):
    """The lines of the sources that a test runs, and its seconds."""
    lines, files, start = set(), set(map(str, SOURCES)), time.perf_counter()

    def note(frame, event, argument):
        if frame.f_code.co_filename not in files:
            return None
        lines.add((frame.f_code.co_filename, frame.f_lineno))
        return note

    sys.settrace(note)
    passed = passes(test)
    sys.settrace(None)
    if not passed:
        pytest.exit(f"{test.nodeid} fails without any mutant.", 1)
    return lines, time.perf_counter() - start


def first_failure(tests, seconds, mutant=None):
    """In a fork. A crash or an endless loop is the failure of the test that was running."""
    reader, writer = os.pipe()
    if not (child := os.fork()):
        try:
            if mutant:
                mutant.apply()
            for test in tests:
                os.write(writer, b".")
                signal.alarm(10 + round(10 * seconds[test]))
                if not passes(test):
                    os._exit(1)
            os._exit(0)
        finally:
            os._exit(2)
    os.close(writer)
    with os.fdopen(reader, "rb") as pipe:
        started = len(pipe.read())
    if not os.waitpid(child, 0)[1]:
        return None
    if not started:
        pytest.exit(f"This mutant could not be applied: {mutant}", 1)
    return tests[started - 1]


class Trial:
    """A pytest plugin that tries the mutants in place of running each test once."""

    def __init__(self, mutants):
        self.mutants, self.survivors = mutants, []

    def pytest_sessionstart(self):
        # That an example fails is enough; the smallest one is not needed.
        settings.register_profile("mutants", settings(), phases=[Phase.explicit, Phase.generate])
        settings.load_profile("mutants")

    def pytest_runtestloop(self, session):
        if session.testsfailed:
            pytest.exit("The tests could not be collected.", 1)
        traces = {test: trace(test) for test in session.items}
        seconds = {test: taken for test, (_, taken) in traces.items()}
        by_speed = sorted(seconds, key=seconds.get)

        @cache
        def confirm(test):
            if first_failure([test], seconds):
                pytest.exit(f"{test.nodeid} fails when it is run again, without any mutant.", 1)

        for mutant in self.mutants:
            near, around = ([t for t in by_speed if traces[t][0] & some] for some in mutant.lines())
            if failed := first_failure(near or around, seconds, mutant):
                confirm(failed)
            else:
                self.survivors.append(mutant)
                print(f"Survived: {mutant}", flush=True)
        return True


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--size", type=int, required=True)
    parser.add_argument("--only", default="", help="a part of the path of the files to mutate")
    arguments = parser.parse_args()
    mutants = [m for m in all_mutants() if arguments.only in str(m.path.relative_to(LIB))]
    if not (size := min(arguments.size, len(mutants))):
        parser.error("there is no mutant to try")
    places = sorted(random.Random(arguments.seed).sample(range(len(mutants)), size))
    trial = Trial([mutants[place] for place in places])
    options = ["-qq", "--tb=no", "--assert=plain", "-p", "no:cacheprovider"]
    if status := pytest.main([*options, *map(str, QUICK)], [trial]):
        sys.exit(status)
    caught = size - len(trial.survivors)
    print(f"Caught {caught} of {size} ({caught / size:.1%}),", end=" ")
    print(f"sampled from {len(mutants)} mutants with seed {arguments.seed}.")


if __name__ == "__main__":
    main()
