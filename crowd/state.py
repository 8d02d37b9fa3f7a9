"""The state of the crowd: one record a person, in one array. Row 0 is the participant."""

from typing import Any

import numpy as np

STEPS_PER_SECOND = 90
STEP = 1.0 / STEPS_PER_SECOND
PARTICIPANT = 0
NOBODY = -1

Record = Any  # one row of a record array; kernels read its fields as attributes
Point = tuple[float, float]

ACTIVITIES = ("walking", "standing", "approaching", "conversing", "phone", "talking", "waiting", "looking")
WALKING, STANDING, APPROACHING, CONVERSING, PHONE, TALKING, WAITING, LOOKING = range(8)

FORMATIONS = ("free", "abreast", "queue", "guide")
FREE, ABREAST, QUEUE, GUIDE = range(4)

# Row `who` wants to stay with row `whom`.
RELATION = np.dtype([("who", "i4"), ("whom", "i4"), ("weight", "f8")], align=True)

BODY = [
    *((name, "f8") for name in ("x", "y", "vx", "vy")),
    *((name, "f8") for name in ("facing_x", "facing_y")),  # the body, a unit vector
    *((name, "f8") for name in ("gaze_x", "gaze_y")),  # the gaze that steers, a unit vector
]

# Set by the agenda when a row is filled, and by its timed changes. A row with a new id is a new person.
IDENTITY = [
    ("speed", "f8"),  # natural walking speed
    ("spacing", "f8"),  # preferred distance to companions; 0 leaves it to the model
    ("id", "i4"),
    ("group", "i4"),  # shared by companions, or NOBODY; the first ones index the group names
    ("leader", "i4"),  # the row that this person follows, or NOBODY
    ("rank", "i4"),  # place in the formation, from 0
    ("connections", "i4"),  # how many companions to keep to; 0 leaves it to the model
    ("formation", "i1"),
    ("appearance", "i1"),  # index into snapshot.APPEARANCES
    ("habit", "i1"),  # PHONE or TALKING to do so always, STANDING for neither; 0 leaves it to the model
    ("present", "?"),
    ("follows", "?"),  # has no goal of their own, and goes where their leader or companions go
    ("yields", "?"),  # False for someone scripted to hold their course whoever is in the way
    ("regrouped", "?"),  # set with any change above, and cleared by the stage that keeps the relation graph
]

# Set by the agenda at every step.
INTENTION = [
    *((name, "f8") for name in ("route_vx", "route_vy")),  # what the route alone asks for; zero stands
    *((name, "f8") for name in ("leg_x", "leg_y", "way_x", "way_y")),  # the route's present leg, from and to
    *((name, "f8") for name in ("goal_vx", "goal_vy")),  # the route's velocity, unless the approach overrides it
    *((name, "f8") for name in ("turn_to_x", "turn_to_y")),  # where to face; (0, 0) is along the walk
    *((name, "f8") for name in ("focus_x", "focus_y")),  # a thing to look at, if `focused`
    ("gesture_steps", "i4"),  # since the gesture began
    ("gesture", "i1"),  # made at a thing or a companion, not at the participant
    ("activity", "i1"),
    ("focused", "?"),
]

STEERING = [
    *((name, "f8") for name in ("chosen_vx", "chosen_vy")),  # the velocity after avoidance
    *((name, "f8") for name in ("push_x", "push_y")),  # this step's correction from other bodies
    ("evidence", "f8"),  # seconds for which the participant has seemed to want this person
    *((name, "i4") for name in ("first_goal", "goal_count", "goal")),  # a slice of the goals, and the current one
    ("loops", "?"),
    ("touching", "?"),  # the participant
]

PERSON = np.dtype(BODY + IDENTITY + INTENTION + STEERING, align=True)


def empty_rows(count: int) -> np.ndarray:
    people = np.zeros(count, PERSON)
    people["group"] = people["leader"] = NOBODY
    people["yields"] = True
    return people
