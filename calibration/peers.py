"""The cost of a step in counterflow: our presets beside C++ RVO2 and JuPedSim, where those are installed."""

import importlib.util
import math
import statistics
import time
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from calibration.experiments.tracks import rectangle, walker, walls_of
from crowd import Simulation
from crowd.agenda.agenda import Agenda
from crowd.agenda.plans import Person
from crowd.state import STEP, Point

PEERS = ("pyrvo", "jupedsim")
_DENSITY = 0.5  # people a square metre
_LENGTH_OVER_WIDTH = 4.0
_RUN_OUT = 30.0  # metres of empty corridor at each end, so that nobody arrives
_PARTY_SIZES = (2, 3, 2, 3, *[1] * 20)  # a third of people are in groups
_SHOULDER_TO_SHOULDER = 0.75  # metres
_WARM_UP, _ROUNDS, _STEPS_A_ROUND = 90, 9, 36


def time_steps(
    people: int = 1000, models: Sequence[str] = ("social", "rvo"), peers: Sequence[str] = PEERS, seed: int = 0
) -> dict[str, float]:
    """Milliseconds of processor time a step, by model and installed peer.

    All take turns through the same 4.6 s from the same start, and the median turn counts. Ours is the whole of
    `Simulation.step`. A peer is given its preferred velocities once, outside the timing.
    """
    crowd, floor = counterflow(people, seed)
    steppers = {
        model: Simulation(Agenda(crowd), walls_of(floor), seed, {"crowd.model": model}).step for model in models
    }
    makers = {"pyrvo": _rvo2, "jupedsim": _jupedsim}
    engines: dict[str, Callable[[], object]] = {
        **steppers,
        **{peer: makers[peer](crowd, floor) for peer in peers if importlib.util.find_spec(peer)},
    }
    return _in_turns(engines)


def time_sizes(sizes: Sequence[int], seed: int = 0) -> dict[str, float]:
    """The same for `social` alone, by number of people."""
    crowds = {str(people): counterflow(people, seed) for people in sizes}
    return _in_turns(
        {name: Simulation(Agenda(crowd), walls_of(floor), seed).step for name, (crowd, floor) in crowds.items()}
    )


def _in_turns(engines: Mapping[str, Callable[[], object]]) -> dict[str, float]:
    for step in engines.values():
        _milliseconds(step, _WARM_UP)
    turns = [{name: _milliseconds(step, _STEPS_A_ROUND) for name, step in engines.items()} for _ in range(_ROUNDS)]
    return {name: statistics.median(turn[name] for turn in turns) for name in engines}


def counterflow(people: int, seed: int) -> tuple[list[Person], list[Point]]:
    """Both directions mixed all along a corridor, and its outline. Rows are in no spatial order."""
    random = np.random.default_rng(seed)
    sizes: list[int] = []
    while (left := people - sum(sizes)) > 0:
        sizes.append(min(_PARTY_SIZES[len(sizes) % len(_PARTY_SIZES)], left))
    area = people / _DENSITY
    width = math.sqrt(area / _LENGTH_OVER_WIDTH)
    length = area / width
    crowd: list[Person] = []
    places = _places(random, sizes, length, width)
    for party, (size, (x, y)) in enumerate(zip(sizes, places, strict=True)):
        speed = float(np.clip(random.normal(1.34, 0.2), 0.8, 1.9).round(2)) * (1 if random.random() < 0.5 else -1)
        for member in range(size):
            start, group = (x, y + member * _SHOULDER_TO_SHOULDER), f"party {party}" if size > 1 else None
            crowd.append(walker(len(crowd) + 1, start, (speed, 0.0), _RUN_OUT - 1.0, group=group))
    return crowd, rectangle(-_RUN_OUT, 0.0, length + _RUN_OUT, width)


def _places(random: np.random.Generator, sizes: Sequence[int], length: float, width: float) -> list[Point]:
    """A random free place for each party's first member, from a grid of person-sized cells."""
    taken = np.zeros((int(length / _SHOULDER_TO_SHOULDER), int(width / _SHOULDER_TO_SHOULDER)), bool)
    places: list[Point] = []
    for size in sizes:
        while True:
            column, line = random.integers(taken.shape[0]), random.integers(taken.shape[1] - size + 1)
            if not taken[column, line : line + size].any():
                break
        taken[column, line : line + size] = True
        x, y = (np.array([column, line]) + 0.5) * _SHOULDER_TO_SHOULDER + random.uniform(-0.06, 0.06, 2)
        places.append((round(float(x), 3), round(float(y), 3)))
    return places


def _milliseconds(step: Callable[[], object], count: int) -> float:
    start = time.process_time()
    for _ in range(count):
        step()
    return (time.process_time() - start) * 1000.0 / count


def _rvo2(crowd: Sequence[Person], floor: Sequence[Point]) -> Callable[[], object]:
    import pyrvo

    simulator = pyrvo.RVOSimulator()
    simulator.set_time_step(STEP)
    simulator.set_agent_defaults(5.0, 10, 3.0, 0.6, 0.3, 2.0)  # reach, neighbours, horizons, radius, top speed
    simulator.add_obstacle(list(floor)[::-1])
    simulator.process_obstacles()
    for person in crowd:
        agent = simulator.add_agent(person.start)
        simulator.set_agent_velocity(agent, person.velocity)
        simulator.set_agent_pref_velocity(agent, person.velocity)
    return simulator.do_step


def _jupedsim(crowd: Sequence[Person], floor: Sequence[Point]) -> Callable[[], object]:
    """Its collision-free speed model, with everyone making for an end of the corridor."""
    import jupedsim

    simulation = jupedsim.Simulation(model=jupedsim.CollisionFreeSpeedModel(), geometry=list(floor), dt=STEP)
    (left, bottom), (right, top) = floor[0], floor[2]
    ends = [simulation.add_exit_stage(rectangle(x, bottom, x + 1.0, top)) for x in (left, right - 1.0)]
    journeys = [simulation.add_journey(jupedsim.JourneyDescription([end])) for end in ends]
    for person in crowd:
        way = int(person.velocity[0] > 0.0)
        simulation.add_agent(
            jupedsim.CollisionFreeSpeedModelAgentParameters(
                position=person.start, journey_id=journeys[way], stage_id=ends[way], desired_speed=person.speed
            )
        )
    return simulation.iterate
