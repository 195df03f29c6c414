//! What an edit costs, which only the editor can ask for.

use std::hint::black_box;
use std::time::Instant;

use super::support::*;

#[test]
#[ignore = "benchmark"]
fn dragging_a_key_of_ten_thousand() {
    let shot = Random(1).tour(10_000, UpAxis::Y);
    for shot in variants(&shot).filter(|shot| shot.horizon == Horizon::Level) {
        let mut document = Document::new(vec![shot]);
        let mut sampler = Sampler::new(&document);
        let mut millis = [(); 15].map(|()| {
            document.shots[0].keys[5000].position.y += 0.01;
            let start = Instant::now();
            black_box(&mut sampler).draft(&document);
            start.elapsed().as_secs_f64() * 1e3
        });
        millis.sort_by(f64::total_cmp);
        println!("{}: {:.2} ms", settings(&document.shots[0]), millis[7]);
    }
}
