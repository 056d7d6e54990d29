use crate::{assert_near, attempt, example, example_file, is_near, number, run, seeds};
use fastrand::Rng;
use leeway::internal::team::{Crew, Parcel, Pool, Replies};
use leeway::internal::{formats::synthetic, notation};
use leeway::{Analysis, Host, Request};
use serde_json::{Value, json};
use std::cell::{Cell, RefCell};

fn decompose(text: &str, method: &str) -> Value {
    run(Analysis::Decompose, text, &[("method", method), ("time-limit", "20")])
}

/// Blocks with every kind of row and bound. With `shares`, the variables `y…` are in the blocks' rows too.
pub fn model(random: &mut Rng, is_bounded: bool, shares: bool) -> String {
    let blocks: Vec<Vec<String>> = (0..random.usize(2..5))
        .map(|block| (0..random.usize(1..4)).map(|place| format!("x{block}_{place}")).collect())
        .collect();
    let loose: Vec<String> = (0..random.usize(usize::from(shares)..3)).map(|place| format!("y{place}")).collect();
    let all = [blocks.concat(), loose.clone()].concat();
    let centre: Vec<i32> = all.iter().map(|_| random.i32(0..4)).collect();
    let sum = |random: &mut Rng, names: &[String]| {
        names.iter().fold((String::new(), 0), |(text, total), name| {
            let entry = random.i32(-4..7);
            (
                format!("{text} + ({entry}) {name}"),
                total + entry * centre[all.iter().position(|it| it == name).unwrap()],
            )
        })
    };
    let row = |random: &mut Rng, name: &str, names: &[String]| {
        let ((left, at), room) = (sum(random, names), if random.u8(..40) == 0 { -30 } else { random.i32(0..6) });
        match random.u8(..6) {
            0 => format!("{name}: {left} = {at}\n"),
            1 => format!("{name}: {} <= {left} <= {}\n", at - 2, at + room.abs()),
            2 | 3 => format!("{name}: {left} >= {}\n", at - room),
            _ => format!("{name}: {left} <= {}\n", at + room),
        }
    };
    let mut text = format!("{} 7{}\n", random.choice(["min", "max"]).unwrap(), sum(random, &all).0);
    for (block, names) in blocks.iter().enumerate() {
        let rows: Vec<String> = (0..random.usize(1..4)).map(|row| format!("own{block}_{row}")).collect();
        rows.iter().for_each(|name| {
            text += &row(random, name, &[names, &loose[..if shares { loose.len() } else { 0 }]].concat())
        });
        text += &format!("block {}\n", rows.join(", "));
    }
    (0..random.usize(..4))
        .for_each(|link| text += &row(random, &format!("link{link}"), if shares { &loose } else { &all }));
    for name in &all {
        text += &match random.u8(if is_bounded { 0..4 } else { 0..8 }) {
            0 => format!("-2 <= {name} <= 5\n"),
            1..4 => format!("{name} <= {}\n", random.u8(3..9)),
            4 => format!("free {name}\n"),
            _ => String::new(),
        };
    }
    text
}

/// The report's status and value are the direct solve's, and its variables attain that value.
fn assert_agrees(text: &str, report: &Value, tolerance: f64) -> String {
    let direct = run(Analysis::Solve, text, &[("proof", "off")]);
    assert_eq!(report["status"], direct["status"], "{text}");
    if report["status"] == "optimal" {
        let model = notation::read(text).model;
        let values: Vec<f64> = model.variables.iter().map(|it| number(&report["variables"][&it.name])).collect();
        let (found, best) = (number(&report["objective"]), number(&direct["objective"]));
        assert!(
            is_near(found, best, tolerance) && is_near(model.program.objective(&values), found, 1e-7),
            "{found} {best}\n{text}"
        );
        let activities = model.program.rows.lines().map(|row| row.dot(&values)).chain(values.iter().copied());
        let mut limits = model.program.limits.iter().chain(&model.program.bounds).zip(activities);
        assert!(
            limits.all(|(limits, at)| is_near(at, limits.nearest(at), tolerance))
                && number(&report["violation"]) <= tolerance,
            "{text}"
        );
        let bounds = report["rounds"].as_array().unwrap().iter().filter_map(|round| round["bound"].as_f64());
        assert!(bounds.into_iter().all(|bound| model.program.sense.sign() * (bound - best) <= 1e-6), "{text}");
    }
    report["status"].as_str().unwrap().to_owned()
}

