use crate::{assert_near, attempt, example, is_near, number, run, seeds};
use fastrand::Rng;
use leeway::Analysis;
use serde_json::{Value, json};

/// Each scenario's loss, probability and group.
type Loss = [(f64, f64, usize)];
type Error = Box<dyn Fn(&Loss) -> f64>;

fn mean(loss: &Loss, of: impl Fn(f64) -> f64) -> f64 {
    loss.iter().map(|&(value, probability, _)| probability * of(value)).sum()
}

fn mapped(loss: &Loss, of: impl Fn(f64) -> f64) -> Vec<(f64, f64, usize)> {
    loss.iter().map(|&(value, probability, group)| (of(value), probability, group)).collect()
}

/// By ternary search. Where the function is infinite, it is so on the left.
fn least(convex: impl Fn(f64) -> f64) -> f64 {
    let (mut low, mut high) = (-60.0, 60.0);
    for _ in 0..75 {
        let [left, right] = [(2.0 * low + high) / 3.0, (low + 2.0 * high) / 3.0];
        if convex(left) < convex(right) { high = right } else { low = left }
    }
    convex(high)
}

fn koenker(level: f64) -> Error {
    Box::new(move |loss| mean(loss, |x| level / (1.0 - level) * x.max(0.0) + (-x).max(0.0)))
}

fn huber(width: f64) -> Error {
    Box::new(move |loss| mean(loss, |x| if x.abs() <= width { x * x / (2.0 * width) } else { x.abs() - width / 2.0 }))
}

fn mixed(weight: f64, first: Error, second: Error) -> Error {
    Box::new(move |loss| {
        least(|b| {
            weight * first(&mapped(loss, |x| x - b))
                + (1.0 - weight) * second(&mapped(loss, |x| x + b * weight / (1.0 - weight)))
        })
    })
}

fn reverted(first: Error, second: Error) -> Error {
    Box::new(move |loss| least(|b| 0.5 * (first(&mapped(loss, |x| b + x)) + second(&mapped(loss, |x| b - x)))))
}

/// Every error as the paper defines it, with whether its risk is monotonic and homogeneous.
fn quadrangles() -> Vec<(&'static str, Error, bool, bool)> {
    let top = |loss: &Loss, group: Option<usize>| {
        loss.iter().filter(|it| group.is_none_or(|group| it.2 == group)).map(|it| it.0).fold(f64::MIN, f64::max)
    };
    let one_sided = move |loss: &Loss, worst: f64| if worst <= 1e-12 { -mean(loss, |x| x) } else { f64::INFINITY };
    let exponential = |loss: &Loss| mean(loss, |x| x.exp() - x - 1.0);
    let higher = |level: f64, p: f64| -> Error {
        Box::new(move |loss| mean(loss, |x| x.max(0.0).powf(p)).powf(1.0 / p) / (1.0 - level) - mean(loss, |x| x))
    };
    vec![
        ("mean(1.5)", Box::new(|loss| 1.5 * mean(loss, |x| x * x).sqrt()), false, true),
        ("variance(0.5)", Box::new(|loss| 0.5 * mean(loss, |x| x * x)), false, false),
        ("quantile(0.8)", koenker(0.8), true, true),
        ("median", Box::new(|loss| mean(loss, f64::abs)), true, true),
        ("range(0.7)", Box::new(move |loss| 0.7 * top(&mapped(loss, f64::abs), None)), false, true),
        ("worst-case", Box::new(move |loss| one_sided(loss, top(loss, None))), true, true),
        (
            "distributed-worst-case",
            Box::new(move |loss| one_sided(loss, loss.iter().map(|it| it.1 * top(loss, Some(it.2))).sum())),
            true,
            true,
        ),
        ("huber(0.4)", huber(0.4), true, false),
        ("log-exp", Box::new(exponential), true, false),
        (
            "rate",
            Box::new(|loss| mean(loss, |x| if x < 1.0 { -(1.0 - x).ln() - x } else { f64::INFINITY })),
            true,
            false,
        ),
        ("mixed-quantile(0.25, 0.5, 0.75, 0.9)", mixed(0.25, koenker(0.5), koenker(0.9)), true, true),
        ("quantile-radius(0.75, 1)", reverted(koenker(0.75), koenker(0.75)), false, true),
        ("higher-order(0.5, 2)", higher(0.5, 2.0), true, true),
        ("higher-order(0.3, 1.5)", higher(0.3, 1.5), true, true),
        ("scale(0.5, quantile(0.8))", Box::new(|loss| 0.5 * koenker(0.8)(loss)), true, true),
        ("scale(3, median)", Box::new(|loss| 3.0 * mean(loss, f64::abs)), false, true),
        ("stretch(2, log-exp)", Box::new(move |loss| 2.0 * exponential(&mapped(loss, |x| x / 2.0))), true, false),
        (
            "mix(0.4, huber(1), 0.6, mean)",
            mixed(0.4, huber(1.0), Box::new(|loss| mean(loss, |x| x * x).sqrt())),
            false,
            false,
        ),
        ("revert(log-exp, quantile(0.3))", reverted(Box::new(exponential), koenker(0.3)), true, false),
    ]
}

