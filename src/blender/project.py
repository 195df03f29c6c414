"""Runs inside Blender, 3.4 or later: builds project.blend from the project.json beside this file."""

import json
import math
from array import array
from pathlib import Path
from typing import Any, BinaryIO

import bpy
from mathutils import Matrix, Vector

HERE = Path(__file__).parent
Facts = dict[str, Any]
# Blender's own types have no stubs.
Block = Any


def add(name: str, data: Block) -> Block:
    item = bpy.data.objects.new(name, data)
    bpy.context.scene.collection.objects.link(item)
    return item


def animate(owner: Block, path: str, frames: list[int], values: list[Any]) -> None:
    """Keys the first frame one by one, which makes the curves in any version, and the others all at once."""
    setattr(owner, path, values[0])
    if all(value == values[0] for value in values):
        return
    owner.keyframe_insert(path, frame=frames[0])
    motion = owner.id_data.animation_data
    layers = getattr(motion.action, "layers", None)
    curves = layers[0].strips[0].channelbag(motion.action_slot).fcurves if layers else motion.action.fcurves
    for curve in (curve for curve in curves if curve.data_path.split(".")[-1] == path):
        numbers = [value[curve.array_index] if isinstance(value, list) else value for value in values]
        curve.keyframe_points.add(len(frames) - 1)
        curve.keyframe_points.foreach_set("co", [it for pair in zip(frames, numbers, strict=True) for it in pair])
        for point in curve.keyframe_points:
            point.interpolation = "LINEAR"
        curve.update()


class Graph:
    """The nodes of a material or of the world."""

    def __init__(self, owner: Block) -> None:
        owner.use_nodes = True
        self.tree = owner.node_tree
        self.tree.nodes.clear()

    def node(self, kind: str, inputs: dict[Any, Any], **settings: object) -> Block:
        node = self.tree.nodes.new("ShaderNode" + kind)
        node.location = (200 * len(self.tree.nodes), 0)
        for name, setting in settings.items():
            setattr(node, name, setting)
        for name, value in inputs.items():
            if isinstance(value, bpy.types.NodeSocket):
                self.tree.links.new(value, node.inputs[name])
            else:
                node.inputs[name].default_value = value
        return node

    def times(self, factor: Block, other: Block) -> Block:
        if isinstance(factor, float) or getattr(factor, "type", None) == "VALUE":
            return self.node("Math", {0: factor, 1: other}, operation="MULTIPLY").outputs[0]
        return self.node("MixRGB", {0: 1.0, 1: factor, 2: other}, blend_type="MULTIPLY").outputs[0]

    def texture(self, facts: Facts, is_colour: bool) -> Block:
        name = facts["file"] + ("" if is_colour else " data")
        image = bpy.data.images.get(name) or bpy.data.images.load(str(HERE / facts["file"]))
        image.name, image.alpha_mode = name, "CHANNEL_PACKED"
        image.colorspace_settings.name = "sRGB" if is_colour else "Non-Color"
        uv = self.node("UVMap", {}, uv_map="Second" if facts["second_uvs"] else "First").outputs[0]
        if facts["rows"] != [[1, 0, 0], [0, 1, 0]]:
            lifted = self.node("VectorMath", {0: uv, 1: (0, 0, 1)}).outputs[0]
            rows = [self.node("VectorMath", {0: lifted, 1: row}, operation="DOT_PRODUCT") for row in facts["rows"]]
            uv = self.node("CombineXYZ", {0: rows[0].outputs[1], 1: rows[1].outputs[1]}).outputs[0]
        filtering, beyond = "Closest" if facts["nearest"] else "Linear", "EXTEND" if facts["clamps"] else "REPEAT"
        return self.node("TexImage", {0: uv}, image=image, interpolation=filtering, extension=beyond).outputs


