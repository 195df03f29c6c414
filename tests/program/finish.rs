//! Music, the kinds of video, and what players are told.
#![cfg(target_os = "linux")]

use std::fs;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::render::{names_in, short_film};
use crate::support::Sandbox;

/// Returns its output and its log.
pub fn ffmpeg(sandbox: &Sandbox, words: &str) -> (Vec<u8>, String) {
    let mut command = Command::new("ffmpeg");
    let run = command.args(words.split(' ')).current_dir(sandbox.path("")).stdin(Stdio::null()).output().unwrap();
    let log = String::from_utf8_lossy(&run.stderr).into_owned();
    assert!(run.status.success(), "{log}");
    (run.stdout, log)
}

/// Sets fields of `a.flypath`.
pub fn set(sandbox: &Sandbox, fields: Value) {
    let mut path: Value = serde_json::from_slice(&fs::read(sandbox.path("a.flypath")).unwrap()).unwrap();
    path.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    path["version"] = 2.into();
    sandbox.write("a.flypath", path.to_string());
}

/// A second of silence, and then a tone of half the full level.
pub fn write_music(sandbox: &Sandbox, name: &str) {
    ffmpeg(sandbox, "-y -f lavfi -i aevalsrc=0.5*sin(2000*t)*floor(min(t\\,1)):c=stereo:d=6 music.flac");
    fs::rename(sandbox.path("music.flac"), sandbox.path(name)).unwrap();
}

/// The peak of each quarter of a second, in tenths of the full level.
fn levels(sandbox: &Sandbox, video: &str) -> Vec<u8> {
    let bytes = ffmpeg(sandbox, &format!("-i {video} -af pan=mono|c0=c0 -ar 8000 -f s16le -")).0;
    let peak =
        |quarter: &[[u8; 2]]| quarter[200..1800].iter().map(|&it| i16::from_le_bytes(it).unsigned_abs()).max().unwrap();
    bytes.as_chunks().0.chunks_exact(2000).map(|quarter| (f64::from(peak(quarter)) / 3276.8).round() as u8).collect()
}

#[test]
fn a_video_has_its_music_trimmed_and_faded_whatever_the_names_and_titles() {
    let (sandbox, name) = (short_film(), "-af 'a';[b]:c%d é.flac");
    write_music(&sandbox, name);
    let titles = json!([{"text": "':drawtext=%{pts},[x];\\", "start": 0, "end": 9}]);
    set(&sandbox, json!({"titles": titles, "audio": {"file": name, "offset": 0.75, "volume": 1.6, "fade": 0.5}}));
    for video in ["a.mp4", "a.webm", "a.mov"] {
        sandbox.run(&["render", "a.flypath", "-o", video]).success();
        let levels = levels(&sandbox, video);
        assert!(
            levels.len() == 5 && levels.iter().zip([0, 8, 8, 8, 4]).all(|(a, b)| a.abs_diff(b) <= 1),
            "{video}: {levels:?}"
        );
    }
    sandbox.run(&["render", "a.flypath", "-o", "end.mov", "--frames", "3.."]).success();
    assert_eq!(levels(&sandbox, "end.mov"), [8, 4]);
    // A track that ends early does not end the film.
    set(&sandbox, json!({"audio": {"file": name, "offset": 5.5}}));
    sandbox.run(&["render", "a.flypath", "-o", "short.mov"]).success();
    assert_eq!(levels(&sandbox, "short.mov"), [5, 5, 0, 0, 0]);
}

#[test]
fn a_video_is_marked_as_a_panorama_for_players() {
    let sandbox = short_film();
    write_music(&sandbox, "a.flac");
    set(&sandbox, json!({"audio": {"file": "a.flac"}}));
    for (video, projection, size) in
        [("a.mp4", "equirect", "64x32"), ("a.webm", "equirect-stereo", "64x64"), ("a.mov", "equirect-stereo", "64x64")]
    {
        sandbox.run(&["render", "a.flypath", "-o", video, "--projection", projection, "--frames", "..2"]).success();
        let log = ffmpeg(&sandbox, &format!("-i {video} -f null -")).1;
        assert!(log.contains(": equirectangular") && log.contains(size) && log.contains("Audio:"), "{log}");
        assert_eq!(log.contains("top and bottom"), size == "64x64", "{log}");
    }
    sandbox.run(&["render", "a.flypath", "-o", "a.png", "--projection", "equirect"]).success();
    assert!(
        String::from_utf8_lossy(&fs::read(sandbox.path("a.png")).unwrap()).contains("<GPano:FullPanoHeightPixels>32<")
    );
}

