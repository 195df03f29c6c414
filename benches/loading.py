"""Loads and picks big scenes with flypath and with VTK, each in a process of its own, and prints two tables.

Needs Linux, numpy and vtk. The scenes take 2.3 GB, and are kept for the next run.
"""

import argparse
import json
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from big_scenes import LAS_OFFSET, SIDE, WRITERS, on_ground, write

ROOT = Path(__file__).resolve().parent.parent
COUNTS = {"hills": [1_000_000, 10_000_000], "cloud": [2_000_000, 20_000_000]}
RAYS = 2000
# About what the editor allows around the pointer, in radians.
CONE = 0.005
# Of the distance.
AGREEMENT = 1e-3

Job = dict[str, Any]
Result = dict[str, Any]


def job_for(file: Path) -> Job:
    """Rays from 2 to 300 m over the ground to other places on it. Most graze several hills."""
    random = np.random.default_rng(2)
    origins, targets = (on_ground(*random.uniform(0.02 * SIDE, 0.98 * SIDE, (2, RAYS))) for _ in range(2))
    origins[:, 2] += np.geomspace(2, 300, RAYS)
    directions = (targets - origins) / np.linalg.norm(targets - origins, axis=1, keepdims=True)
    origins += LAS_OFFSET if file.suffix == ".las" else 0
    return {"scene": str(file), "cone": CONE, "rays": np.stack([origins, directions], axis=1).tolist()}


def measure_vtk(job: Job) -> Result:
    """The twin of `load_and_pick` in src/scene/tests/benchmarks.rs."""
    from vtkmodules import vtkCommonCore, vtkCommonDataModel, vtkIOGeometry, vtkIOPLY

    def peak_bytes() -> int:
        return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])

    vtkCommonCore.vtkSMPTools.SetBackend("STDThread")
    file, idle_bytes = Path(job["scene"]), peak_bytes()
    reader = {
        ".glb": vtkIOGeometry.vtkGLTFReader,
        ".obj": vtkIOGeometry.vtkOBJReader,
        ".ply": vtkIOPLY.vtkPLYReader,
        ".stl": vtkIOGeometry.vtkSTLReader,
    }[file.suffix]()
    if file.suffix == ".stl":
        # flypath does not merge vertices either.
        reader.MergingOff()
    start = time.perf_counter()
    reader.SetFileName(str(file))
    reader.Update()
    data = reader.GetOutput()
    if file.suffix == ".glb":
        data = data.NewIterator().GetCurrentDataObject()
    loaded = time.perf_counter()
    is_cloud = data.GetNumberOfPolys() == 0
    locator = vtkCommonDataModel.vtkStaticPointLocator() if is_cloud else vtkCommonDataModel.vtkStaticCellLocator()
    locator.SetDataSet(data)
    locator.BuildLocator()
    indexed = time.perf_counter()

    pick_secs, distances = [], []
    reach, share, index = 2 * SIDE, vtkCommonCore.reference(0.0), vtkCommonCore.reference(0)
    # VTK picks points in a tube and not in a cone. This one is as wide as the cone is at 100 m.
    tolerance = 100 * job["cone"] if is_cloud else 0.0
    for origin, direction in job["rays"]:
        end, point, spare = [o + reach * d for o, d in zip(origin, direction, strict=True)], [0.0] * 3, [0.0] * 3
        before = time.perf_counter()
        is_hit = locator.IntersectWithLine(origin, end, tolerance, share, point, spare, index)
        pick_secs.append(time.perf_counter() - before)
        distances.append(reach * float(share) if is_hit else None)
    return {
        "count": data.GetNumberOfPoints() if is_cloud else data.GetNumberOfPolys(),
        "load_secs": loaded - start,
        "index_secs": indexed - loaded,
        "bytes": peak_bytes() - idle_bytes,
        "pick_secs": pick_secs,
        "distances": distances,
    }


