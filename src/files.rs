//! Reading text as people save it, and writing files so that a failure loses nothing.

use std::fs::{self, File, Metadata, OpenOptions};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{self, BufWriter, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// As many as Linux follows before it reports a loop.
const MAX_LINKS: usize = 40;

/// Why some bytes are not text.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum TextError {
    #[error("line {line} is not UTF-8 text; save the file as UTF-8")]
    NotUtf8 { line: usize },
    #[error("the UTF-16 text is cut short or damaged")]
    BrokenUtf16,
    #[error("the text is UTF-32; save the file as UTF-8")]
    Utf32,
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark. Every kind of line end becomes `\n`.
pub(crate) fn decode_text(bytes: &[u8]) -> Result<String, TextError> {
    let (encoding, body) = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err(TextError::Utf32),
        // The formats that we read start with ASCII, which gives unmarked UTF-16 away.
        [1..=0x7F, 0, 1..=0x7F, 0, ..] => (UTF_16LE, bytes),
        [0, 1..=0x7F, 0, 1..=0x7F, ..] => (UTF_16BE, bytes),
        _ => Encoding::for_bom(bytes).map_or((UTF_8, bytes), |(encoding, mark)| (encoding, &bytes[mark..])),
    };
    let text = encoding.decode_without_bom_handling_and_without_replacement(body).ok_or_else(|| {
        if encoding != UTF_8 {
            return TextError::BrokenUtf16;
        }
        let valid = &body[..Encoding::utf8_valid_up_to(body)];
        TextError::NotUtf8 { line: 1 + valid.iter().filter(|&&byte| byte == b'\n').count() }
    })?;
    // Some converters leave a second mark, and DOS tools end a file with Ctrl+Z.
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}');
    let text = text.replace("\r\n", "\n");
    Ok(if text.contains('\r') { text.replace('\r', "\n") } else { text })
}

/// Reads a whole file, unless it is longer than `max_bytes` or has no end.
pub(crate) fn read_limited(path: &Path, max_bytes: u64) -> io::Result<Vec<u8>> {
    let too_large =
        || io::Error::new(ErrorKind::FileTooLarge, format!("it is over the limit of {} MiB", max_bytes >> 20));
    let file = File::open(path)?;
    let length = file.metadata()?.len();
    if length > max_bytes {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(length as usize);
    file.take(max_bytes + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > max_bytes { Err(too_large()) } else { Ok(bytes) }
}

/// Replaces the file at `path` with what `write` writes, or leaves it as it was.
///
/// A symbolic link is followed, and the old file's permissions and owner carry over. The writer is buffered.
pub(crate) fn write_atomically(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    match &old {
        Some(old) if old.is_dir() => return Err(io::Error::new(ErrorKind::IsADirectory, "it is a folder")),
        // A rename would put a plain file in the place of a pipe or a device.
        Some(old) if !old.is_file() => return write_buffered(&OpenOptions::new().write(true).open(path)?, write),
        Some(old) if old.permissions().readonly() => {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
        }
        // A rename asks only the folder's permission, so ask the file's as well.
        Some(_) => drop(OpenOptions::new().write(true).open(path)?),
        None => {}
    }
    let target = follow_links(path)?;
    let folder = folder_of(&target);
    let draft = draft_of(&target)?;
    if let Some(old) = &old {
        copy_access(old, draft.as_file());
    }
    write_buffered(draft.as_file(), write)?;
    draft.as_file().sync_all()?;
    draft.persist(&target).map_err(|failure| failure.error)?;
    // The file is in place by now, and not every system can sync a folder.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

/// The same for every draft of one file, and as short for any name.
fn draft_prefix(target: &Path) -> String {
    let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(target.file_name());
    format!(".flypath-{hash:016x}-")
}

/// An empty, hidden file beside `target`.
pub(crate) fn draft_of(target: &Path) -> io::Result<tempfile::NamedTempFile> {
    // `make_in` leaves the mode to the umask, where `tempfile_in` would make the file private.
    let prefix = draft_prefix(target);
    tempfile::Builder::new().prefix(&prefix).suffix(".tmp").make_in(folder_of(target), |draft| File::create_new(draft))
}

/// Removes what killed runs left of these files. The drafts of other files may belong to a run that goes on.
#[cfg(feature = "app")]
pub(crate) fn remove_drafts(folder: &Path, targets: impl Iterator<Item = PathBuf>) {
    let mut drafts = Vec::from_iter(fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()));
    drafts.retain(|file| name_of(file).starts_with(".flypath-"));
    for prefix in targets.take_while(|_| !drafts.is_empty()).map(|target| draft_prefix(&target)) {
        drafts
            .iter()
            .filter(|draft| name_of(draft).starts_with(&prefix))
            .for_each(|draft| drop(fs::remove_file(draft)));
    }
}

fn write_buffered(file: &File, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut writer = BufWriter::new(file);
    write(&mut writer)?;
    writer.flush()
}

/// Best effort: FAT and many network drives have neither owners nor modes, and saving there must still work.
fn copy_access(old: &Metadata, new: &File) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ = fchown(new, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(new, None, Some(old.gid())));
    }
    let _ = new.set_permissions(old.permissions());
}

