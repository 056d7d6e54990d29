use crate::{assert_near, attempt, random, run, seeds};
use fastrand::Rng;
use leeway::internal::formats::{Format, text};
use leeway::internal::model::{Amount, Interval, LinearProgram, Model, OrderedSet, Row, Variable};
use leeway::{Analysis, Request};
use serde_json::{Value, json};

pub fn named(program: LinearProgram) -> Model {
    Model {
        variables: (0..program.column_count())
            .map(|column| Variable { name: format!("x{column}"), ..Variable::default() })
            .collect(),
        rows: (0..program.row_count())
            .map(|row| Row { name: format!("r{row}"), named: true, ..Row::default() })
            .collect(),
        program,
        ..Model::default()
    }
}

/// With every kind of bound, row and condition, and names that trouble some format.
fn any_model(random: &mut Rng, has_indicators: bool) -> Model {
    const NAMES: [&str; 18] = [
        "end",
        "st",
        "free",
        "e1",
        "inf",
        "int",
        "max",
        "2x",
        "a b",
        "x[1,2]",
        "é",
        "a\"b",
        "RHS",
        "$d",
        "sos1",
        "Rgr0",
        "obj",
        "a_long_name",
    ];
    let (width, height) = (random.usize(1..30), random.usize(0..8));
    let mut model = named(random::program(random, width, height, 0.5, 0.0));
    let unit = random.choice([1.0, 0.1, 1e-7]).unwrap();
    let decimal = |value: f64| format!("{:.9}", value * unit).parse().unwrap();
    model
        .program
        .limits
        .iter_mut()
        .for_each(|limits| *limits = Interval::new(decimal(limits.low), decimal(limits.high)));
    for names in [
        model.variables.iter_mut().map(|it| &mut it.name).collect::<Vec<_>>(),
        model.rows.iter_mut().map(|it| &mut it.name).collect(),
    ] {
        let mut odd = NAMES;
        random.shuffle(&mut odd);
        names.into_iter().zip(odd).filter(|_| random.u8(..4) == 0).for_each(|(name, odd)| *name = odd.to_owned());
    }
    for column in 0..width {
        model.variables[column].integer = random.u8(..3) == 0;
        match random.u8(..8) {
            0 => model.make_semicontinuous(column),
            1 => {
                (model.variables[column].integer, model.program.bounds[column]) = (true, Interval::new(0.0, 1.0));
                if has_indicators && column < height {
                    model.add_indicator(column, column, random.bool());
                }
            }
            _ => {}
        }
    }
    for order in (1..=2).filter(|_| random.bool()).collect::<Vec<_>>() {
        let mut members: Vec<usize> = (0..width).collect();
        random.shuffle(&mut members);
        model.logic.sets.push(OrderedSet {
            name: format!("set{order}"),
            order,
            members: members[..width.min(4)].to_vec(),
        });
    }
    model
}

#[test]
fn round_trips_keep_the_model() {
    for (seed, format) in
        seeds(400).flat_map(|seed| Format::WRITTEN.map(|format| (seed, format))).filter(|case| case.1 != Format::Latex)
    {
        let model = any_model(&mut Rng::with_seed(seed), format != Format::LpSolve);
        let (text, notes) = format.write(&model).unwrap();
        let (_, reading) = Format::detect_and_read("", &text, &Default::default());
        let (back, context) = (&reading.model, format!("seed {seed} {format:?} {:?}\n{text}", reading.diagnostics));
        assert!(back.program == model.program && back.logic == model.logic, "{context}");
        assert!(
            back.variables.iter().map(|it| it.integer).eq(model.variables.iter().map(|it| it.integer)),
            "{context}"
        );
        let names = |model: &Model| {
            model
                .variables
                .iter()
                .map(|it| it.name.clone())
                .chain(model.rows.iter().map(|it| it.name.clone()))
                .collect::<Vec<_>>()
        };
        assert_eq!(names(back) == names(&model), notes.is_empty(), "{context}");
    }
}

pub fn solve(name: &str, text: &str) -> Result<Value, String> {
    let report =
        leeway::run(&Request::new(Analysis::Solve, text).named(name), &|| 0.0).map_err(|error| error.to_string())?;
    Ok(serde_json::from_str(&report.to_json()).unwrap())
}

fn mps(body: &str) -> String {
    format!("NAME t\n{}\nENDATA\n", body.replace('|', "\n ").replace('/', "\n"))
}

