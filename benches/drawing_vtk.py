"""The peer in drawing.py and first_picture.py: VTK draws the poses that `flypath sample` printed.

Usage: drawing_vtk.py SCENE POSES.csv WxH [PICTURE.png]
With a picture's name it saves the first frame. Without, it writes every frame's RGBA pixels to standard output.
"""

import csv
import sys

import vtkmodules.vtkRenderingOpenGL2  # noqa: F401 (importing registers the OpenGL classes)
from vtkmodules.vtkCommonCore import vtkMath, vtkUnsignedCharArray
from vtkmodules.vtkIOImport import vtkGLTFImporter
from vtkmodules.vtkRenderingCore import (
    vtkActor,
    vtkPolyDataMapper,
    vtkRenderer,
    vtkRenderWindow,
    vtkWindowToImageFilter,
)


def read_mesh(scene: str) -> vtkActor:
    from vtkmodules.vtkIOGeometry import vtkOBJReader, vtkSTLReader
    from vtkmodules.vtkIOPLY import vtkPLYReader

    reader = {"obj": vtkOBJReader, "ply": vtkPLYReader, "stl": vtkSTLReader}[scene[-3:]]()
    if scene.endswith("stl"):
        # flypath does not merge vertices either.
        reader.MergingOff()
    reader.SetFileName(scene)
    reader.Update()
    if reader.GetOutput().GetNumberOfPolys() == 0:
        sys.exit(f"VTK found no triangles in {scene}")
    actor, mapper = vtkActor(), vtkPolyDataMapper()
    mapper.SetInputConnection(reader.GetOutputPort())
    actor.SetMapper(mapper)
    return actor


def open_scene(scene: str, width: int, height: int) -> tuple[vtkRenderWindow, vtkRenderer]:
    """Matt surfaces under one light, with no antialiasing, and backs culled where the file allows it."""
    window, renderer = vtkRenderWindow(), vtkRenderer()
    window.SetOffScreenRendering(True)
    window.SetMultiSamples(0)
    window.SetSize(width, height)
    window.SwapBuffersOff()
    window.AddRenderer(renderer)
    renderer.SetBackground(0.66, 0.73, 0.82)
    # Plain blending, as in flypath, is quicker than VTK's default for glass.
    renderer.UseOITOff()
    if scene.endswith((".glb", ".gltf")):
        importer = vtkGLTFImporter()
        importer.SetFileName(scene)
        importer.SetRenderWindow(window)
        importer.Update()
    else:
        renderer.AddActor(read_mesh(scene))
    for actor in renderer.GetActors():
        actor.GetProperty().SetInterpolationToGouraud()
        actor.GetMapper().StaticOn()
    return window, renderer


def aim(renderer: vtkRenderer, pose: dict[str, str]) -> None:
    position = [float(pose[name]) for name in "xyz"]
    rotation = [float(pose[name]) for name in ("qw", "qx", "qy", "qz")]
    forward, up = [0.0] * 3, [0.0] * 3
    vtkMath.RotateVectorByNormalizedQuaternion((0.0, 0.0, -1.0), rotation, forward)
    vtkMath.RotateVectorByNormalizedQuaternion((0.0, 1.0, 0.0), rotation, up)
    camera = renderer.GetActiveCamera()
    camera.SetPosition(position)
    camera.SetFocalPoint([start + step for start, step in zip(position, forward, strict=True)])
    camera.SetViewUp(up)
    camera.SetViewAngle(float(pose["fov"]))
    renderer.ResetCameraClippingRange()


def save(window: vtkRenderWindow, file: str) -> None:
    from vtkmodules.vtkIOImage import vtkPNGWriter

    picture, writer = vtkWindowToImageFilter(), vtkPNGWriter()
    picture.SetInput(window)
    picture.ReadFrontBufferOff()
    picture.ShouldRerenderOff()
    writer.SetInputConnection(picture.GetOutputPort())
    writer.SetCompressionLevel(1)
    writer.SetFileName(file)
    writer.Write()


def main(scene: str, poses: str, size: str, picture: str | None = None) -> None:
    width, height = map(int, size.split("x"))
    window, renderer = open_scene(scene, width, height)
    pixels = vtkUnsignedCharArray()
    with open(poses, newline="") as rows:
        for pose in csv.DictReader(rows):
            aim(renderer, pose)
            window.Render()
            if picture:
                return save(window, picture)
            window.GetRGBACharPixelData(0, 0, width - 1, height - 1, 0, pixels)
            sys.stdout.buffer.write(memoryview(pixels))


if __name__ == "__main__":
    main(*sys.argv[1:])
