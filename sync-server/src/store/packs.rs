//! Teams' packs, and the reports that say who has been to their buildings.

use std::sync::Arc;

use sha2::{Digest, Sha256};
use sizeup_shared::{
    eei::{DAMAGE, DamageLevel},
    wire::pack::{Visit, VisitKind},
};

use super::{Budget, Db, Result, cell::Row};
use crate::model::{
    areas::Area,
    ids::{ChangeNumber, IncidentKey, ReportNumber},
    inventory::{Building, LinkedBy},
    pack::{NEAR_DEGREES, Pack, Packer},
};

fn hashed(text: &str) -> String {
    hex::encode(&Sha256::digest(text)[..8])
}

/// A report that has changed, with the visit that it now is, if any.
pub(crate) struct Changed {
    pub(crate) change: ChangeNumber,
    pub(crate) number: ReportNumber,
    pub(crate) visit: Option<Visit>,
}

impl Db {
    /// Text for all but the inventory that decides which buildings a team holds. Teams with no area
    /// of their own have the same, and so share a pack.
    fn pack_reach(&mut self, incident: IncidentKey, team: Option<&str>) -> Result<String> {
        let areas = self.areas(incident)?;
        let team = team.filter(|team| areas.iter().any(|own| own.team.as_deref() == Some(team)));
        Ok(format!("{} {:?} {team:?}", areas.version(), self.settings(incident)?.area))
    }

    /// It changes whenever the team's pack may have, and is worked out without reading a building.
    pub(crate) fn pack_version(
        &mut self,
        incident: IncidentKey,
        team: Option<&str>,
    ) -> Result<String> {
        let edition = self.inventory_edition(incident)?;
        // A restored database may give an edition's number to another file.
        let made_at = self.edition_made_at(edition)?;
        let (reach, settings) = (self.pack_reach(incident, team)?, self.settings(incident)?);
        Ok(hashed(&format!("{edition} {made_at:?} {} {reach}", settings.owners_on_phones)))
    }

    /// It changes when a team must read its visits from the start: it may hold other buildings, or
    /// reports have been deleted, which leaves no change behind.
    pub(crate) fn visits_epoch(
        &mut self,
        incident: IncidentKey,
        team: Option<&str>,
    ) -> Result<String> {
        let deletions: i64 =
            self.one("SELECT deletions FROM incidents WHERE id = ?1", &[&incident], Row::take)?;
        Ok(hashed(&format!("{deletions} {}", self.pack_reach(incident, team)?)))
    }

    /// The inventory is read once for each version.
    pub(crate) fn pack(&mut self, incident: IncidentKey, team: Option<&str>) -> Result<Arc<Pack>> {
        let (version, caches) = (self.pack_version(incident, team)?, self.caches.clone());
        let areas = self.areas(incident)?;
        let is_teams = |area: &&Area| team.is_some() && area.team.as_deref() == team;
        let own = Vec::from_iter(areas.iter().filter(is_teams));
        let holder = team.filter(|_| !own.is_empty()).map(str::to_owned);
        caches.packs.get_or_insert_with(&(incident, holder.clone(), version.clone()), || {
            // One can be large, so the outdated one does not wait to be evicted.
            caches.packs.retain(|(of, team, _), _| (*of, team) != (incident, &holder));
            let names = own.iter().map(|area| area.name.clone()).collect();
            let mut packer = Packer::new(version, names, self.settings(incident)?.owners_on_phones);
            let mut views = Vec::from_iter(own.iter().map(|area| {
                let [west, south, east, north] = area.bounds();
                let margin = NEAR_DEGREES;
                Some([west - margin, south - margin, east + margin, north + margin])
            }));
            // A team with no area has all that has been given to nobody else, if that fits.
            if own.is_empty() && !packer.refuse_over_limit(self.stock_of(incident)?.placed as usize)
            {
                views.push(None);
            }
            let mut offer = |building: Building| {
                let given_to = areas.of(&building).and_then(|area| area.team.as_ref());
                packer.offer(building, given_to == holder.as_ref());
            };
            Budget::current().sparing(|| {
                views
                    .into_iter()
                    .try_for_each(|view| self.each_building(incident, view, &mut offer))
            })?;
            Ok(packer.finish().into())
        })
    }

    /// In the order of their changes. Up to `first_read`, only those that name a building.
    pub(crate) fn changed_visits(
        &mut self,
        incident: IncidentKey,
        after: ChangeNumber,
        first_read: ChangeNumber,
        limit: i64,
    ) -> Result<Vec<Changed>> {
        let sql = format!(
            "SELECT r.changed, r.number, r.id, r.team, r.observed_at, r.linked_by,
                 CASE WHEN r.review = 'verified' AND r.withdrawn = 0 AND r.official_use = 0 THEN r.building END,
                 (SELECT f.damage FROM features f WHERE f.report = r.number AND f.collection = '{DAMAGE}')
             FROM reports r WHERE r.incident = ?1 AND r.changed > ?2 AND (r.changed > ?3 OR r.building IS NOT NULL)
             ORDER BY r.changed LIMIT ?4"
        );
        self.all(&sql, &[&incident, &after, &first_read, &limit], |row| {
            let change = row.take()?;
            let number: ReportNumber = row.take()?;
            let (report, team, at) = (row.take()?, row.take()?, row.take()?);
            let kind = match row.take()? {
                Some(LinkedBy::Absent) => VisitKind::Absent,
                Some(LinkedBy::Windshield) => VisitKind::Windshield,
                _ => VisitKind::Full,
            };
            let building: Option<String> = row.take()?;
            let damage: Option<DamageLevel> = row.take()?;
            let damage = damage.or((kind == VisitKind::Absent).then_some(DamageLevel::None));
            let visit = building.zip(damage).map(|(building, damage)| Visit {
                number: number.0,
                report,
                building,
                team,
                damage,
                kind,
                at,
            });
            Ok(Changed { change, number, visit })
        })
    }
}
