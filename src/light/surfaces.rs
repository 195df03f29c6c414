//! A scene's patches, with their light under each of the conditions that were last asked for.

use std::sync::Arc;

use glam::Vec3;
use xxhash_rust::xxh3::Xxh3;

use super::Cache;
use super::direct::Lamplight;
use super::nodes::Nodes;
use super::patches::Patches;
use super::tracer::Tracer;
use super::transport::{Conditions, Effort, Solution, Transport};
use crate::progress::{Cancelled, Progress};

/// Those round a moving sun, and the next ones.
const KEPT_SOLUTIONS: usize = 8;
/// Light that other code has cached is not this code's light.
const METHOD: &str = concat!(
    include_str!("direct.rs"),
    include_str!("nodes.rs"),
    include_str!("patches.rs"),
    include_str!("sampling.rs"),
    include_str!("tracer.rs"),
    include_str!("transport.rs")
);

pub(super) struct Surfaces {
    pub patches: Arc<Patches>,
    pub nodes: Arc<Nodes>,
    effort: Effort,
    hash: Xxh3,
    /// Traced only once some light is not in the cache.
    rays: Option<(Lamplight, Transport)>,
    /// The newest last.
    solutions: Vec<(u128, Arc<Solution>)>,
}

impl Surfaces {
    pub fn new(tracer: Tracer, effort: Effort, progress: &Progress) -> Result<Self, Cancelled> {
        let (patches, mut hash) = (Patches::new(tracer, &progress.part(0, 2))?, Xxh3::new());
        let Tracer { scene, grid, sight, ground, .. } = &patches.tracer;
        hash.update(METHOD.as_bytes());
        hash.update(format!("{:?} {:?} {:?} {ground:?}", scene.lamps, scene.unit, grid.from_world).as_bytes());
        sight.shapes().iter().for_each(|shape| hash.update(bytemuck::bytes_of(&shape.corners())));
        for patch in &patches.patches {
            let spot = patches.spots(patch)[0];
            let (albedo, sizes) =
                (patch.albedo.unwrap_or(Vec3::NEG_ONE), Vec3::new(patch.area, patch.room, spot.share));
            hash.update(bytemuck::bytes_of(&[spot.position, spot.normal, albedo, patch.emission, sizes]));
        }
        let nodes = Arc::new(Nodes::new(&patches));
        Ok(Self { patches: Arc::new(patches), nodes, effort, hash, rays: None, solutions: Vec::new() })
    }

    pub fn solution(
        &mut self,
        conditions: &Conditions,
        cache: Option<&Cache>,
        progress: &Progress,
    ) -> Result<Arc<Solution>, Cancelled> {
        let (mut hash, Conditions { to_sun, sun, beyond, ground_albedo, is_clay }) = (self.hash.clone(), conditions);
        hash.update(format!("{to_sun} {sun} {ground_albedo} {is_clay}").as_bytes());
        beyond.iter().for_each(|radiance| hash.update(bytemuck::bytes_of(&radiance.to_array())));
        let (key, patches) = (hash.digest128(), &*self.patches);
        let kept = self.solutions.extract_if(.., |(own, _)| *own == key).next().map(|(_, solution)| solution);
        let solution = match kept.or_else(|| cache?.read(key, patches.patches.len()).map(Arc::new)) {
            Some(solution) => solution,
            None => {
                let (lamplight, transport) = match &mut self.rays {
                    Some(rays) => rays,
                    none => none.insert((
                        patches.lamplight(progress)?,
                        Transport::trace(patches, self.effort, &progress.part(1, 2))?,
                    )),
                };
                let solution = transport.solve(patches, &self.nodes, lamplight, conditions);
                // A full disk only costs the next run some time.
                let _ = cache.map(|cache| cache.write(key, &solution));
                Arc::new(solution)
            }
        };
        self.solutions.drain(..self.solutions.len().saturating_sub(KEPT_SOLUTIONS - 1));
        self.solutions.push((key, solution.clone()));
        Ok(solution)
    }
}
