//! Stops a strategy that takes too long or too much.
//!
//! It stops by unwinding, as cancellation does, so the algorithms have no error paths.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::Instant;

use crate::base::Poll;
use crate::base::limits::{Exceeded, FOREST_MEGABYTES};

#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// For preparing, and for all the samples together.
    pub seconds: f64,
    /// For any one table, by an estimate.
    pub megabytes: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stopped {
    Time,
    Memory,
    Limit(Exceeded),
}

pub struct Meter<'a> {
    budget: Budget,
    began: Instant,
    ticks: Cell<u32>,
    poll: Poll<'a>,
}

impl Budget {
    pub const USUAL_SECONDS: f64 = 10.0;

    /// With as much memory as a forest may have.
    pub fn seconds(seconds: f64) -> Budget {
        Budget { seconds, megabytes: FOREST_MEGABYTES.value() }
    }

    pub(super) fn spend<T>(
        self,
        poll: Poll<'_>,
        work: impl FnOnce(&Meter<'_>) -> Result<T, Exceeded>,
    ) -> Result<T, Stopped> {
        let meter = Meter { budget: self, began: Instant::now(), ticks: Cell::new(0), poll };
        match catch_unwind(AssertUnwindSafe(|| work(&meter))).map_err(|cause| cause.downcast::<Stopped>()) {
            Ok(done) => done.map_err(Stopped::Limit),
            Err(Ok(stopped)) => Err(*stopped),
            Err(Err(other)) => resume_unwind(other),
        }
    }

    pub fn explain(self, stopped: Stopped) -> String {
        match stopped {
            Stopped::Time => format!("over the time budget of {} s", self.seconds),
            Stopped::Memory => format!("over the memory budget of {} MB", self.megabytes),
            Stopped::Limit(exceeded) => exceeded.to_string(),
        }
    }
}

impl Meter<'_> {
    /// For inner loops. Now and then it looks at the clock, and asks how many bytes are in use.
    #[inline]
    pub fn tick(&self, bytes: impl FnOnce() -> usize) {
        if self.ticks.replace(self.ticks.get().wrapping_add(1)).is_multiple_of(1024) {
            self.check(bytes());
        }
    }

    pub fn poll(&self) {
        self.check(0);
    }

    pub fn check(&self, bytes: usize) {
        (self.poll)();
        if self.began.elapsed().as_secs_f64() > self.budget.seconds {
            resume_unwind(Box::new(Stopped::Time));
        }
        if bytes > self.budget.megabytes.saturating_mul(1 << 20) {
            resume_unwind(Box::new(Stopped::Memory));
        }
    }
}
