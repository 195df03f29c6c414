//! Finding problems, and curing them.

use super::playback::awkward_shot;
use super::support::*;

fn problems_of(shot: &Shot) -> Vec<Problem> {
    let document = Document::new(vec![shot.clone()]);
    find_problems(&document, &Sampler::new(&document))
}

/// The first problem, which must be of `kind` and leave none of its kind once cured.
#[track_caller]
fn cured(shot: &Shot, kind: ProblemKind) -> Problem {
    let problems = problems_of(shot);
    let problem = problems.iter().find(|problem| problem.kind == kind);
    let problem = problem.unwrap_or_else(|| panic!("no {kind:?} in {problems:?}: {}", settings(shot)));
    let mut shot = shot.clone();
    problem.remedy.as_ref().unwrap().apply(&mut shot, UpAxis::Y);
    let left = problems_of(&shot);
    assert!(left.iter().all(|problem| problem.kind != kind), "{left:?}: {}", settings(&shot));
    problem.clone()
}

#[test]
fn good_shots_have_none() {
    let corner = through(2.0, &[[0.0; 3], [10.0, 0.0, 0.0], [10.0, 0.0, 10.0], [0.0, 0.0, 10.0]]);
    let hold = on_a_line(&[(0.0, 0.0), (2.0, 10.0), (4.0, 10.0), (6.0, 0.0)]);
    let shots =
        [corner, hold, pan(3.0, &[0.0, 30.0, 0.0]), pan(0.5, &[0.0, 90.0, 180.0, 270.0]), on_a_line(&[(0.0, 1.0)])];
    for shot in shots.into_iter().chain([orbit(DVec3::ZERO, DVec3::ONE, UpAxis::Y, 6.0)]) {
        for timing in TIMINGS {
            assert_eq!(problems_of(&Shot { timing, ..shot.clone() }), []);
        }
    }
}

#[test]
fn uneven_times_overshoot_until_paced() {
    let shot = on_a_line(&[(0.0, 0.0), (2.0, 1.0), (2.1, 2.0), (4.0, 3.0)]);
    let problem = cured(&shot, ProblemKind::Overshoot);
    assert_eq!((problem.start, problem.end), (0.0, 2.0));
    assert!(problem.message.contains("keys 1 and 2"), "{}", problem.message);

    let mut turns = pan(1.0, &[0.0, 20.0, 40.0, 60.0]);
    turns.keys.iter_mut().zip(&shot.keys).for_each(|(key, timed)| key.time = timed.time);
    assert!(cured(&turns, ProblemKind::Overshoot).message.contains("turns past"));
}

#[test]
fn doubling_back_is_a_cusp_until_it_is_a_stop() {
    let there_and_back = on_a_line(&[(0.0, 0.0), (2.0, 10.0), (4.0, 0.0)]);
    assert_under((cured(&there_and_back, ProblemKind::Cusp).start - 2.0).abs(), 1e-6, "time");
    let looping = Shot { loop_secs: Some(2.0), ..on_a_line(&[(0.0, 0.0), (2.0, 10.0)]) };
    assert_eq!(problems_of(&looping).iter().map(|problem| problem.kind).collect::<Vec<_>>(), [ProblemKind::Cusp; 2]);
}

#[test]
fn a_turn_that_reverses_sharply_is_a_cusp_until_it_pauses() {
    for (orientation, timing) in ORIENTATIONS.into_iter().flat_map(|method| TIMINGS.map(|timing| (method, timing))) {
        let shot = Shot { orientation, timing, ..pan(1.5, &[0.0, 90.0, 0.0]) };
        assert_under((cured(&shot, ProblemKind::Cusp).start - 1.5).abs(), 1e-3, settings(&shot));
    }
}

#[test]
fn a_whip_is_too_fast_until_it_has_more_time() {
    for timing in TIMINGS {
        let problem = cured(&Shot { timing, ..pan(0.25, &[0.0, 100.0]) }, ProblemKind::FastTurn);
        assert!(problem.message.contains("40") && problem.start == 0.0 && problem.end == 0.25, "{problem:?}");
        let close_pass = through(4.0, &[[-10.0, 0.0, 0.5], [10.0, 0.0, 0.5]]);
        cured(&Shot { timing, aim: Aim::Target(DVec3::ZERO), ..close_pass }, ProblemKind::FastTurn);
    }
}

#[test]
fn times_count_from_the_start_of_the_path_and_a_cut_is_no_turn() {
    let document = Document::new(vec![pan(3.0, &[170.0, 180.0]), Shot::default(), pan(0.25, &[0.0, 100.0])]);
    let problems = find_problems(&document, &Sampler::new(&document));
    let places: Vec<_> = problems.iter().map(|problem| (problem.shot, problem.start, problem.end)).collect();
    assert_eq!(places, [(2, 3.0, 3.25)]);
}

#[test]
fn remedies_leave_awkward_shots_valid() {
    for seed in 0..500 {
        let (shot, _) = awkward_shot(seed);
        for problem in problems_of(&shot).into_iter().take(4) {
            assert!(problem.start <= problem.end && problem.end <= shot.duration() + 1e-6, "{seed}: {problem:?}");
            let mut shot = shot.clone();
            problem.remedy.unwrap().apply(&mut shot, UpAxis::Y);
            Document::new(vec![shot]).validate().unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        }
    }
}
