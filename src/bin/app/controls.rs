//! Small parts that all views share.

use crate::desk::Desk;
use crate::run::{Phase, Run};
use leeway::Analysis;
use leeway::internal::engine::options::{self, Kind, Specification};
use leeway::internal::model::{Interval, number};
use std::ops::RangeInclusive;
use web_sys::{HtmlInputElement, HtmlSelectElement};
use yew::prelude::*;

/// A number with a proper minus sign.
pub fn show(value: f64) -> String {
    number::show(value).replacen('-', "−", 1)
}

pub fn brief(value: f64) -> String {
    number::brief(value, 4).replacen('-', "−", 1)
}

/// As `brief`, with long numbers grouped.
pub fn amount(value: f64) -> String {
    number::grouped(brief(value))
}

/// A message with what it quotes in backticks set as code.
pub fn with_code(message: &str) -> Html {
    let part = |(index, part): (usize, &str)| match index % 2 {
        1 => html! { <code>{ part }</code> },
        _ => part.into(),
    };
    message.split('`').enumerate().map(part).collect()
}

/// The class that gives a row its colour.
pub fn colour(row: usize) -> String {
    format!("colour-{}", row % 8)
}

pub fn input_of(event: &impl TargetCast) -> HtmlInputElement {
    event.target_unchecked_into()
}

pub fn button(label: &str, onclick: Callback<MouseEvent>) -> Html {
    html! { <button type="button" {onclick}>{ label }</button> }
}

pub fn select(label: &str, choices: Vec<String>, chosen: &str, onchoose: Callback<String>) -> Html {
    let onchange = onchoose.reform(|event: Event| event.target_unchecked_into::<HtmlSelectElement>().value());
    // The key rebuilds the list, since a browser ignores `selected` on options that the user has touched.
    html! {
        <label class="field">
            { label }
            { for [html! {
                <select key={chosen} {onchange}>
                    { for choices.iter().map(|choice| html! { <option value={choice.clone()} selected={choice == chosen}>{ choice }</option> }) }
                </select>
            }] }
        </label>
    }
}

pub fn checkbox(label: &str, checked: bool, ontoggle: Callback<bool>) -> Html {
    let onchange = ontoggle.reform(|event: Event| input_of(&event).checked());
    html! { <label class="field"><input type="checkbox" {checked} {onchange} />{ label }</label> }
}

/// A row of buttons that sets the view entry `name`. Returns it with the key that is in force.
pub fn tabs(
    desk: &Desk,
    name: &'static str,
    label: &'static str,
    choices: &[(&'static str, &'static str)],
) -> (Html, &'static str) {
    let current = choices
        .iter()
        .find(|choice| Some(choice.0) == desk.view(name))
        .or(choices.first())
        .map_or("", |choice| choice.0);
    let choose = desk.on(move |desk, key: &'static str| desk.set_view(name, Some(key.to_owned())));
    (tab_list(if name == "tab" { name } else { "part" }, label, choices, current, &choose), current)
}

fn tab_list(
    class: &'static str,
    label: &'static str,
    choices: &[(&'static str, &'static str)],
    current: &str,
    choose: &Callback<&'static str>,
) -> Html {
    let tab = |&(key, title): &(&'static str, &'static str)| {
        html! { <button type="button" role="tab" aria-selected={(key == current).to_string()} onclick={choose.reform(move |_| key)}>{ title }</button> }
    };
    html! { <TabList {class} {label}>{ for choices.iter().map(tab) }</TabList> }
}

#[derive(Properties, PartialEq)]
struct TabListProps {
    class: &'static str,
    label: &'static str,
    children: Html,
}

/// On a narrow screen the tabs scroll sideways, and open with the chosen one in sight.
#[component]
fn TabList(TabListProps { class, label, children }: &TabListProps) -> Html {
    let list = use_node_ref();
    use_effect_with(list.clone(), |list| {
        let Some(list) = list.cast::<web_sys::Element>() else { return };
        if let Ok(Some(chosen)) = list.query_selector("[aria-selected=true]") {
            let hidden = chosen.get_bounding_client_rect().right() - list.get_bounding_client_rect().right();
            list.set_scroll_left(hidden.max(0.0).ceil() as i32);
        }
    });
    html! { <div ref={list} class={classes!("tabs", *class)} role="tablist" aria-label={*label}>{ children.clone() }</div> }
}

/// A row of buttons for the engine's choice `name`, with a title for each value.
pub fn tabs_for(desk: &Desk, analysis: Analysis, name: &'static str, titles: &[&'static str]) -> Html {
    let Some(&Specification { kind: Kind::Choice(keys), label, .. }) =
        options::of(analysis).find(|option| option.name == name)
    else {
        return Html::default();
    };
    let choices: Vec<_> = keys.iter().copied().zip(titles.iter().copied()).collect();
    let choose = desk.on(move |desk, key: &str| desk.set_option(name, (key != keys[0]).then(|| key.to_owned())));
    tab_list(
        "part",
        label,
        &choices,
        desk.document().options.get(name).map(String::as_str).filter(|key| keys.contains(key)).unwrap_or(keys[0]),
        &choose,
    )
}

/// The control for one of the engine's options, as the document has it.
pub fn option(desk: &Desk, option: &'static Specification) -> Html {
    let value = desk.document().options.get(option.name).map(String::as_str).or(option.default).unwrap_or_default();
    let set = desk.on(move |desk, value: String| {
        let chosen = Some(value).filter(|value| !value.is_empty() && Some(value.as_str()) != option.default);
        desk.set_option(option.name, chosen);
    });
    control(option, value, set)
}

