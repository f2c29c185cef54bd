//! What teams, the public and staff do at random, done both to a server and to a plain list.

use fastrand::Rng;
use jiff::{SignedDuration, Timestamp};
use serde_json::{Value, json};

use super::plain::{LEVELS, Report};
use crate::harness::{Api, MEMPHIS, Server, Staff, at, edit, filed, report_id, with};

pub(super) const COUNTIES: [(&str, [f64; 2]); 2] = [("47157", MEMPHIS), ("47167", [-89.65, 35.56])];

pub(super) struct History {
    pub(super) seed: u64,
    pub(super) server: Server,
    pub(super) staff: Staff,
    pub(super) partner: Api,
    pub(super) reports: Vec<Report>,
    pub(super) steps: Vec<&'static str>,
    team: Api,
    public: Api,
    rng: Rng,
    now: Timestamp,
    /// The latest revision of each report, or null for an imported one.
    heads: Vec<Value>,
    /// For each house that takes more reports, its number and its county.
    houses: Vec<(usize, usize)>,
    /// The reports of each import that has not been undone.
    imports: Vec<(String, Vec<usize>)>,
    last_number: usize,
}

impl History {
    pub(super) fn new(seed: u64) -> Self {
        let server = Server::running();
        let [partner, team, public] =
            ["partner", "assessor", "public"].map(|role| server.api(role));
        Self {
            staff: Staff::of(&server),
            rng: Rng::with_seed(seed),
            now: Timestamp::now(),
            seed,
            server,
            partner,
            team,
            public,
            reports: Vec::new(),
            steps: Vec::new(),
            heads: Vec::new(),
            houses: Vec::new(),
            imports: Vec::new(),
            last_number: 0,
        }
    }

    pub(super) fn step(&mut self) {
        let done = match self.rng.u8(..20) {
            _ if self.reports.len() < 3 => None,
            ..3 => self.revise(),
            3..7 => self.review(),
            7..10 => self.join(),
            10..12 => self.split(),
            12 => Some(self.import()),
            13 => self.undo_import(),
            _ => None,
        };
        let kind = done.unwrap_or_else(|| self.report());
        self.steps.push(kind);
    }

    fn number(&mut self) -> usize {
        self.last_number += 1;
        self.last_number
    }

    /// Houses lie 1 km apart, and no two reports share a minute.
    fn place(house: usize, county: usize) -> [f64; 2] {
        let [lon, lat] = COUNTIES[county].1;
        [lon + 0.03 + (house % 8) as f64 * 0.01, lat - 0.05 + (house / 8) as f64 * 0.002]
    }

    fn found(&mut self, site: usize, county: usize) -> Report {
        let minutes_ago = self.rng.i64(0..5) * 200 + self.number() as i64;
        let mut report = Report {
            id: String::new(),
            site,
            county: COUNTIES[county].0,
            is_public: false,
            review: "verified",
            is_withdrawn: false,
            minutes_ago,
            level: "none",
            loss: None,
            is_primary: None,
        };
        self.judge(&mut report);
        report
    }

    fn judge(&mut self, report: &mut Report) {
        report.level = self.rng.choice(LEVELS).unwrap();
        report.loss = (report.level != "none" && self.rng.bool()).then(|| self.rng.i64(1..90_000));
    }

    fn answers(report: &Report, address: &Value) -> Value {
        match report.is_primary {
            None => json!({"damage": report.level, "loss": report.loss, "address": address}),
            Some(is_primary) => json!({
                "address": address, "dwelling": "single", "cause": "wind", "accessible": "no", "agree": "no", "reason": "Seen",
                "override": report.level, "loss": report.loss, "primary_residence": if is_primary { "yes" } else { "no" },
            }),
        }
    }

    fn sender(&self, report: &Report) -> &Api {
        if report.is_public { &self.public } else { &self.team }
    }

