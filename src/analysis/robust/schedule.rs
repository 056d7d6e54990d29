//! Picks the methods for a study: the cheap and exact ones first, then the others in turn until the gap closes.

use super::attack::Attack;
use super::cover::Cover;
use super::envelope::Envelope;
use super::relaxation::Relaxation;
use super::study::Study;
use super::{Extreme, Families, Strategy, vertices};

/// Work is counted, so a document takes the same path on every machine that is not short of time.
const FIRST_STARTS: usize = 2;
const FURTHER_STARTS: usize = 6;
const MOST_VERTICES: usize = 20_000;
const FIRST_CELLS: usize = 1000;
const CELLS_A_TURN: usize = 50;
/// The cover's first turn is for sets of at most this many terms, or half as many if they are round.
const FEW_TERMS: usize = 20;
/// The cover is not tried beyond this many terms.
const MOST_COVER_TERMS: usize = 60;

pub struct Schedule {
    attacks: Vec<Attack>,
    /// The semidefinite relaxation was wanted and is too large.
    pub too_large: bool,
}

impl Schedule {
    /// Finds first attained values. `has_rays` says for each extreme whether its family may be unbounded in the set.
    pub fn start(study: &mut Study, has_rays: [bool; 2], may_pin: bool) -> Self {
        let mut attacks: Vec<Attack> = study
            .unsettled()
            .into_iter()
            .map(|extreme| Attack::new(study, extreme, has_rays[extreme as usize], may_pin))
            .collect();
        for attack in attacks.iter_mut().filter(|attack| !attack.is_convex()) {
            let anchor = study.anchor.clone();
            attack.improve(study, &anchor);
        }
        Self { attacks, too_large: false }
    }

    fn for_each_open(&mut self, study: &mut Study, mut step: impl FnMut(&mut Attack, &mut Study)) {
        for attack in &mut self.attacks {
            if !study.is_settled(attack.extreme) && !study.budget.is_spent() {
                step(attack, study);
            }
        }
    }

    pub fn solve_convex(&mut self, study: &mut Study) {
        self.for_each_open(study, |attack, study| {
            if attack.is_convex() {
                attack.solve_convex(study);
            }
        });
    }

    pub fn sample(&mut self, study: &mut Study, starts: usize) {
        self.for_each_open(study, |attack, study| attack.sample(study, starts));
    }

    /// The methods that are quick or do not apply.
    pub fn try_quickly(&mut self, study: &mut Study) -> Option<Cover> {
        self.solve_convex(study);
        self.for_each_open(study, |attack, study| {
            if vertices::enumerate(attack, study, MOST_VERTICES).is_none() {
                attack.sample(study, FIRST_STARTS);
            }
        });
        let few = if study.domain.set.is_polyhedral() { FEW_TERMS } else { FEW_TERMS / 2 };
        let wanted = !study.unsettled().is_empty() && study.domain.dimension() <= few;
        let mut cover = wanted.then(|| Cover::new(study)).flatten()?;
        // However slow its cells are, most of the time is left to the methods that give a bound early.
        let turn = study.budget.share(0.1);
        (0..FIRST_CELLS).take_while(|_| !turn.is_spent()).for_each(|_| cover.advance(study, 1));
        Some(cover)
    }

    pub fn run(&mut self, study: &mut Study, strategy: Strategy, families: Families) {
        if strategy == Strategy::Relaxation {
            self.sample(study, FURTHER_STARTS);
            return self.relax(study, families, true, &mut None);
        }
        let mut cover = self.try_quickly(study);
        let mut envelopes = self.envelopes(study);
        if strategy == Strategy::Automatic {
            self.sample(study, FURTHER_STARTS);
            self.relax(study, families, false, &mut cover);
        }

        if cover.is_none() && !study.unsettled().is_empty() && study.domain.dimension() <= MOST_COVER_TERMS {
            cover = Cover::new(study);
        }
        self.close(study, &mut cover, &mut envelopes);
        if !study.domain.set.is_polyhedral() {
            // Tangents only come near a round set's extreme; a last descent lands on it.
            for attack in self.attacks.iter_mut().filter(|attack| !attack.is_convex()) {
                let point = study.bracket(attack.extreme).point.clone();
                attack.improve(study, &point);
            }
        }
    }

    /// For each extreme that is still open, its envelope with the root solved.
    pub fn envelopes(&mut self, study: &mut Study) -> [Option<Envelope>; 2] {
        let mut envelopes = [None, None];
        self.for_each_open(study, |attack, study| {
            let envelope = &mut envelopes[attack.extreme as usize];
            *envelope = Envelope::new(attack, study, study.budget.share(0.3));
            envelope.iter_mut().for_each(|envelope| envelope.advance(attack, study, 1));
        });
        envelopes
    }

    /// Lets the two complete methods and the search take turns.
    fn close(&mut self, study: &mut Study, cover: &mut Option<Cover>, envelopes: &mut [Option<Envelope>; 2]) {
        /// With no bound left to improve, the search goes on for this many turns.
        const IDLE_TURNS: usize = 30;
        let mut idle = 0;
        while !study.unsettled().is_empty() && !study.budget.is_spent() && idle < IDLE_TURNS {
            let mut busy = false;
            if let Some(cover) = cover.as_mut().filter(|cover| !cover.is_finished()) {
                cover.advance(study, CELLS_A_TURN);
                busy = true;
            }
            self.for_each_open(study, |attack, study| {
                if let Some(envelope) =
                    envelopes[attack.extreme as usize].as_mut().filter(|envelope| !envelope.is_finished())
                {
                    envelope.advance(attack, study, 20);
                    busy = true;
                }
                attack.sample(study, 1);
            });
            idle += usize::from(!busy);
        }
    }

    /// Runs each open extreme's relaxation until it closes the gap or stalls. Unless `in_full`, it first tries the
    /// smaller one without the dual solution, which the paper found as good wherever the primal is bounded.
    fn relax(&mut self, study: &mut Study, families: Families, in_full: bool, cover: &mut Option<Cover>) {
        let (mut runs, mut too_large) = ([None, None], false);
        self.for_each_open(study, |attack, study| {
            let small =
                (!in_full && !attack.has_rays).then(|| Relaxation::new(attack, study, families, false)).flatten();
            runs[attack.extreme as usize] = small.or_else(|| Relaxation::new(attack, study, families, true));
            too_large |= runs[attack.extreme as usize].is_none();
        });
        self.too_large = too_large;
        while !study.budget.is_spent()
            && study.unsettled().iter().any(|&extreme: &Extreme| runs[extreme as usize].is_some())
        {
            // A cover that is under way keeps its turns, since it ends in an exact answer.
            cover.iter_mut().for_each(|cover| cover.advance(study, CELLS_A_TURN));
            self.for_each_open(study, |attack, study| {
                let slot = &mut runs[attack.extreme as usize];
                let Some(run) = slot else { return };
                run.advance(attack, study);
                if run.has_stalled(study.target(attack.extreme)) {
                    let grow = !run.has_dual && !study.is_settled(attack.extreme);
                    *slot = grow.then(|| Relaxation::new(attack, study, families, true)).flatten();
                }
            });
        }
    }
}
