"""`mitransfer init` acts on the study key that an error or a warning carries, not on its words."""

import ast
import pickle
import re
from pathlib import Path

import pytest

from mitransfer import io
from mitransfer.io.errors import KeyedError, KeyedWarning, key_of


@pytest.mark.parametrize("kind", [KeyedError, KeyedWarning])
def test_a_message_keeps_its_text_and_key_between_processes(kind):
    copy = pickle.loads(pickle.dumps(kind("Set `axes`.", "axes")))
    assert (str(copy), key_of(copy)) == ("Set `axes`.", "axes")


def test_the_wording_gives_no_key():
    assert key_of("Set `axes`.") == key_of(ValueError("Set `axes`.")) == ""


def test_each_error_that_asks_for_a_key_that_init_guesses_carries_it():
    trees = (ast.parse(path.read_bytes()) for path in Path(io.__file__).parent.rglob("*.py"))
    raised = [
        ast.unparse(node) for tree in trees for node in ast.walk(tree) if type(node) is ast.Raise
    ]
    asking = [text for text in raised if re.search("`(axes|sfreq)`|`variables", text)]
    assert asking
    assert not [text for text in asking if not text.startswith("raise KeyedError(")]
