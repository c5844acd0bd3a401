//! What the targets in `fuzz/` call. Any input may be refused, but none may panic or hang.
//!
//! Files go through the whole command, so that an input which parses also meets the model, the
//! checker and the reports, and one which does not has its message drawn.

use std::io::{Cursor, Write};
use std::path::Path;

use zip::write::{SimpleFileOptions, ZipWriter};

use crate::image::{ByteOrder, Image, ImageOptions, Socket};
use crate::part::Part;
use crate::pins::{Offset, Width};
use crate::regress::Shard;
use crate::time::Time;

/// Has a narrow mode and banks, and is the quickest to set up.
const PART: &str = "--part=am29dl400bb-90";

/// The values of options: times, parts, widths and shards. Those that parse print as themselves.
pub fn words(text: &str) {
    if let Ok(time) = text.parse::<Time>() {
        assert_eq!(time.to_string().parse().ok(), Some(time));
    }
    if let Ok(part) = text.parse::<Part>() {
        assert_eq!(part.to_string().parse().ok(), Some(part));
    }
    if let Ok(width) = text.parse::<Width>() {
        assert_eq!(width.to_string().parse().ok(), Some(width));
    }
    if let Ok(shard) = text.parse::<Shard>() {
        shard.select(vec![(); 3]);
    }
}

/// An image in the format that its contents show, or else that of `name`. What is accepted lies
/// within the part, in order and apart, in either byte order.
pub fn image(bytes: &[u8], name: &str) {
    let part: Part = "am29dl400bb".parse().expect("it is a part");
    for order in [ByteOrder::Little, ByteOrder::Big] {
        let options = ImageOptions::default().byte_order(order);
        let socket = Socket { part, width: part.widest(), options };
        let Ok(image) = Image::parse(bytes.to_vec(), Path::new(name), socket, Offset(3)) else {
            return;
        };
        let mut end = 0;
        for (start, bytes) in image.segments {
            assert!(start.0 > end);
            end = start.0 + bytes.len() as u32;
        }
        assert!(end <= part.bytes());
    }
}

/// A script.
pub fn script(bytes: &[u8]) {
    command("run", bytes, &[PART]);
}

/// A board, with its host's expressions.
pub fn board(bytes: &[u8]) {
    command("board", bytes, &[PART]);
}

/// A part file. Whatever is accepted must pass its model's self-test.
pub fn part(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let Ok(catalogue) = crate::Catalogue::new().with_text("a.toml", text) else { return };
    if let Some(part) = catalogue.added().next() {
        let mut bench = crate::Bench::new(part);
        bench.identify().expect("every part has IDs");
        bench.finish().expect("the core can be every part that a file is let describe");
    }
}

/// A waveform in any format.
pub fn capture(bytes: &[u8]) {
    command("check", bytes, &[PART, "--period=10ns"]);
}

/// A CSV with every option that says how to read it, as one from an oscilloscope needs.
pub fn voltages(bytes: &[u8]) {
    command("check", bytes, &[PART, "--threshold=1.5V", "--time-unit=20ns", "--radix=hex"]);
}

/// A sigrok session's metadata and, after the first NUL, its samples. They are zipped here, since
/// few changes to an archive would get past its checksums.
pub fn sigrok(bytes: &[u8]) {
    let options = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in ["metadata", "logic-1-1"].iter().zip(bytes.splitn(2, |&byte| byte == 0))
    {
        archive.start_file(name, options).expect("the names differ");
        archive.write_all(contents).expect("it is in memory");
    }
    capture(&archive.finish().expect("it is in memory").into_inner());
}

/// Values of `--map`, one a line.
pub fn map(text: &str) {
    let options: Vec<String> = text.lines().map(|line| format!("--map={line}")).collect();
    let options: Vec<&str> = options.iter().map(String::as_str).chain([PART]).collect();
    command("check", include_bytes!("../fuzz/seeds/vcd/buses.vcd"), &options);
}

/// What the drop-in models tell `cosim`.
pub fn cosim(text: &str) {
    for report in crate::cosim::judge_stream(text).unwrap_or_default() {
        assert!(!report.to_string().is_empty());
    }
}

fn command(name: &str, input: &[u8], options: &[&str]) {
    let file = tempfile::NamedTempFile::new().expect("the temporary folder takes files");
    file.as_file().write_all(input).expect("the temporary folder has room");
    let path = file.path().to_string_lossy();
    let start = ["norbench", name, &path, "--html=/dev/null", "--junit=/dev/null"];
    crate::cli::run_in_process(start.iter().chain(options));
}
