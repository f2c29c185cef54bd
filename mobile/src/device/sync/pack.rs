//! Fetching the team's pack, and who has been to its buildings.

use serde::de::IgnoredAny;
use sizeup_shared::wire::pack::{Visits, chunk_name, read_chunk};

use super::{HttpReply, HttpRequest, Round, Trouble, Unreachable, trouble::read};
use crate::device::{Device, buildings::PackStep, incidents::Access};

/// A visit as JSON, roughly.
const BYTES_PER_VISIT: usize = 192;

pub(super) fn prepare(access: &Access, step: &PackStep, budget: usize) -> HttpRequest {
    let route = match step {
        PackStep::Manifest => "pack".to_owned(),
        PackStep::Chunk(name) => format!("pack/{name}"),
        PackStep::Visits(after) => {
            format!("visits?after={after}&limit={}", budget.div_ceil(BYTES_PER_VISIT))
        }
    };
    access.request("GET", &route, Vec::new())
}

impl Device {
    pub(super) fn settle_pack(
        &self,
        round: &mut Round,
        step: PackStep,
        reply: Result<HttpReply, Unreachable>,
    ) -> Result<(), Trouble> {
        let incident = round.incident;
        match (step, reply) {
            (PackStep::Manifest, reply) => self.save_manifest(incident, &read(reply)?)?,
            (PackStep::Chunk(name), Ok(HttpReply { status: 200, body })) => {
                // Only its hash tells a chunk from a sign-in portal's page.
                let buildings = (chunk_name(&body) == name).then(|| read_chunk(&body)).flatten();
                self.save_chunk(incident, &name, &buildings.ok_or(Trouble::Intercepted)?)?;
            }
            (PackStep::Chunk(_), reply) => {
                let trouble = read::<IgnoredAny>(reply).err().unwrap_or(Trouble::Intercepted);
                if trouble.code() != Some("not_found") || round.fresh_starts == 0 {
                    return Err(trouble);
                }
                round.fresh_starts -= 1;
                self.ask_for_manifest_again(incident)?;
            }
            (PackStep::Visits(_), reply) => {
                let page: Visits = read(reply)?;
                self.save_visits(incident, &page)?;
                round.has_visits = !page.more;
            }
        }
        Ok(())
    }
}
