//! What a picture is made of: its edges, colours and blanks, and what its frame cuts off.

use glam::{DQuat, DVec3, Vec3};

use super::{Frame, Sight, Spot, median, ramp};

/// The shares of the picture that its two largest areas without an edge take. Each spot counts as `weight` says.
pub fn blanks(frame: &Frame, edges: &[f64], weight: impl Fn(&Spot) -> f64) -> [f64; 2] {
    let (columns, mut largest) = (frame.size[0], [0.0_f64; 2]);
    let mut left = Vec::from_iter(
        frame.glimpses.iter().zip(edges).map(|(it, &edge)| it.spot.as_ref().filter(|_| edge < 0.2).map(&weight)),
    );
    let mut waiting = Vec::new();
    for first in 0..left.len() {
        let mut area = 0.0;
        waiting.push(first);
        while let Some(ray) = waiting.pop() {
            let Some(own) = left.get_mut(ray).and_then(Option::take) else { continue };
            area += own;
            waiting.extend([ray + columns, ray.wrapping_sub(columns)]);
            waiting.extend(
                (ray % columns > 0)
                    .then(|| ray - 1)
                    .into_iter()
                    .chain((ray % columns + 1 < columns).then_some(ray + 1)),
            );
        }
        largest = [largest[0].max(area), largest[0].min(area).max(largest[1])];
    }
    largest.map(|area| area / left.len() as f64)
}

/// How much of the picture's width is taken by something that stands in its middle, with the view going by on both
/// sides: the end of a wall, a pillar, a rock.
pub fn obstruction(frame: &Frame) -> f64 {
    let [columns, rows] = frame.size;
    let distance = |ray: usize| frame.glimpses[ray].spot.map_or(f64::INFINITY, |spot| spot.distance);
    let depths = Vec::from_iter(
        (0..columns).map(|x| median((rows / 2..rows * 5 / 6).map(|row| distance(row * columns + x)).collect())),
    );
    let furthest = |depths: &[f64]| depths.iter().copied().fold(0.0, f64::max);
    let hiding = |x: usize| {
        let behind = furthest(&depths[..x]).min(furthest(&depths[x + 1..]));
        let is_nearer =
            if depths[x] < behind && behind.is_finite() { 1.0 - ramp(0.45, 0.8, depths[x] / behind) } else { 0.0 };
        is_nearer * (1.0 - ramp(0.3, 0.8, frame.place(x).x.abs()))
    };
    (0..columns).map(hiding).sum::<f64>() / columns as f64
}

/// The share of a picture that is bare wall, seen square on.
pub fn bare_wall_ahead(frame: &Frame, edges: &[f64]) -> f64 {
    let forward = frame.camera.pose.forward();
    let bare = frame.spots().filter(|(ray, spot)| edges[*ray] < 0.2 && spot.normal.dot(forward) < -0.9);
    bare.count() as f64 / edges.len() as f64
}

/// From 0 to 1, how plainly something of one colour fills the middle of a picture whose depth is `far`, and hides the
/// room: a door or a partition, whose creases would pass for detail.
pub fn screening(frame: &Frame, colours: &[Vec3], far: f64) -> f64 {
    let middle = || frame.spots().filter(|(ray, _)| frame.place(*ray).abs().max_element() < 0.45);
    let distance = median(middle().map(|(_, spot)| spot.distance).collect());
    (1.0 - ramp(0.6, 1.6, entropy(middle().map(|(ray, _)| colours[ray]))))
        * (1.0 - ramp(0.65, 0.9, distance / far.max(1e-30)))
}

/// The mean of `value` over the very middle of a picture, with nothing for the sky.
pub fn in_the_middle(frame: &Frame, value: impl Fn(usize, &Spot) -> f64) -> f64 {
    let weight = |ray: usize| 1.0 - ramp(0.3, 0.75, frame.place(ray).length());
    frame.spots().map(|(ray, spot)| weight(ray) * value(ray, spot)).sum::<f64>()
        / (0..frame.glimpses.len()).map(weight).sum::<f64>()
}

/// 1 for a spot on something that stands up from the ground, 0 on the ground, and -1 on what hangs before it.
pub fn stature(frame: &Frame, ray: usize, spot: &Spot, up: DVec3) -> f64 {
    let mut below = frame.glimpses[..=ray].iter().rev().step_by(frame.size[0]).skip(1).map(|glimpse| glimpse.spot);
    if below.clone().flatten().any(|below| below.distance > 1.2 * spot.distance) {
        return -1.0;
    }
    // A cloud of points has no normals, so the slope is taken to the next spot down.
    below
        .next()
        .flatten()
        .map_or(0.0, |below| ramp(0.2, 0.6, (spot.point - below.point).normalize_or_zero().dot(up).abs()))
}

/// Whether a ray sees nothing where there should be ground.
pub fn is_void(frame: &Frame, ray: usize, up: DVec3) -> bool {
    frame.glimpses[ray].spot.is_none() && frame.camera.ray(frame.place(ray)).dot(up) < -0.03
}

