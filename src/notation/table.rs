//! Tables, as spreadsheets save and copy them.

use crate::model::{Amount, Span};

#[derive(Clone, Debug, Default)]
pub struct Cell {
    pub text: String,
    pub span: Span,
}

/// The rows that are not blank.
pub struct Table {
    pub rows: Vec<Vec<Cell>>,
    pub marks: Marks,
}

impl Table {
    pub fn read(text: &str) -> Self {
        let separator = separator(text);
        Self { rows: rows(text, separator).collect(), marks: Marks::of(text, separator) }
    }
}

/// Whether a row with these cells is a comment, a Markdown fence or Excel's hint at the separator. A spreadsheet's
/// error value and a column named `#` are none of these.
pub fn is_remark<'a>(mut cells: impl Iterator<Item = &'a str>) -> bool {
    const ERRORS: [&str; 9] =
        ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#ERROR!"];
    match cells.next().unwrap_or("").trim() {
        "#" => cells.all(|cell| cell.trim().is_empty()),
        "sep=" | "sep=," | "sep=;" => true,
        first => first.starts_with("```") || (first.starts_with('#') && !ERRORS.contains(&first)),
    }
}

pub fn is_remark_line(line: &str) -> bool {
    is_remark(line.split([',', ';', '\t']))
}

/// The rows that are neither blank nor remarks.
pub fn content(text: &str, separator: u8) -> impl Iterator<Item = Vec<Cell>> {
    rows(text, separator).filter(|row| !is_remark(row.iter().map(|cell| &cell.text[..])))
}

/// The one of tab, semicolon and comma that splits the most lines, the earlier on a tie.
pub fn separator(text: &str) -> u8 {
    let lines = || text.lines().filter(|line| !line.trim().is_empty() && !is_remark_line(line)).take(50);
    // Under a header of one word, `1,5` is one number.
    let is_decimal =
        |line: &str| line.trim().trim_start_matches(['-', '−']).splitn(2, ',').all(|part| part.parse::<u64>().is_ok());
    let is_one_column = lines().next().is_some_and(|header| !header.contains(','))
        && lines().skip_while(|line| !line.contains(',')).all(is_decimal);
    let split = |&separator: &u8| content(text, separator).take(50).filter(|row| row.len() > 1).count();
    match [b';', b'\t', b','].map(|separator| split(&separator)) {
        [0, 0, 0] => b',',
        [0, 0, _] if is_one_column => b';',
        _ => [b',', b';', b'\t'].into_iter().max_by_key(split).unwrap_or(b','),
    }
}

/// How a table writes its numbers.
#[derive(Clone, Copy)]
pub struct Marks {
    pub decimal_commas: bool,
}

impl Marks {
    /// `1,5` and `1.000,5` can only have a decimal comma; `1,500` has one unless decimal points show otherwise.
    pub fn of(text: &str, separator: u8) -> Self {
        let has_decimal = |mark: char| {
            let (mut reader, mut record) = (reader(text, separator), csv::StringRecord::new());
            let shows = |cell: &str| {
                cell.trim()
                    .trim_start_matches(['-', '−', '+'])
                    .rsplit_once(mark)
                    .is_some_and(|(whole, rest)| is_decimal(whole, rest, mark))
            };
            std::iter::from_fn(|| reader.read_record(&mut record).unwrap_or(false).then(|| record.iter().any(shows)))
                .any(|found| found)
        };
        let can_hold_commas = text.contains(if separator == b',' { '"' } else { ',' });
        Self { decimal_commas: (can_hold_commas && has_decimal(',')) || (separator == b';' && !has_decimal('.')) }
    }

    /// Also with grouped digits, a currency sign or a per cent sign, and as a fraction.
    pub fn number(&self, cell: &str) -> Option<Amount> {
        if let Some(plain) = Amount::parse(cell).filter(|_| !self.decimal_commas || !cell.contains('.')) {
            return Some(plain);
        }
        if let Some((above, below)) = cell.split_once('/').filter(|parts| !parts.1.contains('/')) {
            let below = self.number(below).filter(|below| below.value != 0.0 && below.value.is_finite())?;
            return Some(self.number(above)?.divided_by(&below));
        }
        let bare = cell.replace(['$', '€', '£', '\u{A0}', '\u{202F}'], "").replace('−', "-").replace('∞', "inf");
        let (bare, divisor) =
            bare.trim().strip_suffix('%').map_or((bare.trim(), 1.0), |share| (share.trim_end(), 100.0));
        let (point, group) = if self.decimal_commas { (',', '.') } else { ('.', ',') };
        let (whole, decimals) = bare.split_once(point).unwrap_or((bare, ""));
        let is_grouped = whole.split([group, ' ']).skip(1).all(|digits| digits.len() == 3)
            && !whole.starts_with("0.")
            && !whole.starts_with("0,");
        let plain =
            format!("{}{}{decimals}", whole.replace([group, ' '], ""), if decimals.is_empty() { "" } else { "." });
        Some(Amount::parse(&plain).filter(|_| is_grouped)?.divided_by(&divisor.into()))
    }

    /// Whether `cell` reads differently with the other decimal mark, and nothing else in the table settles which.
    pub fn is_ambiguous(&self, cell: &str) -> bool {
        cell.contains(if self.decimal_commas { '.' } else { ',' })
            && !cell.contains(if self.decimal_commas { ',' } else { '.' })
    }
}

/// Whether `mark` between `whole` and `rest` cannot be one that groups thousands.
fn is_decimal(whole: &str, rest: &str, mark: char) -> bool {
    let is_numeric = |part: &str| {
        !part.is_empty()
            && part.chars().all(|letter| letter.is_ascii_digit() || (letter != mark && ".,".contains(letter)))
    };
    is_numeric(whole)
        && is_numeric(rest)
        && !rest.contains(['.', ','])
        && (rest.len() != 3 || whole == "0" || whole.len() > 3)
}

pub fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

pub fn rows(text: &str, separator: u8) -> impl Iterator<Item = Vec<Cell>> {
    let reader = reader(text, separator);
    let cells = move |record: csv::StringRecord| {
        let mut at = record.position().map_or(0, |position| position.byte() as usize);
        let cell = |written: &str| {
            // A cell with doubled quotes is not found, and takes the place of the one before.
            let text_here = text.get(at..).unwrap_or("");
            let window = &text_here.as_bytes()[..text_here.len().min(written.len() + 64)];
            let found = window.windows(written.len().max(1)).position(|bytes| bytes == written.as_bytes());
            let span = found.map_or(Span::new(at, at), |offset| Span::new(at + offset, at + offset + written.len()));
            at = span.end;
            let start = (span.start + written.len() - written.trim_start().len()).min(span.end);
            Cell {
                text: written.trim().to_owned(),
                span: Span::new(start, (start + written.trim().len()).min(span.end)),
            }
        };
        record.iter().map(cell).collect::<Vec<_>>()
    };
    reader.into_records().map_while(Result::ok).map(cells).filter(|row| row.iter().any(|cell| !cell.text.is_empty()))
}

/// Comma-separated rows. Text that a spreadsheet would run as a formula is marked as text.
pub fn write(rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    let defuse = |cell: String| match cell.trim_start().starts_with(['=', '+', '-', '@'])
        && !cell.parse().is_ok_and(f64::is_finite)
    {
        true => format!("'{cell}"),
        false => cell,
    };
    for row in rows {
        writer.write_record(row.into_iter().map(defuse)).expect("memory takes any row");
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}
