//! Reads a two-stage model's tables of scenarios, and finds the network that its other tables describe.

use super::Expander;
use super::data::placed;
use crate::model::staged::{Site, Sketch};
use crate::model::{Diagnostic, Span};
use crate::notation::Context;
use crate::notation::columns::Data;
use crate::notation::scope::Evaluated;
use crate::notation::syntax::{Listing, Name, Staged};
use indexmap::IndexSet;

const MOST_CASES: f64 = 1e6;
/// Stands for the comma in a heading such as `d[a,b]`, and is as long.
const INNER_COMMA: char = '\u{1F}';

fn with_whole_headings(text: &str) -> String {
    let mut depth = 0;
    let guarded = |letter: char| {
        depth = if letter == '\n' { 0 } else { depth + i32::from(letter == '[') - i32::from(letter == ']') };
        if letter == ',' && depth > 0 { INNER_COMMA } else { letter }
    };
    text.chars().map(guarded).collect()
}

/// `place` puts a span of the table in the model's text.
fn listing(text: &str, data: &Data, place: &dyn Fn(Span) -> Span) -> Result<Listing, Diagnostic> {
    let (counts, weights) = (data.find("count"), data.find("probability"));
    let labels = Some(0).filter(|_| data.columns[0].name.is_empty() || !data.columns[0].is_numeric());
    let (mut listing, mut columns) = (Listing::default(), Vec::new());
    for column in (0..data.columns.len()).filter(|&column| ![counts, weights, labels].contains(&Some(column))) {
        let heading = &data.columns[column].name;
        let start = text.find(heading).unwrap_or(0);
        let name = heading.split(INNER_COMMA).map(str::trim).collect::<Vec<_>>().join(",");
        listing.headings.push(Name::plain(name, place(Span::new(start, start + heading.len()))));
        columns.push(data.numbers(column)?);
        if let Some(row) = columns[columns.len() - 1].iter().position(|value| value.abs() >= 1e15) {
            return Err(Diagnostic::error(data.span(row, column), "this number is too large", "keep it below 1e15"));
        }
    }
    let ones = || Ok(vec![1.0; data.row_count()]);
    let weights = weights.map_or_else(ones, |column| data.weights(column))?;
    let (times, mut total) = (counts.map_or_else(ones, |column| data.weights(column))?, 0.0);
    for row in 0..data.row_count() {
        total += times[row];
        if times[row].fract() != 0.0 || total > MOST_CASES {
            let message = "a count is a whole number, and a table has a million cases at most";
            return Err(Diagnostic::error(
                data.span(row, counts.unwrap_or(0)),
                message,
                "name the column `probability`",
            ));
        }
        listing.rows.push(columns.iter().map(|column| column[row]).collect());
        listing.weights.push((times[row] as usize, weights[row]));
        listing.labels.extend(labels.map(|column| data.columns[column].label(row)));
    }
    Ok(listing)
}

impl<'a> Expander<'a> {
    pub(super) fn staged(
        &mut self,
        staged: &Staged,
        context: &Context<'a>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Evaluated<Staged> {
        Ok(match staged {
            Staged::Random(names) => Staged::Random(self.names(names)?),
            Staged::Recourse(names) => Staged::Recourse(self.names(names)?),
            Staged::Ball(settings) => {
                let mut setting = |(name, value): &(Name, _)| Ok((name.clone(), self.definition(value)?));
                Staged::Ball(settings.iter().map(&mut setting).collect::<Evaluated<_>>()?)
            }
            Staged::Table(purpose, source) => {
                let (text, place) = self.source(source, context)?;
                let (text, fault) = (with_whole_headings(text), |fault| Some(placed(&place, fault)));
                let data = Data::read(&text, true).map_err(fault)?;
                warnings.extend(data.warnings.iter().cloned().filter_map(fault));
                let span = |span| placed(&place, Diagnostic::error(span, "", "")).span;
                Staged::Listing(*purpose, listing(&text, &data, &span).map_err(fault)?)
            }
            other => other.clone(),
        })
    }

    /// The first table with the columns `from` and `to` gives the arcs. Columns `x` and `y` place the nodes, and a
    /// column `at` puts a table's rows at them.
    pub(super) fn sketch(&self) -> Option<Sketch> {
        let with = |names: [&str; 2]| {
            self.tables
                .values()
                .find_map(|sheet| Some((sheet, [sheet.data.find(names[0])?, sheet.data.find(names[1])?])))
        };
        let ((arcs, ends), mut sketch) = (with(["from", "to"])?, Sketch::default());
        let placing = with(["x", "y"]);
        let mut nodes = IndexSet::new();
        if let Some((sheet, axes)) = placing {
            nodes.extend(sheet.labels.iter().map(ToString::to_string));
            let place = |row: usize| axes.map(|axis| sheet.data.columns[axis].values[row].value);
            sketch.places = (0..nodes.len()).map(place).collect();
        }
        for (row, label) in arcs.labels.iter().enumerate() {
            sketch.arcs.push(ends.map(|end| nodes.insert_full(arcs.data.columns[end].label(row)).0));
            sketch.sites.insert(label.to_string(), Site::Arc(row));
        }
        for (sheet, column) in self.tables.values().filter_map(|sheet| Some((sheet, sheet.data.find("at")?))) {
            let site = |row: usize| nodes.get_index_of(&sheet.data.columns[column].label(row)).map(Site::Node);
            sketch
                .sites
                .extend(sheet.labels.iter().enumerate().filter_map(|(row, it)| Some((it.to_string(), site(row)?))));
        }
        sketch.sites.extend(nodes.iter().enumerate().map(|(node, name)| (name.clone(), Site::Node(node))));
        if sketch.places.len() < nodes.len() || !sketch.places.iter().flatten().all(|place| place.is_finite()) {
            sketch.places.clear();
        }
        Some(Sketch { nodes: nodes.into_iter().collect(), ..sketch })
    }
}