/// A value, its probability and its group.
type Weighed = (f64, f64, usize);

/// A loss with ties, and two factors; and the table that holds them.
fn scenarios(random: &mut Rng) -> (Vec<Weighed>, Vec<[f64; 2]>, String) {
    let count = random.usize(4..12);
    let mut draw = |most: i32| f64::from(random.i32(-most..=most)) / 4.0;
    let rows: Vec<[f64; 4]> = (0..count).map(|_| [draw(8), draw(6), draw(6), 1.0 + 4.0 * draw(1).abs()]).collect();
    let total: f64 = rows.iter().map(|row| row[3]).sum();
    let lines: String = rows
        .iter()
        .enumerate()
        .map(|(place, [y, u, v, weight])| format!("{y},{u},{v},{weight},g{}\n", place % 3))
        .collect();
    let loss = rows.iter().enumerate().map(|(place, row)| (row[0], row[3] / total, place % 3)).collect();
    (loss, rows.iter().map(|row| [row[1], row[2]]).collect(), format!("y,u,v,probability,group\n{lines}"))
}

fn finite(value: &Value) -> f64 {
    value.as_f64().unwrap_or(f64::INFINITY)
}

#[test]
fn every_quadrangle_keeps_the_identities_of_diagram_3_and_has_its_envelope() {
    for (formula, error, monotonic, homogeneous) in quadrangles() {
        for seed in seeds(12) {
            let (loss, _, table) = scenarios(&mut Rng::with_seed(seed));
            let (report, expected) =
                (run(Analysis::Risk, &table, &[("quadrangle", formula), ("plots", "on")]), mean(&loss, |x| x));
            let (at, deviation) = (|level: f64| error(&mapped(&loss, |x| x - level)), number(&report["deviation"]));
            let agrees =
                |found: f64, wanted: f64| assert!(is_near(found, wanted, 1e-8), "{formula} {found} {wanted}\n{table}");
            agrees(finite(&report["error"]), error(&loss));
            agrees(finite(&report["regret"]), error(&loss) + expected);
            agrees(deviation, least(at));
            agrees(number(&report["risk"]), least(|level| level + (expected - level) + at(level)));
            for (end, outwards) in [(0, -1e-2), (1, 1e-2)] {
                agrees(at(number(&report["statistic"][end])), deviation);
                assert!(at(number(&report["statistic"][end]) + outwards) > deviation + 1e-9, "{formula}\n{table}");
            }
            assert_eq!(
                [&report["monotonic"], &report["positively_homogeneous"], &report["coherent"]],
                [monotonic, homogeneous, monotonic && homogeneous],
                "{formula}"
            );

            // The weights are a slope of the risk: no other loss has less risk than they predict.
            let (weights, random): (Vec<f64>, _) =
                (report["weights"].as_array().unwrap().iter().map(number).collect(), &mut Rng::with_seed(seed));
            let predicted = |loss: &Loss| {
                weights.iter().zip(loss).map(|(weight, it)| weight * it.0).sum::<f64>() - number(&report["penalty"])
            };
            agrees(weights.iter().sum(), 1.0);
            agrees(predicted(&loss), number(&report["risk"]));
            assert!(!monotonic || weights.iter().all(|&weight| weight >= -1e-12), "{formula}");
            let other: Vec<_> = loss.iter().map(|it| (it.0 + 0.3 * random.f64(), it.1, it.2)).collect();
            assert!(
                predicted(&other) <= mean(&other, |x| x) + least(|level| error(&mapped(&other, |x| x - level))) + 1e-8,
                "{formula}\n{table}"
            );
        }
    }
}

#[test]
fn every_regression_has_the_least_error_and_a_residual_with_the_statistic_0() {
    for (formula, error, ..) in quadrangles() {
        for seed in seeds(6) {
            let random = &mut Rng::with_seed(seed);
            let (loss, factors, table) = scenarios(random);
            let report = run(Analysis::Regress, &table, &[("quadrangle", formula)]);
            let residual = |[u, v]: [f64; 2], intercept: f64| -> Vec<_> {
                loss.iter()
                    .zip(&factors)
                    .map(|(it, row)| (it.0 - intercept - u * row[0] - v * row[1], it.1, it.2))
                    .collect()
            };
            let (slopes, best) =
                (["u", "v"].map(|name| number(&report["coefficients"][name])), number(&report["error"]));
            let own = residual(slopes, number(&report["intercept"]));
            assert!(report["status"] == "optimal" && is_near(error(&own), best, 1e-8), "{formula} {report}\n{table}");
            assert!(is_near(least(|level| error(&mapped(&own, |x| x - level))), best, 1e-8), "{formula}\n{table}");
            for reach in [1.0, 0.1, 0.1, 0.01, 0.01, 1e-3] {
                let other = residual(slopes.map(|slope| slope + reach * (random.f64() - 0.5)), 0.0);
                assert!(least(|level| error(&mapped(&other, |x| x - level))) >= best - 1e-7, "{formula}\n{table}");
            }
        }
    }
}

