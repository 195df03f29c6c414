//! How good a picture is.

use glam::{DVec3, FloatExt, Vec3};

use super::frame::{Frame, median};
use super::{Gist, Sight, Spot};

/// From 0 at `low` to 1 at `high`, with no kink.
pub fn ramp(low: f64, high: f64, value: f64) -> f64 {
    let share = f64::inverse_lerp(low, high, value).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// A small piece of surface: a cell of a grid, and the side that is seen.
pub type Patch = ([i32; 3], u8);

/// What pictures are judged by.
#[derive(Clone, Copy)]
pub struct Taste {
    pub up: DVec3,
    /// The length of a visitor's metre.
    pub metre: f64,
    /// Toward the sun.
    pub sun: DVec3,
    /// Of the patches' grid.
    pub origin: DVec3,
    pub patch_size: f64,
    /// Where the picture should be of what stands on the ground, the height at which that starts.
    pub top_of_ground: Option<f64>,
}

/// Shares are of the whole picture.
#[derive(Clone, Default)]
pub struct Composition {
    /// From 0 to 1, for a camera in a room, and for one in the air.
    pub indoors: f64,
    pub outdoors: f64,
    /// The share within arm's reach.
    pub near: f64,
    /// As the picture of a whole subject, with room round it.
    pub portrait: f64,
    pub gist: Gist,
    /// Each with its area, which counts for more where there is detail.
    pub patches: Vec<(Patch, f32)>,
}

impl Taste {
    pub fn patch(&self, spot: &Spot) -> Patch {
        let axis = spot.normal.abs().max_position();
        // Walls tend to lie on round coordinates, where rounding would pick the cell.
        let cell = ((spot.point - self.origin) / self.patch_size + 0.37).floor().as_ivec3();
        (cell.into(), if spot.grain > 0.0 { 0 } else { 2 * axis as u8 + u8::from(spot.normal[axis] > 0.0) })
    }

    pub fn judge(&self, sight: &Sight, frame: &Frame) -> Composition {
        let ([columns, rows], camera, count) = (frame.size, frame.camera, frame.glimpses.len() as f64);
        let colours =
            Vec::from_iter(frame.glimpses.iter().map(|it| it.spot.map_or(Vec3::ZERO, |spot| sight.colour(&spot))));
        let (edges, texture) = edges(frame, &colours);
        let variety = (entropy(frame.spots().map(|(ray, _)| colours[ray])) / 2.5).min(1.0);
        // The eye goes to the middle.
        let weight = |ray: usize| 1.0 - 0.4 * frame.place(ray).length_squared();
        let detail = edges.iter().enumerate().map(|(ray, edge)| edge * weight(ray)).sum::<f64>()
            / (0..edges.len()).map(weight).sum::<f64>();
        // A wall or a door leaf beside the lens makes a band with nothing in it.
        let is_dull =
            Vec::from_iter((0..columns).map(|x| edges[x..].iter().step_by(columns).sum::<f64>() < 0.1 * rows as f64));
        let dull_band = is_dull.split(|is_dull| !is_dull).map(<[bool]>::len).max().unwrap_or(0) as f64 / columns as f64;

        let is_void =
            |ray: &usize| frame.glimpses[*ray].spot.is_none() && camera.ray(frame.place(*ray)).dot(self.up) < -0.03;
        let void = (0..edges.len()).filter(is_void).count() as f64 / count;
        let (fill, near) = (frame.share(|it| it.spot.is_some()), frame.share(|it| it.first < 1.08 * self.metre));
        let mean = |value: &dyn Fn(&Spot) -> f64| {
            frame.spots().map(|(_, spot)| value(spot)).sum::<f64>() / (fill * count).max(1.0)
        };
        let depth = mean(&|spot| (spot.distance / self.metre).min(6.0));
        // What stands or hangs close by, above all in the middle of the picture.
        let looms = |(ray, spot): (usize, &Spot)| {
            let (rise, middle) = (spot.normal.dot(self.up), 1.0 - frame.place(ray).x.abs());
            f64::from((-0.95..0.5).contains(&rise))
                * (1.0 - ramp(0.9, 1.9, spot.distance / self.metre))
                * (0.5 + middle)
        };
        let looming = frame.spots().map(looms).sum::<f64>() / count;
        // In a hall as in a closet, the view should lead somewhere, and no wall should stand before half of it.
        let mut distances = Vec::from_iter(
            frame.spots().filter(|(_, it)| it.normal.dot(self.up).abs() < 0.5).map(|(_, it)| it.distance),
        );
        distances.sort_by(f64::total_cmp);
        let far = distances.get(distances.len() * 9 / 10).copied().unwrap_or(0.0);
        let in_the_way = distances.partition_point(|&distance| distance < 0.3 * far) as f64 / count;
        // The eye follows the depth of a picture, and should not be led down into a corner of it.
        let deepest = frame.spots().filter(|(_, spot)| spot.distance >= far).map(|(ray, spot)| {
            let rise = (spot.point - camera.pose.position).dot(self.up) / spot.distance;
            DVec3::new(0.6 * frame.place(ray).x, rise.min(0.0) / (0.7 * camera.pose.half_height()), 1.0)
        });
        let deepest = deepest.sum::<DVec3>();
        let leads_off = ramp(0.4, 0.7, deepest.truncate().length() / deepest.z.max(1.0));
        let has_floor = ramp(0.0, 0.14, mean(&|spot| f64::from(spot.normal.dot(self.up) > 0.98)));
        // Rubble and ramps have many edges, and say little.
        let slopes = mean(&|spot| f64::from((0.25..0.98).contains(&spot.normal.dot(self.up))));
        // A cloud falls apart into its points from near by.
        let is_whole = 1.0 - 0.9 * mean(&|spot| ramp(0.012, 0.045, spot.grain / spot.distance));
        let sunlit = mean(&|spot| if spot.grain > 0.0 { 1.0 } else { ramp(-0.05, 0.3, spot.normal.dot(self.sun)) });
        let from_outside = frame.share(|it| it.passed_back);

        // Floors and ceilings are expected to be plain. A worktop right under the lens is not.
        let bareness = |spot: &Spot| {
            let is_level = spot.normal.dot(self.up).abs() > 0.9;
            if is_level && (spot.point - camera.pose.position).dot(self.up).abs() > self.metre { 0.4 } else { 1.0 }
        };
        let is_plain = 0.8 * ramp(0.12, 0.42, blanks(frame, &edges, bareness).iter().sum());
        // A picture is about what stands in its middle. The pattern of a floor is no subject.
        let is_central = |ray: usize| frame.place(ray).x.abs() < 0.5;
        let subject = frame.spots().filter(|(ray, spot)| is_central(*ray) && bareness(spot) == 1.0);
        let subject = 2.0 * subject.map(|(ray, _)| edges[ray]).sum::<f64>() / count;
        let top_row = &frame.glimpses[edges.len() - columns..];
        // A summit or a tower that runs out of the top.
        let is_cropped =
            (0.04..0.7).contains(&(top_row.iter().filter(|it| it.spot.is_some()).count() as f64 / columns as f64));

        let rich = (detail / 0.55).min(1.0) * (1.0 - is_plain) * (1.0 - 0.8 * ramp(0.0, 0.16, obstruction(frame)));
        let indoors = rich
            * (1.0 - 0.85 * ramp(0.1, 0.5, dull_band))
            * (1.0 - 0.9 * ramp(0.03, 0.45, looming.max(near)))
            * (0.25 + 0.75 * ramp(1.0, 3.6, depth))
            * (0.35 + 0.65 * has_floor)
            * (1.0 - 0.5 * leads_off)
            * (0.3 + 0.7 * ramp(0.04, 0.24, subject))
            * if is_only_furniture_cut(frame, self.up) { 0.55 } else { 1.0 }
            * (1.0 - 0.6 * ramp(0.15, 0.45, in_the_way))
            * (0.7 + 0.3 * ramp(1.15, 1.7, far / median(distances).max(1e-30)))
            * (0.7 + 0.3 * variety)
            * (1.0 - 0.7 * ramp(0.08, 0.35, slopes))
            * (1.0 - 0.9 * ramp(0.03, 0.25, void))
            * (1.0 - 0.9 * ramp(0.15, 0.6, from_outside))
            * ramp(0.3, 0.7, fill)
            * is_whole;
        let stands_out = self.top_of_ground.map_or(1.0, |top| {
            let standing = frame.spots().filter(|(_, spot)| spot.point.dot(self.up) > top);
            let central = standing.map(|(ray, _)| (1.0 - frame.place(ray).length_squared()).max(0.0)).sum::<f64>();
            0.05 + 0.95 * ramp(0.0, 0.2, central / count)
        });
        let outdoors = rich.powf(0.8)
            * stands_out
            * (0.4 + 0.6 * variety)
            * if is_cropped { 0.7 } else { 1.0 }
            * (1.0 - 0.7 * ramp(0.15, 0.6, dull_band))
            * (0.1 + 0.9 * ramp(0.1, 0.6, fill))
            * (1.0 - 0.5 * ramp(0.05, 0.5, void))
            * (1.0 - ramp(0.03, 0.3, near))
            * (0.5 + 0.5 * sunlit)
            * is_whole;

        // The outline is no detail, so the bare outside of a room counts for nothing. Nor does a flat roof say much.
        let walls = mean(&|spot| f64::from(spot.grain == 0.0 && spot.normal.dot(self.up).abs() < 0.5));
        let sunny_walls = mean(&|spot| {
            f64::from(spot.grain == 0.0 && spot.normal.dot(self.up).abs() < 0.5 && spot.normal.dot(self.sun) > 0.1)
        });
        let portrait = fill.powf(0.7)
            * ramp(0.03, 0.15, texture)
            * texture.min(0.45)
            * (1.0 - 0.7 * ramp(0.05, 0.4, blanks(frame, &edges, |_| 1.0)[0] / fill.max(1e-9)))
            * (1.0 - 0.4 * (walls - sunny_walls))
            * is_whole;

        let cell_area = 4.0 * camera.aspect * camera.pose.half_height().powi(2) / count;
        let patch = |(ray, spot): (usize, &Spot)| {
            let direction = (spot.point - camera.pose.position) / spot.distance;
            let solid_angle = cell_area * direction.dot(camera.pose.forward()).powi(3);
            // What is far off or seen edge on is hardly shown.
            let area = solid_angle * (spot.distance / self.patch_size).min(24.0).powi(2)
                / spot.normal.dot(-direction).max(0.3);
            (self.patch(spot), (area * (0.5 + edges[ray])) as f32)
        };
        Composition {
            indoors,
            outdoors,
            near,
            portrait,
            gist: Gist::of(frame, &colours),
            patches: frame.spots().map(patch).collect(),
        }
    }
}

/// The shares of the picture that its two largest areas without an edge take. Each spot counts as `weight` says.
fn blanks(frame: &Frame, edges: &[f64], weight: impl Fn(&Spot) -> f64) -> [f64; 2] {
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
fn obstruction(frame: &Frame) -> f64 {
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

/// Whether all that stands on the floor is at the side of the picture, and runs out of it.
fn is_only_furniture_cut(frame: &Frame, up: DVec3) -> bool {
    let [columns, rows] = frame.size;
    let has_furniture = |x: usize| {
        let spot = |row: usize| frame.glimpses[row * columns + x].spot;
        let behind = spot(rows * 2 / 3).map_or(f64::INFINITY, |spot| spot.distance);
        (0..rows / 2).filter_map(spot).any(|spot| spot.normal.dot(up).abs() < 0.5 && spot.distance < 0.7 * behind)
    };
    (has_furniture(0) || has_furniture(columns - 1)) && !(columns * 2 / 5..columns * 3 / 5).any(has_furniture)
}

/// In bits, of colours that are rounded to five levels a channel.
fn entropy(colours: impl Iterator<Item = Vec3>) -> f64 {
    let mut counts = [0.0_f64; 125];
    for colour in colours {
        counts[(colour * 5.0).as_uvec3().min(glam::UVec3::splat(4)).dot(glam::UVec3::new(1, 5, 25)) as usize] += 1.0;
    }
    let all: f64 = counts.iter().sum();
    counts.iter().filter(|&&count| count > 0.0).map(|count| count / all * (all / count).log2()).sum()
}

/// For each ray, from 0 to 1, how much it differs from the next one across or up; and the mean of that between spots.
fn edges(frame: &Frame, colours: &[Vec3]) -> (Vec<f64>, f64) {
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
