//! E57, text clouds and GeoTIFF.

use glam::{DVec2, DVec3};

use super::samples::Grid;
use super::{assert_near, assert_refused, assert_warned, index, load, load_all};
use crate::scene::map::GeoKeys;
use crate::scene::{Projection, Scene};

/// Each point with its colour, by X.
fn points(scene: &Scene) -> Vec<([f64; 3], [u8; 4])> {
    let of_instance = |instance: &crate::scene::Instance| {
        let mesh = &scene.meshes[instance.mesh];
        let placed =
            mesh.positions.iter().map(|at| instance.world_from_mesh.transform_point3(at.as_dvec3()).to_array());
        Vec::from_iter(placed.zip(mesh.colours.clone()))
    };
    let mut points = Vec::from_iter(scene.instances.iter().flat_map(of_instance));
    points.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
    points
}

#[cfg(feature = "e57")]
#[test]
fn each_e57_scan_is_an_object_in_its_own_pose() {
    use super::samples::e57;
    let scene = load("a.e57", e57());
    assert_eq!((scene.point_count(), scene.object_count(), &*scene.objects[2].name), (4, 2, "Scan 2"));
    assert_near(scene.bounds.max, [500_001.0, 2.0, 3.0], 1e-6);
    assert_eq!(points(&scene)[0], ([0.0; 3], [255, 0, 0, 255]));
    assert_refused("a.e57", &e57()[..1500], "cut short");
}

#[test]
fn a_text_cloud_gives_the_same_points_however_its_columns_are_laid_out() {
    let expected = [([1.5, 2.0, 3.0], [10, 20, 30, 255]), ([4.0, 5.25, 6.0], [200, 190, 180, 255])];
    for (name, text) in [
        ("a.xyz", "1.5 2 3 10 20 30\n4 5.25 6 200 190 180\n"),
        ("a.xyz", "\u{feff}1,5;2;3;10;20;30\r\n4;5,25;6;200;190;180\r\n\r\n"),
        ("a.xyz", "1.5,2,3,10.0,20.0,30.0,255.0\n4,5.25,6,200.0,190.0,180.0,255.0"),
        ("a.xyz", "1.5 2 3 250 10 20 30\n4 5.25 6 3 200 190 180\n"),
        ("a.xyz", "1.5 2 3 0 0 1 10 20 30\n4 5.25 6 0.6 0.8 0 200 190 180\n"),
        ("a.xyz", "1.5\t2\t3\t0.04\t0.078\t0.118\n4\t5.25\t6\t0.784\t0.745\t0.706\n"),
        ("a.xyz", "Survey of the yard\n//Id,B,G,R,Z,Y,X\n7,30,20,10,3,2,1.5\n8,180,190,200,6,5.25,4\n"),
        ("a.pts", "1\n1.5 2 3 -1613 10 20 30\n1\n4 5.25 6 201 200 190 180\n"),
    ] {
        let scene = load(name, text);
        assert_eq!((&points(&scene)[..], &scene.warnings[..]), (&expected[..], &[][..]), "{text}");
    }
    assert_warned(&load("a.xyz", "1 2 3\n#4 5 6\n7 8 9\n"), "as comments, first on line 2");
    assert_refused("a.pts", "3\n1 2 3 0\n4 5 6 0\n", "it has 2 of the 3 points");
    assert_refused("a.xyz", "1 2 3\n4 5\n", "line 2: the row has 2 values");
    assert_refused("a.xyz", "1 2 3\n\n4 5 x\n", "line 3: \"x\" is not a number");
    assert_refused("a.xyz", "1.5 2 3\n1,234 5 6\n", "line 2: the comma");
    assert_refused("a.xyz", "water\nH2O\n", "no rows");
}

