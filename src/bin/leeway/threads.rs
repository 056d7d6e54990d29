//! The command line's host: a clock, and threads for a decomposition's agents.

use leeway::Host;
use leeway::internal::team::{Crew, Parcel, Pool, Replies, Reply};
use std::cell::RefCell;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Instant;

/// To a thread, and back.
type Line = (Sender<Parcel>, Receiver<Vec<Reply>>);

pub struct Machine {
    start: Instant,
    threads: RefCell<Vec<Line>>,
}

impl Machine {
    pub fn start() -> Self {
        Self { start: Instant::now(), threads: RefCell::default() }
    }

    /// A thread that dies drops its channels, so nothing waits for it.
    fn deliver(&self, parcels: Vec<Parcel>) -> Result<Vec<Vec<Reply>>, String> {
        let (mut threads, count, start) = (self.threads.borrow_mut(), parcels.len(), self.start);
        while threads.len() < count {
            let ((orders, inbox), (outbox, replies), mut crew) = (channel(), channel(), Crew::default());
            let clock = move || start.elapsed().as_secs_f64();
            let work =
                move || inbox.into_iter().try_for_each(|parcel| outbox.send(crew.handle(parcel, &clock))).is_ok();
            std::thread::Builder::new().spawn(work).map_err(|error| format!("a thread could not start ({error})"))?;
            threads.push((orders, replies));
        }
        let lost = |worker: usize| format!("worker {} stopped", worker + 1);
        parcels
            .into_iter()
            .enumerate()
            .try_for_each(|(worker, parcel)| threads[worker].0.send(parcel).map_err(|_| lost(worker)))?;
        (0..count).map(|worker| threads[worker].1.recv().map_err(|_| lost(worker))).collect()
    }
}

impl Pool for Machine {
    fn cores(&self) -> usize {
        std::thread::available_parallelism().map_or(1, usize::from)
    }

    fn exchange(&self, parcels: Vec<Parcel>) -> Replies<'_> {
        Box::pin(std::future::ready(self.deliver(parcels)))
    }
}

impl Host for Machine {
    fn seconds(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    fn pool(&self) -> Option<&dyn Pool> {
        Some(self)
    }
}
