//! Every reader, on damaged copies of good files. A panic is the fault; so is a run that ignores its time limit,
//! which the counted clock turns into one.

use crate::{example_file, run, seeds};
use base64::Engine;
use fastrand::Rng;
use leeway::internal::formats::{document::Document, link};
use leeway::{Analysis, Request};
use std::cell::Cell;
use std::io::Write;

#[rustfmt::skip]
const SPLINTERS: [&str; 44] = [
    "(", ")", "[", "]", "{", "}", ",", ":", ";", "\n", "\n\n", "\t", "\"", "#", "%", "=", "<=", "->", "-", "*", "^2", "/", "..", "é", "𝑥", "\0",
    "0", "-1", "0.5", "1e308", "1e-320", "1e19", "99999999999999999999", "nan", "inf", "-inf", "\r", "sum{", " for i in 1..3",
    "binary", "free", "end", "support", "ENDATA",
];

fn damaged(text: &str, random: &mut Rng) -> Vec<u8> {
    let mut pieces: Vec<&str> = text.split_inclusive([' ', '\n', ',', '[', '(']).collect();
    for _ in 0..random.usize(1..4) {
        let (place, other) = (random.usize(..pieces.len()), random.usize(..pieces.len()));
        match random.u8(..8) {
            0 => pieces.swap(place, other),
            1 => pieces[place] = "",
            2 => pieces.insert(place, pieces[other]),
            3 => pieces.truncate(place + 1),
            4 => pieces.insert(place, SPLINTERS[random.usize(..SPLINTERS.len())]),
            // A cell or a word gives way, and its separator stays.
            _ => {
                let separator = &pieces[place][pieces[place].char_indices().last().map_or(0, |last| last.0)..];
                pieces.splice(place..=place, [SPLINTERS[random.usize(..SPLINTERS.len())], separator]);
            }
        }
    }
    let mut bytes = pieces.concat().into_bytes();
    if random.u8(..10) == 0 && !bytes.is_empty() {
        let place = random.usize(..bytes.len());
        bytes[place] = random.u8(..);
    }
    bytes
}

/// Runs each of the seeded requests, and lists those that panic.
fn survive(count: u64, request: impl Fn(&mut Rng) -> (Request, Vec<u8>)) {
    let fails = |seed: u64| {
        let ((request, input), ticks) = (request(&mut Rng::with_seed(seed)), Cell::new(0u32));
        let clock = || {
            assert!(ticks.replace(ticks.get() + 1) < 200_000, "the time limit is ignored");
            f64::from(ticks.get()) / 10.0
        };
        let run = || leeway::run(&request, &clock).map(|report| (report.to_string(), report.to_csv()));
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(run));
        outcome.is_err().then(|| format!("seed {seed}:\n{}", String::from_utf8_lossy(&input)))
    };
    let failures: Vec<String> = seeds(count).filter_map(fails).take(3).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

fn damaged_files(count: u64, files: &[(Analysis, &str, String)], options: &[(&str, &str)]) {
    survive(count, |random| {
        let (analysis, name, text) = &files[random.usize(..files.len())];
        let bytes = damaged(text, random);
        let request = Request::new(*analysis, bytes.clone()).named(*name);
        (options.iter().fold(request, |request, (name, value)| request.option(*name, value)), bytes)
    });
}

#[test]
fn models_in_the_notation() {
    use Analysis::{Convert, Decompose, Diagnose, Duality, Frontier, Robust, Section, Solve, Steps, Tornado};
    let uses = [
        (Solve, "switches"),
        (Solve, "bakery"),
        (Solve, "backbone"),
        (Solve, "markowitz"),
        (Convert, "bakery"),
        (Robust, "heatwave"),
        (Tornado, "workshop"),
        (Frontier, "newsvendor"),
        (Decompose, "farms"),
        (Decompose, "warehouses"),
        (Steps, "two-phases"),
        (Duality, "prices"),
        (Section, "depots"),
        (Diagnose, "big-m"),
    ];
    damaged_files(1000, &uses.map(|(analysis, name)| (analysis, "model.lw", example_file(&format!("{name}.lw")))), &[]);
}