#[test]
fn heights_become_a_terrain_with_holes_where_there_are_none() {
    let scene = load("a.tif", Grid::UTM.heights(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, -9999.0]));
    assert_eq!((scene.triangle_count(), scene.unit.is_stated, &scene.warnings[..]), (7, true, &[][..]));
    assert_near(scene.bounds.min, [500_005.0, 5_200_005.0, 1.0], 1e-6);
    assert_near(scene.bounds.max, [500_025.0, 5_200_025.0, 8.0], 1e-6);
    let hit = index(scene).pick(DVec3::new(500_010.0, 5_200_025.0, 50.0), DVec3::NEG_Z, 0.0, None).unwrap();
    assert!((hit.point.z - 1.5).abs() < 1e-6, "the first row is the northern one");
    assert_refused("a.tif", Grid::UTM.heights(&[-9999.0; 9]), "no height");
    assert_refused("a.tif", super::samples::picture(image::ImageFormat::Tiff, [[9; 4]; 2]), "plain picture");
}

#[test]
fn a_terrain_in_degrees_is_in_metres() {
    // At 47 degrees north, a degree is 76,056 m to the east and 111,171 m to the north.
    let scene = load("a.tif", Grid { epsg: 4326, corner: [8.985, 47.015], cell: 0.01 }.heights(&[5.0; 9]));
    assert_near(scene.bounds.size(), [1521.4, 2223.4, 0.0], 0.2);
}

#[test]
fn a_picture_is_draped_by_its_coordinates_whichever_file_comes_first() {
    // Red in the west and blue in the east, split along UTM's central meridian, in degrees.
    let picture = Grid { epsg: 4326, corner: [8.9996, 46.9539], cell: 0.0001 }
        .picture([8, 8], |x, _| if x < 4 { [255, 0, 0] } else { [0, 0, 255] });
    let terrain = Grid { corner: [499_985.0, 5_200_030.0], ..Grid::UTM }.heights(&[5.0; 9]);
    let files = [("a.tif", &terrain[..]), ("b.tif", &picture[..])];
    for files in [files, [files[1], files[0]]] {
        let scene = load_all(&files).staged(&Default::default());
        assert_eq!((scene.triangle_count(), &scene.warnings[..]), (8, &[][..]));
        let material = &scene.materials[scene.meshes[scene.instances[0].mesh].material];
        let image = &scene.images[material.base_colour_texture.unwrap().image];
        assert_eq!([0, image.width() - 1].map(|x| image.get_pixel(x, 1).0), [[255, 0, 0, 255], [0, 0, 255, 255]]);
        assert_near(scene.bounds.size(), [20.0, 20.0, 0.0], 0.05);
    }
    let elsewhere = Grid { corner: [600_000.0, 5_200_030.0], ..Grid::UTM }.picture([2, 2], |_, _| [9; 3]);
    assert_warned(&load_all(&[("a.tif", &terrain), ("b.tif", &elsewhere)]), "covers none of the terrain");
}

#[test]
fn a_projection_is_the_same_by_code_by_text_and_by_its_parameters() {
    let text = r#"COMPD_CS["x",PROJCS["x",GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],
        UNIT["degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["latitude_of_origin",0],PARAMETER["central_meridian",9],
        PARAMETER["scale_factor",0.9996],PARAMETER["false_easting",500000],PARAMETER["false_northing",0],UNIT["metre",1]],VERT_CS["y"]]"#;
    let directory =
        [1, 1, 0, 5, 3072, 0, 1, 32767, 3075, 0, 1, 1, 3080, 34736, 1, 0, 3082, 34736, 1, 1, 3092, 34736, 1, 2];
    let keys = GeoKeys { directory: &directory, doubles: &[9.0, 500_000.0, 0.9996] };
    for projection in
        [Projection::of_epsg(32632), Projection::of_text("epsg:32632"), Projection::of_text(text), keys.projection()]
    {
        // By PROJ 9.
        let found = Projection::wgs84().converter(&projection.unwrap())(DVec2::new(8.2, 47.1)).unwrap();
        assert_near(found.extend(0.0), [439_293.252_3, 5_216_587.316_0, 0.0], 1e-3);
    }
    assert_eq!([Projection::of_text("EPSG:1"), Projection::of_text(&"A[".repeat(99_999))], [None, None]);
}
