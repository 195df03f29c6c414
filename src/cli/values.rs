//! Parsers for the values of flags, for clap's `value_parser`.

use std::ops::{Range, RangeInclusive};

use glam::DVec3;

use crate::path::Number;
use crate::path::limits::{FPS, MAX_COORDINATE};

/// `X,Y,Z`. Its flag needs `allow_hyphen_values`, or clap takes `-1,2,3` for another flag.
pub(super) fn point(text: &str) -> Result<DVec3, String> {
    let parts: Vec<_> = text.split(',').collect();
    let [x, y, z] = parts[..] else {
        return Err("write three numbers as X,Y,Z, such as 4,1.5,-2".to_owned());
    };
    let coordinate = |text| number(text, -MAX_COORDINATE..=MAX_COORDINATE);
    Ok(DVec3::new(coordinate(x)?, coordinate(y)?, coordinate(z)?))
}

/// `A..B`, where either may be left out.
pub(super) fn frames(text: &str) -> Result<Range<u64>, String> {
    let (start, end) = text.split_once("..").ok_or("write the frames as A..B, such as 0..100")?;
    let number = |text: &str, when_left_out| match text.trim() {
        "" => Ok(when_left_out),
        text => text.parse().map_err(|_| format!("{text:?} is not a frame's number")),
    };
    let frames = number(start, 0)?..number(end, u64::MAX)?;
    if frames.is_empty() { Err("B must be more than A, since B is not included".to_owned()) } else { Ok(frames) }
}

/// A length in the scene's units, from 0 up.
pub(super) fn distance(text: &str) -> Result<f64, String> {
    number(text, 0.0..=MAX_COORDINATE)
}

/// A frame rate that a path file can hold.
pub(super) fn fps(text: &str) -> Result<f64, String> {
    rate(text, FPS)
}

/// A number, or a fraction such as television's `30000/1001`.
pub(super) fn rate(text: &str, range: RangeInclusive<f64>) -> Result<f64, String> {
    let (frames, secs) = text.split_once('/').unwrap_or((text, "1"));
    within(parse(frames)? / parse(secs)?, range)
}

pub(super) fn number(text: &str, range: RangeInclusive<f64>) -> Result<f64, String> {
    within(parse(text)?, range)
}

fn parse(text: &str) -> Result<f64, String> {
    text.trim().parse().map_err(|_| format!("{text:?} is not a number"))
}

fn within(number: f64, range: RangeInclusive<f64>) -> Result<f64, String> {
    let complaint = || format!("must be from {} to {}", Number(*range.start()), Number(*range.end()));
    range.contains(&number).then_some(number).ok_or_else(complaint)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_are_three_finite_numbers_of_either_sign() {
        assert_eq!(point("-4, 1.5,-2e1"), Ok(DVec3::new(-4.0, 1.5, -20.0)));
        for bad in ["", "1,2", "1,2,3,4", "1,,3", "1,2,z", "nan,0,0", "0,inf,0", "0,0,1e13"] {
            assert!(point(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn rates_may_be_fractions() {
        assert_eq!(fps("30000/1001"), Ok(30000.0 / 1001.0));
        for bad in ["0", "-30", "1/0", "0/0", "1e9"] {
            assert_eq!(fps(bad), Err("must be from 0.01 to 10000".to_owned()));
        }
    }
}
