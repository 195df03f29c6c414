//! The point that each key is about, where the key does not give one.

use glam::DVec3;

use super::{Aim, Key, Leg, Shot, Zoom};

/// The squared sine of half a degree. Lines of sight closer to parallel than this meet nowhere in particular.
const PARALLEL: f64 = 1e-4;

impl Shot {
    /// One for each key: the aim's fixed point, the key's own target, or a point on its line of sight.
    pub(crate) fn targets(&self) -> Vec<DVec3> {
        if let Aim::Target(point) = self.aim {
            return vec![point; self.keys.len()];
        }
        let corners = self.keys.iter().map(|key| [key.position; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        let extent = corners.map(|[min, max]| min.distance(max)).filter(|extent| *extent > 0.0).unwrap_or(1.0);
        let mut targets = Vec::<DVec3>::with_capacity(self.keys.len());
        for (index, key) in self.keys.iter().enumerate() {
            let target = key.target.unwrap_or_else(|| {
                let reach = self.neighbours(index).find_map(|other| self.distance_shared(key, &self.keys[other]));
                let implied = key.position + key.pose().forward() * reach.unwrap_or(extent);
                // Two lines of sight that meet give the same point but for rounding, which must be a hold.
                let is_same = |last: &&DVec3| last.distance(implied) < 1e-9 * key.position.distance(implied);
                targets.last().filter(is_same).copied().unwrap_or(implied)
            });
            targets.push(target);
        }
        targets
    }

    /// What arcs go round: the [`Shot::targets`], except that one target on a run of arcs serves the keys that have none.
    pub(crate) fn arc_centres(&self) -> Vec<DVec3> {
        let (count, mut given) = (self.keys.len(), Vec::from_iter(self.keys.iter().map(|key| key.target)));
        if matches!(self.aim, Aim::Target(_)) {
            return self.targets();
        }
        let arcs = (0..count).filter(|&leg| self.keys[leg].leg == Leg::Arc && self.has_leg(leg));
        let ends = arcs.map(|leg| (leg, (leg + 1) % count));
        for (from, to) in ends.clone().chain(ends.rev().map(|(from, to)| (to, from))) {
            given[to] = given[to].or(given[from]);
        }
        given.into_iter().zip(self.targets()).map(|(given, implied)| given.unwrap_or(implied)).collect()
    }

    /// The keys' own targets as they are used, or nothing where no setting of the shot goes by them.
    #[cfg(feature = "app")]
    pub(crate) fn key_targets(&self) -> Vec<DVec3> {
        let goes_by_subject = self.aim == Aim::Targets || self.zoom == Zoom::Subject || self.focuses_on_target;
        match self.aim {
            Aim::Target(_) => Vec::new(),
            _ if goes_by_subject && self.aim != Aim::Follow => self.targets(),
            _ if self.keys.iter().any(|key| key.leg == Leg::Arc) => self.arc_centres(),
            _ => Vec::new(),
        }
    }

    /// The same route, facing as its keys do, and with nothing done to the rotation afterwards.
    pub(crate) fn aimed_by_keys(&self) -> Self {
        let mut shot = Self {
            aim: Aim::Keys,
            followed: None,
            verticals: false,
            bank: 0.0,
            focuses_on_target: false,
            ..self.clone()
        };
        if let Aim::Target(point) = self.aim {
            shot.keys.iter_mut().for_each(|key| key.target = Some(point));
        }
        shot
    }

    /// The keys on both sides, the other end of an arc first.
    fn neighbours(&self, index: usize) -> impl Iterator<Item = usize> {
        let (count, is_loop) = (self.keys.len(), self.loop_secs.is_some());
        let (before, after) = (
            (index > 0 || is_loop).then_some((index + count - 1) % count),
            self.has_leg(index).then_some((index + 1) % count),
        );
        let leaves_on_arc = after.is_some() && self.keys[index].leg == Leg::Arc;
        let ends_arc = !leaves_on_arc && before.is_some_and(|before| self.keys[before].leg == Leg::Arc);
        if ends_arc { [before, after] } else { [after, before] }.into_iter().flatten()
    }

    /// How far along the line of sight of `key` the subject is that it shares with `other`, if the two show that.
    fn distance_shared(&self, key: &Key, other: &Key) -> Option<f64> {
        if let Some(target) = other.target {
            return Some(target.distance(key.position)).filter(|distance| *distance > 0.0);
        }
        let (pose, other) = (key.pose(), other.pose());
        let (apart, cosine) = (other.position - pose.position, pose.forward().dot(other.forward()));
        let (along, along_other) = (apart.dot(pose.forward()), apart.dot(other.forward()));
        let reaches = if 1.0 - cosine * cosine > PARALLEL {
            // Where the two lines come closest.
            [along - cosine * along_other, cosine * along - along_other].map(|reach| reach / (1.0 - cosine * cosine))
        } else if cosine < 0.0 {
            [0.5 * along; 2]
        } else if self.zoom == Zoom::Subject {
            // Where a thing is of one size in both pictures.
            let reach = along * other.half_height() / (other.half_height() - pose.half_height());
            [reach, reach - along]
        } else {
            return None;
        };
        reaches.iter().all(|reach| *reach > 0.0 && *reach < super::limits::MAX_COORDINATE).then_some(reaches[0])
    }
}
