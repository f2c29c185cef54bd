//! The pairs of sites that may be one: those around a few sites, or all of an incident's.

use std::{
    collections::{BTreeMap, BTreeSet, HashSet},
    sync::Arc,
};

use sizeup_shared::eei::DAMAGE;

use super::{Budget, Db, Result, cell::Row, sites::place};
use crate::model::{
    ids::{IncidentKey, ReportNumber},
    mark::Mark,
    sites::{Candidate, Identity, Suggestion, suggest},
};

/// Looking around one changed report costs about as much as reading this many with the rest.
const COST_OF_A_CHANGE: i64 = if cfg!(test) { 0 } else { 200 };
/// A reader may see an earlier state than the newest that has been worked out.
const STATES_KEPT: usize = 4;

const PAGE: usize = 5_000;

type Sites = BTreeSet<ReportNumber>;
type Pair = (ReportNumber, ReportNumber);

/// A condition on `reports r` is to follow.
fn select_candidates() -> String {
    format!(
        "SELECT r.number, f.site, r.author, r.identity, COALESCE(r.part, ''), r.lon, r.lat, r.accuracy,
             CASE WHEN f.collection = '{DAMAGE}' THEN f.properties END, r.listing, r.observed_at, r.building
         FROM reports r CROSS JOIN features f
         WHERE f.report = r.number AND f.collection = f.eei AND f.site IS NOT NULL AND r.review <> 'dismissed'
         AND (f.collection = '{DAMAGE}' OR r.identity IS NOT NULL) AND"
    )
}

fn candidate(row: &mut Row) -> Result<Candidate> {
    #[derive(Default, serde::Deserialize)]
    struct Building {
        structure: Option<String>,
        address: Option<String>,
    }
    let (report, site, author) = (row.take()?, row.take()?, row.take()?);
    let (identity, part): (Option<String>, _) = (row.take()?, row.take()?);
    let (at, accuracy) = (place(row)?, row.take()?);
    let building = row
        .take::<Option<String>>()?
        .map(|json| serde_json::from_str::<Building>(&json).unwrap_or_default());
    let (structure, address) = building
        .map(|own| (own.structure.unwrap_or_default(), own.address.unwrap_or_default()))
        .unzip();
    Ok(Candidate {
        identity: identity.map(|text| Identity::stored(&text, part).into()),
        address: address.unwrap_or_default(),
        report,
        site,
        author,
        at,
        accuracy,
        structure,
        listing: row.take()?,
        observed_at: row.take()?,
        building: row.take()?,
    })
}

fn lower_first(row: &mut Row) -> Result<Pair> {
    let (a, b): Pair = (row.take()?, row.take()?);
    Ok((a.min(b), a.max(b)))
}

fn touches(pair: &Suggestion, sites: &Sites) -> bool {
    sites.contains(&pair.sites.0) || sites.contains(&pair.sites.1)
}

impl Db {
    /// All of an incident's that the EOC has not told apart, the likeliest first.
    pub(crate) fn suggestions(&mut self, incident: IncidentKey) -> Result<Vec<Suggestion>> {
        let all = self.all_pairs(incident)?;
        self.still_open(incident, &all)
    }

    /// Those of the site that one report is in.
    pub(crate) fn suggestions_for(
        &mut self,
        incident: IncidentKey,
        report: ReportNumber,
    ) -> Result<Vec<Suggestion>> {
        let site = self.one(
            "SELECT COALESCE(site, number) FROM reports WHERE number = ?1",
            &[&report],
            Row::take,
        )?;
        let pairs = self.pairs_around(incident, &Sites::from([site]))?;
        if pairs.is_empty() { Ok(pairs) } else { self.still_open(incident, &pairs) }
    }

