"""Draws the figures of docs/mathematics.md from what `flypath sample` plays."""

import argparse
import io
import json
import subprocess
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

IMAGES = Path(__file__).resolve().parent.parent / "docs/images"
RATE = 200
Array = NDArray[np.float64]
Key = dict[str, object]


def play(program: Path, keys: list[Key], **settings: str) -> tuple[Array, Array, Rotation]:
    """The times, positions and rotations of one shot."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "shot.flypath"
        file.write_text(json.dumps({"fps": RATE, "shots": [{"keys": keys, **settings}]}))
        table = subprocess.check_output([program, "sample", file], text=True)
    rows = np.genfromtxt(io.StringIO(table), delimiter=",", names=True)
    positions = np.column_stack([rows[name] for name in "xyz"])
    return rows["time"], positions, Rotation.from_quat(np.column_stack([rows[f"q{name}"] for name in "xyzw"]))


def timings(program: Path) -> Figure:
    times, places = [0, 3, 3.6, 7], np.array([[0, 0], [4, 3], [8, 3], [10, 0]])
    keys: list[Key] = [{"time": t, "position": [x, 0, z]} for t, (x, z) in zip(times, places.tolist(), strict=True)]
    figure, (route, speed) = plt.subplots(1, 2, figsize=(8, 2.6))
    for timing, style in [("natural", "-"), ("paced", "-"), ("constant-speed", "--")]:
        time, position, _ = play(program, keys, timing=timing)
        route.plot(position[:, 0], position[:, 2], style)
        speed.plot(time[1:], np.linalg.norm(np.diff(position, axis=0), axis=1) * RATE, style, label=timing)
    route.plot(*places.T, "ko")
    route.set(title="The route, from above", aspect="equal", xticks=[], yticks=[])
    speed.set(title="Speed", xlabel="seconds", xticks=times, ylim=0)
    speed.legend()
    return figure


def rests(program: Path) -> Figure:
    places = [(0, 0), (2, 4), (4, 7), (5.5, 7), (8, 12)]
    keys: list[Key] = [{"time": time, "position": [x, 0, 0], "stop": time == 2} for time, x in places]
    time, position, _ = play(program, keys)
    figure, plots = plt.subplots(1, 3, figsize=(8, 2.2))
    for order, (plot, title) in enumerate(zip(plots, ["Position", "Velocity", "Acceleration"], strict=True)):
        plot.plot(time[order:], np.diff(position[:, 0], order) * RATE**order)
        plot.axvspan(4, 5.5, color="0.9")
        plot.set(title=title, xticks=[2, 4.75], xticklabels=["stop", "hold"], yticks=[0])
        plot.grid()
    return figure


def looking_round() -> list[Key]:
    """Level keys, one a second, that turn and tilt."""
    angles = [(0, 0), (60, 35), (100, -20), (190, 25), (230, 0)]
    rotations = [Rotation.from_euler("YX", pair, degrees=True).as_quat().tolist() for pair in angles]
    return [{"time": time, "position": [0, 0, 0], "rotation": turn} for time, turn in enumerate(rotations)]


def orientations(program: Path) -> Figure:
    figure, plots = plt.subplots(2, 3, figsize=(8, 3.4), sharex=True, sharey="row")
    for (rate, change), method in zip(plots.T, ["slerp", "squad", "rational"], strict=True):
        time, _, rotation = play(program, looking_round(), orientation=method, horizon="free")
        velocity = (rotation[1:] * rotation[:-1].inv()).as_rotvec(degrees=True) * RATE
        rate.plot(time[1:], np.linalg.norm(velocity, axis=1))
        change.plot(time[2:], np.linalg.norm(np.diff(velocity, axis=0), axis=1) * RATE)
        rate.set(title=method, ylim=(0, 150))
        change.set(xlabel="seconds", ylim=(0, 500), xticks=range(5))
    plots[0, 0].set(ylabel="turn rate, °/s")
    plots[1, 0].set(ylabel="its change, °/s²")
    return figure


def horizons(program: Path) -> Figure:
    figure, plot = plt.subplots(figsize=(8, 2))
    for horizon in ["free", "level"]:
        time, _, rotation = play(program, looking_round(), horizon=horizon)
        plot.plot(time, rotation.as_euler("YXZ", degrees=True)[:, 2], label=horizon)
    plot.plot(range(5), [0] * 5, "ko")
    plot.set(xlabel="seconds", ylabel="bank, °", xticks=range(5))
    plot.legend()
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("flypath", type=Path, help="the program")
    program = parser.parse_args().flypath
    # With a fixed salt and no date, a file changes only when its curves do.
    plt.rcParams.update({"svg.hashsalt": "flypath", "svg.fonttype": "none", "font.size": 9})
    plt.rcParams.update({"axes.spines.top": False, "axes.spines.right": False, "legend.frameon": False})
    for draw in [timings, rests, orientations, horizons]:
        figure = draw(program)
        figure.tight_layout()
        figure.savefig(IMAGES / f"{draw.__name__}.svg", metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
