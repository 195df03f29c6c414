//! Works out the light that a look asks for, and keeps each step for as long as it holds.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::SystemTime;

use glam::Vec3A;

use super::environment::EnvironmentError;
use super::illumination::{Baked, Illumination};
use super::surfaces::Surfaces;
use super::tracer::Tracer;
use super::transport::{Conditions, Effort, Solution};
use super::{Cache, Environment, Sky};
use crate::path::{Document, Lighting, Look, UpAxis};
use crate::progress::{Cancelled, Progress};
use crate::scene::Scene;
use crate::sight::Sight;

/// A sun that moves is worked out at these steps of bearing and height from the look's own, and blended between them.
const SUN_STEPS_DEGREES: [f64; 2] = [6.0, 3.0];

#[derive(Debug, thiserror::Error)]
pub enum LightError {
    #[error(transparent)]
    Environment(#[from] EnvironmentError),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

/// What the patches depend on.
#[derive(Clone)]
struct Setting {
    scene: Arc<Scene>,
    up: UpAxis,
    ground: Option<f64>,
    has_movers: bool,
}

impl PartialEq for Setting {
    fn eq(&self, other: &Self) -> bool {
        let rest = |it: &Self| (it.up, it.ground, it.has_movers);
        Arc::ptr_eq(&self.scene, &other.scene) && rest(self) == rest(other)
    }
}

/// All that the light depends on.
#[derive(Clone, PartialEq)]
pub struct Request {
    setting: Setting,
    /// Without what only the picture depends on.
    look: Look,
    /// How far the sun is from the look's, in [`SUN_STEPS_DEGREES`].
    sun_steps: [f64; 2],
}

impl Request {
    /// `now` is the document's look as some instant has it.
    pub fn new(scene: &Arc<Scene>, document: &Document, now: &Look) -> Self {
        let own = &document.look;
        let has_movers = document.clip.as_ref().is_some_and(|name| scene.clip_index(name).is_some());
        let moved =
            [now.sun_azimuth_degrees - own.sun_azimuth_degrees, now.sun_elevation_degrees - own.sun_elevation_degrees];
        Self {
            setting: Setting { scene: scene.clone(), up: document.up, ground: own.ground, has_movers },
            look: own.light_alone(),
            sun_steps: [0, 1].map(|axis| moved[axis] / SUN_STEPS_DEGREES[axis]),
        }
    }

    /// Whether the light of one can stand in for the other's for a moment.
    pub fn is_of_same_place(&self, other: &Self) -> bool {
        self.setting.scene.meshes.is_same(&other.setting.scene.meshes) && self.setting.up == other.setting.up
    }

    fn look_at(&self, sun_steps: [f64; 2]) -> Look {
        let mut look = self.look.clone();
        look.sun_azimuth_degrees += sun_steps[0] * SUN_STEPS_DEGREES[0];
        look.sun_elevation_degrees += sun_steps[1] * SUN_STEPS_DEGREES[1];
        look
    }

    /// The looks that are blended, each with its share.
    fn looks(&self) -> impl Iterator<Item = (Look, f32)> {
        let corner = |corner: u8| {
            let steps = [0, 1].map(|axis| self.sun_steps[axis].floor() + f64::from(corner >> axis & 1));
            (
                self.look_at(steps),
                (0..2).map(|axis| 1.0 - (steps[axis] - self.sun_steps[axis]).abs()).product::<f64>() as f32,
            )
        };
        (0..4).map(corner).filter(|(_, share)| *share > 1e-6)
    }
}

/// What has been worked out for a setting.
struct Prepared {
    setting: Setting,
    sight: Option<Arc<Sight>>,
    /// For a draft, and for the final light.
    surfaces: [Option<Surfaces>; 2],
}

/// A file, and when it was last changed.
type Edition = (PathBuf, Option<SystemTime>);

#[derive(Default)]
pub struct Lighter {
    cache: Option<Cache>,
    environment: Option<(Edition, Arc<Environment>)>,
    prepared: Option<Prepared>,
}

impl Lighter {
    pub fn new(cache: Option<Cache>) -> Self {
        Self { cache, ..Self::default() }
    }

    /// The light of a request is always the same, bit for bit.
    pub fn light(
        &mut self,
        request: &Request,
        effort: Effort,
        progress: &Progress,
    ) -> Result<Illumination, LightError> {
        let environment = self.environment(&request.look)?;
        if request.look.lighting != Lighting::Traced {
            return Ok(Illumination { environment, baked: None });
        }
        let Setting { scene, up, ground, has_movers } = &request.setting;
        self.prepared.take_if(|prepared| prepared.setting != request.setting);
        let Prepared { sight, surfaces, .. } = self.prepared.get_or_insert_with(|| Prepared {
            setting: request.setting.clone(),
            sight: Tracer::sight(scene, *has_movers),
            surfaces: [None, None],
        });
        let Some(sight) = sight.clone() else { return Ok(Illumination { environment, baked: None }) };
        let surfaces = match &mut surfaces[effort as usize] {
            Some(surfaces) => surfaces,
            none => none.insert(Surfaces::new(
                Tracer::new(scene, sight, *up, *ground, effort.coarseness()),
                effort,
                progress,
            )?),
        };
        let cache = self.cache.as_ref().filter(|_| effort == Effort::Final);
        let count = surfaces.patches.patches.len();
        let mut blend = Solution { ambient: vec![Vec3A::ZERO; count], sunlight: vec![Vec3A::ZERO; count] };
        for (look, share) in request.looks() {
            let conditions = Conditions::new(&surfaces.patches, &Sky::new(&look, environment.clone()));
            let solution = surfaces.solution(&conditions, cache, progress)?;
            for (sums, own) in [(&mut blend.ambient, &solution.ambient), (&mut blend.sunlight, &solution.sunlight)] {
                sums.iter_mut().zip(own).for_each(|(sum, own)| *sum += own * share);
            }
        }
        let [to_sun, _] = Sky::sun(&request.look_at(request.sun_steps), environment.as_deref());
        let baked = Baked::new(&surfaces.patches, &surfaces.nodes, blend, to_sun, *has_movers);
        Ok(Illumination { environment, baked: Some(baked) })
    }

    fn environment(&mut self, look: &Look) -> Result<Option<Arc<Environment>>, EnvironmentError> {
        let wanted = look.environment.clone().map(|file| {
            let modified = file.metadata().and_then(|it| it.modified()).ok();
            (file, modified)
        });
        self.environment.take_if(|(held, _)| Some(&*held) != wanted.as_ref());
        if let Some(wanted) = wanted.filter(|_| self.environment.is_none()) {
            let environment = Arc::new(Environment::load(&wanted.0)?);
            self.environment = Some((wanted, environment));
        }
        Ok(self.environment.as_ref().map(|(_, environment)| environment.clone()))
    }
}
