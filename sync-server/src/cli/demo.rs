//! `sizeup demo`: an exercise that is ready to try. Starting it again keeps its reports.

use super::{link, print};
use crate::{exchange::exercise::demo, model::error::Result, operations::server::Server};

pub(super) fn prepare(server: &Server, base: &str) -> Result<()> {
    let (app, eoc) = server.store.write(|db| demo::prepare(server, db, base))?;

    print(format_args!("\n{}\n", link::qr_code(&app)?))?;
    print(format_args!("Phone app: {app}\nEOC:       {eoc}\n"))?;
    print(
        "This is an exercise: the disaster and its reports are made up. Add one of your own in the app.",
    )?;
    print("The EOC link signs you in once; each start prints a new one.")?;
    if !base.starts_with("https:") {
        print("Open the app in this computer's browser. For a phone on this network, add --lan.")?;
    }
    Ok(())
}
