"""Times a traced walk beside Cycles, with 16 samples and its denoiser. Run it with a Python that has PyPI's bpy 4.5.

flypath draws every frame, with its light worked out anew. Cycles draws a few, of the project that flypath exports.
"""

import argparse
import json
import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import bpy

FRAMES = 300


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("flypath", type=Path)
    parser.add_argument("path", type=Path, help="a path file, whose length is spread over the frames")
    parser.add_argument("--cycles-frames", type=int, default=2)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder, document = Path(name), json.loads(args.path.read_text())
        environment = os.environ | {"XDG_CACHE_HOME": name}

        def run(*words: str | Path) -> str:
            return subprocess.run(
                [args.flypath, *words], env=environment, capture_output=True, check=True
            ).stdout.decode()

        secs = json.loads(run("info", args.path, "--json"))["duration"]
        document |= {"version": 2, "size": [1280, 720], "fps": (FRAMES - 1) / secs}
        document["scene"] = str((args.path.parent / document["scene"]).resolve())
        document["look"] = document.get("look", {}) | {"lighting": "traced"}
        (folder / "walk.flypath").write_text(json.dumps(document))
        started = time.monotonic()
        run("render", folder / "walk.flypath", "-o", folder / "frames")
        ours = (time.monotonic() - started) / len(list((folder / "frames").iterdir()))

        run("convert", folder / "walk.flypath", folder / "walk.blend")
        bpy.ops.wm.open_mainfile(filepath=str(folder / "walk.blend"))
        scene, theirs = bpy.context.scene, []
        scene.cycles.samples, scene.cycles.use_denoising = 16, True
        for index in range(args.cycles_frames):
            scene.frame_set(FRAMES * (2 * index + 1) // (2 * args.cycles_frames))
            started = time.monotonic()
            bpy.ops.render.render()
            theirs.append(time.monotonic() - started)
    mean = statistics.mean(theirs)
    print(f"A frame takes flypath {ours:.3f} s and Cycles {mean:.1f} s, which is {mean / ours:.0f} times as long.")


if __name__ == "__main__":
    main()
