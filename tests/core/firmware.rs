//! The main job: a real binary goes in through the pins, and the same bytes come back.

use crate::common::{Folder, variants_and_widths};

const BYTES: usize = 512 * 1024;

#[test]
fn half_a_megabyte_of_machine_code_survives_on_every_variant_and_width() {
    let program = std::fs::read(env!("CARGO_BIN_EXE_norbench")).unwrap();
    let firmware = &program[..BYTES];
    std::thread::scope(|scope| {
        for (part, width) in variants_and_widths() {
            scope.spawn(move || {
                let folder = Folder::new();
                folder.write("firmware.bin", firmware).write("old.bin", [0; 4096]);
                folder.write(
                    "job.nor",
                    "erase chip\nprogram-file firmware.bin\nverify-file firmware.bin\n",
                );
                let target = format!("--part {} --width {}", part.name(), width.bits());
                let options = "--image old.bin --save new.bin --deny-warnings --format json";
                let report =
                    folder.norbench(&format!("run job.nor {target} {options}")).exits(0).json();

                let words = BYTES as u64 * 8 / u64::from(width.bits());
                assert_eq!(report["cycles"]["writes"], 6 + 4 * words, "{part} {width}");
                let saved = folder.read("new.bin");
                assert_eq!(saved.len(), part.bytes() as usize);
                assert!(saved[..BYTES] == *firmware, "{part} {width}");
                assert!(saved[BYTES..].iter().all(|&byte| byte == 0xFF), "{part} {width}");
            });
        }
    });
}
