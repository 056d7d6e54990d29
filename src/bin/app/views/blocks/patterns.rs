//! Cutting patterns as bars, with their waste.

use crate::controls::{brief, colour, show};
use crate::plot::{Size, hatching, px, saving, shortened, text, use_size};
use leeway::internal::engine::prose::percent;
use leeway::internal::engine::report::{CuttingReport, PatternReport};
use yew::prelude::*;

const MOST_BARS: usize = 200;
/// More pieces of one kind than this are drawn as one stretch.
const MOST_CUTS: f64 = 40.0;
const PITCH: f64 = 2.1;

/// `margins` are the room for the count on the left and the waste on the right; without any, there are no words.
fn bars(cutting: &CuttingReport, patterns: &[PatternReport], size: Size, margins: [f64; 2]) -> Html {
    let longest = cutting.stocks.iter().map(|stock| stock.length).fold(0.0, f64::max);
    let (scale, em, has_words) = ((size.width - margins[0] - margins[1]) / longest, size.em, margins[0] > 0.0);
    let bar = |(place, pattern): (usize, &PatternReport)| {
        let (middle, stock, mut at) = (em * PITCH * (place as f64 + 0.5), &cutting.stocks[pattern.stock], margins[0]);
        let mut stretch = |class: Classes, length: f64, label: &str| {
            let (left, width) = (at, scale * length);
            at += width;
            let fits = has_words && width > 0.5 * em * label.chars().count() as f64 + 0.3 * em;
            html! { <g {class}><rect x={px(left)} y={px(middle - 0.8 * em)} width={px(width)} height={px(1.6 * em)} />if fits { { text("", [left + 0.5 * width, middle], label) } }</g> }
        };
        let mut pieces = Vec::new();
        for &(piece, count) in &pattern.pieces {
            let (known, cuts) = (&cutting.pieces[piece], if count > MOST_CUTS { 1.0 } else { count });
            let label = if cuts < count { format!("{count} × {}", known.name) } else { known.name.clone() };
            pieces.extend(
                (0..cuts as usize)
                    .map(|_| stretch(classes!("piece", colour(piece)), known.length * count / cuts, &label)),
            );
        }
        html! {
            <g>
                <title>{ cutting.contents(pattern) }</title>{ for pieces }{ stretch(classes!("waste"), pattern.waste, "") }
                if has_words {
                    { text("end", [margins[0] - 0.5 * em, middle], &format!("{} × {}", brief(pattern.rolls), shortened(&stock.name, 7))) }
                    { text("start leftover", [at + 0.4 * em, middle], &show(pattern.waste)) }
                }
            </g>
        }
    };
    patterns.iter().take(MOST_BARS).enumerate().map(bar).collect()
}

#[derive(PartialEq, Properties)]
struct Props {
    cutting: CuttingReport,
    patterns: Vec<PatternReport>,
}

#[component]
fn Patterns(Props { cutting, patterns }: &Props) -> Html {
    let (node, size) = use_size();
    let told = patterns
        .iter()
        .take(20)
        .map(|it| format!("{} of {}: {}.", brief(it.rolls), cutting.stocks[it.stock].name, cutting.contents(it)));
    let drawing = size.map(|size| html! {
        <svg role="img" aria-label={told.collect::<Vec<_>>().join(" ")}>{ hatching() }{ bars(cutting, patterns, size, [7.5 * size.em, 2.8 * size.em]) }</svg>
    });
    html! { <div class="canvas patterns" style={format!("height: {}em", PITCH * patterns.len().min(MOST_BARS) as f64)} ref={node}>{ for drawing }{ saving() }</div> }
}

pub fn view(cutting: &CuttingReport, patterns: &[PatternReport]) -> Html {
    let total = |amount: &dyn Fn(&PatternReport) -> f64| patterns.iter().map(|it| it.rolls * amount(it)).sum::<f64>();
    let (waste, length) = (total(&|it| it.waste), total(&|it| cutting.stocks[it.stock].length));
    let more = if patterns.len() > MOST_BARS { " The report has the patterns after the first 200." } else { "" };
    html! {
        <>
            <Patterns cutting={cutting.clone()} patterns={patterns.to_vec()} />
            <p class="caption">{ format!(
                "These cost {}. The hatched ends are waste: {} in all, or {}.{more}",
                show(total(&|it| cutting.stocks[it.stock].amount)), brief(waste), percent(waste / length.max(1e-300))
            ) }</p>
        </>
    }
}

pub fn thumbnail(cutting: &CuttingReport, size: Size) -> Html {
    bars(cutting, &cutting.plan, Size { em: size.height / (PITCH * cutting.plan.len() as f64), ..size }, [0.0; 2])
}
