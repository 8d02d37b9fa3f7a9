"""Reading our own CSV and TUM text logs."""

import csv
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from crowd.errors import InputError
from scenes.text_files import read_text
from vrclient.tracking.log import Log
from vrclient.tracking.parameters import TYPICAL_EYE_HEIGHT

COLUMNS = ["t", "x", "y", "z", "qx", "qy", "qz", "qw"]
AXES = {sign + name: np.eye(3)[index] * int(sign + "1") for index, name in enumerate("xyz") for sign in "+-"}
_FLAGS = {"valid": 1.0, "jump": 0.0, "button": 0.0}
_Z_UP_TO_Y_UP = Rotation.from_euler("x", -90, degrees=True)


def read_log(path: Path, forward: str | None = None) -> Log:
    """`forward` names the device's axis that points where the wearer faces, for TUM logs."""
    lines = [(number, line) for number, line in enumerate(read_text(path, 2000).split("\n"), 1) if line.strip()]
    lines = [(number, line) for number, line in lines if not line.startswith("#")]
    header = [name.strip().lower() for name in next(csv.reader([lines[0][1]]))] if lines else []
    ours = header[:8] == COLUMNS
    if not ours and (not lines or len(lines[0][1].split()) != 8):
        raise InputError(f"{path}: this is neither a CSV that starts with {','.join(COLUMNS)} nor a TUM text log.")
    log = _log_from(path, _numbers(path, lines[1:], header, ",") if ours else _numbers(path, lines, COLUMNS, None))
    if not ours:
        _from_tum_axes(path, log, forward)
    height = float(np.median(log.positions[log.valid, 1]))
    if not 0.8 < height < 2.3:
        log.positions[:, 1] += TYPICAL_EYE_HEIGHT - height
        log.notes.append(f"A median head height of {height:.2f} m is impossible; taken as {TYPICAL_EYE_HEIGHT} m.")
    return log


def _numbers(path: Path, lines: list[tuple[int, str]], header: list[str], separator: str | None) -> np.ndarray:
    rows = []
    for number, line in lines:
        cells = [cell.strip('" ') for cell in line.split(separator)]
        if len(cells) < len(header) and number == lines[-1][0]:
            break
        try:
            flags = [float(cells[header.index(name)]) if name in header else usual for name, usual in _FLAGS.items()]
            rows.append([float(cells[column] or "nan") for column in range(8)] + flags)
        except (ValueError, IndexError):
            raise InputError(f"{path}, line {number}: expected {len(header)} numbers. Mend or remove it.") from None
    return np.array(rows).reshape(-1, 11)


def _log_from(path: Path, rows: np.ndarray) -> Log:
    rows = rows[np.isfinite(rows[:, 0])]
    sizes = np.linalg.norm(rows[:, 4:8], axis=1)
    valid = np.isfinite(rows[:, 1:4]).all(axis=1) & (abs(sizes - 1) < 0.1) & (rows[:, 8] != 0)
    rising = rows[:, 0] > np.maximum.accumulate(np.append(-np.inf, rows[:-1, 0]))
    kept = rising & (np.cumsum(valid & rising) > 0)
    if (valid & kept).sum() < 2:
        raise InputError(f"{path}: there are fewer than two valid poses. Check that tracking was on.")
    notes = [f"Left out {(~rising).sum()} rows whose time repeats or runs backward."] if not rising.all() else []
    rows[~valid, 1:8] = 0, 0, 0, 0, 0, 0, 1
    rows, valid = rows[kept], valid[kept]
    orientations = rows[:, 4:8] / np.linalg.norm(rows[:, 4:8], axis=1, keepdims=True)
    return Log(rows[:, 0] - rows[0, 0], rows[:, 1:4], orientations, valid, rows[:, 9] != 0, rows[:, 10] != 0, notes)


def _from_tum_axes(path: Path, log: Log, forward: str | None) -> None:
    log.positions = _Z_UP_TO_Y_UP.apply(log.positions)
    device = _Z_UP_TO_Y_UP * Rotation.from_quat(log.orientations)
    if forward is None:
        forward = _axis_along_the_walk(path, log, device)
        log.notes.append(f"The device's {forward} axis follows the walking best, so it is taken as forward.")
    ahead = AXES.get(forward if len(forward) > 1 else "+" + forward)
    if ahead is None:
        raise InputError(f"--forward {forward}: there is no such axis. Choose from: {', '.join(AXES)}.")
    up = max((axis for axis in AXES.values() if axis @ ahead == 0), key=lambda axis: device.apply(axis)[:, 1].mean())
    log.orientations = (device * Rotation.from_matrix(np.column_stack([np.cross(ahead, up), up, -ahead]))).as_quat()


def _axis_along_the_walk(path: Path, log: Log, device: Rotation) -> str:
    later = np.minimum(log.times.searchsorted(log.times + 1.0), len(log.times) - 1)
    walk = (log.positions[later] - log.positions) * (1, 0, 1)
    walking = (np.linalg.norm(walk, axis=1) > 0.4) & log.valid & log.valid[later]
    if not walking.any():
        raise InputError(f"{path}: there is no walking to tell which way the device faces. Give --forward, e.g. +x.")
    return max(AXES, key=lambda name: (device.apply(AXES[name]) * walk)[walking].sum())
