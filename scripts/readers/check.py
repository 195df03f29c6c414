"""Has other tools read flypath's exports, and compares their cameras with `flypath sample`.

Run it through scripts/check-readers, which installs those tools.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from poses import TO_Y_UP, Mismatch, Poses, compare
from scipy.spatial.transform import Rotation

HERE = Path(__file__).parent


def run(*command: str | Path) -> str:
    # Blender takes its Python from the PATH and these variables, and must find the system's own.
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    environment["QT_QPA_PLATFORM"] = "offscreen"
    if command[0] == "blender":
        environment["PATH"] = "/usr/bin:" + environment["PATH"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, env=environment, check=False)
    if done.returncode != 0:
        raise Mismatch(f"{command[0]} exited with {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


@dataclass(frozen=True)
class Flight:
    """A path with bank, zoom, a full turn and two cuts, of which one is on a frame and one between frames."""

    flypath: Path
    folder: Path
    up: str
    fps: int

    def write(self) -> None:
        def key(time: float, position: list[float], yaw_pitch_roll: list[float], fov: float) -> dict[str, object]:
            world = TO_Y_UP[self.up].inv()
            rotation = world * Rotation.from_euler("YXZ", yaw_pitch_roll, degrees=True)
            place = world.apply(position).tolist()
            return {"time": time, "position": place, "rotation": rotation.as_quat().tolist(), "fov": fov}

        banked = [
            # Easing away from no rotation gives tiny angles, which single precision can lose.
            {**key(0, [0, 2, 8], [0, 0, 0], 50), "stop": True},
            key(1, [3, 2.5, 4], [40, -10, 25], 30),
            key(2.5, [5, 4, -2], [120, 15, -30], 70),
        ]
        turning = [key(0.41 * i, [-20 + i, 1, 30 - i * i], [100 * i, -20, 5], 45) for i in range(5)]
        diving = [key(0, [9, 30, 9], [200, -85, 0], 24), key(1.36, [8, 12, 7], [170, -40, -12], 90)]
        shots = [{"keys": banked}, {"keys": turning}, {"keys": diving}]
        self.folder.mkdir()
        self.path.write_text(json.dumps({"version": 1, "up": self.up, "size": [1600, 900], "shots": shots}))

    @property
    def path(self) -> Path:
        return self.folder / "flight.flypath"

    def sample(self) -> Poses:
        return Poses.of_sample_output(run(self.flypath, "sample", self.path, "--fps", str(self.fps)))

    def export(self, name: str, *options: str) -> Path:
        run(self.flypath, "convert", self.path, self.folder / name, "--fps", str(self.fps), *options)
        return self.folder / name

    def read_back(self, file: Path) -> Poses:
        """Another tool's file of this flight, as flypath imports it."""
        back = self.folder / "back.flypath"
        run(self.flypath, "convert", file, back, "--fps", str(self.fps))
        shots = json.loads(run(self.flypath, "info", back, "--json"))["shots"]
        if shots != 3:
            raise Mismatch(f"{shots} shots came back, not 3")
        return Poses.of_sample_output(run(self.flypath, "sample", back))


def gltf_validator(flight: Flight) -> str:
    for name in ["camera.glb", "camera.gltf"]:
        issues = json.loads(run("node", HERE / "validate_gltf.js", flight.export(name)))
        if issues["numErrors"] or issues["numWarnings"]:
            raise Mismatch(f"{name}: {issues['messages']}")
    return "no errors or warnings"


def in_blender(flight: Flight, file: Path, order: str = "") -> str:
    expected, result = flight.sample().turned(flight.up, "z"), file.with_suffix(".blender.json")
    arguments = [str(value) for value in [file, result, flight.fps, len(expected.positions), order]]
    options = ["--background", "--factory-startup", "-noaudio", "--python-exit-code", "1"]
    run("blender", *options, "--python", HERE / "in_blender.py", "--", *arguments)
    seen = json.loads(result.read_text())
    frames, caveat = seen["frames"], ""
    if file.suffix in [".glb", ".gltf"] and not seen["animates_gltf_fov"] and expected.fovs is not None:
        expected = replace(expected, fovs=np.full_like(expected.fovs, expected.fovs[0]))
        caveat = " (of the first frame: this Blender reads no zoom from glTF)"
    return compare(Poses.of_matrices([f["matrix"] for f in frames], [f["fov"] for f in frames]), expected) + caveat


