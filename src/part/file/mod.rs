//! Reads a part file, and shows each mistake in place. `docs/part-files.md` describes the format.
//!
//! Built-in parts and users' parts are read alike. A key that a file leaves out takes the value of
//! the part that the file is `based_on`, or else the family's usual one, or else it is missed.

mod features;
mod figures;
mod performance;
mod value;
mod variants;

use toml::de::DeTable;

use features::Switches;
use value::{each_grade, inherited, number, text};

use super::commands::{UNLOCK_NARROW, UNLOCK_WIDE, USUAL_ADDRESS_BITS};
use super::datasheet::{Datasheet, Origin, Variant};
use super::{Capacitance, Feature, TestConditions, Voltage, limits};
use crate::error::Diagnostic;
use crate::files::nodes::{Node, Parsed, Source, Table, limited, read_as};
use crate::pins::Width;
use crate::prose::suggest;

const MAX_BYTES: usize = 1 << 20;
const KEYS: [&str; 17] = [
    "based_on",
    "position",
    "publication",
    "grades",
    "vcc",
    "load",
    "widths",
    "manufacturer_id",
    "unlock",
    "command_address_bits",
    "features",
    "lacks",
    "rulings",
    "variants",
    "cfi",
    "tables",
    "performance",
];

/// What the readers of the file's sections share.
struct File<'a> {
    root: Table<'a>,
    built_in: &'a [Datasheet],
    base: Option<(&'a Datasheet, &'a Variant)>,
    grades: Vec<String>,
    widths: Vec<Width>,
    switches: Switches<'a>,
}

/// `bases` are the parts that the file can start from.
pub(super) fn read(source: Source, origin: Origin, bases: &[Datasheet]) -> Parsed<Datasheet> {
    if source.text.len() > MAX_BYTES {
        let message = format!("a part file is limited to {} MiB", MAX_BYTES >> 20);
        return Err(Diagnostic::new(message).in_file(&source.path).help("check the file's name"));
    }
    let text = source.text.clone();
    read_as("part file", source, |root| File::open(root, bases)?.datasheet(origin, text))
}

/// Whether `text` is meant as a part file, rightly written or not. Boards are TOML too.
pub(crate) fn is_part_file(text: &str) -> bool {
    let is_its =
        |key: &str| ["variants", "based_on"].iter().any(|own| own.eq_ignore_ascii_case(key));
    DeTable::parse(text).is_ok_and(|root| root.get_ref().keys().any(|key| is_its(key.get_ref())))
}

impl<'a> File<'a> {
    fn open(root: Node<'a>, bases: &'a [Datasheet]) -> Parsed<Self> {
        let root = root.table(&KEYS)?;
        let base = root.get("based_on").map(|node| base(node, bases)).transpose()?;
        let sheet = base.map(|(sheet, _)| sheet);
        let own = |sheet: &Datasheet| (sheet.grades.clone(), sheet.widths.clone());
        let (base_grades, base_widths) = sheet.map(own).unzip();
        Ok(Self {
            grades: inherited(&root, "grades", r#"["70", "90"]"#, base_grades, grades)?,
            widths: inherited(&root, "widths", "[8, 16]", base_widths, widths)?,
            switches: Switches::read(&root, sheet.map(|sheet| sheet.features))?,
            root,
            built_in: bases,
            base,
        })
    }

    fn sheet(&self) -> Option<&'a Datasheet> {
        self.base.map(|(sheet, _)| sheet)
    }

    fn has(&self, feature: Feature) -> bool {
        self.switches.features.has(feature)
    }

    fn widest(&self) -> Width {
        self.widths[self.widths.len() - 1]
    }

    /// Where the part that the file starts from has `grade`.
    fn base_column(&self, grade: &str) -> Option<usize> {
        self.sheet()?.grades.iter().position(|own| own == grade)
    }