def make_material(facts: Facts, has_colours: bool, is_clay: bool) -> Block:
    material = bpy.data.materials.new("Material")
    material.diffuse_color = facts["colour"]
    graph, textures = Graph(material), facts["textures"]
    colour, alpha = [*facts["colour"][:3], 1.0], float(facts["colour"][3])
    layers = [graph.texture(textures["base"], True)] if textures["base"] else []
    for layer in layers + ([graph.node("VertexColor", {}, layer_name="Colours").outputs] if has_colours else []):
        colour, alpha = graph.times(colour, layer["Color"]), graph.times(alpha, layer["Alpha"])
    if textures["opacity"]:
        alpha = graph.times(alpha, graph.texture(textures["opacity"], False)["Alpha"])
    if facts["cutoff"] is not None:
        alpha = graph.node("Math", {0: alpha, 1: facts["cutoff"]}, operation="GREATER_THAN").outputs[0]
    emission = [*facts["emission"], 1.0]
    if textures["emissive"]:
        emission = graph.times(emission, graph.texture(textures["emissive"], True)["Color"])
    metallic, roughness = float(facts["metallic"]), float(facts["roughness"])
    if textures["metal"]:
        channels = graph.node("SeparateXYZ", {0: graph.texture(textures["metal"], False)["Color"]}).outputs
        roughness, metallic = graph.times(roughness, channels[1]), graph.times(metallic, channels[2])
    if facts["unlit"]:
        colour, emission, metallic, roughness = [0, 0, 0, 1], colour, 0.0, 1.0
    elif is_clay and (facts["opaque"] or facts["cutoff"] is not None):
        colour, metallic, roughness = [0.8, 0.8, 0.8, 1], 0.0, 1.0
    inputs = {
        "Base Color": colour,
        "Metallic": metallic,
        "Roughness": roughness,
        "Alpha": 1.0 if facts["opaque"] else alpha,
        "Emission Color" if bpy.app.version >= (4, 0) else "Emission": emission,
        "Emission Strength": 1.0,
    }
    if textures["normal"]:
        bumps = {"Strength": facts["normal_scale"], "Color": graph.texture(textures["normal"], False)["Color"]}
        inputs["Normal"] = graph.node("NormalMap", bumps).outputs[0]
    graph.node("OutputMaterial", {0: graph.node("BsdfPrincipled", inputs).outputs[0]})
    return material


