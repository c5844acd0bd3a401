//! What the lines that a simulation prints say about its success.

use std::str::FromStr;
use std::sync::LazyLock;

use regex_lite::Regex;

/// How the line ends that Verilator prints at `$finish`. Icarus is made to print it too.
pub(super) const FINISHED: &str = "Verilog $finish";

/// What Icarus prints at `$stop`, before it carries on.
const ICARUS_STOP: &str = "** VVP Stop(";

/// As `bridge/chip.h` words it.
const UNCHECKED: &str = "norbench: nothing is checking ";

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the built-in patterns are valid")
}

/// A simulator's own report of `$error`, `$fatal` or a failed assertion. It may follow a line that
/// the testbench has left unfinished.
static COMPLAINT: LazyLock<Regex> = LazyLock::new(|| {
    let verilog = r"(ERROR|FATAL|%Error|%Fatal): ([^:]|:[^ ])*:\d+: ";
    pattern(&format!(r"{verilog}|:\((assertion|report) (error|failure)\)"))
});

static COLOUR: LazyLock<Regex> = LazyLock::new(|| pattern(r"\x1b\[[0-9;]*m"));

/// As in `[190]`, `@1.5 us:` and `time=190 -`, or all that GHDL puts before a report.
static TIME_STAMP: LazyLock<Regex> = LazyLock::new(|| {
    let time = r"((at\s+)?(time|t|at)\s*[=:]?|@)?\s*\d[\d.,:_]*\s*([fpnum]?s\b)?";
    let ghdl = r".*:\((report|assertion) \w+\):";
    pattern(&format!(r"(?i)^[\s#]*({ghdl}|[\[(<]?\s*{time}\s*[\])>]?)?[\s:|,-]*"))
});

static FAILURE: LazyLock<Regex> = LazyLock::new(|| pattern(r"^(ERROR:|FAIL:|FAILED)"));

/// The same words anywhere, but not as part of a path, a name or an option.
static ALARMING: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"(?i)(?:^|[^\w./-])((?:[uo]vm_)?(?:errors?|fatal|fail(?:s|ed|ures?)?))\b")
});

/// A 0 that counts failures, unlike that of `ERROR: 0 read at 1F`.
static NONE_FOLLOW: LazyLock<Regex> = LazyLock::new(|| {
    let counted = "of|out|error|fail|test|case|check|mismatch|time[s]|vector|assertion|pass|skip";
    pattern(&format!(
        r"(?i)^(\s+(count|tests|cases|checks))?[\s:=]*0(\.?[\s*]*$|\s*[,;/|()]|\s+({counted}|\w+\s*[:=]\s*\d+\b))"
    ))
});

static NONE_PRECEDE: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"(?i)(^|[\s(\[,])(0|no|without)\s+(\w+\s+)?$"));

/// Which of a testbench's own lines fail its run.
#[derive(Clone, Debug, Default)]
pub(crate) enum FailOn {
    /// Those that start with `ERROR:`, `FAIL:` or `FAILED`.
    #[default]
    Usual,
    Matching(Regex),
    Nothing,
}

impl FromStr for FailOn {
    type Err = regex_lite::Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.is_empty() { Ok(Self::Nothing) } else { Regex::new(text).map(Self::Matching) }
    }
}

/// The first line of some kind, and how many there were.
#[derive(Default)]
pub(super) struct Lines {
    pub first: Option<String>,
    pub count: u64,
}

impl Lines {
    fn add(&mut self, line: &str) {
        self.first.get_or_insert_with(|| line.trim().to_owned());
        self.count += 1;
    }
}

#[derive(Default)]
pub(super) struct Transcript {
    /// The simulator's own reports of errors. It may carry on, and exit as if all were well.
    pub complaints: Lines,
    /// Those that `--fail-on` picks.
    pub failures: Lines,
    /// Those that may or may not report a failure.
    pub doubts: Lines,
    /// Those of a model that could not find `watch`.
    pub unchecked: Lines,
    pub finished: bool,
}

impl Transcript {
    /// A carriage return starts the line anew, as it does on a terminal.
    pub fn hear(&mut self, line: &str, fail_on: &FailOn) {
        line.trim_end_matches('\r').split('\r').for_each(|piece| self.hear_piece(piece, fail_on));
    }

    fn hear_piece(&mut self, line: &str, fail_on: &FailOn) {
        self.finished |= line.ends_with(FINISHED);
        let line = &*if line.contains('\x1b') { COLOUR.replace_all(line, "") } else { line.into() };
        let is_suspect = is_suspect(line);
        match fail_on {
            _ if line.contains(UNCHECKED) => self.unchecked.add(line),
            _ if line.contains(ICARUS_STOP) => self.complaints.add(line),
            _ if is_suspect && COMPLAINT.is_match(line) => self.complaints.add(line),
            FailOn::Matching(pattern) if pattern.is_match(line) => self.failures.add(line),
            FailOn::Usual if is_suspect && is_failure(line) => self.failures.add(line),
            FailOn::Usual if is_suspect && is_alarming(line) => self.doubts.add(line),
            _ => {}
        }
    }
}

