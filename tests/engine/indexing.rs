use crate::{assert_near, attempt, example, is_near, number, random, run, seeds};
use fastrand::Rng;
use leeway::internal::formats::link;
use leeway::internal::notation;
use leeway::{Analysis, Request};
use serde_json::Value;

fn program(text: &str) -> leeway::internal::model::LinearProgram {
    let reading = notation::read(text);
    assert!(reading.diagnostics.is_empty(), "{text}\n{:?}", reading.diagnostics);
    reading.model.program
}

fn refusal(text: &str) -> String {
    attempt(Analysis::Solve, text, &[]).expect_err(text)
}

#[test]
fn every_way_to_index_gives_the_model_written_by_hand() {
    let expected = program("max 3 a + 5 b + 7 c\nr1: a + b <= 4\nr2: b + c <= 6\na, b, c <= 9");
    let texts = [
        "set T = 1..3\nmax sum{t in T} (1 + 2 t) x[t]\nr{t in T: t > 1}: x[t - 1] + x[t] <= 2 t\nx[t] <= 9 for t in T",
        "param n = 3\nparam c{1..n} = 3, 5,\n 7\nmax sum{t in 1..n} c[t] x[t]\nfor {t in 2..n}\n x[t-1] + x[t] <= 2 t\nx[t] <= 9\n for t in 1..n",
        "set S = {p, q, \"r s\"}\nparam c[S] = 3, 5, 7\nmax sum{s in S} c[s] x[s]\nsum{s in S: s != \"r s\"} x[s] <= 4\nsum{s in S: c[s] >= 5 and c[s] <= 6 or s = \"r s\"} x[s] <= 6\nx[s] <= 3^2 for s in S",
        "max sum{i in goods} gain[i] x[i]\nrow[k]: sum{(k, i) in uses} uses[k, i] x[i] <= 2 + 2 k for k in uses\nx[i] <= sqrt(81) for i in goods\n\ntable goods # prices\n good; gain\n p; 3,0\n q; 5\n r; 7\nend\ntable uses\n , p, q, r\n 1, 1, 1, .\n 2, , 1, 1\n",
        "set odd = {k in 1..9 by 2: k > 1 and mod(k, 9) > 0}\nmax sum{k in odd} k x[k]\nx[k] + x[k + 2] <= k + 1 for k in odd if k < 7\nx[k] <= card(odd) abs(-3) for k in odd",
    ];
    texts.into_iter().for_each(|text| assert_eq!(program(text), expected, "{text}"));
    let report = run(
        Analysis::Solve,
        "max sum{i in 1..2, j in 1..2} (i + j) x[i, j]\nsum{j in 1..2} x[i, j] <= 1.5 for i in 1..2\ninteger x\nfor {j in 1..2} sos1 x[i, j] for i in 1..2",
        &[],
    );
    assert_near(&report["objective"], 6.0);
}

#[test]
fn slips_with_indices_are_told_with_their_place() {
    let table = "table t\n  name, a\n  p, 1\n  q, oops\n  r, .\n\n";
    let cases = [
        (
            "set S = north, south\nmax x[nort]",
            "line 2, column 7: `nort` is no index and no member of a set; did you mean `north`?",
        ),
        ("max sum{i in Sx} x[i]\nset S = 1..2", "no set `Sx`; did you mean `S`?"),
        ("max sum{i in 1..3} x[i]\nx <= 4", "`x` has 0 subscripts here and 1 elsewhere"),
        ("param c{1..3} = 1, 2\nmax c[1] x", "`c` has 3 elements, but 2 values"),
        ("max SUM{i in 1..3} x[i]", "line 1, column 5: `SUM` is no function; write it in lower case: `sum`"),
        ("min CVaR(0.9, s x for s in 1..3)", "write it in lower case: `cvar`"),
        ("set T = 1..2\nmax y\nfor t in T: x[t] <= 1", "line 3, column 1: a `for` before its statement needs braces"),
        ("max y\ny <= 3\nfor t in 1..2\n  y <= t", "line 3, column 1: a `for` before its statement needs braces"),
        ("param c{1..3} = 1\nmax c[4] x", "`c[4]` is not defined"),
        ("max sum{i in 1..2} sum{i in 1..2} x[i]", "the index `i` is in use already"),
        ("max x[1", "this `[` is never closed"),
        (&format!("{table}max a[q] x"), "line 4, column 6: row 2, column `a`, holds `oops`, which is not a number"),
        (&format!("{table}max a[r] x"), "`(i, j) in t`"),
        ("table t from \"gone.csv\"\nmax sum{i in t} a[i] x[i]", "no file `gone.csv` is attached"),
        ("param n = 2\nmax sum{i in 1..n} x[i]\nuncertain\nn +- 1", "`n` shapes the model"),
    ];
    for (text, expected) in cases {
        let message = refusal(text);
        assert!(message.contains(expected) && message.lines().count() == 1, "{message}");
    }
    assert!(
        run(Analysis::Solve, "min x[1]\nx[t] >= x[t - 1] for t in 1..2", &[])["warnings"][0]
            .as_str()
            .unwrap()
            .contains("`x[0]` has a subscript that is in no set")
    );
}

