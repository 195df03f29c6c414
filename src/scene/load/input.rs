//! A file that reports progress as it is read, stops when cancelled, and hides how its text is encoded.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::progress::Progress;
use crate::scene::error::require;
use crate::scene::{Fault, limits};

/// The part of a load's progress that reading the main file stands for.
const READING_SHARE: f32 = 0.7;

/// How the files that Git LFS leaves in place of the real ones begin.
const LFS_POINTER: &[u8] = b"version https://git-lfs";

trait Source: Read + Seek + Send + Sync {}
impl<T: Read + Seek + Send + Sync> Source for T {}

/// The bytes under an [`Input`]'s buffer.
pub struct Watched {
    source: Box<dyn Source>,
    position: u64,
    length: u64,
    progress: Progress,
}

impl Read for Watched {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.progress.check().map_err(io::Error::other)?;
        let most = buffer.len().min(1 << 22);
        let count = self.source.read(&mut buffer[..most])?;
        self.position += count as u64;
        let done = READING_SHARE * (self.position as f32 / self.length as f32).min(1.0);
        self.progress.set(done.max(self.progress.fraction()));
        Ok(count)
    }
}

impl Seek for Watched {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        // Only bytes that are read count as progress: a look at the file's end is not the end of the work.
        self.source.seek(to)
    }
}

pub struct Input {
    pub reader: BufReader<Watched>,
    /// The number of the line that [`Input::line`] last gave, from 1.
    pub line_number: u64,
    line: Vec<u8>,
}

impl Input {
    pub fn open(path: &Path, progress: &Progress) -> Result<Self, Fault> {
        // Opening a pipe would wait for ever, and a device may never end.
        let metadata = path.metadata()?;
        require!(metadata.is_file(), "this is {}", if metadata.is_dir() { "a folder" } else { "not an ordinary file" });
        limits::check(metadata.len(), limits::MAX_FILE_BYTES, "bytes")?;
        let mut input = Self::new(Box::new(File::open(path)?), metadata.len(), progress);
        let is_pointer = input.reader.fill_buf()?.starts_with(LFS_POINTER);
        require!(!is_pointer, "this is only a Git LFS pointer; `git lfs pull` fetches the real file");
        Ok(input)
    }

    pub fn from_bytes(bytes: Vec<u8>, progress: &Progress) -> Self {
        let length = bytes.len() as u64;
        Self::new(Box::new(Cursor::new(bytes)), length, progress)
    }

    fn new(source: Box<dyn Source>, length: u64, progress: &Progress) -> Self {
        let watched = Watched { source, position: 0, length, progress: progress.clone() };
        Self { reader: BufReader::with_capacity(1 << 16, watched), line_number: 0, line: Vec::new() }
    }

    pub fn length(&self) -> u64 {
        self.reader.get_ref().length
    }

    /// Drops a byte-order mark, and turns UTF-16 into UTF-8.
    pub fn into_text(mut self) -> Result<Self, Fault> {
        let start = self.reader.fill_buf()?;
        let unmarked = match start {
            [1..=127, 0, 1..=127, 0, ..] => Some((encoding_rs::UTF_16LE, 0)),
            [0, 1..=127, 0, 1..=127, ..] => Some((encoding_rs::UTF_16BE, 0)),
            _ => None,
        };
        let Some((encoding, mark_length)) = Encoding::for_bom(start).or(unmarked) else { return Ok(self) };
        self.reader.consume(mark_length);
        if encoding == UTF_8 {
            return Ok(self);
        }
        let progress = self.reader.get_ref().progress.clone();
        let text = encoding.decode_without_bom_handling(&self.into_bytes()?).0.into_owned();
        Ok(Self::from_bytes(text.into_bytes(), &progress))
    }

    /// The same text from its start.
    pub fn restart(mut self) -> Result<Self, Fault> {
        self.reader.rewind()?;
        Self { line_number: 0, ..self }.into_text()
    }

    pub fn into_bytes(mut self) -> Result<Vec<u8>, Fault> {
        let mut bytes = limits::reserve(self.length() as usize)?;
        self.reader.read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Whether anything but padding is left.
    pub fn has_more(&mut self) -> Result<bool, Fault> {
        Ok(self.reader.fill_buf()?.iter().any(|&byte| byte > b' '))
    }

    /// The next line, trimmed. It may end in LF, CRLF or CR, and bytes that are not UTF-8 are read as Windows-1252.
    pub fn line(&mut self) -> Result<Option<Cow<'_, str>>, Fault> {
        self.line.clear();
        self.line_number += 1;
        loop {
            let buffer = self.reader.fill_buf()?;
            if buffer.is_empty() && self.line.is_empty() {
                return Ok(None);
            }
            let end = buffer.iter().position(|&byte| byte == b'\n' || byte == b'\r');
            let (taken, ending) = (end.unwrap_or(buffer.len()), end.map(|end| buffer[end]));
            self.line.extend_from_slice(&buffer[..taken]);
            self.reader.consume(taken + usize::from(end.is_some()));
            check_line_length(self.line.len())?;
            if ending == Some(b'\r') && self.reader.fill_buf()?.first() == Some(&b'\n') {
                self.reader.consume(1);
            }
            if end.is_some() || taken == 0 {
                return Ok(Some(decode_line(&self.line)));
            }
        }
    }
}

pub fn check_line_length(bytes: usize) -> Result<(), Fault> {
    let megabytes = limits::MAX_LINE_BYTES >> 20;
    require!(bytes <= limits::MAX_LINE_BYTES, "a line is over the limit of {megabytes} MiB, too long to be text");
    Ok(())
}

/// A line as text, trimmed.
pub fn decode_line(line: &[u8]) -> Cow<'_, str> {
    let line = line.trim_ascii();
    str::from_utf8(line).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(line).0, Cow::Borrowed)
}

/// A line's first word, and the rest of it.
pub fn keyword(line: &str) -> (&str, &str) {
    line.split_once([' ', '\t']).map_or((line, ""), |(keyword, rest)| (keyword, rest.trim_start()))
}

/// Parses a number, and quotes the word if it is not one.
pub fn number(word: &str) -> Result<f64, Fault> {
    let parsed = fast_float2::parse(word).or_else(|_| portable(word).parse());
    parsed.map_err(|_| Fault::Invalid(format!("\"{}\" is not a number", excerpt(word))))
}

/// Respells what Microsoft's C library prints for a number that is not finite, such as `-nan(ind)` or `1.#QNAN0`.
fn portable(word: &str) -> &str {
    match word.trim_start_matches(['-', '+']).as_bytes() {
        [b'n' | b'N', b'a' | b'A', b'n' | b'N', b'(', .., b')'] | [b'1', b'.', b'#', ..] => "nan",
        _ => word,
    }
}

/// The start of some text from a file, safe to print.
pub fn excerpt(text: &str) -> String {
    text.chars().take(80).map(|character| if character.is_control() { ' ' } else { character }).collect()
}
