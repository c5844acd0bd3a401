//! The parts as `norbench parts` shows them.

use std::path::Path;

use serde_json::{Value, json};

use super::table::{BOLD, styled, table, wrapped};
use super::text;
use crate::part::{Catalogue, Duration, Feature, Parameter, Part, Sector, Side};
use crate::pins::Bits;
use crate::prose::printable;
use crate::report::SCHEMA;
use crate::time::Time;

pub(super) fn joined<T: ToString>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

pub(super) fn device_id(part: Part) -> Vec<String> {
    part.variant.device_id.iter().map(|(_, id)| Bits::known(*id).hex(part.widest())).collect()
}

pub(super) fn supply(part: Part) -> String {
    part.conditions().vcc.map_or("not given".to_owned(), |[low, high]| format!("{low} to {high}"))
}

pub(super) fn load(part: Part) -> String {
    part.conditions().load.map_or("not given".to_owned(), |load| load.to_string())
}

pub(super) fn unlocking(part: Part) -> String {
    let [first, second] = part.unlock_addresses(part.widest());
    format!("{first} and {second}, on A{}-A0", part.datasheet.command_address_bits - 1)
}

/// A time that has one figure. It is 0 on a part that lacks it.
pub(super) struct Wait {
    pub name: &'static str,
    pub feature: Option<Feature>,
    pub time: Time,
}

pub(super) fn waits(part: Part) -> [Wait; 5] {
    let times = &part.datasheet.performance;
    [
        ("erase window", Some(Feature::MultiSectorErase), times.erase_window),
        ("erase suspend", Some(Feature::EraseSuspend), times.suspend),
        ("refused program", Some(Feature::Protection), times.refused_program),
        ("refused erase", Some(Feature::Protection), times.refused_erase),
        ("data after DQ7", None, times.data_settle),
    ]
    .map(|(name, feature, time)| Wait { name, feature, time })
}

/// The parameters of the AC tables, each with its table's title.
fn figures(part: Part) -> impl Iterator<Item = (Parameter, &'static str)> {
    let tables = part.datasheet.tables.iter();
    tables.flat_map(|table| table.ns.keys().map(|&parameter| (parameter, table.title.as_str())))
}

fn bounds(parameter: Parameter) -> impl Iterator<Item = String> {
    Side::BOTH
        .into_iter()
        .filter_map(move |side| Some(format!("{side} {}", parameter.bound(side)?)))
}

pub(super) fn durations(part: Part) -> Vec<(String, Duration)> {
    let performance = &part.datasheet.performance;
    let mut rows: Vec<(String, Duration)> = Vec::new();
    for (name, times) in [
        ("program", &performance.program),
        ("accelerated program", &performance.accelerated_program),
    ] {
        rows.extend(
            part.widths().iter().zip(times).map(|(width, time)| (format!("{name} {width}"), *time)),
        );
    }
    rows.push(("sector erase".to_owned(), performance.sector_erase));
    rows.push(("chip erase".to_owned(), performance.chip_erase));
    rows
}

pub(crate) fn list_text(catalogue: &Catalogue) -> String {
    let rows = catalogue.variants().map(|part| {
        [
            part.name().to_owned(),
            format!("{} KiB", part.bytes() / 1024),
            joined(part.widths(), " "),
            part.sectors().count().to_string(),
            part.variant.banks.len().to_string(),
            joined(&part.datasheet.grades, " "),
            part.file()
                .map(|file| printable(&file.to_string_lossy()))
                .unwrap_or("built in".to_owned()),
        ]
    });
    table(["part", ">size", "widths", ">sectors", ">banks", "grades", "file"], rows)
        + "\nName a part with its grade, as in am29lv800bb-90. `norbench parts PART` shows more.\n"
}

fn summary_json(part: Part) -> Value {
    json!({
        "part": part.name(),
        "bytes": part.bytes(),
        "widths": part.widths(),
        "grades": part.datasheet.grades,
        "file": part.file().map(Path::to_string_lossy),
    })
}

pub(crate) fn list_json(catalogue: &Catalogue) -> Value {
    json!({ "schema": SCHEMA, "parts": catalogue.variants().map(summary_json).collect::<Vec<_>>() })
}

