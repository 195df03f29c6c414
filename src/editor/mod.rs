//! The window.

#[derive(Debug, thiserror::Error)]
#[error("this build has no editor")]
pub struct LaunchError;

pub fn run(_file: Option<std::path::PathBuf>) -> Result<(), LaunchError> {
    Err(LaunchError)
}
