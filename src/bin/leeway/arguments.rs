//! The commands and flags, made from the engine's table of options.

use clap::{Arg, ArgAction, Command};
use leeway::internal::engine::options::{self, Kind, Specification};
use leeway::{Analysis, Request};

pub struct Arguments {
    analysis: Analysis,
    options: Vec<(&'static str, String)>,
    pub path: String,
    pub json: bool,
}

impl Arguments {
    pub fn request(&self, bytes: Vec<u8>) -> Request {
        let request = Request::new(self.analysis, bytes).named(&self.path);
        self.options.iter().fold(request, |request, (name, value)| request.option(*name, value))
    }
}

fn flag(option: &Specification) -> Arg {
    let default = option.default.map(|value| format!(" [default: {value}]")).unwrap_or_default();
    let flag = Arg::new(option.name).long(option.name).help(format!("{}{default}", option.help));
    match option.kind {
        Kind::Number(..) => flag.value_name("NUMBER").allow_negative_numbers(true),
        Kind::Choice(choices) => flag.value_name(choices.join("|")),
        Kind::Switch => flag.value_name("on|off").num_args(0..=1).default_missing_value("on"),
        Kind::Text => flag.value_name("TEXT"),
    }
}

/// Exits with code 2 on bad usage.
pub fn parse() -> Arguments {
    let subcommand = |&analysis: &Analysis| {
        Command::new(analysis.name())
            .about(analysis.summary())
            .arg(Arg::new("FILE").required(true).help("The model, or `-` for standard input"))
            .args(options::of(analysis).map(flag))
            .arg(Arg::new("json").long("json").action(ArgAction::SetTrue).help("Print the report as JSON"))
    };
    let mut command = Command::new("leeway")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .arg_required_else_help(true)
        .subcommands(Analysis::ALL.iter().map(subcommand));
    let all = command.get_matches_mut();
    let Some((analysis, matches)) = all.subcommand().and_then(|(name, matches)| Some((name.parse().ok()?, matches)))
    else {
        command.error(clap::error::ErrorKind::MissingSubcommand, "name an analysis, such as `leeway solve FILE`").exit()
    };
    let given = |name: &str| matches.get_one::<String>(name).cloned();
    Arguments {
        analysis,
        options: options::of(analysis).filter_map(|option| Some((option.name, given(option.name)?))).collect(),
        path: given("FILE").unwrap_or_default(),
        json: matches.get_flag("json"),
    }
}
