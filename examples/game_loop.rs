//! Plays a path file from a game loop, with no window and no GPU.
//!
//! ```text
//! cargo run --no-default-features --example game_loop -- assets/demo.flypath
//! ```

use std::process::ExitCode;
use std::time::{Duration, Instant};

use flypath::glam::DMat4;
use flypath::path::{Document, Sampler};

/// Stands in for the wait for the display.
const FRAME: Duration = Duration::from_millis(100);

fn main() -> ExitCode {
    let Some(file) = std::env::args_os().nth(1) else {
        eprintln!("usage: game_loop FILE.flypath");
        return ExitCode::from(2);
    };
    match Document::load(file) {
        Ok(loaded) => {
            // Compile once, with the level. Sampling then allocates nothing.
            play(&Sampler::new(&loaded.document));
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

fn play(sampler: &Sampler) {
    let (start, mut shown) = (Instant::now(), None);
    loop {
        // By the clock and not by the frame, so that a slow frame does not slow the camera.
        let time = start.elapsed().as_secs_f64().min(sampler.duration());
        let Some(pose) = sampler.pose(time) else { return };
        if let Some(shot) = sampler.shot_at(time).filter(|&shot| shown != Some(shot)) {
            // The place to drop motion blur and other history of the last frame.
            println!("cut to shot {}", shot + 1);
            shown = Some(shot);
        }
        draw(time, DMat4::from_rotation_translation(pose.rotation, pose.position), pose.fov_degrees);
        if time == sampler.duration() {
            return;
        }
        std::thread::sleep(FRAME);
    }
}

/// Stands in for the game's renderer, whose view matrix is the inverse of `world_from_camera`.
fn draw(time: f64, world_from_camera: DMat4, fov_degrees: f64) {
    let (eye, forward) = (world_from_camera.w_axis.truncate(), -world_from_camera.z_axis.truncate());
    println!("{time:6.2} s  at {eye:.2}  looking along {forward:.2}  fov {fov_degrees:.1}");
}
