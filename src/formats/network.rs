//! A network as a table: `from`, `to`, and a capacity for each scenario. A column `name` names the arcs, columns
//! `factor…` give the factor model, and a line `# at NODE X Y` places a node.

use super::table;
use crate::model::{Diagnostic, Network, Span, number};
use crate::notation::columns::Data;
use indexmap::IndexSet;

const MOST_ARCS: usize = 20_000;
const MOST_SCENARIOS: usize = 1000;

pub fn recognise(data: &Data) -> bool {
    data.find("from").is_some() && data.find("to").is_some()
}

/// The columns of the scenarios, and of the factors.
fn numeric_columns(data: &Data) -> (Vec<usize>, Vec<usize>) {
    let is_other = |column: &usize| ["from", "to", "name"].iter().all(|name| data.find(name) != Some(*column));
    (0..data.columns.len())
        .filter(is_other)
        .partition(|&column| !data.columns[column].name.to_lowercase().starts_with("factor"))
}

/// A line's node and its place.
fn placement(line: &str) -> Option<(&str, [f64; 2])> {
    let (rest, y) = line.trim().strip_prefix("# at ")?.rsplit_once(' ')?;
    let (node, x) = rest.trim_end().rsplit_once(' ')?;
    let [x, y] = [x, y].map(|number| number.parse().ok().filter(|number: &f64| number.abs() < 1e9));
    Some((node.trim(), [x?, y?]))
}

pub fn read(text: &str, data: &Data) -> Result<Network, Diagnostic> {
    let whole = |message: &str, remedy: &str| Diagnostic::error(Span::default(), message, remedy);
    let (scenarios, factors) = numeric_columns(data);
    let (Some(from), Some(to), false) = (data.find("from"), data.find("to"), scenarios.is_empty()) else {
        return Err(whole(
            "this is no network",
            "give the table the columns `from`, `to`, and a capacity for each scenario",
        ));
    };
    if data.row_count() > MOST_ARCS || scenarios.len() > MOST_SCENARIOS {
        return Err(whole("a network has at most 20,000 arcs and 1,000 scenarios", "leave some out"));
    }
    let (mut nodes, mut names, mut network) = (IndexSet::new(), IndexSet::new(), Network::default());
    for row in 0..data.row_count() {
        let ends = [from, to].map(|column| data.columns[column].label(row));
        if let Some(end) = ends.iter().position(String::is_empty) {
            return Err(Diagnostic::error(
                data.span(row, [from, to][end]),
                format!("the arc in row {} lacks a node", row + 1),
                "name both of its ends",
            ));
        }
        let given = data.find("name").map(|column| data.columns[column].label(row)).filter(|name| !name.is_empty());
        let name = given.unwrap_or_else(|| ends.join("→"));
        names.insert(if names.contains(&name) { format!("{name} (row {})", row + 1) } else { name });
        network.arcs.push(ends.map(|node| nodes.insert_full(node).0));
    }
    let capacities = |&column: &usize| {
        let numbers = data.numbers(column)?;
        match numbers.iter().position(|number| !(0.0..1e15).contains(number)) {
            Some(row) => {
                let message = format!(
                    "row {}, column `{}`, is {}",
                    row + 1,
                    data.columns[column].name,
                    if numbers[row] < 0.0 { "negative" } else { "too large" }
                );
                Err(Diagnostic::error(data.span(row, column), message, "a capacity is at least 0 and below 1e15"))
            }
            None => Ok(numbers),
        }
    };
    network.capacities = scenarios.iter().map(capacities).collect::<Result<_, _>>()?;
    network.loadings = factors.iter().map(capacities).collect::<Result<_, _>>()?;
    network.scenarios = scenarios.iter().map(|&column| data.columns[column].name.clone()).collect();
    network.places = vec![None; nodes.len()];
    for (node, place) in
        text.lines().filter_map(placement).filter_map(|(node, place)| Some((nodes.get_index_of(node)?, place)))
    {
        network.places[node] = Some(place);
    }
    network.arc_names =
        names.into_iter().chain((0..).map(|number| format!("arc {number}"))).take(network.arcs.len()).collect();
    Ok(Network { nodes: nodes.into_iter().collect(), ..network })
}

