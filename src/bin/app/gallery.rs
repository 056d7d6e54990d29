//! The examples. Each file opens with its title, what to notice, and a question after `Try:`.

use leeway::internal::formats::document::{Document, Settings};

pub struct Example {
    pub text: &'static str,
    /// The tab, and then `name=value` for view entries and `--name=value` for options.
    opening: &'static str,
}

macro_rules! examples {
    ($($name:literal $opening:literal,)*) => {
        &[$(Example { text: include_str!(concat!("../../../examples/", $name, ".lw")), opening: $opening }),*]
    };
}

/// What a first visit shows.
pub const FIRST: &str = include_str!("../../../examples/workshop.lw");

#[rustfmt::skip]
pub const CHAPTERS: &[(&str, &[Example])] = &[
    ("Regions and corners", examples![
        "workshop" "picture", "diet" "picture", "blend" "picture", "many-optima" "picture", "unbounded" "picture",
        "infeasible" "picture", "redundant" "picture", "degenerate" "picture",
    ]),
    ("Three variables and more", examples![
        "production" "picture", "pyramid" "picture", "feed" "picture", "alloy" "picture", "depots" "picture",
        "assignment" "solution",
    ]),
    ("The simplex method", examples![
        "first-steps" "steps", "two-phases" "steps", "dual-simplex" "steps --simplex=dual", "beale" "steps",
        "klee-minty" "steps", "interior" "steps barrier=on affine=on central=on step=99", "prices" "dual",
    ]),
    ("Whole numbers", examples![
        "trucks" "tree", "knapsack" "tree", "crates" "tree node=1", "gomory" "search", "switches" "solution",
        "clique-and-cover" "search", "rounding-cut" "search", "equality-knapsack" "tree", "diversity" "search",
    ]),
    ("Trouble with numbers", examples!["big-m" "diagnosis", "rounded-thirds" "diagnosis", "edge-of-feasibility" "solution",]),
    ("Uncertain data", examples![
        "heatwave" "robust", "product-mix" "robust", "inventory" "robust", "interbank" "robust", "transportation" "robust",
    ]),
];

impl Example {
    pub fn tab(&self) -> &str {
        self.opening.split(' ').next().unwrap_or("")
    }

    pub fn document(&self) -> Document {
        let settings = self.opening.split(' ').map(|word| word.split_once('=').unwrap_or(("tab", word)));
        let (options, view): (Vec<_>, Vec<_>) = settings.partition(|setting| setting.0.starts_with("--"));
        let owned = |settings: Vec<(&str, &str)>| -> Settings {
            settings
                .into_iter()
                .map(|(name, value)| (name.trim_start_matches('-').to_owned(), value.to_owned()))
                .collect()
        };
        Document { text: self.text.to_owned(), options: owned(options), view: owned(view) }
    }

    pub fn note_and_question(&self) -> (String, String) {
        let comment = self.text.lines().skip(1).map_while(|line| line.strip_prefix("# ")).collect::<Vec<_>>().join(" ");
        let (note, question) = comment.split_at(comment.find("Try:").unwrap_or(comment.len()));
        (note.to_owned(), question.to_owned())
    }
}
