"""`passerby run`"""

from enum import StrEnum
from typing import Annotated

import typer

from vrclient.cli.options import DEFAULT_SCENE, DEFAULT_SEED, Out, SceneName, Seconds, Seed, Set, say


class DisplayKind(StrEnum):
    auto = "auto"
    headset = "headset"
    desktop = "desktop"


def run(
    scene: SceneName = None,
    seconds: Seconds = None,
    display: Annotated[DisplayKind, typer.Option(help="auto is the headset, or else a window.")] = DisplayKind.auto,
    out: Out = None,
    seed: Seed = None,
    assignments: Set = None,
) -> None:
    """Walk freely in one scene."""
    import scenes
    from vrclient.display.choose import open_display
    from vrclient.recording.folder import default_folder, require_unused
    from vrclient.settings import client_settings, parse_assignments

    settings, loaded = parse_assignments(assignments or ()), scenes.load(scene or DEFAULT_SCENE)
    folder = out or default_folder(loaded.name)
    require_unused(folder)
    with open_display(display.value, client_settings(settings), say) as opened:
        from vrclient.free_walk import free_walk

        free_walk(opened, loaded, seed or DEFAULT_SEED, settings, folder, seconds, say)