    fn datasheet(self, origin: Origin, file: String) -> Parsed<Datasheet> {
        let (root, sheet) = (&self.root, self.sheet());
        if self.has(Feature::AdvancedProtection) && self.widths != [Width::X16, Width::X32] {
            let node = self.switches.listing(Feature::AdvancedProtection).or(root.get("widths"));
            let message = "the core has `advanced-protection` only with widths = [16, 32]";
            return Err(node.unwrap_or(root.node).refuse(message, "do without it"));
        }
        if self.has(Feature::StrictIdAddress) && self.has(Feature::Protection) {
            let pair = [Feature::StrictIdAddress, Feature::Protection];
            let node = pair.into_iter().find_map(|one| self.switches.listing(one));
            let message =
                "with `strict-id-address`, autoselect cannot show a sector's `protection`";
            return Err(node.unwrap_or(root.node).refuse(message, "do without one of the two"));
        }
        let (unlock, command_address_bits) = self.unlock()?;
        if let Some(node) =
            self.switches.listing(Feature::DoubtfulA11).or(root.get("command_address_bits"))
            && self.has(Feature::DoubtfulA11)
            && command_address_bits != USUAL_ADDRESS_BITS
        {
            let message = "`doubtful-a11` is for a part that compares A10-A0";
            return Err(node.refuse(message, "do without it"));
        }
        let variants = self.variants(command_address_bits)?;
        let mut features = self.switches.features;
        let is_grouped = |variant: &Variant| variant.groups.iter().any(|&(_, size)| size > 1);
        features.set(Feature::SectorGroups, variants.iter().any(is_grouped));
        let mask = self.widest().mask();
        Ok(Datasheet {
            origin,
            text: file,
            position: root.get("position").map(|node| number(node, 0..=u32::MAX)).transpose()?,
            publication: self.publication()?,
            conditions: self.conditions()?,
            manufacturer_id: inherited(
                root,
                "manufacturer_id",
                "0x01",
                sheet.map(|sheet| sheet.manufacturer_id & mask),
                |node| value::hexadecimal(node, 0..=mask),
            )?,
            unlock,
            command_address_bits,
            features,
            variants,
            tables: self.tables()?,
            performance: self.performance()?,
            rulings: self.rulings()?,
            grades: self.grades,
            widths: self.widths,
        })
    }

    fn publication(&self) -> Parsed<String> {
        let own = self.root.get("publication").map(text).transpose()?;
        let Some((sheet, variant)) = self.base else {
            return own.ok_or_else(|| {
                let help = r#"name the datasheet, as in publication = "AMD 21445 revision E""#;
                self.root.lacks("publication", help)
            });
        };
        let own = own.unwrap_or_else(|| "the part file".to_owned());
        Ok(format!("{own}, and otherwise the {}'s {}", variant.title, sheet.publication))
    }

    fn rulings(&self) -> Parsed<Vec<String>> {
        let own = self.root.get("rulings").map(|node| node.list("a list of sentences"));
        let own = limited(own.transpose()?.unwrap_or_default())?.into_iter().map(text);
        let of_base = self.base.into_iter().flat_map(|(sheet, variant)| {
            sheet.rulings.iter().map(|ruling| Ok(format!("For the {}: {ruling}", variant.title)))
        });
        own.chain(of_base).collect()
    }

    /// The unlock addresses, and how many lines are compared with them.
    fn unlock(&self) -> Parsed<([u32; 2], u32)> {
        let usual = (UNLOCK_WIDE, USUAL_ADDRESS_BITS);
        let (mut unlock, mut bits) =
            self.sheet().map_or(usual, |sheet| (sheet.unlock, sheet.command_address_bits));
        let (own_unlock, own_bits) =
            (self.root.get("unlock"), self.root.get("command_address_bits"));
        if let Some(node) = own_bits {
            bits = number(node, limits::COMMAND_ADDRESS_BITS)?;
        }
        if let Some(node) = own_unlock {
            let [first, second] = node.pair("two addresses, as in [0x555, 0x2AA]")?;
            let address = |node| value::hexadecimal(node, 0..=0xFFFF);
            unlock = [address(first)?, address(second)?];
            if unlock[0] == unlock[1] {
                let help = "they differ, as in [0x555, 0x2AA]";
                return Err(second.refuse("the unlock addresses are the same", help));
            }
        }
        let highest = unlock[0].max(unlock[1]);
        match own_unlock.or(own_bits) {
            Some(node) if highest >> bits != 0 && self.widths.len() > 1 && unlock == UNLOCK_NARROW => {
                let help = "give those of the widest bus: [0x555, 0x2AA]";
                Err(node.refuse("these are the unlock addresses of the narrow mode", help))
            }
            Some(node) if highest >> bits != 0 => Err(node.refuse(
                format!("the unlock address {highest:X}h is beyond A{}-A0, which commands compare", bits - 1),
                format!(
                    "write command_address_bits = {}, or give `unlock` without the lines that are not compared",
                    highest.ilog2() + 1
                ),
            )),
            _ => Ok((unlock, bits)),
        }
    }

