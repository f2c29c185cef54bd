//! The demo, and its earthquake's made-up teams. Each is a real device core, which joins, fills forms and syncs through
//! the server's own routes.

use std::{
    net::SocketAddr,
    sync::{
        Arc,
        atomic::{AtomicI64, Ordering},
    },
    time::Duration,
};

use axum::{
    Router,
    body::{Body, to_bytes},
    extract::ConnectInfo,
    http::Request,
};
use jiff::{SignedDuration, Timestamp, tz::Offset};
use serde::Deserialize;
use serde_json::Value;
use sizeup_mobile::device::{
    Change, Device, Environment, IncidentKey,
    sync::{HttpReply, HttpRequest, JoinLink, Round, Unreachable},
};
use sizeup_shared::{
    Answers, FormId, Moment, Role, Slug,
    place::{Fix, Geometry, LonLat},
    wire::IncidentInfo,
};
use tokio::runtime::Handle;
use tower::ServiceExt;
use uuid::Uuid;

use crate::{
    model::{
        access::{AccountRole, OPERATOR},
        counties,
        error::{Error, Result},
        incident::Incident,
        query::Filter,
    },
    operations::{
        access::{accounts, join, sessions},
        forms, incidents,
        server::Server,
        settings,
    },
    store::Db,
};

const SLUG: &str = "demo";
const ACCOUNT: &str = "demo";
/// How long ago the ground shook, when the demo is first started.
const HOURS: i64 = 6;
const FIRST_BUILDINGS: usize = 120;
/// More follow, one in each pause, until there are this many reports.
const MOST_REPORTS: i64 = 600;
const PAUSE: Duration = Duration::from_secs(15);

#[derive(Deserialize)]
struct Scenario {
    name: String,
    zone: String,
    epicentre: LonLat,
    note: String,
    teams: Vec<String>,
    towns: Vec<Town>,
    building: Kind,
    public: Kind,
    statuses: Vec<Kind>,
}

#[derive(Deserialize)]
struct Town {
    name: String,
    #[serde(flatten)]
    at: LonLat,
}

#[derive(Deserialize)]
struct Kind {
    form: FormId,
    answers: Vec<Answers>,
}

fn scenario() -> Result<Scenario> {
    serde_saphyr::from_str(include_str!("../../../demo/scenario.yaml")).map_err(Error::internal)
}

/// Makes the exercises and their account unless they exist. Gives a join link and a sign-in link,
/// which both lead to the town's exercise if there is one.
pub(crate) fn prepare(server: &Server, db: &mut Db, base: &str) -> Result<(String, String)> {
    let slug: Slug = SLUG.parse().map_err(Error::internal)?;
    let incident = match db.incident(&slug)? {
        Some(incident) if incident.info.exercise => incident,
        Some(_) => return Err(Error::Invalid("the incident named demo is no exercise".into())),
        None => create(db)?,
    };
    let staff = match db.account(ACCOUNT)? {
        Some(staff) => staff,
        None => accounts::create(db, ACCOUNT, AccountRole::Admin, OPERATOR)?,
    };
    super::appoint(db, &incident, ACCOUNT, true, OPERATOR)?;
    let town = super::town::prepare(db)?;
    if let Some(town) = &town {
        super::appoint(db, town, ACCOUNT, true, OPERATOR)?;
    }
    let incident = town.unwrap_or(incident);
    let code = join::create_link(db, incident, Role::Assessor, None, join::DEFAULT_DAYS, OPERATOR)?;
    Ok((join::address(server, base, &code), sessions::create_link(db, base, &staff, OPERATOR)?))
}