/// Spares most lines of a talkative testbench the patterns.
fn is_suspect(line: &str) -> bool {
    let line = line.to_ascii_lowercase();
    ["error", "fail", "fatal"].iter().any(|word| line.contains(word))
}

fn is_failure(line: &str) -> bool {
    let words = &line[TIME_STAMP.find(line).map_or(0, |stamp| stamp.end())..];
    FAILURE.find(words).is_some_and(|word| !NONE_FOLLOW.is_match(&words[word.end()..]))
}

fn is_alarming(line: &str) -> bool {
    ALARMING.captures_iter(line).filter_map(|found| found.get(1)).any(|word| {
        let (before, after) = (&line[..word.start()], &line[word.end()..]);
        let has_own_count = after.trim_start_matches([' ', ':', '=']).starts_with(char::is_numeric);
        !NONE_FOLLOW.is_match(after) && (has_own_count || !NONE_PRECEDE.is_match(before))
    })
}

#[cfg(test)]
mod tests {
    use super::{FailOn, Transcript};

    /// How many complaints, failures and doubts `line` makes.
    fn heard(line: &str, fail_on: &FailOn) -> [u64; 3] {
        let mut transcript = Transcript::default();
        transcript.hear(line, fail_on);
        [transcript.complaints.count, transcript.failures.count, transcript.doubts.count]
    }

    #[track_caller]
    fn assert_all(lines: &[&str], expected: [u64; 3]) {
        for line in lines {
            assert_eq!(heard(line, &FailOn::Usual), expected, "{line}");
        }
    }

    #[test]
    fn the_simulators_errors_are_told_from_the_testbenchs_own_words() {
        let lines = [
            "ERROR: tb.sv:29: ",
            "ERROR: ERROR: tb.sv:28: no ack",
            "FATAL: build/10:30/tb:7: no ack",
            "checking... %Error: tb.sv:27: Verilog $stop",
            "[190] %Fatal: tb.sv:28: Assertion failed in tb: no ack",
            "tb.vhd:30:5:@100ns:(assertion error): no ack",
        ];
        assert_all(&lines, [1, 0, 0]);
        assert_eq!(heard(lines[0], &FailOn::Nothing), [1, 0, 0]);
    }

    #[test]
    fn a_line_that_starts_with_a_failure_fails_whatever_its_time_stamp() {
        let lines = [
            "ERROR: read xxxx, expected ffff",
            "FAILED",
            "50%\rERROR: no ack\r",
            "  FAIL: 3 of 8",
            "FAILED: 10",
            "ERROR: 0000 is not ffff",
            "ERROR: 0x12 was read",
            "ERROR: 0 read at 1F",
            "ERROR: 0 ns: no reset",
            "[190] ERROR: no ack",
            "[  1.5 us] FAIL: no ack",
            "              190000: ERROR: no ack",
            "@190ns ERROR: no ack",
            "# Time=190 - FAILED",
            "\x1b[31mERROR:\x1b[0m no ack",
            "tb.vhd:30:5:@100ns:(report note): ERROR: no ack",
        ];
        assert_all(&lines, [0, 1, 0]);
    }

    #[test]
    fn a_count_of_no_failures_is_no_failure() {
        let lines = [
            "FAILED: 0",
            "ERROR: 0",
            "FAILED 0 of 12",
            "FAIL: 0, PASS: 12",
            "[190] FAILED: 0 tests",
            "** TESTS=1 PASS=1 FAIL=0 SKIP=0   **",
            "done with 0 errors",
            "UVM_FATAL :    0",
            "no test failed",
            "c++ -Wno-error -c error_log.cpp",
            "WARNING: tb.sv:3: slow",
        ];
        assert_all(&lines, [0, 0, 0]);
    }

    #[test]
    fn the_same_words_elsewhere_are_a_doubt() {
        let lines = [
            "test 3 FAILED",
            "UVM_ERROR tb.sv(3) @ 10: bad",
            "FATAL: no clock",
            "tb.dut: ERROR: no ack",
            "Error: no ack",
            "expecting an ERROR: here",
            "PASSED 0 FAILED 2",
            "FAILED: 0, ERRORS: 3",
        ];
        assert_all(&lines, [0, 0, 1]);
    }

    #[test]
    fn the_users_pattern_takes_the_place_of_the_usual_one() {
        let own = "^BAD|mismatch".parse().unwrap();
        assert_eq!(heard("a mismatch", &own), [0, 1, 0]);
        assert_eq!(heard("ERROR: expected", &own), [0, 0, 0]);
        assert_eq!(heard("ERROR: expected", &"".parse().unwrap()), [0, 0, 0]);
    }
}
