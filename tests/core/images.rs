//! Images in every format, with their base and byte order.

use norbench::{Bench, ByteOrder, ImageOptions};
use serde_json::Value;

use crate::common::{Folder, Run, codes, part, repository};

// DE AD BE at byte 10001h, and 42 at byte 5.
const INTEL: &str = ":0100050042B8\n:020000040001F9\n:03000100DEADBEB3\n:00000001FF\n";
const MOTOROLA: &str =
    "S00600004844521B\nS104000542B4\nS207010001DEADBEAD\nS5030002FA\nS9030000FC\n";
const CHECK: &str =
    "read 2 expect 42FF\nread 8000 expect DEFF\nread 8001 expect BEAD\nread 8002 expect FFFF\n";

fn load(name: &str, image: impl AsRef<[u8]>) -> Run {
    let folder = Folder::new();
    folder.write(name, image).write("check.nor", CHECK);
    folder.norbench(&format!("run check.nor --part am29lv800bb --image {name}"))
}

#[test]
fn text_images_are_read_however_they_were_saved() {
    for text in [INTEL, MOTOROLA] {
        let utf16: Vec<u8> =
            format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        load("image.txt", text).exits(0);
        load("image.txt", utf16).exits(0);
        load(
            "image",
            format!("\u{FEFF}\r\n{}\u{1A}", text.to_lowercase().replace('\n', "\t\r\n\r\n")),
        )
        .exits(0);
    }
}

#[test]
fn a_damaged_image_is_refused_with_its_line() {
    load("a.hex", INTEL.replace("BEB3", "BEB4")).refuses(&["a.hex:3", "checksum"]);
    load("a.hex", INTEL.replace(":00000001FF\n", "")).refuses(&["a.hex:3", "cut short"]);
    load("a.hex", format!("{INTEL}{INTEL}")).refuses(&["a.hex:5", "after the end-of-file"]);
    load("a.hex", "DEAD\nBEEF\n").refuses(&["a.hex:1", "no Intel HEX record"]);
    load("a.hex", format!(":0100050043B7\n{INTEL}")).refuses(&["a.hex:2", "other data"]);
    load("a.srec", MOTOROLA.replace("42B4", "42B5"))
        .refuses(&["a.srec:2", "checksum is B5, and should be B4"]);
    load("a.srec", MOTOROLA.replace("S104000542B4\n", "")).refuses(&["a.srec:3", "2 data records"]);
    load("a.srec", "S104000542B4\n").refuses(&["a.srec:1", "cut short"]);
    load("a.srec", "S1040005\n").refuses(&["a.srec:1", "not as long"]);
    load("a.hex", ":020000001122CB\n:02000100334486\n:00000001FF\n").refuses(&["count words"]);
    load("a.bin", "").refuses(&["a.bin", "no data"]);
}

#[test]
fn an_image_that_is_too_large_is_refused() {
    load("a.bin", vec![0; (1 << 20) + 1]).refuses(&["a.bin", "too large", "FFFFF"]);
    load("a.hex", INTEL.replace(":020000040001F9", ":020000040010EA"))
        .refuses(&["a.hex:3", "too large"]);
    let folder = Folder::new();
    folder.write("two.bin", [1, 2]).write("job.nor", "identify\nprogram-file two.bin FFFFF\n");
    folder
        .norbench("run job.nor --part am29lv800bb --width 8")
        .refuses(&["job.nor:2", "too large"]);
}

#[test]
fn a_saved_image_loads_again_in_every_format() {
    let folder = Folder::new();
    folder.write("first.hex", INTEL).write("check.nor", CHECK);
    for (from, to) in
        [("first.hex", "a.srec"), ("a.srec", "a.hex"), ("a.hex", "a.bin"), ("a.bin", "a.bin")]
    {
        folder
            .norbench(&format!("run check.nor --part am29dl400bt --image {from} --save {to}"))
            .exits(0);
    }
    let mut expected = vec![0xFF; 512 * 1024];
    expected[5] = 0x42;
    expected[0x10001..0x10004].copy_from_slice(&[0xDE, 0xAD, 0xBE]);
    assert!(folder.read("a.bin") == expected);
    assert!(folder.text("a.hex").starts_with(":020000040000FA\n:20000000FFFFFFFFFF42FF"));
    assert!(folder.text("a.srec").starts_with("S0030000FC\nS32500000000FFFFFFFFFF42FF"));
}

#[test]
fn part_of_a_word_is_programmed_and_verified_without_its_neighbour() {
    let folder = Folder::new();
    let job =
        "program 8000 FF00\nprogram-file ../a.hex\nverify-file ../a.hex\nread 8000 expect DE00\n";
    folder.write("a.hex", INTEL).write("jobs/job.nor", job);
    folder.norbench("run jobs/job.nor --part am29lv800bb --deny-warnings").exits(0);
}

