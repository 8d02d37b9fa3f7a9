"""Settings of walking and avoidance."""

from crowd.parameter import Parameter

CROWD = (
    Parameter("crowd.model", "rvo", "Which preset of stages steers people.", choices=("rvo",)),
    Parameter("crowd.decision_rate", 90, "How often each person chooses a velocity.", "Hz", choices=(90, 45, 30, 15)),
    Parameter("crowd.personal_radius", 0.3, "The space that people try to keep clear.", "m", (0.18, 1.0)),
    Parameter("crowd.body_radius", 0.18, "The hard body, which nothing enters.", "m", (0.1, 0.3)),
    Parameter("crowd.neighbour_reach", 5.0, "How far away people are noticed.", "m", (1.0, 30.0)),
    Parameter("crowd.horizon", 3.0, "How far ahead collisions with people are avoided.", "s", (0.5, 10.0)),
    Parameter("crowd.wall_horizon", 0.6, "How far ahead collisions with walls are avoided.", "s", (0.1, 2.0)),
    Parameter("crowd.max_acceleration", 2.5, "The fastest change of velocity.", "m/s²", (0.5, 10.0)),
    Parameter("crowd.max_turn_rate", 200.0, "The fastest turn of the body.", "°/s", (30.0, 720.0)),
)
