"""The search for settings, by CMA-ES. Results depend on the seed alone, never on who computes them."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import joblib
import numpy as np
from cmaes import CMA

from calibration.fitting.case import Case
from crowd.errors import InputError, did_you_mean
from crowd.parameter import Value
from crowd.settings import PARAMETERS, resolve

_FIRST_STEP = 0.15  # of each setting's range
_DIGITS = 3


class Fit(NamedTuple):
    values: dict[str, float]
    losses: list[float]  # the best so far: at the start, then after each generation


def ranges_of(keys: Sequence[str]) -> np.ndarray:
    """keys × (lowest, highest)"""
    fittable = {
        parameter.key: parameter.limits
        for parameter in PARAMETERS
        if parameter.key.startswith("crowd.") and isinstance(parameter.default, float) and parameter.limits
    }
    for key in keys:
        if key not in fittable:
            raise InputError(f"'{key}' is not a setting of the crowd that can be fitted. {did_you_mean(key, fittable)}")
    return np.array([fittable[key] for key in keys])


def loss_of(cases: Sequence[Case], settings: Mapping[str, Any], seed: int) -> float:
    try:
        resolve(settings)
    except InputError:  # settings that are each in range may still contradict each other
        return np.inf
    return float(np.mean([case.score(settings, seed).loss for case in cases]))


def fit(
    cases: Sequence[Case],
    keys: Sequence[str],
    settings: Mapping[str, Value],
    generations: int,
    seed: int = 0,
    on_generation: Callable[[float], None] = lambda _: None,
) -> Fit:
    """Starts from `settings`, and never returns worse. Work is spread as joblib's configuration says."""
    low, high = ranges_of(keys).T
    start = np.array([float(resolve(settings)[key]) for key in keys])

    def values_at(point: np.ndarray) -> dict[str, float]:
        rounded = np.clip(
            [float(f"{value:.{_DIGITS}g}") for value in low + point[: len(keys)] * (high - low)], low, high
        )
        return dict(zip(keys, rounded.tolist(), strict=True))

    mean = np.resize((start - low) / (high - low), max(len(keys), 2))  # the library needs two dimensions
    search = CMA(mean, _FIRST_STEP, np.tile((0.0, 1.0), (len(mean), 1)), seed=seed % 2**32)
    cases = [case.prepared() for case in cases]
    best, losses = dict(zip(keys, start.tolist(), strict=True)), [loss_of(cases, settings, seed)]
    with joblib.Parallel() as parallel:
        for _ in range(generations):
            points = [search.ask() for _ in range(search.population_size)]
            found = parallel(joblib.delayed(loss_of)(cases, {**settings, **values_at(point)}, seed) for point in points)
            search.tell([(point, min(loss, 1e9)) for point, loss in zip(points, found, strict=True)])
            if min(found) < losses[-1]:
                best = values_at(points[int(np.argmin(found))])
            losses.append(min(losses[-1], *found))
            on_generation(losses[-1])
    return Fit(best, losses)