#[test]
fn verifying_other_data_fails() {
    let folder = Folder::new();
    folder.write("a.hex", INTEL).write("job.nor", "program-file a.hex\nverify-file a.hex 1\n");
    let report = folder.norbench("run job.nor --part am29lv800bb --format json").exits(1).json();
    assert_eq!(codes(&report), ["mismatch"]);
    assert_eq!(report["findings"][0]["line"], 2);
}

/// The first three words of an Am29LV800BB with this image in it, and the report's notes.
#[track_caller]
fn first_words(name: &str, image: impl AsRef<[u8]>, options: &str) -> (String, String) {
    let folder = Folder::new();
    folder.write(name, image).write("a.nor", "part am29lv800bb-90\nread 0\nread 1\nread 2\n");
    let run = folder.norbench(&format!("run a.nor --format json --image {name} {options}"));
    let report = run.exits(0).json();
    let reads = report["reads"].as_array().unwrap();
    let words: Vec<&str> = reads.iter().map(|read| read["data"].as_str().unwrap()).collect();
    let notes = report["notes"].as_array().unwrap().iter().filter_map(Value::as_str);
    (words.join(" "), notes.filter(|note| note.starts_with(name)).collect())
}

/// 11 22 33 at 60000001h.
const LINKED: &str = ":0200000460009A\n:0300010011223396\n:00000001FF\n";

#[test]
fn an_image_beyond_the_part_is_moved_down_by_its_base() {
    let (words, note) = first_words("a.hex", LINKED, "");
    assert_eq!(words, "11FF 3322 FFFF");
    assert!(note.contains("start at 60000000"), "{note}");
    let given = first_words("a.hex", LINKED, "--base 0x5FFF_FFFE");
    assert_eq!(given, ("FFFF 11FF 3322".to_owned(), String::new()));
    // A raw image has no addresses for a base to apply to.
    assert_eq!(first_words("a.bin", [1, 2], "--base 60000000").0, "0201 FFFF FFFF");

    let folder = Folder::new();
    folder
        .write("a.hex", LINKED)
        .write("a.nor", "part am29f016\nbase 60000002\nverify-file a.hex\n");
    folder.norbench("run a.nor").refuses(&["a.hex:2", "60000001 lies below the base"]);
    folder.norbench("run a.nor --base 60000000 --image a.hex").exits(0);
}

#[test]
fn big_endian_words_have_their_high_byte_first() {
    assert_eq!(first_words("a.hex", LINKED, "--byte-order big").0, "FF11 2233 FFFF");
    assert_eq!(first_words("a.bin", [1, 2, 3], "--byte-order big").0, "0102 03FF FFFF");
    assert_eq!(first_words("a.bin", [1, 2, 3], "--byte-order big --width 8").0, "01 02 03");
    let script = "part am29pdl128g\nbyte-order big\nprogram-file a.bin\nread 0 expect 01020304\n";
    Folder::new()
        .write("a.bin", [1, 2, 3, 4])
        .write("a.nor", script)
        .norbench("run a.nor")
        .exits(0);
}

#[test]
fn a_68000_board_suggests_the_byte_order() {
    let folder = Folder::new();
    let board = std::fs::read(repository("examples/boards/mc68000.toml")).unwrap();
    folder.write("b.toml", board).write("a.bin", [1, 2]).write("a.nor", "read 0\n");
    let suggests = |option: &str| {
        let run = folder.norbench(&format!(
            "run a.nor --board b.toml --part am29lv800bb --image a.bin --format json {option}"
        ));
        run.stdout.contains("--byte-order big")
    };
    assert!(suggests("") && !suggests("--byte-order little"));
}

#[test]
fn saving_undoes_the_base_and_the_byte_order() {
    let folder = Folder::new();
    let options = ImageOptions::default().base(0x6000_FFF0).byte_order(ByteOrder::Big);
    let mut bench = Bench::new(part("am29dl400bb"));
    bench.load(0, &[0x34, 0x12]).unwrap();
    for (name, start) in [
        ("a.bin", &b"\x12\x34\xFF"[..]),
        ("a.hex", b":0200000460009A\n:10FFF0001234FF"),
        ("a.srec", b"S0030000FC\nS3256000FFF01234FF"),
        ("a.mem", b"// 262144 words of 16 bits\n@0\n1234 FFFF "),
    ] {
        bench.save_image(folder.path(name), &options).unwrap();
        assert!(folder.read(name).starts_with(start), "{name}");
        let mut other = Bench::new(bench.part());
        other.load_image(folder.path(name), &options).unwrap();
        other.verify_bytes(0, &[0x34, 0x12, 0xFF, 0xFF]).unwrap();
        assert!(other.finish().unwrap().is_clean(), "{name}");
    }
}

