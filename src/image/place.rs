//! A file's records become runs of bytes in the part: moved from their base, joined, and put in
//! the array's byte order.

use super::Record;
use crate::error::Diagnostic;
use crate::part::Part;
use crate::pins::Offset;

/// In order and apart.
pub(super) type Segments = Vec<(Offset, Vec<u8>)>;

/// The base for `records` that were given none: the multiple of the part's size below them.
pub(super) fn likely_base(records: &[Record], part: Part) -> u64 {
    let lowest = records.iter().map(|record| record.address).min().unwrap_or(0);
    lowest - lowest % u64::from(part.bytes())
}

/// The address `base` goes to `start`.
pub(super) fn place(
    mut records: Vec<Record>,
    part: Part,
    base: u64,
    start: Offset,
) -> Result<Segments, Diagnostic> {
    records.iter().try_for_each(|record| check_fit(record, part, base, start))?;
    records.sort_by_key(|record| record.address);
    let steps_by_word = |pair: &[Record]| {
        let step = (pair[1].address - pair[0].address) as usize;
        [2, 4].iter().any(|size| step * size == pair[0].bytes.len())
    };
    let help = if records.windows(2).take(4).all(steps_by_word) {
        "its addresses seem to count words, as Quartus's do; export it with byte addresses"
    } else {
        "make the image again, with one value for each byte"
    };
    let mut segments = Segments::new();
    for record in records {
        let offset = Offset(start.0 + (record.address - base) as u32);
        append(&mut segments, offset, &record.bytes).map_err(|()| {
            let message =
                format!("another record gives other data for address {:X}", record.address);
            record.blame(Diagnostic::new(message).help(help))
        })?;
    }
    Ok(segments)
}

fn check_fit(record: &Record, part: Part, base: u64, start: Offset) -> Result<(), Diagnostic> {
    let Some(offset) = record.address.checked_sub(base) else {
        let message = format!("address {:X} lies below the base, {base:X}", record.address);
        let help = "give the processor's address of the flash's first byte as --base, \
                    and leave out what belongs in other memories";
        return Err(record.blame(Diagnostic::new(message).help(help)));
    };
    let last = offset.saturating_add(u64::from(start.0) + record.bytes.len() as u64 - 1);
    if last < part.bytes().into() {
        return Ok(());
    }
    let from_base = if base == 0 { String::new() } else { format!(" from a base of {base:X}") };
    let mistake = Diagnostic::new(format!(
        "the image is too large: it reaches byte {last:X}{from_base}, and the {} ends at {:X}",
        part.title(),
        part.bytes() - 1
    ));
    Err(record.blame(mistake.help(
        "use a larger part, or leave out what belongs in other memories; \
         --base gives the processor's address of the flash's first byte",
    )))
}

/// `offset` is not before the last segment. Fails if the two overlap and differ.
fn append(segments: &mut Segments, offset: Offset, new: &[u8]) -> Result<(), ()> {
    let touching =
        |(first, bytes): &&mut (Offset, Vec<u8>)| offset.0 <= first.0 + bytes.len() as u32;
    let Some((first, bytes)) = segments.last_mut().filter(touching) else {
        segments.push((offset, new.to_vec()));
        return Ok(());
    };
    let overlap = &bytes[(offset.0 - first.0) as usize..];
    if overlap.iter().zip(new).any(|(old, new)| old != new) {
        return Err(());
    }
    bytes.extend_from_slice(&new[overlap.len().min(new.len())..]);
    Ok(())
}

/// Reverses the bytes of every word of `size` bytes. A word that is only partly there stays so.
pub(super) fn swapped(segments: Segments, size: usize) -> Segments {
    let mut pieces = Vec::new();
    for (start, mut bytes) in segments {
        let start = start.0 as usize;
        let head = (start.next_multiple_of(size) - start).min(bytes.len());
        let tail = bytes.len() - (bytes.len() - head) % size;
        let strays = (0..head).chain(tail..bytes.len());
        pieces.extend(strays.map(|index| ((start + index) ^ (size - 1), vec![bytes[index]])));
        bytes[head..tail].chunks_mut(size).for_each(<[u8]>::reverse);
        pieces.extend((head < tail).then(|| (start + head, bytes[head..tail].to_vec())));
    }
    pieces.sort_by_key(|(start, _)| *start);
    let mut segments = Segments::new();
    for (start, bytes) in pieces {
        append(&mut segments, Offset(start as u32), &bytes)
            .expect("no two bytes swap to one place");
    }
    segments
}
