//! flashrom, which knows nothing of norbench, drives a model through `examples/serprog.rs`.

mod common;
#[path = "../examples/serprog.rs"]
#[allow(dead_code, reason = "the tests take the place of its `main`")]
mod serprog;

use std::io::{Read, Write};
use std::net::{Ipv4Addr, Shutdown, SocketAddr, TcpListener, TcpStream};
use std::ops::Range;
use std::path::Path;

use common::{Folder, Run, part};
use norbench::{Bench, Parameter, Report, Side, Status, Verdict};

/// A 64 KiB sector, or sixteen small ones, which the layout calls `region`.
const REGION: Range<usize> = 0x3_0000..0x4_0000;
const GUARD_BYTES: usize = 256;

/// Serves `bench` for as long as `client` runs.
fn with_server<T>(bench: &mut Bench, client: impl FnOnce(SocketAddr) -> T) -> T {
    /// Releases a server that is still waiting, should the client fail before it connects.
    struct LastCaller(SocketAddr);
    impl Drop for LastCaller {
        fn drop(&mut self) {
            drop(TcpStream::connect(self.0));
        }
    }

    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    std::thread::scope(|scope| {
        scope.spawn(|| serprog::serve(bench, &listener.accept().unwrap().0).unwrap());
        let caller = LastCaller(listener.local_addr().unwrap());
        client(caller.0)
    })
}

/// Has flashrom write the region of `image`, and verify it.
fn write_region(bench: &mut Bench, chip: &str, image: &[u8]) -> Run {
    // Debian puts it where only root's PATH looks.
    let debian = "/usr/sbin/flashrom";
    let program = if Path::new(debian).exists() { debian } else { "flashrom" };
    let folder = Folder::new();
    let layout = format!("{:08x}:{:08x} region\n", REGION.start, REGION.end - 1);
    folder.write("layout", layout).write("image.bin", image);
    let task =
        format!("-c {chip} --layout layout --include region --noverify-all --write image.bin");
    with_server(bench, |server| folder.tool(program, &format!("-p serprog:ip={server} {task}")))
}

/// A part with zeros in the region and on both sides of it, so that nothing can be written
/// without an erase, and an erase that strays shows.
fn used_part(name: &str) -> Bench {
    let mut bench = Bench::new(part(name));
    let zeros = vec![0; REGION.len() + 2 * GUARD_BYTES];
    bench.load((REGION.start - GUARD_BYTES) as u32, &zeros).unwrap();
    bench
}

/// Every byte value at both ends of the region, and 5Ah, which must not be written, outside it.
fn image(bytes: u32) -> Vec<u8> {
    let mut image = vec![0x5A; bytes as usize];
    image[REGION].fill(0xFF);
    for value in 0..=u8::MAX {
        image[REGION.start + usize::from(value)] = value;
        image[REGION.end - 1 - usize::from(value)] = value;
    }
    image
}

/// flashrom, which calls the part `chip`, must probe it, and erase, write and verify the region.
fn rewrite(name: &str, chip: &str) -> Report {
    let mut bench = used_part(name);
    let image = image(bench.part().bytes());
    let mut expected = bench.contents();
    expected[REGION].copy_from_slice(&image[REGION]);

    let run = write_region(&mut bench, chip, &image).exits(0);
    for phrase in [&format!("flash chip \"{chip}\""), "Erase/write done", "VERIFIED"] {
        assert!(run.stdout.contains(phrase), "`{phrase}` is not in:\n{}", run.stdout);
    }
    let found = bench.contents();
    assert_eq!(found.iter().zip(&expected).position(|(found, expected)| found != expected), None);

    let report = bench.finish().unwrap();
    assert_eq!(report.verdict, Verdict::Pass, "{report}");
    assert!(report.timing.iter().all(|row| row.violations == 0), "{report}");
    report
}

#[test]
fn flashrom_rewrites_the_parts_that_have_no_reset_or_ready_pin() {
    let report = rewrite("am29f040b-90", "Am29F040B");
    assert!(report.is_clean(), "{report}");
    let report = rewrite("sst39sf040-70", "SST39SF040");
    assert!(report.is_clean(), "{report}");
    assert!(report.row(Parameter::Ida, Side::Host).unwrap().count > 0, "{report}");
}

#[test]
fn flashrom_probes_erases_writes_and_verifies_a_region_with_no_timing_error() {
    let report = rewrite("am29f016-90", "Am29F016D");
    let operations = |parameter| report.row(parameter, Side::Device).unwrap();
    assert_eq!(operations(Parameter::Whwh2).status, Status::Pass, "{report}");
    assert_eq!(operations(Parameter::Whwh1).count, 2 * 255, "one for each byte that is not FFh");
}

#[test]
fn flashrom_fails_on_a_host_whose_reads_are_too_short() {
    let mut bench = used_part("am29f016-90");
    bench.set_timing(Parameter::Oe, norbench::Time::ns(39)).unwrap();
    let image = image(bench.part().bytes());

    let run = write_region(&mut bench, "Am29F016D", &image).exits(1);
    assert!(run.stdout.contains("No EEPROM/flash device found"), "{}", run.stdout);
    assert!(bench.finish().unwrap().has(Parameter::Oe));
}

#[test]
fn unknown_commands_and_an_overfull_queue_are_refused() {
    const ACK: u8 = 0x06;
    const NAK: u8 = 0x15;
    let (spi_operation, delay) = ([0x13], [0x0E, 1, 0, 0, 0]);
    let room = 4096 / delay.len();

    let replies = with_server(&mut Bench::new(part("am29f016-90")), |server| {
        let mut stream = TcpStream::connect(server).unwrap();
        stream.write_all(&[&spi_operation, &delay.repeat(room + 1)[..]].concat()).unwrap();
        stream.shutdown(Shutdown::Write).unwrap();
        let mut replies = Vec::new();
        stream.read_to_end(&mut replies).unwrap();
        replies
    });
    assert_eq!(replies, [vec![NAK], vec![ACK; room], vec![NAK]].concat());
}
