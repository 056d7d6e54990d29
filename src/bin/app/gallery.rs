//! The examples. Each file opens with its title and a line on what to notice.

use leeway::internal::formats::document::Document;

pub struct Example {
    text: &'static str,
    tab: &'static str,
}

macro_rules! example {
    ($name:literal, $tab:literal) => {
        Example { text: include_str!(concat!("../../../examples/", $name, ".lw")), tab: $tab }
    };
}

/// What a first visit shows.
pub const FIRST: &str = include_str!("../../../examples/workshop.lw");
pub const EXAMPLES: &[Example] = &[
    example!("workshop", "picture"),
    example!("diet", "picture"),
    example!("many-optima", "picture"),
    example!("unbounded", "picture"),
    example!("infeasible", "picture"),
    example!("degenerate", "picture"),
    example!("blend", "picture"),
    example!("trucks", "tree"),
    example!("knapsack", "tree"),
    example!("assignment", "solution"),
    example!("gomory", "search"),
    example!("switches", "solution"),
    example!("clique-and-cover", "search"),
    example!("rounding-cut", "search"),
    example!("equality-knapsack", "tree"),
    example!("diversity", "search"),
    example!("big-m", "diagnosis"),
    example!("rounded-thirds", "diagnosis"),
    example!("edge-of-feasibility", "solution"),
    example!("heatwave", "robust"),
    example!("product-mix", "robust"),
    example!("inventory", "robust"),
    example!("interbank", "robust"),
    example!("transportation", "robust"),
];

impl Example {
    pub fn document(&self) -> Document {
        Document { view: [("tab".to_owned(), self.tab.to_owned())].into(), ..Document::new(self.text) }
    }

    /// The comment lines after the title.
    pub fn note(&self) -> String {
        self.text.lines().skip(1).map_while(|line| line.strip_prefix("# ")).collect::<Vec<_>>().join(" ")
    }
}
