//! A cutting-stock order: a table in which a row with a demand is a piece, and a row with a cost is a stock.

use crate::model::Diagnostic;
use crate::model::decomposition::{CuttingOrder, Length};
use crate::model::number::{common_step, show};
use crate::notation::columns::Data;

const MOST_STEPS: f64 = 1e6;
const MOST_PIECES: usize = 1000;
const MOST_STOCKS: usize = 100;
const COLUMNS: [&str; 3] = ["length", "demand", "cost"];

pub fn recognise(data: &Data) -> bool {
    COLUMNS.iter().all(|name| data.find(name).is_some())
}

pub fn read(data: &Data) -> Result<CuttingOrder, Diagnostic> {
    let fault = |row: usize, column: usize, message: &str, remedy: &str| {
        Diagnostic::error(data.span(row, column), format!("row {} {message}", row + 1), remedy)
    };
    let [Some(length), Some(demand), Some(cost)] = COLUMNS.map(|name| data.find(name)) else {
        let remedy = "give it the columns `length`, `demand` and `cost`";
        return Err(Diagnostic::error(Default::default(), "this table is no cutting order", remedy));
    };
    let (lengths, mut order, mut piece_rows) = (data.numbers(length)?, CuttingOrder::default(), Vec::new());
    if let Some(row) = lengths.iter().position(|&value| value <= 0.0 || common_step([value]).is_none()) {
        return Err(fault(
            row,
            length,
            "has no usable length",
            "give one above 0 and below 1e10, with at most four decimals",
        ));
    }
    let step = common_step(lengths.iter().copied()).unwrap_or(1.0);
    for (row, &value) in lengths.iter().enumerate() {
        let cell = |column: usize| match data.columns[column].word(row) {
            None => Ok(Some(data.columns[column].values[row].value)),
            Some("" | "-" | ".") => Ok(None),
            Some(_) => Err(data.not_a_number(row, column)),
        };
        let (list, amount) = match (cell(demand)?, cell(cost)?) {
            (Some(count), None) if (0.0..=1e9).contains(&count) && count.fract() == 0.0 => (&mut order.pieces, count),
            (Some(_), None) => {
                return Err(fault(row, demand, "has no usable demand", "give a whole number from 0 to 1e9"));
            }
            (None, Some(price)) if (1e-9..=1e12).contains(&price) => (&mut order.stocks, price),
            (None, Some(_)) => return Err(fault(row, cost, "has no usable cost", "give one above 0 and up to 1e12")),
            _ => {
                return Err(fault(
                    row,
                    demand,
                    "is neither a piece nor a stock",
                    "give it a demand or a cost, but not both",
                ));
            }
        };
        let name = data.find("name").map(|name| data.columns[name].label(row)).filter(|name| !name.is_empty());
        list.push(Length {
            name: name.unwrap_or(show(value)),
            length: value,
            steps: (value / step).round() as usize,
            amount,
        });
        piece_rows.resize(order.pieces.len(), row);
        if value / step > MOST_STEPS {
            return Err(fault(row, length, "is over a million times the lengths' finest step", "round the lengths"));
        } else if order.pieces.len() > MOST_PIECES || order.stocks.len() > MOST_STOCKS {
            return Err(fault(row, 0, "is past the limit of 1,000 pieces and 100 stocks", "split the order"));
        }
    }
    let longest = order.stocks.iter().map(|stock| stock.steps).max().unwrap_or(0);
    match order.pieces.iter().position(|piece| piece.steps > longest) {
        _ if order.pieces.is_empty() => {
            Err(fault(0, demand, "and the others are all stocks", "add a row with a demand"))
        }
        Some(piece) => {
            Err(fault(piece_rows[piece], length, "fits in no stock", "add a row with a greater length and a cost"))
        }
        None => Ok(order),
    }
}
