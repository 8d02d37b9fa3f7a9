"""The built-in figure, which needs no download: lofted limbs and a simple face."""

import functools
from typing import NamedTuple

import numpy as np

from vrclient.people.skeleton import BONE, BONES

MATERIALS = ("skin", "hair", "top", "trousers", "shoes", "white", "iris", "pupil", "lips")
_MIDDLE_JOINTS = {
    "hips": (0, 0.96, 0),
    "spine": (0, 1.06, 0),
    "chest": (0, 1.24, 0),
    "neck": (0, 1.48, 0.01),
    "head": (0, 1.57, 0.005),
    "jaw": (0, 1.59, -0.01),
    "phone": (0.19, 0.78, 0),
}
_RIGHT_JOINTS = {
    "eye": (0.033, 1.635, -0.074),
    "upper_lid": (0.033, 1.635, -0.074),
    "mouth_corner": (0.024, 1.566, -0.078),
    "shoulder": (0.03, 1.43, 0),
    "upper_arm": (0.185, 1.405, 0),
    "lower_arm": (0.215, 1.12, 0.01),
    "hand": (0.225, 0.87, 0),
    "fingers": (0.225, 0.78, 0),
    "upper_leg": (0.088, 0.91, 0),
    "lower_leg": (0.088, 0.5, 0),
    "foot": (0.088, 0.08, 0),
    "toes": (0.088, 0.02, -0.13),
}
_PALETTES = {
    "skin": ("f1c6a6", "e0ac85", "c68c62", "9a6540", "6b452c"),
    "hair": ("1d1714", "3b2a1e", "6b4a2b", "a9834c", "8d8a86"),
    "top": ("b5483a", "3d6ea5", "4d8a63", "d9b44a", "7a5a96", "e4e0d6", "2f3b4c", "d07f3f"),
    "trousers": ("2c3a55", "2b2b2e", "7d6c53", "4a5568"),
    "shoes": ("1f1c1a", "4a3324", "d8d5ce"),
    "white": ("ffffff",),
    "iris": ("4a2f1b", "3f6688", "4f6b3f"),
    "pupil": ("050505",),
    "lips": ("94524a",),
}
_GLOSSY = ("white", "iris", "pupil")
_AROUND = 14

Ring = tuple[float, float, float, float, float, str]  # centre x, y, z; radii in x and z; bone, or two joined by "+"


class Figure(NamedTuple):
    joints: np.ndarray  # bones × 3
    vertices: np.ndarray  # v × 3
    normals: np.ndarray  # v × 3
    bones: np.ndarray  # v × 4
    weights: np.ndarray  # v × 4
    materials: np.ndarray  # v, indices into MATERIALS
    triangles: np.ndarray  # t × 3


def _draws(seed: int, ids: np.ndarray, purpose: int) -> np.ndarray:
    return (np.sin(ids * 12.9898 + seed % 1000 * 3.71 + purpose * 78.233) * 43758.5453) % 1


def size_of(seed: int, ids: np.ndarray) -> np.ndarray:
    return (0.93 + 0.13 * _draws(seed, ids, len(MATERIALS))).astype(np.float32)


def colours_of(seed: int, ids: np.ndarray) -> np.ndarray:
    """people × materials × (linear red, green, blue; gloss)."""
    colours = np.zeros((len(ids), len(MATERIALS), 4), np.float32)
    for index, material in enumerate(MATERIALS):
        palette = (np.array([list(bytes.fromhex(code)) for code in _PALETTES[material]]) / 255) ** 2.2
        colours[:, index, :3] = palette[(_draws(seed, ids, index) * len(palette)).astype(int)]
        colours[:, index, 3] = 0.7 if material in _GLOSSY else 0.0
    return colours


@functools.cache
def built_in_figure() -> Figure:
    joints = dict(_MIDDLE_JOINTS)
    for name, (x, y, z) in _RIGHT_JOINTS.items():
        joints |= {f"left_{name}": (-x, y, z), f"right_{name}": (x, y, z)}
    parts = [_loft(rings, material, "") for material, rings in _middle_parts()]
    parts += [_loft(rings, material, side) for side in ("left", "right") for material, rings in _right_parts()]
    starts = np.cumsum([0] + [len(part[0]) for part in parts])
    vertices, bones, weights, materials = (np.concatenate([part[index] for part in parts]) for index in range(4))
    triangles = np.concatenate([part[4] + start for part, start in zip(parts, starts, strict=False)])
    corners, normals = vertices[triangles], np.zeros_like(vertices)
    np.add.at(normals, triangles, np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, None])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True) + 1e-20
    return Figure(np.array([joints[name] for name in BONES]), vertices, normals, bones, weights, materials, triangles)


def _ball(centre: tuple[float, ...], radii: tuple[float, ...], bone: str, lowest: float = -90) -> list[Ring]:
    (x, y, z), (wide, high, deep) = centre, radii
    angles = np.radians(np.linspace(lowest, 89.9, 9))
    return [(x, y + high * np.sin(a), z, wide * np.cos(a), deep * np.cos(a), bone) for a in angles]


