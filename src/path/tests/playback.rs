//! Whole documents: cuts, frames, batches, updates, and keys of every awkward kind.

use super::support::*;

fn document(shots: impl IntoIterator<Item = Shot>) -> Document {
    Document::new(shots.into_iter().collect())
}

#[test]
fn no_keys_give_no_pose_and_one_key_is_still() {
    let empty = Sampler::new(&document([Shot::default()]));
    assert_eq!((empty.pose(0.0), empty.shot_at(0.0), empty.frame_times(30.0).len()), (None, None, 0));

    for (time, loop_secs) in [(0.0, None), (2.0, None), (0.0, Some(3.0)), (1.0, Some(3.0))] {
        let key = Key::new(time, DVec3::ONE, facing(UpAxis::Y, 30.0, 10.0, 5.0));
        for shot in variants(&Shot { loop_secs, ..Shot::new(vec![key.clone()]) }) {
            let sampler = Sampler::new(&document([shot.clone()]));
            assert_eq!(sampler.duration(), time + loop_secs.unwrap_or(0.0));
            let [first, later] = [0.0, 2.5].map(|time| sampler.pose(time).unwrap());
            assert_eq!((first, first.position), (later, key.position), "{}", settings(&shot));
            assert!(matches!(shot.aim, Aim::Target(_)) || degrees_between(first.rotation, key.rotation) < 1e-9);
        }
    }
}

#[test]
fn two_keys_give_a_straight_steady_move() {
    let mut shot = pan(4.0, &[0.0, 80.0]);
    shot.keys[1].position = DVec3::new(4.0, 8.0, -12.0);
    for (orientation, timing) in ORIENTATIONS.into_iter().flat_map(|method| TIMINGS.map(|timing| (method, timing))) {
        let pose = play(&Shot { orientation, timing, ..shot.clone() }).pose(1.0);
        assert_under(pose.position.distance(DVec3::new(1.0, 2.0, -3.0)), 1e-12, timing);
        assert_under(degrees_between(pose.rotation, facing(UpAxis::Y, 20.0, 0.0, 0.0)), 0.1, (orientation, timing));
    }
}

#[test]
fn a_quaternion_and_its_negative_play_alike() {
    let mut random = Random(1);
    let tumble = turning(1.0, (0..12).map(|_| random.rotation()));
    let spin = turning(1.0, (0..5).map(|key| facing(UpAxis::Y, 100.0 * f64::from(key), -5.0 * f64::from(key), 5.0)));
    [Shot { loop_secs: Some(2.0), ..random.tour(6, UpAxis::Y) }, tumble, spin]
        .iter()
        .for_each(assert_signs_do_not_matter);
}

fn assert_signs_do_not_matter(shot: &Shot) {
    let mut negated = shot.clone();
    [0, 2, 3].into_iter().for_each(|key| negated.keys[key].rotation = -negated.keys[key].rotation);
    for (shot, negated) in variants(shot).zip(variants(&negated)) {
        let pairs = poses(&play(&shot), 20.0).into_iter().zip(poses(&play(&negated), 20.0));
        assert_under(most(pairs.map(|(a, b)| degrees_between(a.rotation, b.rotation))), 1e-6, settings(&shot));
    }
}

#[test]
fn a_cut_separates_shots_and_its_instant_shows_the_new_one() {
    let shots = [Random(1).tour(4, UpAxis::Y), Shot::default(), Random(2).tour(3, UpAxis::Y)];
    let (sampler, cut) = (Sampler::new(&document(shots.clone())), shots[0].duration());
    assert_eq!([cut - 1e-9, cut].map(|time| sampler.shot_at(time)), [Some(0), Some(2)]);
    assert_eq!(sampler.pose(cut - 0.25), Some(play(&shots[0]).pose(cut - 0.25)));
    assert_eq!(sampler.pose(cut), Some(play(&shots[2]).pose(0.0)));
    assert_eq!([0, 1, 2].map(|shot| sampler.shot_range(shot)), [0.0..cut, cut..cut, cut..sampler.duration()]);
    assert_eq!(sampler.pose(f64::INFINITY).unwrap().position, shots[2].keys[2].position);
    assert_eq!([-1.0, f64::NAN].map(|time| sampler.pose(time)), [sampler.pose(0.0); 2]);
}

