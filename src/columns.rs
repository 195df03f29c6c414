//! Lines of numbers in columns, however a person or a spreadsheet has saved them.

use std::borrow::Cow;

/// What a spreadsheet writes for a formula that fails. At the start of a row, these are no comments.
const ERROR_CELLS: [&str; 7] = ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"];

#[derive(Clone, Copy, PartialEq)]
pub enum Separator {
    Blanks,
    Tab,
    Semicolon,
    Comma,
}

impl Separator {
    const ALL: [Self; 4] = [Self::Blanks, Self::Tab, Self::Semicolon, Self::Comma];

    pub fn split(self, line: &str) -> Vec<Cow<'_, str>> {
        let delimiter = match self {
            Self::Blanks => return line.split_whitespace().map(|field| field.trim_matches('"').into()).collect(),
            Self::Tab => b'\t',
            Self::Semicolon => b';',
            Self::Comma => b',',
        };
        let mut fields: Vec<Cow<str>> = if line.contains('"') {
            let mut reader = csv::ReaderBuilder::new();
            reader.has_headers(false).delimiter(delimiter).buffer_capacity(line.len());
            let record = reader.from_reader(line.as_bytes()).records().next().and_then(Result::ok).unwrap_or_default();
            record.iter().map(|field| field.trim().trim_matches('"').to_owned().into()).collect()
        } else {
            line.split(char::from(delimiter)).map(|field| field.trim().into()).collect()
        };
        while fields.last().is_some_and(|field| field.is_empty()) {
            fields.pop();
        }
        fields
    }

    /// Whether some text has the numbers for a position, and is not a sentence that mentions them.
    pub fn could_be_row(self, text: &str) -> bool {
        let fields = self.split(text);
        let numbers = fields.iter().filter(|field| parse_number(field).is_some()).count();
        numbers >= 3 && (self != Self::Blanks || 2 * numbers >= fields.len())
    }

    /// The separator that finds most numbers in a line, if it is a line of numbers. A row with a typing error still
    /// counts, so that it is reported and not taken for a title.
    pub fn of_row(line: &str) -> Option<Self> {
        let tally = |separator: Self| {
            let fields = separator.split(line);
            let is_number = |field: &&Cow<str>| parse_number(field).is_some() || parse_timestamp(field).is_some();
            (fields.iter().filter(is_number).count(), fields.len(), separator)
        };
        // The best leaves fewest fields that are not numbers: "1,5 2,5" is two numbers and not three fields.
        let merit = |&(numbers, fields, _): &(usize, usize, Self)| (2 * numbers as isize - fields as isize, numbers);
        let rows = Self::ALL.map(tally).into_iter().rev().filter(|&(numbers, fields, _)| {
            numbers >= 5 || (numbers >= 3 && 4 * numbers >= 3 * fields) || (numbers >= 2 && numbers == fields)
        });
        // A sentence, a date or a list of names does not have this many fields that all start like numbers.
        let is_misspelled = |separator: &Self| {
            Some(separator.split(line)).is_some_and(|it| it.len() >= 7 && it.iter().all(|it| is_meant_as_number(it)))
        };
        rows.max_by_key(merit).map(|(.., separator)| separator).or_else(|| Self::ALL.into_iter().find(is_misspelled))
    }
}

/// Reads a decimal comma and a typographic minus too.
pub fn parse_number(field: &str) -> Option<f64> {
    let has_bare_comma = field.starts_with(',') || field.ends_with(',');
    let respelled = || field.replace(',', ".").replace('\u{2212}', "-").parse().ok().filter(|_| !has_bare_comma);
    field.parse().ok().or_else(respelled)
}

/// The seconds since 1970 of a date and time such as `2024-05-01T10:00:00.5Z`. Without an offset, it is taken as UTC.
pub fn parse_timestamp(field: &str) -> Option<f64> {
    let field = Some(field).filter(|field| field.len() > 10 && field.as_bytes()[4] == b'-')?;
    let instant = field.parse::<jiff::Timestamp>().or_else(|_| format!("{field}Z").parse()).ok()?;
    Some(instant.as_second() as f64 + f64::from(instant.subsec_nanosecond()) / 1e9)
}

/// Also a number that is spelled in a way that is not read, such as `1.5-` or `(1.5)`.
fn is_meant_as_number(field: &str) -> bool {
    let digits = field.trim_start_matches(['-', '+', '(', '.', '\'', '\u{2212}']);
    parse_number(field).is_some() || digits.starts_with(|letter: char| letter.is_ascii_digit())
}

/// What follows the mark, if the whole line is a comment.
pub fn comment(line: &str) -> Option<&str> {
    let start = line.trim_start().trim_start_matches('"');
    let starts_with = |marks: &[&str]| marks.iter().any(|mark| start.starts_with(mark));
    (starts_with(&["#", "%", "//"]) && !starts_with(&ERROR_CELLS)).then(|| start.trim_start_matches(['#', '%', '/']))
}

/// A line without its comment, or `None` if nothing is left but separators.
pub fn content(line: &str) -> Option<&str> {
    if comment(line).is_some() {
        return None;
    }
    let has_error_cell = line.contains('#') && ERROR_CELLS.iter().any(|cell| line.contains(cell));
    let line = if has_error_cell || line.contains([',', ';']) { line } else { line.split(" #").next().unwrap_or(line) };
    line.contains(|letter: char| !letter.is_whitespace() && !matches!(letter, ',' | ';' | '"')).then_some(line)
}

pub fn is_pointed(field: &str) -> bool {
    field.contains('.') && field.parse::<f64>().is_ok()
}

/// The lower-case names in a line, if it could be the header of rows this wide.
pub fn headings(line: &str, separator: Separator, width: usize) -> Option<Vec<String>> {
    let is_comment = content(line).is_none();
    let line = line.trim_start_matches(['#', '%', '/', ' ']);
    let is_name = |field: &Cow<str>| parse_number(field).is_none();
    let lists = [separator].into_iter().chain(Separator::ALL).map(|separator| separator.split(line));
    let mut lists = lists.filter(|names| names.iter().all(is_name));
    // A row may leave its last cells empty, which makes it narrower than the header.
    let may_be_wider = !is_comment && separator != Separator::Blanks;
    let names = lists.clone().find(|names| names.len() == width);
    let names = names.or_else(|| lists.next().filter(|names| may_be_wider && names.len() > width))?;
    Some(names.iter().map(|name| name.trim_start_matches('#').trim().to_lowercase()).collect())
}

pub fn could_be_thousands(field: &str) -> bool {
    let parts = field.trim_start_matches(['-', '+']).split_once(',');
    parts.is_some_and(|(whole, rest)| (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3)
}