    pub(crate) fn still_open(
        &mut self,
        incident: IncidentKey,
        pairs: &[Suggestion],
    ) -> Result<Vec<Suggestion>> {
        let sql = "SELECT COALESCE(a.site, a.number), COALESCE(b.site, b.number)
                   FROM site_decisions d CROSS JOIN reports a CROSS JOIN reports b
                   WHERE a.number = d.earlier AND b.number = d.later AND d.together = 0 AND +a.incident = ?1";
        let apart = HashSet::<Pair>::from_iter(self.all(sql, &[&incident], lower_first)?);
        Ok(pairs.iter().filter(|pair| !apart.contains(&pair.sites)).cloned().collect())
    }

    /// They are worked out from an earlier state that is in the cache, if few reports have changed since.
    fn all_pairs(&mut self, incident: IncidentKey) -> Result<Arc<Vec<Suggestion>>> {
        let deletions: i64 =
            self.one("SELECT deletions FROM incidents WHERE id = ?1", &[&incident], Row::take)?;
        let (caches, now) = (self.caches.clone(), self.last_mark()?);
        let cache = &caches.suggestions;
        let mut known = Vec::from_iter(cache.iter().filter(|((own, ..), _)| *own == incident));
        known.sort_by_key(|((.., mark), _)| std::cmp::Reverse(mark.position));
        known.iter().skip(STATES_KEPT).for_each(|(key, _)| _ = cache.remove(key));
        cache.get_or_insert_with(&(incident, deletions, now.clone()), || {
            for ((_, own_deletions, mark), pairs) in &known {
                let is_cheaper =
                    (now.position.0 - mark.position.0) * COST_OF_A_CHANGE <= now.position.0;
                if *own_deletions == deletions && is_cheaper && self.has_mark(mark)? {
                    return self.pairs_since(incident, mark, pairs).map(Arc::new);
                }
            }
            Budget::current().sparing(|| self.pairs_afresh(incident)).map(Arc::new)
        })
    }

