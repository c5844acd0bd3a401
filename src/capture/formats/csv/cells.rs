//! A line's cells.

/// In the order in which they are tried, since a comma may also be a decimal point. A space stands
/// for any run of them.
pub(super) const DELIMITERS: [u8; 5] = *b"\t;,| ";

/// Fills `row` with the cells of `line`, without their quotes or the spaces around them. Empty ones
/// beyond the `expected` number are left out.
pub(super) fn split_into<'a>(
    row: &mut Vec<&'a [u8]>,
    line: &'a [u8],
    delimiter: u8,
    expected: usize,
) {
    let trim = |row: &mut Vec<&[u8]>| {
        while row.len() > expected && row.pop_if(|cell| cell.is_empty()).is_some() {}
    };
    row.clear();
    row.extend(paired(line, delimiter));
    trim(row);
    if row.len() != expected && line.contains(&b'"') {
        let mut other = unescaped(line.trim_ascii_end(), delimiter);
        trim(&mut other);
        if other.len() == expected {
            *row = other;
        }
    }
}

/// The cells of a line up to its last that is not empty.
pub(super) fn split(line: &[u8], delimiter: u8) -> Vec<&[u8]> {
    let mut row = Vec::new();
    split_into(&mut row, line, delimiter, 0);
    row
}

/// As spreadsheets write them: every quote has its partner.
fn paired(line: &[u8], delimiter: u8) -> impl Iterator<Item = &[u8]> {
    let mut in_quotes = false;
    let ends_cell = move |&byte: &u8| {
        in_quotes ^= byte == b'"';
        byte == delimiter && !in_quotes
    };
    line.split(ends_cell).filter(move |cell| delimiter != b' ' || !cell.is_empty()).map(unquoted)
}

/// As Vivado writes a character: a quote in quotes is not doubled.
fn unescaped(mut rest: &[u8], delimiter: u8) -> Vec<&[u8]> {
    let mut row = Vec::new();
    loop {
        let end = match rest {
            [b'"', inside @ ..] => {
                memchr::memmem::find(inside, &[b'"', delimiter]).map(|at| at + 2)
            }
            _ => memchr::memchr(delimiter, rest),
        };
        row.push(unquoted(&rest[..end.unwrap_or(rest.len())]));
        let Some(end) = end else { return row };
        rest = &rest[end + 1..];
    }
}

#[inline]
fn unquoted(cell: &[u8]) -> &[u8] {
    match cell.trim_ascii() {
        // A spreadsheet is kept from changing a number by `="0555"`.
        [b'"', inside @ .., b'"'] | [b'=', b'"', inside @ .., b'"'] => inside.trim_ascii(),
        cell => cell,
    }
}
