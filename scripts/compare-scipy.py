"""Compares flypath's motion with SciPy's CubicSpline and RotationSpline, for accuracy or for speed."""

import argparse
import io
import json
import os
import statistics
import subprocess
import sys
import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline
from scipy.spatial.transform import Rotation, RotationSpline

Array = NDArray[np.float64]
Keys = tuple[Array, Array, Rotation]

RATE = 500
SETS = 200
POSITION_LIMIT = 1e-11
ACCELERATION_LIMIT = 1.1
# As in benches/motion.rs.
BENCH_KEYS = 100
BENCH_SAMPLES = 10_000
BENCH_COMMAND = ["cargo", "bench", "--no-default-features", "--bench", "motion", "--"]


def flight(count: int) -> Keys:
    """The keys of benches/motion.rs."""
    i = np.arange(count, dtype=np.float64)
    positions = np.column_stack([3 * i, 2 + np.sin(0.9 * i), 8 * np.cos(0.5 * i)])
    angles = np.column_stack([0.3 * i + 0.6 * np.sin(1.3 * i), 0.4 * np.sin(0.7 * i)])
    return 2 * i + 0.5 * np.sin(1.7 * i), positions, Rotation.from_euler("YX", angles)


def tour(seed: int) -> Keys:
    """4 to 12 keys, 1 to 3 s apart, that turn by up to 90 degrees, pitch by up to 35 and bank by up to 10."""
    random = np.random.default_rng(seed)
    count = int(random.integers(4, 13))
    times = np.concatenate([[0], np.cumsum(random.uniform(1, 3, count - 1))])
    angles = random.uniform(-1, 1, (count, 3)) * [90, 35, 10]
    angles[:, 0] = np.cumsum(angles[:, 0])
    return times, np.cumsum(random.uniform(-5, 5, (count, 3)), axis=0), Rotation.from_euler("YXZ", angles, degrees=True)


def sample(flypath: str, keys: Keys) -> Array:
    """The rows of `flypath sample` for one shot with a free horizon."""
    times, positions, rotations = keys
    rows = zip(times.tolist(), positions.tolist(), rotations.as_quat().tolist(), strict=True)
    shot = {"horizon": "free", "keys": [{"time": t, "position": p, "rotation": q} for t, p, q in rows]}
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "tour.flypath")
        file.write_text(json.dumps({"shots": [shot]}))
        output = subprocess.check_output([flypath, "sample", str(file), "--fps", str(RATE)], text=True)
    return np.loadtxt(io.StringIO(output), delimiter=",", skiprows=1)


def rms_acceleration(rotations: Rotation) -> float:
    rates = (rotations[:-1].inv() * rotations[1:]).as_rotvec() * RATE
    return float(np.sqrt(np.mean(np.sum((np.diff(rates, axis=0) * RATE) ** 2, axis=1))))


def accuracy(flypath: str) -> bool:
    misses, ratios = [], []
    for seed in range(SETS):
        times, positions, rotations = keys = tour(seed)
        rows = sample(flypath, keys)
        misses.append(np.abs(CubicSpline(times, positions, bc_type="natural")(rows[:, 0]) - rows[:, 2:5]).max())
        theirs = rms_acceleration(RotationSpline(times, rotations)(rows[:, 0]))
        ratios.append(rms_acceleration(Rotation.from_quat(rows[:, 5:9])) / theirs)
    over = sum(ratio > ACCELERATION_LIMIT for ratio in ratios)
    print(f"position: at most {max(misses):.1e} from CubicSpline")
    print(f"RMS angular acceleration over RotationSpline's: median {np.median(ratios):.3f}, worst {max(ratios):.3f}")
    print(f"{over} of {SETS} shots are over {ACCELERATION_LIMIT}")
    return bool(max(misses) < POSITION_LIMIT and over == 0)


def median_nanos(work: Callable[[], object]) -> float:
    return statistics.median(timeit.repeat(work, number=1, repeat=41)) * 1e9


def criterion_nanos(command: list[str]) -> dict[str, float]:
    """The median of each benchmark, by its name."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(command, env=os.environ | {"CRITERION_HOME": folder}, stdout=subprocess.DEVNULL, check=True)
        return {
            file.parents[1].relative_to(folder).as_posix(): json.loads(file.read_text())["median"]["point_estimate"]
            for file in Path(folder).glob("*/*/new/estimates.json")
        }


def build(keys: Keys) -> tuple[CubicSpline, RotationSpline]:
    times, positions, rotations = keys
    return CubicSpline(times, positions, bc_type="natural"), RotationSpline(times, rotations)


def speed(command: list[str]) -> None:
    nanos = criterion_nanos(command)
    few, many = flight(BENCH_KEYS), flight(1000)
    route, turn = build(few)
    times = np.linspace(few[0][1], few[0][-2], BENCH_SAMPLES, endpoint=False)
    nanos["sample/scipy"] = median_nanos(lambda: (route(times), turn(times)))
    nanos["compile/scipy-1000"] = median_nanos(lambda: build(many))
    for name, taken in sorted(nanos.items()):
        amount = f"{taken / BENCH_SAMPLES:9.1f} ns a pose" if name.startswith("sample") else f"{taken / 1e6:9.3f} ms"
        print(f"{name:24}{amount}")
    for ours, peer in [
        ("sample/default", "sample/glam"),
        ("sample/default", "sample/splines"),
        ("sample/editor", "sample/glam"),
        ("sample/editor-batch", "sample/glam"),
        ("sample/batch", "sample/glam"),
        ("sample/batch", "sample/default"),
        ("sample/batch", "sample/scipy"),
        ("compile/1000", "compile/scipy-1000"),
    ]:
        print(f"{ours} is {nanos[peer] / nanos[ours]:.2f} times as fast as {peer}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("accuracy").add_argument("flypath", help="the program to sample with")
    commands.add_parser("speed").add_argument("--bench", help="a built benches/motion.rs, in place of cargo bench")
    arguments = parser.parse_args()
    if arguments.command == "accuracy":
        return 0 if accuracy(arguments.flypath) else 1
    speed([arguments.bench, "--bench"] if arguments.bench else BENCH_COMMAND)
    return 0


if __name__ == "__main__":
    sys.exit(main())
