"""Compares `flypath route --surface shortest` with pygeodesic, an independent exact solver.

Usage: check_geodesics.py FLYPATH [--side N]

The meshes are seeded, and are written with every vertex split, so that flypath has to weld them. With --side it
times one rough terrain of N by N squares instead.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from pygeodesic.geodesic import PyGeodesicAlgorithmExact
from scipy.spatial import ConvexHull, Delaunay

TOLERANCE = 1e-5
PAIRS = 6

Points = NDArray[np.float64]
Faces = NDArray[np.int64]


def terrain(random: np.random.Generator, side: int, roughness: float, jitter: float) -> tuple[Points, Faces]:
    x, z = np.mgrid[0 : side + 1, 0 : side + 1].reshape(2, -1).astype(float)
    is_inner = (x % side != 0) & (z % side != 0)
    x, z = (axis + is_inner * random.uniform(-jitter, jitter, len(axis)) for axis in (x, z))
    y = roughness * (3 * np.sin(x / 5) * np.cos(z / 7) + random.uniform(-0.4, 0.4, len(x)))
    return np.column_stack([x, y, z]), Delaunay(np.column_stack([z, x])).simplices


def with_lakes(points: Points, faces: Faces) -> tuple[Points, Faces]:
    """Cuts out squares, whose corners a shortest path bends round."""
    x, _, z = points[faces].mean(axis=1).T
    kept, faces = np.unique(faces[(x % 10 < 3) | (x % 10 > 8) | (z % 10 < 2) | (z % 10 > 8)], return_inverse=True)
    return points[kept], faces.reshape(-1, 3)


def boulder(random: np.random.Generator, count: int, roughness: float) -> tuple[Points, Faces]:
    points = random.normal(size=(count, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    faces = ConvexHull(points).simplices
    is_inward = np.linalg.det(points[faces]) < 0
    faces[is_inward] = faces[is_inward, ::-1]
    return points * random.uniform(1 - roughness, 1 + roughness, (count, 1)) * [20, 12, 16], faces


def meshes(random: np.random.Generator) -> Iterator[tuple[str, Points, Faces]]:
    yield "flat grid with lakes", *with_lakes(*terrain(random, 30, 0.0, 0.0))
    yield "hills with lakes", *with_lakes(*terrain(random, 30, 1.0, 0.0))
    yield "gentle hills", *terrain(random, 60, 0.1, 0.45)
    yield "crags", *terrain(random, 40, 2.5, 0.45)
    yield "convex boulder", *boulder(random, 1500, 0.0)
    yield "rough boulder", *boulder(random, 1500, 0.04)


def write_stl(file: Path, points: Points, faces: Faces) -> None:
    records = np.zeros(len(faces), dtype=[("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    records["corners"] = points[faces]
    file.write_bytes(bytes(80) + len(faces).to_bytes(4, "little") + records.tobytes())


def compare(program: str, name: str, points: Points, faces: Faces, pairs: Faces) -> bool:
    points = points.astype(np.float32).astype(np.float64)
    worst, our_secs, their_secs = 0.0, 0.0, 0.0
    with tempfile.TemporaryDirectory() as folder:
        write_stl(Path(folder, "mesh.stl"), points, faces)
        for pair in pairs:
            start, goal = (",".join(map(repr, points[vertex].tolist())) for vertex in pair)
            route = ["route", "mesh.stl", "--up", "y", "--from", start, "--to", goal, "-o", "track.flypath"]
            began = time.perf_counter()
            command = [program, *route, "--surface", "shortest", "--height", "1", "--json"]
            found = json.loads(subprocess.check_output(command, cwd=folder))["surface_length"]
            between = time.perf_counter()
            expected, _ = PyGeodesicAlgorithmExact(points, faces).geodesicDistance(*pair)
            our_secs, their_secs = our_secs + between - began, their_secs + time.perf_counter() - between
            worst = max(worst, abs(found - expected))
    print(f"{name}, {len(faces)} triangles: off by {worst:.1e}; {our_secs:.2f} s, pygeodesic {their_secs:.2f} s")
    return worst <= TOLERANCE


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("flypath", type=lambda name: str(Path(name).resolve()))
    parser.add_argument("--side", type=int)
    arguments, random = parser.parse_args(), np.random.default_rng(1)
    if arguments.side:
        points, faces = terrain(random, arguments.side, 1.0, 0.45)
        across = np.array([[arguments.side // 10, len(points) - 1]])
        return int(not compare(arguments.flypath, "hills", points, faces, across))
    results = [
        compare(arguments.flypath, name, points, faces, random.choice(len(points), (PAIRS, 2), replace=False))
        for name, points, faces in meshes(random)
    ]
    return int(not all(results))


if __name__ == "__main__":
    sys.exit(main())
