"""Writes big scenes for benchmarks: a square kilometre of hills, Z up, as triangles or as coloured points.

Usage: big_scenes.py COUNT FILE, where FILE is hills.{glb,ply,stl,obj} or cloud.{ply,las}
"""

import json
import struct
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

SIDE = 1000.0
LAS_OFFSET = (515_000.0, 4_918_000.0, 0.0)

Floats = NDArray[np.float64]
Positions = NDArray[np.float32]
Triangles = NDArray[np.uint32]


def on_ground(x: Floats, y: Floats) -> Floats:
    height = 30 * np.sin(x / 90) * np.cos(y / 70) + 4 * np.sin(x / 13 + y / 17) + 0.3 * np.sin(x) * np.sin(y)
    return np.column_stack([x, y, height])


def hills(count: int) -> tuple[Positions, Triangles]:
    """Exactly `count` triangles; the grid's last row may be short."""
    side = int(np.ceil(np.sqrt(count / 2))) + 1
    x, y = np.meshgrid(np.linspace(0, SIDE, side), np.linspace(0, SIDE, side))
    cells = np.arange(side * side, dtype=np.uint32).reshape(side, side)[:-1, :-1].reshape(-1, 1)
    corners = np.array([0, 1, side + 1, 0, side + 1, side], dtype=np.uint32)
    triangles = (cells + corners).reshape(-1, 3)[:count]
    return on_ground(x.ravel(), y.ravel()).astype(np.float32)[: triangles.max() + 1], triangles


def cloud(count: int) -> tuple[Positions, NDArray[np.uint8]]:
    """In random order, which is the hardest to index."""
    x, y = np.random.default_rng(1).uniform(0, SIDE, (2, count))
    positions = on_ground(x, y).astype(np.float32)
    return positions, (np.array([110, 140, 80]) + positions[:, 2:] * np.array([3, 2, 2])).astype(np.uint8)


def ply_header(vertices: int, rest: str) -> bytes:
    position = "".join(f"property float {axis}\n" for axis in "xyz")
    return f"ply\nformat binary_little_endian 1.0\nelement vertex {vertices}\n{position}{rest}end_header\n".encode()


def hills_ply(count: int) -> list[bytes]:
    positions, triangles = hills(count)
    faces = np.zeros(count, dtype=[("size", "u1"), ("corners", "<u4", 3)])
    faces["size"], faces["corners"] = 3, triangles
    header = ply_header(len(positions), f"element face {count}\nproperty list uchar int vertex_indices\n")
    return [header, positions.tobytes(), faces.tobytes()]


def hills_stl(count: int) -> list[bytes]:
    positions, triangles = hills(count)
    facets = np.zeros(count, dtype=[("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    facets["corners"] = positions[triangles]
    return [struct.pack("<80sI", b"hills", count), facets.tobytes()]


def hills_obj(count: int) -> list[bytes]:
    positions, triangles = hills(count)
    return [
        (line * len(batch)) % tuple(batch.ravel().tolist())
        for line, rows in [(b"v %.5f %.5f %.5f\n", positions), (b"f %d %d %d\n", triangles + 1)]
        for batch in np.array_split(rows, 100)
    ]


def hills_glb(count: int) -> list[bytes]:
    positions, triangles = hills(count)
    bounds = {"min": positions.min(axis=0).tolist(), "max": positions.max(axis=0).tolist()}
    size = positions.nbytes + triangles.nbytes
    document = {
        "asset": {"version": "2.0"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": len(positions), **bounds},
            {"bufferView": 1, "componentType": 5125, "type": "SCALAR", "count": triangles.size},
        ],
        "bufferViews": [
            {"buffer": 0, "byteLength": positions.nbytes},
            {"buffer": 0, "byteOffset": positions.nbytes, "byteLength": triangles.nbytes},
        ],
        "buffers": [{"byteLength": size}],
    }
    text = json.dumps(document).encode()
    text += b" " * (-len(text) % 4)
    header = struct.pack("<4sIII4s", b"glTF", 2, 28 + len(text) + size, len(text), b"JSON")
    return [header, text, struct.pack("<I4s", size, b"BIN"), positions.tobytes(), triangles.tobytes()]


def cloud_ply(count: int) -> list[bytes]:
    points = np.zeros(count, dtype=[("position", "<f4", 3), ("colour", "u1", 3)])
    points["position"], points["colour"] = cloud(count)
    channels = "".join(f"property uchar {channel}\n" for channel in ["red", "green", "blue"])
    return [ply_header(count, channels), points.tobytes()]


def cloud_las(count: int) -> list[bytes]:
    """LAS 1.2, point format 2, in millimetres from a place on the map."""
    positions, colours = cloud(count)
    points = np.zeros(count, dtype=[("position", "<i4", 3), ("spare", "u1", 8), ("colour", "<u2", 3)])
    points["position"], points["colour"] = np.round(positions * 1000), colours.astype(np.uint16) * 257
    header = struct.pack("<4s20xBB68xHIIBHI20x", b"LASF", 1, 2, 227, 227, 0, 2, points.itemsize, count)
    extent = np.column_stack([positions.max(axis=0), positions.min(axis=0)]) + np.array(LAS_OFFSET)[:, None]
    return [header, struct.pack("<12d", *[0.001] * 3, *LAS_OFFSET, *extent.ravel()), points.tobytes()]


WRITERS: dict[str, Callable[[int], list[bytes]]] = {
    "hills.glb": hills_glb,
    "hills.ply": hills_ply,
    "hills.stl": hills_stl,
    "hills.obj": hills_obj,
    "cloud.ply": cloud_ply,
    "cloud.las": cloud_las,
}


def write(count: int, file: Path) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    with file.open("wb") as out:
        out.writelines(WRITERS[file.name](count))


if __name__ == "__main__":
    if len(sys.argv) != 3 or not sys.argv[1].isdigit() or Path(sys.argv[2]).name not in WRITERS:
        sys.exit(__doc__)
    write(int(sys.argv[1]), Path(sys.argv[2]))
