"""Runs inside Blender: imports a camera, writes what Blender shows on each frame as JSON, and exports it again."""

import json
import math
import sys

import bpy


def import_camera(file: str, order: str) -> int:
    """Returns the number of the first frame."""
    if file.endswith(".fbx"):
        bpy.ops.import_scene.fbx(filepath=file, anim_offset=0)
        return 0
    if not file.endswith(".chan"):
        bpy.ops.import_scene.gltf(filepath=file)
        return 0
    bpy.ops.preferences.addon_enable(module="io_anim_nuke_chan")
    bpy.ops.object.camera_add()
    bpy.ops.import_scene.import_chan(filepath=file, rotation_order=order)
    return 1


def main() -> None:
    file, result, fps, frame_count, order = sys.argv[sys.argv.index("--") + 1 :]
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    scene.render.fps = int(fps)
    first = import_camera(file, order)
    (camera,) = (item for item in scene.objects if item.type == "CAMERA")
    frames = []
    for frame in range(first, first + int(frame_count)):
        scene.frame_set(frame)
        frames.append({"matrix": [list(row) for row in camera.matrix_world], "fov": math.degrees(camera.data.angle_y)})
    with open(result, "w") as out:
        json.dump({"animates_gltf_fov": bpy.app.version >= (4, 2), "frames": frames}, out)
    scene.frame_start, scene.frame_end = first, first + int(frame_count) - 1
    stem = result.removesuffix(".json")
    if file.endswith(".fbx"):
        takes = {"bake_anim_use_all_actions": False, "bake_anim_use_nla_strips": False}
        bpy.ops.export_scene.fbx(filepath=stem + ".fbx", bake_anim_simplify_factor=0, **takes)
    else:
        bpy.ops.export_scene.gltf(filepath=stem + ".glb", export_cameras=True)


if __name__ == "__main__":
    main()
