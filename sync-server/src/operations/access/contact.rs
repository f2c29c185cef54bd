//! When each phone was last heard from, who holds it, and what it said that it had not sent.

use jiff::{SignedDuration, Timestamp};
use sizeup_shared::{Role, wire::holder_from_header};

use crate::{
    model::{
        access::{Actor, ActorKind, Contact},
        error::StoreError,
    },
    operations::server::Server,
};

/// A phone that has nothing new to say costs no more than one commit in this time.
const EVERY: SignedDuration = SignedDuration::from_mins(5);

/// `unsent` is the phone's header: its reports, a comma, and its photos.
pub(crate) fn note(server: &Server, actor: &Actor, unsent: &str) {
    let counts = unsent
        .split_once(',')
        .and_then(|(reports, photos)| reports.parse::<u32>().ok().zip(photos.parse::<u32>().ok()));
    let Some((reports, photos)) = counts.filter(|_| actor.kind == ActorKind::Device) else {
        return;
    };
    let now = Contact { at: Timestamp::now(), reports: reports.into(), photos: photos.into() };
    let is_known = |last: Contact| {
        Contact { at: now.at, ..last } == now && now.at.duration_since(last.at) < EVERY
    };
    // A full disk must not keep a phone from reading, and the next contact tries again.
    let _: Result<(), StoreError> =
        server.store.read(|db| db.last_contact(actor.id)).and_then(|last| {
            if last.is_some_and(is_known) {
                Ok(())
            } else {
                server.store.write(|db| db.set_contact(actor.id, now))
            }
        });
}

/// `holder` is the phone's header. The public stay anonymous.
pub(crate) fn note_holder(server: &Server, actor: &Actor, holder: &str) {
    if actor.kind != ActorKind::Device || actor.role != Role::Assessor {
        return;
    }
    let holder = holder_from_header(holder);
    // As above, the next contact tries again.
    let _: Result<(), StoreError> = server.store.read(|db| db.holder(actor.id)).and_then(|known| {
        if known == holder {
            Ok(())
        } else {
            server.store.write(|db| db.set_holder(actor.id, holder.as_deref()))
        }
    });
}
