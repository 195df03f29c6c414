//! A camera file that is a table: its title, header and rows.

use std::borrow::Cow;

use super::report::{Fault, Note, count, fail, quote, some_of};
use super::track::{Place, Sample};
pub use crate::columns::{Separator, content, parse_number};
use crate::columns::{comment, could_be_thousands, headings, is_pointed};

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
    ("feet", 1.0),
    ("°", 1.0),
    ("deg", 1.0),
    ("degrees", 1.0),
    ("rad", 180.0 / std::f64::consts::PI),
    ("radians", 180.0 / std::f64::consts::PI),
];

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

/// The unit of each column, if that is all that a line holds.
fn units(line: &str, separator: Separator) -> Option<Vec<String>> {
    let bare = |field: &Cow<str>| field.trim_matches(['#', ' ', '-', '(', ')', '[', ']']).to_lowercase();
    let units: Vec<String> = separator.split(line).iter().map(bare).collect();
    let is_unit = |field: &String| field.is_empty() || UNITS.iter().any(|(unit, _)| unit == field);
    units.iter().all(is_unit).then_some(units)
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
