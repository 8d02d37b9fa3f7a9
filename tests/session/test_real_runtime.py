"""Under Monado, in the rig's private network."""

import sys
from pathlib import Path

from session.scripted import journal, summary
from support import HALL, PASSERBY, event_names, with_headset

HERE = Path(__file__).parent
SMALL = ("--set", "bodies.set=built-in", "--set", "display.multisampling=1")
STUDY = """
[trial]
scene = "hall.toml"
seconds = 2
fade = 0.2

[markers]
lsl = true

[[factors]]
name = "gestures"
setting = "approach.gestures"
levels = [true, false]

[[steps]]
kind = "instructions"
title = "Welcome"
text = "You will walk through a hall twice. Head for someone to meet them."

[[steps]]
kind = "trials"

[[steps]]
kind = "questionnaire"
questionnaire = "after"

[questionnaires.after]
title = "About the walk"
questions = [
    { name = "noticed", text = "The people seemed to notice me.", labels = ["Not at all", "Very much"] },
    { name = "before", kind = "choice", text = "Have you worn a headset before?", options = ["No", "Yes"] },
]
"""


def nudge_and_press():
    """A participant who pushes the stick to the right and pulls the trigger, again and again."""
    beats = ((0.0, 0, 0), (0.5, 1, 0), (0.9, 0, 0), (1.3, 0, 1))
    rows = (f"{2 * turn + t},1.7,{stick},{trigger}\n" for turn in range(300) for t, stick, trigger in beats)
    return "t,y,stick_x,trigger\n" + "".join(rows)


def test_a_study_runs_to_its_end_and_its_markers_are_heard(tmp_path):
    (tmp_path / "hall.toml").write_text(HALL)
    (tmp_path / "study.toml").write_text(STUDY)
    run = [*PASSERBY, "run", "study.toml", "--participant", "1", "--display", "headset", "--out", "data", *SMALL]
    done = with_headset(
        tmp_path, [sys.executable, HERE / "listen_and_run.py", *run], script=nudge_and_press(), HEADSET_SCALE="25"
    )
    assert done.returncode == 0 and "who has finished" in done.stdout, done.stderr

    folder = tmp_path / "data" / "participant-1"
    trials = sorted(folder.glob("trial-*"))
    assert [(summary(trial)["outcome"], summary(trial)["steps"]) for trial in trials] == [("completed", 180)] * 2
    answers = {entry["question"]: entry for entry in journal(folder, "answer")}
    assert answers["noticed"]["value"] >= 4 and answers["before"]["value"] in ("No", "Yes")
    assert all(entry["seconds"] > 0.3 for entry in answers.values())

    heard = [line.split()[1] for line in (tmp_path / "markers.txt").read_text().splitlines()]
    landmarks = [event for event in heard if event.startswith(("trial_", "answer", "session_end"))]
    assert landmarks == ["trial_start", "trial_end"] * 2 + ["answer"] * 2 + ["session_end"]
    assert heard.count("button") == sum(len(event_names(trial, "button")) for trial in trials)