#[test]
fn disputed_points_are_read_one_way_and_name_the_other() {
    let column = "ROWS|N z|G r/COLUMNS|x z 1 r 1";
    let cases = [
        (mps(&format!("{column}/RHS|b r 2 z 5")), -3.0, "minus its constant"),
        (mps(&format!("{column}/RHS|b r -6/BOUNDS|UP b x -1")), -6.0, "takes away the lower bound"),
        (mps("OBJSENSE|MAXIMIZE/ROWS|N z|L r/COLUMNS|m 'MARKER' 'INTORG'|x z 1 r 1|m 'MARKER' 'INTEND'/RHS|b r 7"), 1.0, "is binary"),
        (mps("OBJSENSE MAX/ROWS|N z|L r/COLUMNS|m 'MARKER' 'INTORG'|x z 1 r 2|m 'MARKER' 'INTEND'/RHS|b r 7/BOUNDS|LO b x 1"), 3.0, ""),
        (mps("OBJNAME w/ROWS|N z|N w|G r/COLUMNS|x z 1 w 3|x r 1/RHS|r 2"), 6.0, "further `N` row"),
        (mps("ROWS|N z|E r/COLUMNS|x z 1 r 1/RHS|b r 9/RANGES|g r -4"), 5.0, ""),
        (mps("ROWS|N z|L r/COLUMNS|x z 1D0 r 1/RHS|b r 9/RANGES|g r 2"), 7.0, ""),
        (mps(&format!("{column}/RHS|a r 2|b r 3")), 2.0, "alternatives"),
        (mps(&format!("{column}|x r 1/RHS|a r 2")), 1.0, "are added"),
        (mps(&format!("{column}/RHS|a r 2")) + "PRIORITIES\nx 3\n", 2.0, "after `ENDATA`"),
        ("NAME\nROWS\n N  MY COST\n G  MY ROW\nCOLUMNS\n    MY X      MY COST   3.             MY ROW    1.\nRHS\n              MY ROW    4.\nENDATA".to_owned(), 12.0, ""),
        ("Minimize\n x\nSubject To\n x >= -4\nEnd".to_owned(), 0.0, ""),
        ("Max\n 2e1 a(1,2) + 2 e1 + 4eggs + 1\nst\n bin: 3 + a(1,2) + e1 <= 5 - eggs - - a(1,2) - a(1,2)\nBounds\n a(1,2) <= 1\n e1 <= 1e20\nEnd".to_owned(), 25.0, ""),
        ("\\ note\nMin\n x + y\nst\n r: 2 <= x\n + y <= 5\n -x >= -9".to_owned(), 2.0, "no `End`"),
        ("/* c */ 3x + 2y;\nc: x + y <= 4;\n2 x <= 6;".to_owned(), 11.0, "is maximised"),
        ("min: x + 2 3 y;\nc: x + y <= 8;\nc: >= -5;\n2 x >= -4;\nx >= -9;\n".to_owned(), 0.0, "earlier bound is tighter"),
        ("min: x + y;\nx = -3;\nc: y - x >= 3.5;\nint y;".to_owned(), -2.0, ""),
    ];
    for (text, objective, warning) in cases {
        let report = solve("", &text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        let warnings = report["warnings"].as_array().unwrap();
        assert!(report["objective"] == objective, "{report}\n{text}");
        assert_eq!(warnings.len(), usize::from(!warning.is_empty()), "{warnings:?}\n{text}");
        assert!(
            warnings
                .iter()
                .all(|found| found.as_str().is_some_and(|found| found.starts_with("line ") && found.contains(warning))),
            "{warnings:?}"
        );
    }
    let report = solve("", "Minimize\n x\nBounds\n x <= -2\nEnd").unwrap();
    assert!(
        report["status"] == "infeasible" && report["warnings"][0].as_str().unwrap().contains("keeps its lower bound")
    );
}

#[test]
fn what_would_change_the_model_is_refused_by_name_and_line() {
    let column = "ROWS|N z|G r/COLUMNS|x z 1 r 1";
    let cases = [
        ("a.mps", mps(&format!("{column}/QUADOBJ|x x 2")), "line 7", "`QUADOBJ` is quadratic"),
        ("a.mps", mps(&format!("{column}/GENCONS|x")), "line 7", "`GENCONS`"),
        ("a.mps", mps(&format!("{column}|y q 1")), "line 7", "no row `q`"),
        ("a.mps", mps(&format!("{column}/RHS|b r nan")), "line 8", "not a number"),
        ("a.mps", mps(&format!("{column}/BOUNDS|XX b x 1")), "line 8", "`XX`"),
        ("a.mps", mps(column).replace("ENDATA", ""), "line 6", "cut off"),
        ("a.lp", "Minimize\n x + [ x^2 ] / 2\nEnd".to_owned(), "line 2", "quadratic"),
        ("a.lp", "Minimize\n x\nSubject To\n a: x y >= 1\nEnd".to_owned(), "line 4", "`y`"),
        ("a.lp", "Minimize\n x\nGeneral Constraints\n y = MAX ( x , 1 )\nEnd".to_owned(), "line 3", "not read"),
        ("a.lp", "max: x;\nc: x <= 1\nd: x <= 2;".to_owned(), "line 3", "`;`"),
        ("a.lp", "max: x; /* open\nc: x <= 1;".to_owned(), "line 1", "never closed"),
        ("a.lp", "Hello there,\nsee below.".to_owned(), "line 1", "Maximize"),
        ("a.lp", String::new(), "line 1", "ends too soon"),
        ("a.csv", ",x,y\nmax,1,2\nr,1,two,<=,4".to_owned(), "line 3, column 5", "`two` is not a number"),
    ];
    for (name, text, place, cause) in cases {
        let error = solve(name, &text).expect_err(&text);
        assert!(error.starts_with(place) && error.contains(cause), "{error}\n{text}");
    }
}

#[test]
fn no_cut_or_garbled_file_panics_and_no_cut_mps_passes() {
    for (seed, format) in
        seeds(30).flat_map(|seed| Format::WRITTEN.map(|format| (seed, format))).filter(|case| case.1 != Format::Latex)
    {
        let mut random = Rng::with_seed(seed);
        let text: Vec<char> = format.write(&any_model(&mut random, false)).unwrap().0.chars().collect();
        for _ in 0..30 {
            let cut: String = text[..random.usize(..text.len() - 2)].iter().collect();
            assert!(format.read(&cut).has_errors() || format.describe().2 != "mps", "{cut}");
            let mut garbled = text.clone();
            (0..3).for_each(|_| {
                garbled[random.usize(..text.len())] =
                    random.choice(" \n:;,-<=*/\\'\"$0e.é\t".chars().collect::<Vec<_>>()).unwrap()
            });
            let garbled: String = garbled.into_iter().collect();
            for reading in [format.read(&garbled), Format::Table.read(&garbled)] {
                assert!(
                    reading.diagnostics.iter().all(|fault| garbled.get(fault.span.start..fault.span.end).is_some())
                );
            }
        }
    }
}

#[test]
fn a_block_from_a_spreadsheet_is_a_model() {
    let tables = [
        "\tdoors\twindows\t\t\nmax profit\t3\t5\t\t\nplant1\t1\t\t<=\t4\nplant2\t\t2\t≤\t12\nplant3\t3\t2\t<=\t18\n",
        "Wyndor\n\n;doors;windows;Used;;Available\nProfit;3,0;5\n\"plant; one\";0,5;0;1;<=;2\nplant2;0;1.000,0;6;<=;6.000\nplant3;1,5;1;9;<=;9\n",
        "doors,windows\n$3,$5,max\n300%,2,<=,18\n1/2,,<=,2\n",
    ];
    for (table, objective) in tables.into_iter().zip([36.0, 36.0, 45.0]) {
        assert_near(&solve("", table).unwrap()["objective"], objective);
    }
    let bounded = ",a,b\nmax,1,1\nr,2,2,<=,9\nupper,1,\ntype,,integer\n";
    assert_eq!(solve("", bounded).unwrap()["variables"]["b"]["value"], 4.0);
    let mirrored = "rhs,,y,x,\n,,5,3,max\n4,<=,0,1,wood\n18,<=,2,3,paint\n";
    assert!(solve("", mirrored).unwrap_err().contains("to the right of the comparisons"));
}

#[test]
fn conversions_keep_exact_numbers_or_say_what_they_lose() {
    let model = "param p = 2\nmax x/3 + y\na: 0.1 <= x + y <= 0.3000000000000000001\nb: y <= p\nuncertain\np +- 1";
    let report = run(Analysis::Convert, model, &[("to", "mps")]);
    assert_eq!(report["warnings"].as_array().unwrap().len(), 3, "{report}");
    assert_eq!(
        run(Analysis::Solve, report["text"].as_str().unwrap(), &[])["proof"]["objective"],
        Amount::parse("0.3000000000000000001").unwrap().fraction().to_string()
    );
    let dual = run(Analysis::Convert, "max 3x + 5y; wood: x/3 + y <= 4; time: 2x + y <= 9", &[("dual", "on")]);
    assert_eq!(
        dual["text"],
        "minimize 4 wood + 9 time\nsubject to\n  x: 1/3 wood + 2 time >= 3\n  y: wood + time >= 5\n"
    );
    assert!(
        attempt(Analysis::Convert, "max x; z = 1 -> x <= 1; binary z", &[("to", "lp-solve")])
            .unwrap_err()
            .contains("indicator")
    );
}

#[test]
fn every_written_encoding_reads_back() {
    for (encoding, gzip) in text::ENCODINGS.into_iter().flat_map(|encoding| [(encoding, false), (encoding, true)]) {
        assert_eq!(text::decode(&text::encode("max café – €\n", encoding, gzip).unwrap()).unwrap(), "max café – €\n");
    }
    assert!(text::encode("∞", "windows-1252", false).is_err());
}

#[test]
fn names_stay_text_in_csv() {
    let report = leeway::run(
        &Request::new(Analysis::Solve, "min \"=A1, B\"; \"-r\": \"=A1, B\" >= -2; free \"=A1, B\""),
        &|| 0.0,
    )
    .unwrap();
    let lines: Vec<String> = report.to_csv().lines().map(str::to_owned).collect();
    assert_eq!(
        json!(lines[3..]),
        json!(["variable,\"'=A1, B\",-2,1,0,0,1e+30", "constraint,'-r,-2,-2,1,-1e+30,1e+30"])
    );
}
