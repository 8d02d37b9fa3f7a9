"""What is measured in a trial. The crowd comes a stretch of frames at a time, so that a long trial fits in memory."""

import math
from collections import Counter, deque
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from crowd.energy import walking_energy
from crowd.events import Event
from crowd.participant import JUMP
from crowd.state import STEP

HALL_ZONES = {"intimate": 0.45, "personal": 1.2, "social": 3.6, "public": 7.6}  # outer edges in metres (Hall 1966)
_GAZE_COS = math.cos(math.radians(15))
_STANDING = 0.2  # m/s
_STEPS_A_LEG = 9  # the path is measured at 10 Hz, so that tracking noise does not lengthen it
_SMALLEST_GROUP = 3


class Measure(NamedTuple):
    title: str
    unit: str
    meaning: str

    @property
    def label(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title


def _zone(name: str, span: str) -> Measure:
    return Measure(f"Time in the {name} zone", "s", f"Time with the nearest person {span} m away, centre to centre.")


MEASURES = {
    "duration": Measure("Duration", "s", "The trial's length, without pauses."),
    "conversations": Measure("Conversations", "", "How often someone stopped to talk: the `engage` events."),
    "time_to_first_conversation": Measure("Time to first conversation", "s", "The first `engage`; empty with none."),
    "conversation_time": Measure("Time in conversation", "s", "From each `engage` to its `exit` or the end, summed."),
    "conversation_length": Measure(
        "Length of a conversation", "s", "From `engage` to `exit`, averaged; empty with none."
    ),
    "least_distance": Measure("Least distance", "m", "The nearest that anyone's centre came to the head, in the plan."),
    "stopping_distance": Measure(
        "Stopping distance",
        "m",
        "The distance to the partner when both first move slower than 0.2 m/s in a conversation, averaged over the "
        "conversations in which they do.",
    ),
    "time_intimate": _zone("intimate", "under 0.45"),
    "time_personal": _zone("personal", "0.45 to 1.2"),
    "time_social": _zone("social", "1.2 to 3.6"),
    "time_public": _zone("public", "3.6 to 7.6"),
    "mutual_gaze": Measure(
        "Mutual gaze",
        "s",
        "Time with the head pointing within 15° of someone under 7.6 m away, whose shown gaze points back within 15°.",
    ),
    "eye_contact": Measure("Eye contact", "s", "The part of mutual gaze in which a partner sought the eyes."),
    "contacts": Measure("Contacts", "", "How often someone's body touched the participant's: the `contact` events."),
    "presses": Measure("Button presses", "", "The `button` events."),
    "press_distance": Measure(
        "Distance at a press", "m", "The distance to the person whom the button highlighted, averaged over the presses."
    ),
    "path_length": Measure("Path length", "m", "The head's path in the plan, at 10 Hz and without jumps."),
    "energy": Measure("Energy", "J/kg", "∫ (2.23 + 1.26 v²) dt along the head's path (Bruneau et al. 2015, eq. 1)."),
    "around": Measure(
        "Went around the group",
        "share",
        "In a trial with a goal and a named group of three or more: 0 (through) if the head was ever inside the "
        "members' convex hull, 1 (around) if it reached the goal without; otherwise empty.",
    ),
}


class Meeting(NamedTuple):
    """One stage of a meeting."""

    stage: str  # intent, approach or engage
    person: int | None
    start: float
    end: float


def meetings(events: Iterable[Event], duration: float) -> list[Meeting]:
    found: list[Meeting] = []
    current: Event | None = None
    for event in [*events, Event(duration, "exit")]:
        if event.event in ("intent", "approach", "engage", "exit"):
            if current:
                found.append(Meeting(current.event, current.person, current.t, max(event.t, current.t)))
            current = None if event.event == "exit" else event
    return found


def event_measures(events: Sequence[Event], duration: float) -> dict[str, float | None]:
    talks = [meeting for meeting in meetings(events, duration) if meeting.stage == "engage"]
    counts, talking = Counter(event.event for event in events), sum(talk.end - talk.start for talk in talks)
    return {
        "conversations": len(talks),
        "time_to_first_conversation": talks[0].start if talks else None,
        "conversation_time": float(talking),
        "conversation_length": talking / len(talks) if talks else None,
        "contacts": counts["contact"],
        "presses": counts["button"],
    }


def walk_measures(positions: np.ndarray, jumps: np.ndarray) -> dict[str, float | None]:
    """From the head's place at every step, and whether it got there by a jump."""
    leaps = np.hypot(*np.diff(positions, axis=0).T) > JUMP
    path = energy = 0.0
    for stretch in np.split(positions, np.flatnonzero(leaps | jumps[1:]) + 1):
        whole, rest = np.diff(stretch[::_STEPS_A_LEG], axis=0), (len(stretch) - 1) % _STEPS_A_LEG
        for legs, steps in ((whole, _STEPS_A_LEG), (stretch[-1:] - stretch[-1 - rest], rest)):
            if steps and len(legs):
                path += float(np.hypot(*legs.T).sum())
                energy += float(walking_energy(legs / (steps * STEP), steps * STEP))
    return {"path_length": path, "energy": energy}


class Surroundings:
    """The measures that take the crowd. Row 0 of every frame is the participant."""

    def __init__(self, events: Sequence[Event], named_groups: int, interval: float) -> None:
        """`interval` is the seconds between frames."""
        self._unstopped = [meeting for meeting in meetings(events, math.inf) if meeting.stage == "engage"]
        self._highlights = deque(event for event in events if event.event == "highlight" and event.person is not None)
        self._press_distances: list[float] = []
        self._named_groups, self._interval = named_groups, interval
        self._stops: list[float] = []
        self._least = math.inf
        self._frames: Counter[str] = Counter()
        self.main_group: int | None = None  # the largest named group, once one has been seen
        self.went_through = False

    def add(self, times: np.ndarray, frames: np.ndarray) -> None:
        me, others = frames[:, :1], frames[:, 1:]
        if not others.size:
            return
        dx, dy = others["x"] - me["x"], others["y"] - me["y"]
        distances = np.where(others["present"], np.hypot(dx, dy), np.inf)
        nearest = distances.min(axis=1)
        self._least = min(self._least, float(nearest.min()))
        zones = np.searchsorted(list(HALL_ZONES.values()), nearest, side="right")
        self._frames.update({f"time_{name}": int((zones == index).sum()) for index, name in enumerate(HALL_ZONES)})
        attended = (me["facing_x"] * dx + me["facing_y"] * dy > _GAZE_COS * distances) & (
            distances < HALL_ZONES["public"]
        )
        looks_back = -(others["gaze_x"] * dx + others["gaze_y"] * dy) > _GAZE_COS * distances
        self._frames["mutual_gaze"] += int((attended & (looks_back | others["eye_contact"])).any(axis=1).sum())
        self._frames["eye_contact"] += int((attended & others["eye_contact"]).any(axis=1).sum())
        self._find_stops(times, frames, distances)
        self._find_passage(others, dx, dy)
        while self._highlights and self._highlights[0].t <= times[-1]:
            press = self._highlights.popleft()
            frame = times.searchsorted(press.t)
            found = distances[frame, (others["id"][frame] == press.person) & others["present"][frame]]
            self._press_distances += found.tolist()

    def measures(self) -> dict[str, float | None]:
        timed = (*(f"time_{name}" for name in HALL_ZONES), "mutual_gaze", "eye_contact")
        return {
            "least_distance": self._least if math.isfinite(self._least) else None,
            "stopping_distance": float(np.mean(self._stops)) if self._stops else None,
            "press_distance": float(np.mean(self._press_distances)) if self._press_distances else None,
            **{name: self._frames[name] * self._interval for name in timed},
        }

    def _find_stops(self, times: np.ndarray, frames: np.ndarray, distances: np.ndarray) -> None:
        for talk in [talk for talk in self._unstopped if talk.start <= times[-1] and talk.end >= times[0]]:
            slow = np.hypot(frames["vx"], frames["vy"]) < _STANDING
            during = (times >= talk.start) & (times <= talk.end) & slow[:, 0]
            stopped = during[:, None] & slow[:, 1:] & (frames["id"][:, 1:] == talk.person) & np.isfinite(distances)
            if stopped.any():
                self._stops.append(float(distances[stopped][0]))
                self._unstopped.remove(talk)

    def _find_passage(self, others: np.ndarray, dx: np.ndarray, dy: np.ndarray) -> None:
        groups = np.where(others["present"], others["group"], -1)
        if self.main_group is None:
            sizes = np.bincount(groups[-1][(groups[-1] >= 0) & (groups[-1] < self._named_groups)], minlength=1)
            if sizes.max() < _SMALLEST_GROUP:
                return
            self.main_group = int(sizes.argmax())
        self.went_through |= bool(surrounded(dx, dy, groups == self.main_group).any())


def surrounded(dx: np.ndarray, dy: np.ndarray, members: np.ndarray) -> np.ndarray:
    """For each frame, whether the origin is in the members' convex hull: no gap between their bearings reaches 180°."""
    bearings = np.arctan2(dy, dx)
    lowest = np.where(members, bearings, np.pi).min(axis=1, keepdims=True)
    ordered = np.sort(np.where(members, bearings, lowest), axis=1)
    return np.diff(ordered, axis=1, append=lowest + 2 * np.pi).max(axis=1) < np.pi