fn count_kinds(report: &Value, seen: &mut Vec<String>) {
    seen.extend(
        report["arrivals"].as_array().unwrap().iter().map(|arrival| arrival["kind"].as_str().unwrap().to_owned()),
    );
}

#[track_caller]
fn assert_covers(seen: &[String], wanted: &[&str]) {
    assert!(wanted.iter().all(|wanted| seen.iter().filter(|seen| seen == wanted).count() >= 5));
}

#[test]
fn dantzig_wolfe_agrees_with_the_direct_solve() {
    let mut seen = Vec::new();
    for seed in seeds(600) {
        let text = model(&mut Rng::with_seed(seed), seed % 3 == 0, false);
        let report = decompose(&text, "dantzig-wolfe");
        seen.push(assert_agrees(&text, &report, 1e-7));
        count_kinds(&report, &mut seen);
    }
    assert_covers(&seen, &["optimal", "infeasible", "unbounded", "ray"]);
}

#[test]
fn the_consensus_agrees_with_the_direct_solve_and_keeps_its_theorems() {
    let mut seen = Vec::new();
    for seed in seeds(300) {
        let text = model(&mut Rng::with_seed(seed), seed % 2 == 0, false);
        let (report, direct) = (decompose(&text, "consensus"), run(Analysis::Solve, &text, &[]));
        if direct["status"] != "optimal" && seed % 2 == 1 {
            // With rays, the agents can be left with no prices at all, which does not tell the two failures apart.
            assert!(report["status"] == direct["status"] || report["status"] == "limit", "{text}");
            continue;
        }
        seen.push(assert_agrees(&text, &report, 1e-3));
        count_kinds(&report, &mut seen);
        if let Some(limit) = report["consensus"]["violation_bound"].as_f64() {
            let sign = if report["sense"] == "maximize" { -1.0 } else { 1.0 };
            let gap = sign * (number(&report["objective"]) - number(&direct["objective"]));
            assert!(number(&report["violation"]) <= limit + 1e-9, "{text}");
            assert!(report["consensus"]["gap_bound"].as_f64().is_none_or(|limit| gap <= limit + 1e-9), "{text}");
        }
    }
    assert_covers(&seen, &["optimal", "infeasible", "ray"]);
}

#[test]
fn benders_agrees_with_the_direct_solve() {
    let mut seen = Vec::new();
    for seed in seeds(600) {
        let mut text = model(&mut Rng::with_seed(seed), seed % 3 == 0, true);
        text += if seed % 2 == 0 { "integer y0\n" } else { "" };
        let report = decompose(&text, "benders");
        seen.push(assert_agrees(&text, &report, 1e-6));
        count_kinds(&report, &mut seen);
    }
    assert_covers(&seen, &["optimal", "infeasible", "unbounded", "optimality-cut", "feasibility-cut"]);
    let report = decompose(&example("warehouses"), "auto");
    assert_eq!((&report["method"], &report["blocks"]), (&json!("benders"), &json!(3)));
    assert_agrees(&example("warehouses"), &report, 1e-7);
}

#[test]
fn integer_blocks_give_the_bound_of_their_hulls() {
    // The hull of 2a + 2b ≤ 3 is a + b ≤ 1. The relaxation gives 7.5, and the integer optimum is 5.
    let text = "max 3 a + 2 b + 2 c + d\nu: 2 a + 2 b <= 3\nv: 2 c + 2 d <= 5\nlink: 2 a + 2 c + 2 d <= 4.5\ninteger a, b, c, d\nblock u\nblock v";
    let hulls = run(Analysis::Solve, "max 3 a + 2 b + 2 c + d\na + b <= 1\nc + d <= 2\n2 a + 2 c + 2 d <= 4.5", &[]);
    for method in ["dantzig-wolfe", "consensus"] {
        let report = decompose(text, method);
        assert!(report["is_bound"] == true && is_near(number(&report["objective"]), number(&hulls["objective"]), 1e-3));
    }
}