#[test]
fn a_model_minimises_and_bounds_every_corner_as_its_definition_says() {
    for (formula, error, ..) in quadrangles() {
        for (seed, corner) in
            seeds(2).flat_map(|seed| ["risk", "deviation", "regret", "error"].map(|corner| (seed, corner)))
        {
            let (loss, factors, table) = scenarios(&mut Rng::with_seed(seed));
            let value = |share: f64| {
                let loss: Vec<_> =
                    loss.iter().zip(&factors).map(|(it, row)| (it.0 + share * row[0] - 4.0, it.1, it.2)).collect();
                let spread = if matches!(corner, "risk" | "deviation") {
                    least(|level| error(&mapped(&loss, |x| x - level)))
                } else {
                    error(&loss)
                };
                spread + if matches!(corner, "risk" | "regret") { mean(&loss, |x| x) } else { 0.0 }
            };
            let measure = format!("{corner}({formula}, y[s] + u[s] x - 4 for s in t)");
            let goal = if seed % 2 == 0 {
                format!("min {measure}")
            } else {
                format!("max -top\n2 {measure} <= 2 top\nfree top")
            };
            let report = run(Analysis::Solve, &format!("{goal}\n-1 <= x <= 1\ntable t\n{table}"), &[]);
            let (share, best) = (
                number(&report["variables"]["x"]["value"]),
                number(&report["objective"]) * if seed % 2 == 0 { 1.0 } else { -1.0 },
            );
            assert!(is_near(value(share), best, 1e-6), "{measure} {} {best}\n{table}", value(share));
            assert!(
                [-0.02, 0.02].iter().all(|step| value((share + step).clamp(-1.0, 1.0)) >= best - 1e-6),
                "{measure}\n{table}"
            );
        }
    }
}

#[test]
fn a_polyhedral_measure_keeps_the_other_analyses() {
    // An order of 20 always sells; each further one gains 3, or loses 2 on the slowest 4/15 of the tail.
    let text = example("newsvendor");
    let report = run(Analysis::Solve, &text, &[]);
    assert_eq!(
        (&report["variables"]["order"]["value"], &report["proof"]["objective"]),
        (&json!(30.0), &json!("-230/3"))
    );
    assert_near(
        &run(Analysis::Solve, &format!("{text}integer order\norder <= 27.5"), &[])["variables"]["order"]["value"],
        27.0,
    );
    assert_near(&run(Analysis::Robust, &format!("{text}uncertain\ndemand[1] +- 5"), &[])["worst"]["value"], -70.0);
    assert!(attempt(Analysis::Curve, &text, &[("term", "level")]).unwrap_err().contains("`level` shapes the model"));
    assert!(
        attempt(Analysis::Solve, &text.replace("minimize", "maximize"), &[])
            .unwrap_err()
            .contains("not convex if it is maximised")
    );
    assert!(
        attempt(Analysis::Solve, &text.replace("0.85", "85"), &[]).unwrap_err().contains("strictly between 0 and 1")
    );
}

#[test]
fn the_frontier_is_convex_and_passes_through_the_models_optimum() {
    for text in [example("portfolio"), example("portfolio").replace("cvar(0.9,", "variance("), example("newsvendor")] {
        let (report, solved) = (run(Analysis::Frontier, &text, &[("points", "40")]), run(Analysis::Solve, &text, &[]));
        let points: Vec<[f64; 2]> = report["points"]
            .as_array()
            .unwrap()
            .iter()
            .map(|point| [number(&point["mean"]), number(&point["value"])])
            .collect();
        let slopes: Vec<f64> =
            points.windows(2).map(|pair| (pair[1][1] - pair[0][1]) / (pair[0][0] - pair[1][0])).collect();
        assert!(
            points.len() == 40 && slopes[0] >= 0.0 && slopes.windows(2).all(|pair| pair[1] >= pair[0] - 1e-3),
            "{slopes:?}"
        );
        let (mean, value) = (number(&report["own"]["mean"]), number(&solved["objective"]));
        assert!(is_near(number(&report["own"]["value"]), value, 1e-6));
        assert!(points.iter().all(|point| if point[0] < mean - 1e-6 {
            point[1] >= value - 1e-6
        } else {
            point[1] <= value + 1e-6
        }));
    }
}

