//! Every option, defined once. The command line's flags and the page's controls are made from this table.

use super::{Analysis, Error};
use crate::notation::did_you_mean;
use Analysis::{
    Coast, Convert, Curve, Decompose, Design, Diagnose, Duality, Fan, Frontier, Grid, Interdict, Link, Map, Outages,
    Race, Regress, Relief, Risk, Robust, Section, Solve, Steps, Synthetic, Tornado,
};
use std::collections::BTreeMap;

pub struct Specification {
    pub name: &'static str,
    pub analyses: &'static [Analysis],
    pub kind: Kind,
    pub default: Option<&'static str>,
    pub label: &'static str,
    pub help: &'static str,
}

#[derive(Clone, Copy)]
pub enum Kind {
    /// Within these limits.
    Number(f64, f64),
    Choice(&'static [&'static str]),
    /// `on` or `off`; `true` and `false` mean the same.
    Switch,
    /// `auto`, `all`, `none`, or some of these with commas between.
    Subset(&'static [&'static str]),
    Text,
    /// The text of a file, which the command line reads if the value names one.
    File,
}

/// The value `auto` of a choice leaves it to the engine.
const fn option(
    name: &'static str,
    analyses: &'static [Analysis],
    kind: Kind,
    default: &'static str,
    label: &'static str,
    help: &'static str,
) -> Specification {
    Specification { name, analyses, kind, default: if default.is_empty() { None } else { Some(default) }, label, help }
}

const SECONDS: Kind = Kind::Number(0.0, 1e9);
const VALUE: Kind = Kind::Number(-1e15, 1e15);
const TOLERANCE: Kind = Kind::Number(1e-11, 1e-3);
const AUTO: Kind = Kind::Choice(&["auto", "on", "off"]);
const SOLVING: &[Analysis] = &[Solve, Diagnose];
const READING: &[Analysis] =
    &[Solve, Diagnose, Race, Convert, Robust, Curve, Map, Tornado, Fan, Steps, Duality, Section, Frontier, Decompose];
const OF_DATA: &[Analysis] = &[Risk, Regress];
const STAGED: &[Analysis] = &[Solve, Relief];
const FAILING: &[Analysis] = &[Outages, Design];
const RACING: &[Analysis] = &[Solve, Diagnose, Race];

