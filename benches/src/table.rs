//! Timing, and the rows of the result.

use std::time::Instant;

pub struct Table {
    wanted: String,
}

pub fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    let _kept = std::hint::black_box(work());
    start.elapsed().as_secs_f64()
}

/// The least time of each contestant. They take turns, so that noise falls on all alike.
pub fn race<const N: usize>(mut contestants: [&mut dyn FnMut() -> f64; N]) -> [f64; N] {
    let (start, mut best) = (Instant::now(), [f64::MAX; N]);
    for _ in (0..40).take_while(|&round| round < 3 || start.elapsed().as_secs() < 2) {
        best.iter_mut().zip(&mut contestants).for_each(|(best, run)| *best = best.min(run()));
    }
    best
}

impl Table {
    pub fn new(wanted: String) -> Self {
        println!("| Work | leftcorner | Beside | Its figure | Ratio |\n|---|--:|---|--:|--:|");
        Table { wanted }
    }

    pub fn wants(&self, work: &str) -> bool {
        work.contains(&self.wanted)
    }

    pub fn times(&self, work: &str, ours: f64, peer: &str, theirs: f64) {
        self.amounts(work, ours * 1e3, peer, theirs * 1e3, "ms");
    }

    pub fn amounts(&self, work: &str, ours: f64, peer: &str, theirs: f64, unit: &str) {
        let shown = |it: f64| format!("{it:.*}", (2 - it.log10().floor() as i32).clamp(0, 2) as usize);
        println!(
            "| {work} | {} {unit} | {peer} | {} {unit} | {} |",
            shown(ours),
            shown(theirs),
            shown(theirs / ours)
        );
    }
}
