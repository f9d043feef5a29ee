//! Trees and prose as text. Whatever came from the user stays text in every form.

pub mod outline;
pub mod prose;
pub mod readings;
