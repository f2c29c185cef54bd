//! What people do with the inventory, besides importing files: undo, add, correct, look up and link.

mod by_hand;
mod change;
pub(crate) mod detail;
mod found;
pub(crate) mod links;
pub(crate) mod lookup;

pub(crate) use by_hand::{add, correct, remove};
pub(crate) use change::{Change, STOPPED};
pub(crate) use found::add_found;

use super::server::Server;
use crate::{
    formats::display::counted,
    model::{
        error::{Error, Result},
        ids::Edition,
        inventory::{Roll, RollKind},
    },
};

/// Puts the buildings that a file changed back as they were. Only the last file that stands can be
/// undone, since later ones have built on those before.
pub(crate) fn undo(server: &Server, wanted: Option<Edition>, who: &str) -> Result<Vec<String>> {
    const PAGE: i64 = 1_000;
    let last = || -> Result<Roll> {
        let last = server.store.read(|db| db.rolls())?.into_iter().find(Roll::is_standing_file);
        let last =
            last.ok_or_else(|| Error::Invalid("No import of buildings is left to undo.".into()))?;
        if wanted.is_some_and(|wanted| wanted != last.edition) {
            return Err(Error::Invalid(format!(
                "Only the last import can be undone, and that is now {}.",
                last.name
            )));
        }
        Ok(last)
    };
    let Roll { edition, name, .. } = last()?;
    Change::run(server, RollKind::Undoing, &name, who, None, |change| {
        if last()?.edition != edition {
            return Err(Error::Invalid(
                "Someone else has just changed the inventory. Look again.".into(),
            ));
        }
        let (mut removed, mut restored) = (0, 0);
        for first in (1..=change.last_number().0).step_by(PAGE as usize) {
            let (numbers, earlier) = server.store.read(|db| -> Result<_> {
                let numbers = db.buildings_changed_by(edition, first..=first + PAGE - 1)?;
                let earlier = db.buildings_numbered(Edition(edition.0 - 1), &numbers)?;
                Ok((numbers, earlier))
            })?;
            change.rows += numbers.len() as i64;
            change.replace(&numbers, &earlier)?;
            removed += (numbers.len() - earlier.len()) as i64;
            restored += earlier.len() as i64;
        }
        change.undoes = Some(edition);
        let [removed, restored] =
            [removed, restored].map(|own| counted(own, "building", "buildings"));
        Ok(vec![format!("Removed {removed}, and put {restored} back as before.")])
    })
}
