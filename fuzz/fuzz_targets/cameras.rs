#![no_main]

use flypath_fuzz::exchange::{ImportOptions, import};
use flypath_fuzz::{check_document, with_file};

/// A COLMAP model is two files, and the input may replace either.
const MODEL: [(&str, &str); 2] =
    [("cameras.txt", "1 PINHOLE 64 48 50 50 32 24\n"), ("images.txt", "1 1 0 0 0 0 0 0 1 a.png\n\n")];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    with_file(input, &MODEL, |file| {
        if let Ok(imported) = import(file, &ImportOptions::default()) {
            check_document(&imported.document);
        }
    });
});
