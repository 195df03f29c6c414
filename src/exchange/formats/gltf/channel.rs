//! One animated property. Unlike a scene's clips, these can drive a lens.

use glam::DVec4;
use serde_json::Value;

use crate::exchange::cuts::median_step;
use crate::exchange::report::{Fault, fail, quote};
use crate::scene::gltf::GltfFile;
use crate::scene::{self, Interpolation, Property};

/// A STEP channel with keys this close together is a baked motion, and not a row of cuts.
pub const LONGEST_BAKED_STEP_SECS: f64 = 0.105;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Target {
    Translation(usize),
    Rotation(usize),
    Scale(usize),
    /// Of a camera, not of a node.
    Fov(usize),
}

impl Target {
    /// `None` for a property that cannot move a camera.
    pub fn of(target: &Value) -> Option<Self> {
        match scene::gltf::animated(target).iter().map(String::as_str).collect::<Vec<_>>()[..] {
            ["cameras", camera, "perspective", "yfov"] => camera.parse().ok().map(Self::Fov),
            ["nodes", node, "translation"] => node.parse().ok().map(Self::Translation),
            ["nodes", node, "rotation"] => node.parse().ok().map(Self::Rotation),
            ["nodes", node, "scale"] => node.parse().ok().map(Self::Scale),
            _ => None,
        }
    }

    fn width(self) -> usize {
        match self {
            Self::Fov(_) => 1,
            Self::Translation(_) | Self::Scale(_) => 3,
            Self::Rotation(_) => 4,
        }
    }
}

/// A time, and which side of a step at that time is meant.
#[derive(Clone, Copy)]
pub enum Moment {
    At(f64),
    JustBefore(f64),
}

impl Moment {
    pub fn time(self) -> f64 {
        let (Self::At(time) | Self::JustBefore(time)) = self;
        time
    }
}

pub struct Channel(scene::Channel);

impl Channel {
    pub fn read(file: &GltfFile, animation: &Value, sampler: &Value, target: Target) -> Result<Self, Fault> {
        let sampler = item(animation, "samplers", sampler)?;
        let (times, values) = (floats(file, &sampler["input"])?, floats(file, &sampler["output"])?);
        if !times.iter().chain(&values).all(|value| value.is_finite()) {
            fail!("a key's time or value is not finite");
        }
        if times.is_empty() || !times.is_sorted() {
            fail!("the keys' times are missing or do not increase");
        }
        // The shortest decimal is what the author meant: 0.1, and not 0.100000001.
        let times: Vec<f64> = times.iter().map(|time| time.to_string().parse().unwrap_or(f64::from(*time))).collect();
        let is_baked = median_step(times.iter().copied()).is_some_and(|step| step <= LONGEST_BAKED_STEP_SECS);
        let (interpolation, values_per_key) = match sampler["interpolation"].as_str().unwrap_or("LINEAR") {
            "STEP" if !is_baked => (Interpolation::Step, 1),
            "STEP" | "LINEAR" => (Interpolation::Linear, 1),
            "CUBICSPLINE" => (Interpolation::CubicSpline, 3),
            other => fail!("{} is not an interpolation", quote(other)),
        };
        let expected = times.len() * target.width() * values_per_key;
        if values.len() != expected {
            fail!("its {} keys need {expected} numbers, but have {}", times.len(), values.len());
        }
        let widen = |value: &[f32]| DVec4::from(std::array::from_fn(|i| value.get(i).map_or(0.0, |&v| v.into())));
        let values = values.chunks(target.width()).map(widen).collect();
        let property = match target {
            Target::Rotation(_) => Property::Rotation,
            Target::Scale(_) => Property::Scale,
            // A lens blends as a position does.
            Target::Translation(_) | Target::Fov(_) => Property::Translation,
        };
        let mut channel = scene::Channel { node: 0, property, interpolation, times, values };
        if is_baked && sampler["interpolation"] == "STEP" {
            hold_through_pauses(&mut channel);
        }
        Ok(Self(channel))
    }

    pub fn times(&self) -> &[f64] {
        &self.0.times
    }

    /// The times at which the value may jump.
    pub fn steps(&self) -> impl Iterator<Item = f64> {
        let is_stepped = self.0.interpolation == Interpolation::Step;
        self.times().windows(2).filter(move |pair| is_stepped || pair[0] == pair[1]).map(|pair| pair[1])
    }

    pub fn value(&self, moment: Moment) -> DVec4 {
        self.0.sample(match moment {
            Moment::At(time) => time,
            Moment::JustBefore(time) => time.next_down(),
        })
    }
}

fn floats(file: &GltfFile, accessor: &Value) -> Result<Vec<f32>, Fault> {
    let Some(index) = accessor.as_u64().and_then(|index| index.try_into().ok()) else {
        fail!("{} is not the number of an accessor", quote(&accessor.to_string()))
    };
    file.elements(gltf::json::Index::new(index)).and_then(|elements| elements.flat_floats()).map_err(Fault::new)
}

/// Exporters leave out the frames on which a stepped value stays the same. Blending must not start until a frame
/// before the next key.
fn hold_through_pauses(channel: &mut scene::Channel) {
    let frame = median_step(channel.times.iter().copied()).unwrap_or(0.0);
    let mut keys: Vec<(f64, DVec4)> = Vec::new();
    for (&time, &value) in channel.times.iter().zip(&channel.values) {
        let held = keys.last().filter(|(since, _)| time - since > 1.5 * frame).map(|&(_, held)| (time - frame, held));
        keys.extend(held.into_iter().chain([(time, value)]));
    }
    (channel.times, channel.values) = keys.into_iter().unzip();
}

/// The entry of one of `owner`'s lists that `index` refers to.
pub fn item<'a>(owner: &'a Value, list: &str, index: &Value) -> Result<&'a Value, Fault> {
    let found = index.as_u64().and_then(|index| owner[list].get(index as usize));
    found.ok_or_else(|| Fault::new(format_args!("`{list}` has no entry {}", quote(&index.to_string()))))
}
