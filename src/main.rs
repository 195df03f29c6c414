//! The `flypath` program.

use std::env;

fn main() -> std::process::ExitCode {
    // Outside a login session, Mesa's layer for choosing among GPUs prints errors about Wayland although all is well.
    let wanted_by = ["XDG_RUNTIME_DIR", "MESA_VK_DEVICE_SELECT", "DRI_PRIME"];
    if cfg!(target_os = "linux") && wanted_by.iter().all(|name| env::var_os(name).is_none()) {
        // SAFETY: no other thread exists yet.
        #[expect(unsafe_code, reason = "the Vulkan loader has no other switch for an implicit layer")]
        unsafe {
            env::set_var("NODEVICE_SELECT", "1");
        }
    }
    // A limit on file size would kill the program in the middle of a write. This way the write fails, and says why.
    #[cfg(unix)]
    let _ = nix::sys::signal::SigSet::from(nix::sys::signal::SIGXFSZ).thread_block();
    flypath::run()
}
