//! Relaxes a clear polyline like an elastic band: tension shortens it, stiffness rounds it, and the scene pushes it
//! away. Each round solves for all points at once, and is kept only if every step is still clear.

use glam::{DMat3, DVec3};

use super::search::MARGIN;
use super::{Planner, guide};
use crate::progress::Cancelled;
use crate::scene::{Nearest, Segment};

/// Bounds the work. The band only guides the keys, whose own curve is checked afterwards.
const ROUNDS: usize = 40;
/// Enough for a floor and two walls.
const CONTACTS_KEPT: usize = 3;
/// How steeply the band climbs away from an end that has less room than it would like.
const CLIMB: f64 = 0.12;

#[derive(Clone, Copy)]
pub struct Band {
    /// The room that it would like; more than the clearance.
    pub comfort: f64,
    /// The length over which a corner is rounded.
    pub rounding: f64,
    /// Whether it stays near where it began, instead of taking the short way.
    pub is_tethered: bool,
}

impl Planner<'_> {
    /// The ends stay where they are.
    pub(super) fn relax(&self, way: &[DVec3], band: Band) -> Result<Vec<DVec3>, Cancelled> {
        let length = guide::length(way);
        let most_steps = if band.is_tethered { 8000.0 } else { 600.0 };
        let first = guide::subdivide(way, (band.comfort / 2.0).clamp(length / most_steps, length / 16.0));
        if first.len() < 3 {
            return Ok(first);
        }
        let end_rooms = [first[0], first[first.len() - 1]].map(|end| self.obstacles.room(end, band.comfort));
        let wish = |gone: f64| (end_rooms[0] + CLIMB * gone).min(end_rooms[1] + CLIMB * (length - gone));
        let wishes = guide::distances(&first).into_iter().map(|gone| wish(gone).min(band.comfort)).collect();
        let spacing = length / (first.len() - 1) as f64;
        let contacts = vec![Vec::new(); first.len() - 1];
        let mut state =
            State { band, clearance: self.clearance, spacing, wishes, contacts, points: first.clone(), first };

        let measure = |points: &[DVec3]| -> Vec<Option<Nearest>> {
            let nearest = |pair: &[DVec3]| self.obstacles.nearest(Segment::new(pair[0], pair[1]), 1.2 * band.comfort);
            points.windows(2).map(nearest).collect()
        };
        let mut nearest = measure(&state.points);
        state.remember(&nearest);
        let mut damping = 1.0;
        for round in 0..ROUNDS {
            self.progress.check()?;
            self.progress.set(round as f32 / ROUNDS as f32);
            let trial = state.step(damping);
            let measured = measure(&trial);
            let room = |nearest: &Option<Nearest>| nearest.map_or(f64::INFINITY, |nearest| nearest.distance);
            let keeps_room = |(now, before)| room(now) >= room(before).min(MARGIN * self.clearance) * (1.0 - 1e-9);
            if measured.iter().zip(&nearest).all(keeps_room) {
                let moved = trial.iter().zip(&state.points).map(|(a, b)| a.distance(*b)).fold(0.0, f64::max);
                if moved < 0.005 * band.comfort && damping < 0.1 {
                    return Ok(trial);
                }
                state.points = trial;
                state.remember(&measured);
                (nearest, damping) = (measured, (damping / 2.0).max(0.002));
            } else {
                state.remember(&measured);
                state.remember(&nearest);
                damping *= 6.0;
            }
        }
        Ok(state.points)
    }
}

struct State {
    band: Band,
    clearance: f64,
    spacing: f64,
    first: Vec<DVec3>,
    points: Vec<DVec3>,
    /// The room that each point would like.
    wishes: Vec<f64>,
    /// For each step, points of the scene near it. With only the nearest, it would bounce between two walls.
    contacts: Vec<Vec<DVec3>>,
}

impl State {
    fn offset_from(&self, step: usize, contact: DVec3) -> DVec3 {
        Segment::new(self.points[step], self.points[step + 1]).nearest(contact) - contact
    }

    fn remember(&mut self, nearest: &[Option<Nearest>]) {
        for (step, nearest) in nearest.iter().enumerate().filter_map(|(step, it)| Some((step, (*it)?.point))) {
            let mut contacts = std::mem::take(&mut self.contacts[step]);
            let away = |contact: DVec3| self.offset_from(step, contact).normalize_or_zero();
            contacts.retain(|&old| away(old).dot(away(nearest)) < 0.9);
            contacts.insert(0, nearest);
            contacts.truncate(CONTACTS_KEPT);
            self.contacts[step] = contacts;
        }
    }

