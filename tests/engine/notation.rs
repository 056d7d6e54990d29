use crate::{attempt, example, run, seeds};
use leeway::Analysis;
use leeway::internal::model::{Interval, Model};
use leeway::internal::notation::{self, highlight};

fn model(text: &str) -> Model {
    let reading = notation::read(text);
    assert!(!reading.has_errors(), "{text}\n{:?}", reading.diagnostics);
    reading.model
}

/// Each error as `the text it points at | message; remedy`.
fn errors(text: &str) -> Vec<String> {
    let errors = notation::read(text).diagnostics.into_iter().filter(|diagnostic| diagnostic.is_error());
    errors.map(|error| format!("{} | {}; {}", error.span.of(text), error.message, error.remedy)).collect()
}

#[test]
fn many_spellings_are_one_model() {
    let expected = model("maximize 3 x1 + 5 x2\nsubject to\n3 x1 - 2 x2 <= 18\nx1 <= 4").program;
    for text in [
        "MAX z = 3x1 + 5x2 s.t. 3x1 - 2x2 =< 18; x1 <= 4",
        "Maximise\n  profit: 3*x1 +\n 5*x2\nSubject To:\n c: 3 x1\n - 2 x2\n <= 18\n 4 >= x1 # a bound\nEnd",
        "max: 3×x₁\u{a0}+ 5·x₂\nsuch that\n3𝑥₁ − 2x₂ ≤ 18\nx₁, x₂ ≥ 0\nx₁ ≤ 4",
        "param p = 2\nmax (1 + p) x1 + 10/p x2\nst\n3 (x1\n - 6) <= p x2\n0 <= x1 <= p p, x2 >= 0",
        "max 3 \"x1\" + 5 x2\r\n18 >= 3 x1 +-2 x2\r\nx1 <= 9\r\nx1 <= 4",
        "max 0.1 x1 + 0.2 x1 + 27e-1 x1 + 1/3 (15 x2)\n- -3 x1 + 2 * -x2 <= 18\nx1 <= 4\nx2 <= inf",
    ] {
        assert_eq!(model(text).program, expected, "{text}");
    }
}

#[test]
fn a_line_that_starts_with_a_sign_continues_only_if_the_two_make_one_statement() {
    let rows = |text| model(text).rows.len();
    assert_eq!(rows("max x + y\n- x + y <= 2\n- y + 2 x <= 3"), 2);
    assert_eq!(model("max x\nx + y <= 4\n - z").program.rows.line(0).len(), 3);
    assert_eq!(model("max x\n1 <= 2 x\n + y <= 4").program.limits, [Interval::new(1.0, 4.0)]);
    assert!(notation::read("max x\n1 <= 2 x\n - y <= 4").diagnostics[0].message.contains("continues the one above"));
    assert_eq!(
        model("max x + y; x + y <= 1; uncertain\n0 <= cost(x) <= 2\n-1 <= cost(y) <= 2")
            .uncertainty
            .set
            .relations
            .len(),
        4
    );
}

#[test]
fn bounds_and_domains_read_as_on_a_blackboard() {
    let model = model(
        "min a + b + c + d + e + f\na >= -5\nb = -3\nfree c\nc <= 2\nd binary\n1 <= e, f <= 3 and integer\nr: a >= -9\n-a <= 7",
    );
    let bounds = [[-5.0, f64::INFINITY], [-3.0, -3.0], [f64::NEG_INFINITY, 2.0], [0.0, 1.0], [1.0, 3.0], [1.0, 3.0]];
    assert_eq!(model.program.bounds, bounds.map(Interval::from));
    assert_eq!(
        model.variables.iter().map(|variable| variable.integer).collect::<Vec<_>>(),
        [false, false, false, true, true, true]
    );
    assert_eq!(model.rows.len(), 2);
    assert!(run(Analysis::Solve, "min x; x <= -2", &[])["warnings"][0].as_str().unwrap().contains("add `free x`"));
}

#[test]
fn keywords_can_be_names() {
    let report =
        run(Analysis::Solve, "max bin + free\nmax: bin <= 2\nmin: free + st <= 3\nst >= 1\nbin + free <= 9", &[]);
    assert_eq!((&report["objective"], &report["constraints"]["max"]["dual"]), (&4.0.into(), &1.0.into()));
}

#[test]
fn each_fault_has_its_place_and_a_remedy() {
    for (line, expected) in [
        ("r: x y <= 3", "x y | `x y` multiplies two variables; add the missing"),
        ("uncertain\nrhs(wod) +- 1", "wod | no row `wod`; did you mean `wood`?"),
        ("integer yy", "yy | no variable `yy`; did you mean `y`?"),
        ("x + y < 3", "< | `<` is strict"),
        ("x + y <= 1,000", "1,000 | `1,000` has a comma inside a number"),
        ("x + y <= 1 000", "1 000 | `1 000` lacks an operator"),
        ("x(1) + x(2) <= 3", "x(1) | `x(1)` looks like a function or a subscript"),
        ("x^3 <= 3", "x^3 | the only power of a variable is its square"),
        ("x² >= 3", "x² >= 3 | this is not convex"),
        ("2 (x + y <= 3", "( | this `(` is never closed"),
        ("x / (1 - 1) <= 3", "x / (1 - 1) | `x / (1 - 1)` divides by zero"),
        ("x <= y <= 3", "x <= y <= 3 | a range needs numbers on both outer sides"),
        ("wood: x <= 1", "wood | two rows are named `wood`"),
        ("min x", "min x | a model has one objective"),
        ("subjet to", "subjet | `subjet` is not a keyword; did you mean `subject to`?"),
        ("x + y", "x + y | `x + y` is not compared with anything"),
        ("1e999 x <= 1", "1e999 | `1e999` is out of range"),
        ("x >= inf", "x >= inf | nothing can reach an infinite limit"),
        ("cost(x) +- 5%", "+- | `+-` belongs in the `uncertain` section"),
        ("uncertain\nx +- 1", "x | `x` is a variable, which cannot be uncertain; write `cost(x)`"),
        ("param a = 1\nx <= a a\nuncertain\na +- 1", "a a | `a a` multiplies two uncertain numbers"),
        (
            "uncertain\nnorm2(delta(cost(x))) >= 1",
            "norm2(delta(cost(x))) | a norm must stand alone on the smaller side",
        ),
    ] {
        let found = errors(&format!("max x + y\nwood: x + y <= 4\n{line}"));
        assert!(found.len() == 1 && found[0].starts_with(expected), "{line}: {found:?}");
    }
}

