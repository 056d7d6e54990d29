//! Towns on a coast, and the storms that can hit them.

use super::staged::Scenario;

/// A storm's reaches in kilometres. The weights are a skew-normal density of shape −1 about their median.
pub const REACHES: [(f64, f64); 6] =
    [(0.0, 0.1268), (100.0, 0.2198), (200.0, 0.2351), (300.0, 0.1471), (400.0, 0.0515), (500.0, 0.0098)];
/// Its headings in degrees to the left of north, with their weights.
pub const ANGLES: [(f64, f64); 5] = [(-90.0, 3.0), (-45.0, 5.0), (0.0, 4.0), (45.0, 2.0), (90.0, 1.0)];
/// The hurricanes of each category that hit the United States from 1851 to 2004.
const CATEGORIES: [f64; 5] = [113.0, 74.0, 76.0, 18.0, 3.0];
const EARTH_RADIUS: f64 = 6371.0;
/// A town is abreast of a landfall if it is behind it by less than this share of their distance.
const ABREAST: f64 = 1e-11;

#[derive(Clone, Debug, PartialEq)]
pub struct Town {
    pub name: String,
    /// Kilometres to the east and the north.
    pub place: [f64; 2],
    /// Longitude and latitude in radians, if it was given so.
    pub globe: Option<[f64; 2]>,
    pub population: f64,
    pub is_site: bool,
    /// How often a storm lands here, against the other towns.
    pub landfall: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Coast {
    pub towns: Vec<Town>,
    /// The shares of a town's people that a storm may leave in need, in rising order.
    pub intensities: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Storm {
    pub landfall: usize,
    pub reach: f64,
    pub angle: f64,
    pub intensity: f64,
}

impl Storm {
    pub fn of(scenario: &[f64]) -> Self {
        Self { landfall: scenario[0] as usize, reach: scenario[1], angle: scenario[2], intensity: scenario[3] }
    }

    pub fn heading(self) -> &'static str {
        ["east", "north-east", "north", "north-west", "west"][((self.angle / 45.0 + 2.0) as usize).min(4)]
    }

    pub fn scenario(self) -> Scenario {
        [self.landfall as f64, self.reach, self.angle, self.intensity].into_iter().collect()
    }
}

/// Kilometres to the east and the north on a map that is true at the latitude `middle`.
pub fn projected([longitude, latitude]: [f64; 2], middle: f64) -> [f64; 2] {
    [EARTH_RADIUS * longitude * middle.cos(), EARTH_RADIUS * latitude]
}

impl Coast {
    /// With `count` intensities from 0.001 to 0.3.
    pub fn new(towns: Vec<Town>, count: usize) -> Self {
        let intensity = |step: usize| (1e3 + 299e3 * step as f64 / (count - 1) as f64).round() / 1e6;
        Self { towns, intensities: (0..count).map(intensity).collect() }
    }

    pub fn kilometres(&self, from: usize, to: usize) -> f64 {
        let (from, to) = (&self.towns[from], &self.towns[to]);
        match from.globe.zip(to.globe) {
            Some((a, b)) => {
                let haversine = |axis: usize| (0.5 * (a[axis] - b[axis])).sin().powi(2);
                2.0 * EARTH_RADIUS * (haversine(1) + a[1].cos() * b[1].cos() * haversine(0)).sqrt().min(1.0).asin()
            }
            None => (from.place[0] - to.place[0]).hypot(from.place[1] - to.place[1]),
        }
    }

    /// The towns in the half disc ahead of the landfall, nearest first.
    pub fn struck(&self, storm: Storm) -> Vec<usize> {
        let ((sine, cosine), centre) = (storm.angle.to_radians().sin_cos(), self.towns[storm.landfall].place);
        let is_ahead = |[x, y]: [f64; 2]| {
            let [east, north] = [x - centre[0], y - centre[1]];
            north * cosine - east * sine >= -ABREAST * (east.abs() + north.abs())
        };
        let mut near: Vec<(f64, usize)> = (0..self.towns.len())
            .filter(|&town| town != storm.landfall && is_ahead(self.towns[town].place))
            .map(|town| (self.kilometres(storm.landfall, town), town))
            .filter(|near| near.0 <= storm.reach)
            .collect();
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        [storm.landfall].into_iter().chain(near.into_iter().map(|near| near.1)).collect()
    }

