//! Ctrl+C, and the other requests to stop.

/// Calls `stop` on another thread at each request. Should that fail, they still end the program, only less tidily.
///
/// A signal that was ignored at the start stays ignored: that is how `nohup` and a script's `&` protect a job.
#[cfg(unix)]
pub(super) fn on_request_to_stop(stop: impl Fn() + Send + 'static) {
    let heeded = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP].into_iter().filter(|&signal| !is_ignored(signal));
    if let Ok(mut signals) = signal_hook::iterator::Signals::new(heeded) {
        std::thread::spawn(move || signals.forever().for_each(|_| stop()));
    }
}

#[cfg(unix)]
#[expect(unsafe_code, reason = "no safe interface reads a signal's action without replacing it")]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and with no new action the call only writes to `action`.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
pub(super) fn on_request_to_stop(stop: impl Fn() + Send + 'static) {
    let _ = ctrlc::set_handler(stop);
}
