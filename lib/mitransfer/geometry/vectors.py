"""pyRiemann's `upper` and `unupper`, without working out the layout anew for each trial."""

from functools import cache

import numpy as np

from mitransfer.arrays import Array


def upper(matrices: Array) -> Array:
    """The upper triangles (n, c (c + 1) / 2) of symmetric `matrices` (n, c, c), row by row.

    Entries off the diagonal are multiplied by sqrt 2, so that a vector's length is its matrix's
    Frobenius norm (Wei et al. 2023, equation 6).
    """
    count, size, _ = matrices.shape
    in_matrix, _, weights = layout(size)
    return weights * matrices.reshape(count, size * size).take(in_matrix, axis=1)


def unupper(vectors: Array) -> Array:
    """The symmetric matrices (n, c, c) that `upper` turns into `vectors` (n, c (c + 1) / 2)."""
    size = int(np.sqrt(2 * vectors.shape[1]))
    _, in_vector, weights = layout(size)
    return (vectors / weights).take(in_vector, axis=1)


@cache
def layout(size: int) -> tuple[Array, Array, Array]:
    """Each vector entry's place in the flat matrix, each matrix entry's in the vector, weights."""
    rows, columns = np.triu_indices(size)
    in_vector = np.empty((size, size), dtype=int)
    in_vector[rows, columns] = in_vector[columns, rows] = np.arange(len(rows))
    return rows * size + columns, in_vector, np.where(rows == columns, 1, np.sqrt(2))