    /// The people in need in each town. The storm loses one step of its greatest intensity from town to town.
    pub fn needs(&self, storm: Storm) -> Vec<(usize, f64)> {
        let caps = self.intensities.iter().rev().chain(std::iter::repeat(&self.intensities[0]));
        let need = |(town, cap): (usize, &f64)| (town, storm.intensity.min(*cap) * self.towns[town].population);
        self.struck(storm).into_iter().zip(caps).map(need).collect()
    }

    /// The same storm with the least reach that strikes the same towns.
    pub fn plainest(&self, storm: Storm) -> Storm {
        let (count, mut shorter) = (self.struck(storm).len(), REACHES.iter().map(|it| Storm { reach: it.0, ..storm }));
        shorter.find(|&other| self.struck(other).len() == count).unwrap_or(storm)
    }

    /// Each landfall, angle and reach that makes a difference, in that order and at the greatest intensity.
    pub fn footprints(&self) -> Vec<Storm> {
        let intensity = self.intensities[self.intensities.len() - 1];
        let landfalls = (0..self.towns.len()).filter(|&town| self.towns[town].landfall > 0.0);
        let paths = landfalls.flat_map(|landfall| ANGLES.map(|angle| (landfall, angle.0)));
        let distinct = |(landfall, angle): (usize, f64)| {
            let widest = Storm { landfall, reach: REACHES[REACHES.len() - 1].0, angle, intensity };
            let distances = Vec::from_iter(self.struck(widest).into_iter().map(|town| self.kilometres(landfall, town)));
            let mut reaches = REACHES.map(|(reach, _)| reach).to_vec();
            reaches.dedup_by_key(|reach| distances.iter().filter(|&&distance| distance <= *reach).count());
            reaches.into_iter().map(move |reach| Storm { reach, ..widest })
        };
        paths.flat_map(distinct).collect()
    }

    /// The sum of the squared differences, with lengths in hundreds of kilometres and angles in radians.
    pub fn dissimilarity(&self, first: Storm, second: Storm) -> f64 {
        let [from, to] = [first, second].map(|storm| self.towns[storm.landfall].place);
        let lengths = [from[0] - to[0], from[1] - to[1], first.reach - second.reach].map(|length| length / 100.0);
        let others = [(first.angle - second.angle).to_radians(), first.intensity - second.intensity];
        lengths.iter().chain(&others).map(|gap| gap * gap).sum()
    }

    pub fn draw(&self, random: &mut fastrand::Rng) -> Storm {
        let mut pick = |weights: Vec<f64>| {
            let mut left = random.f64() * weights.iter().sum::<f64>();
            let last = weights.iter().rposition(|&weight| weight > 0.0).unwrap_or(0);
            (0..last).find(|&place| (left -= weights[place], left < 0.0).1).unwrap_or(last)
        };
        let steps = self.intensities.len();
        self.plainest(Storm {
            landfall: pick(self.towns.iter().map(|town| town.landfall).collect()),
            reach: REACHES[pick(REACHES.map(|reach| reach.1).into())].0,
            angle: ANGLES[pick(ANGLES.map(|angle| angle.1).into())].0,
            intensity: self.intensities[pick((0..steps).map(|step| CATEGORIES[5 * step / steps]).collect())],
        })
    }

    /// Roads from each town to its three nearest, and the shortest others that join all towns.
    pub fn roads(&self) -> Vec<[usize; 2]> {
        super::network::neighbourly(self.towns.len(), 3, |from, to| self.kilometres(from, to))
    }
}
