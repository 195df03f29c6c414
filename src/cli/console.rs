//! The console that Windows opens for a program that is started from the desktop.
//!
//! flypath is a console program, since a shell neither waits for any other kind nor gets its exit status.

use windows_sys::Win32::System::Console::{FreeConsole, GetConsoleProcessList};

/// Closes the console, unless a shell shares it.
#[expect(unsafe_code, reason = "the standard library cannot detach a console")]
pub(super) fn close_own() {
    let mut processes = [0; 2];
    // SAFETY: the list has the length that is given, and Rust's standard streams ignore a closed console.
    unsafe {
        if GetConsoleProcessList(processes.as_mut_ptr(), processes.len() as u32) == 1 {
            FreeConsole();
        }
    }
}
