//! Clouds as text: XYZ, and Leica's PTS, which has a count before each scan.

use glam::DVec3;

use super::blocks::{Block, read_blocks};
use super::cloud::{byte_colours, cloud};
use super::input::{Input, excerpt, number};
use super::vertices::Positions;
use crate::columns::{Separator, comment, content, could_be_thousands, headings, is_pointed, parse_number};
use crate::scene::error::{invalid, require};
use crate::scene::{Fault, Scene, limits};
use crate::up_axis::UpAxis;

/// The first lines, which decide what the columns are.
const SAMPLE_LINES: usize = 2000;

/// What the columns are.
struct Layout {
    separator: Separator,
    width: usize,
    /// The lines before the first row or count.
    head: u64,
    position: [usize; 3],
    colour: Option<[usize; 3]>,
    /// What takes a colour's channel to a byte or more.
    colour_factor: f64,
    intensity: Option<usize>,
    /// Some number has a decimal point, so a comma in another may be setting off thousands.
    has_points: bool,
}

pub fn read(input: Input, is_pts: bool) -> Result<Scene, Fault> {
    let (mut input, mut sample) = (input.into_text()?, Vec::new());
    while sample.len() < SAMPLE_LINES
        && let Some(line) = input.line()?
    {
        sample.push(line.into_owned());
    }
    let layout = Layout::of(&sample, is_pts)?;
    let mut input = input.restart()?;
    (0..layout.head).try_for_each(|_| input.line().map(drop))?;

    let (mut positions, mut colours, mut intensities) = (Positions::default(), Vec::new(), Vec::new());
    let (mut claimed, mut commented) = (None::<u64>, None);
    let take = |rows: Rows, first_line: u64| {
        limits::check((positions.len() + rows.positions.len()) as u64, limits::MAX_POINTS, "points")?;
        rows.positions.into_iter().for_each(|position| positions.push(position));
        colours.extend(rows.colours);
        intensities.extend(rows.intensities);
        claimed = rows.claimed.into_iter().chain(claimed).reduce(u64::saturating_add);
        commented = commented.or(rows.commented.map(|line| first_line + u64::from(line)));
        Ok(())
    };
    read_blocks(input, || Rows::new(&layout), take)?;
    let count = positions.len() as u64;
    let claimed = claimed.unwrap_or(count);
    require!(count >= claimed, "the file is cut short: it has {count} of the {claimed} points that it lists");

    let (origin, positions) = positions.finish();
    let mut scene = Scene::of_plain_mesh(cloud(positions, byte_colours(&colours), &intensities), origin, UpAxis::Z);
    if count > claimed {
        scene.warn(format!("the file lists {claimed} points and has {count}, which are all shown"));
    }
    let is_title = |line: &String| content(line).is_some() && !line.starts_with("sep=");
    let head = &sample[..layout.head as usize];
    let is_lost = |line: &String| layout.separator.could_be_row(comment(line).unwrap_or(line));
    if let Some(line) = head.iter().position(is_lost).map(|index| index as u64 + 1).or(commented) {
        let kind = if head.get(line as usize - 1).is_some_and(is_title) { "titles" } else { "comments" };
        scene.warn(format!("lines with numbers in them are left out as {kind}, first on line {line}"));
    }
    Ok(scene)
}

impl Layout {
    fn of(sample: &[String], is_pts: bool) -> Result<Self, Fault> {
        let separator_of = |line: &String| {
            let text = content(line)?;
            Separator::of_row(text).filter(|separator| separator.split(text).len() >= 3)
        };
        let first = sample.iter().enumerate().find_map(|(index, line)| Some((index, separator_of(line)?)));
        let (first, separator) = first.ok_or_else(|| invalid!("it has no rows of three or more numbers"))?;
        let split = || sample[first..].iter().filter_map(|line| content(line)).map(|line| separator.split(line));
        let width = split().next().map_or(0, |fields| fields.len());
        let numbers = |fields: Vec<_>| {
            Vec::from_iter(fields.iter().map(|it: &std::borrow::Cow<str>| parse_number(it).unwrap_or(f64::NAN)))
        };
        let rows = Vec::from_iter(split().filter(|fields| fields.len() == width).map(numbers));
        let names = sample[..first].iter().rev().find_map(|line| headings(line, separator, width)).unwrap_or_default();
        let column = |aliases: &[&str]| {
            let bare = |name: &String| {
                name.split(['(', '[']).next().unwrap_or_default().trim().trim_end_matches(" m").to_owned()
            };
            names.iter().position(|name| aliases.contains(&bare(name).as_str())).filter(|&column| column < width)
        };
        let triple = |aliases: [&[&str]; 3]| Some([column(aliases[0])?, column(aliases[1])?, column(aliases[2])?]);
        let named = triple([
            &["x", "e", "east", "easting"],
            &["y", "n", "north", "northing"],
            &["z", "h", "height", "elevation", "elev", "altitude"],
        ]);
        let (colour, intensity) = match named {
            Some(_) => (
                triple([&["r", "red", "rf"], &["g", "green", "gf"], &["b", "blue", "bf"]]),
                column(&["i", "intensity", "scalar_intensity"]),
            ),
            None => {
                (likeliest_colour(&rows, width, is_pts), (width == 4 || width == 5 || is_pts && width > 3).then_some(3))
            }
        };
        let brightest = colour.iter().flatten().flat_map(|&it| rows.iter().map(move |row| row[it])).fold(0.0, f64::max);
        let is_count = |line: &String| content(line).is_some_and(|text| count_in(&separator.split(text)).is_some());
        Ok(Self {
            separator,
            width,
            head: sample[..first]
                .iter()
                .rposition(is_count)
                .filter(|&at| sample[at + 1..first].iter().all(|it| content(it).is_none()))
                .unwrap_or(first) as u64,
            position: named.unwrap_or([0, 1, 2]),
            colour,
            colour_factor: if brightest > 0.0 && brightest <= 1.0 { 255.0 } else { 1.0 },
            intensity: intensity.filter(|_| colour.is_none()),
            has_points: split().flatten().any(|field| is_pointed(&field)),
        })
    }
}

