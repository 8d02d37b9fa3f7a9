"""Who is near: each person's nearest neighbours, from a uniform grid."""

import math
from typing import NamedTuple

import numpy as np

from crowd.kernel import inline_kernel, kernel
from crowd.state import Record
from crowd.walls import Walls

MOST_NEIGHBOURS = 10


class Neighbours(NamedTuple):
    rows: np.ndarray  # people × MOST_NEIGHBOURS, nearest first
    counts: np.ndarray  # people
    squared_distance: np.ndarray  # MOST_NEIGHBOURS, scratch
    head: np.ndarray  # cells: one person in the cell, or -1
    following: np.ndarray  # people: the next in the same cell, or -1


def empty_neighbours(people: int, walls: Walls) -> Neighbours:
    return Neighbours(
        np.zeros((people, MOST_NEIGHBOURS), np.int32),
        np.zeros(people, np.int32),
        np.zeros(MOST_NEIGHBOURS),
        np.zeros(walls.columns * walls.rows, np.int32),
        np.zeros(people, np.int32),
    )


@kernel
def find_neighbours(people: np.ndarray, near: Neighbours, walls: Walls, crowd: Record) -> None:
    for cell in range(len(near.head)):
        near.head[cell] = -1
    for index in range(len(people)):
        if people[index].present:
            column, row = _cell_of(people[index], walls)
            near.following[index] = near.head[row * walls.columns + column]
            near.head[row * walls.columns + column] = index
    for index in range(len(people)):
        near.counts[index] = 0
        if people[index].present:
            _search_rings(people, index, near, walls, crowd.neighbour_reach)


@inline_kernel
def _cell_of(person: Record, walls: Walls) -> tuple[int, int]:
    column = min(max(math.floor((person.x - walls.left) / walls.cell), 0), walls.columns - 1)
    return column, min(max(math.floor((person.y - walls.bottom) / walls.cell), 0), walls.rows - 1)


@inline_kernel
def _search_rings(people: np.ndarray, index: int, near: Neighbours, walls: Walls, reach: float) -> None:
    """Search outward, and stop once no farther ring can hold someone nearer."""
    me = people[index]
    my_column, my_row = _cell_of(me, walls)
    bound, ring = reach * reach, 0
    while ring < 2 or (ring - 1) * (ring - 1) * walls.cell * walls.cell < bound:
        for row in range(max(my_row - ring, 0), min(my_row + ring + 1, walls.rows)):
            stride = 1 if abs(row - my_row) == ring else 2 * ring
            for column in range(my_column - ring, my_column + ring + 1, stride):
                other = near.head[row * walls.columns + column] if 0 <= column < walls.columns else -1
                while other >= 0:
                    dx, dy = people[other].x - me.x, people[other].y - me.y
                    if other != index and dx * dx + dy * dy < bound:
                        bound = min(bound, _insert(near, index, other, dx * dx + dy * dy))
                    other = near.following[other]
        ring += 1


@inline_kernel
def _insert(near: Neighbours, index: int, other: int, squared_distance: float) -> float:
    """Keep the list sorted. Returns the squared distance that a further neighbour must beat."""
    near.counts[index] = min(near.counts[index] + 1, MOST_NEIGHBOURS)
    slot = near.counts[index] - 1
    while slot > 0 and near.squared_distance[slot - 1] > squared_distance:
        near.squared_distance[slot], near.rows[index, slot] = (
            near.squared_distance[slot - 1],
            near.rows[index, slot - 1],
        )
        slot -= 1
    near.squared_distance[slot], near.rows[index, slot] = squared_distance, other
    return near.squared_distance[-1] if near.counts[index] == MOST_NEIGHBOURS else math.inf