def blender_gltf(flight: Flight) -> str:
    return in_blender(flight, flight.export("camera.glb" if flight.up == "y" else "camera.gltf"))


def blender_chan(flight: Flight) -> str:
    order = "XYZ" if flight.up == "y" else "ZXY"
    return in_blender(flight, flight.export("camera.chan", "--order", order), order)


def blender_back_into_flypath(flight: Flight) -> str:
    """The camera that Blender exports after it has imported ours. Older versions drop the zoom."""
    file = flight.export("for-blender.glb")
    in_blender(flight, file)
    found = flight.read_back(file.with_suffix(".blender.glb"))
    return compare(replace(found, fovs=None), flight.sample().turned(flight.up, "y"))


def blender_project(flight: Flight) -> str:
    """Its cameras, and its first frame by Cycles beside ours: a red wall and half a roof on a ground, in the sun."""
    corners = [[-3, 0, -2], [3, 0, -2], [3, 4, -2], [-3, 4, -2], [1, 4, 2], [-3, 4, 2]]
    vertices = "".join("v {} {} {}\n".format(*corner) for corner in TO_Y_UP[flight.up].inv().apply(corners))
    (flight.folder / "porch.obj").write_text(f"mtllib porch.mtl\n{vertices}f 4 3 5 6\nusemtl red\nf 1 2 3 4\n")
    (flight.folder / "porch.mtl").write_text("newmtl red\nKd 0.8 0.4 0.3\n")
    path, project, result = (flight.folder / f"porch.{ending}" for ending in ["flypath", "blend", "json"])
    staging = {"scene": "porch.obj", "version": 2, "look": {"lighting": "traced", "ground": 0}}
    path.write_text(json.dumps({**json.loads(flight.path.read_text()), **staging}))
    run(flight.flypath, "convert", path, project, "--fps", str(flight.fps))
    run(flight.flypath, "render", path, "-o", flight.folder, "--format", "exr", "--size", "64x36", "--frames", "..1")
    script = ["--python-exit-code", "1", "--python", str(HERE / "in_project.py")]
    run("blender", "--background", "-noaudio", project, *script, "--", result, flight.folder / "frame_000000.exr")
    seen = json.loads(result.read_text())
    if seen["settings"] != [1600, 900, flight.fps, "CYCLES"]:
        raise Mismatch(f"its settings are {seen['settings']}")
    # Only our sky has clouds, and only our ground fades, so the middle of the picture is compared, in six blocks.
    theirs, ours = (np.reshape(it, (36, 64, 4))[8:24, 23:41, :3].reshape(2, 8, 3, 6, 3) for it in seen["pictures"])
    light = float(np.abs(ours.mean(axis=(1, 3)) / theirs.mean(axis=(1, 3)) - 1).max())
    if not light < 0.1:
        raise Mismatch(f"its light differs from ours by {light:.0%}")
    found = Poses.of_matrices([f["matrix"] for f in seen["frames"]], [f["fov"] for f in seen["frames"]])
    return f"{compare(found, flight.sample().turned(flight.up, 'z'))}, light {light:.0%}"


def blender_fbx(flight: Flight) -> str:
    return in_blender(flight, flight.export("camera.fbx"))


def blender_fbx_back_into_flypath(flight: Flight) -> str:
    """Takes the file that `blender_fbx` had Blender write."""
    found = flight.read_back(flight.folder / "camera.blender.fbx")
    return compare(found, flight.sample().turned(flight.up, "y"))


