//! The scene as something to stay away from: what stands still, and what the path's clip moves.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use glam::DVec3;

use super::movers::Movers;
use super::picture::Sight;
use crate::scene::{Bounds, Hit, Nearest, Probe, Ruler, Scene, Segment, Spatial};

/// Cloning is cheap. Times are the path's, which are also the clip's.
#[derive(Clone)]
pub struct Obstacles {
    spatial: Arc<Spatial>,
    movers: Option<Arc<Movers>>,
    /// For each instance; empty when nothing moves.
    is_mover: Arc<[bool]>,
    sight: Arc<OnceLock<Sight>>,
    /// How messages give lengths.
    pub ruler: Ruler,
}

impl Obstacles {
    /// With no clip, or one that the scene does not have, everything stands at rest.
    pub fn new(spatial: Arc<Spatial>, clip: Option<&str>) -> Self {
        let scene = spatial.scene();
        let movers = clip.and_then(|name| Movers::new(scene, scene.clip_index(name)?));
        let mut is_mover = vec![false; movers.as_ref().map_or(0, |_| scene.instances.len())];
        movers.iter().flat_map(|movers| &movers.list).for_each(|mover| is_mover[mover.instance] = true);
        Self {
            spatial,
            movers: movers.map(Arc::new),
            is_mover: is_mover.into(),
            sight: Arc::default(),
            ruler: Ruler::BARE,
        }
    }

    /// As if the path hid an IFC's doors.
    pub fn without_doors(&self, clip: Option<&str>) -> Self {
        let mut scene = self.scene().clone();
        let is_hidden = crate::scene::Names::new(&scene).hidden(&[crate::scene::DOORS.into()]);
        scene.instances.retain(|instance| !is_hidden[instance.object]);
        self.restaged(scene, clip)
    }

    /// For another staging of the same meshes.
    pub fn restaged(&self, scene: Scene, clip: Option<&str>) -> Self {
        let spatial = self.spatial.restaged(Arc::new(scene)).map_or_else(|| self.spatial.clone(), Arc::new);
        Self::new(spatial, clip).with_ruler(self.ruler)
    }

    pub fn with_ruler(self, ruler: Ruler) -> Self {
        Self { ruler, ..self }
    }

    pub fn scene(&self) -> &Scene {
        self.spatial.scene()
    }

    /// Of what stands still. It is made when it is first needed.
    pub(super) fn sight(&self) -> &Sight {
        self.sight.get_or_init(|| Sight::new(self.spatial.scene().clone(), |instance| self.stands_still(instance)))
    }

    /// For each mover, a box round it at `time`.
    pub(super) fn mover_boxes(&self, time: f64) -> Vec<Bounds> {
        self.movers
            .iter()
            .flat_map(|movers| movers.during(self.scene(), time..time).extents)
            .map(|(bounds, _)| bounds)
            .collect()
    }

    /// The same scene without the things that move.
    pub(super) fn without_movers(&self) -> Self {
        Self { movers: None, ..self.clone() }
    }

    pub(super) fn has_movers(&self) -> bool {
        self.movers.is_some()
    }

    pub(super) fn has_skinned_movers(&self) -> bool {
        let mut movers = self.movers.iter().flat_map(|movers| &movers.list);
        movers.any(|mover| self.scene().deforms(mover.instance))
    }

    pub(super) fn stands_still(&self, instance: usize) -> bool {
        self.is_mover.get(instance) != Some(&true)
    }

    /// The nearest point closer than `within`, of everything as it stands at `time`.
    pub fn nearest_at(&self, segment: impl Into<Segment>, within: f64, time: f64) -> Option<Nearest> {
        self.search(&Probe::nearest(segment.into(), within), Some(time))
    }

    /// The nearest point closer than `within`, of what stands still.
    pub(super) fn nearest(&self, segment: impl Into<Segment>, within: f64) -> Option<Nearest> {
        self.search(&Probe::nearest(segment.into(), within), None)
    }

    /// The distance to what stands still, or `within` if that is less.
    pub(super) fn room(&self, point: DVec3, within: f64) -> f64 {
        self.nearest(point, within).map_or(within, |nearest| nearest.distance)
    }

    /// Whether everything is at least `radius` away at `time`.
    pub(super) fn is_clear_at(&self, point: DVec3, radius: f64, time: f64) -> bool {
        self.search(&Probe::any(point.into(), radius), Some(time)).is_none()
    }

    /// Whether all that stands still is at least `radius` away.
    pub(super) fn is_clear(&self, segment: Segment, radius: f64) -> bool {
        self.search(&Probe::any(segment, radius), None).is_none()
    }

    /// Whether no surface that stands still lies between two points.
    pub(super) fn is_in_sight(&self, from: DVec3, to: DVec3) -> bool {
        self.is_clear(Segment::new(from, to), 1e-9 * from.distance(to) + 1e-14 * from.abs().max_element())
    }

    /// How far a ray gets before it meets the front of a surface at rest.
    pub(super) fn free_run(&self, from: DVec3, direction: DVec3) -> f64 {
        self.pick(from, direction).map_or(f64::INFINITY, |hit| hit.distance)
    }

    pub(super) fn pick(&self, from: DVec3, direction: DVec3) -> Option<Hit> {
        self.spatial.pick(from, direction, 0.0, None)
    }

    /// How far the movers that may come within `radius` during `times` move. `None` if it is certain that none does.
    pub(super) fn threat(&self, segment: Segment, radius: f64, times: Range<f64>) -> Option<f64> {
        let movers = self.movers.as_ref().filter(|movers| segment.gap_to(&movers.range) < radius)?;
        let moment = movers.during(self.scene(), times);
        let threats = movers.list.iter().zip(&moment.extents).filter(|(mover, (bounds, drift))| {
            let probe = Probe::any(segment, radius + drift);
            if probe.reaches(bounds) {
                self.spatial.probe_placed(&probe, mover.instance, &moment.placement);
            }
            probe.found().is_some()
        });
        threats.map(|(_, &(_, drift))| drift).reduce(f64::max)
    }

    fn search(&self, probe: &Probe, time: Option<f64>) -> Option<Nearest> {
        self.spatial.probe_at_rest(probe, |instance| self.stands_still(instance));
        if let Some((movers, time)) = self.movers.as_ref().zip(time)
            && probe.reaches(&movers.range)
        {
            let moment = movers.during(self.scene(), time..time);
            for (mover, (bounds, _)) in movers.list.iter().zip(&moment.extents) {
                if probe.reaches(bounds) {
                    self.spatial.probe_placed(probe, mover.instance, &moment.placement);
                }
            }
        }
        probe.found()
    }
}
