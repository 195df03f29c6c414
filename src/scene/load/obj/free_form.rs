//! OBJ's free-form surfaces: Bezier and B-spline, rational or not.

use glam::{DVec3, DVec4};

use crate::scene::error::{invalid, require};
use crate::scene::load::input::{excerpt, number};
use crate::scene::{Fault, FreeForm};

pub const KEYWORDS: [&str; 8] = ["cstype", "deg", "surf", "parm", "end", "trim", "hole", "curv2"];
/// The format's own limit.
const MOST_DEGREE: f64 = 20.0;

type Weighted = (DVec3, f64);

/// What the statements so far say of the next surface.
#[derive(Default)]
pub struct Draft {
    kind: String,
    degrees: Vec<f64>,
    knots: [Vec<f64>; 2],
    /// From `surf` to `end`: its ranges, and its control points.
    body: Option<([[f64; 2]; 2], Vec<Weighted>)>,
}

fn numbers<'a>(words: impl Iterator<Item = &'a str>) -> Result<Vec<f64>, Fault> {
    let numbers: Vec<f64> = words.map(number).collect::<Result<_, _>>()?;
    require!(numbers.iter().all(|it| it.abs() < 1e100), "it has a number that is not finite");
    Ok(numbers)
}

impl Draft {
    pub fn is_open(&self) -> bool {
        self.body.is_some()
    }

    /// `vertex` gives a control point by its index as written. A surface comes at its `end`.
    pub fn obey(
        &mut self,
        keyword: &str,
        rest: &str,
        vertex: impl Fn(i64) -> Option<(DVec3, f64)>,
    ) -> Result<Option<FreeForm>, Fault> {
        let mut words = rest.split('#').next().unwrap_or_default().split_whitespace();
        match keyword {
            "cstype" => self.kind = Vec::from_iter(words).join(" "),
            "deg" => self.degrees = numbers(words)?,
            "parm" => {
                let axis = usize::from(words.next() == Some("v"));
                self.knots[axis] = numbers(words)?;
            }
            "curv2" => self.body = None,
            "surf" => {
                (self.body, self.knots) = Default::default();
                let [u0, u1, v0, v1] = numbers(words.by_ref().take(4))?[..] else {
                    return Err(invalid!("it has no range of parameters"));
                };
                let point = |word: &str| {
                    let index = word.split('/').next().and_then(|index| index.parse().ok());
                    index
                        .and_then(&vertex)
                        .ok_or_else(|| invalid!("its control point \"{}\" is no vertex", excerpt(word)))
                };
                self.body = Some(([[u0, u1], [v0, v1]], words.map(point).collect::<Result<_, _>>()?));
            }
            "end" => return self.body.take().map(|(range, points)| self.finish(range, &points)).transpose(),
            _ => {}
        }
        Ok(None)
    }

    fn finish(&self, mut range: [[f64; 2]; 2], points: &[(DVec3, f64)]) -> Result<FreeForm, Fault> {
        let (is_rational, basis) = self.kind.strip_prefix("rat ").map_or((false, &*self.kind), |basis| (true, basis));
        require!(
            ["bezier", "bspline"].contains(&basis),
            "its type is \"{}\", and only bezier and bspline are read",
            excerpt(basis)
        );
        let (mut knots, mut counts) = (self.knots.clone(), [0; 2]);
        for axis in 0..2 {
            let degree = self.degrees.get(axis).filter(|it| (1.0..=MOST_DEGREE).contains(*it));
            let degree = *degree.ok_or_else(|| invalid!("it needs two degrees, from 1 to {MOST_DEGREE}"))? as usize;
            let knots = &mut knots[axis];
            if let ("bezier", [first, .., last]) = (basis, &knots[..]) {
                *knots = [*first]
                    .into_iter()
                    .chain(knots.iter().flat_map(|&knot| vec![knot; degree]))
                    .chain([*last])
                    .collect();
            }
            require!(knots.len() >= 2 * degree + 2 && knots.is_sorted(), "its knots are too few, or not in order");
            counts[axis] = knots.len() - degree - 1;
            let [from, to] = range[axis];
            range[axis] = [from.min(to).max(knots[degree]), from.max(to).min(knots[counts[axis]])];
            require!(
                range[axis][1] - range[axis][0] > 1e-9 * range[axis][1].abs().max(1e-9),
                "its range of parameters is empty"
            );
        }
        let needed = counts[0].saturating_mul(counts[1]);
        require!(
            points.len() == needed,
            "its knots and degrees call for {needed} control points, and it has {}",
            points.len()
        );
        let weighted = |&(point, weight): &(DVec3, f64)| point.extend(1.0) * if is_rational { weight } else { 1.0 };
        let rows: Vec<Vec<DVec4>> = points.chunks(counts[0]).map(|row| row.iter().map(weighted).collect()).collect();
        require!(
            rows.iter().flatten().all(|it| it.is_finite() && it.w > 0.0),
            "a control point is not finite, or its weight is not positive"
        );
        Ok(FreeForm::new(&rows, [&knots[0], &knots[1]], range))
    }
}