#[test]
fn blocks_are_found_in_the_matrix_and_read_from_a_file() {
    for seed in seeds(20) {
        let blocks = 2 + seed as usize % 7;
        let text = synthetic::write([blocks, 9 * blocks, 4, 1 + seed as usize % 4], seed);
        let bare: String = text.split_inclusive('\n').filter(|line| !line.contains("block part")).collect();
        let rows = |block: usize| {
            format!("BLOCK {block}\n{}", (1..=4).map(|row| format!("own{block}_{row}\n")).collect::<String>())
        };
        let file = format!(
            "\\ a comment\nPRESOLVED\n0\nNBLOCKS\n{blocks}\n{}MASTERCONSS\nlink1\n",
            (1..=blocks).map(rows).collect::<String>()
        );
        let [named, found, listed] = [(&text, vec![]), (&bare, vec![]), (&bare, vec![("blocks", &file[..])])]
            .map(|(text, options)| run(Analysis::Decompose, text, &options));
        assert_eq!([&named["source"], &found["source"], &listed["source"]], ["notation", "matrix", "file"]);
        for report in [&found, &listed, &decompose(&text, "consensus")] {
            assert_eq!((&report["blocks"], &report["master"]["rows"]), (&json!(blocks), &named["master"]["rows"]));
            assert_agrees(&text, report, 1e-3);
        }
    }
    assert_eq!(decompose(&example("farms"), "auto")["parts"][1]["rows"], json!(["field[Birch]", "store[Birch]"]));
}

#[test]
fn bad_structures_are_refused_with_a_remedy() {
    let text = "max x + y + z\na: x + y <= 1\nb: y + z <= 1\nc: x + z <= 1\n";
    let cases: [(&str, &[_], &str); 9] = [
        ("", &[], "no useful structure"),
        ("block a\nblock b", &[("method", "consensus")], "`y` is in both"),
        ("block a, d", &[], "line 5, column 10: no row `d`"),
        ("block a\nblock a, b", &[], "in two blocks"),
        ("sos1 x, y", &[], "linear rows only"),
        ("", &[("blocks", "NBLOCKS 2\nBLOCK 1\na")], "2 blocks are announced"),
        ("", &[("blocks", "BLOCK 1\na\nBLOCK 2\nbb")], "line 4, column 1: the model has no row `bb`"),
        ("", &[("blocks", "BLOCK 1\na\nMASTERCONSS\na")], "listed twice"),
        ("", &[("blocks", "missing.dec")], "no such file"),
    ];
    for (more, options, expected) in cases {
        let error = attempt(Analysis::Decompose, &format!("{text}{more}"), options).unwrap_err();
        assert!(error.contains(expected), "{error}");
    }
    for (rows, expected) in [
        ("5,1,\n4,,1", "fits in no stock"),
        ("5,1,2", "neither"),
        ("5,1.5,\n9,,1", "whole number"),
        ("0,1,\n9,,1", "no usable length"),
        ("5,x,\n9,,1", "line 2, column 3"),
    ] {
        let error = attempt(Analysis::Decompose, &format!("length,demand,cost\n{rows}"), &[]).unwrap_err();
        assert!(error.contains(expected), "{error}");
    }
}

/// Crews in this thread, which lose their second worker after `life` exchanges.
struct Crews {
    crews: RefCell<Vec<Crew>>,
    life: Cell<usize>,
    heard: RefCell<Vec<Value>>,
}

impl Pool for Crews {
    fn cores(&self) -> usize {
        2
    }

    fn exchange(&self, parcels: Vec<Parcel>) -> Replies<'_> {
        let mut crews = self.crews.borrow_mut();
        crews.resize_with(parcels.len(), Crew::default);
        let replies: Vec<_> =
            crews.iter_mut().zip(parcels).map(|(crew, parcel)| crew.handle(parcel, &|| 0.0)).collect();
        self.heard.borrow_mut().push(json!(replies[0][0]));
        let is_alive = self.life.replace(self.life.get().saturating_sub(1)) > 0;
        Box::pin(std::future::ready(if is_alive { Ok(replies) } else { Err("worker 2 stopped".to_owned()) }))
    }
}

impl Host for Crews {
    fn seconds(&self) -> f64 {
        0.0
    }

    fn pool(&self) -> Option<&dyn Pool> {
        Some(self)
    }
}

