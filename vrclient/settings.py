"""Every setting a user can give: the model's, and those of the client, which change no path."""

from collections.abc import Iterable, Mapping
from typing import Any

from crowd.errors import InputError
from crowd.parameter import Parameter, Value, checked
from crowd.settings import PARAMETERS as MODEL
from vrclient.people.body_parameters import BODIES
from vrclient.people.motion_parameters import MOTION
from vrclient.render.parameters import PICTURE
from vrclient.tracking.parameters import TRACKING

CLIENT: tuple[Parameter, ...] = (*TRACKING, *PICTURE, *BODIES, *MOTION)
PARAMETERS = (*MODEL, *CLIENT)


def parse_assignments(assignments: Iterable[str]) -> dict[str, Value]:
    """The `--set key=value` options, checked."""
    given = {}
    for assignment in assignments:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(f"--set {assignment}: there is no value. Write it as --set {key}=VALUE.")
        given[key.strip()] = value.strip().strip("\"'")
    return checked(PARAMETERS, given)


def model_settings(settings: Mapping[str, Any]) -> dict[str, Any]:
    client = {parameter.key for parameter in CLIENT}
    return {key: value for key, value in settings.items() if key not in client}


def client_settings(settings: Mapping[str, Any]) -> dict[str, Any]:
    """A value for each of the client's settings."""
    return {parameter.key: settings.get(parameter.key, parameter.default) for parameter in CLIENT}
