//! What staff post about areas.

use axum::extract::Path;

use crate::{
    formats::{display::counted, typed},
    model::{
        error::{Error, Result},
        ids::AreaId,
    },
    operations::{
        areas::{self, Source},
        server::Server,
    },
    web::eoc::{Acting, Done, Fields},
};

fn source(fields: &Fields) -> Result<Source> {
    Ok(match fields.text("from") {
        "drawn" => Source::Drawn(serde_json::from_str(fields.text("corners")).unwrap_or_default()),
        "file" => Source::File(fields.file()?.bytes()?),
        "streets" => Source::Streets(fields.all("street").map(str::to_owned).collect()),
        "all" => Source::AllBuildings,
        other => match other.strip_prefix("overlay:") {
            Some(name) => Source::Overlay(name.to_owned()),
            None => return Err(Error::Invalid("Choose what the area is made from.".into())),
        },
    })
}

pub(super) async fn add(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .run(move |server, acting| {
            let name = fields.required("name", "The area's name", typed::label)?;
            let (team, source) =
                (fields.optional("team", "The team", typed::label)?, source(&fields)?);
            let outline = server.store.read(|db| source.outline(db, acting.key()))?;
            server.store.write(|db| {
                areas::add(db, acting.key(), &name, team.as_deref(), outline, acting.who())
            })?;
            Ok(Done::said(format!("{name} is added.")).go(acting.page("areas")))
        })
        .await
}

/// Between the teams that are ticked, or else into so many `parts` with no team.
fn split(server: &Server, acting: &Acting, id: AreaId, fields: &Fields) -> Result<Vec<AreaId>> {
    let teams =
        fields.all("among").map(|own| typed::label(own).map_err(|why| Error::Invalid(why.into())));
    let teams = teams.collect::<Result<Vec<_>>>()?;
    let count = fields.optional("parts", "The number of parts", typed::whole_number)?;
    let count = count.map_or(teams.len(), |count| count as usize);
    if count < teams.len().max(2) {
        return Err(Error::Invalid(
            "Tick two teams or more, or give a number of parts that is no fewer than the teams."
                .into(),
        ));
    }
    let outlines = server.store.read(|db| areas::plan_split(db, acting.key(), id, count))?;
    let parts =
        outlines.into_iter().zip(teams.into_iter().map(Some).chain(std::iter::repeat(None)));
    server.store.write(|db| areas::split(db, acting.key(), id, parts.collect(), acting.who()))
}

pub(super) async fn change(
    acting: Acting,
    Path((_, id)): Path<(String, String)>,
    fields: Fields,
) -> Result<Done> {
    acting
        .run(move |server, acting| {
            let (key, who, id) = (acting.key(), acting.who(), super::id_in(&id)?);
            let (said, parts) = match fields.text("do") {
                "give" => {
                    let (team, seen) = (
                        fields.optional("team", "The team", typed::label)?,
                        fields.all("was").next(),
                    );
                    return server
                        .store
                        .write(|db| areas::give(db, key, id, team.as_deref(), seen, who))
                        .map(Done::said);
                }
                "restore" => {
                    let parts = fields.all("part").map(super::id_in).collect::<Result<Vec<_>>>()?;
                    return server
                        .store
                        .write(|db| areas::restore(db, key, id, &parts, who))
                        .map(|()| Done::said("Undone."));
                }
                "split" => {
                    let parts = split(server, acting, id, &fields)?;
                    (
                        format!(
                            "It is split into {}.",
                            counted(parts.len() as i64, "area", "areas")
                        ),
                        parts,
                    )
                }
                "remove" => {
                    let name = server.store.write(|db| areas::remove(db, key, id, who))?;
                    (format!("{name} is removed. Its reports stay."), Vec::new())
                }
                _ => return Err(Error::Invalid("Choose give, split or remove.".into())),
            };
            let undo = parts
                .iter()
                .map(|part| ("part", part.to_string()))
                .chain([("do", "restore".to_owned())]);
            Ok(Done::said(said).undone_by(acting.page(format!("areas/{id}")), undo.collect()))
        })
        .await
}
