//! What the toolbar's dialogs hold.

use super::course::Course;
use super::session::Session;
use super::share::Share;
use crate::bridge::window;
use crate::controls::{button, option};
use crate::desk::Change;

use crate::shelf::{self, Entry, Tab};
use leeway::internal::engine::options::GROUPS;
use leeway::internal::formats::document::Document;

use wasm_bindgen::prelude::*;
use yew::prelude::*;

const STARTER: &str = "# My model\n\nmaximize x + y\nsubject to\n  first: x + 2 y <= 8\n  second: 3 x + y <= 9\n";

const GUIDE: [(&str, &str); 25] = [
    ("maximize profit: 3 x + 5 y", "The objective; or minimize. Its name is optional."),
    ("wood: 2 x + y <= 12", "A named row. Also >= and =, or a range: 1 <= x + y <= 4."),
    ("x <= 4", "A bound. Variables are at least 0 unless you say otherwise."),
    ("free x\ninteger x, y\nbinary z", "Other kinds of variable."),
    ("open = 0 -> x + y <= 0", "A row that holds only while a binary variable has that value."),
    ("semicontinuous x\nsos1 x, y, z", "x is 0 or within its bounds. At most one is not 0; with sos2, two neighbours."),
    ("param hours = 18", "A named number, with a slider."),
    ("# a remark", "A comment."),
    ("set shops = north, south\nset weeks = 1..4", "Sets."),
    ("param need{weeks} = 8, 5, 9, 4\nparam fee{t in weeks} = 2 t", "Indexed numbers, by a list or a formula."),
    (
        "cap{t in weeks}: x[t] <= need[t]\nx[t] >= x[t - 1] for t in weeks: t > 1",
        "A row for each member, perhaps with a condition.",
    ),
    ("sum{s in shops} y[s, t]", "A total, of the product that follows."),
    (
        "table days\n  day, demand\n  mon, 30\n  tue, 45",
        "A table, up to a blank line. It gives the set days, demand[d], days[d, c] and columns(days).",
    ),
    ("table days from \"days.csv\"", "An attached table."),
    (
        "cvar(0.95, loss[d] for d in days)\nrisk(huber(2), loss[d] for d in days)",
        "Measures of risk, to minimise or to limit. Also mean, variance, stdev, worst and deviation.",
    ),
    ("x^2 + x * y + y^2\nnorm2(x, y) <= z", "Convex squares and cones."),
    ("uncertain", "Starts the section on what may move."),
    ("hours +- 3\nrhs(wood) +- 10%\n2 <= cost(x) <= 4", "Intervals for a parameter, a row's limit and a cost."),
    ("delta(a) + delta(b) <= 1", "A relation between changes from the nominal values."),
    ("norm2(delta(a), delta(b)) <= 1", "A ball; also norm1 and norminf."),
    ("block north: lathe, paint", "Rows that belong together, for a decomposition."),
    ("random demand\nrecourse late", "Two stages: what is not known yet, and the variables that wait for it."),
    (
        "samples\n  demand\n  42\n  50",
        "What was seen. Likewise support for what else can happen, or support binary, and tests.",
    ),
    ("wasserstein radius 3 norm 1", "How far the truth may be from the samples."),
    ("\"any name\"", "Quotes allow spaces and signs in a name."),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Dialog {
    Examples,
    Open,
    Guide,
    Options,
    Share,
}

impl Dialog {
    pub fn name(self) -> &'static str {
        ["Examples", "Open", "Guide", "Options", "Share"][self as usize]
    }
}

#[derive(PartialEq, Properties)]
struct Props {
    session: Session,
    close: Callback<()>,
}

fn opening(session: &Session, close: &Callback<()>, tab: Tab) -> Callback<MouseEvent> {
    let session = session.clone();
    close.reform(move |_| session.open(tab.clone()))
}

fn card(title: &str, note: &str, onclick: Callback<MouseEvent>) -> Html {
    html! { <button type="button" class="card" {onclick}><strong>{ title }</strong><span>{ note }</span></button> }
}

pub fn contents(dialog: Dialog, session: &Session, close: &Callback<()>) -> Html {
    let desk = &session.desk;
    let (title, body) = match dialog {
        _ if !crate::IS_WHOLE => (dialog.name(), html! { <crate::handover::Later /> }),
        Dialog::Examples => ("Examples", html! { <Course session={session.clone()} close={close.clone()} /> }),
        Dialog::Open => ("Open", html! { <Shelf session={session.clone()} close={close.clone()} /> }),
        Dialog::Share => ("Share", html! { <Share desk={desk.clone()} /> }),
        Dialog::Guide => (
            "The notation",
            html! {
                <dl class="guide" tabindex="0">{ for GUIDE.map(|(code, meaning)| html! { <><dt><code>{ code }</code></dt><dd>{ meaning }</dd></> }) }</dl>
            },
        ),
        Dialog::Options => {
            let groups = GROUPS.iter().filter(|group| !group.0.is_empty()).map(|(title, options)| {
                let controls = options.iter().filter(|known| !known.label.is_empty()).map(|known| option(desk, known));
                html! { <fieldset class="options"><legend>{ *title }</legend>{ for controls }</fieldset> }
            });
            let reset = desk.on(|desk, _| desk.open.dispatch(Change::Options(Default::default())));
            (
                "Options",
                html! { <>{ for groups }<div class="controls">{ button("Back to the defaults", reset) }</div></> },
            )
        }
    };
    html! { <><div class="bar"><h2>{ title }</h2>{ button("Close", close.reform(|_| ())) }</div>{ body }</> }
}

#[component]
fn Shelf(Props { session, close }: &Props) -> Html {
    let entries = use_state(shelf::entries);
    let line = |entry: &Entry| {
        let (title, key, entries) = (entry.document.title(), entry.key.clone(), entries.setter());
        let when: String =
            js_sys::Date::new(&entry.saved.into()).to_locale_string("default", &JsValue::UNDEFINED).into();
        let question = format!("Delete “{title}” from this browser?");
        let onclick = Callback::from(move |_| {
            if window().confirm_with_message(&question).unwrap_or(false) {
                shelf::remove(&key);
                entries.set(shelf::entries());
            }
        });
        html! {
            <li>
                { card(&title, &when, opening(session, close, Tab::resuming(entry.clone()))) }
                <button type="button" class="quiet" aria-label={format!("Delete {title}")} {onclick}>{ "Delete" }</button>
            </li>
        }
    };
    let pick = |to_attach: bool| {
        let session = session.clone();
        close.reform(move |_| session.pick_file(to_attach))
    };
    html! {
        <>
            <div class="cards">
                { card("A file…", "The notation, LP, MPS or a table. Or drop one on the page.", pick(false)) }
                { card("Attach a table…", "A CSV file for this model to read. It travels with the link.", pick(true)) }
                { card("A new model", "Start from a few lines.", opening(session, close, Tab::fresh(Document::new(STARTER)))) }
            </div>
            <h3>{ "Your models" }</h3>
            <p class="note">{ "Whatever you edit is kept here, in this browser only." }</p>
            <ul class="shelf">{ for entries.iter().map(line) }</ul>
        </>
    }
}