def make_mesh(lengths: list[int], arrays: BinaryIO) -> Block:
    def read(kind: str, length: int) -> "array[Any]":
        return array(kind, arrays.read(4 * length))

    positions, corners, normals, uvs, second_uvs, colours = map(read, "fiffff", lengths)
    mesh, count = bpy.data.meshes.new("Mesh"), len(corners) // 3
    mesh.vertices.add(len(positions) // 3)
    mesh.vertices.foreach_set("co", positions)
    mesh.loops.add(len(corners))
    mesh.loops.foreach_set("vertex_index", corners)
    mesh.polygons.add(count)
    mesh.polygons.foreach_set("loop_start", array("i", range(0, len(corners), 3)))
    if bpy.app.version < (4, 0):
        mesh.polygons.foreach_set("loop_total", array("i", [3]) * count)
    mesh.polygons.foreach_set("use_smooth", [bool(normals)] * count)
    for name, numbers in [("First", uvs), ("Second", second_uvs)]:
        if numbers:
            mesh.uv_layers.new(name=name).data.foreach_set("uv", numbers)
    if colours:
        mesh.color_attributes.new("Colours", "FLOAT_COLOR", "POINT").data.foreach_set("color", colours)
    mesh.update(calc_edges=True)
    mesh.validate()
    if normals:
        if bpy.app.version < (4, 1):
            mesh.use_auto_smooth = True
        mesh.normals_split_custom_set_from_vertices([normals[at : at + 3] for at in range(0, len(normals), 3)])
    return mesh


def place(item: Block, rows: list[list[float]]) -> None:
    """An object holds no shear, so a mesh that has some takes it into a copy of itself."""
    matrix = Matrix(rows)
    axes = [axis.normalized() for axis in matrix.to_3x3().col]
    if any(abs(axes[index].dot(axes[index - 1])) > 1e-4 for index in range(3)):
        item.data = item.data.copy()
        item.data.transform(matrix)
    else:
        item.matrix_world = matrix


def light_up(lamp: Block, frames: list[int], lights: list[list[float]]) -> None:
    animate(lamp, "energy", frames, [max(light) for light in lights])
    animate(lamp, "color", frames, [[part / (max(light) or 1) for part in light] for light in lights])


def add_scene(facts: Facts, is_clay: bool) -> None:
    materials: dict[tuple[int, bool], Block] = {}
    meshes = []
    with (HERE / "arrays.bin").open("rb") as arrays:
        for own in facts["meshes"]:
            meshes.append(make_mesh(own["lengths"], arrays))
            kind = (own["material"], own["lengths"][5] > 0)
            if kind not in materials:
                materials[kind] = make_material(facts["materials"][kind[0]], kind[1], is_clay)
            meshes[-1].materials.append(materials[kind])
    for own in facts["objects"]:
        item = add(own["name"] or "Mesh", meshes[own["mesh"]])
        place(item, own["matrix"])
        # What has its light painted on is often a dome round everything.
        item.visible_shadow = not facts["materials"][facts["meshes"][own["mesh"]]["material"]]["unlit"]
    for own in facts["lamps"]:
        lamp = bpy.data.lights.new("Lamp", own["kind"])
        lamp.shadow_soft_size = own["radius"]
        light_up(lamp, [0], [own["light"]])
        if own["cone"]:
            inner, outer = own["cone"]
            lamp.spot_size, lamp.spot_blend = 2 * outer, 1 - inner / max(outer, 1e-6)
        add("Lamp", lamp).matrix_world = Matrix(own["matrix"])


def add_cameras(facts: Facts) -> None:
    """One for each shot, bound to a marker, so that motion blur never crosses a cut."""
    scene = bpy.context.scene
    for shot in facts["shots"]:
        poses, lens = shot["poses"], bpy.data.cameras.new(shot["name"])
        frames = list(range(shot["first"], shot["first"] + len(poses)))
        camera = add(shot["name"], lens)
        camera.rotation_mode = "QUATERNION"
        lens.sensor_fit, lens.sensor_height = "VERTICAL", facts["sensor_height"]
        lens.clip_start, lens.clip_end = facts["clip"]
        lens.dof.use_dof = all(pose["focus"] and pose["f_stop"] for pose in poses)
        channels = [(camera, "location", "location"), (camera, "rotation_quaternion", "rotation")]
        channels += [(lens, "lens", "lens"), (lens, "shift_y", "shift")]
        if lens.dof.use_dof:
            channels += [(lens.dof, "focus_distance", "focus"), (lens.dof, "aperture_fstop", "f_stop")]
        for owner, path, field in channels:
            animate(owner, path, frames, [pose[field] for pose in poses])
        scene.timeline_markers.new(shot["name"], frame=shot["first"]).camera = camera
        scene.camera = scene.camera or camera


def add_daylight(facts: Facts) -> None:
    scene, suns = bpy.context.scene, [sun for shot in facts["shots"] for sun in shot["suns"]]
    if any(max(sun["light"]) > 0 for sun in suns):
        sun, frames = add("Sun", bpy.data.lights.new("Sun", "SUN")), list(range(len(suns)))
        sun.rotation_mode, sun.data.angle = "QUATERNION", math.radians(0.53)
        turns = [list(Vector((0, 0, 1)).rotation_difference(own["way"])) for own in suns]
        animate(sun, "rotation_quaternion", frames, turns)
        light_up(sun.data, frames, [own["light"] for own in suns])

    scene.world = bpy.data.worlds.new("Sky")
    graph = Graph(scene.world)
    # Blender puts a picture's centre along +X, and this puts it along +Y.
    turned = {
        0: graph.node("TexCoord", {}).outputs["Generated"],
        "Rotation": (0, 0, -math.pi / 2 - facts["sky"]["turn"]),
    }
    image = bpy.data.images.load(facts["sky"]["file"])
    sky = graph.node("TexEnvironment", {0: graph.node("Mapping", turned).outputs[0]}, image=image)
    graph.node("OutputWorld", {0: graph.node("Background", {0: sky.outputs[0]}).outputs[0]})

    if ground := facts["ground"]:
        mesh, material, reach = bpy.data.meshes.new("Ground"), bpy.data.materials.new("Ground"), ground["reach"]
        mesh.from_pydata([(x * reach, y * reach, 0) for x in (-1, 1) for y in (-1, 1)], [], [(0, 2, 3, 1)])
        graph = Graph(material)
        graph.node("OutputMaterial", {0: graph.node("BsdfDiffuse", {0: [*ground["colour"], 1]}).outputs[0]})
        mesh.materials.append(material)
        add("Ground", mesh).location = ground["centre"]


def set_up_render(facts: Facts) -> None:
    scene = bpy.context.scene
    render, view = scene.render, scene.view_settings
    render.engine, render.filepath = "CYCLES", "//frames/frame_######"
    (render.resolution_x, render.resolution_y), render.resolution_percentage = facts["size"], 100
    render.fps = math.ceil(facts["fps"])
    render.fps_base = render.fps / facts["fps"]
    scene.frame_start, scene.frame_end = 0, facts["frames"] - 1
    scene.cycles.samples, scene.cycles.diffuse_bounces, scene.cycles.transparent_max_bounces = 128, 12, 32
    # Some distributions build Blender without its denoiser, and then refuse to render with it.
    scene.cycles.use_denoising = __import__("_cycles").with_openimagedenoise
    view.view_transform = "Khronos PBR Neutral" if bpy.app.version >= (4, 2) else "Filmic"
    frames, stops = zip(*facts["exposures"], strict=True)
    animate(view, "exposure", list(frames), list(stops))


def main() -> None:
    project = json.loads((HERE / "project.json").read_text(encoding="utf-8"))
    bpy.ops.wm.read_factory_settings(use_empty=True)
    add_scene(project["scene"], project["filming"]["clay"])
    add_cameras(project["filming"])
    add_daylight(project["filming"])
    set_up_render(project["filming"])
    bpy.context.scene.frame_set(0)
    for image in bpy.data.images:
        image.pack()
    bpy.ops.wm.save_as_mainfile(filepath=str(HERE / "project.blend"), compress=True)


if __name__ == "__main__":
    main()