    /// The points of least energy, with each contact standing for a plane. Weights are relative to tension.
    fn step(&self, damping: f64) -> Vec<DVec3> {
        let Self { band, spacing, points, .. } = self;
        let (count, per_comfort) = (points.len(), (spacing / band.comfort).powi(2));
        let mut elastic = System::new(count);
        for index in 0..count {
            elastic.chain(points, index, &[-1.0, 1.0], 1.0);
            elastic.chain(points, index, &[1.0, -2.0, 1.0], (band.rounding / spacing).powi(2));
            let hold = if index == 0 || index == count - 1 { 1e12 } else { damping * per_comfort };
            elastic.spring(index, DMat3::IDENTITY * hold, DVec3::ZERO);
            if band.is_tethered {
                let tether = DMat3::IDENTITY * (2.0 * spacing / band.rounding).powi(2);
                elastic.spring(index, tether, self.first[index] - points[index]);
            }
        }

        // A plane only pushes, so which of them act is found by trying.
        let mut moves = vec![DVec3::ZERO; count];
        for _ in 0..3 {
            let mut system = elastic.clone();
            for (step, contacts) in self.contacts.iter().enumerate() {
                for &contact in contacts {
                    let (normal, room) = self.offset_from(step, contact).normalize_and_length();
                    let play = band.comfort - self.clearance;
                    let weight = 3.0 * per_comfort * play / ((room - self.clearance).max(0.0) + 0.05 * play);
                    let along_normal = DMat3::from_cols(normal * normal.x, normal * normal.y, normal * normal.z);
                    for index in [step, step + 1] {
                        let lack = self.wishes[index] - normal.dot(points[index] - contact);
                        if lack > normal.dot(moves[index]).min(0.0) {
                            system.spring(index, along_normal * weight, normal * lack);
                        }
                    }
                }
            }
            moves = system.solve();
        }
        (moves[0], moves[count - 1]) = (DVec3::ZERO, DVec3::ZERO);
        points.iter().zip(moves).map(|(point, step)| *point + step).collect()
    }
}

/// How far from the diagonal an entry can be: two points of three coordinates.
const REACH: usize = 6;

/// Normal equations for the moves of a chain of points.
#[derive(Clone)]
struct System {
    /// `rows[i][k]` is the entry in row `i` and column `i + k`.
    rows: Vec<[f64; REACH + 1]>,
    right: Vec<f64>,
}

impl System {
    fn new(points: usize) -> Self {
        Self { rows: vec![[0.0; REACH + 1]; 3 * points], right: vec![0.0; 3 * points] }
    }

    /// Asks for a difference of the points from `first` on to vanish.
    fn chain(&mut self, points: &[DVec3], first: usize, factors: &[f64], weight: f64) {
        let Some(points) = points.get(first..first + factors.len()) else { return };
        let now: DVec3 = points.iter().zip(factors).map(|(point, factor)| (*point - points[0]) * factor).sum();
        for (index, factor) in factors.iter().enumerate() {
            for axis in 0..3 {
                let row = 3 * (first + index) + axis;
                self.right[row] -= weight * factor * now[axis];
                for (later, other) in factors[index..].iter().enumerate() {
                    self.rows[row][3 * later] += weight * factor * other;
                }
            }
        }
    }

    /// Asks for one point to move by `goal`.
    fn spring(&mut self, point: usize, stiffness: DMat3, goal: DVec3) {
        for axis in 0..3 {
            self.right[3 * point + axis] += stiffness.col(axis).dot(goal);
            for other in axis..3 {
                self.rows[3 * point + axis][other - axis] += stiffness.col(axis)[other];
            }
        }
    }

    /// The matrix is positive definite, so elimination needs no pivots.
    fn solve(self) -> Vec<DVec3> {
        let Self { mut rows, mut right } = self;
        let count = rows.len();
        for row in 0..count {
            let pivot = rows[row];
            for below in 1..=REACH.min(count - 1 - row) {
                let factor = pivot[below] / pivot[0];
                right[row + below] -= factor * right[row];
                rows[row + below].iter_mut().zip(&pivot[below..]).for_each(|(entry, above)| *entry -= factor * above);
            }
        }
        for row in (0..count).rev() {
            let known: f64 = rows[row][1..].iter().zip(&right[row + 1..]).map(|(entry, value)| entry * value).sum();
            right[row] = (right[row] - known) / rows[row][0];
        }
        right.as_chunks().0.iter().copied().map(DVec3::from_array).collect()
    }
}