/// Of the triples after the position that could be colours, the one whose channels are most alike. That tells a colour
/// from an intensity before it, and from an alpha or a normal after it.
fn likeliest_colour(rows: &[Vec<f64>], width: usize, is_pts: bool) -> Option<[usize; 3]> {
    let could_be = |&first: &usize| {
        let triples = || rows.iter().map(|row| DVec3::from_slice(&row[first..])).filter(|it| it.is_finite());
        let is_whole = triples().all(|it| it.fract() == DVec3::ZERO && it.max_element() <= 65535.0);
        let is_share = triples().all(|it| it.max_element() <= 1.0);
        let is_normal = triples().all(|it| (it.length() - 1.0).abs() < 0.01 || it == DVec3::ZERO);
        triples().all(|it| it.min_element() >= 0.0) && (is_whole || is_share) && !is_normal
    };
    let unlikeness = |first: usize| {
        let of_row = |row: &Vec<f64>| (row[first] - row[first + 1]).abs() + (row[first + 1] - row[first + 2]).abs();
        if is_pts && first == 4 { -1.0 } else { rows.iter().map(of_row).filter(|it| it.is_finite()).sum() }
    };
    // Shares of one differ less than bytes do, and must not win by that.
    let rank =
        |first: usize| (rows.iter().all(|row| row[first..first + 3].iter().all(|it| *it <= 1.0)), unlikeness(first));
    let best = (3..width.saturating_sub(2))
        .filter(could_be)
        .min_by(|&a, &b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal));
    best.map(|first| [first, first + 1, first + 2])
}

/// The number of points that a line announces.
fn count_in(fields: &[impl AsRef<str>]) -> Option<u64> {
    if let [only] = fields { only.as_ref().parse().ok() } else { None }
}

struct Rows<'a> {
    layout: &'a Layout,
    positions: Vec<DVec3>,
    colours: Vec<[u16; 3]>,
    intensities: Vec<f32>,
    claimed: Option<u64>,
    /// The first comment that looks like a row.
    commented: Option<u32>,
}

impl<'a> Rows<'a> {
    fn new(layout: &'a Layout) -> Self {
        Self {
            layout,
            positions: Vec::new(),
            colours: Vec::new(),
            intensities: Vec::new(),
            claimed: None,
            commented: None,
        }
    }
}

impl Block for Rows<'_> {
    fn parse(&mut self, line: u32, text: &str) -> Result<(), Fault> {
        let layout = self.layout;
        let Some(text) = content(text) else {
            let is_row = comment(text).is_some_and(|text| layout.separator.could_be_row(text));
            self.commented = self.commented.or(is_row.then_some(line));
            return Ok(());
        };
        let fields = layout.separator.split(text);
        if let Some(count) = count_in(&fields) {
            self.claimed = Some(self.claimed.unwrap_or(0).saturating_add(count));
            return Ok(());
        }
        require!(
            fields.len() == layout.width,
            "the row has {} values, but the first row has {}",
            fields.len(),
            layout.width
        );
        let value = |column: usize| {
            let field = &fields[column];
            number(field).or_else(|fault| {
                let is_doubtful =
                    (layout.has_points || layout.separator == Separator::Comma) && could_be_thousands(field);
                require!(
                    !is_doubtful,
                    "the comma in \"{}\" could be a decimal mark or set off thousands",
                    excerpt(field)
                );
                parse_number(field).ok_or(fault)
            })
        };
        let triple = |[a, b, c]: [usize; 3]| Ok::<_, Fault>(DVec3::new(value(a)?, value(b)?, value(c)?));
        let (position, colour, intensity) = (
            triple(layout.position)?,
            layout.colour.map(triple).transpose()?,
            layout.intensity.map(value).transpose()?,
        );
        self.positions.push(position);
        self.colours
            .extend(colour.map(|it| (it * layout.colour_factor + 0.5).to_array().map(|channel| channel as u16)));
        self.intensities.extend(intensity.map(|it| it as f32));
        Ok(())
    }
}
