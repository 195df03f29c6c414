//! Numbers as messages write them.

use glam::DVec3;

/// To three significant digits, with no trailing zeros.
pub fn length(value: f64) -> String {
    rounded(value, value.abs() / 100.0)
}

pub fn measured(value: f64, ruler: crate::scene::Ruler) -> String {
    length(value * ruler.factor) + ruler.suffixes[0]
}

/// As `X,Y,Z`, which the command line reads, to about a hundredth of `scale`.
pub fn place(point: DVec3, scale: f64) -> String {
    point.to_array().map(|value| rounded(value, scale / 100.0)).join(",")
}

fn rounded(value: f64, step: f64) -> String {
    let decimals = (-step.log10().floor()).clamp(0.0, 12.0) as usize;
    let text = format!("{value:.decimals$}");
    let text = if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0" } else { text }.to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short_and_keep_what_matters() {
        assert_eq!([0.0, 0.5, 0.012_345, 107.44, 1200.0].map(length), ["0", "0.5", "0.0123", "107", "1200"]);
        assert_eq!(place(DVec3::new(515_369.123_4, -1e-9, 20.0), 2.0), "515369.12,0,20");
    }
}
