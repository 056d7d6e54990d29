//! The examples. Each file opens with its title, what to notice, and a question after `Try:`.

use leeway::internal::formats::document::{Document, Settings};

pub struct Example {
    pub text: &'static str,
    /// The tab, and then `name=value` for view entries and `--name=value` for options.
    opening: &'static str,
}

macro_rules! examples {
    ($($name:literal $opening:literal,)*) => {
        &[$(Example { text: include_str!(concat!("../../../examples/", $name)), opening: $opening }),*]
    };
}

/// What a first visit shows.
pub const FIRST: &str = include_str!("../../../examples/workshop.lw");

#[rustfmt::skip]
pub const CHAPTERS: &[(&str, &[Example])] = &[
    ("Regions and corners", examples![
        "workshop.lw" "picture", "diet.lw" "picture", "blend.lw" "picture", "many-optima.lw" "picture", "unbounded.lw" "picture",
        "infeasible.lw" "picture", "redundant.lw" "picture", "degenerate.lw" "picture",
    ]),
    ("Three variables and more", examples![
        "production.lw" "picture", "pyramid.lw" "picture", "feed.lw" "picture", "alloy.lw" "picture", "depots.lw" "picture",
        "assignment.lw" "solution",
    ]),
    ("The simplex method", examples![
        "first-steps.lw" "steps", "two-phases.lw" "steps", "dual-simplex.lw" "steps --simplex=dual", "beale.lw" "steps",
        "klee-minty.lw" "steps", "interior.lw" "steps barrier=on affine=on central=on step=99", "prices.lw" "dual",
    ]),
    ("Whole numbers", examples![
        "trucks.lw" "tree", "knapsack.lw" "tree", "crates.lw" "tree node=1", "gomory.lw" "search", "switches.lw" "solution",
        "clique-and-cover.lw" "search", "rounding-cut.lw" "search", "equality-knapsack.lw" "tree", "diversity.lw" "search",
    ]),
    ("Trouble with numbers", examples!["big-m.lw" "diagnosis", "rounded-thirds.lw" "diagnosis", "edge-of-feasibility.lw" "solution",]),
    ("Uncertain data", examples![
        "heatwave.lw" "robust", "product-mix.lw" "robust", "inventory.lw" "robust", "interbank.lw" "robust", "transportation.lw" "robust",
    ]),
    ("Risk", examples![
        "claims.csv" "quadrangle --column=claims", "newsvendor.lw" "frontier", "portfolio.lw" "frontier", "markowitz.lw" "solution",
        "outliers.csv" "regression --column=rent --quadrangle=median --compare=mean;range",
    ]),
    ("Cutting a network", examples![
        "river.csv" "strategies --budget=2 --alpha=0.5 --gamma=0.5 --strategy=0.5:T1+B;0.5:T2+B", "grid.csv" "network --gamma=2",
    ]),
    ("Decomposition", examples![
        "two-plants.lw" "blocks facet=polygons", "farms.lw" "blocks facet=prices --method=consensus", "timber.csv" "plan",
        "warehouses.lw" "blocks facet=rounds",
    ]),
    ("Two stages, little data", examples![
        "bakery.lw" "radius", "backbone.lw" "map", "blackout.lw" "map", "gulf.csv" "map --intensities=8 --tests=100 --seed=3 --shortage=30 --radius=0.004",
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
        Document { options: owned(options), view: owned(view), ..Document::new(self.text) }
    }

    pub fn note_and_question(&self) -> (String, String) {
        let comment = self.text.lines().skip(1).map_while(|line| line.strip_prefix("# ")).collect::<Vec<_>>().join(" ");
        let (note, question) = comment.split_at(comment.find("Try:").unwrap_or(comment.len()));
        (note.to_owned(), question.to_owned())
    }
}
