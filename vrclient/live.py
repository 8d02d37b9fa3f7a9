"""The frame loop: a display's clock drives the fixed steps of a trial."""

import math

import numpy as np

from crowd.snapshot import blend
from crowd.state import STEP, STEPS_PER_SECOND
from vrclient.display.frame import Frame
from vrclient.frame_timing import FrameTiming
from vrclient.interruption import interruptible
from vrclient.stage import Stage
from vrclient.tracking.poses import Pose, between
from vrclient.tracking.step_input import StepInput
from vrclient.trial import Trial

MOST_STEPS_A_FRAME = 45
_NO_POSE = (math.nan,) * 7


class LiveTrial:
    """Call `advance` and then `show` for every frame. The trial starts at the first focused, tracked one."""

    def __init__(self, trial: Trial, stage: Stage, seconds: float | None = None) -> None:
        self.trial, self.stage = trial, stage
        self.timing = FrameTiming()
        self.clock = 0.0  # the trial's time at the display; the simulation is up to a step ahead
        self.held = False  # paused from outside
        self._last_step = math.inf if seconds is None else round(seconds * STEPS_PER_SECOND)
        self._last_time: float | None = None
        self._running = self._jumped = self._pressed = False
        self._shown = trial.current.copy()
        stage.renderer.warm_up(self._blended())

    @property
    def finished(self) -> bool:
        return self.trial.simulation.steps >= self._last_step

    def advance(self, frame: Frame) -> None:
        running = frame.focused and not self.held
        interval = max(frame.time - self._last_time, 0.0) if self._last_time is not None else 0.0
        elapsed = interval if running and self._running else 0.0
        before = self.stage.head
        recentred = self.stage.follow(frame, min(elapsed, MOST_STEPS_A_FRAME * STEP))
        if self.stage.head is None:
            return
        for event, detail in (*frame.notes, *([("recentred", "")] if recentred else [])):
            self.trial.note(event, detail)
        if running != self._running and self._last_time is not None:
            self.trial.note("resumed" if running else "paused", "" if running or self.held else "focus lost")
        self._jumped |= recentred or not running
        self._running, self._last_time = running, frame.time
        if elapsed:
            self.timing.add(interval, frame.period)
            self._pressed |= frame.controls.button
            self._catch_up(frame, before or self.stage.head, self.stage.head, elapsed)
        pose = (*frame.head.position, *frame.head.orientation) if frame.head else _NO_POSE
        self.trial.recorder.samples.append((self.clock, *pose, bool(frame.head), frame.time, running, *frame.controls))

    def show(self, frame: Frame) -> None:
        self.stage.show(frame, self._blended(), self.clock)

    def _catch_up(self, frame: Frame, before: Pose, after: Pose, elapsed: float) -> None:
        simulation = self.trial.simulation
        steps_before = simulation.steps
        self.clock += elapsed
        dropped = math.ceil((self.clock - simulation.time) * STEPS_PER_SECOND) - MOST_STEPS_A_FRAME
        if dropped > 0:
            self.clock -= dropped * STEP
            self.timing.dropped_steps += dropped
            self.trial.note("stall", f"{dropped} steps dropped")
            self._jumped = True
        while simulation.time < self.clock - 1e-9 and not self.finished:
            share = max(1.0 - (self.clock - simulation.time) / elapsed, 0.0)
            head = between(before, after, share)
            self.trial.step(StepInput.of(head, frame.head is not None, self._jumped, self._pressed))
            self._jumped = False
        if simulation.steps > steps_before:  # until then, a press between two steps waits for the next
            self._pressed = False

    def _blended(self) -> np.ndarray:
        share = min(max(1.0 - (self.trial.simulation.time - self.clock) * STEPS_PER_SECOND, 0.0), 1.0)
        blend(self.trial.previous, self.trial.current, share, STEP, self._shown)
        return self._shown


def play(live: LiveTrial, open_ended: bool) -> None:
    """Run frames until the trial is over. Leaving an open-ended walk completes it; leaving any other stops it."""
    try:
        with interruptible() as stop_if_asked:
            while not live.finished:
                stop_if_asked()
                frame = live.stage.display.wait()
                live.advance(frame)
                live.show(frame)
                if frame.closing or "escape" in frame.keys:
                    live.trial.outcome = "completed" if open_ended or live.finished else "stopped"
                    return
    finally:
        live.trial.summary["frame_timing"] = live.timing.summary()
