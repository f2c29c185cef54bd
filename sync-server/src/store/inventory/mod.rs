//! The inventory: its editions, their buildings, and reports' links to them.
//!
//! A change writes its versions of buildings a page at a time, under an edition that no reader asks
//! for until the change is done. So phones never wait long, a failure shows nothing, and a closed
//! incident goes on reading the edition that it had.

mod buildings;
mod links;
mod rolls;
mod versions;

pub(super) use rolls::LATEST;
