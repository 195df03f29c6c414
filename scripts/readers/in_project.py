"""Runs inside Blender, in a project that flypath made: writes its settings and cameras, and renders the first frame."""

import json
import math
import sys

import bpy


def pixels(file: str) -> list[float]:
    return list(bpy.data.images.load(file).pixels)


def main() -> None:
    result, own_frame = sys.argv[sys.argv.index("--") + 1 :]
    scene, frames = bpy.context.scene, []
    render = scene.render
    for frame in range(scene.frame_start, scene.frame_end + 1):
        scene.frame_set(frame)
        camera = scene.camera
        frames.append({"matrix": [list(row) for row in camera.matrix_world], "fov": math.degrees(camera.data.angle_y)})
    settings = [render.resolution_x, render.resolution_y, render.fps / render.fps_base, render.engine]
    scene.frame_set(scene.frame_start)
    render.resolution_percentage, render.image_settings.file_format, render.filepath = 4, "OPEN_EXR", result + ".exr"
    bpy.ops.render.render(write_still=True)
    pictures = [pixels(render.filepath), pixels(own_frame)]
    with open(result, "w") as out:
        json.dump({"frames": frames, "settings": settings, "pictures": pictures}, out)


if __name__ == "__main__":
    main()
