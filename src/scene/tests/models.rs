//! IFC, FBX, USD and COLLADA.

use glam::{DVec3, Vec2};

use super::samples::{self, CHAIRS_DAE, png};
use super::{assert_near, assert_refused, assert_warned, index, load, load_files, triangles};
use crate::scene::{Alpha, Bounds, ClipTime, Scene};
use crate::up_axis::UpAxis;

fn outline(scene: &Scene) -> String {
    let row = |(object, depth): (usize, usize)| format!("{}{}", ">".repeat(depth), scene.objects[object].name);
    Vec::from_iter(scene.outline(|_| true).into_iter().map(row)).join(" ")
}

/// Round one object, at an instant of the first clip.
fn posed(scene: &Scene, name: &str, time: f64) -> Bounds {
    let placement = scene.placement(Some(ClipTime { clip: 0, time }));
    let parts = scene
        .instances
        .iter()
        .enumerate()
        .filter(|(_, it)| scene.lineage(it.object).any(|it| scene.objects[it].name == name));
    Bounds::of(parts.flat_map(|(index, _)| {
        Vec::from_iter(
            scene
                .posed_positions(index, &placement)
                .iter()
                .map(|at| placement.world_from_mesh[index].transform_point3(at.as_dvec3())),
        )
    }))
}

#[cfg(feature = "ifc")]
#[test]
fn ifc_is_in_metres_by_storey_and_class_with_its_openings_cut() {
    let zipped = samples::zip(&[("model/hut.ifc", samples::HUT_IFC.as_bytes())]);
    for scene in [load("a.ifc", samples::HUT_IFC), load("a.ifczip", zipped)] {
        let expected = ">Ground floor >>IfcDoor >>>Door >>IfcSlab >>>Slab >>IfcWall >>>Außenwand >>>Partition >Roof >>IfcSlab >>>Slab";
        assert!(outline(&scene).ends_with(expected), "{}", outline(&scene));
        assert_eq!(
            (scene.up, scene.unit.metres, scene.object_count(), &scene.warnings[..]),
            (UpAxis::Z, 1.0, 5, &[][..])
        );
        assert_near(scene.bounds.max, [2.0, 2.0, 2.5], 1e-6);
        // The building's X runs north.
        let on_map = scene.georeference.as_ref().unwrap().map_from_scene.transform_point3(DVec3::X);
        assert_near(on_map, [500_010.0, 5_200_021.0, 400.0], 1e-6);
        let seen = |y: f64| index(scene.clone()).pick(DVec3::new(-1.0, y, 1.0), DVec3::X, 0.0, None).unwrap().object;
        assert_eq!([0.0, 1.0].map(|y| &*scene.objects[seen(y)].name), ["Door", "Partition"]);
    }
    assert_refused("a.ifc", &samples::HUT_IFC[..1500], "cut short");
    assert_refused("a.ifc", "solid", "not IFC");
    assert_refused("a.ifczip", samples::zip(&[("a.ifc", &vec![b' '; 80 << 20])]), "would unpack to more");
}

/// The figures are Blender's, which made the file.
#[cfg(feature = "fbx")]
#[test]
fn fbx_keeps_its_texture_and_moves_by_node_bone_and_shape() {
    let scene = load("a.fbx", samples::RIG_FBX);
    assert_eq!(
        (scene.triangle_count(), scene.clips.len(), scene.usual_clip.is_some(), &scene.warnings[..]),
        (26, 1, true, &[][..])
    );
    assert_eq!(scene.images[0].get_pixel(0, 0).0, [255, 0, 0, 255]);
    for (name, time, min, max) in [
        ("Box", 0.0, [2.5, 0.0, -0.5], [3.5, 1.0, 0.5]),
        ("Column", 0.0, [-0.5, 1.0, -0.5], [0.5, 2.0, 0.5]),
        ("Sheet", 0.0, [-3.5, 0.0, -0.5], [-2.5, 0.0, 0.5]),
        ("Box", 0.5, [2.5, 0.0, -1.5], [3.5, 1.0, -0.5]),
        ("Column", 0.5, [-0.5, 1.0, -0.5], [0.5, 2.1173, 0.9182]),
        ("Sheet", 0.5, [-3.5, 0.0, -0.5], [-2.5, 1.0, 0.5]),
    ] {
        let bounds = posed(&scene, name, time);
        assert_near(bounds.min, min, 1e-3);
        assert_near(bounds.max, max, 1e-3);
    }
    assert_refused("a.fbx", &samples::RIG_FBX[..4000], "cut short");
    assert_refused("a.fbx", "v 0 0 0", "not valid FBX");
}