    fn report(&mut self) -> &'static str {
        let known = self.rng.choice(self.houses.clone()).filter(|_| self.rng.u8(..5) < 3);
        let (house, county) = known.unwrap_or_else(|| (self.number(), self.rng.usize(..2)));
        self.houses.extend(known.is_none().then_some((house, county)));
        let mut report = self.found(house, county);
        match self.rng.u8(..4) {
            0 => (report.is_public, report.review) = (true, "unverified"),
            1 | 2 => report.is_primary = Some(self.rng.u8(..4) > 0),
            _ => {}
        }
        let address =
            json!(format!("{house} {}", self.rng.choice(["Elm St", "elm street"]).unwrap()));
        let form = if report.is_primary.is_some() { "residential" } else { "quick" };
        let revision =
            at(filed(form, 0, Self::answers(&report, &address)), Self::place(house, county));
        let revision = with(
            revision,
            "observed_at",
            json!(self.now - SignedDuration::from_mins(report.minutes_ago)),
        );
        assert_eq!(self.sender(&report).sync(std::slice::from_ref(&revision)), ["accepted"]);
        report.id = report_id(&revision).to_owned();
        self.reports.push(report);
        self.heads.push(revision);
        "report"
    }

    fn pick(&mut self, passes: impl Fn(&Self, usize) -> bool) -> Option<usize> {
        let passing = Vec::from_iter(
            (0..self.reports.len())
                .filter(|&at| !self.reports[at].is_withdrawn && passes(self, at)),
        );
        self.rng.choice(passing)
    }

    fn members(&self, site: usize) -> Vec<usize> {
        Vec::from_iter(
            (0..self.reports.len())
                .filter(|&at| self.reports[at].site == site && !self.reports[at].is_withdrawn),
        )
    }

    fn is_by_address(&self, at: usize) -> bool {
        self.houses.iter().any(|(house, _)| *house == self.reports[at].site)
    }

    fn revise(&mut self) -> Option<&'static str> {
        let at = self.pick(|own, at| !own.heads[at].is_null())?;
        let (mut report, head) = (self.reports[at].clone(), self.heads[at].clone());
        self.judge(&mut report);
        report.is_withdrawn = self.is_by_address(at) && self.rng.u8(..3) == 0;
        if report.is_public && report.review == "verified" {
            report.review = "unverified";
        }
        if !self.is_by_address(at) && report.review != self.reports[at].review
            || report.review == "dismissed"
        {
            return None;
        }
        let revision = with(
            edit(&head, Self::answers(&report, &head["answers"]["address"])),
            "withdrawn",
            json!(report.is_withdrawn),
        );
        assert_eq!(self.sender(&report).sync(std::slice::from_ref(&revision)), ["accepted"]);
        let kind = if report.is_withdrawn { "withdraw" } else { "edit" };
        (self.reports[at], self.heads[at]) = (report, revision);
        Some(kind)
    }

    /// A decision ties two reports, and not their addresses. So a site that staff have touched is
    /// left as it then stands.
    fn review(&mut self) -> Option<&'static str> {
        let at = self.pick(Self::is_by_address)?;
        let review = self.rng.choice(["verified", "verified", "unverified", "dismissed"]).unwrap();
        let done = self.staff.act("review", &[("do", review), ("report", &self.reports[at].id)]);
        if self.rng.u8(..3) == 0 {
            self.staff.undo(&done);
            return Some("undo review");
        }
        self.reports[at].review = review;
        Some("review")
    }

    fn is_settled(&self, at: usize) -> bool {
        let site = self.members(self.reports[at].site);
        site.iter()
            .all(|&other| self.reports[other].review == "verified" && !self.heads[other].is_null())
    }

    fn decide(&mut self, fields: &[(&str, &str)], sites: [usize; 2]) -> bool {
        let done = self.staff.act("sites", fields);
        let stands = self.rng.u8(..4) > 0;
        if stands {
            self.houses.retain(|(house, _)| !sites.contains(house));
        } else {
            self.staff.undo(&done);
        }
        stands
    }

    fn join(&mut self) -> Option<&'static str> {
        let a = self.pick(Self::is_settled)?;
        let ours = self.reports[a].clone();
        let b = self.pick(|own, b| {
            own.is_settled(b)
                && own.reports[b].site != ours.site
                && own.reports[b].county == ours.county
        })?;
        let theirs = self.reports[b].clone();
        if !self.decide(
            &[("do", "join"), ("report", &ours.id), ("other", &theirs.id)],
            [ours.site, theirs.site],
        ) {
            return Some("undo sites");
        }
        self.members(theirs.site).into_iter().for_each(|at| self.reports[at].site = ours.site);
        Some("join")
    }

    fn split(&mut self) -> Option<&'static str> {
        let at =
            self.pick(|own, at| own.is_settled(at) && own.members(own.reports[at].site).len() > 1)?;
        let Report { id, site, .. } = self.reports[at].clone();
        if !self.decide(&[("do", "split"), ("report", &id)], [site; 2]) {
            return Some("undo sites");
        }
        self.reports[at].site = self.number();
        Some("split")
    }

    fn import(&mut self) -> &'static str {
        let mut rows = String::from("address,damage,loss,latitude,longitude,observed_at\n");
        let first = self.reports.len();
        for _ in 0..3 {
            let house = self.number();
            let county = self.rng.usize(..2);
            let (report, [lon, lat]) = (self.found(house, county), Self::place(house, county));
            let loss = report.loss.map(|loss| loss.to_string()).unwrap_or_default();
            rows += &format!("{house} Oak St,{},{loss},{lat},{lon},{}\n", report.level, self.now);
            self.reports.push(report);
            self.heads.push(Value::Null);
        }
        self.server.manage(&["import", &self.server.file("rows.csv", rows), "--form", "quick"]);
        let number = self.server.count("SELECT MAX(id) FROM imports").to_string();
        self.imports.push((number, Vec::from_iter(first..first + 3)));
        "import"
    }

    fn undo_import(&mut self) -> Option<&'static str> {
        let (number, rows) = self.imports.pop()?;
        self.staff.act("import/undo", &[("import", &number)]);
        rows.into_iter().for_each(|at| self.reports[at].is_withdrawn = true);
        Some("undo import")
    }
}