#[test]
fn frames_land_on_cuts_and_on_the_end_despite_rounding() {
    for (secs, fps, frames_each) in [(0.1, 30.0, 3), (0.7, 10.0, 7), (1.1, 50.0, 55), (1.001, 30_000.0 / 1001.0, 30)] {
        let sampler = Sampler::new(&document(vec![on_a_line(&[(0.0, 0.0), (secs, 1.0)]); 500]));
        assert_eq!(sampler.frame_times(fps).len(), 500 * frames_each + 1);
        for (frame, time) in sampler.frame_times(fps).enumerate() {
            assert_eq!(sampler.shot_at(time), Some((frame / frames_each).min(499)), "{secs} s, frame {frame}");
        }
    }
    let short = Sampler::new(&document([on_a_line(&[(0.0, 0.0), (0.999, 1.0)])]));
    assert_eq!([30.0, 0.0, f64::NAN].map(|fps| short.frame_times(fps).len()), [30, 0, 0]);
}

#[test]
fn a_batch_has_the_bits_of_single_poses() {
    let mut random = Random(3);
    let mut shots: Vec<Shot> = variants(&random.tour(4, UpAxis::Y)).collect();
    shots.insert(1, on_a_line(&[(0.0, 7.0)]));
    shots.insert(2, on_a_line(&[(1.0, 7.0), (2.0, 9.0)]));
    shots.insert(3, turning(1.0, (0..20).map(|_| random.rotation())));
    let sampler = Sampler::new(&document(shots));
    let mut times: Vec<f64> = sampler.frame_times(24.0).collect();
    times.extend((0..200).map(|_| random.within(-5.0..sampler.duration() + 5.0)));
    times.extend([0.5, 0.6, f64::NAN, 0.7, f64::INFINITY, 0.1, 0.1, 0.1, 0.1, 0.1, -1.0]);
    let mut batch = vec![Pose::default()];
    sampler.poses(&times, &mut batch);
    assert_eq!(batch.len(), times.len());
    for (&time, &pose) in times.iter().zip(&batch) {
        assert_eq!(Some(pose), sampler.pose(time), "{time}");
    }
    let shot = sampler.shot(0).unwrap();
    shot.poses(&times, &mut batch);
    assert!(times.iter().map(|&time| shot.pose(time)).eq(batch));
}

#[test]
fn an_update_equals_a_fresh_compile_and_reuses_other_shots() {
    let mut document = document((0..4).map(|seed| Random(seed).tour(4, UpAxis::Y)));
    let old = Sampler::new(&document);
    let mut sampler = old.clone();
    document.shots[0].keys[1].position.y += 1.0;
    document.shots.swap(1, 3);
    for (up, reused) in [(UpAxis::Y, true), (UpAxis::Z, false)] {
        document.up = up;
        sampler.update(&document);
        let fresh = Sampler::new(&document);
        assert!(fresh.frame_times(10.0).all(|time| fresh.pose(time) == sampler.pose(time)));
        assert_eq!(std::ptr::eq(old.shot(3).unwrap(), sampler.shot(1).unwrap()), reused);
    }
}

#[test]
fn map_coordinates_change_nothing() {
    for near in variants(&Random(4).tour(5, UpAxis::Y)) {
        let mut far = near.clone();
        far.keys.iter_mut().for_each(|key| key.position += MAP_ORIGIN);
        if let Aim::Target(target) = &mut far.aim {
            *target += MAP_ORIGIN;
        }
        for (a, b) in poses(&play(&near), 20.0).iter().zip(poses(&play(&far), 20.0)) {
            assert_under(a.position.distance(b.position - MAP_ORIGIN), 1e-8, settings(&near));
            assert_under(degrees_between(a.rotation, b.rotation), 1e-3, settings(&near));
        }
    }
}

#[test]
fn signs_never_flip_within_a_shot() {
    for seed in 0..6 {
        let mut random = Random(seed);
        let mut shot = Shot { loop_secs: (seed % 2 == 0).then_some(2.0), ..random.tour(6, UpAxis::Y) };
        shot.keys.iter_mut().for_each(|key| key.rotation = random.rotation());
        shot.orientation = ORIENTATIONS[seed as usize % 4];
        for shot in variants(&shot) {
            let poses = poses(&play(&shot), 100.0);
            assert!(
                poses.windows(2).all(|pair| pair[0].rotation.dot(pair[1].rotation) > 0.9),
                "{seed} {}",
                settings(&shot)
            );
        }
    }
}

