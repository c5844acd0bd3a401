//! Writes, for any part, a synthesizable top like those in `rtl/parts`.

use super::description::{self, DELAYS};
use crate::part::Part;
use crate::prose::printable;
use crate::time::Time;

const PORTS: &str = "    input  logic     clk_i,
    input  logic     rst_ni,
    input  ps_t      dt_i,
    input  straps_t  straps_i,
    input  control_t control_i,
    input  address_t address_i,
    input  word_t    dq_i,
    output drive_t   drive_o,
    output ps_t      wake_o,
    output trace_t   trace_o,
    output word_t    trace_data_o,
    output ps_t      trace_remaining_o,
    input  service_t service_i,
    output word_t    peek_o";

/// The text of the module `NAME_core`, in all the part's grades.
pub(crate) fn top(part: Part) -> String {
    let line = |text: &str| printable(&text.replace(['\r', '\n'], " ")).to_string();
    let (name, title, source) =
        (part.name(), line(part.title()), line(&part.datasheet.publication));
    let grades = line(&part.datasheet.grades.join(", "));
    let groups = [geometry(part), identity(part), delays(part), times(part)];
    let parameters = groups.map(|group| {
        let width = group.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
        let lines = group.iter().map(|(name, value)| format!("      .{name:width$}({value})"));
        lines.collect::<Vec<_>>().join(",\n")
    });
    let features: String =
        description::switches(part).map(|(_, name)| format!("\n      | 1 << {name}")).collect();
    format!(
        "// The {title}, as norbench made it from its part file ({source}).
//
// Its grades are {grades}. The straps count them from FirstColumn.
module {name}_core
  import nor_pkg::*;
  import nor_part_pkg::*;
#(
    parameter int FirstColumn = 0
) (
{PORTS}
);

  localparam features_t Features = 0{features};

  nor_fixed_core #(
      .Features(Features),

{}
  ) u_core (.*);

endmodule
",
        parameters.join(",\n\n")
    )
}

type Parameters = Vec<(&'static str, String)>;

fn geometry(part: Part) -> Parameters {
    let runs =
        part.variant.sectors.iter().map(|(count, kib)| format!("{{16'd{count}, 16'd{kib}}}"));
    let mut parameters = vec![
        ("Bytes", format!("{} * 1024", part.bytes() / 1024)),
        ("WordBytes", part.widest().bytes().to_string()),
        ("Sectors", part.sectors().count().to_string()),
        ("Runs", joined(runs, 3)),
    ];
    if description::bank_starts(part).next().is_some() {
        let starts = description::bank_starts(part).map(|start| format!("32'h{start:X}"));
        parameters.push(("BankStarts", joined(starts, 3)));
    }
    if description::grouped(part).any(|is_grouped| is_grouped) {
        let run = |&(count, size): &(u32, u32)| {
            format!("{{{count}{{{size}'b{}0}}}}", "1".repeat(size as usize - 1))
        };
        parameters.push(("Grouped", joined(part.variant.groups.iter().rev().map(run), 4)));
    }
    parameters
}

fn identity(part: Part) -> Parameters {
    let sheet = part.datasheet;
    let word = |word: u32| format!("32'h{word:X}");
    let mut parameters = vec![
        ("CommandAddressBits", sheet.command_address_bits.to_string()),
        ("Unlock", joined(sheet.unlock.map(word), 2)),
        ("ManufacturerId", word(sheet.manufacturer_id)),
        ("DeviceId", joined(description::device_id(part).map(word), 3)),
    ];
    if !part.variant.cfi.is_empty() {
        parameters.push(("Cfi", joined(part.variant.cfi.iter().map(|b| format!("8'h{b:02X}")), 8)));
    }
    parameters
}

fn delays(part: Part) -> Parameters {
    let mut parameters = vec![
        ("Grades", part.grades().count().to_string()),
        ("FirstColumn", "FirstColumn".to_owned()),
    ];
    for (name, parameter) in DELAYS {
        let row = part.grades().map(|one| format!("16'd{}", description::delay_ns(one, parameter)));
        parameters.push((name, joined(row, 7)));
    }
    parameters
}

fn times(part: Part) -> Parameters {
    let pairs = description::durations(part)
        .map(|(name, one)| (name, joined([one.typical, one.max].map(literal), 2)));
    pairs
        .into_iter()
        .chain(description::times(part).map(|(name, one)| (name, literal(one))))
        .collect()
}

/// In the largest unit that it is a whole number of.
fn literal(time: Time) -> String {
    let ps = time.as_ps();
    let units = [(1_000_000_000, " * Ms"), (1_000_000, " * Us"), (1_000, " * Ns")];
    let (size, unit) =
        units.into_iter().find(|(size, _)| ps != 0 && ps % size == 0).unwrap_or((1, ""));
    format!("64'd{}{unit}", ps / size)
}

/// A concatenation, with so many items to a line.
fn joined(items: impl IntoIterator<Item = String>, per_line: usize) -> String {
    let items: Vec<String> = items.into_iter().collect();
    let lines: Vec<String> = items.chunks(per_line).map(|line| line.join(", ")).collect();
    match &lines[..] {
        [only] => format!("{{{only}}}"),
        _ => format!("{{\n        {}\n      }}", lines.join(",\n        ")),
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;
    use std::process::Command;

    use super::*;
    use crate::model::Description;

    /// The generic core is tested on the packed description, so a top that gives the same bits is too.
    #[test]
    fn the_top_of_every_part_ties_the_core_to_its_packed_description() {
        let (mut design, mut instances, mut expected) = (String::new(), String::new(), Vec::new());
        for part in Part::built_in() {
            let (name, last) = (part.name(), part.column);
            design += &top(part);
            instances += &format!(
                "{name}_core #(.FirstColumn({})) {name} (.straps_i(21'd{}));
                initial #1 $display(\"{name} %h%h\", {name}.u_core.part, {name}.u_core.grade);\n",
                last / 4 * 4,
                last % 4
            );
            let words = Description::of(part).words().map(|word| format!("{word:08x}"));
            expected.push(format!("{name} {}", String::from_iter(words.into_iter().rev())));
        }
        let folder = tempfile::tempdir().unwrap();
        let (source, compiled) = (folder.path().join("tops.sv"), folder.path().join("tops.vvp"));
        std::fs::write(&source, format!("{design}module all;\n{instances}endmodule\n")).unwrap();

        let core =
            include_str!("../../rtl/core.f").lines().filter(|file| !file.starts_with("parts/"));
        let mut compile = Command::new("iverilog");
        compile.current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("rtl"));
        compile.args(["-g2012", "-s", "all", "-o"]).arg(&compiled).args(core).arg(source);
        let built = compile.output().unwrap();
        assert!(built.status.success() && built.stderr.is_empty(), "{built:?}");
        let output = String::from_utf8(Command::new("vvp").arg(compiled).output().unwrap().stdout);
        let mut found: Vec<String> = output.unwrap().lines().map(str::to_owned).collect();
        found.sort();
        expected.sort();
        assert_eq!(found, expected);
    }
}
