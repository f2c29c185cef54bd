//! What can be done for a batch before its turn to write. Most revisions start a report, and all
//! that follows from such a one can be worked out with no write lock.

use std::{collections::HashMap, sync::Arc};

use jiff::Timestamp;
use sizeup_shared::{Message, Revision, RevisionId};
use uuid::Uuid;

use super::{Forwarded, Parsed, inputs::DeriveInputs, parse::Offered};
use crate::{
    model::{
        access::Caller,
        clock_correction::Clocks,
        error::Result,
        ids::{Edition, Position},
        inventory::Building,
        reconcile::{Entry, Reconciled, reconcile, to_millisecond},
    },
    store::Body,
};

/// Who sent a batch, and when.
pub(super) struct Arrival {
    pub(super) caller: Caller,
    pub(super) inputs: Arc<DeriveInputs>,
    pub(super) clocks: Clocks,
    /// Sorted.
    relayed: Vec<RevisionId>,
}

impl Arrival {
    /// With no position yet.
    pub(super) fn entry(&self, revision: Revision, forwarded: Option<Forwarded>) -> Entry {
        let Forwarded { sender, form_version, clock_correction, relayed, .. } = forwarded
            .unwrap_or_else(|| {
                let relayed = self.relayed.binary_search(&revision.id).is_ok();
                Forwarded {
                    report: revision.report,
                    sender: self.caller.actor.as_owner(),
                    form_version: None,
                    clock_correction: self.clocks.correction(&revision, relayed),
                    relayed,
                }
            });
        let newest =
            || self.inputs.forms.newest(&revision.form).map(|(version, _)| version.clone());
        Entry {
            position: Position::default(),
            form_version: revision.form_version.clone().or(form_version).or_else(newest),
            received_at: self.clocks.now,
            sender,
            clock_correction,
            relayed,
            revision,
            review: None,
            reviewed_at: None,
        }
    }
}

pub(super) enum Item {
    Malformed(Message),
    Fresh(Box<Fresh>),
    /// It needs its report's history.
    Later(Box<(Revision, Option<Forwarded>)>),
}

/// A revision, and its report as it will be if the log has no other revision of it.
pub(super) struct Fresh {
    /// Without its answers, which are in `body`, so that a batch takes little memory while it waits.
    pub(super) entry: Entry,
    pub(super) body: Body,
    pub(super) reconciled: Reconciled,
}

pub(super) struct Prepared {
    pub(super) arrival: Arrival,
    /// Each after its id as the client spelled it.
    pub(super) items: Vec<(Option<String>, Item)>,
    /// The fresh ones, once they are stored.
    pub(super) spent: (Vec<(Entry, Body)>, Vec<Reconciled>),
}

impl Prepared {
    /// `find` gives the buildings of an edition that have some keys.
    pub(super) fn new(
        caller: &Caller,
        batch: Parsed,
        inputs: Arc<DeriveInputs>,
        find: impl FnOnce(Edition, &[i64]) -> Result<Vec<Building>>,
    ) -> Result<Self> {
        let Parsed { offered, sent_at, relayed, .. } = batch;
        let clocks = Clocks {
            opened: caller.incident.created_at,
            now: to_millisecond(Timestamp::now()),
            sender: sent_at,
        };
        let arrival = Arrival { caller: caller.clone(), inputs, clocks, relayed };
        let names = |revision: &Revision| {
            [(true, Uuid::from(revision.id)), (false, revision.report.into())]
        };
        let mut uses = HashMap::<_, u32>::new();
        offered
            .iter()
            .flat_map(|offered| &offered.revision)
            .flat_map(names)
            .for_each(|name| *uses.entry(name).or_default() += 1);

        let items = offered.into_iter().map(|Offered { id, revision, forwarded }| {
            let item = match revision {
                Err(why) => Item::Malformed(why),
                Ok(revision)
                    if forwarded.is_none()
                        && revision.parents.is_empty()
                        && names(&revision).iter().all(|name| uses[name] == 1) =>
                {
                    let (mut entry, DeriveInputs { forms, counties, .. }) =
                        (arrival.entry(revision, None), &*arrival.inputs);
                    match reconcile(std::slice::from_ref(&entry), forms, counties) {
                        Some(reconciled) => {
                            let body = Body::of(&entry.revision)?;
                            entry.revision.answers.clear();
                            Item::Fresh(Fresh { entry, body, reconciled }.into())
                        }
                        None => Item::Later((entry.revision, None).into()),
                    }
                }
                Ok(revision) => Item::Later((revision, forwarded).into()),
            };
            Ok((id, item))
        });
        let mut items = items.collect::<Result<Vec<_>>>()?;
        let fresh = items.iter_mut().filter_map(|(_, item)| match item {
            Item::Fresh(fresh) => Some((None, &mut fresh.reconciled)),
            _ => None,
        });
        let linker = arrival.inputs.linker();
        linker.attach(fresh, |keys| find(linker.edition, keys))?;
        Ok(Self { items, arrival, spent: Default::default() })
    }
}
