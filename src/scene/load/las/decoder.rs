//! Decompresses points, without letting damaged times overflow the stack.
//!
//! The `laz` crate calls itself once for each switch between sequences of GPS times, and damaged data can switch
//! without end. Layered files let us skip the times. In the others, the reader ends the descent.

use std::io::{self, Read, Seek, SeekFrom};

use laz::{DecompressionSelection, LasZipDecompressor, LazVlr};

const STACK_BYTES: usize = 64 << 20;
/// Sound data needs a few calls. One byte can stand for 45,000, which the rest of the stack has room for.
const DEEPEST_BYTES: usize = 1 << 20;

pub struct Decoder<'a, R: Read + Seek + Send + Sync>(LasZipDecompressor<'a, Shallow<R>>);

impl<'a, R: Read + Seek + Send + Sync + 'a> Decoder<'a, R> {
    /// `source` stands at the start of the points.
    pub fn new(source: R, coding: LazVlr) -> laz::Result<Self> {
        let drawn =
            DecompressionSelection::base().decompress_z().decompress_flags().decompress_intensity().decompress_rgb();
        LasZipDecompressor::selective(Shallow { source, least_stack: 0 }, coding, drawn).map(Self)
    }

    /// Fills `records` with whole points.
    pub fn fill(&mut self, records: &mut [u8]) -> io::Result<()> {
        stacker::grow(STACK_BYTES, || {
            self.0.get_mut().least_stack = stacker::remaining_stack().unwrap_or(0).saturating_sub(DEEPEST_BYTES);
            self.0.decompress_many(records)
        })
    }
}

struct Shallow<R> {
    source: R,
    least_stack: usize,
}

impl<R> Shallow<R> {
    fn check_depth(&self) -> io::Result<()> {
        match stacker::remaining_stack() {
            Some(left) if left < self.least_stack => Err(io::Error::other("the times of its points are damaged")),
            _ => Ok(()),
        }
    }
}

impl<R: Read> Read for Shallow<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.check_depth()?;
        self.source.read(buffer)
    }

    /// The decoder takes a byte at a time, for which a buffered reader's own version is much quicker.
    fn read_exact(&mut self, buffer: &mut [u8]) -> io::Result<()> {
        self.check_depth()?;
        self.source.read_exact(buffer)
    }
}

impl<R: Seek> Seek for Shallow<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.source.seek(to)
    }
}
