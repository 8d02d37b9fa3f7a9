"""A whole study run headless by simulated participants, to try a design and its analysis."""

from collections.abc import Callable, Iterator
from pathlib import Path

from calibration.simulated import SimulatedWalker
from crowd.state import STEPS_PER_SECOND
from vrclient.headless import run_headless, simulated_inputs
from vrclient.study.record import Record, open_participant
from vrclient.study.steps import TrialStep
from vrclient.study.study import Study
from vrclient.tracking.step_input import StepInput
from vrclient.trial import Trial

_LONGEST_TRIAL = 120  # seconds, for a trial with no limit of its own


def run_pilot(
    study: Study, participant: str | None, out: Path | None, row: int | None, say: Callable[[str], None]
) -> Path:
    """With no participant named, as many as the study's `[pilot]` asks for. Returns the data's folder."""
    root = out or study.data_folder(simulated=True)
    for name in [participant] if participant is not None else map(str, range(1, study.file.pilot.participants + 1)):
        with open_participant(study, name, root, row, simulated=True) as record:
            for line in record.news():
                say(line)
            while step := record.next_step():
                if isinstance(step, TrialStep):
                    _walk(record, step)
                record.finish(step)
    return root


def _walk(record: Record, step: TrialStep) -> None:
    scene, attempt = record.study.scene_of(step), record.begin(step)
    with Trial(scene, step.seed, attempt.settings, attempt.folder, {"source": "simulated", **attempt.about}) as trial:
        run_headless(trial, _inputs(trial, step))


def _inputs(trial: Trial, step: TrialStep) -> Iterator[StepInput]:
    start = trial.scene.file.participant
    for given in simulated_inputs(
        trial, SimulatedWalker(start.start, start.heading), _LONGEST_TRIAL * STEPS_PER_SECOND
    ):
        yield given
        if step.ended_by(trial.simulation.time, given.head.plan_position, given.button):
            return
