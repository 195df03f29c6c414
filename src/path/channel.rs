//! The camera's channels: the numbers that it has besides its position and rotation.
//!
//! Each is declared once, in the table at the end. That makes it a field of [`Key`] and of [`Pose`], and the sampler,
//! the path file, holds, smoothing, fitting, the graphs and the inspector all go through [`CHANNELS`].

use std::ops::RangeInclusive;

use glam::{DQuat, DVec3};

use super::limits;
use super::look::{Look, UnknownFields};
use super::settings::Leg;

/// One value for each of the [`CHANNELS`], in their order.
pub(crate) type PerChannel<T> = [T; CHANNELS.len()];

/// The place among the [`CHANNELS`] of the one that every key has.
pub(crate) const FOV: usize = 0;

/// A number that moves from key to key on a monotone C2 curve.
#[cfg_attr(not(feature = "app"), expect(dead_code, reason = "the words and the step are for the editor"))]
pub(crate) struct Channel {
    /// Of a key in a path file.
    pub field: &'static str,
    pub label: &'static str,
    /// What it is, to follow "The" or "Graph the".
    pub meaning: &'static str,
    pub unit: &'static str,
    pub range: RangeInclusive<f64>,
    pub kind: ChannelKind,
    /// The change of [`Channel::measure`] that shows about as much as a turn of one degree. Tolerances and drags are
    /// scaled by it.
    pub per_degree: f64,
}

/// How a channel moves, and what it is on a key that leaves it out while another key of the shot has it.
#[derive(Clone, Copy)]
pub(crate) enum ChannelKind {
    /// No key leaves it out.
    Angle,
    /// It moves evenly in dioptres, as a lens's focus ring does. A key without it has its neighbour's.
    Distance,
    /// It moves evenly in the width of the opening, which is nothing on a key without it.
    Aperture,
    /// It overrides this part of the look, and a key without it has the look's.
    Light(fn(&mut Look) -> &mut f64),
}

impl Channel {
    pub fn clamp(&self, value: f64) -> f64 {
        value.clamp(*self.range.start(), *self.range.end())
    }

    /// Whether it is a ratio that matters, and not a difference.
    pub fn is_reciprocal(&self) -> bool {
        matches!(self.kind, ChannelKind::Distance | ChannelKind::Aperture)
    }

    /// What a pose without it shows: the look's value, or infinity for a picture that is sharp throughout.
    pub fn otherwise(&self, look: &Look) -> f64 {
        match self.kind {
            ChannelKind::Angle => Key::DEFAULT_FOV_DEGREES,
            ChannelKind::Distance | ChannelKind::Aperture => f64::INFINITY,
            ChannelKind::Light(part) => *part(&mut Look { environment: None, unknown: None, ..*look }),
        }
    }

    /// On a scale where equal steps show about equally.
    pub fn measure(&self, value: Option<f64>) -> f64 {
        let value = value.unwrap_or_else(|| self.clamp(self.otherwise(&Look::default())));
        if self.is_reciprocal() { value.ln() } else { value }
    }

    /// `value`, with its measure changed by `change`.
    pub fn moved(&self, value: Option<f64>, change: f64) -> Option<f64> {
        let measure = (change != 0.0).then(|| self.measure(value) + change);
        measure.map(|measure| self.clamp(if self.is_reciprocal() { measure.exp() } else { measure })).or(value)
    }
}

