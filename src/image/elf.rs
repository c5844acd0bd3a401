//! Linked programs, by the addresses that they are loaded at.

use object::elf::{self, FileHeader32, FileHeader64};
use object::read::elf::{FileHeader, ProgramHeader, SectionHeader};
use object::{Endianness, FileKind};

use super::Record;
use crate::error::Diagnostic;

/// More than any flash holds. Sections may share bytes, so the file's size is no limit.
const MAX_LOADED_BYTES: usize = 1 << 28;

/// Returns the data, and whether the program is big-endian.
pub(super) fn parse(bytes: &[u8]) -> Result<(Vec<Record>, bool), Diagnostic> {
    match FileKind::parse(bytes).map_err(damaged)? {
        FileKind::Elf64 => load::<FileHeader64<Endianness>>(bytes),
        _ => load::<FileHeader32<Endianness>>(bytes),
    }
}

fn load<Elf: FileHeader<Endian = Endianness>>(
    bytes: &[u8],
) -> Result<(Vec<Record>, bool), Diagnostic> {
    let header = Elf::parse(bytes).map_err(damaged)?;
    let endian = header.endian().map_err(damaged)?;
    if header.e_type(endian) == elf::ET_REL {
        return Err(Diagnostic::new("this ELF file is an object file, with nothing to load")
            .help("link it first, so that its code has addresses"));
    }
    let segments = header.program_headers(endian, bytes).map_err(damaged)?;
    let loaded = || segments.iter().filter(|segment| segment.p_type(endian) == elf::PT_LOAD);
    let sections = header.section_headers(endian, bytes).map_err(damaged)?;
    let allocated = sections.iter().filter(|one| one.sh_flags(endian).contains(elf::SHF_ALLOC));
    let mut contents: Vec<(u64, u64)> =
        allocated.filter_map(|one| one.file_range(endian)).collect();
    contents.sort_unstable();
    // Some linkers leave every physical address at 0.
    let has_physical = loaded().count() == 1 || loaded().any(|one| one.p_paddr(endian).into() != 0);

    let (mut records, mut total) = (Vec::new(), 0);
    for segment in loaded() {
        let address = if has_physical { segment.p_paddr(endian) } else { segment.p_vaddr(endian) };
        let (address, (start, size)): (u64, _) = (address.into(), segment.file_range(endian));
        // A segment may also cover the file's own headers and padding, which are no part of the program.
        let first = contents.partition_point(|&(offset, _)| offset < start);
        let inside = contents[first..].iter().take_while(|&&(offset, _)| offset - start < size);
        let whole = sections.is_empty().then_some((start, size));
        for (offset, length) in inside.copied().chain(whole) {
            let data = bytes.get(offset as usize..).and_then(|rest| rest.get(..length as usize));
            let data = data.ok_or_else(|| damaged("its data lies beyond its end"))?;
            total += data.len() + size_of::<Record>();
            if total > MAX_LOADED_BYTES {
                return Err(damaged("it loads more than any flash holds"));
            }
            let address = address.saturating_add(offset - start);
            records.push(Record { line: None, address, bytes: data.to_vec() });
        }
    }
    Ok((records, header.is_big_endian()))
}

fn damaged(cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(format!("the ELF file is damaged or cut short: {cause}"))
        .help("link it again; name a raw image .bin")
}