#[cfg(feature = "usd")]
#[test]
fn usd_is_the_same_as_text_as_binary_and_as_a_package() {
    let (picture, text) = (png([64, 0, 0, 255]), samples::YARD_USDA.as_bytes());
    // The inner layer names its picture from the package's root.
    let outer =
        b"#usda 1.0\n(\nsubLayers = [@inner/yard.usda@]\nupAxis = \"Z\"\nstartTimeCode = 10\nendTimeCode = 34\n)\n";
    let package = samples::zip(&[("a.usda", outer), ("inner/yard.usda", text), ("Old Bricks.png", &picture)]);
    for file in [("a.usda", text), ("a.usd", samples::YARD_USDC), ("a.usdz", &package)] {
        let scene =
            load_files(&[file, ("Old Bricks.png", &picture)][..if file.0 == "a.usdz" { 1 } else { 2 }]).unwrap();
        assert_eq!(
            (scene.triangle_count(), scene.up, scene.unit.metres, &scene.warnings[..]),
            (3 + 3 * 16, UpAxis::Z, 0.01, &[][..])
        );
        assert!(outline(&scene).ends_with(" >Yard >>Ground >>Stack >>Cart >>>Box"), "{}", outline(&scene));
        assert_near(scene.bounds.max, [800.0, 400.0, 80.0], 1e-4);
        assert!(triangles(&scene)[..3].iter().all(|[a, b, c]| (b - a).cross(c - a).z > 0.0));
        assert_near(posed(&scene, "Cart", 0.5).centre(), [300.0, 250.0, 10.0], 1e-4);
        let [plain, paved] = [0, 1].map(|mesh| (&scene.meshes[mesh], &scene.materials[scene.meshes[mesh].material]));
        assert_eq!((plain.0.colours[0], paved.0.colours.len()), ([255, 0, 0, 255], 0));
        assert_eq!(scene.images[paved.1.metallic_roughness_texture.unwrap().image].get_pixel(0, 0)[1], 64);
    }
}

#[cfg(feature = "usd")]
#[test]
fn usd_says_what_it_lost_and_refuses_what_would_exhaust_it() {
    let stage = |prims: &str| format!("#usda 1.0\ndef Cube \"Box\" {{}}\n{prims}");
    assert_warned(
        &load("a.usda", stage("def \"A\" (references = @https://example.invalid/a.usd@) {}")),
        "example.invalid/a.usd",
    );
    assert_warned(&load("a.usda", stage("def BasisCurves \"A\" {}\ndef DomeLight \"B\" {}")), "BasisCurves, DomeLight");
    assert_refused("a.usda", stage(&"def \"A\" {".repeat(100_000)), "nests deeper");
    assert_refused("a.usda", stage("def PointInstancer \"A\" {\nrel prototypes = </A>\n}"), "its own instancer");
    assert_refused(
        "a.usda",
        stage("def Mesh \"A\" {\nint[] faceVertexCounts = [3]\nint[] faceVertexIndices = [0, 1, 2]\n}"),
        "/A: vertex index 0",
    );
    assert_refused("a.usda", stage("def {"), "not valid USD");
}

#[test]
fn collada_components_are_placed_in_metres() {
    let scene = load_files(&[("a.dae", CHAIRS_DAE.as_bytes()), ("Old Bricks.png", &png([9, 9, 9, 255]))]).unwrap();
    assert_eq!(outline(&scene), "a.dae >Left >>Chair >Right >>Chair");
    assert_eq!(
        (scene.triangle_count(), scene.meshes.len(), scene.images.len(), &scene.warnings[..]),
        (6, 2, 1, &[][..])
    );
    assert_near(scene.bounds.max, [2.54, 0.508, 0.254], 1e-9);
    assert_eq!(scene.meshes[0].uvs[1], Vec2::new(1.0, 0.75));
    let glass = &scene.materials[scene.meshes[1].material];
    assert!(glass.alpha == Alpha::Blend && glass.base_colour.abs_diff_eq([0.214, 0.214, 0.214, 0.25].into(), 1e-3));
    assert_refused(
        "a.dae",
        CHAIRS_DAE.replace("<matrix>", "<instance_node url=\"#chair\"/><matrix>"),
        "contains itself",
    );
    assert_refused("a.dae", CHAIRS_DAE.replace("<p>0 2 1", "<p>0 2 9"), "line 30: vertex index 9");
    assert_refused("a.dae", &CHAIRS_DAE[..900], "XML is broken");
    let entity = "<!DOCTYPE a [<!ENTITY b SYSTEM \"https://example.invalid/\">]><COLLADA>&b;</COLLADA>";
    assert_refused("a.dae", entity, "DTD");
}
