//! The chart parsers of Moore 2000, "Improved left-corner chart parsing for large context-free
//! grammars". As in the paper they share their items, their chart and their back-pointers.

mod chart;
mod cky;
mod earley;
mod left_corner;
mod rules;
mod transform;

use chart::Chart;
pub use left_corner::Filtering;
use rules::Rules;
pub use transform::Transformation;

use super::{Lattice, Meter, Parser, Table};
use crate::base::limits::Exceeded;
use crate::grammar::{Grammar, NonterminalId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    LeftCorner(Filtering),
    Cky,
    Earley,
}

pub struct ChartParser {
    algorithm: Algorithm,
    rules: Rules,
}

impl ChartParser {
    pub fn new(
        grammar: &Grammar,
        algorithm: Algorithm,
        transformation: Transformation,
        follow: bool,
    ) -> Result<Self, Exceeded> {
        Ok(ChartParser { algorithm, rules: Rules::new(&transformation.apply(grammar), follow)? })
    }

    pub fn chart<'a>(
        &'a self,
        start: NonterminalId,
        lattice: &'a Lattice<'_>,
        meter: &'a Meter<'_>,
    ) -> Chart<'a> {
        let mut chart = Chart::new(&self.rules, start, &lattice.columns, meter);
        match self.algorithm {
            Algorithm::LeftCorner(filtering) => left_corner::fill(&mut chart, filtering),
            Algorithm::Cky => cky::fill(&mut chart),
            Algorithm::Earley => earley::fill(&mut chart),
        }
        chart
    }
}

impl Parser for ChartParser {
    fn size(&self) -> usize {
        self.rules.incomplete_items()
    }

    fn parse<'a>(
        &'a self,
        start: NonterminalId,
        lattice: &'a Lattice<'_>,
        meter: &'a Meter<'_>,
    ) -> Box<dyn Table + 'a> {
        Box::new(self.chart(start, lattice, meter))
    }
}
