//! Splitting and joining shots.

use super::{KeyRef, Pace};
use crate::path::{Document, Followed, Key, Shot};

/// Cuts a shot at a key. Both parts get that key, so the camera's route and the film's length stay.
pub fn split(document: &mut Document, at: KeyRef) {
    let shot = &mut document.shots[at.shot];
    open_loop(shot);
    let start = shot.keys[at.key].time;
    let keys = shot.keys[at.key..].iter().map(|key| Key { time: key.time - start, ..key.clone() }).collect();
    shot.keys.truncate(at.key + 1);
    let later = shot.followed.as_deref().map(|followed| {
        let rest = followed.track.iter().filter(|point| point.0 >= start).map(|&(time, at)| (time - start, at));
        let mut track: Vec<_> = rest.collect();
        if track.is_empty() {
            track.extend(followed.track.last().map(|&(_, at)| (0.0, at)));
        }
        Followed { track, source: followed.source.clone() }.into()
    });
    let second = Shot {
        name: String::new(),
        keys,
        followed: later,
        transition: None,
        id: Default::default(),
        ..shot.settings()
    };
    document.shots.insert(at.shot + 1, second);
}

/// Removes the cut after shot `first`. Where the camera jumped, it now flies.
pub fn join(document: &mut Document, first: usize, pace: Pace) {
    let mut second = document.shots.remove(first + 1);
    let shot = &mut document.shots[first];
    if shot.keys.is_empty() {
        *shot = second;
        return;
    }
    if second.keys.is_empty() {
        return;
    }
    open_loop(shot);
    open_loop(&mut second);
    let (last, next) = (&shot.keys[shot.keys.len() - 1], &second.keys[0]);
    let same_pose = last.pose() == next.pose();
    let start = last.time + if same_pose { 0.0 } else { pace.leg_secs(shot, &last.pose(), &next.pose()) };
    let shared = usize::from(same_pose && next.time == 0.0);
    if let Some(last) = shot.keys.last_mut().filter(|_| shared == 1) {
        last.leg = next.leg;
    }
    shot.keys.extend(second.keys.into_iter().skip(shared).map(|key| Key { time: key.time + start, ..key }));
}

/// Turns a loop's closing leg into an ordinary one.
fn open_loop(shot: &mut Shot) {
    let time = shot.duration();
    if let (Some(_), Some(first)) = (shot.loop_secs.take(), shot.keys.first()) {
        shot.keys.push(Key { time, ..first.clone() });
    }
}

#[cfg(test)]
mod tests {
    use super::super::{shot_along_x, times};
    use super::*;

    const PACE: Pace = Pace { speed: 1.0, fps: 30.0 };

    #[test]
    fn removing_a_fresh_cut_gives_the_shot_back() {
        let whole = Document::new(vec![shot_along_x(&[0.0, 2.0, 5.0])]);
        let mut document = whole.clone();
        split(&mut document, KeyRef { shot: 0, key: 1 });
        assert_eq!(document.shots.iter().map(times).collect::<Vec<_>>(), [[0.0, 2.0], [0.0, 3.0]]);
        join(&mut document, 0, PACE);
        assert_eq!(document, whole);
    }

    #[test]
    fn a_jump_becomes_a_leg() {
        let mut document = Document::new(vec![shot_along_x(&[0.0, 4.0]), shot_along_x(&[0.0, 1.0])]);
        join(&mut document, 0, PACE);
        assert_eq!(times(&document.shots[0]), [0.0, 4.0, 8.0, 9.0]);
    }

    #[test]
    fn cutting_a_loop_keeps_its_closing_leg() {
        let mut document = Document::new(vec![Shot { loop_secs: Some(3.0), ..shot_along_x(&[0.0, 2.0]) }]);
        split(&mut document, KeyRef { shot: 0, key: 1 });
        assert_eq!(document.duration(), 5.0);
        assert_eq!(document.shots[1].keys[1].position, document.shots[0].keys[0].position);
    }
}
