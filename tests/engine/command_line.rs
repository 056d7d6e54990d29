use leeway::internal::formats::link;
use std::io::Write;
use std::process::{Command, Stdio};

/// The exit code, standard output and standard error.
fn leeway(arguments: &[&str], input: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_leeway"));
    let mut child =
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

const MODEL: &str =
    "max profit: 3 doors + 5 windows\na: doors <= 4\nb: 2 windows <= 12\nc: 3 doors + 2 windows <= 18\n";

#[test]
fn the_readable_report_has_the_textbook_numbers() {
    let expected = "\
Optimal: the maximum profit is 36, at doors = 2 and windows = 6.
Proved exactly.
No other point is optimal.

Variable  Value  Cost  Reduced cost  Cost range
doors         2     3             0    0 to 7.5
windows       6     5             0      2 to ∞

Constraint  Activity  Limit  Slack  Dual  Limit range
a                  2      4      2     0       2 to ∞
b                 12     12      0   1.5      6 to 18
c                 18     18      0     1     12 to 24
";
    let (code, output, _) = leeway(&["solve", "-"], MODEL);
    assert!(code == 0 && output.starts_with(expected), "{output}");
}

#[test]
fn a_report_as_csv_keeps_its_warnings() {
    let output = leeway(&["solve", "-", "--csv", "--without", "a"], MODEL).1;
    assert!(output.lines().last().unwrap().starts_with("warning,"), "{output}");
}

#[test]
fn infinity_is_null_in_json_and_infeasible_is_an_answer() {
    let report: serde_json::Value =
        serde_json::from_str(&leeway(&["solve", "-", "--json", "--algorithm", "primal"], MODEL).1).unwrap();
    assert_eq!(report["constraints"]["a"]["rhs_range"], serde_json::json!([2.0, null]));
    assert_eq!(leeway(&["solve", "-"], "max x; r: x <= -1").0, 0);
}

#[test]
fn bad_input_and_bad_usage_exit_with_2() {
    let (code, output, message) = leeway(&["solve", "-"], "max x\nr: x y <= 1");
    assert!(
        code == 2 && output.is_empty() && message.contains("line 2, column 4") && message.contains("^^^"),
        "{message}"
    );
    assert_eq!(leeway(&["solve", "no-such-file.lw"], "").0, 2);
    assert_eq!(leeway(&["solve", "-", "--no-such-flag"], "").0, 2);
    assert_eq!(leeway(&["link", "-"], MODEL).0, 2);
}

#[test]
fn a_printed_link_holds_the_model() {
    let (_, address, _) = leeway(&["link", "-", "--base", "https://example.org/course/", "--view", "solution"], MODEL);
    assert!(address.starts_with("https://example.org/course/#v1."));
    assert_eq!(link::read(&address).unwrap().text, MODEL);
}

/// Compiling needs `pdflatex`, which `.ci/run` installs.
#[test]
fn latex_keeps_names_as_text_and_compiles() {
    let odd = r#"max z: 1/3 "a_b%\input{x}" + 2 x12 - 1e-9 "é&木[1]^" + α
        "r#$~": 1 <= "a_b%\input{x}" + x12 + α <= 4.5
        x12 - "é&木[1]^" = 1
        free α; α >= -2; integer x12"#;
    let runs: [&[&str]; 4] = [
        &["convert", "-", "--to", "latex"],
        &["steps", "-", "--latex"],
        &["steps", "-", "--latex", "--simplex", "big-m", "--dictionary"],
        &["steps", "-", "--latex", "--simplex", "dual"],
    ];
    for (number, arguments) in runs.into_iter().enumerate() {
        let (code, document, complaint) = leeway(arguments, odd);
        assert!(
            code == 0 && document.contains(r"a\_b\%\textbackslash{}input\{x\}") && !document.contains(r"\input"),
            "{complaint}{document}"
        );
        let file = format!("{}/latex{number}.tex", env!("CARGO_TARGET_TMPDIR"));
        std::fs::write(&file, document).unwrap();
        match Command::new("pdflatex").args(["-halt-on-error", &file]).current_dir(env!("CARGO_TARGET_TMPDIR")).output()
        {
            Ok(output) => assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout)),
            Err(error) => assert!(std::env::var_os("LEEWAY_NEEDS_LATEX").is_none(), "{error}"),
        }
    }
}
