//! The built-in scene.

use crate::scene::Scene;

#[test]
fn it_is_light_enough_for_a_software_adapter() {
    let scene = Scene::built_in();
    assert!(scene.triangle_count() <= 32_000, "{}", scene.triangle_count());
    assert!(scene.warnings.is_empty() && scene.materials.iter().all(|material| !material.double_sided));
}
