"""Symmetric matrices as vectors."""

import numpy as np
import pytest
from pyriemann.geometry import tangentspace

from mitransfer.geometry.vectors import unupper, upper
from support.samples import spd


@pytest.mark.parametrize("size", [1, 2, 7])
def test_vectors_are_pyriemanns_and_turn_back(size):
    matrices = spd(0, 3, size)
    np.testing.assert_allclose(upper(matrices), tangentspace.upper(matrices))
    np.testing.assert_allclose(unupper(tangentspace.upper(matrices)), matrices)