def _middle_parts() -> list[tuple[str, list[Ring]]]:
    seat = [(0.83, 0.03, 0.03), (0.87, 0.15, 0.095), (0.94, 0.17, 0.108), (1.02, 0.15, 0.098)]
    torso = [
        (0.97, 0.172, 0.114, "hips"),
        (1.08, 0.155, 0.105, "spine"),
        (1.22, 0.162, 0.112, "spine+chest"),
        (1.34, 0.175, 0.115, "chest"),
        (1.42, 0.18, 0.09, "chest"),
        (1.46, 0.12, 0.068, "chest"),
        (1.485, 0.05, 0.05, "chest"),
    ]
    face = [(1.518, 0.005, 0.005, -0.04), (1.53, 0.036, 0.042, -0.035), (1.56, 0.06, 0.072, -0.014)]
    face += [(1.6, 0.072, 0.086, -0.003), (1.635, 0.076, 0.087, 0.002), (1.67, 0.076, 0.09, 0.002)]
    face += [(1.705, 0.064, 0.075, 0.004), (1.73, 0.03, 0.04, 0.006)]
    return [
        ("trousers", [(0, y, 0, wide, deep, "hips") for y, wide, deep in seat]),
        ("top", [(0, y, 0, wide, deep, bone) for y, wide, deep, bone in torso]),
        ("skin", [(0, y, 0.012, 0.047, 0.049, bone) for y, bone in ((1.45, "chest"), (1.52, "neck"), (1.59, "head"))]),
        ("skin", [(0, y, z, wide, deep, "head") for y, wide, deep, z in face]),
        ("skin", _ball((0, 1.607, -0.086), (0.012, 0.022, 0.017), "head")),
        ("lips", _ball((0, 1.566, -0.082), (0.022, 0.005, 0.009), "head")),
        ("hair", _ball((0, 1.678, 0.004), (0.083, 0.068, 0.098), "head", lowest=5)),
        ("hair", _ball((0, 1.655, 0.03), (0.082, 0.08, 0.08), "head")),
    ]


def _right_parts() -> list[tuple[str, list[Ring]]]:
    leg = [
        (0.075, 0.045, "lower_leg"),
        (0.34, 0.058, "lower_leg"),
        (0.44, 0.057, "lower_leg"),
        (0.5, 0.06, "upper_leg+lower_leg"),
        (0.58, 0.067, "upper_leg"),
        (0.82, 0.084, "upper_leg"),
        (0.94, 0.078, "hips+upper_leg"),
    ]
    arm = [
        (0.225, 0.88, 0.03, "lower_arm"),
        (0.218, 1.06, 0.041, "lower_arm"),
        (0.215, 1.12, 0.042, "upper_arm+lower_arm"),
        (0.21, 1.18, 0.045, "upper_arm"),
        (0.19, 1.38, 0.053, "upper_arm"),
        (0.175, 1.43, 0.042, "upper_arm"),
        (0.165, 1.448, 0.005, "upper_arm"),
    ]
    shoe = [(0.0, 0.001, 0.001, -0.06), (0.0, 0.048, 0.13, -0.06), (0.035, 0.05, 0.13, -0.06)]
    shoe += [(0.062, 0.044, 0.09, -0.03), (0.1, 0.038, 0.045, 0.003)]
    x, y, z = _RIGHT_JOINTS["eye"]
    return [
        ("trousers", [(0.088, y, 0, radius, radius * 1.08, bone) for y, radius, bone in leg]),
        ("top", [(x, y, 0.004, radius, radius * 1.1, bone) for x, y, radius, bone in arm]),
        ("shoes", [(0.088, y, z, wide, deep, "foot") for y, wide, deep, z in shoe]),
        ("skin", _ball((0.225, 0.81, 0), (0.02, 0.09, 0.04), "hand")),
        ("skin", _ball((0.215, 0.82, -0.038), (0.011, 0.035, 0.012), "hand")),
        ("skin", _ball((0.077, 1.62, 0.005), (0.007, 0.024, 0.014), "head")),
        ("hair", _ball((x + 0.002, y + 0.024, z - 0.005), (0.019, 0.003, 0.007), "head")),
        ("white", _ball((x, y, z), (0.0155, 0.0135, 0.0145), "eye")),
        ("iris", _ball((x, y, z - 0.0118), (0.0075, 0.0075, 0.0035), "eye")),
        ("pupil", _ball((x, y, z - 0.0142), (0.0036, 0.0036, 0.0016), "eye")),
        ("skin", _ball((x, y, z), (0.0175, 0.016, 0.0168), "upper_lid", lowest=24)),
    ]


def _loft(rings: list[Ring], material: str, side: str) -> tuple[np.ndarray, ...]:
    """A tube through level rings, listed upward; the left side mirrors the right."""
    angles = np.linspace(0, 2 * np.pi, _AROUND, endpoint=False)
    vertices, bones = [], []
    for x, y, z, wide, deep, names in rings:
        across = (-x if side == "left" else x) + wide * np.cos(angles)
        vertices.append(np.column_stack([across, np.full(_AROUND, y), z - deep * np.sin(angles)]))
        pair = [BONE[name if name in BONE else f"{side}_{name}"] for name in names.split("+")]
        bones += [(pair[0], pair[-1], 0, 0)] * _AROUND
    here = np.arange(_AROUND * (len(rings) - 1))
    after = here - here % _AROUND + (here + 1) % _AROUND
    triangles = np.column_stack([here, after, after + _AROUND, here, after + _AROUND, here + _AROUND]).reshape(-1, 3)
    weights, materials = np.tile((0.5, 0.5, 0, 0), (len(bones), 1)), np.full(len(bones), MATERIALS.index(material))
    return np.concatenate(vertices), np.array(bones), weights, materials, triangles
