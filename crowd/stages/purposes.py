"""What the steering stages draw random numbers for; see `crowd.chance`."""

PASTIME, PASTIME_LENGTH, PASTIME_KIND, SPEAKER, BUMP_TALK = range(200, 205)
GLANCE, GLANCE_ANGLE, GLANCE_START = range(210, 213)
SIDE, OPEN_PASS, HURRY, THRESHOLD, STAGGER = range(220, 225)
