"""Measures films of splats: how much they pop, how they scale, and their speed beside PlayCanvas and Spark.

`popping` and `speed` take the corpus's `splats` folder. `speed` needs Chromium, npm and xvfb-run, and installs the peers.
"""

import argparse
import json
import math
import os
import re
import shutil
import subprocess
import tempfile
import time
import zipfile
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.image import imread
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

Key = dict[str, Any]
FPS = 30


def render(
    flypath: Path, folder: Path, scene: Path, keys: list[Key], size: list[int], *flags: str
) -> tuple[float, int]:
    """Draws into `folder/frames`. Returns the seconds that it took, and its peak memory in megabytes."""
    look = {"background": "#000000"}
    document = {"scene": str(scene.resolve()), "up": "-y", "size": size, "look": look, "shots": [{"keys": keys}]}
    (folder / "a.flypath").write_text(json.dumps(document))
    shutil.rmtree(folder / "frames", ignore_errors=True)
    started = time.monotonic()
    words = [flypath, "render", folder / "a.flypath", "-o", folder / "frames", *flags]
    _, status, usage = os.wait4(subprocess.Popen([str(it) for it in words], stderr=subprocess.DEVNULL).pid, 0)
    if status != 0:
        raise SystemExit(f"{words} failed")
    return time.monotonic() - started, usage.ru_maxrss // 1024


def key(camera: Key, frame: int, turn: Rotation, shift: NDArray[np.float64]) -> Key:
    rotation = turn * Rotation.from_quat(camera["quaternion_xyzw"])
    position = list(camera["position"] + shift)
    return {"time": frame / FPS, "position": position, "rotation": list(rotation.as_quat()), "fov": 50}


def about_up(radians: float) -> Rotation:
    return Rotation.from_rotvec([0, radians, 0])


def popping(flypath: Path, corpus: Path, folder: Path) -> None:
    """The camera moves so slowly that its motion explains a steady change from frame to frame, and nothing else.

    What is left is the second difference. Its root mean square is taken beyond two levels, which rounding can give.
    """
    step, frames = math.radians(0.003), 9000
    for camera in json.loads((corpus / "oracle/cameras.json").read_text())["cameras"][::2]:
        position, ahead = np.array(camera["position"]), Rotation.from_quat(camera["quaternion_xyzw"]).apply([0, 0, -1])
        reach = float(np.linalg.norm(position))
        moves: dict[str, list[Key]] = {"pan": [], "dolly round": [], "dolly in": []}
        for frame in range(0, frames + 1, 900):
            angle = (frame - frames / 2) * step
            turn = about_up(angle)
            moves["pan"].append(key(camera, frame, turn, np.zeros(3)))
            moves["dolly round"].append(key(camera, frame, turn, reach * (ahead - turn.apply(ahead))))
            moves["dolly in"].append(key(camera, frame, about_up(0), reach * angle * ahead))
        for name, keys in moves.items():
            pops = []
            for flags in [["--quick-splats"], []]:
                scene = corpus / "oracle" / camera["file"]
                render(flypath, folder, scene, keys, [640, 360], "--frames", "4470..4530", *flags)
                film = np.array([255 * imread(file)[..., :3] for file in sorted((folder / "frames").iterdir())])
                pops.append(float(np.sqrt(np.mean(np.maximum(np.abs(np.diff(film, 2, axis=0)) - 2, 0) ** 2))))
            print(f"{camera['name']}, {name}: {pops[0]:.3f} sorted once, {pops[1]:.3f} steady")


