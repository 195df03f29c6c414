//! Rows of numbers, however a person or a spreadsheet has saved them.

use std::borrow::Cow;

use super::report::{Fault, Note, count, fail, quote, some_of};
use super::track::{Place, Sample};

/// The units that a heading may end with, and what takes each to seconds or degrees. Lengths stay as they are.
pub const UNITS: &[(&str, f64)] = &[
    ("ms", 1e-3),
    ("us", 1e-6),
    ("µs", 1e-6),
    ("ns", 1e-9),
    ("s", 1.0),
    ("sec", 1.0),
    ("seconds", 1.0),
    ("m", 1.0),
    ("cm", 1.0),
    ("mm", 1.0),
    ("km", 1.0),
    ("ft", 1.0),
    ("°", 1.0),
    ("deg", 1.0),
    ("degrees", 1.0),
    ("rad", 180.0 / std::f64::consts::PI),
    ("radians", 180.0 / std::f64::consts::PI),
];

/// What a spreadsheet writes for a formula that fails. At the start of a row, these are no comments.
const ERROR_CELLS: [&str; 7] = ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"];

/// A text file's rows, and the headings above them.
pub struct Table<'a> {
    /// The names of the columns, where the file has them.
    pub header: Option<Vec<String>>,
    /// The number of values in the first rows.
    pub width: usize,
    pub separator: Separator,
    titles: Vec<usize>,
    /// The rows that start with a comment's mark and are left out.
    commented: Vec<usize>,
    /// Those that are read, because the mark is a part of a name.
    marked_names: Vec<usize>,
    lines: Vec<(usize, &'a str)>,
    /// Some number has a decimal point, so a comma in another may be setting off thousands.
    has_points: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Separator {
    Blanks,
    Tab,
    Semicolon,
    Comma,
}

impl Separator {
    const ALL: [Self; 4] = [Self::Blanks, Self::Tab, Self::Semicolon, Self::Comma];

    fn split(self, line: &str) -> Vec<Cow<'_, str>> {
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
    fn could_be_row(self, text: &str) -> bool {
        let fields = self.split(text);
        let numbers = fields.iter().filter(|field| parse_number(field).is_some()).count();
        numbers >= 3 && (self != Self::Blanks || 2 * numbers >= fields.len())
    }

    /// The separator that finds most numbers in a line, if it is a line of numbers. A row with a typing error still
    /// counts, so that it is reported and not taken for a title.
    fn of_row(line: &str) -> Option<Self> {
        let tally = |separator: Self| {
            let fields = separator.split(line);
            (fields.iter().filter(|field| parse_number(field).is_some()).count(), fields.len(), separator)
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

/// Also a number that is spelled in a way that is not read, such as `1.5-` or `(1.5)`.
fn is_meant_as_number(field: &str) -> bool {
    let digits = field.trim_start_matches(['-', '+', '(', '.', '\'', '\u{2212}']);
    parse_number(field).is_some() || digits.starts_with(|letter: char| letter.is_ascii_digit())
}

/// What follows the mark, if the whole line is a comment.
fn comment(line: &str) -> Option<&str> {
    let start = line.trim_start().trim_start_matches('"');
    let starts_with = |marks: &[&str]| marks.iter().any(|mark| start.starts_with(mark));
    (starts_with(&["#", "%", "//"]) && !starts_with(&ERROR_CELLS)).then(|| start.trim_start_matches(['#', '%', '/']))
}

/// The numbers of the lines that are comments, but would pass for rows without their marks.
pub fn commented_rows(text: &str, is_row: impl Fn(&str) -> bool) -> Vec<usize> {
    (1..).zip(text.lines()).filter(|(_, line)| comment(line).is_some_and(&is_row)).map(|(number, _)| number).collect()
}

/// Owns up to some [`commented_rows`].
pub fn left_out_note(lines: &[usize]) -> Option<Note> {
    let rows = count(lines.len(), "row");
    (!lines.is_empty()).then(|| Note::loss(format!("left out {rows} marked as a comment: {}", name_lines(lines))))
}

fn name_lines(lines: &[usize]) -> String {
    format!("{} {}", if lines.len() == 1 { "line" } else { "lines" }, some_of(lines))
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

impl<'a> Table<'a> {
    pub fn parse(text: &'a str) -> Result<Self, Fault> {
        let numbered = || (1..).zip(text.lines());
        let find_row = |text_of: fn(&'a str) -> Option<&'a str>| {
            numbered().find_map(|(number, line)| {
                let row = text_of(line)?;
                Some((number, row, Separator::of_row(row)?))
            })
        };
        // Every row may have a name such as `#1`.
        let Some((first, first_row, separator)) = find_row(content).or_else(|| find_row(Some)) else {
            fail!("it has no rows of numbers")
        };
        let first_fields = separator.split(first_row);
        // Between blanks, an empty cell leaves no field. The next rows tell if the first has lost one.
        let next_widths = text.lines().skip(first).filter_map(content).take(2).map(|line| separator.split(line).len());
        let width = match next_widths.collect::<Vec<_>>()[..] {
            [second, third] if separator == Separator::Blanks && second == third => second.max(first_fields.len()),
            _ => first_fields.len(),
        };
        let mut commented = commented_rows(text, |text| separator.could_be_row(text));
        let is_commented = |number: usize| commented.binary_search(&number).is_ok();

        let mut above: Vec<_> = numbered()
            .take(first - 1)
            .filter(|&(number, line)| !line.trim().is_empty() && !is_commented(number))
            .collect();
        let units = above.last().and_then(|(_, line)| units(line, separator)).inspect(|_| _ = above.pop());
        let mut header =
            above.iter().rev().find_map(|&(number, line)| Some((number, headings(line, separator, width)?)));
        for (name, unit) in header.iter_mut().flat_map(|(_, names)| names).zip(units.unwrap_or_default()) {
            *name = format!("{name} {unit}").trim_end().to_owned();
        }
        let is_title = |&&(number, line): &&(usize, &str)| {
            content(line).is_some() && !line.starts_with("sep=") && header.as_ref().is_none_or(|(at, _)| *at != number)
        };
        // Under the header, a line of numbers is a row with a fault, though too few are left to be sure of it alone.
        let is_faulty_row = |&&(number, line): &&(usize, &str)| {
            header.as_ref().is_some_and(|(at, _)| number > *at) && separator.could_be_row(line)
        };
        let first = above.iter().find(is_faulty_row).map_or(first, |&(number, _)| number);
        let titles: Vec<_> =
            above.iter().filter(is_title).map(|&(number, _)| number).filter(|&at| at < first).collect();

        // In a first column of names, `#5` is one more name. `# 5` is still a comment.
        let has_names = first_fields.first().is_some_and(|field| parse_number(field).is_none());
        let is_named_row = |number: usize, line: &str| {
            let fits = |(at, names): &(usize, Vec<String>)| {
                number > *at && (width..=names.len()).contains(&separator.split(line).len())
            };
            has_names
                && is_commented(number)
                && comment(line).is_some_and(|text| !text.starts_with(char::is_whitespace))
                && header.as_ref().is_some_and(fits)
        };
        let (mut lines, mut marked_names) = (Vec::new(), Vec::new());
        for (number, line) in numbered() {
            if is_named_row(number, line) {
                marked_names.push(number);
                lines.push((number, line));
            } else if number >= first {
                lines.extend(content(line).map(|row| (number, row)));
            }
        }
        if lines.is_empty() {
            fail!("it has no rows of numbers, except in comments");
        }
        commented.retain(|number| marked_names.binary_search(number).is_err());
        let has_points = lines.iter().flat_map(|(_, line)| separator.split(line)).any(|field| is_pointed(&field));
        let header = header.map(|(_, names)| names);
        Ok(Self { header, width, separator, titles, commented, marked_names, lines, has_points })
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'a>> {
        self.lines.iter().map(|&(line, text)| {
            let mut fields = self.separator.split(text);
            if self.separator == Separator::Blanks && fields.len() > self.width && text.contains('\t') {
                fields = Separator::Tab.split(text);
            } else if self.separator == Separator::Blanks && fields.len() < self.width {
                let cells: Vec<_> = text.split([' ', '\t']).map(Cow::from).collect();
                fields = if cells.len() == self.width { cells } else { fields };
            }
            Row { line, fields, allows_commas: !self.has_points && self.separator != Separator::Comma }
        })
    }

    pub fn first_row(&self) -> Row<'a> {
        self.rows().next().expect("a table has a row")
    }

    /// Finds the first row that is not a full row of numbers.
    pub fn check_numbers(&self) -> Result<(), Fault> {
        self.rows().try_for_each(|row| {
            (0..self.width).try_for_each(|column| row.number(column).map(drop)).map_err(|fault| fault.on_line(row.line))
        })
    }

    /// One sample from each row. All rows are as wide as the first, whose width is one that `layout` describes.
    pub fn samples(
        &self,
        fits: impl Fn(usize) -> bool,
        layout: &str,
        mut read: impl FnMut(&Row) -> Result<Sample, Fault>,
    ) -> Result<Vec<Sample>, Fault> {
        let mut read_row = |row: &Row| {
            let found = row.fields.len();
            if !fits(found) {
                fail!("the row has {}, but {layout}", count(found, "value"));
            }
            if found != self.width {
                fail!("the row has {}, but the first row has {}", count(found, "value"), self.width);
            }
            read(row)
        };
        self.rows().map(|row| read_row(&row).map_err(|fault| fault.on_line(row.line))).collect()
    }

    /// Owns up to the lines that were passed over, and to those that could have been.
    pub fn notes(&self) -> impl Iterator<Item = Note> {
        let taken = |lines: &[usize], what: &str| {
            (!lines.is_empty()).then(|| Note::new(format!("{} taken for {what}", name_lines(lines))))
        };
        let named = taken(&self.marked_names, "a named row and not a comment; a comment has a space after its mark");
        [taken(&self.titles, "a title"), named, left_out_note(&self.commented)].into_iter().flatten()
    }
}

fn is_pointed(field: &str) -> bool {
    field.contains('.') && field.parse::<f64>().is_ok()
}

/// The unit of each column, if that is all that a line holds.
fn units(line: &str, separator: Separator) -> Option<Vec<String>> {
    let bare = |field: &Cow<str>| field.trim_matches(['#', ' ', '-', '(', ')', '[', ']']).to_lowercase();
    let units: Vec<String> = separator.split(line).iter().map(bare).collect();
    let is_unit = |field: &String| field.is_empty() || UNITS.iter().any(|(unit, _)| unit == field);
    units.iter().all(is_unit).then_some(units)
}

/// The lower-case names in a line, if it could be the header of rows this wide.
fn headings(line: &str, separator: Separator, width: usize) -> Option<Vec<String>> {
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

pub struct Row<'a> {
    pub line: usize,
    pub fields: Vec<Cow<'a, str>>,
    allows_commas: bool,
}

impl<'a> Row<'a> {
    /// A line whose fields are set off by blanks.
    pub fn of_words(line: usize, text: &'a str) -> Self {
        let fields = Separator::Blanks.split(text);
        Self { line, allows_commas: !fields.iter().any(|field| is_pointed(field)), fields }
    }

    pub fn place(&self) -> Place {
        Place::Line(self.line)
    }

    pub fn number(&self, column: usize) -> Result<f64, Fault> {
        let (field, position) = (self.fields.get(column).map_or("", |field| field), column + 1);
        match parse_number(field) {
            Some(_) if field.contains(',') && !self.allows_commas && could_be_thousands(field) => {
                fail!("the comma in {} (column {position}) could be a decimal mark or set off thousands", quote(field))
            }
            Some(value) if value.is_finite() => Ok(value),
            Some(_) => fail!("{} in column {position} is not a finite number", quote(field)),
            None if column >= self.fields.len() => {
                fail!("the row has only {}, so column {position} is empty", count(self.fields.len(), "value"))
            }
            None if field.is_empty() => fail!("column {position} is empty"),
            None => fail!("{} in column {position} is not a number", quote(field)),
        }
    }

    pub fn numbers<const N: usize>(&self, columns: [usize; N]) -> Result<[f64; N], Fault> {
        let mut values = [0.0; N];
        for (value, column) in values.iter_mut().zip(columns) {
            *value = self.number(column)?;
        }
        Ok(values)
    }

    /// A time less that of the `first` row. Whole numbers are subtracted exactly: nanoseconds since 1970 have more
    /// digits than an f64.
    pub fn time_since(&self, first: &Self, column: usize) -> Result<f64, Fault> {
        let whole = |row: &Self| row.fields.get(column)?.parse::<i64>().ok().map(i128::from);
        match whole(self).zip(whole(first)) {
            Some((time, start)) => Ok((time - start) as f64),
            None => Ok(self.number(column)? - first.number(column)?),
        }
    }
}

fn could_be_thousands(field: &str) -> bool {
    let parts = field.trim_start_matches(['-', '+']).split_once(',');
    parts.is_some_and(|(whole, rest)| (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3)
}
