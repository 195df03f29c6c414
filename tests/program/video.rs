//! `flypath render` through ffmpeg, and through stand-ins for it that fail.
#![cfg(target_os = "linux")]

use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{fs, thread};

use crate::render::{names_in, short_film};
use crate::support::{Run, Sandbox, program};

/// A render to an existing `out/film.mp4`, with a shell script in the place of ffmpeg. It heeds Ctrl+C even where the
/// tests themselves run in the background, and it ignores hang-ups, as under `nohup`.
fn with_stand_in(sandbox: &Sandbox, script: Option<&str>) -> Command {
    if let Some(script) = script {
        let text =
            format!("#!/bin/sh\nPATH=/usr/bin:/bin\nfor last; do :; done\necho half > \"${{last#file:}}\"\n{script}\n");
        fs::set_permissions(sandbox.write("bin/ffmpeg", text), fs::Permissions::from_mode(0o755)).unwrap();
    }
    sandbox.write("out/film.mp4", "the old film");
    let mut command = Command::new("/usr/bin/env");
    command.args(["--default-signal=INT", "--ignore-signal=HUP"]).arg(program());
    command.args(["render", "a.flypath", "-o", "out/film.mp4", "--size", "256x256"]);
    command.current_dir(sandbox.path("")).env("HOME", sandbox.path("")).env("PATH", sandbox.path("bin"));
    command
}

#[track_caller]
fn assert_only_the_old_film(sandbox: &Sandbox) {
    assert_eq!(names_in(&sandbox.path("out")), ["film.mp4"]);
    assert_eq!(fs::read_to_string(sandbox.path("out/film.mp4")).unwrap(), "the old film");
}

#[test]
fn a_video_has_every_frame_in_true_colour_whatever_its_name_and_size() {
    let sandbox = short_film();
    let path = fs::read_to_string(sandbox.path("a.flypath")).unwrap();
    sandbox.write("a.flypath", path.replace("#000000", "#c83c1e"));
    fs::create_dir(sandbox.path("-y pipe:%d")).unwrap();
    for (name, width, height) in
        [("-i $(touch x); 'é\" %03d.mp4", 64, 48), ("-y pipe:%d/a:b.WEBM", 65, 47), ("odd.mp4", 65, 47)]
    {
        sandbox
            .run(&["render", "a.flypath", &format!("--output={name}"), "--size", &format!("{width}x{height}")])
            .success();
        fs::rename(sandbox.path(name), sandbox.path("film")).unwrap();
        let options = [
            "-fps_mode",
            "passthrough",
            "-sws_flags",
            "accurate_rnd+full_chroma_int",
            "-f",
            "rawvideo",
            "-pix_fmt",
            "rgb24",
            "-",
        ];
        let decoded = Command::new("ffmpeg").arg("-i").arg(sandbox.path("film")).args(options).output().unwrap();
        assert_eq!(decoded.stdout.len(), 5 * width * height * 3, "{name}");
        assert!(String::from_utf8_lossy(&decoded.stderr).contains(" 4 tbr"), "{name}");
        let corner = &decoded.stdout[..3];
        assert!(corner.iter().zip([0xc8, 0x3c, 0x1e]).all(|(a, b)| a.abs_diff(b) <= 3), "{name}: {corner:?}");
    }
    assert_eq!(names_in(&sandbox.path("")), ["-y pipe:%d", "a.flypath", "film", "markers.bin", "markers.gltf"]);
}

#[test]
fn a_missing_or_failing_ffmpeg_is_explained_and_the_old_film_stays() {
    for (script, cause) in [
        (None, "apt-get install ffmpeg"),
        (Some("echo 'Unknown encoder' >&2; exit 1"), "Unknown encoder"),
        (Some("exit 0"), "stopped before"),
        (Some("cat > /dev/null; kill -9 $$"), "signal"),
        (Some("cat > /dev/null; echo 'Error writing trailer: No space left on device' >&2"), "No space left"),
    ] {
        let sandbox = short_film();
        let message = Run::from(with_stand_in(&sandbox, script).output().unwrap()).refusal();
        assert!(message.contains(cause), "{script:?}: {message}");
        assert_only_the_old_film(&sandbox);
    }
}

#[test]
fn an_interrupt_stops_a_render_even_when_ffmpeg_hangs() {
    let sandbox = short_film();
    let mut command = with_stand_in(&sandbox, Some("head -c 1000 > /dev/null; touch started; exec sleep 600"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    while !sandbox.path("started").exists() && child.try_wait().unwrap().is_none() {
        thread::sleep(Duration::from_millis(10));
    }
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    let run = Run::from(child.wait_with_output().unwrap());
    assert_eq!(run.status, 130, "{}", run.stderr);
    assert_only_the_old_film(&sandbox);
}

#[test]
fn a_hang_up_that_was_ignored_at_the_start_stays_ignored() {
    let sandbox = short_film();
    // The stand-in hangs up on flypath and then on itself, before it takes the frames.
    let mut render = with_stand_in(&sandbox, Some("kill -HUP $PPID $$; sleep 1; cat > /dev/null"));
    Run::from(render.output().unwrap()).success();
    assert_eq!(fs::read_to_string(sandbox.path("out/film.mp4")).unwrap(), "half\n");
}

/// `scripts/test` runs this with Debian's ffmpeg and with a current one.
#[test]
fn a_video_is_tagged_with_its_colours_and_ntscs_exact_rate() {
    let sandbox = short_film();
    let path = fs::read_to_string(sandbox.path("a.flypath")).unwrap();
    sandbox.write("a.flypath", path.replace("#000000", "#d02828"));
    for output in ["a.mp4", "a.webm", "frames"] {
        sandbox.run(&["render", "a.flypath", "-o", output, "--fps", "29.97", "--frames", "..3"]).success();
    }
    let shell = |line: &str| {
        Command::new("sh").args(["-c", line]).current_dir(sandbox.path("")).stdin(Stdio::null()).output().unwrap()
    };
    sandbox.run(&["join", "a.flypath", "frames", "--frames", "..3", "-o", "tour.mp4"]).success();
    for name in ["a.mp4", "a.webm", "tour.mp4"] {
        let decoded = shell(&format!(
            "ffmpeg -i {name} -vf showinfo -sws_flags accurate_rnd+full_chroma_int -f rawvideo -pix_fmt rgb24 -"
        ));
        let log = String::from_utf8_lossy(&decoded.stderr);
        assert!(log.contains("bt709/bt709/iec61966-2-1") && log.contains("frame_rate: 30000/1001"), "{log}");
        let corner = &decoded.stdout[..3];
        assert!(corner.iter().zip([208, 40, 40]).all(|(a, b)| a.abs_diff(b) <= 3), "{name}: {corner:?}");
    }
}
