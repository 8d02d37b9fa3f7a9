"""Connected components by union-find. A component is named after its first row."""

import numpy as np

from crowd.kernel import inline_kernel


@inline_kernel
def root_of(parents: np.ndarray, row: int) -> int:
    while parents[row] != row:
        parents[row] = parents[parents[row]]
        row = parents[row]
    return row


@inline_kernel
def join(parents: np.ndarray, row: int, other: int) -> None:
    one, two = root_of(parents, row), root_of(parents, other)
    parents[max(one, two)] = min(one, two)
