//! Gaussian splats: as a file gives them, as they are drawn, and the solid that they suggest.

mod capture;
mod levels;
mod solid;

use std::sync::Arc;

use glam::DVec3;
use rayon::prelude::*;

pub use capture::{CONSTANT_HARMONIC, Capture, Dilation, MOST_TERMS, Splat};
pub use levels::{Block, LANES, Level, Piece};

use super::error::require;
use super::{Bounds, Fault, Mesh, Scene, Topology, split};
use crate::progress::Progress;

/// The splats that are culled, and drawn at one level of detail, together.
const PIECE_SIZE: usize = 16_384;

/// One capture, in the coordinates of its mesh.
#[derive(Debug)]
pub struct Splats {
    pub pieces: Vec<Piece>,
    pub count: u64,
    pub dilation: Dilation,
    /// Round all but the outlying splats, which stand for the sky and the distance.
    pub core: Bounds,
}

impl Scene {
    /// A mesh that draws the capture, and an unseen cloud of where it is solid.
    pub(super) fn meshes_of(&mut self, mut capture: Capture, progress: &Progress) -> Result<[Mesh; 2], Fault> {
        progress.set_stage("Arranging");
        let Capture { damaged, ref splats, .. } = capture;
        require!(damaged == 0 || !splats.is_empty(), "none of the {damaged} splats is made of usable numbers");
        if damaged > 0 {
            self.warn(format!("splats that are not made of usable numbers are left out: {damaged}"));
        }
        if std::mem::take(&mut capture.has_higher_terms) {
            self.warn("harmonics above degree 3 are left out");
        }
        let mut items = Vec::from_iter(capture.splats.iter().zip(0..).map(|(splat, index)| (splat.centre, index)));
        split::cluster(&mut items, PIECE_SIZE, progress);
        let pieces =
            items.par_chunks_mut(PIECE_SIZE).map(|items| progress.check().map(|()| Piece::new(&capture, items)));
        let pieces = pieces.collect::<Result<_, _>>()?;
        let (bounds, core) = (Bounds::of(items.iter().map(|item| item.0.as_dvec3())), core(&capture.splats));
        let solid = solid::cloud(&capture.splats, items.par_chunks(PIECE_SIZE), core, progress)?;
        let splats = Splats { pieces, count: items.len() as u64, dilation: capture.dilation, core };
        let drawn = Mesh {
            topology: Topology::Splats,
            positions: if items.is_empty() { Vec::new() } else { bounds.corners().map(DVec3::as_vec3).into() },
            splats: Some(Arc::new(splats)),
            ..Mesh::default()
        };
        Ok([drawn, solid])
    }

    /// Splats as drawn.
    pub fn splat_count(&self) -> u64 {
        self.instances.iter().filter_map(|it| self.meshes[it.mesh].splats.as_ref()).map(|splats| splats.count).sum()
    }
}

/// The bounds of a sample, without the splats that lie far beyond the middle nine tenths.
fn core(splats: &[Splat]) -> Bounds {
    const SAMPLES: usize = 20_000;
    let sample = || splats.iter().step_by(splats.len() / SAMPLES + 1);
    let least_opacity = 0.5 * sample().map(|splat| splat.opacity).sum::<f32>() / sample().len() as f32;
    let mut centres = Vec::from_iter(sample().filter(|it| it.opacity >= least_opacity).map(|it| it.centre.as_dvec3()));
    let (mut middle, tail) = (Bounds::EMPTY, centres.len() / 20);
    for axis in (0..3).filter(|_| !splats.is_empty()) {
        centres.sort_unstable_by(|a, b| a[axis].total_cmp(&b[axis]));
        (middle.min[axis], middle.max[axis]) = (centres[tail][axis], centres[centres.len() - 1 - tail][axis]);
    }
    // A lone object is kept whole, to its last thin part. Among surroundings, only the near ones count.
    let wide = middle.grown(0.5 * middle.diagonal());
    let is_lone = centres.iter().filter(|&&centre| !wide.contains(centre)).count() <= centres.len() / 200;
    let near = if is_lone { wide } else { middle.grown(0.15 * middle.diagonal()) };
    Bounds::of(centres.into_iter().filter(|&centre| near.contains(centre)))
}
