//! Dissolves and fades: which shots an instant shows, and how brightly.

use crate::light::Metering;
use crate::path::{Document, Pose, Sampler, TransitionKind};

/// The camera's speed at a cut is measured over this time.
const GLANCE_SECS: f64 = 0.02;

/// A transition as it plays.
#[derive(Clone, Copy)]
pub struct Overlap {
    pub kind: TransitionKind,
    /// The shot that it leaves.
    from: Option<usize>,
    pub cut: f64,
    /// To each side of the cut.
    pub reach: f64,
}

fn plays(sampler: &Sampler, shot: usize) -> bool {
    !sampler.shot_range(shot).is_empty()
}

fn next_shot(document: &Document, sampler: &Sampler, shot: usize) -> Option<usize> {
    (shot + 1..document.shots.len()).find(|&later| plays(sampler, later))
}

impl Overlap {
    /// It is shortened to fit both shots, and to leave room for the transitions at their other ends.
    pub fn into_shot(document: &Document, sampler: &Sampler, shot: usize) -> Option<Self> {
        let transition = |shot: usize| document.shots.get(shot)?.transition.filter(|it| it.secs > 0.0);
        let own = transition(shot).filter(|_| plays(sampler, shot))?;
        let from = (0..shot).rev().find(|&earlier| plays(sampler, earlier));
        let room = |shot: usize, beyond: Option<usize>| {
            let range = sampler.shot_range(shot);
            (range.end - range.start) * if beyond.and_then(transition).is_some() { 0.5 } else { 1.0 }
        };
        let before = from.map_or(f64::INFINITY, |from| room(from, Some(from)));
        let reach = (0.5 * own.secs).min(before).min(room(shot, next_shot(document, sampler, shot)));
        let overlap = Self { kind: own.kind, from, cut: sampler.shot_range(shot).start, reach };
        (from.is_some() || own.kind == TransitionKind::Fade).then_some(overlap)
    }
}

/// A shot, which in a dissolve is seen before its start or after its end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Take {
    pub shot: usize,
    /// For how long.
    pub overrun: f64,
}

impl Take {
    /// Beyond its shot the camera carries on and slows to rest. A frozen picture would show in the dissolve.
    pub fn pose(self, sampler: &Sampler, time: f64) -> Option<Pose> {
        let (camera, time) = (sampler.shot(self.shot)?, time - sampler.shot_range(self.shot).start);
        let nearest = time.clamp(0.0, camera.duration());
        let (pose, beyond) = (camera.pose(nearest), (time - nearest).abs().min(self.overrun));
        if beyond == 0.0 {
            return Some(pose);
        }
        let glance = GLANCE_SECS.min(camera.duration());
        let inside = camera.pose(nearest - glance.copysign(time - nearest));
        let carried = inside.toward(pose, 1.0 + beyond * (1.0 - 0.5 * beyond / self.overrun) / glance);
        Some(Pose { position: carried.position, rotation: carried.rotation.normalize(), ..pose })
    }

    pub fn metering(self, sampler: &Sampler, time: f64) -> Option<Metering> {
        Some(Metering::in_shot(sampler.shot(self.shot)?, time - sampler.shot_range(self.shot).start))
    }
}

pub struct Mix {
    pub own: Take,
    /// With its share of the picture.
    pub other: Option<(Take, f64)>,
    /// From 0, which is black or nothing, to 1.
    pub brightness: f64,
}

impl Mix {
    /// With no dissolve and no fade.
    pub fn bare(self) -> Self {
        Self { other: None, brightness: 1.0, ..self }
    }

    /// `time` counts from the film's start, and lies in `shot`.
    pub fn at(document: &Document, sampler: &Sampler, shot: usize, time: f64) -> Self {
        let ramp = |secs: f64, length: f64| if length > 0.0 { (secs / length).clamp(0.0, 1.0) } else { 1.0 };
        let (finish, left) = (&document.finish, sampler.duration() - time);
        let brightness = ramp(time, finish.fade_in_secs) * ramp(left, finish.fade_out_secs);
        let mut mix = Self { own: Take { shot, overrun: 0.0 }, other: None, brightness };
        for into in [Some(shot), next_shot(document, sampler, shot)].into_iter().flatten() {
            let Some(Overlap { kind, from, cut, reach }) = Overlap::into_shot(document, sampler, into) else {
                continue;
            };
            let (away, other) = (ramp((time - cut).abs(), reach), if into == shot { from } else { Some(into) });
            match (kind, other) {
                (TransitionKind::Fade, _) => mix.brightness *= away,
                (TransitionKind::Dissolve, Some(other)) if away < 1.0 - 1e-9 => {
                    mix.own.overrun = reach;
                    mix.other = Some((Take { shot: other, overrun: reach }, 0.5 - 0.5 * away));
                }
                (TransitionKind::Dissolve, _) => {}
            }
        }
        mix
    }
}
