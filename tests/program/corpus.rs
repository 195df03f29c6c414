//! Other people's real files, which are no part of the repository. The unit tests compile this file too.

use std::path::PathBuf;

/// A file or a folder in `FLYPATH_CORPUS`. A test that calls this is marked `#[ignore = "needs the corpus"]`, and
/// `scripts/test` runs it where there is one.
pub fn file(name: &str) -> PathBuf {
    let folder = std::env::var_os("FLYPATH_CORPUS").expect("this test needs FLYPATH_CORPUS; see docs/install.md");
    let file = PathBuf::from(folder).join(name);
    file.canonicalize().unwrap_or_else(|error| panic!("{}: {error}", file.display()))
}
