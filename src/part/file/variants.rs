//! `[[variants]]`: each one's name, IDs, sectors, banks, protection groups and CFI table.

use std::collections::{BTreeMap, BTreeSet};

use super::File;
use super::features::out_of_place;
use super::value::{hexadecimal, inherited, number};
use crate::files::nodes::{Node, Parsed, Table, limited};
use crate::part::datasheet::{CFI_START, Variant};
use crate::part::{Feature, limits};

const KEYS: [&str; 7] = ["name", "title", "device_id", "sectors", "banks", "groups", "cfi"];
const BOOT_SECTOR_KIB: u32 = 32;
const LONGEST_NAME: usize = 32;
/// The CFI byte that gives the array's size, as a power of two.
const CFI_SIZE: u32 = 0x27;
/// The one that counts the erase regions, which follow it.
const CFI_REGIONS: u32 = 0x2C;
/// What `sector-groups` means where no `groups` are given: the 64 KiB sectors of each 256 KiB.
const GROUPED_KIB: u32 = 64;
const GROUP_KIB: u32 = 256;

type Runs = Vec<(u32, u32)>;

impl<'a> File<'a> {
    pub(super) fn variants(&self, command_address_bits: u32) -> Parsed<Vec<Variant>> {
        let help = "add [[variants]], and under it name = \"...\"";
        let list = self.root.get("variants").ok_or_else(|| self.root.lacks("variants", help))?;
        let mut variants: Vec<Variant> = Vec::new();
        for node in limited(list.list("[[variants]] before each variant")?)? {
            let table = node.table(&KEYS)?;
            let variant = self.variant(&table, command_address_bits)?;
            if variants.iter().any(|earlier| earlier.name == variant.name) {
                let message = format!("an earlier variant is also named `{}`", variant.name);
                return Err(table.get("name").unwrap_or(node).refuse(message, "rename one"));
            }
            variants.push(variant);
        }
        if variants.is_empty() {
            Err(list.refuse("there is no variant", help))
        } else {
            Ok(variants)
        }
    }

    fn variant(&self, table: &Table<'a>, command_address_bits: u32) -> Parsed<Variant> {
        let base = self.base.map(|(_, variant)| variant);
        let name = name(table.require("name", "\"am29f040b\"")?)?;
        let mask = self.widest().mask();
        let base_id =
            base.map(|base| base.device_id.iter().map(|&(at, id)| (at, id & mask)).collect());
        let base_sectors = base.map(|base| base.sectors.clone());
        let sectors = inherited(table, "sectors", "[[8, 64]]", base_sectors, sectors)?;
        self.check_pins(table, &sectors, command_address_bits)?;
        // A copy that was renamed, but not retitled, must not pass for its original in reports.
        let mut others = self.built_in.iter().flat_map(|sheet| &sheet.variants);
        let title = table.get("title").map(title).transpose()?;
        let title =
            title.filter(|title| !others.any(|one| one.title == *title && one.name != name));
        Ok(Variant {
            title: title.unwrap_or_else(|| name.to_uppercase()),
            name,
            device_id: inherited(table, "device_id", "0xA4", base_id, |node| {
                device_id(node, mask)
            })?,
            banks: self.banks(table, &sectors)?,
            groups: self.groups(table, &sectors)?,
            cfi: self.cfi(table, &sectors)?,
            sectors,
        })
    }

    fn check_pins(&self, table: &Table, sectors: &Runs, command_address_bits: u32) -> Parsed<()> {
        let place = table.get("sectors").unwrap_or(table.node);
        let pins = (kib(sectors) * 1024 / self.widest().bytes()).ilog2();
        if pins > limits::ADDRESS_PINS {
            let message = format!("on a {} bus this needs {pins} address pins", self.widest());
            let help = format!("the core has {}", limits::ADDRESS_PINS);
            return Err(place.refuse(message, help));
        }
        if pins < command_address_bits {
            let message = format!("the part has no A{} to compare", command_address_bits - 1);
            return Err(place.refuse(message, "lower `command_address_bits`"));
        }
        Ok(())
    }

