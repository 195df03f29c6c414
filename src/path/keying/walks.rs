//! A walk is a run of keys that look level along their route, as Ctrl+click stands them.

use glam::DVec3;

use crate::path::{Aim, Document, Key, Shot, UpAxis, shot_problems};

/// Turns a key that has another after it to look level, midway between the legs that reach and leave it.
pub fn face_along_route(shot: &mut Shot, index: usize, up: UpAxis) {
    let [before, here, after] = [index.saturating_sub(1), index, index + 1].map(|key| &shot.keys[key]);
    let midway = heading(before, here, up) + heading(here, after, up);
    if midway.length() > 0.1 {
        shot.keys[index].rotation = up.look_along(midway);
    }
}

fn heading(from: &Key, to: &Key, up: UpAxis) -> DVec3 {
    (to.position - from.position).reject_from(up.vector()).normalize_or_zero()
}

/// Turns the keys that a fix has `added` to a walk along their detour, or the camera would sidle through it. A shot
/// that this would make turn too fast is left as it is.
pub fn face_detours(document: &mut Document, added: &[(usize, usize)]) {
    let up = document.up;
    for of_shot in added.chunk_by(|a, b| a.0 == b.0) {
        let shot = &mut document.shots[of_shot[0].0];
        let mut turned = shot.clone();
        for run in of_shot.chunk_by(|a, b| a.1 + 1 == b.1) {
            let ends = run[0].1.checked_sub(1).map(|key| &shot.keys[key]).zip(shot.keys.get(run[run.len() - 1].1 + 1));
            if shot.aim == Aim::Keys && ends.is_some_and(|(from, to)| is_walk(from, to, up)) {
                run.iter().for_each(|&(_, key)| face_along_route(&mut turned, key, up));
            }
        }
        if turned != *shot && shot_problems(&turned, up).len() <= shot_problems(shot, up).len() {
            *shot = turned;
        }
    }
}

/// A key framed by hand is hardly ever exactly level, and keeps looking at its subject.
fn is_walk(from: &Key, to: &Key, up: UpAxis) -> bool {
    let ways = [from, to].map(|key| key.pose().forward());
    ways.iter().all(|way| way.dot(up.vector()).abs() < 1e-9 && way.dot(heading(from, to, up)) > 0.2)
}
