//! A request kept up to date in a worker of its own.

use crate::bridge::Lane;
use leeway::internal::engine::page::{Message, Omitted, Outline};
use leeway::internal::engine::report::{Answer, SolveReport};
use leeway::internal::mip::{Branch, Record};
use leeway::internal::model::{Diagnostic, Side};
use leeway::{Report, Request};
use std::cell::RefCell;
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use yew::prelude::*;

/// A text, and what was read in it. Spans in the outline point into this text, not the editor's newer one.
pub struct Source {
    pub text: String,
    pub outline: Outline,
}

/// A report, and the source that it is about.
#[derive(Clone)]
pub struct Shown {
    pub source: Rc<Source>,
    pub report: Rc<Report>,
}

impl PartialEq for Shown {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.report, &other.report)
    }
}

impl Shown {
    pub fn outline(&self) -> &Outline {
        &self.source.outline
    }

    pub fn solved(&self) -> Option<&SolveReport> {
        if let Answer::Solve(report) = &self.report.answer { Some(report) } else { None }
    }

    pub fn record(&self) -> Option<&Record> {
        self.report.drawings.record.as_ref()
    }

    /// Past the model's variables come those that stand for its conditions.
    pub fn variable_name(&self, column: usize) -> &str {
        let variables = &self.outline().variables;
        let helper = || self.record()?.helpers.get(column - variables.len());
        variables.get(column).map(|variable| &variable.name).or_else(helper).map_or("", String::as_str)
    }

    pub fn branch_text(&self, Branch { variable, side, value }: Branch) -> String {
        format!(
            "{} {} {}",
            self.variable_name(variable),
            if side == Side::High { "≤" } else { "≥" },
            crate::controls::show(value)
        )
    }
}

#[derive(Clone, Default, PartialEq)]
pub enum Phase {
    Running,
    #[default]
    Finished,
    Stopped,
    Refused(leeway::Error),
    Crashed(String),
}

#[derive(Clone, Default)]
pub struct Run {
    pub phase: Phase,
    /// The latest text read, with or without errors.
    pub source: Option<Rc<Source>>,
    /// The latest report, which outlives a broken text.
    pub shown: Option<Shown>,
    /// Whether `shown` answers the latest request.
    pub is_current: bool,
    /// Whether an answer came that only the whole page can read.
    pub needs_whole: bool,
    pub stop: Callback<MouseEvent>,
    pub restart: Callback<MouseEvent>,
}

impl Run {
    pub fn answer(&self) -> Option<&Answer> {
        self.shown.as_ref().map(|shown| &shown.report.answer)
    }

    /// The errors that the latest request was refused for.
    pub fn errors(&self) -> &[Diagnostic] {
        if let Phase::Refused(error) = &self.phase { error.diagnostics() } else { &[] }
    }

    /// The class that dims an outdated picture: at once if nothing newer is coming, else after a moment.
    pub fn freshness(&self) -> &'static str {
        match self.phase {
            _ if self.is_current => "",
            Phase::Running => "awaiting",
            _ => "stale",
        }
    }

    /// Whether this changes what is on show.
    fn receive(&mut self, message: Message, text: &str) -> bool {
        let report = match message {
            Message::Read(outline) => {
                self.source = Some(Rc::new(Source { text: text.to_owned(), outline: *outline }));
                return false;
            }
            Message::Refused(error) => {
                self.phase = Phase::Refused(error);
                return true;
            }
            Message::Solved(report) => {
                self.phase = Phase::Finished;
                Box::new(Answer::Solve(report).into())
            }
            Message::Done(report) => {
                self.phase = Phase::Finished;
                report
            }
            Message::Progress(report) => report,
        };
        self.shown = self.source.clone().map(|source| Shown { source, report: report.into() });
        self.is_current = true;
        true
    }
}

#[derive(Default)]
struct Channel {
    run: Run,
    request: Option<Request>,
    text: String,
    revision: u32,
}

impl Channel {
    fn send(&mut self, lane: &Lane) {
        self.revision += 1;
        (self.run.phase, self.run.is_current) = (Phase::Running, false);
        match self.request.as_ref().and_then(|request| postcard::to_allocvec(request).ok()) {
            Some(bytes) => lane.request(self.revision, bytes),
            None => {
                lane.stop();
                self.run = Run::default();
            }
        }
    }
}

/// A lane and its listeners, which must live just as long.
struct Connection {
    lane: Lane,
    _on_message: Closure<dyn Fn(u32, Vec<u8>)>,
    _on_crash: Closure<dyn Fn(u32, String)>,
}

impl Connection {
    fn new(channel: &Rc<RefCell<Channel>>, redraw: &UseForceUpdateHandle) -> Self {
        let (channel, redraw) = (Rc::clone(channel), redraw.clone());
        let update = Rc::new(move |revision: u32, change: &dyn Fn(&mut Run, &str) -> bool| {
            let changed = {
                let Channel { run, text, revision: latest, .. } = &mut *channel.borrow_mut();
                revision == *latest && change(run, text)
            };
            if changed {
                redraw.force_update();
            }
        });
        let on_message: Closure<dyn Fn(u32, Vec<u8>)> = Closure::new({
            let update = Rc::clone(&update);
            move |revision, bytes: Vec<u8>| {
                update(revision, &|run, text| {
                    let message = match crate::IS_WHOLE {
                        true => postcard::from_bytes(&bytes).ok(),
                        false => postcard::from_bytes::<Message<Omitted>>(&bytes).ok().and_then(Message::plain),
                    };
                    run.needs_whole |= message.is_none();
                    message.is_none_or(|message| run.receive(message, text))
                })
            }
        });
        let on_crash: Closure<dyn Fn(u32, String)> = Closure::new(move |revision, reason: String| {
            update(revision, &|run, _| {
                run.phase = Phase::Crashed(reason.clone());
                true
            });
        });
        Self { lane: Lane::new(on_message.as_ref(), on_crash.as_ref()), _on_message: on_message, _on_crash: on_crash }
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.lane.stop();
    }
}

/// Runs `request`, made from `text`, whenever it changes. Answers to earlier requests are dropped.
#[hook]
pub fn use_run(text: &str, request: Option<Request>) -> Run {
    let redraw = use_force_update();
    let channel = use_mut_ref(Channel::default);
    let connection = use_memo((), |()| Connection::new(&channel, &redraw));
    if channel.borrow().request != request {
        let mut channel = channel.borrow_mut();
        (channel.request, channel.text) = (request, text.to_owned());
        channel.send(&connection.lane);
    }
    let action = |act: fn(&mut Channel, &Lane)| {
        let (channel, connection, redraw) = (Rc::clone(&channel), Rc::downgrade(&connection), redraw.clone());
        Callback::from(move |_| {
            connection.upgrade().inspect(|connection| act(&mut channel.borrow_mut(), &connection.lane));
            redraw.force_update();
        })
    };
    let stop = action(|channel, lane| {
        lane.stop();
        channel.run.phase = Phase::Stopped;
    });
    let run = channel.borrow().run.clone();
    Run { stop, restart: action(Channel::send), ..run }
}
