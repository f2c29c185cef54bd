//! `sizeup demo`: an exercise that is ready to try. Starting it again keeps its reports.

use sizeup_shared::{Role, Slug};

use super::{link, print};
use crate::{
    exchange::exercise::{self, demo},
    model::{
        access::OPERATOR,
        error::{Error, Result},
    },
    operations::{
        access::{accounts, join, sessions},
        server::Server,
    },
};

const ACCOUNT: &str = "demo";

pub(super) fn prepare(server: &Server, base: &str) -> Result<()> {
    let (app, eoc) = server.store.write(|db| {
        let slug: Slug = demo::SLUG.parse().map_err(Error::internal)?;
        let incident = match db.incident(&slug)? {
            Some(incident) if incident.info.exercise => incident,
            Some(_) => return Err(Error::Invalid("the incident named demo is no exercise".into())),
            None => demo::create(db)?,
        };
        let staff = match db.account(ACCOUNT)? {
            Some(staff) => staff,
            None => accounts::create(db, ACCOUNT, Role::Admin, OPERATOR)?,
        };
        exercise::appoint(db, &incident, ACCOUNT, true, OPERATOR)?;
        let code =
            join::create_link(db, incident, Role::Assessor, None, join::DEFAULT_DAYS, OPERATOR)?;
        Ok((join::address(server, base, &code), sessions::create_link(db, base, &staff, OPERATOR)?))
    })?;

    print(format_args!("\n{}\n", link::qr_code(&app)?))?;
    print(format_args!("Phone app: {app}\nEOC:       {eoc}\n"))?;
    print(
        "This is an exercise: the earthquake and its reports are made up. Add one of your own in the app.",
    )?;
    print("The EOC link signs you in once; each start prints a new one.")?;
    if !base.starts_with("https:") {
        print("Open the app in this computer's browser. For a phone on this network, add --lan.")?;
    }
    Ok(())
}