/// In groups, as the page shows them. It leaves out those without a label.
#[rustfmt::skip]
pub const GROUPS: &[(&str, &[Specification])] = &[
    ("General", &[
        option("algorithm", SOLVING, Kind::Choice(&["dual", "primal", "barrier", "affine", "sifting"]), "dual", "Algorithm", "Dual or primal simplex, barrier, Dikin's affine scaling, or sifting for very wide models"),
        option("time-limit", SOLVING, SECONDS, "300", "Time limit in seconds", "Seconds before giving the best answer so far"),
        option("presolve", RACING, AUTO, "auto", "Presolve", "Shrinks the model first; `auto` leaves tiny models as they are"),
        option("dualize", RACING, Kind::Switch, "off", "Solve the dual model", "Solves the dual model in place of the primal"),
        option("proof", &[Solve, Diagnose, Duality, Robust], AUTO, "auto", "Exact proof", "Checks the answer in exact fractions; `auto` does so up to 200 rows, or 50 with integers"),
        option("ranges", &[Solve], Kind::Switch, "on", "Ranges", "Computes the range of each cost and right-hand side"),
        option("format", READING, Kind::Choice(&["auto", "lw", "cplex", "lp-solve", "mps", "table", "matpower"]), "auto", "Read the text as", "The input's format"),
        option("without", READING, Kind::Text, "", "", "Rows to switch off, with `;` between"),
        option("log", &[Solve], Kind::Switch, "off", "", "Adds the log of the run to the report"),
        option("time-limit", &[Robust, Curve, Map, Tornado, Fan, Race, Steps, Duality, Section, Frontier, Risk, Regress], SECONDS, "20", "", "Seconds before giving the best answer so far"),
    ]),
    ("Simplex", &[
        option("pricing", RACING, Kind::Choice(&["auto", "partial", "dantzig", "devex", "steepest"]), "auto", "Pricing", "`auto` is steepest edge in the dual method and Devex in the primal"),
        option("ratio-test", RACING, Kind::Choice(&["harris", "textbook"]), "harris", "Ratio test", "Harris's test uses the tolerance to take a larger pivot"),
        option("perturbation", RACING, AUTO, "auto", "Perturb from the start", "Breaks ties by tiny changes of the data; a long stall always does"),
        option("bound-flipping", RACING, Kind::Switch, "on", "Bound flipping", "Long steps in the dual ratio test"),
    ]),
    ("Accuracy", &[
        option("feasibility-tolerance", RACING, TOLERANCE, "1e-7", "Feasibility tolerance", "How far a value may break a limit"),
        option("optimality-tolerance", RACING, TOLERANCE, "1e-7", "Optimality tolerance", "How far a reduced cost may have the wrong sign"),
        option("scaling", RACING, Kind::Choice(&["geometric", "equilibrate", "off"]), "geometric", "Scaling", "How rows and columns are brought to a like size"),
        option("markowitz", RACING, Kind::Number(1e-4, 1.0), "0.1", "Markowitz threshold", "The least size of an LU pivot in its column; it rises when accuracy drops"),
        option("refactor", RACING, Kind::Number(1.0, 1e4), "200", "Updates before refactoring", "The most basis updates between two factorisations"),
        option("emphasis", RACING, Kind::Choice(&["speed", "numerics", "memory"]), "speed", "Emphasis", "`numerics` pivots more carefully; `memory` keeps smaller factors and trees"),
    ]),
    ("Barrier", &[
        option("barrier-tolerance", RACING, Kind::Number(1e-14, 0.1), "1e-8", "Convergence tolerance", "The relative gap at which an interior method stops"),
        option("ordering", RACING, Kind::Choice(&["amd", "natural"]), "amd", "Ordering", "The order of the Cholesky factor: approximate minimum degree, or the rows' own"),
        option("crossover", RACING, Kind::Switch, "on", "Crossover", "Goes on from the interior point to a basis, which ranges and proof need"),
        option("dense-columns", RACING, Kind::Switch, "on", "Set dense columns apart", "Keeps dense columns out of the normal equations"),
    ]),
    ("Branch and cut", &[
        option("textbook", SOLVING, AUTO, "auto", "Textbook mode", "Makes `auto` below mean plain branch and bound; itself `auto` for up to 8 integer variables"),
        option("gap", SOLVING, Kind::Number(0.0, 1e3), "0", "Relative gap", "Relative gap between solution and bound at which to stop"),
        option("node-limit", SOLVING, Kind::Number(1.0, 1e15), "", "Node limit", "Nodes before giving the best answer so far"),
        option("branching", SOLVING, Kind::Choice(&["auto", "fractional", "pseudocost", "strong", "reliability", "hand"]), "auto", "Branching", "The rule that picks the variable; `hand` follows `choices`"),
        option("direction", SOLVING, Kind::Choice(&["auto", "down", "up"]), "auto", "First child", "The child to take first"),
        option("selection", SOLVING, Kind::Choice(&["auto", "depth", "breadth", "bound", "estimate"]), "auto", "Node selection", "Depth first, breadth first, best bound, or best estimate with plunging"),
        option("node-algorithm", SOLVING, Kind::Choice(&["dual", "primal"]), "dual", "Simplex at nodes", "The simplex method below the root"),
        option("probing", SOLVING, Kind::Choice(&["auto", "off", "on", "aggressive"]), "auto", "Probing", "Tries each binary variable at 0 and 1 before the search"),
        option("propagation", SOLVING, AUTO, "auto", "Propagation", "Narrows bounds at each node by the rows and the reduced costs"),
        option("restarts", SOLVING, AUTO, "auto", "Restarts", "Presolves again once many variables are fixed"),
        option("cut-rounds", SOLVING, Kind::Number(0.0, 1e4), "", "Rounds of cuts", "Exactly this many while cuts are found; without it, until the bound stalls"),
        option("heuristic-effort", SOLVING, Kind::Number(0.0, 100.0), "0.1", "Heuristic effort", "The heuristics' share of the simplex iterations"),
        option("cuts", SOLVING, Kind::Subset(&["gomory", "mir", "cover", "clique", "implied-bound", "zero-half", "flow-cover"]), "auto", "Cuts", "The families of cuts"),
        option("heuristics", SOLVING, Kind::Subset(&["rounding", "diving", "pump", "rins"]), "auto", "Heuristics", "The ways to look for solutions"),
        option("priorities", SOLVING, Kind::File, "", "Priorities", "`name = number` for some variables, or a file of that; higher ones are branched on first"),
        option("start", SOLVING, Kind::File, "", "Starting solution", "`name = value` for some or all variables, or a file of that"),
        option("choices", SOLVING, Kind::Text, "", "", "For branching by hand: `node:variable` pairs with `;` between; the root is node 0"),
    ]),
    ("Robust range", &[
        option("gap", &[Robust, Map, Fan], Kind::Number(0.0, 1.0), "0.0001", "Relative gap", "Relative gap between value and bound at which to stop"),
        option("method", &[Robust], Kind::Choice(&["auto", "exact", "relaxation"]), "auto", "Method", "`exact` leaves out the semidefinite relaxation; `relaxation` uses it alone"),
        option("scale", &[Robust, Map, Tornado], Kind::Number(0.0, 1e6), "1", "", "Enlarges the set about the nominal data by this factor"),
        option("rlt", &[Robust], Kind::Switch, "on", "RLT", "Products of two linear constraints in the relaxation"),
        option("soc-rlt", &[Robust], Kind::Switch, "on", "SOC-RLT", "Products of a linear constraint and a ball in the relaxation"),
        option("complementarity", &[Robust], Kind::Switch, "on", "Complementarity", "Complementary slackness in the relaxation"),
    ]),
    ("", &[
        option("simplex", &[Steps], Kind::Choice(&["two-phase", "big-m", "dual"]), "two-phase", "Method", "The primal method with either start, or the dual method"),
        option("rule", &[Steps], Kind::Choice(&["dantzig", "bland", "steepest", "greatest"]), "dantzig", "Rule", "Largest coefficient, first index, steepest edge, or greatest improvement"),
        option("moves", &[Steps], Kind::Text, "", "", "Your own choices at some steps, such as `0: x for s1; 3: cut x`"),
        option("dictionary", &[Steps], Kind::Switch, "off", "As a dictionary", "Writes dictionaries in place of tableaux"),
        option("variables", &[Section], Kind::Text, "", "", "Two or three variables, with `;` between"),
        option("kind", &[Section], Kind::Choice(&["projection", "slice"]), "projection", "Show the", "A projection lets the other variables move; a slice holds them at the optimum"),
        option("column", OF_DATA, Kind::Text, "", "Column", "The column of losses; without it, the first that holds numbers"),
        option("quadrangle", OF_DATA, Kind::Text, "quantile", "Quadrangle", "mean, variance, quantile, median, range, worst-case, distributed-worst-case, huber, log-exp, rate, mixed-quantile, quantile-radius or higher-order; or a formula with scale, stretch, mix and revert"),
        option("alpha", OF_DATA, Kind::Text, "0.9", "Level α", "The confidence level; for a mixed quantile, several with commas between"),
        option("weights", OF_DATA, Kind::Text, "", "Weights", "Those of a mixed quantile's levels; equal if left out"),
        option("lambda", OF_DATA, Kind::Number(0.0, 1e9), "1", "Factor λ", "Scales the error and the deviation"),
        option("beta", OF_DATA, Kind::Number(0.0, 1e9), "1", "Width β", "Where Huber's error turns from square to straight"),
        option("order", OF_DATA, Kind::Number(1.0, 100.0), "2", "Order p", "The power in the higher-order quadrangle"),
        option("probabilities", OF_DATA, Kind::Text, "", "Probabilities", "The column that weighs the rows; without it, one named `probability`"),
        option("groups", OF_DATA, Kind::Text, "", "Groups", "The column that groups the rows; without it, one named `group`"),
        option("plots", OF_DATA, Kind::Switch, "off", "", "Adds what the page draws"),
        option("envelope", &[Risk], AUTO, "auto", "", "Lists each row's worst-case weight; `auto` does so up to 1,000 rows"),
        option("factors", &[Regress], Kind::Text, "", "", "The factors, with `;` between; without it, the other columns of numbers"),
        option("compare", &[Regress], Kind::Text, "", "", "Further quadrangles to fit, with `;` between"),
        option("points", &[Frontier], Kind::Number(2.0, 200.0), "15", "", "How many points to trace"),
        option("source", &[Interdict], Kind::Text, "s", "Source", "The node where the flow starts"),
        option("sink", &[Interdict], Kind::Text, "t", "Sink", "The node where it ends"),
        option("budget", &[Interdict], Kind::Number(0.0, 1e6), "1", "Budget", "How many arcs a plan may cut"),
        option("alpha", &[Interdict], Kind::Number(0.0, 1.0), "0.05", "Level α", "The CVaR's level, from 0 to below 1"),
        option("gamma", &[Interdict], Kind::Number(0.0, 1e6), "1", "Ambiguity Γ", "How far the distribution may be from the reference, in spreads"),
        option("reference", &[Interdict], Kind::Text, "", "Reference", "The scenarios' probabilities, with commas between; equal if left out"),
        option("spread", &[Interdict], Kind::Text, "1", "Spread", "How far each probability may move: one number, or one for each"),
        option("strategy", &[Interdict], Kind::Text, "", "Compare with", "A strategy of your own, such as `0.5: s->a + s->b; 0.5: a->t`"),
        option("gap", &[Interdict], Kind::Number(0.0, 0.5), "0.0001", "", "Relative gap between value and bound at which to stop"),
        option("time-limit", &[Interdict, Decompose, Relief], SECONDS, "120", "", "Seconds before giving the best answer so far"),
        option("pricer", &[Interdict], Kind::Choice(&["flows", "milp"]), "flows", "", "Finds new plans by maximum flows, or by the paper's mixed-integer program"),
        option("simulate", &[Interdict], Kind::Number(0.0, 1e6), "0", "", "Tries both strategies on this many fresh scenarios of the factor model"),
        option("sweep", &[Interdict], Kind::Switch, "off", "", "Adds both values for a range of Γ"),
        option("flows", &[Interdict], Kind::Switch, "off", "", "Adds each plan's flows and minimum cuts"),
        option("seed", &[Interdict, Grid, Synthetic, Relief, Outages, Design, Coast], Kind::Number(0.0, 1e9), "1", "Seed", "The seed of the random numbers"),
        option("rows", &[Grid], Kind::Number(1.0, 99.0), "4", "", "The grid's rows"),
        option("columns", &[Grid], Kind::Number(1.0, 99.0), "2", "", "The grid's columns"),
        option("scenarios", &[Grid], Kind::Number(1.0, 1000.0), "20", "", "How many scenarios to draw"),
        option("method", &[Decompose], Kind::Choice(&["auto", "dantzig-wolfe", "consensus", "benders"]), "auto", "Method", "`auto` is Dantzig-Wolfe where rows link the blocks, and else Benders"),
        option("blocks", &[Decompose], Kind::File, "", "", "A .dec file; without it, the model's `block` lines or the matrix tell"),
        option("tolerance", &[Decompose], Kind::Number(1e-8, 0.5), "0.0005", "Tolerance", "The relative gap and violation at which the consensus stops"),
        option("workers", &[Decompose], Kind::Number(0.0, 64.0), "", "Workers", "How many run the blocks; 0 leaves them with the coordinator"),
        option("check", &[Decompose], Kind::Switch, "off", "", "Measures the consensus against the classical method's optimum"),
        option("blocks", &[Synthetic], Kind::Number(1.0, 1e3), "4", "Blocks", "How many blocks"),
        option("variables", &[Synthetic], Kind::Number(1.0, 1e5), "40", "Variables", "How many in all blocks together"),
        option("rows", &[Synthetic], Kind::Number(1.0, 1e4), "5", "Rows", "How many in each block"),
        option("links", &[Synthetic], Kind::Number(0.0, 1e3), "2", "Links", "How many linking rows"),
        option("method", &[Solve], Kind::Choice(&["auto", "extensive", "ccg", "benders", "relaxation", "lift"]), "auto", "Method", "For two stages; `auto` is `ccg`, or `relaxation` for cones over a large binary support"),
        option("radius", &[Solve, Relief, Convert], Kind::Number(0.0, f64::INFINITY), "", "Radius", "Of the Wasserstein ball; 0 is the sample average, and `inf` the robust model"),
        option("confidence", STAGED, Kind::Number(0.0, 1.0), "", "Confidence", "Takes the radius that holds the true distribution with this probability"),
        option("nu", STAGED, Kind::Number(0.0, 1e9), "", "Factor ν", "Takes the radius ν √(log(N + 1) / N)"),
        option("folds", STAGED, Kind::Number(2.0, 100.0), "", "Folds", "Takes the radius by cross-validation"),
        option("sweep", STAGED, Kind::Switch, "off", "", "Adds the answers for radii from the sample average to the robust model"),
        option("failures", &[Solve], Kind::Number(0.0, 1e15), "", "Robust budget", "For the robust model, the most that the random parameters add up to"),
        option("lifting", &[Solve], Kind::Choice(&["heuristic", "exact"]), "heuristic", "Lifting", "`lift` takes the fractional parameters round by round, or all at once"),
        option("reformulation", &[Solve], Kind::Choice(&["penalty", "mccormick"]), "penalty", "Reformulation", "How zero-one parameters move from the rows into the cost"),
        option("penalty", &[Solve], Kind::Number(0.0, 1e15), "", "First penalty", "Where the penalty or the bound on the duals starts; without it, the robust problem tells"),
        option("penalty-check", &[Solve], AUTO, "auto", "Penalty check", "Confirms the answer over the whole support; `auto` gives up if that takes long"),
        option("method", &[Relief], Kind::Choice(&["ccg", "extensive"]), "ccg", "", "Column-and-constraint generation, or all storms at once"),
        option("variant", &[Relief], Kind::Choice(&["stock", "assign", "flow"]), "stock", "Depots", "Depots hold stocks, or each serves a few towns directly or over roads"),
        option("separation", &[Relief], Kind::Choice(&["fibonacci", "fibonacci-first", "enumerate", "enumerate-first"]), "fibonacci", "Search", "How the worst storm is looked for; `first` stops at the first that matters"),
        option("screening", &[Relief], Kind::Switch, "on", "Screening", "Passes over a footprint whose strongest storm cannot matter"),
        option("gap", &[Relief], Kind::Number(0.0, 0.5), "0.01", "Relative gap", "Relative gap between cost and bound at which to stop"),
        option("intensities", &[Relief], Kind::Number(2.0, 200.0), "15", "Intensities", "How many steps there are from 0.1% to 30% of a town in need"),
        option("storms", &[Relief], Kind::File, "", "", "A table of the storms seen, in place of drawn samples"),
        option("samples", &[Relief, Outages, Design], Kind::Number(1.0, 1000.0), "10", "Samples", "How many scenarios to draw and learn from"),
        option("tests", &[Relief], Kind::Number(0.0, 1e5), "200", "Tests", "How many more to draw and try the decision on"),
        option("tests", FAILING, Kind::Number(0.0, 1e4), "1000", "", "How many more to draw and try the decision on"),
        option("opening", &[Relief], Kind::Number(0.0, 1e12), "188400", "Cost of a depot", "In dollars"),
        option("capacity", &[Relief], Kind::Number(1.0, 1e9), "131837", "Its capacity", "In bundles, of which a person in need takes one"),
        option("served", &[Relief], Kind::Number(1.0, 200.0), "3", "Towns it serves", "For a depot without stock"),
        option("price", &[Relief], Kind::Number(0.0, 1e6), "173.74", "Price of a bundle", "In dollars"),
        option("haulage", &[Relief], Kind::Number(0.0, 1e3), "0.0026", "Haulage", "Dollars for each bundle and kilometre"),
        option("shortage", &[Relief], Kind::Number(0.0, 1e4), "10", "Shortage", "The cost of a missing bundle, as a multiple of its price"),
        option("rarity", FAILING, Kind::Number(0.0, 10.0), "0.1", "", "The mean number of failures in a scenario"),
        option("impact", FAILING, Kind::Number(1.0, 1e4), "100", "", "The cost of a shortfall, as a multiple of the greatest running cost"),
        option("nodes", &[Design], Kind::Number(2.0, 40.0), "8", "", "How many nodes"),
        option("goods", &[Design], Kind::Number(1.0, 40.0), "4", "", "How many commodities"),
        option("towns", &[Coast], Kind::Number(1.0, 200.0), "30", "", "How many towns"),
        option("sites", &[Coast], Kind::Number(1.0, 200.0), "15", "", "How many of them can have a depot"),
        option("term", &[Curve, Map], Kind::Text, "", "", "A parameter, `rhs(row)` or `cost(variable)`"),
        option("second-term", &[Map], Kind::Text, "", "", "The term on the vertical axis"),
        option("from", &[Curve], VALUE, "", "", "The term's lowest value"),
        option("to", &[Curve], VALUE, "", "", "The term's highest value"),
        option("variable", &[Curve], Kind::Text, "", "", "A variable to trace in a model too large to trace all"),
        option("to", &[Convert], Kind::Choice(&["lw", "cplex", "lp-solve", "mps", "fixed-mps", "latex"]), "", "", "The output's format, if its name does not tell"),
        option("expand", &[Convert], Kind::Switch, "off", "", "Writes out sums and measures of risk, even from the notation to itself"),
        option("dual", &[Convert], Kind::Switch, "off", "", "Writes the dual model"),
        option("base", &[Link], Kind::Text, "", "", "The address of the site"),
        option("view", &[Link], Kind::Choice(&["picture", "solution", "steps", "dual", "frontier", "regression", "tree", "search", "robust", "curve", "diagnosis", "blocks", "export", "quadrangle", "distribution", "trade-off", "weights", "network", "strategies", "sweep", "radius", "decision", "mass", "map", "bounds", "approaches"]), "", "", "The tab to open"),
    ]),
];

