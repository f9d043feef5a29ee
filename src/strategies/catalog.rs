//! Every strategy, by name.

use super::glr::{Glr, Lookahead};
use super::moore::{Algorithm, ChartParser, Filtering, Transformation};
use super::pdt::{self, Schema};
use super::tabular::{Sharing, Tabular};
use super::{Meter, Parser};
use crate::base::limits::Exceeded;
use crate::grammar::Grammar;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Strategy {
    pub name: String,
    /// `None` for the engine.
    pub(super) recipe: Option<Recipe>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Recipe {
    Chart { algorithm: Algorithm, transformation: Transformation, follow: bool },
    Tabular(Sharing),
    Glr(Lookahead),
    Transducer(Schema),
}

const LEFT_CORNER: [(&str, Filtering); 4] = [
    ("lc1", Filtering::TopDownFirst),
    ("lc2", Filtering::BottomUpFirst),
    ("lc3", Filtering::CockeSchwartz),
    ("lc4", Filtering::FilteredCockeSchwartz),
];

const TRANSFORMATIONS: [(&str, Transformation); 4] = [
    ("", Transformation::None),
    ("+flf", Transformation::FullLeftFactoring),
    ("+plf", Transformation::PartialLeftFactoring),
    ("+bupm", Transformation::PrefixMerging),
];

const OTHERS: [(&str, Recipe); 12] = [
    ("cky", Recipe::plain(Algorithm::Cky)),
    ("earley", Recipe::plain(Algorithm::Earley)),
    ("plr", Recipe::Tabular(Sharing::Plr)),
    ("elr", Recipe::Tabular(Sharing::Elr)),
    ("pseudo-elr", Recipe::Tabular(Sharing::PseudoElr)),
    ("cp", Recipe::Tabular(Sharing::CommonPrefix)),
    ("glr", Recipe::Glr(Lookahead::None)),
    ("glr+follow", Recipe::Glr(Lookahead::Follow)),
    ("glr+lalr", Recipe::Glr(Lookahead::Lalr)),
    ("pdt-ll0", Recipe::Transducer(Schema::Ll0)),
    ("pdt-lr0", Recipe::Transducer(Schema::Lr0)),
    ("pdt-lalr1", Recipe::Transducer(Schema::Lalr1)),
];

impl Strategy {
    /// The engine comes first.
    pub fn all() -> Vec<Strategy> {
        let mut all = vec![Strategy { name: "glc".into(), recipe: None }];
        for (name, filtering) in LEFT_CORNER {
            for (suffix, transformation) in TRANSFORMATIONS {
                all.extend([("", false), ("+follow", true)].map(|(check, follow)| Strategy {
                    name: format!("{name}{suffix}{check}"),
                    recipe: Some(Recipe::Chart {
                        algorithm: Algorithm::LeftCorner(filtering),
                        transformation,
                        follow,
                    }),
                }));
            }
        }
        all.extend(OTHERS.map(|(name, recipe)| Strategy { name: name.into(), recipe: Some(recipe) }));
        all
    }
}

impl Recipe {
    const fn plain(algorithm: Algorithm) -> Recipe {
        Recipe::Chart { algorithm, transformation: Transformation::None, follow: false }
    }

    pub fn prepare(self, grammar: &Grammar, meter: &Meter<'_>) -> Result<Box<dyn Parser>, Exceeded> {
        Ok(match self {
            Recipe::Chart { algorithm, transformation, follow } => {
                Box::new(ChartParser::new(grammar, algorithm, transformation, follow)?)
            }
            Recipe::Tabular(sharing) => Box::new(Tabular::new(grammar, sharing)?),
            Recipe::Glr(lookahead) => Box::new(Glr::new(grammar, lookahead, meter)?),
            Recipe::Transducer(schema) => Box::new(pdt::compile(grammar, schema, meter)?),
        })
    }
}
