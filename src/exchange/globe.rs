//! Between longitudes and latitudes, and a scene that states its projection.

use std::sync::Arc;

use glam::{DMat3, DQuat, DVec2, DVec3};

use super::ImportOptions;
use super::report::{Fault, Note, count, fail};
use super::track::{Clock, Place, Sample, Track};
use crate::path::UpAxis;
use crate::scene::{Georeference, Projection, Spatial};

/// About a metre.
const SMALL_DEGREES: f64 = 1e-5;

/// The scene that a track is brought onto.
#[derive(Clone)]
pub struct Site(pub Arc<Spatial>);

impl PartialEq for Site {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl std::fmt::Debug for Site {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("Site")
    }
}

type Converter = Box<dyn Fn(DVec3) -> Option<DVec3>>;

/// A place on the globe is a longitude, a latitude, and a height in metres over the scene's own datum.
pub struct Globe {
    pub to_scene: Converter,
    pub to_globe: Converter,
}

impl Globe {
    pub fn new(scene: Option<&Georeference>) -> Result<Self, Fault> {
        let Some(scene) = scene.filter(|scene| scene.projection.is_some()) else {
            fail!(
                "longitudes and latitudes need a scene that states its projection, such as a GeoTIFF, a LAS survey or a georeferenced IFC"
            )
        };
        let globe = Georeference::of(Some(Projection::wgs84()));
        Ok(Self { to_scene: Box::new(globe.converter(scene)), to_globe: Box::new(scene.converter(&globe)) })
    }

    /// Turns east, north and up at a place to the scene's axes. A map's north is seldom quite the true one.
    pub fn scene_from_local(&self, place: DVec3) -> Option<DQuat> {
        let north =
            (self.to_scene)(place + DVec3::Y * SMALL_DEGREES)? - (self.to_scene)(place - DVec3::Y * SMALL_DEGREES)?;
        let north = north.with_z(0.0).try_normalize()?;
        Some(DQuat::from_mat3(&DMat3::from_cols(north.cross(DVec3::Z), north, DVec3::Z)))
    }
}

/// A camera that is turned clockwise from north, tilted up from the horizon, and banked to the right, in degrees.
pub fn attitude(heading: f64, pitch: f64, roll: f64) -> DQuat {
    UpAxis::Z.rotation(-heading.to_radians(), pitch.to_radians(), -roll.to_radians())
}

/// In metres.
#[derive(Clone, Copy)]
pub enum Height {
    Absolute(f64),
    OverGround(f64),
    /// At eye height.
    OnGround,
}

/// One point of a track on the globe.
#[derive(Clone, Copy)]
pub struct Fix {
    pub place: Place,
    /// Longitude and latitude.
    pub degrees: DVec2,
    pub height: Height,
    pub time: Option<f64>,
    /// Among east, north and up.
    pub rotation: Option<DQuat>,
    /// Metres behind the point, from where the camera looks at it.
    pub range: f64,
    pub fov_degrees: Option<f64>,
    pub starts_shot: bool,
}

impl Fix {
    pub fn new(place: Place, degrees: DVec2, height: Height) -> Self {
        Self { place, degrees, height, time: None, rotation: None, range: 0.0, fov_degrees: None, starts_shot: false }
    }
}

pub fn track(fixes: &[Fix], options: &ImportOptions) -> Result<Track, Fault> {
    let Site(spatial) = options.site.as_ref().ok_or_else(Fault::needs_scene)?;
    let scene = spatial.scene();
    let (globe, metre) = (Globe::new(scene.georeference.as_ref())?, scene.unit.metres.recip());
    // In a cloud, a ray has to be a little wide.
    let ground = |at: DVec3| {
        spatial.pick(at.with_z(scene.bounds.max.z + 100.0 * metre), DVec3::NEG_Z, 0.01, None).map(|hit| hit.point.z)
    };
    let (mut last_ground, eye_height, mut outside, mut buried) = (scene.bounds.min.z, scene.usual_eye_height(), 0, 0);
    let mut sample = |fix: &Fix| {
        let DVec2 { x: longitude, y: latitude } = fix.degrees;
        if latitude.abs() > 90.0 || longitude.abs() > 360.0 {
            fail!("{latitude}, {longitude} is no latitude and longitude");
        }
        let on_globe = fix.degrees.extend(if let Height::Absolute(metres) = fix.height { metres } else { 0.0 });
        let Some((mut position, turn)) = (globe.to_scene)(on_globe).zip(globe.scene_from_local(on_globe)) else {
            fail!(
                "the scene's projection does not reach {latitude}, {longitude}, or needs a datum grid that flypath lacks"
            )
        };
        let under = ground(position);
        last_ground = under.unwrap_or(last_ground);
        position.z = match fix.height {
            Height::Absolute(_) => position.z,
            Height::OverGround(metres) => last_ground + metres * metre,
            Height::OnGround => last_ground + eye_height,
        };
        outside += usize::from(position.truncate() != position.clamp(scene.bounds.min, scene.bounds.max).truncate());
        buried += usize::from(fix.range == 0.0 && under.is_some_and(|ground| position.z < ground));
        let rotation = turn * fix.rotation.unwrap_or_default();
        let sample = Sample::new(
            fix.place,
            fix.time.unwrap_or(0.0),
            position + rotation * DVec3::Z * fix.range * metre,
            rotation,
        );
        Ok(Sample { fov_degrees: fix.fov_degrees, starts_shot: fix.starts_shot, ..sample })
    };
    let samples =
        fixes.iter().map(|fix| sample(fix).map_err(|fault| fix.place.blame(fault))).collect::<Result<_, _>>()?;
    let mut track = Track { up: Some(UpAxis::Z), is_placed: true, ..Track::new(samples, Clock::Seconds) };
    if fixes.iter().any(|fix| fix.time.is_none()) {
        let (mut time, mut last, speed) = (0.0, None, scene.usual_speed());
        for sample in &mut track.samples {
            time += last
                .replace(sample.position)
                .filter(|_| !sample.starts_shot)
                .map_or(0.0, |last| last.distance(sample.position) / speed);
            sample.time = time;
        }
        track.notes.push(Note::new("not every point has a time, so the track is flown at an even speed"));
    }
    track.lacks_rotations = fixes.iter().any(|fix| fix.rotation.is_none());
    if outside > 0 {
        track.notes.push(Note::loss(format!("the track lies outside the scene at {}", count(outside, "point"))));
    }
    if buried > 0 {
        let points = count(buried, "point");
        track.notes.push(Note::loss(format!(
            "the track is under the scene's surface at {points}; its heights may count from another level"
        )));
    }
    Ok(track)
}