/// Where a chain of symbolic links ends, whether or not a file is there yet.
pub(crate) fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        match fs::read_link(&path) {
            Ok(target) => path = folder_of(&path).join(target),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

/// The first output that is one of the inputs under any name, links included, and that input.
///
/// Listing the inputs may mean reading a whole scene, so it is put off until an output is known to exist.
#[cfg(feature = "app")]
pub(crate) fn find_clash(outputs: &[PathBuf], inputs: impl FnOnce() -> Vec<PathBuf>) -> Option<(&Path, PathBuf)> {
    // Comparing opens both, and opening a pipe would wait for its other end.
    let size = |path: &Path| fs::metadata(path).ok().filter(|it| it.is_file() || it.is_dir()).map(|it| it.len());
    let existing: Vec<_> = outputs.iter().filter_map(|output| Some((output.as_path(), size(output)?))).collect();
    if existing.is_empty() {
        return None;
    }
    inputs().into_iter().find_map(|input| {
        let input_size = size(&input)?;
        let mut alike = existing.iter().filter(|(_, size)| *size == input_size).map(|&(output, _)| output);
        let output = alike.find(|output| same_file::is_same_file(&input, output).unwrap_or(false))?;
        Some((output, input))
    })
}

/// A file's extension in lower case, or nothing.
#[cfg(feature = "app")]
pub(crate) fn ending(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

#[cfg(feature = "app")]
pub(crate) fn name_of(file: &Path) -> String {
    file.file_name().unwrap_or(file.as_os_str()).to_string_lossy().into_owned()
}

/// The folder that holds `path`; for a bare name, the current one.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Orders `r_2` before `r_10`.
#[cfg(feature = "app")]
pub(crate) fn natural_order(a: &str, b: &str) -> std::cmp::Ordering {
    fn runs(name: &str) -> impl Iterator<Item = (usize, &[u8])> {
        name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(|run| {
            let digits = &run[run.iter().take_while(|&&byte| byte == b'0').count()..];
            if run[0].is_ascii_digit() { (digits.len(), digits) } else { (usize::MAX, run) }
        })
    }
    runs(a).cmp(runs(b))
}

/// The system's words for an error, without its number.
pub(crate) fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn write(path: &Path, text: &str) -> io::Result<()> {
        write_atomically(path, |out| out.write_all(text.as_bytes()))
    }

    #[test]
    fn damaged_text_is_refused_and_not_guessed_at() {
        assert_eq!(decode_text(b"a\nb\ncaf\xE9"), Err(TextError::NotUtf8 { line: 3 }));
        assert_eq!(decode_text(b"\xFF\xFEa\0b"), Err(TextError::BrokenUtf16));
        assert_eq!(decode_text(b"\xFF\xFE\0\0a\0\0\0"), Err(TextError::Utf32));
        assert_eq!(decode_text(b"\xEF\xBB\xBF\xEF\xBB\xBFa\r\nb\rc\x1A").unwrap(), "a\nb\nc");
    }

    #[test]
    fn a_failed_write_leaves_the_old_file_and_no_draft() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("a");
        write(&file, "old").unwrap();
        let failure =
            write_atomically(&file, |out| out.write_all(&[0; 50_000]).and(Err(ErrorKind::StorageFull.into())));
        assert_eq!(failure.unwrap_err().kind(), ErrorKind::StorageFull);
        assert_eq!(fs::read_to_string(&file).unwrap(), "old");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
        assert_eq!(write(folder.path(), "new").unwrap_err().kind(), ErrorKind::IsADirectory);
    }

    #[cfg(unix)]
    #[test]
    fn permissions_carry_over_and_a_read_only_file_stays() {
        use std::os::unix::fs::PermissionsExt;

        let folder = tempfile::tempdir().unwrap();
        let [file, plain] = ["a", "plain"].map(|name| folder.path().join(name));
        let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
        fs::write(&plain, "").unwrap();
        write(&file, "first").unwrap();
        assert_eq!(mode(&file), mode(&plain));

        fs::set_permissions(&file, PermissionsExt::from_mode(0o660)).unwrap();
        write(&file, "second").unwrap();
        assert_eq!(mode(&file), 0o660);

        fs::set_permissions(&file, PermissionsExt::from_mode(0o444)).unwrap();
        assert_eq!(write(&file, "third").unwrap_err().kind(), ErrorKind::PermissionDenied);
        assert_eq!(fs::read_to_string(&file).unwrap(), "second");
    }

    #[cfg(unix)]
    #[test]
    fn links_are_followed_and_stay_links() {
        use std::os::unix::fs::symlink;

        let folder = tempfile::tempdir().unwrap();
        let [outer, inner, real, endless] = ["outer", "inner", "real", "endless"].map(|name| folder.path().join(name));
        symlink("inner", &outer).unwrap();
        symlink("real", &inner).unwrap();
        for text in ["through a dangling link", "over a file"] {
            write(&outer, text).unwrap();
            assert_eq!(fs::read_to_string(&real).unwrap(), text);
            assert!(outer.is_symlink() && inner.is_symlink());
        }
        symlink("endless", &endless).unwrap();
        assert!(write(&endless, "").is_err());
    }

    #[cfg(unix)]
    #[test]
    fn a_file_with_no_end_is_refused() {
        assert_eq!(read_limited(Path::new("/dev/zero"), 1 << 20).unwrap_err().kind(), ErrorKind::FileTooLarge);
    }
}
