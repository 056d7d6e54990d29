//! Steps, duality and sections in words.

use super::listing;
use super::text::{aligned, table};
use crate::engine::report::{Condition, DualityReport, SectionReport, Status, StepsReport};
use crate::formats::latex;
use crate::model::number::show;
use crate::model::tableau::{Line, Tableau, moved_over};

fn written(tableau: &Tableau, as_dictionary: bool) -> String {
    let name = |column: usize| tableau.columns[column].name.clone();
    let line = |(row, line): (Option<usize>, &Line)| {
        let ratio = row.and_then(|row| tableau.row_ratios.get(row)?.clone()).map(|ratio| format!("ratio {ratio}"));
        let term = |column: usize| {
            moved_over(&line.entries[column])
                .map(|(sign, size)| format!("{sign} {size} {}", name(column)).replace("  ", " "))
        };
        let cells: Vec<String> = match as_dictionary {
            true => [format!("= {}", line.value)]
                .into_iter()
                .chain(tableau.nonbasic().map(|column| term(column).unwrap_or_default()))
                .collect(),
            false => line.entries.iter().chain([&line.value]).cloned().collect(),
        };
        [vec![line.name.clone()], cells, Vec::from_iter(ratio)].concat()
    };
    let header = [String::new()].into_iter().chain((0..tableau.columns.len()).map(name)).chain(["value".to_owned()]);
    let ratio = |column: usize| tableau.column_ratios.get(column).cloned().flatten().unwrap_or_default();
    let ratios: Vec<String> = match as_dictionary {
        true => ["ratio", ""].map(str::to_owned).into_iter().chain(tableau.nonbasic().map(ratio)).collect(),
        false => ["ratio".to_owned()].into_iter().chain((0..tableau.columns.len()).map(ratio)).collect(),
    };
    let lines = (!as_dictionary).then(|| header.collect()).into_iter().chain(tableau.lines().map(line));
    aligned(&lines.chain((!tableau.column_ratios.is_empty()).then_some(ratios)).collect::<Vec<_>>())
}

impl StepsReport {
    pub fn to_latex(&self) -> String {
        latex::tableaux(&self.steps, self.dictionary)
    }

    pub(super) fn paragraphs(&self) -> Vec<String> {
        let step = |(step, tableau): (usize, &Tableau)| {
            let objection = self.objection.as_ref().filter(|objection| objection.step == step);
            let objection =
                objection.map(|objection| format!("Not allowed: {}\n", objection.reason)).unwrap_or_default();
            format!(
                "Step {step}: {}\n{}\n{objection}{}",
                tableau.phase,
                written(tableau, self.dictionary),
                tableau.reason
            )
        };
        [format!("Standard form\n{}", self.standard_form.join("\n"))]
            .into_iter()
            .chain(self.steps.iter().enumerate().map(step))
            .collect()
    }
}

impl Condition {
    pub fn state(&self) -> String {
        match (self.value, self.slack) {
            (Some(value), Some(0.0)) if self.is_bound => format!("is {}: tight", show(value)),
            (_, Some(0.0)) => "tight".to_owned(),
            (_, Some(slack)) if !self.is_bound => format!("slack {}", show(slack)),
            (value, _) => value.map(|value| format!("is {}", show(value))).unwrap_or_default(),
        }
    }
}

impl DualityReport {
    pub fn headline(&self) -> String {
        match (self.primal.status, self.dual.status, self.primal.objective) {
            (Status::Optimal, Status::Optimal, Some(value)) => {
                format!("Both reach {}, and in each pair at least one side is tight.", show(value))
            }
            (Status::Unbounded, ..) => "The primal is unbounded, so the dual has no feasible point.".to_owned(),
            (_, Status::Unbounded, _) => "The primal has no feasible point, and the dual is unbounded.".to_owned(),
            (Status::Infeasible, Status::Infeasible, _) => {
                "Neither the primal nor the dual has a feasible point.".to_owned()
            }
            _ => "The two were not both solved.".to_owned(),
        }
    }

    pub(super) fn paragraphs(&self) -> Vec<String> {
        let goals = [String::new(), self.primal.goal.clone(), String::new(), self.dual.goal.clone(), String::new()];
        let pairs = self.pairs.iter().map(|it| {
            [it.name.clone(), it.primal.relation.clone(), it.primal.state(), it.dual.relation.clone(), it.dual.state()]
        });
        vec![self.headline(), table(["Pair", "Primal", "", "Dual", ""], [goals].into_iter().chain(pairs))]
    }
}

impl SectionReport {
    pub fn headline(&self) -> String {
        let names = listing(self.variables.iter().cloned(), 3);
        let what = match &self.kind[..] {
            "slice" => {
                format!("Slice: the values that {names} can take while every other variable stays at the optimum.")
            }
            _ => format!("Projection: the values that {names} can take when the other variables adjust freely."),
        };
        if self.complete {
            what
        } else {
            format!("{what} Not every side was found, so the true region may be smaller.")
        }
    }

    pub(super) fn paragraphs(&self) -> Vec<String> {
        let line = |name: &str, point: &[f64]| {
            [name.to_owned()].into_iter().chain(point.iter().map(|&value| show(value))).collect()
        };
        let points = self
            .vertices
            .iter()
            .map(|vertex| line("vertex", vertex))
            .chain(self.optimum.iter().map(|point| line("optimum", point)));
        let header = [String::new()].into_iter().chain(self.variables.iter().cloned()).collect();
        vec![self.headline(), aligned(&[header].into_iter().chain(points).collect::<Vec<_>>())]
    }
}
