//! The names that users type, and match on in JSON. Each enum's table also holds its variants.

use norbench::{Bound, Code, Parameter, Part, Severity, Side, Status, Verdict};
use serde_json::json;

use crate::common::part;
use crate::released_files;

macro_rules! assert_names {
    ($enum:ident: $($variant:ident $name:literal,)+) => {
        $(assert_eq!(json!($enum::$variant), $name);)+
    };
}

#[test]
fn ac_parameters_keep_their_names() {
    assert_names! { Parameter:
        Rc "tRC", Acc "tACC", Ce "tCE", Oe "tOE", Pacc "tPACC", Df "tDF", Oh "tOH", Oeh "tOEH",
        OehPolling "tOEH.polling", Aso "tASO", Aht "tAHT", Oeph "tOEPH", Wc "tWC", As "tAS",
        Ah "tAH", Ds "tDS", Dh "tDH", Wp "tWP", Wph "tWPH", Cs "tCS", Ch "tCH", Ghwl "tGHWL",
        Cp "tCP", Cph "tCPH", Ws "tWS", Wh "tWH", Ghel "tGHEL", Oes "tOES", Srw "tSR/W",
        Busy "tBUSY", Rb "tRB", Whwh1 "tWHWH1", Whwh2 "tWHWH2", Elfl "tELFL", Elfh "tELFH",
        Flqz "tFLQZ", Fhqv "tFHQV", Rp "tRP", Rh "tRH", ReadyBusy "tREADY.busy",
        ReadyIdle "tREADY.idle", Rpd "tRPD", Vcs "tVCS", Rsp "tRSP", Vlht "tVLHT", Oesp "tOESP",
        Rrb "tRRB", Vidr "tVIDR", Vhh "tVHH",
    }
}

#[test]
fn findings_keep_their_codes() {
    assert_names! { Code:
        Sequence "sequence", WriteInhibited "write-inhibited", FloatingPin "floating-pin",
        Contention "contention", PollAddress "poll-address", ZeroToOne "zero-to-one", Busy "busy",
        Protected "protected", Interrupted "interrupted", TooSoon "too-soon", Glitch "glitch",
        Mismatch "mismatch", Timeout "timeout", Truncated "truncated",
    }
    assert_eq!(json!(Code::Timing(Parameter::Wp)), "tWP");
}

#[test]
fn the_words_of_a_report_keep_their_spelling() {
    assert_names! { Verdict:
        Pass "pass", Uncertain "uncertain", Fail "fail",
    }
    assert_names! { Severity:
        Error "error", Warning "warning", Expected "expected",
    }
    assert_names! { Side:
        Host "host", Device "device",
    }
    assert_names! { Bound:
        Min "min", Max "max",
    }
    assert_names! { Status:
        Pass "pass", Fail "fail", Warn "warn", Uncertain "uncertain", Unexercised "unexercised",
        Unobservable "unobservable",
    }
}

#[test]
fn a_worse_verdict_is_the_greater() {
    assert!([Verdict::Pass, Verdict::Uncertain, Verdict::Fail].is_sorted());
}

#[test]
fn commands_and_states_keep_their_names() {
    let commands = "autoselect bypass-enter bypass-exit cfi-query chip-erase config-verify config-write \
        dyb-write password-mode-lock password-program password-unlock password-verify \
        persistent-mode-lock ppb-erase ppb-lock ppb-program program protect protect-setup \
        protect-verify protection-status reset resume secsi-enter secsi-exit secsi-lock \
        sector-erase suspend unprotect";
    let states = "aborting autoselect bypass cfi config erase-failed erase-suspended erase-window erasing \
        idle off password password-check program-failed programming protect-verify \
        protection-status read-array reset secsi suspending";

    // The Am29PDL128G has them all, and coverage lists each as reached or missed.
    let run = released_files().norbench("regress scripts/banks.nor --format json");
    let coverage = &run.json()["coverage"];
    for (kind, names) in [("commands", commands), ("states", states)] {
        let lists = ["reached", "missed"].map(|list| coverage[kind][list].as_array().unwrap());
        for name in names.split_whitespace() {
            assert!(lists.iter().any(|list| list.contains(&json!(name))), "{name} is gone");
        }
    }
}

/// Each variant with its grades, the slowest last.
const PARTS: [(&str, &[&str]); 7] = [
    ("am29f016", &["75", "90", "120", "150"]),
    ("am29f032b", &["75", "90"]),
    ("am29lv800bt", &["70r", "80", "90", "120"]),
    ("am29lv800bb", &["70r", "80", "90", "120"]),
    ("am29dl400bt", &["70", "80", "90", "120"]),
    ("am29dl400bb", &["70", "80", "90", "120"]),
    ("am29pdl128g", &["70r", "70", "80", "90"]),
];

#[test]
fn every_part_and_grade_keeps_its_name() {
    for (name, grades) in PARTS {
        for &grade in grades {
            let named = part(&format!("{name}-{grade}"));
            assert_eq!((named.name(), named.grade()), (name, grade));
            assert!(Part::all().any(|one| one == named), "{named} is not among all parts");
        }
    }
}

#[test]
fn a_part_with_no_grade_is_its_slowest() {
    for (name, grades) in PARTS {
        assert_eq!(Some(&part(name).grade()), grades.last(), "{name}");
    }
}
