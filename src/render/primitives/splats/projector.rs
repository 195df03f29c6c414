//! What both ways of drawing splats start from: the pieces that show, each at its level of detail, and the numbers that
//! take a splat to the picture.

use bytemuck::{Pod, Zeroable};
use glam::{DAffine3, DMat3, DMat4, DVec2, DVec3, DVec4, Vec2, Vec3, Vec4};

use crate::render::cull::is_outside;
use crate::render::primitives::primitive::LayerPass;
use crate::render::world::Object;
use crate::scene::splats::{LANES, Level, Piece, Splats};

/// Of the scene's size. Nearer to the lens than this, or than its own size, a splat fades away.
const FADE_DISTANCE: f64 = 0.008;
/// Training evaluates the projection no further than this many half pictures from the middle.
const WIDEST_SLOPE: f64 = 1.3;
/// For each point of a cloud that a moving view can afford.
const SPLATS_PER_POINT: f64 = 3.0;

/// For the splats of one object. Mirrors `Projector` in splat_project.wgsl, which explains the fields.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Projector {
    pub view_from_mesh: [Vec4; 3],
    pub crop_from_mesh: [Vec4; 3],
    pub above_cut: Vec4,
    pub orders: [Vec4; 2],
    pub eye: Vec3,
    pub near: f32,
    pub focal: Vec2,
    pub middle: Vec2,
    pub least_slope: Vec2,
    pub most_slope: Vec2,
    pub size: Vec2,
    pub flat_at: f32,
    pub fade_distance: f32,
    pub dilation: f32,
    pub is_compensated: u32,
    pub padding: [u32; 2],
}

pub struct Part<'a> {
    /// The mesh, the piece and the level, by which an upload is known.
    pub key: [usize; 3],
    pub level: &'a Level,
    pub projector: Projector,
}

pub struct Plan<'a> {
    /// In the scene's own order, which breaks ties in the same way in every frame.
    pub parts: Vec<Part<'a>>,
    pub size: [u32; 2],
    /// Of each order in the picture.
    pub shares: Vec<f32>,
    /// A usual depth. Others are blended as their logarithms over it.
    pub depth_unit: f32,
}

impl<'a> Plan<'a> {
    pub fn new(pass: &LayerPass<'a>) -> Self {
        let (camera, arrangement) = (pass.camera, &pass.world.arrangement);
        let orders = pass.frame.sorting.map_or(vec![(camera.pose.forward(), 1.0)], |sorting| sorting.orders());
        let (projection, mut shown) = (camera.projection(), Vec::new());
        for object in &arrangement.captures {
            let Some(splats) = &arrangement.mesh(object.mesh).splats else { continue };
            let projector = Projector::new(pass, object, splats, [0, orders.len() - 1].map(|at| orders[at].0));
            let eye_from_mesh = projection.eye_from_local(&object.world_from_mesh);
            for (number, piece) in splats.pieces.iter().enumerate() {
                if !is_outside(&piece.bounds.grown(piece.reach).transformed(&eye_from_mesh), &projection.clip_from_eye)
                {
                    let seen = piece.bounds.transformed(&eye_from_mesh);
                    let width = seen.diagonal() / camera.flat_at.unwrap_or(seen.centre().length()).max(seen.diagonal());
                    shown.push(([object.mesh, number], piece, projector, width));
                }
            }
        }
        let widths = Vec::from_iter(shown.iter().map(|&(_, piece, _, width)| (piece, width)));
        let levels = levels_within(&widths, SPLATS_PER_POINT * pass.quality.point_budget);
        let parts = shown.into_iter().zip(levels).map(|(([mesh, number], piece, projector, _), level)| Part {
            key: [mesh, number, level],
            level: &piece.levels[level],
            projector,
        });
        let usual_distance =
            camera.pose.position.distance(pass.world.focus().centre()) + 0.1 * pass.world.focus().diagonal();
        Self {
            parts: parts.collect(),
            size: camera.size.as_uvec2().into(),
            shares: orders.iter().map(|&(_, share)| share as f32).collect(),
            depth_unit: (camera.near / camera.flat_at.unwrap_or(usual_distance)) as f32,
        }
    }

