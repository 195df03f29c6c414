//! src/render/tests/traced.rs measures the light itself, as it is drawn.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{DAffine3, DQuat, DVec3, Vec3};

use super::environment::Panorama;
use super::*;
use crate::path::{Document, Key, Lighting, Look, Sampler, Shot, UpAxis};
use crate::progress::Progress;
use crate::render::tests::unlit;
use crate::scene::{Material, Mesh, Scene};

type Part = (Mesh, Material, DAffine3);

pub fn traced() -> Look {
    Look { lighting: Lighting::Traced, ..Look::default() }
}

pub fn matt(albedo: f32) -> Material {
    Material { base_colour: Vec3::splat(albedo).extend(1.0), roughness: 1.0, ..Material::default() }
}

pub fn block(low: [f32; 3], high: [f32; 3], material: &Material) -> Part {
    let corner = |bits: usize| Vec3::from([0, 1, 2].map(|axis| [low, high][bits >> axis & 1][axis]));
    let faces = [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
    let indices = faces.into_iter().flat_map(|[a, b, c, d]| [a, b, c, a, c, d]).collect();
    (Mesh { positions: (0..8).map(corner).collect(), indices, ..Mesh::default() }, material.clone(), DAffine3::IDENTITY)
}

/// It counts as large as a house, so that it gets a house's cells.
pub fn scene_of(parts: impl IntoIterator<Item = Part>) -> Scene {
    let scene = crate::render::tests::scene_of(parts);
    Scene { focus: scene.focus.grown(1.5), ..scene }
}

/// The inside runs from 0 to 2 each way.
pub fn hut(material: &Material, has_roof: bool) -> Vec<Part> {
    let wall = |(axis, at): (usize, f32)| {
        let (mut low, mut high) = ([-0.1; 3], [2.1; 3]);
        (low[axis], high[axis]) = (at, at + 0.1);
        block(low, high, material)
    };
    [(0, -0.1), (0, 2.0), (2, -0.1), (2, 2.0), (1, -0.1)]
        .into_iter()
        .chain(has_roof.then_some((1, 2.0)))
        .map(wall)
        .collect()
}

pub fn sky_file(folder: &Path, radiance: impl Fn(Vec3) -> Vec3) -> PathBuf {
    let (panorama, file) = (Panorama { size: [256, 128], texels: Vec::new() }, folder.join("sky.exr"));
    let texel = |x: u32, y: u32| radiance(panorama.direction((256 * y + x) as usize)).to_array().into();
    image::Rgb32FImage::from_fn(256, 128, texel).save(&file).unwrap();
    file
}

/// The hut, with a roof over all but a strip.
fn dim_hut() -> Arc<Scene> {
    Arc::new(scene_of(hut(&matt(0.5), false).into_iter().chain([block(
        [-0.1, 2.0, -0.1],
        [1.8, 2.1, 2.1],
        &matt(0.5),
    )])))
}

fn light(lighter: &mut Lighter, scene: &Arc<Scene>, now: &Look, effort: Effort) -> Illumination {
    let request = Request::new(scene, &Document { look: traced(), ..Document::default() }, now);
    lighter.light(&request, effort, &Progress::default()).unwrap()
}

fn texels(light: &Illumination) -> Vec<f32> {
    let baked = light.baked.as_ref().unwrap();
    baked.atlas.iter().map(|texel| texel[1].to_f32() * baked.atlas_unit).collect()
}

#[test]
fn a_sun_is_taken_out_of_its_sky_with_all_its_light_and_a_cloudy_sky_has_none() {
    let (folder, to_sun) = (tempfile::tempdir().unwrap(), Vec3::new(0.6, 0.64, -0.48));
    let sunny = |way: Vec3| Vec3::splat(if way.dot(to_sun) > 0.998 { 2e5 } else { 1.0 });
    let [way, sun] = Environment::load(&sky_file(folder.path(), sunny)).unwrap().sun.unwrap();
    assert!(way.angle_between(to_sun) < 0.005 && (sun.y / (2e5 * 2.0 * 0.002) - 1.0).abs() < 0.05, "{way}, {sun}");
    let cloudy = |way: Vec3| Vec3::new(1.5 + way.y, f32::NAN, -1.0);
    let cloudy = Environment::load(&sky_file(folder.path(), cloudy)).unwrap();
    assert!(!cloudy.has_sun() && cloudy.shown.texels.iter().all(|texel| texel.y == 0.0 && texel.z == 0.0));
}

#[test]
fn a_damaged_sky_is_refused_or_read_and_never_panics() {
    let folder = tempfile::tempdir().unwrap();
    let (exr, hdr) = (folder.path().join("a.exr"), folder.path().join("a.hdr"));
    for file in [exr, hdr] {
        image::Rgb32FImage::from_fn(16, 8, |x, y| [x as f32, y as f32, 1.0].into()).save(&file).unwrap();
        let (whole, mut random) = (fs::read(&file).unwrap(), crate::scene::random::Random(7));
        fs::write(&file, &whole[..whole.len() / 2]).unwrap();
        assert!(Environment::load(&file).err().unwrap().to_string().contains("cannot be used"));
        for _ in 0..300 {
            let mut bytes = whole.clone();
            bytes[random.below(whole.len())] = random.below(256) as u8;
            fs::write(&file, bytes).unwrap();
            assert!(Environment::load(&file).into_iter().all(|it| it.usual_radiance().is_finite()));
        }
    }
}

#[test]
fn the_final_light_is_the_same_after_a_draft_and_from_the_cache_which_keeps_to_its_size() {
    let (folder, scene) = (tempfile::tempdir().unwrap(), dim_hut());
    let cache = Cache { folder: folder.path().join("light"), most_bytes: 1 << 30 };
    let files = || Vec::from_iter(fs::read_dir(&cache.folder).unwrap().map(|entry| entry.unwrap().path()));
    // Gives the light, and whether rays were traced for it: they are the second half of the work.
    let anew = |cache: &Cache, now: &Look| {
        let (request, progress) =
            (Request::new(&scene, &Document { look: traced(), ..Document::default() }, now), Progress::default());
        (
            texels(&Lighter::new(Some(cache.clone())).light(&request, Effort::Final, &progress).unwrap()),
            progress.fraction() > 0.5,
        )
    };
    let mut lighter = Lighter::new(None);
    let [draft, expected] =
        [Effort::Draft, Effort::Final].map(|effort| texels(&light(&mut lighter, &scene, &traced(), effort)));
    assert!(draft != expected);
    for is_traced in [true, false] {
        assert!(anew(&cache, &traced()) == (expected.clone(), is_traced));
    }

    let mut bytes = fs::read(&files()[0]).unwrap();
    bytes[99] ^= 1;
    fs::write(&files()[0], &bytes).unwrap();
    assert!(anew(&cache, &traced()) == (expected, true));
    let small = Cache { most_bytes: bytes.len() as u64 * 5 / 2, ..cache.clone() };
    anew(&small, &Look { sun_azimuth_degrees: 1.0, sun_elevation_degrees: 10.0, ..traced() });
    assert_eq!(files().len(), 2);
}

#[test]
fn light_follows_a_moving_sun_without_a_jump() {
    let (scene, mut lighter) = (dim_hut(), Lighter::new(None));
    let mut sum = |step: u32| {
        let now = Look { sun_elevation_degrees: 38.0 - 0.5 * f64::from(step), ..traced() };
        texels(&light(&mut lighter, &scene, &now, Effort::Draft)).iter().map(|&it| f64::from(it)).sum::<f64>()
    };
    let sums = Vec::from_iter((0..100).map(&mut sum));
    assert!(sums.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.04 * sums[0]), "{sums:?}");
    assert!(sums[99] < 0.1 * sums[0]);
}

