//! Numbers and names as the interface writes them.

pub(crate) use crate::files::name_of as file_name;

use crate::path::Shot;

/// `number` to at most `decimals` places.
pub fn trimmed(number: f64, decimals: usize) -> String {
    let text = format!("{number:.decimals$}");
    let text = if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0".into() } else { text.into() }
}

pub fn shot_name(index: usize, shot: &Shot) -> String {
    if shot.name.is_empty() { format!("Shot {}", index + 1) } else { shot.name.clone() }
}

/// "Orbit", or "Orbit 2" if a shot has that name.
pub fn unused_name(name: &str, shots: &[Shot]) -> String {
    let mut names = std::iter::once(name.to_owned()).chain((2..).map(|number| format!("{name} {number}")));
    names.find(|name| shots.iter().all(|shot| shot.name != *name)).unwrap_or_default()
}

/// "1 key", "2 keys", "12,000 keys".
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let digits = count.try_into().unwrap_or(u64::MAX).to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    format!("{} {noun}{}", groups.join(","), if digits == "1" { "" } else { "s" })
}

/// Minutes, seconds and hundredths.
pub fn clock(secs: f64) -> String {
    let hundredths = (secs * 100.0).round() as u64;
    format!("{}:{:02}.{:02}", hundredths / 6000, hundredths / 100 % 60, hundredths % 100)
}

/// A time that is only an estimate.
pub fn rough_time(secs: f64) -> String {
    match secs {
        ..90.0 => format!("{} s", secs.ceil()),
        ..5400.0 => format!("{} min", (secs / 60.0).round()),
        _ => format!("{} h", trimmed(secs / 3600.0, 1)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_show_without_noise() {
        assert_eq!([trimmed(-0.0001, 2), trimmed(100.0, 0), trimmed(2.50, 3)], ["0", "100", "2.5"]);
        assert_eq!([counted(1, "key"), counted(1_234_567, "key")], ["1 key", "1,234,567 keys"]);
        assert_eq!(clock(59.999), "1:00.00");
    }
}