def autodesk_fbx(flight: Flight) -> str:
    """The SDK plays our file into a glTF, which keeps only the first frame's lens."""

    def played(file: Path) -> Poses:
        options = ["--binary", "--anim-framerate", f"bake{flight.fps}", "--output", str(flight.folder / "by-sdk")]
        run("FBX2glTF", *options, "--input", file)
        found = flight.read_back(flight.folder / "by-sdk.glb")
        # The converter leaves the camera looking along FBX's +X.
        return replace(found, rotations=found.rotations * Rotation.from_euler("y", -90, degrees=True))

    expected = flight.sample().turned(flight.up, "y")
    assert expected.fovs is not None
    # Blender's file shows that the turn is the converter's, and not a fault of ours.
    compare(played(flight.folder / "camera.blender.fbx"), replace(expected, fovs=None))
    expected = replace(expected, fovs=np.full_like(expected.fovs, expected.fovs[0]))
    return compare(played(flight.export("camera.fbx")), expected)


def openusd(flight: Flight) -> str:
    from pxr import Gf, Usd, UsdGeom

    stage = Usd.Stage.Open(str(flight.export("camera.usda")))
    camera = UsdGeom.Camera(stage.GetDefaultPrim())
    if stage.GetTimeCodesPerSecond() != flight.fps:
        raise Mismatch(f"{stage.GetTimeCodesPerSecond()} time codes a second")
    codes = range(int(stage.GetStartTimeCode()), int(stage.GetEndTimeCode()) + 1)
    views = [camera.GetCamera(code) for code in codes]
    if not math.isclose(views[0].aspectRatio, 16 / 9, rel_tol=1e-6):
        raise Mismatch(f"the aspect is {views[0].aspectRatio}")
    cut = 2.5 * flight.fps
    before, just_before = (camera.GetCamera(code).transform.ExtractTranslation() for code in [cut - 0.5, cut - 0.1])
    if (before - just_before).GetLength() > 0.5:
        raise Mismatch("the camera slides through the cut")
    fovs = [view.GetFieldOfView(Gf.Camera.FOVVertical) for view in views]
    found = Poses.of_matrices([np.array(view.transform).T for view in views], fovs)
    return compare(found, flight.sample().turned(flight.up, UsdGeom.GetStageUpAxis(stage).lower()))


def openusd_back_into_flypath(flight: Flight) -> str:
    """Our file, after OpenUSD has made it binary."""
    from pxr import Usd, UsdGeom

    stage, binary = Usd.Stage.Open(str(flight.export("camera.usda"))), flight.folder / "camera.usdc"
    stage.Export(str(binary))
    return compare(flight.read_back(binary), flight.sample().turned(flight.up, UsdGeom.GetStageUpAxis(stage).lower()))


