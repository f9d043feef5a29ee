//! Trees and prose as text and as pictures. Whatever came from the user stays text in every form.

pub mod forest_grammar;
pub mod outline;
pub mod picture;
pub mod prose;
pub mod readings;
pub mod steps;
pub mod table;