/// Valid shots at the file format's limits, full of coincidences.
pub fn awkward_shot(seed: u64) -> (Shot, UpAxis) {
    let mut random = Random(seed);
    let (up, size) = (random.pick(&UpAxis::ALL), random.pick(&[1e-200, 1e-9, 1.0, 1.0, 1e6, 1e11]));
    let origin = random.pick(&[DVec3::ZERO, DVec3::ZERO, MAP_ORIGIN]);
    let points = [DVec3::ZERO, DVec3::X, -DVec3::X, up.vector(), random.vector(), random.vector() * 1e-7];
    let points = points.map(|point| origin + point * size);
    let gaps = [2e-6, 0.01, 1.0, 1.0, 3.0, 1e5];
    let mut time = random.pick(&[0.0, 0.0, 1e-12, 5.0]);
    let count = random.pick(&[1, 2, 3, 4, 7]);
    let key = |_| {
        let [yaw, pitch, roll] = [(); 3].map(|()| random.pick(&[0.0, 0.0, 1e-7, 90.0, -90.0, 180.0, 33.0]));
        let rotation = facing(up, yaw, pitch, roll) * random.pick(&[1.0, -1.0, 1e-8, 1e8]);
        let pose = Pose::new(random.pick(&points), rotation, random.pick(&[0.01, 50.0, 179.0]));
        let key = Key { stop: random.pick(&[false, false, true]), ..Key::from_pose(time, pose) };
        time += random.pick(&gaps);
        key
    };
    let keys = (0..count).map(key).collect();
    let aims = [
        Aim::Keys,
        Aim::Keys,
        Aim::Target(random.pick(&points)),
        Aim::Ahead(random.pick(&[1e-300, size, 1e12])),
        Aim::Frenet,
    ];
    let shot = Shot {
        loop_secs: Some(random.pick(&gaps)).filter(|_| random.pick(&[true, false])),
        timing: random.pick(&TIMINGS),
        orientation: random.pick(&ORIENTATIONS),
        horizon: random.pick(&HORIZONS),
        aim: random.pick(&aims),
        ..Shot::new(keys)
    };
    (shot, up)
}

fn assert_sound(played: &ShotSampler, what: impl std::fmt::Debug) {
    let legs = played
        .leg_times()
        .windows(2)
        .flat_map(|leg| [0.0, 0.01, 0.37, 0.5, 1.0].map(|u| leg[0] + u * (leg[1] - leg[0])));
    for time in legs.chain([0.0]) {
        let (pose, motion) = (played.pose(time), played.motion(time));
        let rates = motion.speed + motion.acceleration + motion.turn_rate_degrees + motion.angular_acceleration_degrees;
        let is_unit = (pose.rotation.length() - 1.0).abs() < 1e-9
            && pose.rotation.to_array().iter().all(|part| part.abs() <= 1.0);
        let sound = pose.position.is_finite() && is_unit && limits::FOV_DEGREES.contains(&pose.fov_degrees);
        assert!(sound && rates.is_finite(), "{what:?} at {time}: {pose:?} {motion:?}");
    }
}

#[test]
fn awkward_shots_play_soundly_and_meet_their_keys() {
    for seed in 0..4000 {
        let (shot, up) = awkward_shot(seed);
        document([shot.clone()]).validate().unwrap();
        let played = play_in(&shot, up);
        assert_sound(&played, (seed, settings(&shot)));
        for (key, &time) in shot.keys.iter().zip(played.key_times()).filter(|_| shot.aim == Aim::Keys) {
            assert_under(degrees_between(played.rotation(time), key.pose().rotation), 1e-3, (seed, settings(&shot)));
        }
    }
}

#[test]
fn keys_that_a_drag_has_put_out_of_order_still_play() {
    for shot in variants(&on_a_line(&[(0.0, 0.0), (2.0, 1.0), (2.0, 3.0), (1.0, 4.0), (5.0, 6.0)])) {
        assert_sound(&play(&shot), settings(&shot));
        assert_eq!(play(&shot).position(5.0).x, 6.0);
    }
}

#[test]
fn an_update_equals_a_fresh_compile_after_any_edit_of_a_key() {
    let edits: [fn(&mut Shot); 8] = [
        |shot| shot.keys[3].position.y += 1.0,
        |shot| shot.keys[3].position = shot.keys[2].position,
        |shot| shot.keys[3].position.x += 0.001,
        |shot| shot.keys[3].time += 0.1,
        |shot| shot.keys[3].rotation = DQuat::IDENTITY,
        |shot| shot.keys[3].fov_degrees = 15.0,
        |shot| shot.keys[5].stop = true,
        |shot| shot.loop_secs = Some(9.0),
    ];
    for shot in variants(&Random(5).tour(50, UpAxis::Y)) {
        let mut document = document([shot]);
        let mut sampler = Sampler::new(&document);
        for (index, edit) in edits.iter().enumerate() {
            edit(&mut document.shots[0]);
            sampler.update(&document);
            let fresh = Sampler::new(&document);
            let same = fresh.frame_times(3.0).all(|time| fresh.pose(time) == sampler.pose(time));
            assert!(same, "edit {index}: {}", settings(&document.shots[0]));
        }
    }
}
