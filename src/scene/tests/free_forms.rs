//! OBJ's free-form surfaces.

use glam::{DVec2, DVec3, dvec3};

use super::*;

/// Half a cylinder of radius 10 and length 8, as Rhino writes one.
pub const VAULT: &str = "v 10 0 0\nv 10 10 0 0.7071067811865476\nv 0 10 0\nv -10 10 0 0.7071067811865476\nv -10 0 0\n\
    v 10 0 8\nv 10 10 8 0.7071067811865476\nv 0 10 8\nv -10 10 8 0.7071067811865476\nv -10 0 8\n\
    cstype rat bspline\ndeg 2 1\nsurf 0 2 0 8 1 2 3 4 5 \\\n 6 7 8 9 10\nparm u 0 0 0 1 1 \\\n 2 2 2\nparm v 0 0 8 8\nend\n";

#[test]
fn a_rational_surface_is_drawn_true_and_its_parameters_are_found() {
    let scene = load("a.obj", VAULT);
    assert_eq!((scene.warnings.len(), scene.point_count()), (0, 0));
    let (mesh, placed) = (&scene.meshes[0], scene.instances[0].world_from_mesh);
    for corners in mesh.triangles() {
        let [a, b, c] = corners.map(|corner| placed.transform_point3(mesh.positions[corner as usize].as_dvec3()));
        assert!(
            (a.truncate().length() - 10.0).abs() < 1e-5 && ((a + b + c).truncate().length() / 3.0 - 10.0).abs() < 0.01
        );
        assert!(mesh.normals[corners[0] as usize].as_dvec3().distance(a.with_z(0.0) / 10.0) < 1e-3);
    }
    assert!(scene.triangle_count() < 400, "it is divided only where it bends");
    let (surface, diagonal) = (&scene.free_forms[0], 0.5_f64.sqrt());
    for (point, at, distance) in [
        (dvec3(-12.0 * diagonal, 12.0 * diagonal, 3.0), DVec2::new(1.5, 3.0), 2.0),
        (dvec3(10.0, -1.0, 8.0), DVec2::new(0.0, 8.0), 1.0),
    ] {
        let found = surface.nearest(point);
        assert!(found.0.abs_diff_eq(at, 1e-4) && (found.1 - distance).abs() < 1e-5, "{found:?}");
    }
}

#[test]
fn bezier_patches_and_unclamped_splines_are_evaluated_as_their_bases_say() {
    let vertices = String::from_iter((0..8).map(|it| format!("v {} {} {}\n", it % 4, [0, 6, 0, 12][it % 4], it / 4)));
    let surface = |kind: &str, range: &str, knots: &str| {
        let text = format!("{vertices}cstype {kind}\ndeg 3 1\nsurf {range} 0 1 -8 -7 -6 -5 -4 -3 -2 -1\n{knots}\nend");
        load("a.obj", text).free_forms[0].clone()
    };
    let bezier = surface("bezier", "0 1", "parm u 0 1\nparm v 0 1");
    assert!(bezier.point(DVec2::splat(0.5)).abs_diff_eq(dvec3(1.5, (3.0 * 6.0 + 12.0) / 8.0, 0.5), 1e-12));
    let uniform = surface("bspline", "3 4", "parm u 0 1 2 3 4 5 6 7\nparm v 0 0 1 1");
    assert!(uniform.point(DVec2::new(3.0, 0.0)).abs_diff_eq(DVec3::new(1.0, 4.0, 0.0), 1e-12));
}

#[test]
fn what_is_left_out_of_a_surface_is_named() {
    for (from, to, warning) in [
        ("end", "trim 0 1 1\nend", "the trims of free-form surfaces are left out"),
        ("rat bspline", "taylor", "its type is \"taylor\""),
        (" 9 10", " 9", "call for 10 control points, and it has 9"),
        (" 9 10", " 9 99", "\"99\" is no vertex"),
        ("0 0 8 8", "0 8 0 8", "not in order"),
        ("0 0.7071067811865476", "0 -1", "its weight is not positive"),
    ] {
        assert_warned(&load("a.obj", VAULT.replace(from, to) + "f 1 2 3"), warning);
    }
}
