"""Every fixed word that a participant reads. A study may replace any of them, by key."""

WORDING = {
    "continue": "Continue",
    "next": "Next",
    "agree": "I agree",
    "decline": "I do not agree",
    "hint_continue": "Press the button to go on.",
    "hint_choose": "Choose with the stick or the arrow keys, then press the button.",
    "hint_type": "Type the answer, then press Enter.",
    "hint_back": "Push up for the page before.",
    "wait": "Please wait.",
    "paused": "Paused. Please stay where you are.",
    "go_to_mark": "Please walk to the ring on the floor.",
    "face_arrow": "Please face the way the arrow points.",
    "finished": "That was all. Thank you!",
    "calibrate_stand": "Stand upright and look straight ahead. Press the button, then keep still for a moment.",
    "calibrate_walk": "Press the button, then walk to the ring at your usual pace.",
    "calibrate_hurry": "Press the button, then walk to the ring as fast as you safely can, without running.",
    "calibrate_stop": (
        "Someone will walk toward you. Stay where you are, and press the button as soon as they are as close as "
        "you find comfortable for talking to a stranger."
    ),
}
