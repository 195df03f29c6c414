//! Reads a big text file on every core, a block of lines at a time.

use std::io::Read;

use rayon::prelude::*;

use super::input::{Input, check_line_length, decode_line};
use crate::scene::Fault;

const BLOCK_BYTES: usize = 1 << 20;
/// Enough to keep the cores busy, and few enough to stay in their caches.
const BLOCKS_PER_CORE: usize = 4;

/// What the lines of one block hold.
pub trait Block: Send {
    /// `line` counts from 0 in this block, and `text` is trimmed.
    fn parse(&mut self, line: u32, text: &str) -> Result<(), Fault>;
}

struct Parsed<B> {
    block: B,
    lines: u32,
    /// It is on the line after those.
    fault: Option<Fault>,
}

/// Hands each block to `take` in the file's order, with the number of its first line. A line that ends in a backslash
/// goes on in the next, unless it is a comment.
pub fn read_blocks<B: Block>(
    mut input: Input,
    new_block: impl Fn() -> B + Sync,
    mut take: impl FnMut(B, u64) -> Result<(), Fault> + Send,
) -> Result<(), Fault> {
    let (mut rest, mut first_line) = (Vec::new(), input.line_number + 1);
    let mut next_texts = || -> Result<Vec<Vec<u8>>, Fault> {
        let texts = std::iter::from_fn(|| next_text(&mut input, &mut rest).transpose());
        texts.take(BLOCKS_PER_CORE * rayon::current_num_threads()).collect()
    };
    let mut take_all = |parsed: Vec<Parsed<B>>| {
        for Parsed { block, lines, fault } in parsed {
            take(block, first_line)?;
            first_line += u64::from(lines);
            fault.map_or(Ok(()), |fault| Err(fault.within(format_args!("line {first_line}"))))?;
        }
        Ok::<_, Fault>(())
    };
    let (mut texts, mut parsed) = (next_texts()?, Vec::new());
    while !texts.is_empty() {
        let earlier = std::mem::take(&mut parsed);
        let (next, now) = rayon::join(
            || take_all(earlier).and_then(|()| next_texts()),
            || texts.par_iter().map(|text| parse(text, new_block())).collect(),
        );
        (texts, parsed) = (next?, now);
    }
    take_all(parsed)
}

/// Whole lines. `rest` carries the start of the next one from call to call.
fn next_text(input: &mut Input, rest: &mut Vec<u8>) -> Result<Option<Vec<u8>>, Fault> {
    let mut text = std::mem::take(rest);
    loop {
        check_line_length(text.len())?;
        text.reserve(BLOCK_BYTES);
        if input.reader.by_ref().take(BLOCK_BYTES as u64).read_to_end(&mut text)? == 0 {
            return Ok((!text.is_empty()).then_some(text));
        }
        let is_whole = |&end: &usize| {
            end + 1 < text.len() && text[end + 1] != b'\n' && !text[..end].trim_ascii_end().ends_with(b"\\")
        };
        if let Some(end) = memchr::memchr2_iter(b'\n', b'\r', &text).rev().find(is_whole) {
            *rest = text.split_off(end + 1);
            return Ok(Some(text));
        }
    }
}

fn parse<B: Block>(text: &[u8], mut block: B) -> Parsed<B> {
    let (mut start, mut lines, mut joined, utf8) = (0, 0, String::new(), str::from_utf8(text).ok());
    for end in memchr::memchr2_iter(b'\n', b'\r', text).chain([text.len()]) {
        let range = std::mem::replace(&mut start, end + 1)..end;
        if range.is_empty()
            && (end == text.len() && joined.is_empty() || text[..start.min(text.len())].ends_with(b"\r\n"))
        {
            continue;
        }
        let line =
            utf8.map_or_else(|| decode_line(&text[range.clone()]), |utf8| utf8[range.clone()].trim_ascii().into());
        let outcome = match line.strip_suffix('\\').filter(|_| !line.starts_with('#') && end < text.len()) {
            Some(head) => {
                joined.extend([head, " "]);
                Ok(())
            }
            None if joined.is_empty() => block.parse(lines, &line),
            None => block.parse(lines, &(std::mem::take(&mut joined) + &line)),
        };
        if let Err(fault) = outcome {
            return Parsed { block, lines, fault: Some(fault) };
        }
        lines += 1;
    }
    Parsed { block, lines, fault: None }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::progress::Progress;

    impl Block for Vec<(u32, String)> {
        fn parse(&mut self, line: u32, text: &str) -> Result<(), Fault> {
            self.push((line, text.to_owned()));
            Ok(())
        }
    }

    #[test]
    fn every_line_comes_once_with_its_number_across_blocks_whatever_ends_it() {
        for end in ["\n", "\r\n", "\r"] {
            let padding = "x".repeat(90);
            let text: String = (0..12_000).map(|it| format!("{} \\{end}{padding}{end}{end}", 3 * it + 2)).collect();
            let mut seen = Vec::new();
            let take = |block: Vec<(u32, String)>, first: u64| {
                seen.extend(block.into_iter().map(|(line, text)| (first + u64::from(line), text)));
                Ok(())
            };
            read_blocks(Input::from_bytes(text.into_bytes(), &Progress::default()), Vec::new, take).unwrap();
            seen.retain(|(_, text)| !text.is_empty());
            assert_eq!(seen.len(), 12_000, "{end:?}");
            assert!(seen.iter().all(|(line, text)| *text == format!("{line}  {padding}")), "{end:?}");
        }
    }
}
