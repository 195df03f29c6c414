//! Pictures drawn on a real adapter. With none, these tests fail.

mod benchmarks;
mod clouds;
mod cutaway;
mod geometry;
mod layering;
mod shading;
mod splats;
mod traced;
mod views;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use glam::{DAffine3, DQuat, DVec3, Vec3, Vec4};
use image::RgbaImage;

use super::viewport::Drawn;
use super::*;
use crate::light::{Effort, Lighter, Request};
use crate::path::{Document, Look, Pose, UpAxis};
use crate::progress::Progress;
use crate::scene::{Bounds, Instance, Material, Mesh, Scene};

pub const BLACK: [u8; 3] = [0; 3];

/// A renderer, a viewport, and the frame that is drawn next.
pub struct Studio {
    pub renderer: Renderer,
    view: Viewport,
    pub look: Look,
    pub pose: Pose,
    pub size: [u32; 2],
    up: UpAxis,
    pub at: Option<crate::scene::ClipTime>,
    cutaway: Option<f64>,
    grid: bool,
    flat_at: Option<f64>,
    is_raw: bool,
    sorting: Option<Sorting>,
    scene: Arc<Scene>,
    /// Some drivers cannot be opened by two threads at once.
    _turn: MutexGuard<'static, ()>,
}

impl Studio {
    /// The camera is 5 in front of the origin, where a unit spans 10 pixels and the origin is at (50, 50).
    pub fn new(scene: Scene) -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let mut renderer = Renderer::new(&Gpu::headless().unwrap());
        let scene = Arc::new(scene);
        renderer.set_scene(scene.clone());
        let look = Look { background: Some(BLACK), ..Look::default() };
        let pose = Pose::new(DVec3::Z * 5.0, DQuat::IDENTITY, 90.0);
        Self {
            renderer,
            view: Viewport::default(),
            look,
            pose,
            size: [100; 2],
            up: UpAxis::Y,
            at: None,
            cutaway: None,
            grid: false,
            flat_at: None,
            is_raw: false,
            sorting: None,
            scene,
            _turn,
        }
    }

    fn draw(&mut self, moving: bool) -> Drawn {
        let Self { pose, size, up, at, cutaway, grid, ref look, .. } = *self;
        let frame = Frame {
            look: look.clone(),
            cutaway,
            grid,
            flat_at: self.flat_at,
            is_raw: self.is_raw,
            sorting: self.sorting,
            ..Frame::new(pose, size, up, look, at)
        };
        self.view.draw(&mut self.renderer, &frame, moving)
    }

    /// Works out the light that the look asks for.
    pub fn light(&mut self) {
        let clip = self.at.map(|at| self.scene.clips[at.clip].name.clone());
        let document = Document { look: self.look.clone(), up: self.up, clip, ..Document::default() };
        let request = Request::new(&self.scene, &document, &self.look);
        let light = Lighter::new(None).light(&request, Effort::Final, &Progress::default()).unwrap();
        self.renderer.set_light(Some(&Arc::new(light)));
    }

    /// The light itself, with no exposure.
    fn radiance(&mut self) -> image::Rgb32FImage {
        self.is_raw = true;
        self.picture();
        self.is_raw = false;
        let mut readback = Readback::new(&self.renderer.gpu, self.size, 8);
        readback.start(&self.renderer.gpu, self.view.canvas.light().unwrap());
        image::DynamicImage::from(readback.finish_light(&self.renderer.gpu).unwrap()).into_rgb32f()
    }

    fn read(&self) -> RgbaImage {
        let mut readback = Readback::new(&self.renderer.gpu, self.size, 4);
        readback.start(&self.renderer.gpu, self.view.texture().unwrap().texture());
        readback.finish(&self.renderer.gpu).unwrap()
    }

    /// The picture at rest.
    pub fn picture(&mut self) -> RgbaImage {
        assert!((0..99).any(|_| !self.draw(false).is_draft), "the picture never settles");
        self.read()
    }
}

/// A square that faces +Z.
pub fn square(half_side: f32) -> Mesh {
    let corners = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)];
    Mesh {
        positions: corners.map(|(x, y)| Vec3::new(x, y, 0.0) * half_side).into(),
        uvs: corners.map(|(x, y)| glam::Vec2::new(x + 1.0, 1.0 - y) / 2.0).into(),
        indices: vec![0, 1, 2, 0, 2, 3],
        ..Mesh::default()
    }
}

pub fn unlit(red: f32, green: f32, blue: f32) -> Material {
    Material { base_colour: Vec4::new(red, green, blue, 1.0), unlit: true, ..Material::default() }
}

pub fn at(x: f64, y: f64, z: f64) -> DAffine3 {
    DAffine3::from_translation(DVec3::new(x, y, z))
}

pub fn scene_of(parts: impl IntoIterator<Item = (Mesh, Material, DAffine3)>) -> Scene {
    let mut scene = Scene::default();
    for (index, (mesh, material, world_from_mesh)) in parts.into_iter().enumerate() {
        let bounds = Bounds::of_vertices(&mesh.positions);
        scene.bounds = scene.bounds.union(bounds.transformed(&world_from_mesh));
        scene.meshes.push(Mesh { material: index, bounds, ..mesh });
        scene.materials.push(material);
        scene.instances.push(Instance::fixed(index, world_from_mesh));
    }
    Scene { focus: scene.bounds, ..scene }
}

pub fn rgb(picture: &RgbaImage, x: u32, y: u32) -> [u8; 3] {
    let [red, green, blue, _] = picture.get_pixel(x, y).0;
    [red, green, blue]
}

#[track_caller]
pub fn assert_colour(picture: &RgbaImage, [x, y]: [u32; 2], expected: [u8; 3]) {
    let found = rgb(picture, x, y);
    assert!(found.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 2), "({x}, {y}) is {found:?}, not {expected:?}");
}