#[test]
fn an_expansion_past_the_limit_is_refused() {
    let texts = [
        "max sum{i in 1..5000, j in 1..5000, k in 1..5000} x[i, j, k]",
        "max x\ny[i, j] <= 1 for i in 1..3000, j in 1..i",
        "param p{i in 1..9000, j in 1..9000} = i j\nmax x",
        "max sum{i in 1..2000, j in 1..2000: i = j} x[i]",
        &format!("max {}x", (0..40).map(|index| format!("sum{{i{index} in 1..2}} ")).collect::<String>()),
    ];
    texts.into_iter().for_each(|text| assert!(refusal(text).contains("2 million terms"), "{text}"));
    assert!(refusal("max sum{i in 1..1e12} x[i]").contains("more than a million members"));
    assert!(refusal(&format!("max {}x", "sum{i in 1..1} ".repeat(5000))).contains("more than 64 deep"));
}

#[test]
fn damaged_indexed_models_never_panic() {
    const BITS: [&str; 16] =
        ["[", "]", "{", "}", "(", ")", " for ", " in ", "..", ",", ":", "\n", "^", "sum", "table x\n", "-"];
    for (seed, name) in seeds(150).flat_map(|seed| {
        ["inventory", "transportation", "newsvendor", "diversity", "markowitz"].map(|name| (seed, name))
    }) {
        let (random, whole) = (&mut Rng::with_seed(seed), example(name));
        let mut text = whole[whole.find("\n\n").unwrap()..].to_owned();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..text.len() - 8);
            text.replace_range(
                at..at + random.usize(..8),
                if random.bool() { random.choice(BITS).unwrap() } else { "" },
            );
        }
        let reading = notation::read(&text);
        assert!(reading.diagnostics.iter().all(|fault| text.get(fault.span.start..fault.span.end).is_some()), "{text}");
        assert!(reading.has_errors() || !reading.model.variables.is_empty(), "{text}");
    }
}

#[test]
fn an_attached_table_travels_with_the_link_and_can_be_uncertain() {
    let text = "table d from \"d.csv\"\nmax sum{i in d} x[i]\ncap{i in d}: x[i] <= most[i]\nuncertain\nmost[i] +- 10% for i in d: i != b";
    let ask = |request: Request| {
        leeway::run(&request.attach("d.csv", "Our shops\n\nshop\tmost\na\t10\nb\t5\n"), &|| 0.0)
            .map(|report| report.to_json())
    };
    let report: Value = serde_json::from_str(&ask(Request::new(Analysis::Robust, text)).unwrap()).unwrap();
    assert_near(&report["worst"]["point"]["most[a]"], 9.0);
    let shared: Value =
        serde_json::from_str(&ask(Request::new(Analysis::Link, text).option("base", "http://localhost/")).unwrap())
            .unwrap();
    assert!(link::read(shared["link"].as_str().unwrap()).unwrap().files["d.csv"].contains("a\t10"));
    assert_eq!(notation::attachments(text), ["d.csv"]);
    let curve = run(Analysis::Curve, &example("inventory"), &[("term", "demand[2]")]);
    assert!(curve["pieces"].as_array().unwrap().len() > 1);
}

