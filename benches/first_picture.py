"""Times big meshes from the start of a process to its first saved picture, in flypath and in VTK, and prints a table.

Needs Linux, numpy and vtk, and a display for VTK. The runs alternate, and each figure is a median.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from big_scenes import SIDE, write

HERE = Path(__file__).resolve().parent
SIZE = "1280x720"


def measure(command: list[str | Path]) -> tuple[float, float]:
    """Seconds, and peak resident megabytes."""
    started = time.monotonic()
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"{command} failed")
    return time.monotonic() - started, usage.ru_maxrss * 1024 / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("flypath", type=Path, help="the program, built with --release")
    parser.add_argument("--folder", type=Path, default=HERE.parent / "target" / "big-scenes", help="for the scenes")
    parser.add_argument("--triangles", type=int, default=10_000_000)
    parser.add_argument("--only", nargs="+", default=["glb", "ply", "stl", "obj"])
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--pictures", type=Path, help="a folder that keeps the last pictures")
    args = parser.parse_args()

    print("| Format | flypath, s | MB | VTK, s | MB | VTK's time over flypath's |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        pictures, path, poses = args.pictures or Path(name), Path(name, "view.flypath"), Path(name, "poses.csv")
        # All of the hills are in the picture.
        aim = {"mode": "target", "point": [SIDE / 2, SIDE / 2, 0]}
        shot = {"aim": aim, "keys": [{"time": 0, "position": [SIDE / 2, -0.5 * SIDE, SIDE]}]}
        path.write_text(json.dumps({"up": "z", "shots": [shot]}))
        poses.write_bytes(subprocess.check_output([args.flypath, "sample", path]))
        for ending in args.only:
            scene = args.folder / str(args.triangles) / f"hills.{ending}"
            if not scene.exists():
                write(args.triangles, scene)
            # So that neither waits for the disk.
            subprocess.run(["cat", scene], stdout=subprocess.DEVNULL, check=True)
            ours = [args.flypath, "render", path, "--scene", scene, "--size", SIZE, "--plain", "-o", pictures]
            vtk = [sys.executable, HERE / "drawing_vtk.py", scene, poses, SIZE, pictures / "vtk.png"]
            runs = [(*measure(ours), *measure(vtk)) for _ in range(args.runs)]
            secs, size, vtk_secs, vtk_size = map(statistics.median, zip(*runs, strict=True))
            cells = f"{secs:.1f} | {size:.0f} | {vtk_secs:.1f} | {vtk_size:.0f} | {vtk_secs / secs:.1f}"
            print(f"| {ending.upper()} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
