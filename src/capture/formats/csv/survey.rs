//! A look at the first rows, for what the heading leaves unsaid.

use super::cells::split_into;
use super::heading::Heading;
use super::stamp::Stamp;
use super::values::Evidence;
use crate::capture::signal::Signal;

/// The sound rows among a file's first, each with a cell for every title.
pub(super) struct Survey<'a> {
    cells: Vec<&'a [u8]>,
    columns: usize,
}

impl<'a> Survey<'a> {
    pub fn new(lines: impl Iterator<Item = &'a [u8]>, heading: &Heading) -> Self {
        let (columns, mut cells, mut row) = (heading.titles.len(), Vec::new(), Vec::new());
        for line in lines {
            split_into(&mut row, line, heading.delimiter, columns);
            if row.len() == columns && row.iter().any(|cell| !cell.is_empty()) {
                cells.extend_from_slice(&row);
            }
        }
        Self { cells, columns: columns.max(1) }
    }

    pub fn column(&self, index: usize) -> impl Iterator<Item = &'a [u8]> + Clone {
        self.cells.iter().copied().skip(index).step_by(self.columns)
    }

    /// Those of a column's cells that are times or numbers.
    pub fn stamps(&self, index: usize) -> impl Iterator<Item = Stamp> + Clone {
        self.column(index).filter_map(Stamp::parse)
    }

    /// Whether each row differs from the one above in anything but the `clock`'s columns.
    pub fn edges(&self, clock: &[usize]) -> Vec<bool> {
        let rows = self.cells.chunks(self.columns);
        let differs = |(above, row): (&[&[u8]], &[&[u8]])| {
            (0..self.columns).any(|index| above[index] != row[index] && !clock.contains(&index))
        };
        [false].into_iter().chain(rows.clone().zip(rows.skip(1)).map(differs)).collect()
    }

    pub fn evidence(&self, signal: &Signal) -> Evidence {
        let (mut evidence, mut scratch) = (Evidence::new(signal), Vec::new());
        let mut seen: [Option<&[u8]>; 2] = [None; 2];
        for cell in self.column(signal.code) {
            // Most columns hold their value for long, or have only two.
            if !seen.contains(&Some(cell)) {
                evidence.take(cell, &mut scratch);
                seen = [Some(cell), seen[0]];
            }
        }
        evidence
    }
}

/// A row in which nothing changes shows that every sample has one. The last row of any export may be such.
pub(super) fn has_idle_row(edges: &[bool]) -> bool {
    edges.get(1..edges.len().saturating_sub(1)).is_some_and(|inner| inner.contains(&false))
}