/// The names in a list with `;` between. Commas would not do, as indexed names have them.
pub fn names_in(list: &str) -> impl Iterator<Item = &str> {
    list.split(';').map(str::trim).filter(|name| !name.is_empty())
}

fn all() -> impl Iterator<Item = &'static Specification> {
    GROUPS.iter().flat_map(|group| group.1)
}

/// Analyses share some names, and a document has one value for each.
pub fn suits_any(name: &str, value: &str) -> bool {
    all().any(|option| option.name == name && matches!(option.kind, Kind::Choice(choices) if choices.contains(&value)))
}

pub fn of(analysis: Analysis) -> impl Iterator<Item = &'static Specification> {
    // A link carries the options of the analyses that the page runs on opening it.
    let carried = move |option: &Specification| {
        analysis == Link
            && option.name != "time-limit"
            && option.name != "log"
            && option
                .analyses
                .iter()
                .any(|user| [Solve, Robust, Steps, Section, Risk, Regress, Interdict, Decompose, Relief].contains(user))
    };
    // Two analyses may each have an option of one name.
    let mut names = Vec::new();
    let is_new = move |option: &&Specification| {
        analysis != Link
            || (!names.contains(&option.name) && {
                names.push(option.name);
                true
            })
    };
    all().filter(move |option| option.analyses.contains(&analysis) || carried(option)).filter(is_new)
}