    fn conditions(&self) -> Parsed<Vec<TestConditions>> {
        let of_base = |grade: &String| Some(self.sheet()?.conditions[self.base_column(grade)?]);
        // A new grade has what all the base's grades share.
        let known = self.sheet().map_or(&[][..], |sheet| &sheet.conditions);
        let first = known.first().copied().unwrap_or_default();
        let shared = TestConditions {
            vcc: first.vcc.filter(|_| known.iter().all(|one| one.vcc == first.vcc)),
            load: first.load.filter(|_| known.iter().all(|one| one.load == first.load)),
        };
        let mut all: Vec<TestConditions> =
            self.grades.iter().map(|grade| of_base(grade).unwrap_or(shared)).collect();
        if let Some(node) = self.root.get("vcc") {
            // One range needs no list around it.
            let is_range =
                node.items().is_some_and(|all| all.iter().any(|one| one.items().is_none()));
            let ranges = if is_range {
                vec![supply(node)?]
            } else {
                each_grade(node, &self.grades, supply)?
            };
            all.iter_mut().zip(ranges.iter().cycle()).for_each(|(one, vcc)| one.vcc = Some(*vcc));
        }
        if let Some(node) = self.root.get("load") {
            let loads = each_grade(node, &self.grades, |node| {
                let load = node.as_str().and_then(Capacitance::parse);
                load.ok_or_else(|| node.misshapen(r#"a capacitance, such as "30pF""#))
            })?;
            all.iter_mut().zip(loads.iter().cycle()).for_each(|(one, load)| one.load = Some(*load));
        }
        Ok(all)
    }
}

fn base<'a>(node: Node, bases: &'a [Datasheet]) -> Parsed<(&'a Datasheet, &'a Variant)> {
    let name = node.string()?;
    let all = || bases.iter().flat_map(|sheet| sheet.variants.iter().map(move |one| (sheet, one)));
    all().find(|(_, variant)| variant.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
        let names = all().map(|(_, variant)| variant.name.as_str());
        let advice = suggest(name.split('-').next().unwrap_or(name), names);
        node.refuse(format!("`{name}` is not a built-in part, without its grade"), advice)
    })
}

fn grades(node: Node) -> Parsed<Vec<String>> {
    let form = r#"the grades, fastest first, as in ["70r", "90"]"#;
    let mut grades: Vec<String> = Vec::new();
    for item in limited(node.list(form)?)? {
        let digits = item.as_integer().map(|number| number.to_string());
        let grade = item.as_str().map(str::to_lowercase).or(digits).unwrap_or_default();
        let is_plain = grade.len() <= 8 && grade.chars().all(|c| c.is_ascii_alphanumeric());
        if !is_plain || !grade.starts_with(|c: char| c.is_ascii_digit()) {
            return Err(item.misshapen(r#"what follows the order code's dash, such as "70r""#));
        }
        if grades.contains(&grade) {
            return Err(item.refuse(format!("the grade {grade} is given twice"), "remove one"));
        }
        grades.push(grade);
    }
    if grades.is_empty() { Err(node.misshapen(form)) } else { Ok(grades) }
}

fn widths(node: Node) -> Parsed<Vec<Width>> {
    let form = "[8], [16], [32], [8, 16] or [16, 32]";
    let width = |item: Node| item.integer()?.to_string().parse().map_err(|no| item.rejected(&no));
    let mut widths = node.list(form)?.into_iter().map(width).collect::<Parsed<Vec<Width>>>()?;
    widths.sort();
    match widths[..] {
        [_] => Ok(widths),
        [narrow, wide] if narrow.bits() * 2 == wide.bits() => Ok(widths),
        _ => Err(node.misshapen(form)),
    }
}

fn supply(node: Node) -> Parsed<[Voltage; 2]> {
    let form = r#"the lowest and the highest supply, as in ["2.7V", "3.6V"]"#;
    let voltage =
        |end: Node| end.as_str().and_then(Voltage::parse).ok_or_else(|| end.misshapen(form));
    let [lowest, highest] = node.pair(form)?;
    let range = [voltage(lowest)?, voltage(highest)?];
    if range.is_sorted() { Ok(range) } else { Err(node.misshapen(form)) }
}