    /// The base's banks or groups, which `key` names, if it divides its sectors at all.
    fn inherited_division(
        &self,
        table: &Table,
        key: &str,
        sectors: &Runs,
        of: fn(&Variant) -> Option<&Runs>,
    ) -> Parsed<Option<Runs>> {
        let Some((base, division)) = self.base.and_then(|(_, base)| Some((base, of(base)?))) else {
            return Ok(None);
        };
        if base.sectors != *sectors {
            let help = format!("the {}'s do not fit other sectors, so give them", base.title);
            return Err(table.lacks(key, help));
        }
        Ok(Some(division.clone()))
    }

    fn banks(&self, table: &Table, sectors: &Runs) -> Parsed<Runs> {
        let Some(node) = table.get("banks") else {
            let banks = self.inherited_division(table, "banks", sectors, |base| {
                Some(&base.banks).filter(|banks| banks.len() > 1)
            })?;
            return Ok(banks.unwrap_or_else(|| vec![(1, count(sectors))]));
        };
        let form = "each bank's number and how many sectors it has, as in [[1, 8], [2, 6]]";
        let banks = pairs(node, form, limits::BANKS, |bank| number(bank, 0..=99), some_sectors)?;
        if (1..banks.len()).any(|at| banks[..at].iter().any(|earlier| earlier.0 == banks[at].0)) {
            return Err(node.refuse("two banks have one number", format!("write {form}")));
        }
        adds_up(node, banks.iter().map(|(_, size)| size).sum(), sectors)?;
        Ok(banks)
    }

    fn groups(&self, table: &Table, sectors: &Runs) -> Parsed<Runs> {
        let singly = vec![(count(sectors), 1)];
        let Some(node) = table.get("groups") else {
            let base_is_grouped =
                self.sheet().is_some_and(|sheet| sheet.features.has(Feature::SectorGroups));
            if let Some(node) =
                self.switches.listing(Feature::SectorGroups).filter(|_| !base_is_grouped)
            {
                return Some(usual_groups(sectors)).filter(|groups| *groups != singly).ok_or_else(
                    || {
                        let message = "there are no 64 KiB sectors for `sector-groups` to join";
                        node.refuse(message, "give the variant's `groups`, as in [[8, 2]]")
                    },
                );
            }
            if !self.has(Feature::SectorGroups) {
                return Ok(singly);
            }
            let groups =
                self.inherited_division(table, "groups", sectors, |base| Some(&base.groups))?;
            return Ok(groups.unwrap_or(singly));
        };
        if !self.has(Feature::Protection) {
            return Err(out_of_place(node, Feature::Protection));
        }
        let form = "runs of so many groups of so many sectors, as in [[8, 2]]";
        let groups = pairs(node, form, count(sectors) as usize, some_sectors, some_sectors)?;
        adds_up(node, groups.iter().map(|(count, size)| count * size).sum(), sectors)?;
        Ok(groups)
    }

    /// The base's table, under the file's bytes, under the variant's.
    fn cfi(&self, table: &Table<'a>, sectors: &Runs) -> Parsed<Vec<u8>> {
        let own = [self.root.get("cfi"), table.get("cfi")];
        let innermost = own[1].or(own[0]);
        if !self.has(Feature::Cfi) {
            return innermost.map_or(Ok(Vec::new()), |node| Err(out_of_place(node, Feature::Cfi)));
        }
        let mut bytes = self.base.map(|(_, base)| base.cfi.clone()).unwrap_or_default();
        for node in own.into_iter().flatten() {
            let mut given = BTreeSet::new();
            node.entries()?.into_iter().try_for_each(|row| overlay(&mut bytes, row, &mut given))?;
        }
        let place = innermost.map(Node::key_place);
        let place = place.or(self.switches.listing(Feature::Cfi).map(Node::place));
        let place = place.unwrap_or_else(|| table.get("sectors").unwrap_or(table.node).place());
        if !bytes.starts_with(b"QRY") {
            let help = "give a [cfi] table that starts with 0x10 = [0x51, 0x52, 0x59]";
            return Err(place.refuse("the CFI table does not start with \"QRY\"", help));
        }
        let size = (kib(sectors) * 1024).ilog2();
        if bytes.get((CFI_SIZE - CFI_START) as usize).is_none_or(|&own| u32::from(own) != size) {
            return Err(place.refuse(
                format!("CFI byte {CFI_SIZE:X}h does not give the sectors' {} KiB", kib(sectors)),
                format!("correct the sectors; or under [cfi] write {CFI_SIZE:#X} = [{size:#X}], and the regions from 0x2C"),
            ));
        }
        if tally(cfi_regions(&bytes))
            != tally(sectors.iter().map(|&(count, kib)| (count, kib * 1024)))
        {
            let help = format!(
                "under [cfi], give their number at {CFI_REGIONS:#X}, and then for each two bytes of sectors less one and two of their size in 256 bytes"
            );
            return Err(place.refuse("the CFI table's erase regions are not the sectors", help));
        }
        Ok(bytes)
    }
}

