use crate::path::{Audio, Corner, Finish, Lighting, Logo, Title, TitleStyle, Transition, TransitionKind};
use glam::{DQuat, DVec3};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use proptest::{num, option};

use super::VERSION_1;
use crate::files::decode_text;
use crate::path::limits::{self, MAX_COORDINATE};
use crate::path::{
    Aim, CHANNELS, Document, FollowSource, Followed, Height, Horizon, Key, Leg, Look, Orientation, Shot, Timing,
    UpAxis, Zoom,
};

/// Ordinary values, and any bit pattern within the limit: both zeros and subnormals too.
fn coordinate() -> impl Strategy<Value = f64> {
    prop_oneof![-1e3..1e3, num::f64::ANY.prop_map(|any| if any.is_finite() { any % MAX_COORDINATE } else { -0.0 })]
}

fn point() -> impl Strategy<Value = DVec3> {
    [coordinate(), coordinate(), coordinate()].prop_map(DVec3::from_array)
}

prop_compose! {
    /// Its time is the gap after the key before.
    fn key()(
        time in 1e-5..50.0, position in point(), axis in point(), w in 0.01..2.0,
        fov_degrees in limits::FOV_DEGREES, stop in any::<bool>(), leg in select(&Leg::ALL), target in option::of(point()),
        shares in any::<[Option<u16>; CHANNELS.len()]>(),
    ) -> Key {
        let rotation = DQuat::from_vec4((axis % 2.0).extend(w));
        let mut key = Key { fov_degrees, stop, leg, target, ..Key::new(time, position, rotation) };
        for (index, (channel, share)) in CHANNELS.iter().zip(shares).enumerate().skip(1) {
            key.set_channel(index, share.map(|share| channel.clamp(f64::from(share) / 700.0 - 5.0)));
        }
        key
    }
}

prop_compose! {
    fn shot()(
        name in any::<String>(), mut keys in vec(key(), 0..6), loop_secs in option::of(1e-5..50.0),
        timing in select(&Timing::ALL), orientation in select(&Orientation::ALL), horizon in select(&Horizon::ALL),
        aim in prop_oneof![
            select(&[Aim::Keys, Aim::Frenet, Aim::Targets, Aim::Follow]), point().prop_map(Aim::Target), (1e-9..1e3).prop_map(Aim::Ahead)
        ],
        (height, zoom, bank, framing) in (select(&Height::ALL), select(&Zoom::ALL), limits::BANK, [limits::FRAMING, limits::FRAMING]),
        [verticals, focuses_on_target, muted] in any::<[bool; 3]>(), track in vec(point(), 1..4), object in option::of(0..99_usize),
        transition in option::of((select(&TransitionKind::ALL), limits::TIME_SECS)),
    ) -> Shot {
        let source = object.map(|object| FollowSource { object, clip: "Run".into(), calm_secs: 0.5, start: 1.25 });
        let track = (0..).map(f64::from).zip(track).collect();
        let (followed, framing) = ((aim == Aim::Follow).then(|| Followed { track, source }.into()), framing.into());
        for index in 1..keys.len() {
            keys[index].time += keys[index - 1].time;
        }
        Shot { id: Default::default(), name, keys, loop_secs, timing, orientation, horizon, aim, unknown: None,
            followed, framing, height, bank, zoom, verticals, focuses_on_target, muted,
            transition: transition.map(|(kind, secs)| Transition { kind, secs }) }
    }
}

prop_compose! {
    fn finish()(
        titles in vec(("(?s).{0,30}", 0.0..99.0, 1e-3..9.0, select(&TitleStyle::ALL), option::of(point())), 0..3),
        logo in option::of((select(&Corner::ALL), limits::LOGO_SIZE)), markers in vec(limits::TIME_SECS, 0..4),
        audio in option::of((limits::TIME_SECS, limits::VOLUME, limits::TIME_SECS)),
        (fade_in_secs, fade_out_secs) in (limits::TIME_SECS, limits::TIME_SECS),
    ) -> Finish {
        let title = |(text, start, secs, style, point): (_, f64, f64, _, _)| Title { text, start, end: start + secs, style, point };
        Finish {
            titles: titles.into_iter().map(title).collect(), markers, fade_in_secs, fade_out_secs,
            logo: logo.map(|(corner, size)| Logo { file: "é \"a\".png".into(), corner, size }),
            audio: audio.map(|(offset_secs, volume, fade_secs)| Audio { file: "a.ogg".into(), offset_secs, volume, fade_secs }),
        }
    }
}