impl Specification {
    /// What the value must be, if `value` is not that.
    pub fn objection(&self, value: &str) -> Option<String> {
        match self.kind {
            Kind::Number(low, high) => {
                let fits = value.parse().is_ok_and(|number: f64| (low..=high).contains(&number));
                (!fits).then(|| {
                    format!("a number from {} to {}", crate::model::number::show(low), crate::model::number::show(high))
                })
            }
            Kind::Choice(["auto", "on", "off"]) if ["true", "false"].contains(&value) => None,
            Kind::Choice(choices) => (!choices.contains(&value)).then(|| format!("one of {}", choices.join(", "))),
            Kind::Switch => (!["on", "off", "true", "false"].contains(&value)).then(|| "on or off".to_owned()),
            Kind::Subset(members) => {
                let fits = ["auto", "all", "none"].contains(&value)
                    || value.split(',').all(|member| members.contains(&member.trim()));
                (!fits).then(|| format!("auto, all, none, or a list from {}", members.join(",")))
            }
            Kind::Text | Kind::File => None,
        }
    }
}

/// A request's options, all known and valid.
pub(super) struct Options<'a> {
    analysis: Analysis,
    given: &'a BTreeMap<String, String>,
}

impl<'a> Options<'a> {
    pub fn check(analysis: Analysis, given: &'a BTreeMap<String, String>) -> Result<Self, Error> {
        for (name, value) in given {
            let Some(option) = of(analysis).find(|option| option.name == name) else {
                let names: Vec<&str> = of(analysis).map(|option| option.name).collect();
                let remedy = did_you_mean(name, names.iter().copied(), &format!("it takes {}", names.join(", ")));
                return Err(Error::new(format!("`{}` has no option `{name}`; {remedy}", analysis.name())));
            };
            if let Some(wanted) = option.objection(value).filter(|_| analysis != Link || !suits_any(name, value)) {
                return Err(Error::new(format!("option `{name}` cannot be `{value}`; it must be {wanted}")));
            }
        }
        Ok(Self { analysis, given })
    }

