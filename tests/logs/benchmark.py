"""Time and memory of reading a 120 Hz log, and one a tenth as long: python tests/logs/benchmark.py [MINUTES]"""

import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
from conftest import Walk

from vrclient.logs.reader import read_log

KINDS = {  # header, row, program, form of rotation
    "own CSV": ("t,x,y,z,qx,qy,qz,qw\n", "%.6f," * 7 + "%.6f\n", "openxr", "xyzw"),
    "Unity tuples": ("time,Position,Rotation\n", "%.5f,(%.4f, %.4f, %.4f),(%.3f, %.3f, %.3f)\n", "unity", "euler"),
    "JSON Lines": ("", '{"t": %.5f, "head": {"pos": [%.4f, %.4f, %.4f], "rot": [%f, %f, %f, %f]}}\n', "unity", "xyzw"),
}


def cost(kind, minutes, path):
    """Seconds of processor time, and the peak of allocated megabytes."""
    header, row, program, form = KINDS[kind]
    walk = Walk.wandering(seconds=60 * minutes, rate=120)
    values = np.column_stack([walk.times, walk.position_in(program), walk.rotation_in(program, form)[1]])
    path.write_text(header + row * len(values) % tuple(values.ravel().tolist()))
    start = time.process_time()
    read_log(path)
    seconds = time.process_time() - start
    tracemalloc.start()
    read_log(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 2**20


if __name__ == "__main__":
    minutes = float(sys.argv[1]) if len(sys.argv) > 1 else 60.0
    with tempfile.TemporaryDirectory() as folder:
        for kind in KINDS:
            short, long = (cost(kind, length, Path(folder) / "log") for length in (minutes / 10, minutes))
            ratios = f"{long[0] / short[0]:.1f} and {long[1] / short[1]:.1f} times those of a tenth"
            print(f"{kind}: {long[0]:.1f} s and {long[1]:.0f} MB; {ratios}", flush=True)
