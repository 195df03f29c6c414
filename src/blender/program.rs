//! Finding the user's Blender, and running it.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, fs, thread};

use super::BlenderError;
use crate::progress::Progress;

/// The one that `FLYPATH_BLENDER` names; or else on the `PATH`, or where its installers put it.
pub(super) fn find() -> Option<PathBuf> {
    if let Some(named) = env::var_os("FLYPATH_BLENDER").filter(|named| !named.is_empty()) {
        return Some(named.into());
    }
    let mut folders = Vec::from_iter(env::var_os("PATH").iter().flat_map(env::split_paths));
    folders.extend(["/Applications/Blender.app/Contents/MacOS", "/snap/bin"].map(PathBuf::from));
    let installed =
        env::var_os("ProgramFiles").and_then(|all| Path::new(&all).join("Blender Foundation").read_dir().ok());
    let mut versions = Vec::from_iter(installed.into_iter().flatten().flatten().map(|version| version.path()));
    versions.sort();
    folders.extend(versions.into_iter().rev());
    folders.into_iter().map(|folder| folder.join(format!("blender{}", env::consts::EXE_SUFFIX))).find(|it| it.is_file())
}

/// Runs the script in `folder`, and returns the project that it leaves there.
pub(super) fn run(program: &Path, folder: &Path, progress: &Progress) -> Result<PathBuf, BlenderError> {
    let failed = |cause: String| BlenderError::Failed { program: program.to_owned(), cause };
    let (log, project) = (folder.join("log.txt"), folder.join("project.blend"));
    let errors = fs::File::create(&log).map_err(|error| BlenderError::Writing(log.clone(), error))?;
    let mut command = Command::new(program);
    command
        .args(["--background", "--factory-startup", "--python-exit-code", "1", "--python"])
        .arg(folder.join("project.py"));
    // A distribution's Blender takes the first Python that it is led to, and only the one beside it fits.
    let path = env::var_os("PATH").unwrap_or_default();
    let beside = program.parent().filter(|it| it.is_absolute()).map(Path::to_owned);
    command.env("PATH", env::join_paths(beside.into_iter().chain(env::split_paths(&path))).unwrap_or(path.clone()));
    command.env_remove("PYTHONHOME").env_remove("PYTHONPATH");
    let started = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(errors).spawn();
    let mut child = started.map_err(|error| failed(crate::files::describe(&error)))?;
    let status = loop {
        if progress.is_cancelled() {
            // It may have ended by itself.
            let _ = child.kill().and_then(|()| child.wait());
        }
        progress.check()?;
        match child.try_wait().map_err(|error| failed(error.to_string()))? {
            Some(status) => break status,
            None => thread::sleep(Duration::from_millis(30)),
        }
    };
    if status.success() && project.is_file() {
        return Ok(project);
    }
    let log = String::from_utf8_lossy(&fs::read(log).unwrap_or_default()).into_owned();
    let said =
        log.lines().rfind(|line| line.contains("Error:") && !line.starts_with("Error:")).or(log.lines().next_back());
    Err(failed(said.map_or_else(|| format!("it left no file ({status})"), str::to_owned)))
}