pub fn control(option: &'static Specification, value: &str, set: Callback<String>) -> Html {
    let label = option.label;
    let control = match option.kind {
        Kind::Choice(choices) => select(label, choices.iter().map(|&choice| choice.to_owned()).collect(), value, set),
        Kind::Switch => checkbox(
            label,
            !matches!(value, "off" | "false"),
            set.reform(|on| if on { "on" } else { "off" }.to_owned()),
        ),
        Kind::Subset(members) => subset(label, members, value, &set),
        Kind::Number(..) | Kind::Text | Kind::File => {
            let onchange = set.reform(|event: Event| input_of(&event).value().trim().to_owned());
            let (size, placeholder) = match option.kind {
                Kind::File => ("14", "x = 1; y = 0"),
                Kind::Text => ("12", ""),
                _ => ("6", ""),
            };
            html! { <label class="field">{ label }<input type="text" {size} {placeholder} value={value.to_owned()} {onchange} /></label> }
        }
    };
    let objection = option.objection(value).filter(|_| !value.is_empty());
    html! { <span class="option" title={option.help}>{ control }if let Some(wanted) = objection { <small role="alert">{ format!("It must be {wanted}.") }</small> }</span> }
}

/// A slider beside the field of a numeric option.
pub fn slider(desk: &Desk, known: &'static Specification, track: Interval, step: f64) -> Html {
    let value =
        desk.document().options.get(known.name).map(String::as_str).or(known.default).unwrap_or_default().to_owned();
    let oninput = desk.on(|desk, event: InputEvent| desk.set_option(known.name, Some(input_of(&event).value())));
    html! {
        <span class="field tuner">
            { option(desk, known) }
            <input type="range" aria-label={format!("{}, as a slider", known.label)} min={track.low.to_string()} max={track.high.to_string()} step={step.to_string()} {value} {oninput} />
        </span>
    }
}

/// `auto`, or a box for each member.
fn subset(label: &str, members: &'static [&'static str], value: &str, set: &Callback<String>) -> Html {
    let chosen: Vec<&str> = members
        .iter()
        .copied()
        .filter(|member| value == "all" || value.split(',').any(|listed| listed.trim() == *member))
        .collect();
    let boxes = members.iter().filter(|_| value != "auto").map(|&member| {
        let others: Vec<&str> = chosen.iter().copied().filter(|&other| other != member).collect();
        let with = move |on: bool| {
            Some([&others[..], &[member][..usize::from(on)]].concat().join(","))
                .filter(|list| !list.is_empty())
                .unwrap_or("none".to_owned())
        };
        checkbox(member, chosen.contains(&member), set.reform(with))
    });
    let automatic = checkbox(
        &format!("{label}: auto"),
        value == "auto",
        set.reform(|on| if on { "auto" } else { "all" }.to_owned()),
    );
    html! { <fieldset aria-label={label.to_owned()}>{ automatic }{ for boxes }</fieldset> }
}

/// A slider with a button on each side, for the view entry `name`.
pub fn stepper(
    desk: &Desk,
    name: &'static str,
    label: &'static str,
    value: usize,
    range: RangeInclusive<usize>,
) -> Html {
    let set = desk.on(move |desk, value: usize| desk.set_view(name, Some(value.to_string())));
    let step = |sign: &'static str, words: &'static str, to: usize| {
        html! { <button type="button" data-step={words} aria-label={format!("{label}: {words}")} disabled={to == value || !range.contains(&to)} onclick={set.reform(move |_| to)}>{ sign }</button> }
    };
    let oninput = set.reform(|event: InputEvent| input_of(&event).value().parse().unwrap_or(0));
    html! {
        <div class="field stepper">
            { label }{ step("‹", "back", value.saturating_sub(1)) }
            <input type="range" aria-label={label} min={range.start().to_string()} max={range.end().to_string()} value={value.to_string()} {oninput} />
            { step("›", "on", value + 1) }<span class="value">{ format!("{value} of {}", range.end()) }</span>
        </div>
    }
}

/// Progress with a Stop button, or why there is no answer. The style sheet hides it while a run is still short.
pub fn activity(run: &Run) -> Html {
    match &run.phase {
        Phase::Finished => Html::default(),
        Phase::Running => html! {
            <div class="activity running"><progress aria-label="Solving" />{ button("Stop", run.stop.clone()) }</div>
        },
        Phase::Stopped => {
            html! { <div class="activity">{ "Stopped." }{ button("Solve again", run.restart.clone()) }</div> }
        }
        Phase::Refused(error) => {
            html! { <div class="activity problem"><span>{ with_code(&error.to_string()) }</span></div> }
        }
        Phase::Crashed(reason) => html! {
            <div class="activity problem" role="alert">
                { format!("The solver stopped unexpectedly ({reason}). Your text is kept, and a new solver takes over with the next edit.") }
                { button("Try again", run.restart.clone()) }
            </div>
        },
    }
}

pub fn notes(warnings: &[String]) -> Html {
    // Those with a place are shown under the editor.
    let general = warnings.iter().filter(|warning| !warning.starts_with("line "));
    general.map(|warning| html! { <p class="note">{ with_code(&format!("Note: {warning}.")) }</p> }).collect()
}

pub fn table(label: &str, header: &[&str], rows: impl Iterator<Item = Html>) -> Html {
    html! {
        <div class="table" tabindex="0" role="group" aria-label={label.to_owned()}>
            <table>
                <thead><tr>{ for header.iter().map(|title| html! { <th scope="col">{ *title }</th> }) }</tr></thead>
                <tbody>{ for rows }</tbody>
            </table>
        </div>
    }
}

/// A row of a name and plain cells.
pub fn row(name: &str, cells: impl IntoIterator<Item = String>) -> Html {
    html! { <tr><th scope="row">{ name }</th>{ for cells.into_iter().map(|cell| html! { <td>{ cell }</td> }) }</tr> }
}
