//! Spreads the jumps of a sampled signal over time, and leaves the rest of it exactly as it was.

use std::f64::consts::{PI, TAU};

use crate::curve::vector::Vector;

/// The blurred signal takes over wholly within this many reaches of a jump, which hold 96% of a raised cosine.
const WHOLLY: f64 = 0.7;
/// It hands back over as many reaches again.
const NOT_AT_ALL: f64 = 1.4;

/// `values` at `clocks`, blurred by a raised cosine of half-width `reach` round the steps that are marked in `jumps`.
/// Each comes with the share of it that was kept.
///
/// Step `i` goes from value `i` to the next. A closed signal's steps repeat, each lap multiplied by `lap_sign`.
pub(super) fn calm<T: Vector>(
    clocks: &[f64],
    values: &[T],
    jumps: &[bool],
    reach: f64,
    lap_sign: Option<f64>,
) -> Vec<(T, f64)> {
    let span = clocks[clocks.len() - 1];
    if !jumps.contains(&true) || span <= 0.0 {
        return values.iter().map(|&value| (value, 1.0)).collect();
    }
    let (reach, laps) = match lap_sign {
        Some(sign) => (reach.min(span / 3.0), vec![(-span, sign), (0.0, 1.0), (span, sign)]),
        None => (reach, vec![(0.0, 1.0)]),
    };
    let (mut blur, mut jump_clocks) = (Blur::new(reach), Vec::new());
    for &(offset, sign) in &laps {
        for (step, &jumps) in jumps.iter().enumerate() {
            let clock = offset + 0.5 * (clocks[step] + clocks[step + 1]);
            blur.push(clock, (values[step + 1] - values[step]) * sign);
            jump_clocks.extend(jumps.then_some(clock));
        }
    }
    let start = values[0] - blur.sums[laps.len() / 2 * jumps.len()][0];
    let calmed = |(&clock, &value): (&f64, &T)| {
        let next = jump_clocks.partition_point(|&jump| jump < clock);
        let nearest = &jump_clocks[next.saturating_sub(1)..jump_clocks.len().min(next + 1)];
        let kept: f64 = nearest.iter().map(|jump| share_kept((jump - clock).abs() / reach)).product();
        (if kept == 1.0 { value } else { value + (start + blur.at(clock) - value) * (1.0 - kept) }, kept)
    };
    clocks.iter().zip(values).map(calmed).collect()
}

fn share_kept(reaches: f64) -> f64 {
    let x = ((reaches - WHOLLY) / (NOT_AT_ALL - WHOLLY)).clamp(0.0, 1.0);
    x * x * x * (10.0 + x * (6.0 * x - 15.0))
}

/// A sum of steps, each rising as 1/2 + x/2 + sin(pi x)/(2 pi) over the x in -1..1 reaches from its clock. That
/// separates into four running sums, so a value costs the same however many steps are in reach.
struct Blur<T> {
    reach: f64,
    /// In reaches.
    places: Vec<f64>,
    /// Of the steps before each place: alone, and times the place, its cosine and its sine.
    sums: Vec<[T; 4]>,
}

impl<T: Vector> Blur<T> {
    fn new(reach: f64) -> Self {
        Self { reach, places: Vec::new(), sums: vec![[T::default(); 4]] }
    }

    fn push(&mut self, clock: f64, step: T) {
        let (place, sums) = (clock / self.reach, self.sums[self.places.len()]);
        let (sin, cos) = (PI * place).sin_cos();
        let factors = [1.0, place, cos, sin];
        self.places.push(place);
        self.sums.push(std::array::from_fn(|term| sums[term] + step * factors[term]));
    }

    fn at(&self, clock: f64) -> T {
        let place = clock / self.reach;
        let [passed, begun] = [-1.0, 1.0].map(|side| self.sums[self.places.partition_point(|&at| at < place + side)]);
        let [plain, placed, cosines, sines] = std::array::from_fn(|term| begun[term] - passed[term]);
        let (sin, cos) = (PI * place).sin_cos();
        passed[0] + (plain * (1.0 + place) - placed) * 0.5 + (cosines * sin - sines * cos) * (1.0 / TAU)
    }
}