    pub fn text(&self, name: &str) -> Option<&'a str> {
        self.given
            .get(name)
            .map(String::as_str)
            .or_else(|| of(self.analysis).find(|option| option.name == name)?.default)
    }

    /// NaN if it is not given and has no default.
    pub fn number(&self, name: &str) -> f64 {
        self.text(name).and_then(|text| text.parse().ok()).unwrap_or(f64::NAN)
    }

    pub fn is_on(&self, name: &str) -> bool {
        !matches!(self.text(name), None | Some("off" | "false"))
    }

    /// `None` for `auto`.
    pub fn switch(&self, name: &str) -> Option<bool> {
        (self.text(name) != Some("auto")).then(|| self.is_on(name))
    }

    /// Those of `all` that the option lists; `None` for `auto`.
    pub fn subset<T: Copy>(&self, name: &str, all: &[T], name_of: fn(T) -> &'static str) -> Option<Vec<T>> {
        let text = self.text(name).filter(|&text| text != "auto")?;
        Some(
            all.iter()
                .copied()
                .filter(|&member| text == "all" || text.split(',').any(|listed| listed.trim() == name_of(member)))
                .collect(),
        )
    }

    /// The value of `table` that the option names.
    pub fn choice<T: Copy>(&self, name: &str, table: &[(&str, T)]) -> Option<T> {
        let text = self.text(name)?;
        table.iter().find(|entry| entry.0 == text).map(|entry| entry.1)
    }

    pub fn analysis(&self) -> Analysis {
        self.analysis
    }

    #[cfg(not(feature = "full"))]
    pub fn are_default(&self) -> bool {
        self.given.is_empty()
    }

    /// Those that a link carries.
    pub fn for_the_page(&self) -> BTreeMap<String, String> {
        let own = |name: &str| all().any(|option| option.name == name && option.analyses == [Link]);
        self.given.clone().into_iter().filter(|(name, _)| !own(name)).collect()
    }
}
