"""One replay: a tracking log or a recorded trial drives a new trial."""

import contextlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import scenes
from crowd.errors import InputError
from vrclient.cli.options import DEFAULT_SCENE, DEFAULT_SEED
from vrclient.headless import run_headless
from vrclient.recording.folder import require_unused
from vrclient.recording.reader import Recording
from vrclient.tracking.log import step_inputs
from vrclient.tracking.log_files import read_log
from vrclient.tracking.step_input import StepInput
from vrclient.trial import Trial


@dataclass(frozen=True)
class Replay:
    """What is left as None comes from the recorded trial, or else is the default."""

    source: Path
    folder: Path
    scene: str | None
    seed: int | None
    settings: Mapping[str, Any]
    forward: str | None = None
    video: Path | None = None


def run_replay(replay: Replay, say: Callable[[str], None]) -> float:
    """Returns the seconds simulated."""
    require_unused(replay.folder)
    recording = Recording(replay.source) if replay.source.is_dir() else None
    about: dict[str, Any] = {"source": "replay", "replayed": replay.source.name}
    settings, seed = dict(replay.settings), DEFAULT_SEED
    if recording:
        if not recording.has_participant:
            raise InputError(f"{replay.source}: this trial had no participant. Use `passerby simulate`.")
        settings, seed = recording.manifest["settings"] | settings, recording.manifest["seed"]
    seed = seed if replay.seed is None else replay.seed
    inputs: Iterable[StepInput]
    if recording and replay.scene is None:
        scene, inputs = recording.scene(), recording.inputs()
    else:
        scene = scenes.load(replay.scene or DEFAULT_SCENE)
        log = read_log(replay.source / "tracking.csv" if recording else replay.source, replay.forward)
        inputs = step_inputs(log, scene.file.participant.start, scene.file.participant.heading)
        about["log_notes"] = log.notes
        for note in log.notes:
            say(f"{replay.source}: {note}")
    with contextlib.ExitStack() as stack:
        video = None
        if replay.video:
            from vrclient.render.video import Video

            video = stack.enter_context(contextlib.closing(Video(replay.video, scene, seed, settings, say)))
            about |= video.description
        trial = stack.enter_context(Trial(scene, seed, settings, replay.folder, about))
        run_headless(trial, inputs, video)
    return trial.simulation.time
