//! Towns as a table: `town`, `population`, `landfall`, perhaps `site`, and `longitude` and `latitude` or `x` and `y`.

use crate::model::network::scattered;
use crate::model::relief::{ANGLES, Coast, REACHES, Storm, Town, projected};
use crate::model::{Diagnostic, Interval, Span};
use crate::notation::columns::Data;
use crate::notation::did_you_mean;

const MOST_TOWNS: usize = 200;

pub fn recognise(data: &Data) -> bool {
    data.find("population").is_some() && data.find("landfall").is_some()
}

fn column(data: &Data, name: &str) -> Result<usize, Diagnostic> {
    data.find(name)
        .ok_or_else(|| Diagnostic::error(Span::default(), format!("the table has no column `{name}`"), "add it"))
}

fn numbers(data: &Data, name: &str, within: Interval) -> Result<Vec<f64>, Diagnostic> {
    let place = column(data, name)?;
    let numbers = data.numbers(place)?;
    match numbers.iter().position(|&number| within.excess(number) > 0.0) {
        Some(row) => {
            let (message, Interval { low, high }) =
                (format!("row {}, column `{name}`, is out of range", row + 1), within);
            Err(Diagnostic::error(data.span(row, place), message, format!("keep it from {low} to {high}")))
        }
        None => Ok(numbers),
    }
}

pub fn read(data: &Data, intensities: usize) -> Result<Coast, Diagnostic> {
    if data.row_count() > MOST_TOWNS {
        return Err(Diagnostic::error(data.span(MOST_TOWNS, 0), "a coast has at most 200 towns", "leave some out"));
    }
    let is_global = data.find("x").is_none();
    let axes = if is_global { [("longitude", 360.0), ("latitude", 85.0)] } else { [("x", 1e5), ("y", 1e5)] };
    let [across, up] = axes.map(|(name, most)| numbers(data, name, Interval::new(-most, most)));
    let (across, up, names) = (across?, up?, data.find("name").map_or_else(|| column(data, "town"), Ok)?);
    let (people, landfalls) =
        (numbers(data, "population", Interval::new(0.0, 1e9))?, data.weights(column(data, "landfall")?)?);
    let sites = data.find("site").map(|sites| data.weights(sites)).transpose()?;
    let (middle, mut towns) = (Interval::around(up.iter().copied()).middle().to_radians(), Vec::<Town>::new());
    for row in 0..data.row_count() {
        let (name, given) = (data.columns[names].label(row), [across[row], up[row]]);
        if name.is_empty() || towns.iter().any(|town| town.name == name) {
            return Err(Diagnostic::error(
                data.span(row, names),
                "each town needs a name of its own",
                "rename this one",
            ));
        }
        let (globe, is_site) =
            (is_global.then(|| given.map(f64::to_radians)), sites.as_ref().is_none_or(|it| it[row] > 0.0));
        let place = globe.map_or(given, |globe| projected(globe, middle));
        towns.push(Town { name, place, globe, population: people[row], is_site, landfall: landfalls[row] });
    }
    Ok(Coast::new(towns, intensities))
}

/// A table with the columns `landfall`, `reach`, `angle` and `intensity`. Each storm becomes the support's nearest.
pub fn storms(text: &str, coast: &Coast) -> Result<Vec<Storm>, Diagnostic> {
    let data = Data::read(text, true)?;
    let nearest = |name: &str, within: [f64; 2], steps: Vec<f64>| {
        let step = |value: f64| steps.iter().copied().min_by(|a, b| (a - value).abs().total_cmp(&(b - value).abs()));
        numbers(&data, name, within.into()).map(|values| Vec::from_iter(values.into_iter().filter_map(step)))
    };
    let (names, reaches) = (column(&data, "landfall")?, nearest("reach", [0.0, 550.0], REACHES.map(|it| it.0).into())?);
    let angles = nearest("angle", [-112.5, 112.5], ANGLES.map(|it| it.0).into())?;
    let intensities = nearest("intensity", [0.0, 0.3], coast.intensities.clone())?;
    let storm = |row: usize| {
        let name = data.columns[names].label(row);
        let landfall =
            coast.towns.iter().position(|town| town.name == name && town.landfall > 0.0).ok_or_else(|| {
                let known = coast.towns.iter().filter(|town| town.landfall > 0.0).map(|town| &town.name[..]);
                let remedy = did_you_mean(&name, known, "give the town a `landfall` above 0");
                Diagnostic::error(data.span(row, names), format!("no storm can land at `{name}`"), remedy)
            })?;
        Ok(coast.plainest(Storm { landfall, reach: reaches[row], angle: angles[row], intensity: intensities[row] }))
    };
    (0..data.row_count()).map(storm).collect()
}

/// The random coasts of El Tonbari's section 4.5.2, with the sea to the south and the east.
pub fn write(towns: usize, sites: usize, seed: u64) -> String {
    let random = &mut fastrand::Rng::with_seed(seed);
    let (places, mut order) = (scattered(towns, random), Vec::from_iter(0..towns));
    random.shuffle(&mut order);
    let inland = |[x, y]: [f64; 2]| y.min(20.0 - x);
    let shore = places.iter().copied().map(inland).fold(f64::INFINITY, f64::min).max(6.0);
    let mut line = |(town, &[x, y]): (usize, &[f64; 2])| {
        let landfall = if inland([x, y]) <= shore { (100.0 / (21.0 - x + y)).round() } else { 0.0 };
        let (people, site) = (1000 * random.u32(100..=2000), u8::from(order[town] < sites));
        format!("T{}, {:.0}, {:.0}, {people}, {site}, {landfall}\n", town + 1, 100.0 * x, 100.0 * y)
    };
    let lines: String = places.iter().enumerate().map(&mut line).collect();
    format!("# A coast of {towns} towns from the seed {seed}\ntown, x, y, population, site, landfall\n{lines}")
}
