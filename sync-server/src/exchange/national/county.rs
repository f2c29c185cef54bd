//! Get my county: asking for a county's buildings, values and streets, and stopping that.

use jiff::Timestamp;
use sizeup_shared::{CountyFips, suggestion};

use super::sources::Addresses;
use crate::{
    model::{
        counties,
        error::{Error, Result},
        fetch::{Fetch, FetchStage, NationalSource},
        ids::IncidentKey,
    },
    store::Db,
};

pub(crate) struct Request<'a> {
    pub(crate) county: CountyFips,
    /// With none, streets are not fetched.
    pub(crate) incident: Option<IncidentKey>,
    /// Whether the streets may replace a basemap that came from elsewhere.
    pub(crate) may_replace: bool,
    pub(crate) who: &'a str,
}

/// By its code, or by its name and state.
pub(crate) fn named(text: &str) -> Result<CountyFips> {
    let all = counties::built_in();
    let advice = "Write one county, as in \"Shelby, Tennessee\", or its FIPS code";
    Err(Error::Invalid(match all.named(text)[..] {
        [only] => return Ok(only.fips.clone()),
        [] => {
            let names = Vec::from_iter(all.iter().map(|county| all.name(Some(&county.fips))));
            let nearest = suggestion(text, names.iter().map(String::as_str));
            format!("No county is named {text}{nearest}\n{advice}.")
        }
        [first, second] => {
            let [first, second] =
                [first, second].map(|own| format!("{} ({})", own.fips, own.state));
            format!("{text} may be {first} or {second}. {advice}.")
        }
        ref several => format!("{text} names {} counties. {advice}.", several.len()),
    }))
}

/// Queues the county's sources, and says which they are. After a failure or a stop, those that are
/// done are not fetched again.
pub(crate) fn request(
    db: &mut Db,
    addresses: &Addresses,
    request: &Request<'_>,
) -> Result<Vec<NationalSource>> {
    let Request { county, incident, may_replace, who } = request;
    let is_wanted = |source| source != NationalSource::Streets || incident.is_some();
    let mut earlier = db.fetches()?;
    earlier.retain(|fetch| fetch.county == *county && is_wanted(fetch.source));
    let is_resumed =
        earlier.iter().any(|fetch| fetch.stage.is_open() || fetch.stage.is_unfinished());
    let mut queued = Vec::new();
    for &source in NationalSource::ALL.iter().filter(|source| is_wanted(**source)) {
        let incident = incident.filter(|_| source == NationalSource::Streets);
        let before = earlier.iter().find(|own| own.source == source && own.incident == incident);
        match before.map(|own| own.stage) {
            Some(FetchStage::Done) if is_resumed => continue,
            Some(stage) if stage.is_under_way() => {}
            _ => db.save_fetch(&Fetch {
                county: county.clone(),
                source,
                address: addresses.of(source, county),
                incident,
                may_replace: *may_replace,
                who: (*who).to_owned(),
                stage: FetchStage::Waiting,
                done: 0,
                total: None,
                said: String::new(),
                worker: None,
                basemap: before.and_then(|own| own.basemap.clone()),
                updated_at: Timestamp::now(),
            })?,
        }
        queued.push(source);
    }
    db.audit(*incident, who, "county.fetch", county.as_str())?;
    Ok(queued)
}

/// Stops the county's downloads. A source that is already being loaded is loaded to its end.
pub(crate) fn stop(
    db: &mut Db,
    county: &CountyFips,
    incident: IncidentKey,
    who: &str,
) -> Result<()> {
    for fetch in db.fetches()?.into_iter().filter(|fetch| fetch.county == *county) {
        if matches!(fetch.stage, FetchStage::Waiting | FetchStage::Fetching) {
            db.save_fetch(&Fetch {
                stage: FetchStage::Stopped,
                updated_at: Timestamp::now(),
                ..fetch
            })?;
        }
    }
    Ok(db.audit(Some(incident), who, "county.stop", county.as_str())?)
}
