//! One step as a tableau or a dictionary, with its ratio test.

use crate::controls::colour;
use leeway::internal::model::tableau::{Line, Tableau, moved_over};
use yew::prelude::*;

pub struct Grid<'a> {
    pub tableau: &'a Tableau,
    pub as_dictionary: bool,
    /// Takes a row and a column. With it the user chooses, and the rule's own pivot is not given away.
    pub choose: Option<&'a Callback<(usize, usize)>>,
}

pub fn spaced(number: &str) -> String {
    number.replace('-', "−")
}

impl Grid<'_> {
    fn entering(&self) -> Option<usize> {
        self.tableau.entering.filter(|_| self.choose.is_none())
    }

    fn leaving(&self) -> Option<usize> {
        self.tableau.leaving.filter(|_| self.choose.is_none())
    }

    fn name(&self, column: usize) -> Html {
        let heading = &self.tableau.columns[column];
        html! { <span class={classes!("symbol", heading.constraint.map(colour))} data-row={heading.constraint.map(|row| row.to_string())}>{ &heading.name }</span> }
    }

    fn cell(&self, row: Option<usize>, line: &Line, column: usize) -> Html {
        let (entry, heading) = (&line.entries[column], &self.tableau.columns[column]);
        let written = match self.as_dictionary {
            true => moved_over(entry)
                .map(|(sign, size)| html! { <>{ spaced(&format!("{sign} {size} ")) }{ self.name(column) }</> })
                .unwrap_or_default(),
            false => spaced(entry).into(),
        };
        let is_entering = self.entering() == Some(column);
        let class = classes!(
            is_entering.then_some("entering"),
            (is_entering && row.is_some() && row == self.leaving()).then_some("pivot"),
            (entry == "0").then_some("zero")
        );
        let button =
            self.choose.zip(row).filter(|_| heading.basic_in.is_none() && !(self.as_dictionary && entry == "0"));
        html! {
            <td {class}>
                if let Some((choose, row)) = button {
                    <button type="button" aria-label={format!("{} enters, {} leaves: {}", heading.name, line.name, spaced(entry))} onclick={choose.reform(move |_| (row, column))}>{ written }</button>
                } else {
                    { written }
                }
            </td>
        }
    }

    pub fn draw(&self) -> Html {
        let (tableau, as_dictionary) = (self.tableau, self.as_dictionary);
        let columns: Vec<usize> =
            if as_dictionary { tableau.nonbasic().collect() } else { (0..tableau.columns.len()).collect() };
        let [by_row, by_column] =
            [&tableau.row_ratios, &tableau.column_ratios].map(|ratios| !ratios.is_empty() && self.choose.is_none());
        let ratio = |ratio: &Option<String>, is_least: bool| html! { <td class={classes!("ratio", is_least.then_some("least"))}>{ ratio.as_deref().map_or("–".to_owned(), spaced) }</td> };
        let line = |(row, line): (Option<usize>, &Line)| {
            let is_leaving = row.is_some() && row == self.leaving();
            let value =
                html! { <td class="value">{ if as_dictionary { "= " } else { "" } }{ spaced(&line.value) }</td> };
            html! {
                <tr class={classes!(row.is_none().then_some("goal"), is_leaving.then_some("leaving"))}>
                    <th scope="row">{ row.and_then(|row| tableau.basic(row)).map_or_else(|| line.name.clone().into(), |column| self.name(column)) }</th>
                    if as_dictionary { { value.clone() } }
                    { for columns.iter().map(|&column| self.cell(row, line, column)) }
                    if !as_dictionary { { value } }
                    if by_row { { row.map_or(html! { <td /> }, |row| ratio(&tableau.row_ratios[row], is_leaving)) } }
                </tr>
            }
        };
        let value = html! { <th scope="col">{ "value" }</th> };
        html! {
            <div class="table" tabindex="0" role="group" aria-label={if as_dictionary { "Dictionary" } else { "Tableau" }} data-figure="">
                <table class={classes!("tableau", as_dictionary.then_some("dictionary"))}>
                    <thead><tr>
                        <th scope="col">{ "basic" }</th>
                        if as_dictionary { { value.clone() } }
                        { for columns.iter().map(|&column| html! { <th scope="col" class={classes!((self.entering() == Some(column)).then_some("entering"))}>{ self.name(column) }</th> }) }
                        if !as_dictionary { { value } }
                        if by_row { <th scope="col">{ "ratio" }</th> }
                    </tr></thead>
                    <tbody>
                        { for tableau.lines().map(line) }
                        if by_column {
                            <tr class="ratios">
                                <th scope="row">{ "ratio" }</th>
                                if as_dictionary { <td /> }
                                { for columns.iter().map(|&column| ratio(&tableau.column_ratios[column], self.entering() == Some(column))) }
                            </tr>
                        }
                    </tbody>
                </table>
                { crate::plot::saving() }
            </div>
        }
    }
}