#[test]
fn quadratic_forms_are_taken_exactly_when_convex_and_solved_to_their_optimum() {
    let (mut taken, mut refused) = (0, 0);
    for seed in seeds(200) {
        let random = &mut Rng::with_seed(seed);
        let [a, b, c, p, q] =
            [(0, 5), (-5, 5), (0, 5), (-9, 9), (-9, 9)].map(|(low, high)| random::whole(random, low, high));
        let sign = if seed % 2 == 0 { 1.0 } else { -1.0 };
        let form = format!("({a} x^2 + {b} x * y + {c} y² + {p} x + {q} y)");
        let text = match seed % 4 {
            0 => format!("min {form}"),
            1 => format!("max -{form}"),
            2 => format!("min t\n{form} <= t\nfree t"),
            _ => format!("max t\n-{form} >= t\nfree t"),
        };
        match attempt(Analysis::Solve, &format!("{text}\n-2 <= x, y <= 2"), &[]) {
            Err(message) => refused += usize::from(b * b > 4.0 * a * c && message.contains("not convex")),
            Ok(report) => {
                let grid =
                    (0..=400).flat_map(|i| (0..=400).map(move |j| [i, j].map(|step| f64::from(step) / 100.0 - 2.0)));
                let least =
                    grid.map(|[x, y]| a * x * x + b * x * y + c * y * y + p * x + q * y).fold(f64::INFINITY, f64::min);
                assert!(
                    b * b <= 4.0 * a * c && (-1e-6..5e-4).contains(&(least - sign * number(&report["objective"]))),
                    "{text}"
                );
                taken += 1;
            }
        }
    }
    assert!(taken + refused == seeds(200).count() && refused > 30, "{taken} {refused}");
}

#[test]
fn cones_have_their_optima_and_prices_and_other_uses_are_refused() {
    let report = run(Analysis::Solve, "max 3 x + 4 y\nround: norm2(x, y) <= 2", &[]);
    assert!(
        is_near(number(&report["objective"]), 10.0, 1e-8)
            && is_near(number(&report["constraints"]["round"]["dual"]), 5.0, 1e-6)
    );
    assert_near(&run(Analysis::Solve, "max x + y\nx^2 + y^2 <= 2e8", &[])["objective"], 2e4);
    assert_near(&run(Analysis::Solve, "min abs(x - 3) + norm1(x, y - 1) + norminf(y, 2 y)", &[])["objective"], 4.0);
    assert_eq!(run(Analysis::Solve, "min x\nx^2 <= 1\nx >= 2", &[])["status"], "infeasible");
    assert_eq!(run(Analysis::Solve, "max x\ny^2 <= x", &[])["status"], "unbounded");
    let cases = [
        ("max norm2(x, y)", "not convex if it is maximised"),
        ("min x\nabs(x) >= 1", "not convex if it is kept above a limit"),
        ("min x\nx^2 + y^2 <= z^2", "`norm2(x, y) <= z`"),
        ("min x\nx^2 = 1", "a quadratic equation or range is not convex"),
        ("min x^2\ninteger x", "cannot go with whole values"),
        ("min abs(abs(x) - 1)", "cannot stand inside another function"),
        ("min (abs(x) - 1)^2", "squared or multiplied"),
        ("min x * y * z", "more than two variables"),
    ];
    cases
        .into_iter()
        .for_each(|(text, expected)| assert!(refusal(text).contains(expected), "{text}: {}", refusal(text)));
    assert!(attempt(Analysis::Steps, "min x^2", &[]).unwrap_err().contains("is for linear models"));
}

#[test]
fn what_is_written_out_reads_back_to_the_same_answer() {
    for text in [
        example("newsvendor"),
        example("markowitz"),
        example("interbank"),
        example("portfolio").replace("cvar(0.9,", "stdev("),
    ] {
        let written = run(Analysis::Convert, &text, &[("to", "lw"), ("expand", "on")]);
        let written = written["text"].as_str().unwrap();
        assert!(!written.contains("sum{"));
        assert_near(
            &run(Analysis::Solve, written, &[])["objective"],
            number(&run(Analysis::Solve, &text, &[])["objective"]),
        );
    }
}
