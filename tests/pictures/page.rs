//! What the page says and draws.

use crate::common::{Folder, repository};
use crate::{PROGRAM, SHORT_PULSE, after, between};

fn page(script: &str, status: i32) -> String {
    after(script, "--html test.html", status).text("test.html")
}

/// The diagram whose title starts with `title`.
#[track_caller]
fn diagram<'a>(page: &'a str, title: &str) -> &'a str {
    let has_title = |svg: &&str| between(svg, "<title>", "</title>")[0].trim().starts_with(title);
    let found = between(page, "<svg", "</svg>").into_iter().find(has_title);
    found.unwrap_or_else(|| panic!("{title} is not among {:?}", between(page, "<title>", "<")))
}

/// An attribute, as a number, of each element of a class.
fn numbers(svg: &str, class: &str, attribute: &str) -> Vec<f64> {
    let elements = between(svg, &format!("class=\"{class}\""), ">");
    let value = |element: &str| between(element, &format!(" {attribute}=\""), "\"")[0].parse();
    elements.into_iter().map(|element| value(element).unwrap()).collect()
}

/// How far down the lane with this `name` is.
fn lane(svg: &str, name: &str) -> f64 {
    let names = between(svg, "class=\"name\"", "</text>");
    let index = names.iter().position(|element| element.trim_end().ends_with(name)).unwrap();
    numbers(svg, "name", "y")[index]
}

#[test]
fn a_failing_parameter_is_drawn_to_scale_between_its_edges() {
    let page = page(SHORT_PULSE, 1);
    assert!(page.contains("<title>FAIL: test.nor") && page.contains("1 error, 0 warnings"));
    let svg = diagram(&page, "tWP 30 ns: min 35 ns, 5 ns short");
    assert_eq!(numbers(svg, "dot", "cy"), [lane(svg, "WE#"); 2]);
    let edges = numbers(svg, "dot", "cx");
    let due: f64 = between(svg, "class=\"due\" d=\"M", " ")[0].parse().unwrap();
    let limit = 30.0 * (due - edges[0]) / (edges[1] - edges[0]);
    assert!((limit - 35.0).abs() < 0.1, "the limit is drawn at {limit} ns");
    assert!(svg.contains("class=\"wave floating\"") && svg.contains("00AA"));
}

#[test]
fn the_diagram_is_of_the_worst_cycle_and_not_of_the_first_or_last() {
    let write = |pulse, address| format!("timing tWP={pulse}ns\nwrite {address} F0\nwait 5us\n");
    let writes = [write(33, "AAA1"), write(21, "BBB2"), write(28, "CCC3")].concat();
    let page = page(&format!("part am29lv800bb-90\n{writes}"), 1);
    let svg = diagram(&page, "tWP 21 ns");
    assert!(svg.contains("BBB2") && !svg.contains("CCC3"));
}

#[test]
fn each_failing_parameter_has_a_diagram_that_its_row_links_to() {
    let script = "part am29lv800bb-90\ntiming tWP=20ns tDS=25ns tOE=10ns\nwrite 0 F0\nread 0\n";
    let page = page(script, 1);
    for (parameter, title) in [("tWP", "tWP 20 ns"), ("tDS", "tDS 25 ns"), ("tOE", "tOE 10 ns")] {
        let links = between(&page, "<a href=\"#", "</a>");
        let link = links.iter().find_map(|link| link.strip_suffix(&format!("\">{parameter}")));
        diagram(between(&page, &format!("id=\"{}\"", link.unwrap()), "</figure>")[0], title);
    }
    // The host sampled before the data came.
    assert!(diagram(&page, "tOE 10 ns").contains("class=\"unknown\""));
}

#[test]
fn a_passing_run_shows_its_tightest_parameters_and_its_operations() {
    let page = page(PROGRAM, 0);
    assert!(page.contains("<title>PASS: "));
    diagram(&page, "tOE 35 ns: min 35 ns, met exactly");
    let operations = between(&page, "<h2>Operations", "</table>")[0];
    assert!(["program", "8000", "C0DE", "11 us"].iter().all(|word| operations.contains(word)));
}

