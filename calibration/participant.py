"""A participant's own numbers, from the track of their head. A measure that the track cannot give is None."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

_RATE = 30  # Hz, of the even grid on which walking is measured
_STRIDE = 33  # samples: one stride, over which the head's sway and surge cancel
_LONGEST_GAP, _FASTEST, _SMALLEST_JUMP = 0.6, 8.0, 0.15  # s, m/s, m: beyond these the track is cut
_WALKING = 0.4  # m/s
_STRAIGHT, _STEADY = 25.0, 0.3  # at most this many °/s of turning and m/s² of change in speed
_LEAST_WALKING = 1.0  # seconds
_UPRIGHT_PERCENTILE, _UPRIGHT_BAND = 80, 0.1  # heights within this many metres of that percentile are upright
_TOP_PERCENTILE = 98
_DEVIATIONS_PER_MEDIAN = 1.4826  # of absolute values, for a normal distribution


class Track(NamedTuple):
    """Tracked samples at any rate. Leave out those where tracking was lost."""

    times: np.ndarray  # n, seconds, rising
    positions: np.ndarray  # n × 2, metres in the plan
    headings: np.ndarray  # n, degrees
    jumps: np.ndarray | None = None  # n; true where the move from the sample before was not walking


class _Walking(NamedTuple):
    speeds: np.ndarray
    steady: np.ndarray
    sway: np.ndarray  # degrees between the heading and its mean over a stride


def eye_height(heights: np.ndarray) -> float | None:
    """The median height while upright, so that stooping and hopping do not count."""
    heights = np.asarray(heights, float)
    heights = heights[np.isfinite(heights)]
    if not len(heights):
        return None
    upright = np.percentile(heights, _UPRIGHT_PERCENTILE, method="nearest")
    return float(np.median(heights[abs(heights - upright) <= _UPRIGHT_BAND]))


def comfortable_speed(tracks: Sequence[Track]) -> float | None:
    """The median speed of straight, steady walking: starts, stops and turns are left out."""
    walking = _walking(tracks)
    return float(np.median(walking.speeds[walking.steady])) if _enough(walking.steady.sum()) else None


def top_speed(tracks: Sequence[Track]) -> float | None:
    """The highest speed held for a whole stride, less the odd outlier."""
    speeds = _walking(tracks).speeds
    return float(np.percentile(speeds, _TOP_PERCENTILE)) if _enough(len(speeds)) else None


def head_sway(tracks: Sequence[Track]) -> float | None:
    """Standard deviation in degrees of the heading within a stride, estimated so that glances count little."""
    walking = _walking(tracks)
    if not _enough(walking.steady.sum()):
        return None
    return float(_DEVIATIONS_PER_MEDIAN * np.median(abs(walking.sway[walking.steady])))


def stop_distance(distances: Sequence[float]) -> float | None:
    """The median of the distances, centre to centre, at which the participant said "stop"."""
    finite = [distance for distance in distances if np.isfinite(distance)]
    return float(np.median(finite)) if finite else None


def _enough(samples: int) -> bool:
    return samples >= _LEAST_WALKING * _RATE


def _walking(tracks: Sequence[Track]) -> _Walking:
    parts = [_walking_in(*piece) for track in tracks for piece in _unbroken(track)]
    if not parts:
        return _Walking(np.empty(0), np.empty(0, bool), np.empty(0))
    return _Walking(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def _unbroken(track: Track) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Positions and unwrapped headings on an even grid, for each stretch that has no gap or jump."""
    times, positions, headings = (np.asarray(part, float) for part in track[:3])
    if len(times) < 2:
        return
    spans, moved = np.diff(times), np.linalg.norm(np.diff(positions, axis=0), axis=1)
    cut = (spans > _LONGEST_GAP) | (moved > np.maximum(_FASTEST * spans, _SMALLEST_JUMP))
    if track.jumps is not None:
        cut |= np.asarray(track.jumps, bool)[1:]
    edges = [0, *(np.flatnonzero(cut) + 1), len(times)]
    for first, last in zip(edges, edges[1:], strict=False):
        grid = np.arange(times[first], times[last - 1], 1 / _RATE)
        if len(grid) > 2 * _STRIDE:
            columns = (*positions[first:last].T, np.unwrap(headings[first:last], period=360))
            x, y, heading = (np.interp(grid, times[first:last], column) for column in columns)
            yield np.column_stack([x, y]), heading


def _walking_in(positions: np.ndarray, headings: np.ndarray) -> _Walking:
    half, lag = _STRIDE // 2, _STRIDE // 4
    velocities = (positions[2 * half :] - positions[: -2 * half]) * _RATE / (2 * half)
    sway = headings[half:-half] - np.convolve(headings, np.ones(_STRIDE) / _STRIDE, "valid")
    speeds = np.linalg.norm(velocities, axis=1)
    courses = np.degrees(np.unwrap(np.arctan2(velocities[:, 1], velocities[:, 0])))
    turning, speeding = (abs(of[2 * lag :] - of[: -2 * lag]) * _RATE / (2 * lag) for of in (courses, speeds))
    speeds, sway = speeds[lag:-lag], sway[lag:-lag]
    walking = speeds > _WALKING
    return _Walking(speeds[walking], ((turning < _STRAIGHT) & (speeding < _STEADY))[walking], sway[walking])