macro_rules! channels {
    ($fov:expr, $($(#[$doc:meta])* $name:ident: $channel:expr,)+) => {
        pub(crate) const CHANNELS: [Channel; 1 + [$(stringify!($name)),+].len()] = [$fov, $($channel),+];

        /// A pose that the camera passes through.
        ///
        /// ```
        /// use flypath::glam::{DQuat, DVec3};
        /// use flypath::path::{Document, Key, Sampler, Shot};
        ///
        /// let mut keys = vec![Key::new(0.0, DVec3::ZERO, DQuat::IDENTITY), Key::new(1.0, DVec3::X, DQuat::IDENTITY)];
        /// keys[0].stop = true;
        /// let early = Sampler::new(&Document::new(vec![Shot::new(keys)])).pose(0.1).unwrap();
        /// assert!(early.position.x < 0.05, "it eases in");
        /// ```
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct Key {
            /// Seconds from the start of the shot.
            pub time: f64,
            /// In the scene file's own coordinates.
            pub position: DVec3,
            /// Camera to world; normalised on use.
            pub rotation: DQuat,
            /// Vertical field of view in degrees.
            pub fov_degrees: f64,
            $($(#[$doc])* pub $name: Option<f64>,)+
            /// The camera comes smoothly to rest here.
            pub stop: bool,
            /// The way to the next key.
            pub leg: Leg,
            /// What the key is about: for an aim at targets, an arc, a dolly zoom or the focus. With `None`, it is a
            /// point on the key's line of sight.
            pub target: Option<DVec3>,
            pub(crate) unknown: UnknownFields,
        }

        /// A camera at one instant. It looks along its local -Z with +Y up.
        ///
        /// ```
        /// use flypath::glam::{DMat4, DVec3};
        /// use flypath::path::{Pose, UpAxis};
        ///
        /// let pose = Pose::new(DVec3::Y, UpAxis::Y.look_along(DVec3::X), 50.0);
        /// let view_from_world = DMat4::from_rotation_translation(pose.rotation, pose.position).inverse();
        /// assert!(view_from_world.transform_point3(pose.position + pose.forward()).abs_diff_eq(DVec3::NEG_Z, 1e-12));
        /// ```
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct Pose {
            /// In the scene file's own coordinates.
            pub position: DVec3,
            /// Camera to world, of unit length.
            pub rotation: DQuat,
            /// Vertical field of view in degrees, before any shift.
            pub fov_degrees: f64,
            /// Lens shift: how far the picture's centre is above the view axis, in heights of the picture. It is zero
            /// unless the shot keeps its verticals.
            pub shift: f64,
            $($(#[$doc])* pub $name: Option<f64>,)+
        }

        impl Key {
            /// A key that holds `pose`. Its lens shift becomes pitch again.
            pub fn from_pose(time: f64, pose: Pose) -> Self {
                let Pose { position, rotation, fov_degrees, $($name,)+ .. } = pose.tilted();
                let (stop, leg, target, unknown) = Default::default();
                Self { time, position, rotation, fov_degrees, $($name,)+ stop, leg, target, unknown }
            }

            #[inline]
            pub(crate) fn channels(&self) -> PerChannel<Option<f64>> {
                [Some(self.fov_degrees), $(self.$name),+]
            }

            pub(crate) fn set_channels(&mut self, [fov, $($name),+]: PerChannel<Option<f64>>) {
                (self.fov_degrees, $(self.$name),+) = (fov.unwrap_or(self.fov_degrees), $($name),+);
            }
        }

        impl Pose {
            /// A pose from its parts, which is sharp throughout and lit as the look says.
            #[inline]
            pub const fn new(position: DVec3, rotation: DQuat, fov_degrees: f64) -> Self {
                Self { position, rotation, fov_degrees, shift: 0.0, $($name: None),+ }
            }

            #[inline]
            pub(crate) fn channels(&self) -> PerChannel<Option<f64>> {
                [Some(self.fov_degrees), $(self.$name),+]
            }

            #[inline]
            pub(crate) fn with_channels(self, [fov, $($name),+]: PerChannel<Option<f64>>) -> Self {
                Self { fov_degrees: fov.unwrap_or(self.fov_degrees), $($name,)+ ..self }
            }
        }
    };
}

impl Key {
    /// The field of view of a key that gives none.
    pub const DEFAULT_FOV_DEGREES: f64 = 50.0;

    /// A key with the default field of view.
    pub fn new(time: f64, position: DVec3, rotation: DQuat) -> Self {
        Self::from_pose(time, Pose::new(position, rotation, Self::DEFAULT_FOV_DEGREES))
    }

    /// The key's own pose, before any aim applies.
    pub fn pose(&self) -> Pose {
        Pose::new(self.position, self.rotation.normalize(), self.fov_degrees).with_channels(self.channels())
    }

    pub(crate) fn set_channel(&mut self, channel: usize, value: Option<f64>) {
        let mut values = self.channels();
        values[channel] = value;
        self.set_channels(values);
    }

    #[cfg(feature = "app")]
    pub(crate) fn set_pose(&mut self, pose: Pose) {
        (self.position, self.rotation) = (pose.position, pose.tilted().rotation);
        self.set_channels(pose.channels());
    }
}

impl Pose {
    /// The direction that the camera looks in.
    pub fn forward(&self) -> DVec3 {
        self.rotation * DVec3::NEG_Z
    }

    /// Half the picture's height, one unit in front of the camera.
    pub(crate) fn half_height(&self) -> f64 {
        (0.5 * self.fov_degrees).to_radians().tan()
    }

    /// Where a direction shows: right and up from the picture's centre, in half heights. `None` behind the camera.
    #[cfg(feature = "app")]
    pub(crate) fn project(&self, direction: DVec3) -> Option<glam::DVec2> {
        let seen = self.rotation.conjugate() * direction;
        (seen.z < 0.0).then(|| seen.truncate() / (-seen.z * self.half_height()) - glam::DVec2::Y * 2.0 * self.shift)
    }

    /// The camera without lens shift that has the same thing in the centre of its picture.
    pub(crate) fn tilted(self) -> Self {
        if self.shift == 0.0 {
            return self;
        }
        let pitch = (2.0 * self.shift * self.half_height()).atan();
        Self { rotation: self.rotation * DQuat::from_rotation_x(pitch), shift: 0.0, ..self }
    }

    /// `look`, as this instant's channels change it.
    #[cfg(feature = "app")]
    pub(crate) fn lighting(&self, look: &Look) -> Look {
        let mut look = look.clone();
        for (channel, value) in CHANNELS.iter().zip(self.channels()) {
            if let (ChannelKind::Light(part), Some(value)) = (channel.kind, value) {
                *part(&mut look) = value;
            }
        }
        look
    }

    /// Straight from this pose to another. Unlike `lerp`, it is exact between equal values.
    #[cfg(feature = "app")]
    pub(crate) fn toward(self, other: Self, share: f64) -> Self {
        let (from, to) = (self.channels(), other.channels());
        let between = |it: usize| from[it].zip(to[it]).map(|(from, to)| from + (to - from) * share).or(from[it]);
        let position = self.position + (other.position - self.position) * share;
        Self { position, rotation: self.rotation.slerp(other.rotation, share), ..self }
            .with_channels(std::array::from_fn(between))
    }
}

impl Default for Pose {
    fn default() -> Self {
        Self::new(DVec3::ZERO, DQuat::IDENTITY, Key::DEFAULT_FOV_DEGREES)
    }
}

channels! {
    Channel {
        field: "fov",
        label: "Field of view",
        meaning: "vertical field of view",
        unit: "°",
        range: limits::FOV_DEGREES,
        kind: ChannelKind::Angle,
        per_degree: 1.0,
    },
    /// The distance in focus, along the view axis.
    focus: Channel {
        field: "focus",
        label: "Focus",
        meaning: "distance that is in focus",
        unit: "",
        range: limits::FOCUS,
        kind: ChannelKind::Distance,
        per_degree: 0.05,
    },
    /// The aperture, on a sensor whose longer side is 36 mm. With `None`, everything is sharp.
    f_stop: Channel {
        field: "f_stop",
        label: "F-stop",
        meaning: "aperture: a lower number blurs more of what is out of focus",
        unit: "",
        range: limits::F_STOP,
        kind: ChannelKind::Aperture,
        per_degree: 0.05,
    },
    /// In the place of [`Look::exposure`].
    exposure: Channel {
        field: "exposure",
        label: "Exposure",
        meaning: "exposure, in stops",
        unit: " stops",
        range: limits::EXPOSURE_STOPS,
        kind: ChannelKind::Light(|look| &mut look.exposure),
        per_degree: 0.1,
    },
    /// In the place of [`Look::sun_azimuth_degrees`]. From 350 to 10 the sun goes the long way; from -10 it does not.
    sun_azimuth_degrees: Channel {
        field: "sun_azimuth",
        label: "Sun bearing",
        meaning: "sun's place round the horizon",
        unit: "°",
        range: limits::SUN_AZIMUTH_DEGREES,
        kind: ChannelKind::Light(|look| &mut look.sun_azimuth_degrees),
        per_degree: 1.0,
    },
    /// In the place of [`Look::sun_elevation_degrees`].
    sun_elevation_degrees: Channel {
        field: "sun_elevation",
        label: "Sun height",
        meaning: "sun's height over the horizon",
        unit: "°",
        range: limits::SUN_ELEVATION_DEGREES,
        kind: ChannelKind::Light(|look| &mut look.sun_elevation_degrees),
        per_degree: 1.0,
    },
}
