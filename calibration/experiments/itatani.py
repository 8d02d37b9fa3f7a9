"""Itatani and Pelechano (2024, §4): what phones, the shared view and side coordination do. The paper shows pictures."""

from collections.abc import Callable

import numpy as np

from calibration.experiments.results import Experiment, Finding, Plot, Result, Series
from calibration.experiments.tracks import (
    Settings,
    Tracks,
    contacts,
    rectangle,
    run,
    run_apart,
    scattered,
    walker,
    walls_of,
)
from crowd.state import PHONE, STANDING, TALKING

MODELS = ("itatani", "social")
Measure = Callable[[Settings, int, int], float]


def bump_rates(settings: Settings, seed: int, seconds: float = 25.0) -> tuple[float, float]:
    """Contacts a minute for each phone user, and for each attentive walker, in one counterflow."""
    random = np.random.default_rng(seed)
    starts = scattered(random, 240, (-50.0, 0.4, 50.0, 5.6), 1.0)
    ways, phones = random.choice([-1, 1], len(starts)), random.random(len(starts)) < 0.4
    people = [
        walker(
            n + 1, start, (ways[n] * round(random.uniform(1.1, 1.5), 2), 0.0), habit=PHONE if phones[n] else STANDING
        )
        for n, start in enumerate(starts)
    ]
    tracks = run(people, walls_of(rectangle(-120.0, 0.0, 120.0, 6.0)), settings, seed, seconds, every=3)
    rates = contacts(tracks.positions) * 60.0 / seconds
    return float(rates[phones].mean()), float(rates[~phones].mean())


def phones(seed: int = 1) -> Result:
    rates = [bump_rates({"crowd.model": model}, seed) for model in MODELS]
    findings = [
        Finding(f"{model}: phone users bump more often", f"{phone:.2f} against {alert:.2f} a minute", phone > alert)
        for model, (phone, alert) in zip(MODELS, rates, strict=True)
    ]
    on_phone, attentive = zip(*rates, strict=True)
    bars = [Series("on the phone", MODELS, on_phone, "bars"), Series("attentive", MODELS, attentive, "bars")]
    return Result(findings, [Plot("Contacts", "", "a person, a minute", bars)])


def _touched(tracks: Tracks) -> bool:
    """Whether the last person touched any of the others."""
    positions = tracks.positions
    return bool(np.linalg.norm(positions[:, :-1] - positions[:, -1:], axis=-1).min() < 0.37)


def _split(tracks: Tracks) -> bool:
    """Whether the last person passed between the first two."""
    offsets = tracks.positions[:, :2] - tracks.positions[:, -1:]
    level = np.abs(offsets[:, :, 0].mean(axis=1)).argmin()
    return bool(offsets[level, 0, 1] * offsets[level, 1, 1] < 0.0)


def mishaps_of_talking_pairs(settings: Settings, trials: int, seed: int) -> float:
    """Per cent of meetings with a contact or a split, when someone who will not give way walks at a talking pair."""
    draws = np.random.default_rng(seed).uniform((6.0, -0.6), (9.0, 0.6), (trials, 2)).round(2).tolist()
    cases = [
        [
            *(walker(n, (-8.0, y), (1.2, 0.0), group="pair", habit=TALKING) for n, y in ((1, -0.38), (2, 0.38))),
            walker(3, start, (-1.2, 0.0), yields=False),
        ]
        for start in draws
    ]
    runs = run_apart(cases, (9.0, 1.0), settings, seed, 9.0, every=3)
    return 100.0 * float(np.mean([_touched(tracks) or _split(tracks) for tracks in runs]))


def contacts_of_late_meetings(settings: Settings, trials: int, seed: int) -> float:
    """Per cent of meetings with a contact, when two walkers find themselves nearly head-on, 1.3 to 3 m apart."""
    draws = np.random.default_rng(seed).uniform((1.3, -0.35, 1.1), (3.0, 0.35, 1.5), (trials, 3)).round(2).tolist()
    cases = [
        [walker(1, (0.0, 0.0), (1.3, 0.0), habit=STANDING), walker(2, (x, y), (-speed, 0.0), habit=STANDING)]
        for x, y, speed in draws
    ]
    return 100.0 * float(np.mean([_touched(t) for t in run_apart(cases, (2, 1), settings, seed, 3.0, every=2)]))


def _with_and_without(switch: str, what: str, measure: Measure, trials: int, seed: int) -> Result:
    on, off = (
        [measure({"crowd.model": model, f"crowd.{switch}": state}, trials, seed) for model in MODELS]
        for state in (True, False)
    )
    findings = [
        Finding(f"{model}: {switch} reduces {what}", f"{without:.0f} % → {with_it:.0f} %", with_it < without)
        for model, with_it, without in zip(MODELS, on, off, strict=True)
    ]
    bars = [Series("without", MODELS, off, "bars"), Series("with", MODELS, on, "bars")]
    return Result(findings, [Plot(f"Meetings with {what}", "", "meetings (%)", bars)])


def shared_view(trials: int = 200, seed: int = 1) -> Result:
    return _with_and_without("shared_view", "contacts or splits", mishaps_of_talking_pairs, trials, seed)


def side_coordination(trials: int = 400, seed: int = 1) -> Result:
    return _with_and_without("side_coordination", "contacts", contacts_of_late_meetings, trials, seed)


EXPERIMENTS = (
    Experiment(
        "phones",
        "Phones and bumps (Itatani and Pelechano, figure 8)",
        "240 people in counterflow for 25 s, of whom 40 % are on the phone. A contact is two centres within 0.37 m.",
        phones,
    ),
    Experiment(
        "shared-view",
        "A group's shared view (Itatani and Pelechano, figure 6)",
        "Someone who does not give way walks at a pair who are talking, 200 times.",
        shared_view,
    ),
    Experiment(
        "side-coordination",
        "Coordinating sides (Itatani and Pelechano, figure 9)",
        "Two walkers find themselves nearly head-on and 1.3 to 3 m apart, 400 times.",
        side_coordination,
    ),
)