    pub(crate) fn pairs_afresh(&mut self, incident: IncidentKey) -> Result<Vec<Suggestion>> {
        let sql = "SELECT COALESCE(a.site, a.number), COALESCE(b.site, b.number) FROM (
                       SELECT photo, MIN(report) AS report FROM attachments
                       WHERE incident = ?1 AND position IS NOT NULL GROUP BY photo HAVING COUNT(*) > 1
                   ) shared
                   JOIN attachments other ON other.incident = ?1 AND other.photo = shared.photo
                   JOIN reports a ON a.number = shared.report JOIN reports b ON b.number = other.report
                   WHERE other.position IS NOT NULL AND other.report <> shared.report";
        let photos = self.all(sql, &[&incident], lower_first)?;
        let sql =
            format!("{} r.incident = ?1 AND r.number > ?2 AND r.number <= ?3", select_candidates());
        let (mut candidates, end) = (Vec::new(), self.next_position()?.0);
        // In pages, since a row takes far more memory than its candidate.
        for from in (0..end).step_by(PAGE) {
            candidates.extend(self.all(
                &sql,
                &[&incident, &from, &(from + PAGE as i64)],
                candidate,
            )?);
        }
        Ok(suggest(candidates, &photos))
    }

    /// A pair that does not touch a changed site can come or go only if one of its own sites is, or
    /// was, paired with a changed one.
    fn pairs_since(
        &mut self,
        incident: IncidentKey,
        mark: &Mark,
        before: &[Suggestion],
    ) -> Result<Vec<Suggestion>> {
        let sql = "SELECT number, COALESCE(site, number) FROM reports WHERE incident = ?1 AND changed > ?2";
        let changed = self.all(sql, &[&incident, &mark.position], lower_first)?;
        let mut sites =
            Sites::from_iter(changed.into_iter().flat_map(|(site, report)| [site, report]));
        let left = before
            .iter()
            .flat_map(|pair| [(pair.reports.0, pair.sites.0), (pair.reports.1, pair.sites.1)]);
        sites.extend(Vec::from_iter(
            left.filter(|(report, _)| sites.contains(report)).map(|(_, site)| site),
        ));

        let mut fresh = self.pairs_around(incident, &sites)?;
        let touching = before.iter().filter(|pair| touches(pair, &sites)).chain(&fresh);
        let wider = Sites::from_iter(touching.flat_map(|pair| [pair.sites.0, pair.sites.1]));
        if !wider.is_subset(&sites) {
            sites.extend(wider);
            fresh = self.pairs_around(incident, &sites)?;
        }
        fresh.extend(before.iter().filter(|pair| !touches(pair, &sites)).cloned());
        fresh.sort_by_key(Suggestion::rank);
        Ok(fresh)
    }

    /// Those that touch any of these sites. It reads only their neighbours, their namesakes and
    /// whatever shares their photos.
    fn pairs_around(&mut self, incident: IncidentKey, sites: &Sites) -> Result<Vec<Suggestion>> {
        let members = self.members_of(incident, sites)?;
        let own = self.candidates_among(incident, &members)?;
        let photos = self.photo_pairs(incident, &members)?;

        let mut reports =
            self.members_of(incident, &photos.iter().flat_map(|(a, b)| [*a, *b]).collect())?;
        reports.extend(members);
        reports.extend(self.reports_within(
            incident,
            &Vec::from_iter(own.iter().flat_map(Candidate::surroundings)),
        )?);
        let select = "SELECT DISTINCT identity FROM reports WHERE +incident = ?1 AND number";
        let identities = self.among(
            select,
            &incident,
            &Vec::from_iter(own.iter().filter(|own| own.identity.is_some()).map(|own| own.report)),
            Row::take::<String>,
        )?;
        let select =
            "SELECT number FROM reports WHERE +incident = ?1 AND identity IS NOT NULL AND identity";
        reports.extend(self.among(select, &incident, &identities, Row::take::<ReportNumber>)?);

        let mut pairs = suggest(self.candidates_among(incident, &reports)?, &photos);
        pairs.retain(|pair| touches(pair, sites));
        Ok(pairs)
    }

    fn members_of(
        &mut self,
        incident: IncidentKey,
        sites: &Sites,
    ) -> Result<BTreeSet<ReportNumber>> {
        let select =
            "SELECT number FROM reports WHERE +incident = ?1 AND site IS NOT NULL AND site";
        let joined = self.among(select, &incident, &Vec::from_iter(sites), Row::take)?;
        Ok(sites.iter().copied().chain(joined).collect())
    }

    fn candidates_among(
        &mut self,
        incident: IncidentKey,
        reports: &BTreeSet<ReportNumber>,
    ) -> Result<Vec<Candidate>> {
        let select = format!("{} +r.incident = ?1 AND r.number", select_candidates());
        self.among(&select, &incident, &Vec::from_iter(reports), candidate)
    }

    /// For each photo that these reports show, the site of the first report to show it with each other's.
    fn photo_pairs(
        &mut self,
        incident: IncidentKey,
        reports: &BTreeSet<ReportNumber>,
    ) -> Result<Vec<Pair>> {
        let select = "SELECT photo FROM attachments WHERE +incident = ?1 AND position IS NOT NULL AND report";
        let photos = BTreeSet::<String>::from_iter(self.among(
            select,
            &incident,
            &Vec::from_iter(reports),
            Row::take,
        )?);
        let select = "SELECT t.photo, r.number, COALESCE(r.site, r.number) FROM attachments t CROSS JOIN reports r
                      WHERE t.incident = ?1 AND t.position IS NOT NULL AND r.number = t.report AND t.photo";
        let mut showing = BTreeMap::<String, BTreeMap<ReportNumber, ReportNumber>>::new();
        let rows = self.among(select, &incident, &Vec::from_iter(photos), |row| {
            Ok((row.take()?, row.take()?, row.take()?))
        })?;
        for (photo, report, site) in rows {
            showing.entry(photo).or_default().insert(report, site);
        }
        let pairs = showing.values().flat_map(|sites| {
            let first = sites.values().next().copied().unwrap_or_default();
            sites.values().skip(1).map(move |&site| (first.min(site), first.max(site)))
        });
        Ok(pairs.collect())
    }
}