/// Runs of so many sectors of so many bytes.
fn cfi_regions(table: &[u8]) -> impl Iterator<Item = (u32, u32)> {
    let from_count = table.get((CFI_REGIONS - CFI_START) as usize..).unwrap_or_default();
    let (count, regions) = from_count.split_first().unwrap_or((&0, &[]));
    let half = |bytes: &[u8]| u32::from(u16::from_le_bytes([bytes[0], bytes[1]]));
    regions
        .chunks_exact(4)
        .take((*count).into())
        .map(move |one| (half(one) + 1, half(&one[2..]) * 256))
}

/// How many sectors there are of each size. A top-boot part may list its regions in either order.
fn tally(runs: impl Iterator<Item = (u32, u32)>) -> BTreeMap<u32, u32> {
    let mut counts = BTreeMap::new();
    runs.for_each(|(count, size)| *counts.entry(size).or_default() += count);
    counts
}

fn count(sectors: &Runs) -> u32 {
    sectors.iter().map(|(count, _)| count).sum()
}

fn kib(sectors: &Runs) -> u32 {
    sectors.iter().map(|(count, kib)| count * kib).sum()
}

/// It names a Verilog module too, and stands before the grade's dash.
fn name(node: Node) -> Parsed<String> {
    let name = node.string()?.to_lowercase();
    let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if !is_plain || name.len() > LONGEST_NAME || !name.starts_with(char::is_alphabetic) {
        let form = format!("up to {LONGEST_NAME} letters, digits and _, starting with a letter");
        return Err(node.misshapen(&form));
    }
    Ok(name)
}

/// It goes into waveforms and Verilog comments as it is.
fn title(node: Node) -> Parsed<String> {
    let title = node.string()?;
    let is_plain = title.chars().all(|c| c.is_ascii_alphanumeric() || " _-.+()".contains(c));
    if !is_plain || !(1..=2 * LONGEST_NAME).contains(&title.len()) {
        return Err(node.misshapen("the name as its maker prints it, such as \"Am29F040B\""));
    }
    Ok(title.to_owned())
}

fn some_sectors(node: Node) -> Parsed<u32> {
    number(node, 1..=*limits::SECTORS.end())
}

/// A list of one to `most` pairs.
fn pairs(
    node: Node,
    form: &str,
    most: usize,
    first: impl Fn(Node) -> Parsed<u32>,
    second: impl Fn(Node) -> Parsed<u32>,
) -> Parsed<Runs> {
    let items = node.list(form)?;
    if let Some(extra) = items.get(most) {
        return Err(extra.refuse(format!("the core has room for {most} of these"), "use fewer"));
    }
    if items.is_empty() {
        return Err(node.misshapen(form));
    }
    let pair = |item: Node| item.pair(form).and_then(|[a, b]| Ok((first(a)?, second(b)?)));
    items.into_iter().map(pair).collect()
}

fn device_id(node: Node, mask: u32) -> Parsed<Runs> {
    let word = |node: Node| hexadecimal(node, 0..=mask);
    if node.items().is_none() {
        return Ok(vec![(limits::ID_ADDRESSES[0], word(node)?)]);
    }
    let form = "the ID, as in 0xA4; or its words with their addresses: [[0x01, ...], [0x0E, ...], [0x0F, ...]]";
    let address = |node: Node| hexadecimal(node, 0..=0xFF);
    let words = pairs(node, form, limits::ID_ADDRESSES.len(), address, word)?;
    let is_in_order = words.iter().zip(limits::ID_ADDRESSES).all(|(word, at)| word.0 == at);
    if is_in_order { Ok(words) } else { Err(node.misshapen(form)) }
}