#[test]
fn one_pass_reports_every_error_and_none_twice() {
    let message = attempt(Analysis::Solve, "max x + y\nwood: (x + <= 4\niron: x y <= 2\nfine: x <= 3\nuncertain\nrhs(wood) +- 1\nrhs(iron) +- 1\nrhs(fin) +- 1", &[]).unwrap_err();
    let places: Vec<&str> = message.lines().map(|line| line.split(':').next().unwrap()).collect();
    assert_eq!(places, ["line 2, column 12", "line 3, column 7", "line 8, column 5"]);
}

#[test]
fn empty_text_prose_and_excess_are_refused() {
    assert!(errors("# nothing\n")[0].contains("no variables"));
    assert!(!errors("Dear all, the homework is attached.").is_empty());
    assert!(errors(&format!("max {}x{}", "(".repeat(100_000), ")".repeat(100_000)))[0].contains("more than 64 deep"));
    assert!(errors(&format!("max x{}", " * 1e200".repeat(9)))[0].contains("too large"));
    assert_eq!(errors(&"x y\n".repeat(5000)).len(), 100);
    assert!(
        attempt(Analysis::Solve, "max x", &[("time-limt", "1")]).unwrap_err().contains("did you mean `time-limit`?")
    );
    assert!(attempt(Analysis::Robust, "max x", &[("gap", "NaN")]).unwrap_err().contains("a number from 0 to 1"));
}

#[test]
fn a_term_that_a_parameter_moves_stands_for_that_movement() {
    let report = run(
        Analysis::Robust,
        "param h = 9; param spread = 4; max x; r: x <= 2 h; uncertain; h +- spread; rhs(r) <= 20",
        &[],
    );
    assert_eq!([&report["worst"]["value"], &report["best"]["value"]], [10.0, 20.0]);
}

#[test]
fn damaged_text_never_panics() {
    const SPLINTERS: [&str; 24] = [
        "(",
        ")",
        ",",
        ":",
        ";",
        "\n",
        "+-",
        "<=",
        "=",
        "%",
        "-",
        "\"",
        "é",
        "𝑥",
        "≤",
        "1e",
        "inf",
        " int",
        "s.t.",
        "uncertain",
        "norm2(",
        "rhs(",
        "/0",
        "#",
    ];
    let originals = ["workshop", "heatwave", "trucks", "interbank"].map(example);
    let mut accepted = 0;
    for seed in seeds(3000) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut letters: Vec<char> =
            originals[random.usize(..4)].chars().skip_while(|&letter| letter != '\n').collect();
        for _ in 0..random.usize(1..5) {
            let start = random.usize(..letters.len());
            letters.splice(
                start..(start + random.usize(..4)).min(letters.len()),
                SPLINTERS[random.usize(..24)].chars().filter(|_| seed % 5 > 0),
            );
        }
        let text: String = letters.into_iter().collect();
        let reading = notation::read(&text);
        let spans = reading
            .diagnostics
            .iter()
            .map(|diagnostic| diagnostic.span)
            .chain(highlight::roles(&text).into_iter().map(|role| role.0));
        assert!(spans.into_iter().all(|span| text.get(span.start..span.end).is_some()), "{text}");
        accepted += usize::from(attempt(Analysis::Solve, &text, &[("time-limit", "0.2")]).is_ok());
    }
    assert!(accepted > 100);
}

#[test]
fn semidefinite_files_are_solved_or_refused_by_line() {
    // The least x + y with xy >= 4 and x <= 1.
    let file = "\"a comment\n2 = mDIM\n2 = nBLOCK\n{2, -1}\n1.0 1.0\n0 1 1 2 2\n1 1 1 1 1\n2 1 2 2 1\n0 2 1 1 -1\n1 2 1 1 -1\n";
    assert!(crate::is_near(crate::number(&run(Analysis::Solve, file, &[])["objective"]), 5.0, 1e-6));
    let refusal = |text: &str| attempt(Analysis::Solve, text, &[]).unwrap_err();
    assert!(refusal(&file.replace("2 1 2 2 1", "2 1 3 2 1")).starts_with("line 8, column 5: this is no valid row"));
    assert!(refusal(&file[..file.len() - 4]).contains("five numbers"));
    assert!(refusal("1\n1\n90000\n1\n").contains("no valid block size"));
}
