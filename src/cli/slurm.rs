//! `flypath render --slurm`: a job array that draws the frames, and a job after it that fills any gaps and joins them.

use std::ffi::OsStr;
use std::io::{ErrorKind, Write};
use std::ops::Range;
use std::path::Path;
use std::process::{Command, Stdio};

use super::Failure;
use crate::film::{Film, is_video};

/// One word for the shell, whatever it holds.
fn quoted(word: impl AsRef<OsStr>) -> Result<String, Failure> {
    let word = word.as_ref();
    let text =
        word.to_str().ok_or_else(|| Failure::bad_input(format!("{} is not Unicode; rename it", word.display())))?;
    Ok(format!("'{}'", text.replace('\'', r"'\''")))
}

fn absolute(file: &Path) -> Result<String, Failure> {
    quoted(std::path::absolute(file)?)
}

/// `flags` decide the pictures. Returns what to tell the user.
pub(super) fn submit(
    path: &Path,
    scene: Option<&Path>,
    film: &Film,
    flags: &str,
    Range { start, end }: Range<u64>,
    tasks: u64,
) -> Result<String, Failure> {
    let (program, path, count) = (quoted(std::env::current_exe()?)?, absolute(path)?, end - start);
    let (tasks, is_video) = (tasks.min(count), is_video(&film.output));
    let frames = if is_video { film.output.with_added_extension("frames") } else { film.output.clone() };
    let scene = scene.map(absolute).transpose()?.map_or(String::new(), |scene| format!("--scene {scene}"));
    let render = format!("{program} render {path} {scene} {flags} -o {}", absolute(&frames)?);

    let bound = |task: &str| format!("$(({start} + ({task}) * {count} / {tasks}))");
    let (from, to) = (bound("SLURM_ARRAY_TASK_ID"), bound("SLURM_ARRAY_TASK_ID + 1"));
    let fresh = if film.is_fresh { "--fresh" } else { "" };
    let array = sbatch(&format!("--array=0-{}", tasks - 1), &format!("exec {render} {fresh} --frames {from}..{to}"))?;

    let mut last = format!("{render} --frames {start}..{end}");
    if is_video {
        let (frames, output) = (absolute(&frames)?, absolute(&film.output)?);
        last += &format!(" && exec {program} join {path} {frames} --frames {start}..{end} -o {output}");
    }
    // After any ending, since this job draws what a failed task has left.
    let last = sbatch(&format!("--dependency=afterany:{array}"), &last).map_err(|failure| {
        Failure::bad_input(format!("{}. Job {array} is drawing the frames; join them afterwards", failure.message))
    })?;
    Ok(format!(
        "Job {array} draws the frames into {}, in {tasks} tasks. Job {last} then finishes {}",
        frames.display(),
        film.output.display()
    ))
}

/// Returns the job's number.
fn sbatch(option: &str, commands: &str) -> Result<String, Failure> {
    let mut command = Command::new("sbatch");
    command.args(["--parsable", "--job-name=flypath", option]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().map_err(
        |error| match error.kind() {
            ErrorKind::NotFound => {
                Failure::bad_input("--slurm needs sbatch, which was not found; run it on a login node")
            }
            _ => error.into(),
        },
    )?;
    // If sbatch has hung up, it says why.
    let _ = child.stdin.take().map(|mut input| writeln!(input, "#!/bin/sh\n{commands}"));
    let answer = child.wait_with_output()?;
    let number =
        String::from_iter(answer.stdout.iter().take_while(|byte| byte.is_ascii_digit()).map(|&it| char::from(it)));
    match answer.status.success() && !number.is_empty() {
        true => Ok(number),
        false => Err(Failure::bad_input(format!(
            "Slurm refused the job: {}",
            String::from_utf8_lossy(&answer.stderr).trim()
        ))),
    }
}