/// Makes the exercise with its script, and starts its clock.
fn create(db: &mut Db) -> Result<Incident> {
    let scenario = scenario()?;
    let info = IncidentInfo {
        slug: SLUG.parse().map_err(Error::internal)?,
        name: scenario.name,
        exercise: true,
    };
    let incident = incidents::create(db, &info, OPERATOR)?;
    settings::change(db, incident.key, OPERATOR, "incident.settings", |settings| {
        settings.zone = Some(scenario.zone);
        settings.starts_at = Some(Timestamp::now() - SignedDuration::from_hours(HOURS));
        settings.area = scenario
            .towns
            .iter()
            .filter_map(|town| Some(counties::built_in().at(town.at)?.fips.clone()))
            .collect();
        Ok(String::new())
    })?;
    for kind in &scenario.statuses {
        forms::offer(db, incident.key, &kind.form, &[Role::Assessor], OPERATOR)?;
    }
    super::import(db, &incident, include_bytes!("../../../demo/msel.csv"), OPERATOR)?;
    super::run_clock(db, &incident, true, OPERATOR)?;
    Ok(incident)
}

/// Can be put back, so that the first reports seem to have been started over the past hours.
#[derive(Clone, Default)]
struct Watch(Arc<AtomicI64>);

impl Environment for Watch {
    fn now(&self) -> Moment {
        Moment::new(
            Timestamp::now() - SignedDuration::from_secs(self.0.load(Ordering::Relaxed)),
            Offset::UTC,
        )
    }

    fn new_id(&self) -> Uuid {
        Uuid::now_v7()
    }
}

struct Phone {
    device: Device,
    incident: IncidentKey,
    watch: Watch,
}

#[derive(Clone)]
struct Network(Router, Handle);

impl Network {
    fn carry(
        &self,
        HttpRequest { method, url, headers, body, .. }: HttpRequest,
    ) -> Result<HttpReply, Unreachable> {
        let request = Request::builder()
            .method(method)
            .uri(url)
            .extension(ConnectInfo(SocketAddr::from(([127, 0, 0, 1], 0))));
        let request =
            headers.into_iter().fold(request, |request, (name, value)| request.header(name, value));
        let request = request.body(Body::from(body)).map_err(|_| Unreachable)?;
        self.1.block_on(async {
            let Ok(response) = self.0.clone().oneshot(request).await;
            let status = response.status().as_u16();
            Ok(HttpReply {
                status,
                body: to_bytes(response.into_body(), usize::MAX)
                    .await
                    .map_err(|_| Unreachable)?
                    .into(),
            })
        })
    }
}

type Attempt<T> = Result<T, Box<dyn std::error::Error>>;

impl Phone {
    /// Its reports are kept in the data folder, so that it is the same phone at each start.
    fn open(
        server: &Server,
        network: &Network,
        incident: &Incident,
        number: usize,
        team: Option<String>,
    ) -> Attempt<Self> {
        let folder = server.storage.data.join("demo-phones");
        std::fs::create_dir_all(&folder)?;
        let watch = Watch::default();
        let mut device = Device::open(
            rusqlite::Connection::open(folder.join(format!("{number}.db")))?,
            watch.clone(),
        )?;
        if let Some(joined) = device.incidents()?.first() {
            return Ok(Self { incident: joined.key, device, watch });
        }
        let role = if team.is_some() { Role::Assessor } else { Role::Public };
        let code = server
            .store
            .write(|db| join::create_link(db, incident.clone(), role, team, 1, OPERATOR))?;
        let link: JoinLink = join::address(server, "http://demo.invalid", &code).parse()?;
        let reply = network.carry(device.join_request(&link)?);
        Ok(Self { incident: device.join(&link, reply)?, device, watch })
    }

