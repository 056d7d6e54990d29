//! Each stated limit, passed by far, in a process that has 1 GB and 30 seconds of work.

use std::io::Write;
use std::process::{Command, Stdio};

fn refusal(arguments: &str, input: &[u8]) -> String {
    // Not every system can cap memory.
    let script = format!("ulimit -v 1000000; ulimit -t 30; exec \"$0\" {arguments}");
    let mut command = Command::new("sh");
    command
        .args(["-c", &script, env!("CARGO_BIN_EXE_leeway")])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    // It may stop reading once it has seen enough.
    child.stdin.take().unwrap().write_all(input).ok();
    let output = child.wait_with_output().unwrap();
    let complaint = String::from_utf8_lossy(&output.stderr).into_owned();
    assert_eq!(
        output.status.code(),
        Some(2),
        "{arguments}: {complaint:.300} on {:.80}",
        String::from_utf8_lossy(input)
    );
    complaint
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| line(number) + "\n").collect()
}

#[test]
fn files_past_the_size_limit() {
    let mut bomb = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    bomb.write_all(&vec![b' '; 20 << 20]).unwrap();
    for input in [vec![b'x'; 70 << 20], bomb.finish().unwrap().repeat(100)] {
        assert!(refusal("solve -", &input).contains("64 MB"));
    }
}

#[test]
fn models_past_a_limit() {
    let long = format!("({})", lines(5000, |number| format!("+ x{number}")));
    let staged = "random d\nrecourse y\nmin x + y\nx + y >= d\nsamples\n";
    let flips = "random f\nmin x\nx >= sum{i in 1..40} f[i]\nsupport binary\nwasserstein radius inf".to_owned();
    for (arguments, text, words) in [
        ("solve -", format!("max {}x{}", "(".repeat(100_000), ")".repeat(100_000)), "64"),
        ("solve -", format!("max {}x", "sum{i in 1..2} ".repeat(5000)), "64"),
        ("solve -", "max sum{i in 1..1e12} x[i]".to_owned(), "million"),
        ("solve -", "max sum{i in 1..1e5, j in 1..1e5} x[i, j]".to_owned(), "2 million"),
        ("solve -", format!("max {} x", "9".repeat(1_000_000)), "50 digits"),
        ("solve -", "max 1e999999999 x".to_owned(), "250"),
        ("solve -", format!("min {long} * {long}"), "20 million"),
        ("solve -", "9999999\n1\n9999999\n1\n1 1 1 1 1\n".to_owned(), "error"),
        ("solve -", format!("{staged}count, d\n1e12, 1"), "million"),
        ("solve -", format!("{staged}d\n{}", lines(6000, |number| number.to_string())), "5,000"),
        ("solve - --method extensive", flips.clone(), "20,000"),
        ("convert - --to mps", flips, "20,000"),
        ("steps -", format!("max {long}\n{}", lines(5000, |number| format!("r{number}: x{number} <= 1"))), "error"),
        ("convert - --to latex", format!("max {long}\n{long} <= 1"), "5000"),
    ] {
        let complaint = refusal(arguments, text.as_bytes());
        assert!(complaint.contains(words), "{complaint:.300}");
    }
}

#[test]
fn tables_and_generators_past_a_limit() {
    let wide = lines(1, |_| lines(100, |column| format!("c{column},")).replace('\n', ""));
    let buses = lines(5000, |bus| format!("{bus} 1 0 0 0 0 1 1 0 1 1 1.1 0.9;"));
    for (arguments, text, words) in [
        ("risk -", wide + &"1,".repeat(100).chars().chain(['\n']).collect::<String>().repeat(60_000), "5 million"),
        ("interdict -", format!("from,to,c\n{}", lines(30_000, |arc| format!("s,n{arc},1"))), "20,000"),
        (
            "decompose -",
            format!("length,demand,cost\n9999,,1\n{}", lines(5000, |piece| format!("{},1,", piece + 1))),
            "1,000",
        ),
        ("decompose -", "length,demand,cost\n1e9,,1\n7,1,\n11,1,\n".to_owned(), "million"),
        (
            "relief -",
            format!("town,x,y,population,landfall\n{}", lines(5000, |town| format!("T{town},{town},0,1,1"))),
            "200 towns",
        ),
        ("solve -", include_str!("../data/ring.m").replace("mpc.bus = [", &format!("mpc.bus = [{buses}")), "400 buses"),
        ("grid --rows 99 --columns 99 --scenarios 1000", String::new(), "million"),
        ("synthetic --variables 100000 --rows 10000", String::new(), "4 million"),
    ] {
        let complaint = refusal(arguments, text.as_bytes());
        assert!(complaint.contains(words), "{complaint:.300}");
    }
}