#[test]
fn asking_for_the_page_changes_nothing_else() {
    let folder = Folder::new();
    folder.write("test.nor", format!("{PROGRAM}timing tWP=30ns\nwrite 0 F0\n"));
    for format in ["text", "json"] {
        let run = |more| folder.norbench(&format!("run test.nor --format {format} {more}")).stdout;
        assert_eq!(run("--html test.html"), run(""));
    }
}

#[test]
fn the_page_stays_small_however_long_the_run() {
    let size = |words: usize| {
        let folder = Folder::new();
        let script = "part am29f016-90\ntiming tWP=30ns\nprogram-file image.bin\n";
        folder.write("test.nor", script).write("image.bin", vec![0x5A; words]);
        folder.norbench("run test.nor --html test.html").exits(1);
        folder.read("test.html").len()
    };
    let (short, long) = (size(300), size(6000));
    assert!(long < short + 500 && long < 150_000, "{short} and {long} bytes");
}

#[test]
fn the_page_of_hundreds_of_scripts_is_small_and_starts_with_what_failed() {
    let folder = Folder::new();
    for number in 0..200 {
        let script = if number < 150 { "part am29f016\nread 0\n" } else { SHORT_PULSE };
        folder.write(&format!("cases/{number:03}.nor"), script);
    }
    folder.norbench("regress cases --html test.html").exits(1);
    let page = folder.text("test.html");
    assert!(page.contains("50 failed, 150 passed") && page.len() < 500_000, "{}", page.len());
    assert!(between(&page, "<summary>", "</summary>")[0].contains("150.nor"));
    assert!((0..200).all(|number| page.contains(&format!("{number:03}.nor"))));
    diagram(&page, "tWP 30 ns");
}

/// A 50 MHz host with no wait state. CE# takes 3 to 12 ns, and the data 1 to 4 ns to come back.
const BOARD: &str = r#"
part = "am29lv800bb-90"
[host]
clock = "50MHz"
[host.read]
cycle = "8 * clk"
ce_n = ["0ns", "5 * clk"]
oe_n = ["clk", "5 * clk"]
sample = "5 * clk"
[host.write]
cycle = "8 * clk"
ce_n = ["0ns", "6 * clk"]
we_n = ["clk", "5 * clk"]
data = ["clk", "6 * clk"]
[delay]
ce_n = ["3ns", "12ns"]
read_data = ["1ns", "4ns"]
"#;

#[track_caller]
fn assert_shaded(board: &str) {
    let folder = Folder::new();
    folder.write("board.toml", board).norbench("board board.toml --html test.html").exits(1);
    let page = folder.text("test.html");
    let svg = diagram(&page, "tCE 84 ns: min 90 ns, 6 ns short");
    let [from, width] = ["x", "width"].map(|attribute| numbers(svg, "band", attribute)[0]);
    let ranges = numbers(svg, "range", "x").into_iter().zip(numbers(svg, "range", "width"));
    let in_ns = |(x, wide): (f64, f64)| [x, x + wide].map(|x| ((x - from) / width * 84.0).round());
    let ranges: Vec<[f64; 2]> = ranges.map(in_ns).collect();
    // CE# could have come 9 ns earlier, and the data could have left 3 ns later.
    assert!(ranges.contains(&[-9.0, 0.0]) && ranges.contains(&[84.0, 87.0]), "{ranges:?}");
}

#[test]
fn a_boards_delay_ranges_are_shaded_around_the_edges_of_its_worst_corner() {
    assert_shaded(BOARD);
    assert_shaded(&BOARD.replace(r#"["3ns", "12ns"]"#, "{ gate = ['3ns', '12ns'] }"));
}

#[test]
fn the_manuals_diagram_is_what_the_program_draws() {
    let folder = Folder::new();
    let mut script = folder.command(repository("scripts/draw-manual").to_str().unwrap());
    script.env("NORBENCH", env!("CARGO_BIN_EXE_norbench")).arg(folder.path(""));
    assert!(script.status().unwrap().success());
    let shipped = std::fs::read_to_string(repository("docs/images/diagram.svg")).unwrap();
    assert!(folder.text("diagram.svg") == shipped, "run scripts/draw-manual");
}