#[test]
fn tables_are_read_in_every_layout_and_a_bad_cell_is_named() {
    let layouts = [
        "loss\n1.5\n-2\n4",
        "1.5\n-2\n4\n",
        "loss\n1,5\n-2\n4",
        "Losses in May\n\nday;loss\nmon;1,5\n\ntue;-2\nwed;\"4\"\n",
        "\u{FEFF}day\tloss\t\r\n1 May\t150%\t\r\n2 May\t−2\t\r\n3 May\t$4\t",
        "loss,probability\n1.5,2\n-2,2\n4,2\n99,0",
        "sep=;\n# in May, by day\nday;loss\nmon;1,5\n#\ntue;-2\nwed;4",
        "```csv\nloss\n1.5\n-2\n4\n```",
        "#,loss\nA,1.5\nB,-2\n#N/A,4",
    ];
    for table in layouts {
        let report = run(Analysis::Risk, table, &[("quadrangle", "median")]);
        assert_eq!((&report["statistic"], &report["deviation"]), (&json!([1.5, 1.5]), &json!(2.0)), "{table}");
    }
    let refusal = |table: &str, options: &[(&str, &str)]| attempt(Analysis::Regress, table, options).unwrap_err();
    assert!(refusal("y,x\n1,2\n2,n/a\n3,4", &[]).starts_with("line 3, column 3: row 2, column `x`, holds `n/a`"));
    assert!(refusal("y,x\n1,2\n#DIV/0!,5\n3,4", &[]).contains("row 2, column `y`, holds `#DIV/0!`"));
    assert!(refusal("y,x\n1,2\n2\n3,4", &[]).contains("row 2, column `x`, is empty"));
    assert!(refusal("y,x\n1,2\n2,1,5", &[]).contains("more cells than the header"));
    assert!(refusal("loss\n1", &[("column", "los")]).contains("did you mean `loss`?"));
    assert!(refusal("y,probability\n1,-1", &[]).contains("is negative"));
    assert!(refusal("y\n", &[]).contains("no rows"));
    assert!(refusal("y\n1", &[("quadrangle", "mix(0.5, mean, 0.4, rate)")]).contains("add up to 0.9"));
    assert!(refusal("y\n1", &[("quadrangle", &"scale(2,".repeat(9999))]).contains("do not pair up"));
    assert!(attempt(Analysis::Solve, "y,x\n1,2\n3,4", &[]).unwrap_err().contains("use `risk` or `regress`"));
    assert!(
        run(Analysis::Regress, "y,a,b\n1,1,2\n2,2,4\n4,3,6", &[])["warnings"][0]
            .as_str()
            .unwrap()
            .contains("the factor b follows")
    );
}

#[test]
fn the_gallerys_tables_have_the_answers_of_brute_force() {
    let rows = |text: &str| -> Vec<[f64; 2]> {
        text.lines()
            .filter_map(|line| line.split_once(", ").and_then(|(a, b)| Some([a.parse().ok()?, b.parse().ok()?])))
            .collect()
    };
    // The best median line passes through two of the points.
    let (rents, claims) = (include_str!("../../examples/outliers.csv"), include_str!("../../examples/claims.csv"));
    let points = rows(rents);
    let lines = points
        .iter()
        .flat_map(|a| points.iter().filter(move |b| b[0] > a[0]).map(move |b| (a, (b[1] - a[1]) / (b[0] - a[0]))));
    let errors = lines.map(|(a, slope)| {
        points.iter().map(|point| (point[1] - a[1] - slope * (point[0] - a[0])).abs()).sum::<f64>()
            / points.len() as f64
    });
    assert_near(
        &run(Analysis::Regress, rents, &[("column", "rent"), ("quadrangle", "median")])["error"],
        errors.fold(f64::INFINITY, f64::min),
    );
    let mut losses: Vec<f64> = rows(claims).iter().map(|row| row[1]).collect();
    losses.sort_by(f64::total_cmp);
    assert_near(
        &run(Analysis::Risk, claims, &[("column", "claims"), ("alpha", "0.75")])["risk"],
        losses[39..].iter().sum::<f64>() / 13.0,
    );
}

#[test]
fn measuring_a_column_of_row_numbers_unasked_is_pointed_out() {
    let table: String =
        (1..=9).fold("week,claim\n".to_owned(), |text, week| text + &format!("{week},{}\n", week * week));
    assert!(run(Analysis::Risk, &table, &[])["warnings"][0].as_str().unwrap().contains("`week` seems only to number"));
    assert!(run(Analysis::Risk, &table, &[("column", "week")])["warnings"][0].is_null());
}
