//! Saves that go wrong. Each happens in a child process: a copy of this test program that runs only one test.

use std::io::{BufRead, BufReader};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{self, Command, Stdio};
use std::time::Instant;
use std::{env, fs, thread};

use glam::{DQuat, DVec3};

use super::VERSION_1;
use crate::path::{Document, Key, Shot};

const FILE_TO_SAVE: &str = "FLYPATH_TEST_FILE_TO_SAVE";
const NOBODY: u32 = 65534;

/// Few keys and a long name, so that a save spends its time on the disk and not on formatting.
fn take(letter: &str) -> Document {
    Document::new(vec![Shot {
        name: letter.repeat(100_000),
        ..Shot::new(vec![Key::new(0.0, DVec3::X, DQuat::IDENTITY)])
    }])
}

/// In a child, saves two takes in turn until that fails, and never returns.
fn keep_saving_if_child() {
    let Some(file) = env::var_os(FILE_TO_SAVE) else { return };
    for document in [take("a"), take("b")].iter().cycle().take(1000) {
        eprintln!("saving");
        if let Err(error) = document.save(&file) {
            eprintln!("{error}");
            process::exit(2);
        }
    }
    process::exit(0);
}

fn as_child<'a>(command: &'a mut Command, file: &Path) -> &'a mut Command {
    let test = thread::current().name().unwrap().to_owned();
    command.args([&test, "--exact", "--nocapture"]).env(FILE_TO_SAVE, file).stdout(Stdio::null()).stderr(Stdio::piped())
}

fn old_file(folder: &Path) -> PathBuf {
    let file = folder.join("tour.flypath");
    fs::write(&file, VERSION_1).unwrap();
    file
}

fn assert_told_and_nothing_lost(child: &mut Command, file: &Path, cause: &str) {
    let output = as_child(child, file).output().unwrap();
    assert_eq!(
        String::from_utf8_lossy(&output.stderr),
        format!("saving\n{}: cannot be saved: {cause}\n", file.display())
    );
    assert_eq!(fs::read_to_string(file).unwrap(), VERSION_1);
    assert_eq!(fs::read_dir(file.parent().unwrap()).unwrap().count(), 1, "a draft was left behind");
}

#[test]
fn two_hundred_kills_leave_a_whole_file() {
    keep_saving_if_child();
    let folder = tempfile::tempdir().unwrap();
    let file = old_file(folder.path());
    let whole = [take("a").to_json(), take("b").to_json()];
    for kill in 0..200 {
        let mut child = as_child(&mut Command::new(env::current_exe().unwrap()), &file).spawn().unwrap();
        let mut saves = BufReader::new(child.stderr.take().unwrap()).lines();
        saves.next().unwrap().unwrap();
        let start = Instant::now();
        saves.next().unwrap().unwrap();
        // The first save has been timed. Steps of the golden ratio scatter the kills evenly over the next two.
        thread::sleep(start.elapsed().mul_f64(2.0 * (f64::from(kill) * 0.618_034).fract()));
        child.kill().unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(9));
        assert!(whole.contains(&fs::read_to_string(&file).unwrap()), "kill {kill} damaged the file");
    }
    let drafts = fs::read_dir(folder.path()).unwrap().count() - 1;
    assert!(drafts > 0, "no kill fell inside a save");
}

#[test]
fn running_out_of_room_leaves_the_old_file() {
    keep_saving_if_child();
    let folder = tempfile::tempdir().unwrap();
    // A limit on file size fails a write part of the way through, as a full disk does, and needs no mount.
    let mut child = Command::new("sh");
    child.args(["-c", "trap '' XFSZ; ulimit -f 8; exec \"$0\" \"$@\""]).arg(env::current_exe().unwrap());
    assert_told_and_nothing_lost(&mut child, &old_file(folder.path()), "File too large");
}

#[test]
fn a_read_only_folder_leaves_the_old_file() {
    keep_saving_if_child();
    let folder = tempfile::tempdir().unwrap();
    let file = old_file(folder.path());
    fs::set_permissions(&file, PermissionsExt::from_mode(0o666)).unwrap();
    fs::set_permissions(&folder, PermissionsExt::from_mode(0o555)).unwrap();
    // Root may write anywhere, so its child gives that up. The link finds the program even in root's own folders.
    let mut child = Command::new("/proc/self/exe");
    if fs::metadata(&file).unwrap().uid() == 0 {
        child.uid(NOBODY).gid(NOBODY);
    }
    assert_told_and_nothing_lost(&mut child, &file, "Permission denied");
    fs::set_permissions(&folder, PermissionsExt::from_mode(0o755)).unwrap();
}