prop_compose! {
    fn look()(
        sun_azimuth_degrees in limits::SUN_AZIMUTH_DEGREES, sun_elevation_degrees in limits::SUN_ELEVATION_DEGREES,
        sun_strength in limits::SUN_STRENGTH, shadows in any::<bool>(), exposure in limits::EXPOSURE_STOPS,
        background in any::<Option<[u8; 3]>>(), point_size in limits::POINT_SIZE,
        (lighting, environment, environment_turn_degrees, ground) in
            (select(&Lighting::ALL), option::of("[a-zé ]{1,6}\\.(hdr|EXR)"), limits::SUN_AZIMUTH_DEGREES, option::of(-9e3..9e3)),
        (haze, clay, auto_exposure, white_balance_kelvin, bloom) in
            (limits::HAZE, any::<bool>(), any::<bool>(), limits::WHITE_BALANCE_KELVIN, limits::BLOOM),
    ) -> Look {
        let (environment, unknown) = (environment.map(Into::into), None);
        Look {
            sun_azimuth_degrees, sun_elevation_degrees, sun_strength, shadows, exposure, background, point_size, unknown,
            lighting, environment, environment_turn_degrees, ground, haze, clay, auto_exposure, white_balance_kelvin, bloom,
        }
    }
}

prop_compose! {
    fn document()(
        scene in option::of("[a-zé ]{1,6}/[a-z\"]{1,6}\\.glb"), up in select(&UpAxis::ALL), fps in limits::FPS,
        size in [limits::SIZE, limits::SIZE], look in prop_oneof![Just(Look::default()), look()],
        clip in option::of("(?s).{0,8}"), clearance in option::of(0.0..9.0), shots in vec(shot(), 0..4),
        finish in prop_oneof![Just(Finish::default()), finish()],
    ) -> Document {
        Document { scene: scene.map(Into::into), up, fps, size, look, clip, clearance, shots, finish, ..Document::default() }
    }
}

const SPLICES: &[&str] = &[
    "",
    "{",
    "}",
    "[",
    "]",
    ",",
    ":",
    "\"",
    "\\",
    "\n",
    "\r",
    "-",
    "0",
    "9",
    ".",
    "e",
    "e99",
    "é",
    "\0",
    "null",
    "NaN",
    "\\ud800",
    "\"x\": 1, ",
    "\"aim\": {}, ",
];

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn save_then_load_is_the_identity(mut document in document()) {
        let folder = tempfile::tempdir().unwrap();
        let folder = folder.path().canonicalize().unwrap();
        document.named_files_mut().for_each(|named| *named = folder.join(&named));
        document.save(folder.join("a.flypath")).unwrap();
        let loaded = Document::load(folder.join("a.flypath")).unwrap();
        // Debug tells -0 from 0, which == does not.
        prop_assert_eq!(format!("{:?}", loaded.document), format!("{document:?}"));
        prop_assert!(loaded.warnings.is_empty());
        let key_lines = document.to_json().lines().filter(|line| line.starts_with("      {\"time\"")).count();
        prop_assert_eq!(key_lines, document.key_count());
    }
}

proptest! {
    #![proptest_config(config(15_000))]

    #[test]
    fn a_mutated_file_is_refused_in_one_line_or_survives_a_save(
        edits in vec((any::<Index>(), 0..3usize, select(SPLICES)), 1..4),
        cut in option::weighted(0.1, any::<Index>()),
        text in select(&[VERSION_1, VERSION_1, include_str!("../../../../tests/fixtures/version-2-finish.flypath")]),
    ) {
        let mut bytes = text.as_bytes().to_vec();
        for (at, removed, splice) in edits {
            let start = at.index(bytes.len() - removed);
            bytes.splice(start..start + removed, splice.bytes());
        }
        bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(bytes.len())));
        match decode_text(&bytes).map(|text| Document::from_json(&text)) {
            Ok(Ok(loaded)) => prop_assert_eq!(super::read(&loaded.document.to_json()), loaded.document),
            Ok(Err(error)) => prop_assert_eq!(error.to_string().lines().count(), 1),
            Err(_) => prop_assert!(str::from_utf8(&bytes).is_err()),
        }
    }
}