def measure(command: list[str], job_file: Path) -> Result:
    run = subprocess.run(
        command, env=os.environ | {"FLYPATH_BENCH_JOB": str(job_file)}, stdout=subprocess.PIPE, text=True, check=True
    )
    result: Result = json.loads(run.stdout[run.stdout.index("{") : run.stdout.rindex("}") + 1])
    return result


def build_probe() -> str:
    command = ["cargo", "test", "--release", "--lib", "--no-run", "--message-format=json-render-diagnostics"]
    lines = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines()
    return str(next(filter(None, (json.loads(line).get("executable") for line in lines))))


def loading_cells(ours: Result, theirs: Result | None) -> list[str]:
    def cells(result: Result) -> list[str]:
        return [f"{result['load_secs']:.2f} + {result['index_secs']:.2f}", f"{result['bytes'] / 1e6:.0f}"]

    if theirs is None:
        return [*cells(ours), "", "", ""]
    ratio = (theirs["load_secs"] + theirs["index_secs"]) / (ours["load_secs"] + ours["index_secs"])
    return [*cells(ours), *cells(theirs), f"{ratio:.1f}"]


def picking_cells(ours: Result, theirs: Result | None, is_cloud: bool) -> list[str]:
    def cell(result: Result) -> str:
        return " / ".join(f"{1e6 * secs:.0f}" for secs in np.percentile(result["pick_secs"], [50, 99, 100]))

    if theirs is None:
        return [cell(ours), "", "", ""]
    ratio = np.median(theirs["pick_secs"]) / np.median(ours["pick_secs"])
    found, expected = (np.array(result["distances"], dtype=float) for result in [ours, theirs])
    agreed = np.isclose(found, expected, rtol=AGREEMENT, equal_nan=True).sum()
    return [cell(ours), cell(theirs), f"{ratio:.1f}", "" if is_cloud else f"{agreed} of {RAYS}"]


def print_table(rows: list[list[str]]) -> None:
    print()
    for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]]:
        print(f"| {' | '.join(row)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=ROOT / "target" / "big-scenes", help="where the scenes go")
    parser.add_argument("--probe", help="an optimised build of the library's tests [default: build one]")
    parser.add_argument("--only", nargs="+", choices=WRITERS, default=WRITERS, help="the scenes to measure")
    parser.add_argument("--vtk-child", action="store_true", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.vtk_child:
        print(json.dumps(measure_vtk(json.loads(Path(os.environ["FLYPATH_BENCH_JOB"]).read_text()))))
        return

    probe = [args.probe or build_probe(), "benchmarks::load_and_pick", "--ignored", "--nocapture"]
    loading = [["Scene", "Load + index, s", "Peak MB", "VTK, s", "VTK, MB", "VTK / flypath"]]
    picking = [["Scene", "Median / 99% / worst, µs", "VTK, µs", "VTK / flypath", "Same hit"]]
    for name in args.only:
        kind, ending = name.split(".")
        for count in COUNTS[kind]:
            label = f"{count // 1_000_000}M {'points' if kind == 'cloud' else 'triangles'}, {ending.upper()}"
            print(label, file=sys.stderr)
            file, job_file = args.folder / str(count) / name, args.folder / "job.json"
            if not file.exists():
                write(count, file)
            job_file.write_text(json.dumps(job_for(file)))
            # So that neither reader waits for the disk.
            file.read_bytes()
            ours = measure(probe, job_file)
            theirs = None if ending == "las" else measure([sys.executable, __file__, "--vtk-child"], job_file)
            if any(result["count"] != count for result in [ours, theirs] if result):
                sys.exit(f"{file} did not load with a count of {count}")
            loading.append([label, *loading_cells(ours, theirs)])
            if ending in ["ply", "las"]:
                picking.append([label, *picking_cells(ours, theirs, kind == "cloud")])
    print_table(loading)
    print_table(picking)


if __name__ == "__main__":
    main()