/// The grid of Sadana and Delage: arcs lead from column to column, and up or down within one by chance.
pub fn grid(rows: usize, columns: usize, scenarios: usize, seed: u64) -> String {
    let (random, mut network) = (&mut fastrand::Rng::with_seed(seed), Network::default());
    network.nodes = ["s".to_owned(), "t".to_owned()]
        .into_iter()
        .chain((1..=rows * columns).map(|number| format!("n{number}")))
        .collect();
    let node = |row: usize, column: usize| {
        if column == 0 {
            0
        } else if column > columns {
            1
        } else {
            2 + (column - 1) * rows + row
        }
    };
    for column in 0..=columns {
        let within = (1..rows).filter(|_| column > 0).map(|row| [node(row - 1, column), node(row, column)]);
        network.arcs.extend(within.map(|[upper, lower]| if random.bool() { [upper, lower] } else { [lower, upper] }));
        network.arcs.extend((0..rows).map(|row| [node(row, column), node(row, column + 1)]));
    }
    let rounded = |value: f64| (1000.0 * value).round() / 1000.0;
    for _ in 0..2 {
        let mean = 1.0 + 2.0 * random.f64();
        network.loadings.push(network.arcs.iter().map(|_| rounded(mean * random.f64())).collect());
    }
    let capacities: Vec<Vec<f64>> = (0..scenarios).map(|_| network.draw(random)).collect();
    let header = ["from", "to", "factor1", "factor2"]
        .map(str::to_owned)
        .into_iter()
        .chain((1..=scenarios).map(|number| format!("s{number}")));
    let line = |(arc, ends): (usize, &[usize; 2])| {
        let numbers = network.loadings.iter().chain(&capacities).map(|column| rounded(column[arc]).to_string());
        ends.iter().map(|&node| network.nodes[node].clone()).chain(numbers).collect()
    };
    format!(
        "# A {rows} by {columns} grid from the seed {seed}\n{}",
        table::write([header.collect()].into_iter().chain(network.arcs.iter().enumerate().map(line)))
    )
}

pub enum Edit<'a> {
    Capacity {
        arc: usize,
        scenario: usize,
        value: f64,
    },
    Reverse(usize),
    Remove(usize),
    /// With the capacities of the last arc.
    Add([&'a str; 2]),
    Place(&'a str, [f64; 2]),
}

/// `text` after the edit, in its own separator and decimal mark. `None` if it is no network.
pub fn edited(text: &str, edit: &Edit) -> Option<String> {
    let (data, separator) = (Data::read(text, false).ok()?, table::separator(text));
    let ends = [data.find("from")?, data.find("to")?];
    let line_of = |row: usize| {
        let start = text[..data.span(row, ends[0]).start].rfind('\n').map_or(0, |before| before + 1);
        Span::new(start, text[start..].find('\n').map_or(text.len(), |length| start + length + 1))
    };
    let rewritten = |row: usize, change: &dyn Fn(&mut Vec<String>)| {
        let mut cells: Vec<String> =
            table::rows(line_of(row).of(text), separator).next()?.into_iter().map(|cell| cell.text).collect();
        cells.resize(data.columns.len().max(cells.len()), String::new());
        change(&mut cells);
        let quoted = |cell: &String| {
            if cell.contains(['"', char::from(separator)]) {
                format!("\"{}\"", cell.replace('"', "\"\""))
            } else {
                cell.clone()
            }
        };
        Some(
            cells.iter().map(quoted).collect::<Vec<_>>().join(&format!(
                "{}{}",
                char::from(separator),
                if line_of(row).of(text).contains(", ") { " " } else { "" }
            )) + "\n",
        )
    };
    let replaced = |span: Span, new: &str| format!("{}{new}{}", &text[..span.start], &text[span.end..]);
    Some(match *edit {
        Edit::Capacity { arc, scenario, value } => {
            let column = *numeric_columns(&data).0.get(scenario)?;
            let written = value
                .to_string()
                .replace('.', if table::Marks::of(text, separator).decimal_commas { "," } else { "." });
            replaced(line_of(arc), &rewritten(arc, &|cells| cells[column].clone_from(&written))?)
        }
        Edit::Reverse(arc) => replaced(line_of(arc), &rewritten(arc, &|cells| cells.swap(ends[0], ends[1]))?),
        Edit::Remove(arc) => (data.row_count() > 1).then(|| replaced(line_of(arc), ""))?,
        Edit::Add(nodes) => {
            let last = data.row_count() - 1;
            let line = rewritten(last, &|cells| {
                ends.iter().zip(nodes).for_each(|(&column, node)| cells[column] = node.to_owned());
                data.find("name").into_iter().for_each(|column| cells[column].clear());
            })?;
            replaced(line_of(last), &format!("{}\n{line}", line_of(last).of(text).trim_end_matches('\n')))
        }
        Edit::Place(node, place) => {
            let kept: String = text
                .split_inclusive('\n')
                .filter(|line| placement(line).is_none_or(|placed| placed.0 != node))
                .collect();
            format!(
                "{}\n# at {node} {}\n",
                kept.trim_end_matches('\n'),
                place.map(|coordinate| number::rounded(coordinate, 4)).join(" ")
            )
        }
    })
}