#[test]
fn a_video_can_be_prores_or_gif_and_alpha_reaches_every_format_that_has_it() {
    let sandbox = short_film();
    for (output, codec) in [("a.mov", "prores"), ("a.gif", "gif")] {
        sandbox.run(&["render", "a.flypath", "-o", output]).success();
        let (pixels, log) = ffmpeg(&sandbox, &format!("-i {output} -fps_mode passthrough -f rawvideo -pix_fmt rgba -"));
        let middle = &pixels[4 * (64 * 48 * 2 + 64 * 24 + 32)..];
        assert!(log.contains(&format!("Video: {codec}")) && pixels.len() == 5 * 64 * 48 * 4, "{log}");
        assert!(pixels[0] < 4 && pixels[3] == 255 && middle[0] > 250, "{output}");
    }
    for (output, decoder) in [("b.png", ""), ("b.exr", ""), ("b.mov", ""), ("b.webm", "-c:v libvpx-vp9 ")] {
        sandbox.run(&["render", "a.flypath", "-o", output, "--transparent", "--at", "0.5"]).success();
        let pixels = ffmpeg(&sandbox, &format!("{decoder}-i {output} -f rawvideo -pix_fmt rgba -")).0;
        assert!(pixels.len() == 64 * 48 * 4 && pixels[3] < 3 && pixels[4 * (64 * 24 + 32) + 3] > 250, "{output}");
    }
}

#[test]
fn a_still_is_not_faded_and_a_fit_keeps_a_transition() {
    let (sandbox, transition) = (short_film(), json!({"kind": "fade", "seconds": 1}));
    let keys = Vec::from_iter((0..9).map(|time| json!({"time": time, "position": [0, 0, 8 + time]})));
    set(&sandbox, json!({"fade_in": 1, "shots": [{"keys": keys, "transition": transition}]}));
    sandbox.run(&["render", "a.flypath", "-o", "a.png"]).success();
    assert_eq!(image::open(sandbox.path("a.png")).unwrap().into_rgb8()[(32, 24)].0, [255; 3]);
    sandbox.run(&["convert", "a.flypath", "b.flypath", "--fit", "0.1,1"]).success();
    let fitted: Value = serde_json::from_slice(&fs::read(sandbox.path("b.flypath")).unwrap()).unwrap();
    assert_eq!((&fitted["shots"][0]["transition"], &fitted["fade_in"]), (&transition, &json!(1)));
}

#[test]
fn what_cannot_be_made_is_refused_and_leaves_nothing() {
    let sandbox = short_film();
    sandbox.write("noise.mp3", "not music");
    let before = names_in(&sandbox.path(""));
    for (music, words, cause) in [
        ("gone.mp3", "render a.flypath -o a.mp4", "gone.mp3"),
        ("noise.mp3", "render a.flypath -o a.mp4", "no sound in it"),
        ("noise.mp3", "render a.flypath -o noise.mp3", "overwrite the input"),
        ("noise.mp3", "render a.flypath -o a.mp4 --transparent", ".webm"),
        ("noise.mp3", "render a.flypath -o a.png --at 7", "0..5"),
        ("noise.mp3", "render a.flypath -o nowhere/a.png", "nowhere"),
        ("noise.mp3", "render a.flypath -o out --size 20000x4", "only a still"),
        ("noise.mp3", "render a.flypath -o a.png --slurm 2", "one frame"),
        ("noise.mp3", "join a.flypath nowhere -o a.mp4", "nowhere"),
        ("noise.mp3", "join a.flypath . -o a.mp4", "no PNG frames"),
        ("noise.mp3", "join a.flypath . -o a.txt", "must be a video"),
        ("gone.mp3", "collect a.flypath -o out", "gone.mp3"),
        ("noise.mp3", "collect a.flypath -o .", "has files in it"),
    ] {
        set(&sandbox, json!({"audio": {"file": music}}));
        let message = sandbox.run(&Vec::from_iter(words.split(' '))).refusal();
        assert!(message.contains(cause), "{words}: {message}");
        assert_eq!(names_in(&sandbox.path("")), before, "{words}");
    }
    assert!(sandbox.run(&["render", "a.flypath", "-o", "out", "--estimate"]).success().starts_with("About "));
    assert_eq!(names_in(&sandbox.path("")), before);
}

#[test]
#[ignore = "needs the corpus"]
fn a_tour_captions_the_rooms_that_the_file_names() {
    let (sandbox, house) = (Sandbox::new(), crate::corpus::file("formats/ifc/duplex.ifc"));
    sandbox.run(&["tour", house.to_str().unwrap(), "-o", "a.flypath", "--captions", "--seconds", "20"]).success();
    let path: Value = serde_json::from_slice(&fs::read(sandbox.path("a.flypath")).unwrap()).unwrap();
    let (names, titles) =
        (Vec::from_iter(path["shots"].as_array().unwrap().iter().map(|shot| &shot["name"])), path["titles"].as_array());
    assert!(
        titles.is_some_and(|titles| titles.len() > 1
            && titles.iter().all(|title| title["text"] != "Overview" && names.contains(&&title["text"]))),
        "{path}"
    );
}