#[test]
fn a_readmemh_file_has_words_of_the_length_that_its_digits_show() {
    let words = "// boot\r\n4E71 /* one\nmore */ @2 00_0a\n";
    for options in ["", "--byte-order big", "--base 60000000"] {
        assert_eq!(first_words("a.mem", words, options), ("4E71 FFFF 000A".into(), String::new()));
    }
    assert_eq!(first_words("a.hex", words, "").0, "4E71 FFFF 000A");
    assert_eq!(first_words("a.mem", "1 22 333", "").0, "0001 0022 0333");
    let (read, note) = first_words("a.v", "@60000002\n4E 71\n", "--byte-order big");
    assert_eq!(read, "FFFF 4E71 FFFF");
    assert!(note.contains("words of 8 bits"), "{note}");
    assert_eq!(first_words("a.mem", "11223344", "").0, "3344 1122 FFFF");
    load("a.mem", "4E71\n4x75\n").refuses(&["a.mem:2", "`4x75`"]);
    load("a.mem", "4E71 4E71\n4E75\0 4E71\n").refuses(&["a.mem:2"]);
    load("a.mem", "0100111001110001\n").refuses(&["$readmemb"]);
    load("a.mem", "@7FFFF 4E71\n4E75\n").refuses(&["a.mem:2", "too large"]);
}

#[test]
fn comments_and_padding_are_no_records() {
    let text =
        format!("; made by hand\n# twice\n\0\0{}// end\n", INTEL.replace('\n', " ; a record\n"));
    for padding in [0, 0x1A, 0xFF] {
        load("a.txt", [text.as_bytes(), &[padding; 100]].concat()).exits(0);
    }
    load("a.s19", format!("* Motorola\n{MOTOROLA}\0\0\0")).exits(0);
}

/// A big-endian ELF32 file of this `kind`. Its one segment covers the whole file, and has one
/// section, with 4E71 4E75: loaded at E00002h, to run at 1000h.
fn elf(kind: u16) -> Vec<u8> {
    const CODE: u32 = 52 + 32 + 40;
    let words = |values: &[u32]| values.iter().flat_map(|one| one.to_be_bytes()).collect();
    let halves = |values: &[u16]| values.iter().flat_map(|one| one.to_be_bytes()).collect();
    let pieces: [Vec<u8>; 7] = [
        b"\x7FELF\x01\x02\x01\0\0\0\0\0\0\0\0\0".into(),
        halves(&[kind, 4]),
        words(&[1, 0x1000, 52, 52 + 32, 0]),
        halves(&[52, 32, 1, 40, 1, 0]),
        words(&[1, 0, 0x1000 - CODE, 0xE0_0002 - CODE, CODE + 4, CODE + 0x100, 5, 2]),
        words(&[0, 1, 6, 0x1000, CODE, 4, 0, 0, 2, 0]),
        halves(&[0x4E71, 0x4E75]),
    ];
    pieces.concat()
}

#[test]
fn an_elf_file_is_loaded_by_its_load_addresses() {
    assert_eq!(first_words("boot", elf(2), "--byte-order big").0, "FFFF 4E71 4E75");
    let (words, note) = first_words("a.elf", elf(2), "--base E00000");
    assert_eq!(words, "FFFF 714E 754E");
    assert!(note.contains("--byte-order big"), "{note}");
    load("a.elf", elf(1)).refuses(&["object file"]);
    load("a.elf", &elf(2)[..126]).refuses(&["cut short"]);
}

#[test]
fn what_is_raw_for_good_reason_stays_so_with_a_note() {
    let saved = |start: &[u8]| [start, &vec![0xFF; (1 << 20) - start.len()]].concat();
    for (name, bytes, word, kind) in [
        ("a.bin", elf(2), "457F", "ELF"),
        ("a.rom", INTEL.into(), "303A", "Intel HEX"),
        ("a.dat", b"\x1F\x8B\x08\0".into(), "8B1F", "gzip"),
        ("a.txt", b"4E71\n4E75\n".into(), "4534", "$readmemh"),
        ("saved.elf", saved(&elf(2)), "457F", "ELF"),
        ("saved", saved(INTEL.as_bytes()), "303A", "Intel HEX"),
        ("saved.mem", saved(b"12"), "3231", ""),
        ("a.mem", vec![1, 2], "0201", ""),
    ] {
        let (words, note) = first_words(name, bytes, "");
        assert!(words.starts_with(word), "{name}: {words}");
        assert!(note.contains(kind) && note.is_empty() == kind.is_empty(), "{name}: {note}");
    }
}

#[test]
fn the_saved_array_of_a_small_part_is_raw_too() {
    let part = "based_on = 'am29f040b'\npublication = 'A test'\n\
        [[variants]]\nname = 'small'\ntitle = 'Small'\ndevice_id = 1\nsectors = [[4, 4]]\n";
    let folder = Folder::new();
    folder
        .write("small.toml", part)
        .write("text.bin", INTEL)
        .write("colon.nor", "read 0 expect 3A");
    for images in ["--image text.bin --save array.dat", "--image array.dat"] {
        folder
            .norbench(&format!("run colon.nor --part-file small.toml --part small-90 {images}"))
            .exits(0);
    }
}
