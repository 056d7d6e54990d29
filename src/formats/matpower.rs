//! MATPOWER's case files, version 2.

use crate::model::{Diagnostic, Span};

const MOST_BUSES: usize = 400;
const MOST_LINES: usize = 600;

/// In the units of the file's base, and without what is out of service.
pub struct Grid {
    pub name: String,
    /// The number, the real and the reactive load, the shunt's two parts, and the least and the greatest voltage.
    pub buses: Vec<[f64; 7]>,
    /// The bus, the limits of real and of reactive power, and the cost's fixed, linear and square terms.
    pub units: Vec<[f64; 8]>,
    pub lines: Vec<Line>,
}

pub struct Line {
    pub ends: [f64; 2],
    /// The real and the imaginary parts of its admittance matrix, row by row.
    pub admittances: [[f64; 2]; 4],
    /// 0 is no limit.
    pub rating: f64,
}

struct Row {
    span: Span,
    cells: Vec<f64>,
}

pub fn recognise(text: &str) -> bool {
    text.lines()
        .any(|line| line.trim_start().strip_prefix("mpc.bus").is_some_and(|rest| rest.trim_start().starts_with('=')))
}

/// Each line without its comment, with where it starts.
fn code(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.split_inclusive('\n').scan(0, |start, line| {
        Some((std::mem::replace(start, *start + line.len()), line.split('%').next().unwrap_or("")))
    })
}

/// The rows of `mpc.NAME`, each of at least `width` numbers.
fn matrix(text: &str, name: &str, width: usize) -> Result<Vec<Row>, Diagnostic> {
    let opens =
        |line: &str| line.split_once('=').is_some_and(|(left, _)| left.trim().strip_prefix("mpc.") == Some(name));
    let openings: Vec<usize> = code(text).filter(|line| opens(line.1)).map(|line| line.0).collect();
    let [first] = openings[..] else {
        let span = openings.get(1).map_or(Span::default(), |&start| Span::new(start, start + 1));
        return Err(Diagnostic::error(
            span,
            format!("the case must set `mpc.{name}` once"),
            "save it with MATPOWER's `savecase`",
        ));
    };
    let (mut rows, mut is_matrix) = (Vec::<Row>::new(), false);
    for (start, line) in code(text).skip_while(|line| line.0 < first) {
        let from = if start == first { line.find('[').or(line.find('=')).map_or(0, |at| at + 1) } else { 0 };
        is_matrix |= start == first && line.contains('[');
        let mut at = start + from;
        for piece in line[from..].split(']').next().unwrap_or("").split_inclusive(';') {
            let span = Span::new(at, at + piece.trim_end().len());
            let number = |word: &str| {
                let fault = || {
                    Diagnostic::error(
                        span,
                        format!("`{word:.40}` in `mpc.{name}` is not a number"),
                        "write the number out",
                    )
                };
                word.parse().ok().filter(|value: &f64| !value.is_nan()).map(|it| it.clamp(-1e9, 1e9)).ok_or_else(fault)
            };
            let words = piece.split([' ', '\t', ',', ';', '\r', '\n']).filter(|word| !word.is_empty());
            let cells: Vec<f64> = words.map(number).collect::<Result<_, _>>()?;
            let wanted = if name == "gencost" {
                width
            } else {
                rows.first().map_or(cells.len().max(width), |row| row.cells.len())
            };
            if !cells.is_empty() && (cells.len() < wanted || (cells.len() > wanted && name != "gencost")) {
                let message = format!("this row of `mpc.{name}` has {} numbers, not {wanted}", cells.len());
                return Err(Diagnostic::error(span, message, "give it one for each column"));
            }
            rows.extend((!cells.is_empty()).then_some(Row { span, cells }));
            at += piece.len();
        }
        if !is_matrix || line.contains(']') {
            return Ok(rows);
        }
    }
    Err(Diagnostic::error(Span::new(first, first + 1), format!("`mpc.{name}` never ends"), "close it with `];`"))
}

fn line(Row { span, cells }: &Row, base: f64) -> Result<Line, Diagnostic> {
    let (size, charging) = (cells[2] * cells[2] + cells[3] * cells[3], 0.5 * cells[4]);
    let (tap, (sine, cosine)) = (if cells[8] == 0.0 { 1.0 } else { cells[8] }, cells[9].to_radians().sin_cos());
    if size < 1e-18 || tap.abs() < 1e-3 || cells[0] == cells[1] {
        return Err(Diagnostic::error(
            *span,
            "this line has no impedance, no ratio, or only one bus",
            "correct it, or set its status to 0",
        ));
    }
    let (g, b) = (cells[2] / size, -cells[3] / size);
    let across = |sine: f64| [-(g * cosine - b * sine) / tap, -(g * sine + b * cosine) / tap];
    let admittances =
        [[g, b + charging].map(|part| part / (tap * tap)), across(sine), across(-sine), [g, b + charging]];
    Ok(Line { ends: [cells[0], cells[1]], admittances, rating: cells[5] / base })
}

