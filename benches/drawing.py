"""Times flypath beside VTK and f3d on one walk, with plain shading, on Mesa's software driver.

Both programs pipe their raw frames into the same counter, which flypath takes for ffmpeg. The runs alternate, and
each figure is a median. Run it under xvfb-run, since f3d needs a display.
"""

import argparse
import csv
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

HERE = Path(__file__).resolve().parent
Command = list[str | Path]

COUNTER = """#!{python}
import sys, time
frame, times = bytearray({frame_bytes}), []
while sys.stdin.buffer.readinto(frame) == len(frame):
    times.append(time.monotonic())
open({result!r}, "w").write(f"{{len(times)}} {{times[-1] - times[0]}}")
"""


def run(command: Command, folder: Path) -> float:
    """Runs a command with `folder` first on its PATH, and returns the seconds that it took."""
    environment = os.environ | {"PATH": f"{folder}{os.pathsep}{os.environ['PATH']}", "LIBGL_ALWAYS_SOFTWARE": "1"}
    environment |= {"VK_ICD_FILENAMES": ":".join(map(str, Path("/usr/share/vulkan/icd.d").glob("lvp_icd*.json")))}
    started = time.monotonic()
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{command[0]} failed: {done.stderr}")
    return time.monotonic() - started


def frame_rate(command: Command, folder: Path, expected_frames: int) -> float:
    run(command, folder)
    frames, secs = (folder / "result").read_text().split()
    (folder / "result").unlink()
    if int(frames) != expected_frames:
        sys.exit(f"{command[0]} gave {frames} frames of {expected_frames}")
    return (expected_frames - 1) / float(secs)


def compare(title: str, commands: dict[str, Command], measure: Callable[[Command], float], runs: int) -> None:
    rounds = [{name: measure(command) for name, command in commands.items()} for _ in range(runs)]
    print(title)
    for name in commands:
        values = [one[name] for one in rounds]
        ratio = statistics.median(one["flypath"] / one[name] for one in rounds)
        spread = f"{min(values):.2f} to {max(values):.2f}"
        print(f"  {name:8} {statistics.median(values):6.2f} ({spread}); flypath's figure is {ratio:.2f} times this")


def f3d_camera(pose: dict[str, str]) -> list[str]:
    x, y, z, w = (float(pose[name]) for name in ("qx", "qy", "qz", "qw"))
    forward = (-2 * (x * z + w * y), 2 * (w * x - y * z), 2 * (x * x + y * y) - 1)
    target = (str(float(pose[name]) + step) for name, step in zip("xyz", forward, strict=True))
    return [
        f"--camera-position={pose['x']},{pose['y']},{pose['z']}",
        f"--camera-focal-point={','.join(target)}",
        f"--camera-view-angle={pose['fov']}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("flypath", type=Path, help="the program, built with --release")
    parser.add_argument("scene", type=Path, help="a glTF file with no compression, so that VTK can read it")
    parser.add_argument("--walk", type=Path, default=HERE / "apartment.flypath")
    parser.add_argument("--size", default="1280x720")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--pictures", type=Path, help="a folder that keeps each program's first picture")
    args = parser.parse_args()
    width, height = map(int, args.size.split("x"))

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        pictures, counter, poses = args.pictures or folder, folder / "ffmpeg", folder / "poses.csv"
        script = COUNTER.format(python=sys.executable, frame_bytes=4 * width * height, result=str(folder / "result"))
        counter.write_text(script)
        counter.chmod(0o755)
        poses.write_bytes(subprocess.check_output([args.flypath, "sample", args.walk]))
        rows = list(csv.DictReader(poses.read_text().splitlines()))

        ours: Command = [args.flypath, "render", args.walk, "--scene", args.scene, "--size", args.size, "--plain"]
        vtk: Command = [sys.executable, HERE / "drawing_vtk.py", args.scene, poses, args.size]
        f3d: Command = ["f3d", args.scene, "--dry-run", f"--resolution={width},{height}", *f3d_camera(rows[0])]
        stills: dict[str, Command] = {
            "flypath": [*ours, "--frames", "0..1", "-o", pictures],
            "VTK": [*vtk, pictures / "vtk.png"],
            "f3d": [*f3d, f"--output={pictures / 'f3d.png'}"],
        }
        walks: dict[str, Command] = {
            "flypath": [*ours, "-o", folder / "unused.mp4"],
            "VTK": ["sh", "-c", f"{shlex.join(map(str, vtk))} | ffmpeg"],
        }
        # Fills the driver's shader cache and the system's file cache.
        for command in stills.values():
            run(command, folder)
        compare("Seconds from start to a saved picture", stills, lambda one: run(one, folder), args.runs)
        compare("Frames a second", walks, lambda one: frame_rate(one, folder, len(rows)), args.runs)


if __name__ == "__main__":
    main()