/// The share of a picture's lowest third that has no ground, or only stray points of a cloud.
pub fn foreground_holes(sight: &Sight, frame: &Frame, up: DVec3) -> f64 {
    /// In radians, so that no two rays try the same side.
    const GOLDEN_ANGLE: f64 = 2.4;
    // At a low angle, stray points cover for each other. From above, there is nothing beside them.
    let is_stray = |ray: usize, spot: Spot| {
        let aside = DQuat::from_axis_angle(up, GOLDEN_ANGLE * ray as f64) * up.any_orthonormal_vector();
        let above = spot.point + (3.0 * aside + 4.0 * up) * spot.grain;
        spot.grain > 0.0 && sight.touch(above, -up, f64::INFINITY).is_none()
    };
    let is_hole =
        |&ray: &usize| is_void(frame, ray, up) || frame.glimpses[ray].spot.is_some_and(|it| is_stray(ray, it));
    let rays = frame.glimpses.len() / 3;
    (0..rays).filter(is_hole).count() as f64 / rays as f64
}

/// From 0 to 1, how plainly a summit, a tower or a head runs out of the top of the picture.
pub fn beheading(frame: &Frame, up: DVec3) -> f64 {
    let typical = |value: &dyn Fn(&Spot) -> f64| median(frame.spots().map(|(_, spot)| value(spot)).collect());
    let (height, distance) = (typical(&|spot| spot.point.dot(up)), typical(&|spot| spot.distance));
    let top_row = frame.glimpses[frame.glimpses.len() - frame.size[0]..].iter().filter_map(|glimpse| glimpse.spot);
    let rises = top_row.map(|spot| ramp(0.06, 0.18, (spot.point.dot(up) - height) / distance.max(spot.distance)));
    (rises.sum::<f64>() / (0.08 * frame.size[0] as f64)).min(1.0)
}

/// Whether all that stands on the floor is at the side of the picture, and runs out of it.
pub fn is_only_furniture_cut(frame: &Frame, up: DVec3) -> bool {
    let [columns, rows] = frame.size;
    let has_furniture = |x: usize| {
        let spot = |row: usize| frame.glimpses[row * columns + x].spot;
        let behind = spot(rows * 2 / 3).map_or(f64::INFINITY, |spot| spot.distance);
        (0..rows / 2).filter_map(spot).any(|spot| spot.normal.dot(up).abs() < 0.5 && spot.distance < 0.7 * behind)
    };
    (has_furniture(0) || has_furniture(columns - 1)) && !(columns * 2 / 5..columns * 3 / 5).any(has_furniture)
}

/// In bits, of colours that are rounded to five levels a channel.
pub fn entropy(colours: impl Iterator<Item = Vec3>) -> f64 {
    let mut counts = [0.0_f64; 125];
    for colour in colours {
        counts[(colour * 5.0).as_uvec3().min(glam::UVec3::splat(4)).dot(glam::UVec3::new(1, 5, 25)) as usize] += 1.0;
    }
    let all: f64 = counts.iter().sum();
    counts.iter().filter(|&&count| count > 0.0).map(|count| count / all * (all / count).log2()).sum()
}

/// For each ray, from 0 to 1, how much it differs from the next one across or up; and the mean of that between spots.
pub fn edges(frame: &Frame, colours: &[Vec3]) -> (Vec<f64>, f64) {
    let (columns, mut sum, mut pairs) = (frame.size[0], 0.0, 0.0_f64);
    let mut difference = |a: usize, b: usize| match (&frame.glimpses[a].spot, &frame.glimpses[b].spot) {
        (None, None) => 0.0,
        (Some(one), Some(other)) => {
            let shape = if one.grain > 0.0 {
                // A cloud has no normals, and the ground recedes by this much.
                ramp(0.15, 0.5, (one.distance / other.distance).ln().abs())
            } else {
                let step = (other.point - one.point).dot(one.normal).abs() / one.distance;
                ramp(0.005, 0.04, step).max(ramp(0.01, 0.25, 1.0 - one.normal.dot(other.normal)))
            };
            let paint = ramp(0.03, 0.25, (colours[a] - colours[b]).abs().max_element().into());
            // An edge between two colours shows more than a crease in one.
            let both = (0.65 * shape + 0.7 * paint).min(1.0);
            (sum, pairs) = (sum + both, pairs + 1.0);
            both
        }
        _ => 0.5,
    };
    let edge = |ray: usize| {
        let across = difference(ray, if ray % columns + 1 < columns { ray + 1 } else { ray - 1 });
        let above = difference(ray, if ray + columns < colours.len() { ray + columns } else { ray - columns });
        f64::max(across, above)
    };
    let edges = (0..colours.len()).map(edge).collect();
    (edges, sum / pairs.max(1.0))
}
