//! How good a picture is.

use glam::{DVec3, FloatExt, Vec3};

use super::features::{
    bare_wall_ahead, beheading, blanks, edges, entropy, foreground_holes, in_the_middle, is_only_furniture_cut,
    is_void, obstruction, screening, stature,
};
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
    /// From 0 for an object, which may have nothing round it, to 1 for land.
    pub flatness: f64,
}

/// Shares are of the whole picture.
#[derive(Clone, Default)]
pub struct Composition {
    /// From 0 to 1, for a camera in a room, and for one in the air.
    pub indoors: f64,
    pub outdoors: f64,
    /// From 0 to 1, how well a picture of a room bears being looked at for a whole shot.
    pub holds: f64,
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

        // Through a window, it is only the view outside.
        let emptiness = |ray: usize| if frame.glimpses[ray].first.is_finite() { 0.4 } else { 1.0 };
        let void = (0..edges.len()).filter(|&ray| is_void(frame, ray, self.up)).map(emptiness).sum::<f64>() / count;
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
        let recedes = ramp(1.15, 1.7, far / median(distances).max(1e-30));
        // An arch or a passage that leads to a blank wall promises what it does not keep.
        let ends = Vec::from_iter(frame.spots().filter(|(_, it)| it.distance >= 0.8 * far).map(|(ray, _)| edges[ray]));
        let is_dead_end = 1.0 - ramp(0.25, 0.5, ends.iter().sum::<f64>() / ends.len().max(1) as f64);
        // The eye follows the depth of a picture, and should not be led down into a corner of it.
        let deepest = frame.spots().filter(|(_, spot)| spot.distance >= far).map(|(ray, spot)| {
            let rise = (spot.point - camera.pose.position).dot(self.up) / spot.distance;
            DVec3::new(0.6 * frame.place(ray).x, rise.min(0.0) / (0.7 * camera.pose.half_height()), 1.0)
        });
        let deepest = deepest.sum::<DVec3>();
        let leads_off = ramp(0.4, 0.7, deepest.truncate().length() / deepest.z.max(1.0));
        let has_floor = ramp(0.0, 0.14, mean(&|spot| f64::from(spot.normal.dot(self.up) > 0.98)));
        let is_bare_floor = |(ray, spot): &(usize, &Spot)| edges[*ray] < 0.2 && spot.normal.dot(self.up) > 0.98;
        let bare_floor = frame.spots().filter(is_bare_floor).count() as f64 / count;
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
            * (0.7 + 0.3 * recedes)
            * (0.7 + 0.3 * variety)
            * (1.0 - 0.7 * ramp(0.08, 0.35, slopes))
            * (1.0 - 0.9 * ramp(0.03, 0.25, void))
            * (1.0 - 0.9 * ramp(0.15, 0.6, from_outside))
            * ramp(0.3, 0.7, fill)
            * is_whole;
        // A walk may pass by such pictures, but a shot should not dwell on them.
        let is_grey = 1.0 - ramp(0.0, 0.5, variety);
        // A ramp leads on, but what is too steep to walk up only bars the way.
        let heap = in_the_middle(frame, |_, spot| f64::from((0.25..0.85).contains(&spot.normal.dot(self.up))));
        let holds = (1.0 - 0.5 * ramp(0.25, 0.5, bare_floor))
            * (1.0 - 0.5 * screening(frame, &colours, far))
            * (1.0 - 0.3 * ramp(0.1, 0.35, frame.share(|it| it.first.is_infinite())))
            * (1.0 - 0.6 * ramp(0.15, 0.35, bare_wall_ahead(frame, &edges)))
            * (1.0 - 0.6 * is_dead_end)
            * (1.0 - 0.6 * ramp(0.1, 0.3, heap))
            * (1.0 - 0.5 * (1.0 - ramp(0.25, 0.65, in_the_middle(frame, |ray, _| edges[ray]))))
            // With no colour, depth is all that a picture has.
            * (1.0 - 0.5 * is_grey * (1.0 - recedes))
            * (1.0 - 0.6 * is_grey * ramp(0.3, 0.65, deepest.x.abs() / (0.6 * deepest.z.max(1.0))));
        let stands_out = self.top_of_ground.map_or(1.0, |top| {
            let standing = frame.spots().filter(|(_, spot)| spot.point.dot(self.up) > top);
            let central = standing.map(|(ray, _)| (1.0 - frame.place(ray).length_squared()).max(0.0)).sum::<f64>();
            0.05 + 0.95 * ramp(0.0, 0.2, central / count)
        });
        // A lawn in the middle, with the buildings pushed to the sides, is a picture of nothing.
        let centrepiece = in_the_middle(frame, |ray, spot| edges[ray] + stature(frame, ray, spot, self.up));
        // The holes in a scan, as over water, make a ragged foreground that would pass for detail. Its edge is no backdrop.
        let holes = mean(&|spot| f64::from(spot.grain > 0.0)) * foreground_holes(sight, frame, self.up).max(void - 0.1);
        let outdoors = rich.powf(0.8)
            * (1.0 - 0.8 * self.flatness * ramp(0.1, 0.4, holes))
            * stands_out
            * (0.15 + 0.85 * ramp(0.3, 1.0, centrepiece))
            * (0.4 + 0.6 * variety)
            * (1.0 - 0.65 * beheading(frame, self.up))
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
            holds,
            near,
            portrait,
            gist: Gist::of(frame, &colours),
            patches: frame.spots().map(patch).collect(),
        }
    }
}
