//! What the EOC's map draws, bounded so that any number of sites is small.

mod shapes;
mod symbols;

pub(crate) use shapes::{Fit, MOST_VERTICES_EACH, fit};
pub(crate) use symbols::{Squares, extent};