pub(crate) fn part_text(part: Part) -> String {
    let sheet = part.datasheet;
    let shown: Vec<Part> = if part.grade_is_assumed { part.grades().collect() } else { vec![part] };
    let heading = format!(
        "{}: {} KiB, {}; manufacturer {:02X}, device {}\n  Figures from {}\n",
        styled(BOLD, part.title()),
        part.bytes() / 1024,
        joined(part.widths(), " or "),
        sheet.manufacturer_id,
        device_id(part).join(" "),
        sheet.publication
    ) + &format!("  Commands unlock at {}\n", unlocking(part))
        + &wrapped(&format!("Has: {}", joined(sheet.features.iter().map(Feature::name), ", ")));

    let range = |sector: Sector| {
        let ranges = part.widths().iter().map(|&width| {
            format!("{width} {:06}-{:06}", sector.address(width), sector.last_address(width))
        });
        let size = format!("{} KiB", sector.bytes() / 1024);
        let group =
            if part.has(Feature::Protection) { sector.group.to_string() } else { "-".into() };
        [sector.to_string(), size, sector.bank.to_string(), group, joined(ranges, "  ")]
    };
    let sectors =
        table(["sector", ">size", ">bank", ">group", "addresses"], part.sectors().map(range));

    let columns = |cell: &dyn Fn(&Part) -> String| {
        joined(shown.iter().map(|part| format!("{:>7}", cell(part))), "")
    };
    let limits = figures(part).map(|(parameter, title)| {
        let limits = columns(&|part| part.limit(parameter).unwrap_or_default().to_string());
        [
            parameter.to_string(),
            limits,
            joined(bounds(parameter), ", "),
            parameter.title().into(),
            title.into(),
        ]
    });
    let grades = columns(&|part| format!("-{}", part.grade().to_uppercase()));
    let promise =
        |part: &Part| [format!("-{}", part.grade().to_uppercase()), supply(*part), load(*part)];
    let conditions = table(["grade", "supply", ">load"], shown.iter().map(promise));
    let limits = table(["parameter", &grades, "binds", "", "table"], limits);

    let time =
        |(name, time): (String, Duration)| [name, time.typical.to_string(), time.max.to_string()];
    let waits = waits(part).into_iter().filter(|wait| wait.time > Time::ZERO);
    let waits = waits.map(|wait| format!("; {}: {}", wait.name, wait.time));
    let rows = durations(part).into_iter().map(time);
    let times = table([sheet.performance.title.as_str(), ">typical", ">max"], rows)
        + &wrapped(&format!("The maxima are tWHWH1 and tWHWH2{}.", joined(waits, "")));

    let rulings = styled(BOLD, "Rulings, where the datasheet is garbled, silent or inconsistent\n")
        + &joined(part.rulings().map(|ruling| wrapped(&format!("- {ruling}"))), "");
    text::join([heading, sectors, conditions, limits, times, rulings])
}

pub(crate) fn part_json(part: Part) -> Value {
    let sector = |sector: Sector| {
        let (name, offset) = (sector.to_string(), sector.start.0);
        json!({ "name": name, "offset": offset, "bytes": sector.bytes(), "bank": sector.bank, "group": sector.group })
    };
    let duration = |(name, time): (String, Duration)| {
        let Duration { typical, max } = time;
        json!({ "operation": name, "typical_ps": typical, "max_ps": max })
    };
    let mut details = summary_json(part);
    for (key, value) in [
        ("schema", json!(SCHEMA)),
        ("grade", json!(part.grade())),
        ("publication", json!(part.datasheet.publication)),
        ("manufacturer_id", json!(format!("{:02X}", part.datasheet.manufacturer_id))),
        ("device_id", json!(device_id(part))),
        ("unlock", json!(part.unlock_addresses(part.widest()))),
        ("command_address_bits", json!(part.datasheet.command_address_bits)),
        ("features", part.datasheet.features.iter().map(Feature::name).collect()),
        ("vcc_mv", json!(part.conditions().vcc)),
        ("load_ff", json!(part.conditions().load)),
        ("sectors", part.sectors().map(sector).collect()),
        ("timing", limits_json(part)),
        ("durations", durations(part).into_iter().map(duration).collect()),
        ("rulings", part.rulings().collect()),
    ] {
        details[key] = value;
    }
    details
}

fn limits_json(part: Part) -> Value {
    let performance = part.datasheet.performance.title.as_str();
    let operations = [Parameter::Whwh1, Parameter::Whwh2].map(|one| (one, performance));
    let limits = figures(part).chain(operations).flat_map(|(parameter, table)| {
        Side::BOTH.into_iter().filter_map(move |side| {
            Some(json!({
                "parameter": parameter,
                "side": side,
                "bound": parameter.bound(side)?,
                "limit_ps": part.limit(parameter),
                "table": table,
            }))
        })
    });
    limits.collect()
}
