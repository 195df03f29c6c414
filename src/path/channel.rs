//! The camera's channels: the numbers that it has besides its position and rotation.
//!
//! Each is declared once, in the table at the end. That makes it a field of [`Key`] and of [`Pose`], and the sampler,
//! the path file, holds, smoothing, fitting, the graphs and the inspector all go through [`CHANNELS`].

use std::ops::RangeInclusive;

use glam::{DQuat, DVec3};

/// Fields of a path file that this version does not know, kept so that they survive a save.
pub(crate) type UnknownFields = Option<std::sync::Arc<serde_json::Map<String, serde_json::Value>>>;

/// One value for each of the [`CHANNELS`], in their order.
pub(crate) type PerChannel<T> = [T; CHANNELS.len()];

/// A number that moves from key to key on a monotone C2 curve.
#[derive(Debug, PartialEq)]
#[cfg_attr(not(feature = "app"), expect(dead_code, reason = "the words and the step are for the editor"))]
pub(crate) struct Channel {
    /// Of a key in a path file.
    pub field: &'static str,
    pub label: &'static str,
    /// What it is, to follow "The" or "Graph the".
    pub meaning: &'static str,
    pub unit: &'static str,
    pub default: f64,
    pub range: RangeInclusive<f64>,
    /// The change that shows about as much as a turn of one degree. Tolerances and drags are scaled by it.
    pub per_degree: f64,
}

impl Channel {
    pub fn clamp(&self, value: f64) -> f64 {
        value.clamp(*self.range.start(), *self.range.end())
    }
}

macro_rules! channels {
    ($($(#[$doc:meta])* $name:ident: $channel:expr,)+) => {
        pub(crate) const CHANNELS: [Channel; [$(stringify!($name)),+].len()] = [$($channel),+];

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
            $($(#[$doc])* pub $name: f64,)+
            /// The camera comes smoothly to rest here.
            pub stop: bool,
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
            $($(#[$doc])* pub $name: f64,)+
        }

        impl Key {
            /// A key that holds `pose`.
            pub fn from_pose(time: f64, pose: Pose) -> Self {
                let Pose { position, rotation, $($name),+ } = pose;
                Self { time, position, rotation, $($name,)+ stop: false, unknown: None }
            }

            #[inline]
            pub(crate) fn channels(&self) -> PerChannel<f64> {
                [$(self.$name),+]
            }

            pub(crate) fn channels_mut(&mut self) -> PerChannel<&mut f64> {
                [$(&mut self.$name),+]
            }
        }

        impl Pose {
            #[inline]
            pub(crate) const fn from_channels(position: DVec3, rotation: DQuat, [$($name),+]: PerChannel<f64>) -> Self {
                Self { position, rotation, $($name),+ }
            }

            #[cfg(any(feature = "app", test))]
            pub(crate) fn channels(&self) -> PerChannel<f64> {
                [$(self.$name),+]
            }

            const fn with_default_channels(position: DVec3, rotation: DQuat) -> Self {
                Self { position, rotation, $($name: $channel.default),+ }
            }
        }
    };
}

impl Key {
    /// The field of view of a key that gives none.
    pub const DEFAULT_FOV_DEGREES: f64 = 50.0;

    /// A key with the default field of view.
    pub fn new(time: f64, position: DVec3, rotation: DQuat) -> Self {
        Self::from_pose(time, Pose::with_default_channels(position, rotation))
    }

    /// The key's own pose, before any aim applies.
    pub fn pose(&self) -> Pose {
        Pose::from_channels(self.position, self.rotation.normalize(), self.channels())
    }

    #[cfg(feature = "app")]
    pub(crate) fn set_pose(&mut self, pose: Pose) {
        *self = Self { stop: self.stop, unknown: self.unknown.take(), ..Self::from_pose(self.time, pose) };
    }
}

impl Pose {
    /// A pose from its parts.
    pub const fn new(position: DVec3, rotation: DQuat, fov_degrees: f64) -> Self {
        let mut pose = Self::with_default_channels(position, rotation);
        pose.fov_degrees = fov_degrees;
        pose
    }

    /// The direction that the camera looks in.
    pub fn forward(&self) -> DVec3 {
        self.rotation * DVec3::NEG_Z
    }

    /// Straight from this pose to another. Unlike `lerp`, it is exact between equal values.
    #[cfg(feature = "app")]
    pub(crate) fn toward(self, other: Self, share: f64) -> Self {
        let (from, to) = (self.channels(), other.channels());
        let channels = std::array::from_fn(|channel| from[channel] + (to[channel] - from[channel]) * share);
        let position = self.position + (other.position - self.position) * share;
        Self::from_channels(position, self.rotation.slerp(other.rotation, share), channels)
    }
}

impl Default for Pose {
    fn default() -> Self {
        Self::with_default_channels(DVec3::ZERO, DQuat::IDENTITY)
    }
}

channels! {
    /// Vertical field of view in degrees.
    fov_degrees: Channel {
        field: "fov",
        label: "Field of view",
        meaning: "vertical field of view",
        unit: "°",
        default: Key::DEFAULT_FOV_DEGREES,
        range: super::limits::FOV_DEGREES,
        per_degree: 1.0,
    },
}