    /// With those that only fill up blocks.
    pub fn splat_count(&self) -> usize {
        self.parts.iter().map(|part| LANES * part.level.blocks.len()).sum()
    }
}

/// A level for each piece, which is given with its width in the picture. Those whose splats are smallest there merge first.
fn levels_within(pieces: &[(&Piece, f64)], budget: f64) -> Vec<usize> {
    let count = |piece: usize, level: usize| (LANES * pieces[piece].0.levels[level].blocks.len()) as f64;
    let mut steps = Vec::new();
    for (index, (piece, width)) in pieces.iter().enumerate() {
        steps.extend((1..piece.levels.len()).map(|level| (width * width / count(index, level), index, level)));
    }
    steps.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut levels, mut total) = (vec![0; pieces.len()], (0..pieces.len()).map(|piece| count(piece, 0)).sum::<f64>());
    for (_, piece, level) in steps {
        if total <= budget {
            break;
        }
        total += count(piece, level) - count(piece, levels[piece]);
        levels[piece] = level;
    }
    levels
}

impl Projector {
    fn new(pass: &LayerPass<'_>, object: &Object, splats: &Splats, ways: [DVec3; 2]) -> Self {
        let (camera, world_from_mesh, focus) = (pass.camera, object.world_from_mesh, pass.world.focus());
        let rows = |transform: DAffine3| [0, 1, 2].map(|row| DMat4::from(transform).row(row).as_vec4());
        let measure = |way: DVec3, zero: f64| {
            let along = world_from_mesh.matrix3.transpose() * way;
            DVec4::from((along, way.dot(world_from_mesh.translation) - zero)).as_vec4()
        };
        let view_from_world =
            DMat3::from_diagonal(DVec3::new(1.0, -1.0, -1.0)) * DMat3::from_quat(camera.pose.rotation.conjugate());
        let view_from_mesh =
            DAffine3::from_mat3(view_from_world) * DAffine3::from_translation(-camera.pose.position) * world_from_mesh;
        let crop = pass.world.arrangement.scene.crop;
        let shift = DVec2::new(camera.shift.x, -camera.shift.y);
        let slope = |side: f64| {
            if camera.flat_at.is_some() {
                Vec2::ZERO
            } else {
                ((side * WIDEST_SLOPE - shift) * camera.tangents).as_vec2()
            }
        };
        Self {
            view_from_mesh: rows(view_from_mesh),
            crop_from_mesh: crop.map_or([Vec4::ZERO; 3], |crop| rows(crop.cube_from_world() * world_from_mesh)),
            above_cut: pass.frame.cutaway.map_or(Vec4::ZERO, |height| measure(pass.frame.up.vector(), height)),
            // Counted from the eye, rounding would swap near ties as the camera moves.
            orders: ways.map(|way| measure(way, way.dot(focus.centre()))),
            eye: world_from_mesh.inverse().transform_point3(camera.pose.position).as_vec3(),
            near: camera.near as f32,
            focal: (0.5 * camera.size / camera.tangents).as_vec2(),
            middle: (0.5 * camera.size * (1.0 + shift)).as_vec2(),
            least_slope: slope(-1.0),
            most_slope: slope(1.0),
            size: camera.size.as_vec2(),
            flat_at: camera.flat_at.unwrap_or(0.0) as f32,
            fade_distance: (FADE_DISTANCE * splats.core.transformed(&world_from_mesh).diagonal()).max(4.0 * camera.near)
                as f32,
            dilation: splats.dilation.variance / pass.supersampling.pow(2) as f32,
            is_compensated: splats.dilation.is_compensated.into(),
            padding: [0; 2],
        }
    }
}
