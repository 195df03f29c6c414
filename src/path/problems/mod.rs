//! Finds the places where a camera misbehaves, and what would cure them.

mod cusp;
mod fast_turn;
mod heading;
mod overshoot;
mod remedy;
mod sag;
mod spin;
mod turn_rate;

pub use remedy::Remedy;

use super::{Document, Sampler};

/// What is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProblemKind {
    /// The camera comes too close to the scene. [`find_problems`] knows no scene, and never reports this.
    Collision,
    /// Uneven key times swing the camera past its keys.
    Overshoot,
    /// Travel or turning reverses in an instant.
    Cusp,
    /// The camera turns by more than 180 degrees a second.
    FastTurn,
    /// A leg that should be about level sinks well under its keys.
    Sag,
    /// The picture turns over, as an aim looks nearly straight up or down.
    Spin,
    /// Most of the picture is something close to the lens. Like a collision, it takes a scene to find.
    BlockedView,
    /// The picture moves too fast to follow. It takes a scene to find.
    Rush,
    /// The camera is far from all those that a capture of splats was made with. It takes a scene to find.
    Stray,
}

impl ProblemKind {
    /// The name that `flypath check` prints: `collision`, `overshoot`, `cusp`, `fast-turn`, `sag`, `spin`,
    /// `blocked-view`, `rush` or `stray`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Collision => "collision",
            Self::Overshoot => "overshoot",
            Self::Cusp => "cusp",
            Self::FastTurn => "fast-turn",
            Self::Sag => "sag",
            Self::Spin => "spin",
            Self::BlockedView => "blocked-view",
            Self::Rush => "rush",
            Self::Stray => "stray",
        }
    }

    #[cfg(feature = "app")]
    pub(crate) fn is_of_picture(self) -> bool {
        matches!(self, Self::BlockedView | Self::Rush)
    }
}

/// A stretch of a path that will look wrong.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// What is wrong.
    pub kind: ProblemKind,
    /// An index into [`Document::shots`].
    pub shot: usize,
    /// When it begins, in seconds from the start of the path.
    pub start: f64,
    /// When it ends. A cusp ends as it begins.
    pub end: f64,
    /// A sentence for a person, which counts keys from 1.
    pub message: String,
    /// An edit of the shot that cures it.
    pub remedy: Option<Remedy>,
}

/// A problem in its shot's own time.
struct Finding {
    times: [f64; 2],
    message: String,
    remedy: Option<Remedy>,
}

/// The problems of one shot alone, in its own time.
#[cfg(feature = "app")]
pub(crate) fn shot_problems(shot: &super::Shot, up: super::UpAxis) -> Vec<Problem> {
    let document = Document { up, ..Document::new(vec![shot.clone()]) };
    find_problems(&document, &Sampler::new(&document))
}

/// The overshoots, cusps, very fast turns, sags and spins of `document`, in order of time. `sampler` must be compiled from it.
///
/// ```
/// use flypath::glam::{DQuat, DVec3};
/// use flypath::path::{Document, Key, ProblemKind, Sampler, Shot, find_problems};
///
/// let keys = [(0.0, 0.0), (2.0, 1.0), (2.1, 2.0), (4.0, 3.0)];
/// let keys = keys.map(|(time, x)| Key::new(time, DVec3::X * x, DQuat::IDENTITY));
/// let mut document = Document::new(vec![Shot::new(keys.into())]);
/// let problem = find_problems(&document, &Sampler::new(&document)).remove(0);
/// assert_eq!(problem.kind, ProblemKind::Overshoot);
///
/// problem.remedy.unwrap().apply(&mut document.shots[problem.shot], document.up);
/// assert!(find_problems(&document, &Sampler::new(&document)).is_empty());
/// ```
pub fn find_problems(document: &Document, sampler: &Sampler) -> Vec<Problem> {
    let mut problems = Vec::new();
    for (index, shot) in document.shots.iter().enumerate() {
        let Some(played) = sampler.shot(index).filter(|_| shot.keys.len() > 1) else { continue };
        let offset = sampler.shot_range(index).start;
        let overshoots = overshoot::find(shot, played, document.up);
        let cusps = cusp::find(shot, played, &overshoots);
        let sags = sag::find(shot, played, document.up, &overshoots);
        let kinds = [
            (ProblemKind::Overshoot, overshoots),
            (ProblemKind::Cusp, cusps),
            (ProblemKind::FastTurn, fast_turn::find(played)),
            (ProblemKind::Sag, sags),
            (ProblemKind::Spin, spin::find(shot, played, document.up)),
        ];
        for (kind, findings) in kinds {
            problems.extend(findings.into_iter().map(|Finding { times: [start, end], message, remedy }| Problem {
                kind,
                shot: index,
                start: offset + start,
                end: offset + end,
                message,
                remedy,
            }));
        }
    }
    problems.sort_by(|a, b| a.start.total_cmp(&b.start));
    problems
}

/// Applies the remedies of every problem of one kind. Returns how many are left.
#[cfg(feature = "app")]
pub(crate) fn remedy_all(document: &mut Document, kind: ProblemKind, progress: &crate::progress::Progress) -> usize {
    // One remedy can move the problem beside it, so the list is made again. This only bounds the work.
    const ROUNDS: usize = 4;
    let find = |document: &Document| {
        Vec::from_iter(find_problems(document, &Sampler::new(document)).into_iter().filter(|it| it.kind == kind))
    };
    for _ in 0..ROUNDS {
        let mut problems = find(document);
        if problems.is_empty() {
            return 0;
        }
        problems.dedup_by(|a, b| (a.shot, &a.remedy) == (b.shot, &b.remedy));
        // From the end, since a remedy may add a key.
        for problem in problems.iter().rev().take_while(|_| !progress.is_cancelled()) {
            problem.remedy.iter().for_each(|remedy| remedy.apply(&mut document.shots[problem.shot], document.up));
        }
    }
    find(document).len()
}

/// "keys 2 and 3", for the legs `first..=last`.
fn keys_round(played: &super::ShotSampler, first: usize, last: usize) -> String {
    format!("keys {} and {}", first + 1, (last + 1) % played.key_times().len() + 1)
}
