//! Why there is no plan. Each message says what to try.

use crate::progress::Cancelled;

/// Places and lengths are held as the text that the message shows.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum PlanError {
    #[error("cancelled")]
    Cancelled,
    #[error("the start and the goal are the same place; choose two places")]
    SamePlace,
    #[error("the {end} is only {distance} from the scene, and the clearance is {clearance}; {advice}")]
    TooClose { end: End, distance: String, clearance: String, advice: String },
    #[error(
        "the {end} is shut in, with no opening wide enough to stay {clearance} from the scene; try a smaller \
         clearance, or check that it is not inside something solid or a closed room"
    )]
    ShutIn { end: End, clearance: String },
    #[error("the search gave up in so large and intricate a space; try a route to a place in between first")]
    GaveUp,
    #[error("the way near {place} is too tight for a smooth curve; try a smaller clearance")]
    TooTight { place: String },
    #[error("a track needs a surface of triangles, and this scene has none; try a route through the air")]
    NoSurface,
    #[error(
        "the start and the goal lie on pieces of surface that are not joined, of {} and {} triangles; choose two \
         places on one piece, or try a route through the air", .0[0], .0[1]
    )]
    Disconnected([usize; 2]),
    #[error("the plane's cut runs off the surface at {place}; try the shortest track")]
    CutBroken { place: String },
    #[error("the greedy walk is stuck at {place}, where its best edge leads back; try the shortest track")]
    Stuck { place: String },
    #[error("the surface is too detailed for the exact shortest track over this distance; try the plane track")]
    TooDetailed,
    #[error("a height of {height} leaves no room for a clearance of {clearance}; fly higher, or lower the clearance")]
    TooLow { height: String, clearance: String },
    #[error("there is no room at a height of {height} over the {end}; try another height or place")]
    NoHeadroom { end: End, height: String },
    #[error("this scene has no free-form surface, as an OBJ file can have; try the shortest track")]
    NoFreeForm,
    #[error(
        "the start and the goal are on two free-form surfaces, which share no parameters; choose two places on one"
    )]
    TwoFreeForms,
    #[error(
        "there is no floor with room to stand at the {end}; try a place that is more in the open, or a smaller clearance"
    )]
    NoFloor { end: End },
    #[error("there is no way on foot: doors must be open, and steps no higher than 26 cm; try a route through the air")]
    NoWayOnFoot,
    #[error(
        "what moves leaves no way from {place}, even after a minute's wait; try other ends, or a smaller clearance"
    )]
    Crowded { place: String },
    #[error("no view shows enough of this scene; check its up axis and its unit")]
    NothingToTour,
    #[error("there is no other good take of that")]
    NoOtherTake,
    #[error("no place with room for a camera has a view of that")]
    OutOfSight,
}

impl From<Cancelled> for PlanError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Start,
    Goal,
}

impl End {
    pub const BOTH: [Self; 2] = [Self::Start, Self::Goal];
}

impl std::fmt::Display for End {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(if *self == Self::Start { "start" } else { "goal" })
    }
}
