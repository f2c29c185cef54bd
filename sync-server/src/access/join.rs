//! Join links: one for a team, traded by each phone for a token of its own.

use jiff::{SignedDuration, Timestamp};
use sizeup_shared::{Role, wire::Joined};

use super::{ActorKind, NewActor, Refusal, Secret, create_token, team_for};
use crate::{
    error::{Error, Result},
    incidents,
    server::Server,
    store::{Db, Incident, JoinLink},
};

pub(crate) const DEFAULT_DAYS: u16 = 30;

pub(crate) fn create_link(
    db: &mut Db,
    incident: Incident,
    role: Role,
    team: Option<String>,
    days: u16,
) -> Result<Secret> {
    if !matches!(role, Role::Assessor | Role::Public) {
        return Err(Error::Invalid(format!("a join link is for assessor or public, not {role}")));
    }
    let now = Timestamp::now();
    let expires_at = now + SignedDuration::from_hours(24 * i64::from(days));
    let code = Secret::generate()?;
    let link = JoinLink { incident, role, team: team_for(role, team)?, expires_at };
    db.insert_join_link(&code.hash(), &link, now)?;
    Ok(code)
}

/// The code follows a `#`, so that it reaches no proxy's log.
pub(crate) fn address(base: &str, code: &Secret) -> String {
    format!("{base}/app/#join={}", code.reveal())
}

pub(crate) fn join(server: &Server, code: &Secret) -> Result<Joined> {
    server.store.write(|db| {
        let link = db.join_link(&code.hash())?.ok_or(Refusal::BadLink(
            "This server does not know that join link. Check that you have all of it.",
        ))?;
        if link.expires_at <= Timestamp::now() {
            return Err(Refusal::BadLink("This join link has expired. Ask for a new one.").into());
        }
        let new =
            NewActor { kind: ActorKind::Device, name: None, role: link.role, team: link.team };
        let (actor, token) = create_token(db, &link.incident, &new)?;
        let briefing = incidents::briefing(server, db, &link.incident, &actor)?;
        Ok(Joined { token: token.reveal().to_owned(), briefing })
    })
}