def openusd_lens(flight: Flight) -> str:
    from pxr import Gf, Usd, UsdGeom

    path, exported, target = flight.folder / "lens.flypath", flight.folder / "lens.usda", [3, 9, -4]
    keys = [{"time": time, "position": [4 * time, 2, 8], "f_stop": 2.8, "exposure": 1} for time in (0, 1)]
    shot = {"verticals": True, "focus": "target", "aim": {"mode": "target", "point": target}, "keys": keys}
    path.write_text(json.dumps({"version": 2, "shots": [shot]}))
    run(flight.flypath, "convert", path, exported, "--fps", str(flight.fps))
    stage = Usd.Stage.Open(str(exported))
    camera = UsdGeom.Camera(stage.GetDefaultPrim())
    view = camera.GetCamera(flight.fps // 2)
    seen = view.frustum.ComputeViewMatrix().Transform(Gf.Vec3d(*target))
    shown = view.frustum.ComputeProjectionMatrix().Transform(seen)
    found = [shown[0], shown[1], view.transform[1][1], view.focusDistance, view.fStop, camera.GetExposureAttr().Get(0)]
    if not np.allclose(found, [0, 0, 1, -seen[2], 2.8, 1], atol=1e-4):
        raise Mismatch(f"the target's place, the camera's up, focus, f-stop and exposure are {found}")
    return "upright, with the target centred and in focus"


def evo(flight: Flight) -> str:
    from evo.tools import file_interface

    trajectory = file_interface.read_tum_trajectory_file(flight.export("camera.txt", "--to", "tum"))
    is_valid, details = trajectory.check()
    if not is_valid or not np.allclose(trajectory.timestamps, np.arange(trajectory.num_poses) / flight.fps):
        raise Mismatch(f"evo's own check, or the times: {details}")
    return compare(Poses.of_matrices(trajectory.poses_se3).from_opencv(), flight.sample())


def evo_kitti_into_flypath(flight: Flight) -> str:
    from evo.tools import file_interface

    kitti = flight.folder / "kitti.txt"
    trajectory = file_interface.read_tum_trajectory_file(flight.export("camera.txt", "--to", "tum"))
    file_interface.write_kitti_poses_file(kitti, trajectory)
    return compare(replace(flight.read_back(kitti), fovs=None), flight.sample())


def rewritten_by_colmap(flight: Flight) -> Path:
    """The exported model, after COLMAP has made it binary and then text again."""
    model = flight.export("model", "--to", "colmap")
    for kind in ["BIN", "TXT"]:
        (flight.folder / kind).mkdir(exist_ok=True)
        paths = ["--input_path", str(model), "--output_path", str(flight.folder / kind)]
        run("colmap", "model_converter", *paths, "--output_type", kind)
        model = flight.folder / kind
    return model


def colmap(flight: Flight) -> str:
    model = rewritten_by_colmap(flight)

    def rows(name: str) -> list[list[str]]:
        return [line.split() for line in (model / name).read_text().splitlines() if line.strip() and line[0] != "#"]

    fovs = {row[0]: math.degrees(2 * math.atan(float(row[3]) / 2 / float(row[5]))) for row in rows("cameras.txt")}
    images = sorted(rows("images.txt"), key=lambda row: row[9])
    numbers = np.array([row[1:8] for row in images], dtype=np.float64)
    rotations = Rotation.from_quat(numbers[:, [1, 2, 3, 0]]).inv()
    found = Poses(-rotations.apply(numbers[:, 4:]), rotations, np.array([fovs[row[8]] for row in images]))
    return compare(found.from_opencv(), flight.sample())


def colmap_back_into_flypath(flight: Flight) -> str:
    compare(flight.read_back(rewritten_by_colmap(flight)), flight.sample())
    return compare(flight.read_back(flight.folder / "BIN"), flight.sample())


def comparison_notices_a_wrong_camera(flight: Flight) -> str:
    right = flight.sample()
    assert right.fovs is not None
    for wrong in [
        replace(right, positions=right.positions + [0, 0.002, 0]),
        replace(right, rotations=right.rotations * Rotation.from_euler("z", 0.002, degrees=True)),
        replace(right, fovs=right.fovs + 0.002),
    ]:
        try:
            compare(wrong, right)
        except Mismatch:
            continue
        raise Mismatch("an error of 0.002 passed")
    return "errors of 0.002 are refused"


CHECKS: list[Callable[[Flight], str]] = [
    comparison_notices_a_wrong_camera,
    gltf_validator,
    blender_gltf,
    blender_chan,
    blender_back_into_flypath,
    blender_project,
    blender_fbx,
    blender_fbx_back_into_flypath,
    autodesk_fbx,
    openusd,
    openusd_back_into_flypath,
    openusd_lens,
    evo,
    evo_kitti_into_flypath,
    colmap,
    colmap_back_into_flypath,
]


def main() -> int:
    flypath, passed, failed = Path(sys.argv[1]).resolve(), 0, 0
    with tempfile.TemporaryDirectory() as folder:
        # evo and Blender keep settings in the home folder.
        os.environ["HOME"] = folder
        for up, fps in [("y", 30), ("z", 24), ("-y", 60)]:
            flight = Flight(flypath, Path(folder) / f"up{up}", up, fps)
            flight.write()
            for check in CHECKS:
                try:
                    verdict = f"ok: {check(flight)}"
                    passed += 1
                except Mismatch as mismatch:
                    verdict = f"FAILED: {mismatch}"
                    failed += 1
                print(f"{check.__name__} ({up} up, {fps} fps) {verdict}", flush=True)
    print(f"readers: {passed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
