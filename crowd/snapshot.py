"""What can be seen of the crowd at one step. Drawing, recording and playback all start from this."""

import numpy as np

from crowd.events import NO_DETAIL
from crowd.kernel import kernel
from crowd.state import STEP, Record

APPEARANCES = ("adult", "child", "soldier", "zombie")

# Row 0 is the participant. A row keeps its place for the whole trial; when its id changes, it is someone else.
SHOWN = np.dtype(
    [
        *((name, "f4") for name in ("x", "y", "vx", "vy")),
        *((name, "f4") for name in ("facing_x", "facing_y", "gaze_x", "gaze_y")),  # unit vectors
        ("shoulder", "f4"),  # sine of the shoulders' turn from the facing, positive to the left
        ("gesture_age", "f4"),  # seconds since the gesture began
        ("id", "i4"),
        ("group", "i4"),  # index into Simulation.group_names, or -1
        ("activity", "i1"),  # index into state.ACTIVITIES
        ("appearance", "i1"),  # index into APPEARANCES
        ("gesture", "i1"),  # index into events.DETAILS
        ("eye_contact", "?"),  # looks the participant in the eye
        ("present", "?"),
    ],
    align=True,
)


@kernel
def take_snapshot(people: np.ndarray, meeting: Record, approach: Record, shown: np.ndarray) -> None:
    for index in range(len(people)):
        person, out = people[index], shown[index]
        out.id, out.group, out.activity, out.present = person.id, person.group, person.activity, person.present
        out.x, out.y, out.vx, out.vy = person.x, person.y, person.vx, person.vy
        out.facing_x, out.facing_y = person.facing_x, person.facing_y
        out.gaze_x, out.gaze_y = person.gaze_x, person.gaze_y
        if index == meeting.partner and not approach.gestures:
            out.gaze_x, out.gaze_y = person.facing_x, person.facing_y
        elif index == meeting.partner:
            out.eye_contact, out.gesture = meeting.gazing, meeting.gesture
            out.gesture_age = meeting.gesture_steps * STEP if meeting.gesture != NO_DETAIL else 0.0
