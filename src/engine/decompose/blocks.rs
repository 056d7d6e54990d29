//! Where a model's blocks come from, and the method that suits them.

use super::METHODS;
use crate::analysis::decomposition::{Structure, by_rows, by_variables};
use crate::engine::report::{BlockDrawings, Decomposition};
use crate::engine::{Error, Job, diagnose};
use crate::formats::dec;
use crate::geometry::Plane;
use crate::model::decomposition::RowGroup;
use crate::model::{LinearProgram, Model};

const MOST_PLANES: usize = 24;

/// With the method, and the blocks' source.
pub fn find(model: &Model, job: &Job) -> Result<(Decomposition, &'static str, Structure), Error> {
    let method = job.options.choice("method", &METHODS);
    let (source, groups, method) = match job.options.text("blocks") {
        Some(text) => {
            let fault =
                |fault: crate::model::Diagnostic| Error::new(format!("in the blocks' file, {}", fault.describe(text)));
            ("file", dec::read(text, model).map_err(fault)?, method)
        }
        None if !model.groups.is_empty() => ("notation", model.groups.clone(), method),
        None => detect(model, method).map(|(groups, method)| ("matrix", groups, Some(method)))?,
    };
    match (Structure::linked_by_rows(&model.program, &groups), method) {
        (_, Some(Decomposition::Benders)) | (Err(_), None) => {
            Ok((Decomposition::Benders, source, Structure::linked_by_variables(model, &groups)))
        }
        (Ok(structure), _) => Ok((method.unwrap_or_default(), source, structure)),
        (Err([column, first, second]), _) => Err(Error::new(format!(
            "the variable `{}` is in both `{}` and `{}`, and this method needs blocks that only rows link; use Benders, or take its rows out of the blocks",
            model.variables[column].name, groups[first].name, groups[second].name
        ))),
    }
}

fn detect(model: &Model, method: Option<Decomposition>) -> Result<(Vec<RowGroup>, Decomposition), Error> {
    let rows = || Some((by_rows(model)?, method.unwrap_or_default()));
    let variables = || Some((by_variables(model)?, Decomposition::Benders));
    let (found, links) = match method {
        Some(Decomposition::Benders) => (variables(), "variables"),
        Some(_) => (rows(), "rows"),
        // Benders solves an integer model, where Dantzig-Wolfe only bounds it.
        None if model.is_discrete() => {
            (variables().filter(|found| found.0.len() > 1).or_else(rows).or_else(variables), "rows or variables")
        }
        None => (rows().or_else(variables), "rows or variables"),
    };
    found.ok_or_else(|| {
        Error::new(format!(
            "this model has no useful structure: no few {links} hold its parts together; solve it whole, or name its blocks with `block` lines or a .dec file"
        ))
    })
}

pub fn drawings(model: &Model, structure: &Structure) -> BlockDrawings {
    let whole = &model.program;
    let mut places = vec![0; whole.column_count()];
    structure.parts().flat_map(|part| &part.columns).enumerate().for_each(|(place, &column)| places[column] = place);
    let mut reordered = LinearProgram { costs: whole.costs.clone(), ..LinearProgram::default() };
    for &row in structure.parts().flat_map(|part| &part.rows) {
        reordered
            .add_row(whole.rows.line(row).iter().map(|(column, entry)| (places[column], entry)), whole.limits[row]);
    }
    let pairs = structure.blocks.iter().enumerate().filter(|block| block.1.columns.len() == 2);
    BlockDrawings {
        as_written: diagnose::sparsity(whole),
        reordered: diagnose::sparsity(&reordered),
        planes: pairs
            .filter_map(|(block, part)| Some((block, Plane::of(&part.program(whole))?)))
            .take(MOST_PLANES)
            .collect(),
    }
}
