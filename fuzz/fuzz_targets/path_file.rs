#![no_main]

use flypath_fuzz::check_document;
use flypath_fuzz::path::Document;

libfuzzer_sys::fuzz_target!(|text: &str| {
    match Document::from_json(text) {
        Ok(loaded) => check_document(&loaded.document),
        Err(error) => assert_eq!(error.to_string().lines().count(), 1, "{error}"),
    }
});
