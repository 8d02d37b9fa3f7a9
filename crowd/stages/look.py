"""Where each person looks. This gaze steers; what is shown of it is in `snapshot`."""

import numpy as np

from crowd.exact import turned_toward, unit
from crowd.kernel import kernel
from crowd.state import PARTICIPANT, STEP, Record

_GAZE_TURN_RATE = 6.0  # rad/s


@kernel
def look(people: np.ndarray, meeting: Record) -> None:
    for index in range(1, len(people)):
        me = people[index]
        to_x, to_y = me.facing_x, me.facing_y
        if index == meeting.partner and meeting.gazing:
            to_x, to_y = unit(people[PARTICIPANT].x - me.x, people[PARTICIPANT].y - me.y)
        if to_x != 0.0 or to_y != 0.0:
            me.gaze_x, me.gaze_y = turned_toward(me.gaze_x, me.gaze_y, to_x, to_y, _GAZE_TURN_RATE * STEP)