#[test]
fn models_in_other_formats() {
    let written = |format: &str, name| {
        let report = run(Analysis::Convert, &example_file("switches.lw"), &[("to", format)]);
        (Analysis::Solve, name, report["text"].as_str().unwrap().to_owned())
    };
    let typed = [
        ("a.csv", "name,x,y,,limit\nmax,3,2,,\nwood,1,1,<=,4\nupper,3,,,\n"),
        ("a.dat-s", "2\n2\n2 -1\n1 2\n0 1 1 2 -1\n1 1 1 1 1\n2 1 2 2 1\n1 2 1 1 1\n"),
        ("a.m", include_str!("../data/ring.m")),
    ];
    let plain = |format: &str, name| {
        (
            Analysis::Solve,
            name,
            run(Analysis::Convert, &example_file("trucks.lw"), &[("to", format)])["text"].as_str().unwrap().to_owned(),
        )
    };
    let mut files =
        vec![written("cplex", "a.lp"), written("mps", "a.mps"), plain("lp-solve", "a.lp"), plain("fixed-mps", "a.mps")];
    files.extend(typed.map(|(name, text)| (Analysis::Solve, name, text.to_owned())));
    damaged_files(1000, &files, &[]);
}

#[test]
fn tables_of_data() {
    let uses = [
        (Analysis::Risk, "claims.csv"),
        (Analysis::Regress, "outliers.csv"),
        (Analysis::Interdict, "river.csv"),
        (Analysis::Decompose, "timber.csv"),
    ];
    damaged_files(400, &uses.map(|(analysis, name)| (analysis, name, example_file(name))), &[]);
    let towns = "town, x, y, population, site, landfall\nA, 0, 0, 90000, 1, 2\nB, 50, 120, 400000, 1, 0\nC, 300, 10, 5000, 0, 1\n";
    for variant in ["stock", "flow"] {
        let options = [("variant", variant), ("intensities", "2"), ("samples", "2"), ("tests", "2")];
        damaged_files(100, &[(Analysis::Relief, "", towns.to_owned())], &options);
    }
}

#[test]
fn options_that_are_small_languages() {
    let uses = [
        (
            Analysis::Decompose,
            "two-plants.lw",
            "blocks",
            "NBLOCKS\n2\nBLOCK 1\nlathe\npaint\nbench\nBLOCK 2\nforge\nyard\ncrane\nMASTERCONSS\nsteel\n",
        ),
        (Analysis::Risk, "claims.csv", "quadrangle", "mix(0.5, scale(2, huber(1)), 0.5, revert(quantile(0.9)))"),
        (Analysis::Interdict, "river.csv", "strategy", "0.5: T1 ; 0.5: T2 "),
        (Analysis::Steps, "first-steps.lw", "moves", "0: x for s1; 1: cut x"),
        (Analysis::Solve, "trucks.lw", "start", "vans = 3 ; trucks = 3"),
        (Analysis::Curve, "workshop.lw", "term", "rhs( wood )"),
    ];
    survive(400, |random| {
        let (analysis, file, option, value) = uses[random.usize(..uses.len())];
        let value = damaged(value, random);
        (Request::new(analysis, example_file(file)).option(option, String::from_utf8_lossy(&value)), value)
    });
}

#[test]
fn links_that_are_damaged_inside_their_compression() {
    let document =
        Document { options: [("gap".to_owned(), "0.1".to_owned())].into(), ..Document::new("max x; x ≤ 1") };
    let (json, mut opened) = (serde_json::to_string_pretty(&document).unwrap(), 0);
    for seed in seeds(1000) {
        let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(&damaged(&json, &mut Rng::with_seed(seed))).unwrap();
        let payload = base64::engine::general_purpose::URL_SAFE_NO_PAD.encode(encoder.finish().unwrap());
        if let Ok(read) = link::read(&format!("#v1.{payload}Z")) {
            assert_eq!(link::read(&link::write(&read, "").unwrap()), Ok(read));
            opened += 1;
        }
    }
    assert!(opened > 50);
}