#[test]
fn exposure_eases_from_outdoors_to_indoors_and_starts_afresh_at_a_cut() {
    let light = light(&mut Lighter::new(None), &dim_hut(), &traced(), Effort::Draft);
    let down = UpAxis::Y.look_along(DVec3::new(-0.2, -1.0, 0.0));
    let key = |time: f64, y: f64, rotation: DQuat| Key::new(time, DVec3::new(0.9, y, 1.0), rotation);
    let entering = Shot::new(vec![key(0.0, 3.2, down), key(8.0, 1.0, down)]);
    let sampler =
        Sampler::new(&Document::new(vec![entering, Shot::new(vec![key(0.0, 3.2, down), key(1.0, 3.2, down)])]));
    let stops = |look: &Look, frame: u32| {
        let metering = Metering::along(&sampler, f64::from(frame) / 30.0);
        luminance(light.exposure(&Sky::new(look, None), look, UpAxis::Y, 1.5, &metering).gain).log2()
    };
    let eased = Vec::from_iter((0..=240).map(|frame| stops(&traced(), frame)));
    let rise = eased[239] - eased[0];
    assert!(rise > 3.0 && (eased[240] - eased[0]).abs() < 0.1, "{eased:?}");
    assert!(eased[..240].windows(3).all(|it| (it[0] - 2.0 * it[1] + it[2]).abs() < 0.002 * rise), "{eased:?}");
    let fixed = Look { auto_exposure: false, ..traced() };
    assert_eq!(stops(&fixed, 0), stops(&fixed, 239));
}

#[test]
fn a_new_path_is_traced_on_a_ground_unless_its_light_is_painted_on() {
    let pile = block([0.0, -1.0, 0.0], [0.2, 0.0, 0.2], &matt(0.5));
    let look = usual_look(&crate::render::tests::scene_of(hut(&matt(0.5), true).into_iter().chain([pile])), UpAxis::Y);
    assert!(look.lighting == Lighting::Traced && (-0.2..0.0).contains(&look.ground.unwrap()), "{look:?}");
    assert_eq!(usual_look(&scene_of(hut(&unlit(1.0, 0.5, 0.0), true)), UpAxis::Y), Look::default());
}
