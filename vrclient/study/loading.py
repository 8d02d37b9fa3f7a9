"""Reading a study file, with every mistake in it reported at once."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from crowd.errors import InputError, did_you_mean
from crowd.parameter import flattened
from scenes.documents import Document
from vrclient.study.checks import Problem, problems, setting_problems
from vrclient.study.schema import FORMAT_VERSION, SettingsFile, StudyFile
from vrclient.study.study import BUNDLED, Study

_FILE_IN_FOLDER = "study.toml"


def bundled_studies() -> list[str]:
    return sorted(path.stem for path in BUNDLED.glob("*.toml"))


def study_path(study: str | os.PathLike[str]) -> Path:
    """The file of a bundled name, of a path, or of a folder that `new` made."""
    path = BUNDLED / f"{study}.toml" if study in bundled_studies() else Path(study)
    return path / _FILE_IN_FOLDER if os.path.isfile(path / _FILE_IN_FOLDER) else path  # noqa: PTH113, never raises


def load_study(
    study: str | os.PathLike[str],
    seed: int | None = None,
    settings: Mapping[str, Any] | None = None,
    seconds: float | None = None,
) -> Study:
    """`seed` replaces the study's, `settings` (from --set) overrule its own, and no trial outlasts `seconds`."""
    path = study_path(study)
    if not os.path.lexists(path):
        remedy = did_you_mean(str(study), bundled_studies())
        raise InputError(f"{study}: there is no such study file or bundled study. {remedy}")
    document = Document.read(path)
    file = document.parsed(StudyFile, FORMAT_VERSION)
    if seed is not None:
        file = file.model_copy(update={"seed": seed})
    included, found = _included(file, path)
    loaded = Study(path, file, document.text, included, dict(settings or {}), seconds)
    if found := found + problems(loaded):
        raise document.error(found)
    return loaded


def _included(file: StudyFile, path: Path) -> tuple[dict[str, Any], list[Problem]]:
    settings: dict[str, Any] = {}
    found: list[Problem] = []
    for name in file.include:
        try:
            document = Document.read(path.parent / name.replace("\\", "/"))
            given = document.parsed(SettingsFile, FORMAT_VERSION).settings
            if wrong := list(setting_problems(("settings",), given)):
                raise document.error(wrong)
            settings |= flattened(given)
        except InputError as error:
            found.append((("include",), str(error)))
    return settings, found
