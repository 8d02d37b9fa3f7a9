"""Every experiment that `passerby validate` runs, in the order of its page."""

from calibration.experiments import bruneau, itatani, ren, robustness, rymill
from calibration.experiments.results import Experiment

EXPERIMENTS: tuple[Experiment, ...] = (
    *bruneau.EXPERIMENTS,
    *ren.EXPERIMENTS,
    *rymill.EXPERIMENTS,
    *itatani.EXPERIMENTS,
    *robustness.EXPERIMENTS,
)
