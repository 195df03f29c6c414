//! Why the editor could not run.

#[derive(Debug, thiserror::Error)]
pub enum LaunchError {
    #[error(
        "the editor cannot open a window: {0}\nRun it on a desktop (on Debian it needs libxcursor1, libxi6 and \
         libxkbcommon-x11-0). Without a display, `flypath render -o demo.mp4` and the other commands still work."
    )]
    Display(String),
    #[error("the editor cannot draw: {0}")]
    Graphics(String),
    #[error("the editor stopped because of a fault in flypath. The next start offers any unsaved work back.")]
    Fault,
}

/// winit starts its messages with the place in its own source where they arose.
pub fn display_error(error: &dyn std::error::Error) -> LaunchError {
    let text = error.to_string();
    let cause = text.split_once(".rs:").and_then(|(_, rest)| rest.split_once(": ")).map_or(&*text, |(_, cause)| cause);
    LaunchError::Display(cause.into())
}