#[test]
fn the_pools_size_changes_nothing_and_agents_tell_only_prices() {
    let text = synthetic::write([5, 30, 3, 3], 4);
    let on = |method: &str, workers: usize, life: usize| {
        let host = Crews { crews: RefCell::default(), life: life.into(), heard: RefCell::default() };
        let request = Request::new(Analysis::Decompose, &text[..]).option("method", method).option("workers", workers);
        let json =
            leeway::run(&request, &host).map(|report| report.to_json().replace(&format!("\"workers\":{workers}"), ""));
        (json, host.heard.into_inner())
    };
    for method in ["dantzig-wolfe", "consensus"] {
        assert!((1..=5).all(|workers| on(method, workers, usize::MAX).0.unwrap() == on(method, 0, 0).0.unwrap()));
        assert!(on(method, 2, 3).0.unwrap_err().to_string().contains("as worker 2 stopped"));
    }
    let heard = on("consensus", 2, usize::MAX).1;
    assert_eq!(heard[0], json!({ "Opening": [] }));
    let is_discreet = |reply: &Value| {
        reply["Say"]["Prices"].as_array().is_some_and(|prices| prices.len() == 3) || reply["Say"]["Verdict"].is_object()
    };
    assert!(heard.len() > 10 && heard[1..heard.len() - 1].iter().all(is_discreet));
}

/// Every way to cut `room`.
fn all_patterns(lengths: &[u32], room: u32) -> Vec<Vec<u32>> {
    let Some((&first, rest)) = lengths.split_first() else { return vec![Vec::new()] };
    (0..=room / first)
        .flat_map(|count| {
            all_patterns(rest, room - count * first).into_iter().map(move |tail| [vec![count], tail].concat())
        })
        .collect()
}

#[test]
fn cutting_stock_agrees_with_all_patterns_written_out() {
    for seed in seeds(60) {
        let mut random = Rng::with_seed(seed);
        let (lengths, demands): (Vec<u32>, Vec<u32>) =
            (0..random.usize(1..5)).map(|_| (random.u32(9..40), random.u32(0..30))).unzip();
        let stocks: Vec<[u32; 2]> = (0..random.usize(1..4)).map(|_| [random.u32(40..70), random.u32(4..9)]).collect();
        let pieces =
            lengths.iter().zip(&demands).map(|(length, demand)| format!("{},{demand},\n", f64::from(*length) / 10.0));
        let text = format!(
            "length,demand,cost\n{}",
            String::from_iter(
                pieces.chain(stocks.iter().map(|[length, cost]| format!("{},,{cost}\n", f64::from(*length) / 10.0)))
            )
        );
        let patterns: Vec<_> = stocks
            .iter()
            .flat_map(|&[room, cost]| all_patterns(&lengths, room).into_iter().map(move |counts| (cost, counts)))
            .collect();
        type Pattern = (u32, Vec<u32>);
        let sum = |entry: &dyn Fn(&Pattern) -> u32| {
            String::from_iter(patterns.iter().enumerate().map(|(place, it)| format!(" + {} p[{place}]", entry(it))))
        };
        let rows: String = demands
            .iter()
            .enumerate()
            .map(|(piece, demand)| format!("d{piece}: {} >= {demand}\n", sum(&|it| it.1[piece])))
            .collect();
        let [relaxed, whole] = ["", "integer p"].map(|domain| {
            number(&run(Analysis::Solve, &format!("min {}\n{rows}{domain}", sum(&|it| it.0)), &[])["objective"])
        });
        for (method, tolerance) in [("dantzig-wolfe", 1e-7), ("consensus", 1e-3)] {
            let report = decompose(&text, method);
            assert!(
                report["status"] == "optimal" && is_near(number(&report["objective"]), relaxed, tolerance),
                "{method} {text}"
            );
            let (cutting, mut made, mut cost) = (&report["cutting"], vec![0.0; lengths.len()], 0.0);
            for pattern in cutting["plan"].as_array().unwrap() {
                let (rolls, [room, price], mut used) =
                    (number(&pattern["rolls"]), stocks[number(&pattern["stock"]) as usize].map(f64::from), 0.0);
                for (piece, count) in
                    pattern["pieces"].as_array().unwrap().iter().map(|it| (number(&it[0]) as usize, number(&it[1])))
                {
                    (made[piece], used) = (made[piece] + rolls * count, used + count * f64::from(lengths[piece]));
                }
                assert!(
                    used <= room
                        && rolls.fract() == 0.0
                        && is_near(number(&pattern["waste"]), (room - used) / 10.0, 1e-9)
                );
                cost += rolls * price;
            }
            assert!(
                made.iter().zip(&demands).all(|(made, &demand)| *made == f64::from(demand)) && cutting["cost"] == cost,
                "{text}"
            );
            assert!(number(&cutting["bound"]) <= whole && whole <= cost && cost <= whole + 8.0, "{text}");
        }
    }
    let report = decompose(&example_file("timber.csv"), "auto");
    assert!(number(&report["cutting"]["gap"]) < 0.01);
    assert_near(&report["blocks"], 3.0);
}