    /// The nearer to the epicentre, the worse it is likely to be.
    fn file(&self, scenario: &Scenario, kind: &Kind, town: &Town, seconds_ago: i64) -> Attempt<()> {
        let mildness = (town.at.metres_to(scenario.epicentre) / 160_000.0 + fastrand::f64() * 0.65
            - 0.1)
            .clamp(0.0, 0.99);
        let answers = &kind.answers[(mildness * kind.answers.len() as f64) as usize];
        self.watch.0.store(seconds_ago, Ordering::Relaxed);
        let report = self.device.start_draft(self.incident, &kind.form);
        self.watch.0.store(0, Ordering::Relaxed);
        let (report, near) = (report?, |degrees: f64| {
            ((degrees + (fastrand::f64() - 0.5) * 0.02) * 1e5).round() / 1e5
        });
        let geometry = Geometry::Point(vec![near(town.at.lon), near(town.at.lat)]);
        self.device.change_draft(report, Change::Place { geometry, fix: Fix::by("pin") })?;
        for (name, value) in
            answers.clone().into_iter().chain([("notes".to_owned(), scenario.note.as_str().into())])
        {
            let worded = value.as_str().map(|text| {
                text.replace('#', &fastrand::u32(1..10_000).to_string()).replace('@', &town.name)
            });
            self.device.change_draft(
                report,
                Change::Answer { name, value: worded.map_or(value, Value::from) },
            )?;
        }
        Ok(self.device.submit(report).map(drop)?)
    }

    fn sync(&mut self, network: &Network) -> Attempt<()> {
        let mut round = Round::new(self.incident);
        while let Some(request) = self.device.next_request(&mut round)? {
            self.device.take_reply(&mut round, network.carry(request))?;
        }
        Ok(())
    }
}

/// Returns once the first reports are in. More follow for as long as the server runs.
pub(crate) fn populate(server: &Arc<Server>, router: Router, runtime: Handle) -> Result<()> {
    super::town::populate(server)?;
    let (scenario, network) = (scenario()?, Network(router, runtime));
    let incident =
        server.store.read(|db| incidents::find(db, &SLUG.parse().map_err(Error::internal)?))?;
    let (server, key) = (server.clone(), incident.key);
    let count = move |server: &Server| {
        server
            .store
            .read(|db| db.count_reports(key, &Filter::default(), i64::MAX))
            .map(|(count, _)| count)
    };
    if incident.closed || count(&server)? >= MOST_REPORTS {
        return Ok(());
    }
    let start = || -> Attempt<Vec<Phone>> {
        let teams = scenario.teams.iter().cloned().map(Some).chain([None]).enumerate();
        let mut phones: Vec<_> = teams
            .map(|(number, team)| Phone::open(&server, &network, &incident, number, team))
            .collect::<Attempt<_>>()?;
        if count(&server)? == 0 {
            let (teams, earlier) = (scenario.teams.len(), || fastrand::i64(0..HOURS * 3_000));
            for (index, town) in scenario.towns.iter().cycle().take(FIRST_BUILDINGS).enumerate() {
                phones[index % teams].file(&scenario, &scenario.building, town, earlier())?;
            }
            for (index, town) in scenario.towns.iter().enumerate() {
                scenario.statuses.iter().try_for_each(|kind| {
                    phones[index % teams].file(&scenario, kind, town, earlier())
                })?;
                phones[teams].file(&scenario, &scenario.public, town, earlier())?;
            }
            phones.iter_mut().try_for_each(|phone| phone.sync(&network))?;
        }
        Ok(phones)
    };
    let mut phones =
        start().map_err(|why| Error::Setup(format!("the demo's teams could not report: {why}")))?;
    std::thread::spawn(move || {
        while count(&server).is_ok_and(|count| count < MOST_REPORTS) {
            std::thread::sleep(PAUSE);
            let (phone, town) = (
                &mut phones[fastrand::usize(..scenario.teams.len())],
                &scenario.towns[fastrand::usize(..scenario.towns.len())],
            );
            // Closing the incident or revoking a phone, as a newcomer may try, stops the teams.
            if phone
                .file(&scenario, &scenario.building, town, 0)
                .and_then(|()| phone.sync(&network))
                .is_err()
            {
                return;
            }
        }
    });
    Ok(())
}
