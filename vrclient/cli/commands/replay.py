"""`passerby replay`"""

from pathlib import Path
from typing import Annotated

import typer

from vrclient.cli.options import Out, SceneName, Seed, Set, say


def replay(
    logs: Annotated[list[Path], typer.Argument(metavar="LOG...", help="Tracking logs or trial folders.")],
    scene: SceneName = None,
    video: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write a video.")] = None,
    forward: Annotated[str | None, typer.Option(metavar="AXIS", help="A TUM device's forward axis, e.g. -y.")] = None,
    out: Out = None,
    seed: Seed = None,
    assignments: Set = None,
) -> None:
    """Run trials headless, driven by recorded heads."""
    from crowd.errors import InputError
    from vrclient.recording.folder import default_folder, unused_folder
    from vrclient.replay import Replay, run_replay
    from vrclient.settings import parse_assignments

    if video and len(logs) > 1:
        raise InputError("--video names one file, but there are several logs. Replay them one at a time.")
    settings, root = parse_assignments(assignments or ()), out or default_folder("replay")
    for log in logs:
        folder = root if len(logs) == 1 else unused_folder(root, log.stem)
        seconds = run_replay(Replay(log, folder, scene, seed, settings, forward, video), say)
        print(f"Recorded {seconds:.1f} s in {folder}")
