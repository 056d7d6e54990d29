//! The commands and flags, made from the engine's table of options.

use clap::{Arg, ArgAction, Command};
use leeway::internal::engine::options::{self, Kind, Specification};
use leeway::internal::formats::{Format, text};
use leeway::{Analysis, Request};

pub struct Arguments {
    analysis: Analysis,
    options: Vec<(&'static str, String)>,
    pub path: String,
    pub style: Style,
    /// Where `convert` writes, and in which encoding.
    pub output: Option<(String, String)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Text,
    Json,
    Csv,
    Latex,
}

impl Arguments {
    pub fn reads_a_file(&self) -> bool {
        !self.analysis.is_generator()
    }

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
        Kind::Choice(["auto", "on", "off"]) => {
            flag.value_name("auto|on|off").num_args(0..=1).default_missing_value("on")
        }
        Kind::Choice(choices) => flag.value_name(choices.join("|")),
        Kind::Switch => flag.value_name("on|off").num_args(0..=1).default_missing_value("on"),
        Kind::Subset(members) => flag.value_name(members.join(",")),
        Kind::Text => flag.value_name("TEXT"),
        Kind::File => flag.value_name("TEXT|FILE"),
    }
}

/// The text of the file that `value` names, if the option takes one and there is one.
fn contents(option: &Specification, value: String) -> String {
    let bytes = matches!(option.kind, Kind::File).then(|| crate::read(&value).ok()).flatten();
    bytes.and_then(|bytes| text::decode(&bytes).ok()).unwrap_or(value)
}

fn output() -> [Arg; 2] {
    [
        Arg::new("OUT")
            .default_value("-")
            .help("The file to write: .lw, .lp, .mps or .tex, perhaps with .gz; or `-` for standard output"),
        Arg::new("encoding")
            .long("encoding")
            .value_parser(text::ENCODINGS)
            .default_value("utf-8")
            .help("The output's encoding"),
    ]
}

/// Exits with code 2 on bad usage.
pub fn parse() -> Arguments {
    let subcommand = |&analysis: &Analysis| {
        Command::new(analysis.name())
            .about(analysis.summary())
            .args(
                (!analysis.is_generator())
                    .then(|| Arg::new("FILE").required(true).help("The model, or `-` for standard input")),
            )
            .args(output().into_iter().filter(|_| analysis == Analysis::Convert))
            .args(options::of(analysis).map(flag))
            .args((analysis == Analysis::Steps).then(|| {
                Arg::new("latex")
                    .long("latex")
                    .action(ArgAction::SetTrue)
                    .conflicts_with_all(["json", "csv"])
                    .help("Print the steps as a LaTeX document")
            }))
            .arg(
                Arg::new("csv")
                    .long("csv")
                    .action(ArgAction::SetTrue)
                    .conflicts_with("json")
                    .help("Print the report as CSV"),
            )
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
    let given = |name: &str| matches.try_get_one::<String>(name).ok().flatten().cloned();
    let mut options: Vec<_> =
        options::of(analysis).filter_map(|option| Some((option.name, contents(option, given(option.name)?)))).collect();
    let output = (analysis == Analysis::Convert).then(|| given("OUT").zip(given("encoding"))).flatten();
    if let Some((path, _)) = output.as_ref().filter(|(path, _)| path != "-" && given("to").is_none()) {
        let Some(format) = Format::of_file(path)
            .or(path.ends_with(".tex").then_some(Format::Latex))
            .filter(|format| Format::WRITTEN.contains(format))
        else {
            let message =
                format!("`{path}` names no format that Leeway writes; end it in .lw, .lp or .mps, or give `--to`");
            command.error(clap::error::ErrorKind::InvalidValue, message).exit()
        };
        options.push(("to", format.describe().0.to_owned()));
    }
    let style = [("json", Style::Json), ("csv", Style::Csv), ("latex", Style::Latex)]
        .into_iter()
        .find(|style| matches!(matches.try_get_one(style.0), Ok(Some(true))));
    Arguments {
        analysis,
        options,
        path: given("FILE").unwrap_or_default(),
        style: style.map_or(Style::Text, |style| style.1),
        output,
    }
}
