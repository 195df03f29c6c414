//! The small pictures of the film. Panels say which they show, and the window draws those into one sheet when it is idle.

use crate::path::{Look, Pose, UpAxis};
use crate::scene::ClipTime;

/// In pixels: twice the size at which a thumbnail is shown, which antialiases it.
pub const CELL: [u32; 2] = [128, 72];
/// Cells across and down. That is more than a timeline and a list of keys show on a 4K screen.
const GRID: [u32; 2] = [16, 14];
pub const SHEET: [u32; 2] = [GRID[0] * CELL[0], GRID[1] * CELL[1]];

/// Where a thumbnail is shown, by a shot's id and a count. It keeps its last picture until the next is drawn.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Key(u64, usize),
    Strip(u64, i64),
}

#[derive(Clone, PartialEq)]
pub struct Thumbnail {
    pub pose: Pose,
    /// At most a [`CELL`].
    pub size: [u32; 2],
    pub up: UpAxis,
    pub look: Look,
    pub at: Option<ClipTime>,
}

struct Cell {
    place: Place,
    wanted: Thumbnail,
    drawn: Option<Thumbnail>,
    /// The last frame that showed it.
    shown_in: u64,
}

#[derive(Default)]
pub struct Storyboard {
    cells: Vec<Cell>,
    frame: u64,
}

impl Storyboard {
    pub fn begin_frame(&mut self) {
        self.frame += 1;
    }

    /// The corner and the size of the picture on the sheet, once there is one for `place`.
    pub fn ask(&mut self, place: Place, wanted: Thumbnail) -> Option<[[u32; 2]; 2]> {
        let known = self.cells.iter().position(|cell| cell.place == place);
        let cell =
            Cell { place, wanted, drawn: known.and_then(|index| self.cells[index].drawn.take()), shown_in: self.frame };
        if known.is_none() && self.cells.len() < (GRID[0] * GRID[1]) as usize {
            self.cells.push(cell);
            return None;
        }
        let unused = (0..self.cells.len()).filter(|&index| self.cells[index].shown_in + 1 < self.frame);
        let index = known.or_else(|| unused.min_by_key(|&index| self.cells[index].shown_in))?;
        self.cells[index] = cell;
        self.cells[index].drawn.as_ref().map(|drawn| [corner(index), drawn.size])
    }

    /// The thumbnails in sight that are missing or out of date, each with its corner on the sheet. Each counts as drawn
    /// once it is taken.
    pub fn take_stale(&mut self) -> impl Iterator<Item = ([u32; 2], Thumbnail)> {
        let frame = self.frame;
        let stale = self.cells.iter_mut().enumerate().filter(move |(_, cell)| cell.is_stale(frame));
        stale.map(|(index, cell)| (corner(index), cell.drawn.insert(cell.wanted.clone()).clone()))
    }

    pub fn has_stale(&self) -> bool {
        self.cells.iter().any(|cell| cell.is_stale(self.frame))
    }

    /// For another scene, or a new sheet.
    pub fn forget_pictures(&mut self) {
        self.cells.iter_mut().for_each(|cell| cell.drawn = None);
    }
}

impl Cell {
    fn is_stale(&self, frame: u64) -> bool {
        self.shown_in == frame && self.drawn.as_ref() != Some(&self.wanted)
    }
}

fn corner(index: usize) -> [u32; 2] {
    [index as u32 % GRID[0] * CELL[0], index as u32 / GRID[0] * CELL[1]]
}