def speed(flypath: Path, corpus: Path, folder: Path) -> None:
    """The peers' own move: round the origin by 0.004 radians a frame. Our frames are also written as PNG."""
    peer, scene, cameras = folder / "peer", folder / "playbot.sog", (corpus / "oracle/cameras.json").resolve()
    peer.mkdir()
    for file in (corpus / "peer").iterdir():
        shutil.copyfile(file, peer / file.name)
    subprocess.run(["npm", "install", "--silent"], cwd=peer, check=True)
    with zipfile.ZipFile(scene, "w") as archive:
        for file in (corpus / "playbot").iterdir():
            archive.write(file, file.name)
    theirs = {}
    for engine in ["playcanvas", "spark"]:
        words = f"out --gl llvmpipe --engine {engine} --only playbot-a --bench 9 --file".split()
        command = ["xvfb-run", "-a", "node", "run.mjs", str(cameras), *words, str(scene)]
        printed = subprocess.run(command, cwd=peer, check=True, capture_output=True, text=True).stdout
        theirs[engine] = float(re.findall(r"min/median/max \d+/(\d+)/", printed)[0]) / 1000
        print(f"{engine}: {theirs[engine]:.3f} s a frame")
    [camera] = [it for it in json.loads(cameras.read_text())["cameras"] if it["name"] == "playbot-a"]
    turns = {frame: about_up(0.004 * frame) for frame in range(0, 61, 10)}
    keys = [
        key(camera, frame, turn, turn.apply(camera["position"]) - camera["position"]) for frame, turn in turns.items()
    ]
    for name, flags in [("sorted once", ["--quick-splats"]), ("steady", [])]:
        runs = [
            render(flypath, folder, scene, keys, [1280, 720], "--frames", it, *flags)[0] for it in ["..1", "..1", ".."]
        ]
        ours = (runs[2] - runs[1]) / 60
        print(f"flypath, {name}: {ours:.3f} s a frame, {min(theirs.values()) / ours:.1f} times the faster one's rate")


def write_hills(file: Path, count: int) -> None:
    """An INRIA PLY of degree 3. The hills are of one size, so more splats are smaller ones."""
    names = [
        "x",
        "y",
        "z",
        "opacity",
        *(
            f"{stem}_{index}"
            for stem, number in [("scale", 3), ("rot", 4), ("f_dc", 3), ("f_rest", 45)]
            for index in range(number)
        ),
    ]
    header = ["ply", "format binary_little_endian 1.0", f"element vertex {count}"]
    random = np.random.default_rng(1)
    with file.open("wb") as out:
        out.write("\n".join([*header, *(f"property float {name}" for name in names), "end_header\n"]).encode())
        for _ in range(count // 100_000):
            rows = random.standard_normal((100_000, len(names)), np.float32)
            rows[:, [0, 2]] = random.uniform(-10, 10, (100_000, 2))
            rows[:, 1] = np.sin(rows[:, 0]) * np.cos(rows[:, 2])
            rows[:, 4:7] = 0.4 * rows[:, 4:7] + math.log(20 / math.sqrt(count))
            rows[:, 11:14] = 0.3 * rows[:, 11:14] + np.sin(rows[:, :3] * 2)
            rows[:, 14:] *= 0.05
            out.write(rows.tobytes())


def scale(flypath: Path, _corpus: Path, folder: Path) -> None:
    camera = {"position": [0, -12, -18], "quaternion_xyzw": [0.95, 0, 0, 0.31]}
    keys = [key(camera, frame, about_up(0), np.zeros(3)) for frame in [0, 10]]
    for count in [1_000_000, 10_000_000]:
        write_hills(folder / "hills.ply", count)
        runs = [
            render(flypath, folder, folder / "hills.ply", keys, [1280, 720], "--frames", it) for it in ["..1", ".."]
        ]
        frame = (runs[1][0] - runs[0][0]) / 10
        print(f"{count} splats: {runs[0][0]:.1f} s to the first frame, {frame:.2f} s a frame, {runs[1][1]} MB")


def main() -> None:
    measures = {measure.__name__: measure for measure in [popping, speed, scale]}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("flypath", type=Path)
    parser.add_argument("measure", choices=measures)
    parser.add_argument("corpus", type=Path, nargs="?", default=Path())
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        measures[args.measure](args.flypath, args.corpus, Path(name))


if __name__ == "__main__":
    main()