fn unit(Row { cells, .. }: &Row, cost: &Row, base: f64) -> Result<[f64; 8], Diagnostic> {
    let terms =
        cost.cells.get(4..4 + cost.cells[3] as usize).filter(|terms| terms.iter().rev().skip(3).all(|&it| it == 0.0));
    let term = |power: usize| Some(terms?.iter().rev().nth(power).unwrap_or(&0.0) * base.powi(power as i32));
    match (cost.cells[0], term(0), term(1), term(2)) {
        (2.0, Some(fixed), Some(linear), Some(square @ 0.0..)) => {
            Ok([cells[0], cells[9] / base, cells[8] / base, cells[4] / base, cells[3] / base, fixed, linear, square])
        }
        _ => Err(Diagnostic::error(
            cost.span,
            "this cost is not a convex polynomial of degree 2 at most",
            "use model 2 with up to 3 terms",
        )),
    }
}

pub fn read(text: &str) -> Result<Grid, Diagnostic> {
    let whole = |message: &str, remedy: &str| Diagnostic::error(Span::default(), message, remedy);
    let is_beyond = |line: &str| {
        let target = line.split('=').next().unwrap_or("").trim();
        target == "mpc.dcline" || (target.starts_with("mpc.") && target.contains('('))
    };
    if let Some((start, line)) = code(text).find(|line| is_beyond(line.1)) {
        let (span, message) =
            (Span::new(start, start + line.trim_end().len()), "MATLAB code and DC lines are not read");
        return Err(Diagnostic::error(span, message, "save the finished case with `savecase`, without DC lines"));
    }
    let base = matrix(text, "baseMVA", 1)?.first().map(|row| row.cells[0]).filter(|&base| base >= 1e-3);
    let base = base.ok_or_else(|| whole("`mpc.baseMVA` is not positive", "set it to 100"))?;
    let (buses, units, lines) = (matrix(text, "bus", 13)?, matrix(text, "gen", 10)?, matrix(text, "branch", 11)?);
    let costs = matrix(text, "gencost", 4)?;
    if buses.len() > MOST_BUSES || lines.len().max(units.len()) > MOST_LINES {
        return Err(whole("a case has at most 400 buses, 600 lines and 600 generators", "take a smaller one"));
    } else if costs.len() != units.len() {
        return Err(whole(
            "`mpc.gencost` must have one row for each generator",
            "leave out the costs of reactive power",
        ));
    }
    let bus = |number: f64| buses.iter().filter(move |bus| bus.cells[0] == number);
    let ends = lines.iter().flat_map(|row| [(row, 0), (row, 1)]).chain(buses.iter().chain(&units).map(|row| (row, 0)));
    if let Some((row, end)) = ends.into_iter().find(|(row, end)| bus(row.cells[*end]).count() != 1) {
        return Err(Diagnostic::error(
            row.span,
            format!("`mpc.bus` must list bus {} once", row.cells[end]),
            "correct the number",
        ));
    }
    let is_live = |number: f64| bus(number).all(|bus| bus.cells[1] != 4.0);
    let loads =
        |Row { cells: it, .. }: &Row| [it[0], it[2] / base, it[3] / base, it[4] / base, it[5] / base, it[12], it[11]];
    let units = units.iter().zip(&costs).filter(|(row, _)| row.cells[7] > 0.0 && is_live(row.cells[0]));
    let lines = lines.iter().filter(|row| row.cells[10] > 0.0 && is_live(row.cells[0]) && is_live(row.cells[1]));
    let name = code(text).find_map(|line| line.1.trim().strip_prefix("function")?.split('=').nth(1));
    let grid = Grid {
        name: name.unwrap_or("A power grid").trim().replace(char::is_control, ""),
        buses: buses.iter().filter(|row| is_live(row.cells[0])).map(loads).collect(),
        units: units.map(|(row, cost)| unit(row, cost, base)).collect::<Result<_, _>>()?,
        lines: lines.map(|row| line(row, base)).collect::<Result<_, _>>()?,
    };
    match grid.units.is_empty() || grid.lines.is_empty() {
        true => Err(whole("the case has no generator or no line in service", "set the status of some to 1")),
        false => Ok(grid),
    }
}