fn sectors(node: Node) -> Parsed<Runs> {
    let form = "runs of so many sectors of so many KiB, from address 0 up, as in [[8, 64]]";
    let size = |node: Node| {
        let (least, most) = limits::SECTOR_KIB.into_inner();
        let kib = number(node, limits::SECTOR_KIB).ok().filter(|kib| kib.is_power_of_two());
        kib.ok_or_else(|| node.misshapen(&format!("KiB, as a power of two from {least} to {most}")))
    };
    let sectors = pairs(node, form, limits::RUNS, some_sectors, size)?;
    let total = kib(&sectors);
    if !total.is_power_of_two() {
        let (below, above) = (1 << total.ilog2(), total.next_power_of_two());
        let help = if total - below < above - total {
            format!("that is {} KiB more than {below} KiB", total - below)
        } else {
            format!("that is {} KiB short of {above} KiB", above - total)
        };
        let message = format!("the sectors add up to {total} KiB, which is no power of two");
        return Err(node.refuse(message, help + "; compare them with the datasheet's sector table"));
    }
    if !limits::ARRAY_KIB.contains(&total) || !limits::SECTORS.contains(&count(&sectors)) {
        let (least, most) = limits::ARRAY_KIB.into_inner();
        let (fewest, many) = limits::SECTORS.into_inner();
        return Err(node.refuse(
            format!("the core has no room for {total} KiB in {} sectors", count(&sectors)),
            format!("it holds {least} to {most} KiB, in {fewest} to {many} sectors"),
        ));
    }
    let mut start = 0;
    for (&(count, kib), item) in sectors.iter().zip(node.list(form)?) {
        // The Am29DL400B's boot sectors of 32 KiB start half-way into their block.
        if start % if kib <= BOOT_SECTOR_KIB { kib.div_ceil(2) } else { kib } != 0 {
            let message = format!("a sector of {kib} KiB cannot start at {start} KiB");
            return Err(item.refuse(message, "list the runs in order, from address 0 up"));
        }
        start += count * kib;
    }
    Ok(sectors)
}

fn adds_up(node: Node, total: u32, sectors: &Runs) -> Parsed<()> {
    if total == count(sectors) {
        return Ok(());
    }
    let message =
        format!("the {} hold {total} sectors, and there are {}", node.key, count(sectors));
    Err(node.refuse(message, "put each sector in exactly one"))
}

fn usual_groups(sectors: &Runs) -> Runs {
    let sizes = sectors.iter().flat_map(|&(count, kib)| (0..count).map(move |_| kib));
    let placed: Vec<(u32, u32)> =
        sizes.scan(0, |next, kib| Some((std::mem::replace(next, *next + kib), kib))).collect();
    let together = |one: &(u32, u32), other: &(u32, u32)| {
        [one.1, other.1] == [GROUPED_KIB; 2] && one.0 / GROUP_KIB == other.0 / GROUP_KIB
    };
    let groups: Vec<u32> = placed.chunk_by(together).map(|group| group.len() as u32).collect();
    groups.chunk_by(|one, other| one == other).map(|run| (run.len() as u32, run[0])).collect()
}

/// Writes one row of `[cfi]`, whose key is the address of its first byte. `given` has the
/// addresses of the rows before it.
fn overlay(bytes: &mut Vec<u8>, row: Node, given: &mut BTreeSet<u32>) -> Parsed<()> {
    let digits = row.key.strip_prefix("0x").and_then(|digits| u32::from_str_radix(digits, 16).ok());
    let items = row.items().unwrap_or_else(|| vec![row]);
    let fits = |start: &u32| {
        *start >= CFI_START && *start as usize + items.len() <= limits::CFI_END as usize + 1
    };
    let start = digits.filter(fits).ok_or_else(|| {
        let message =
            format!("these bytes are not within {CFI_START:#X} to {:#X}", limits::CFI_END);
        row.key_place().refuse(message, "the key is the first byte's address, as in 0x10")
    })?;
    if let Some(twice) = (start..start + items.len() as u32).find(|&address| !given.insert(address))
    {
        let message = format!("CFI byte {twice:X}h is given twice");
        return Err(row.key_place().refuse(message, "count the bytes of each row"));
    }
    let start = (start - CFI_START) as usize;
    bytes.resize(bytes.len().max(start + items.len()), 0);
    for (byte, item) in bytes[start..].iter_mut().zip(items) {
        *byte = hexadecimal(item, 0..=0xFF)? as u8;
    }
    Ok(())
}
