"""Mistakes in a scene that its schema cannot see."""

from collections.abc import Iterator

import shapely
from scipy.spatial import KDTree

from crowd.errors import InputError
from crowd.settings import resolve
from scenes.documents import Key
from scenes.floor_plan import free_floor
from scenes.place import Point
from scenes.schema import SceneFile

Problem = tuple[Key, str]
_BODY_WIDTH = 0.36


def problems(scene: SceneFile) -> list[Problem]:
    return list(_crossed_polygons(scene)) or [*_off_the_floor(scene), *_clashing_people(scene), *_bad_settings(scene)]


def _crossed_polygons(scene: SceneFile) -> Iterator[Problem]:
    polygons: dict[Key, list[Point]] = {("walkable",): scene.walkable}
    polygons |= {("obstacles", index, "polygon"): obstacle.polygon for index, obstacle in enumerate(scene.obstacles)}
    for key, corners in polygons.items():
        if not shapely.Polygon(corners).is_valid:
            yield key, "the polygon crosses itself or has no area. List its corners in order round the edge."


def _off_the_floor(scene: SceneFile) -> Iterator[Problem]:
    floor = free_floor(scene)
    shapely.prepare(floor)
    points: dict[Key, Point | None] = {}
    if "participant" in scene.model_fields_set:
        points["participant", "start"] = scene.participant.start
    for index, person in enumerate(scene.people):
        points |= {("people", index, "start"): person.start, ("people", index, "goal"): person.goal}
        points |= {("people", index, "via", number): point for number, point in enumerate(person.via)}
    for key, point in points.items():
        if point and not shapely.contains_xy(floor, *point):
            yield key, f"{list(point)} is outside `walkable` or inside an obstacle. Move it onto the floor."


def _clashing_people(scene: SceneFile) -> Iterator[Problem]:
    seen = set()
    for index, person in enumerate(scene.people):
        if person.id is not None and person.id in seen:
            yield ("people", index, "id"), f"id {person.id} is used twice. Give each person their own."
        seen.add(person.id)
    if len(scene.people) > 1:
        starts = [person.start for person in scene.people]
        for index, distance in enumerate(KDTree(starts).query(starts, k=2)[0][:, 1]):
            if distance < _BODY_WIDTH - 1e-9:
                yield ("people", index, "start"), f"someone else starts here. Keep starts {_BODY_WIDTH} m apart."


def _bad_settings(scene: SceneFile) -> Iterator[Problem]:
    try:
        resolve(scene.settings)
    except InputError as error:
        yield ("settings",), str(error)
