//! Form versions, and the roles to which each incident offers them.

use std::sync::LazyLock;

use sizeup_shared::{FormId, FormVersion, Role};

use super::{Db, Result, cell::Row, inventory::LATEST};
use crate::model::{forms::Offer, ids::IncidentKey};

impl Db {
    pub(crate) fn publish_form(
        &mut self,
        incident: IncidentKey,
        form: &FormId,
        version: &FormVersion,
        definition: &str,
    ) -> Result<()> {
        self.add_form(incident, form, version, definition, false)
    }

    /// One that is `forwarded` by another server never replaces a version published here.
    pub(crate) fn add_form(
        &mut self,
        incident: IncidentKey,
        form: &FormId,
        version: &FormVersion,
        definition: &str,
        forwarded: bool,
    ) -> Result<()> {
        self.add_definition(version, definition)?;
        self.number_form(incident, form)?;
        let id: i64 = self.next_id("publications", "id")?;
        self.execute(
            "INSERT INTO publications (id, incident, form, version, forwarded)
             VALUES (?1, ?2, ?3, ?4, ?5)",
            &[&id, &incident, form, version, &forwarded],
        )
    }

    /// Adds a stricter copy of `original`, unless the incident has it. It is never the newest version.
    pub(crate) fn add_stricter_form(
        &mut self,
        incident: IncidentKey,
        original: &FormVersion,
        version: &FormVersion,
        definition: &str,
    ) -> Result<()> {
        if self.published_versions(incident)?.iter().any(|(_, known)| known == version) {
            return Ok(());
        }
        self.add_definition(version, definition)?;
        let id: i64 = self.next_id("publications", "id")?;
        let sql = "SELECT form, forwarded, COALESCE(copy_of, id) FROM publications
                   WHERE incident = ?1 AND version = ?2 ORDER BY id LIMIT 1";
        let (form, forwarded, copy_of): (FormId, bool, i64) =
            self.one(sql, &[&incident, original], |row| {
                Ok((row.take()?, row.take()?, row.take()?))
            })?;
        self.execute(
            "INSERT INTO publications (id, incident, form, version, forwarded, copy_of) VALUES (?1, ?2, ?3, ?4, ?5, ?6)",
            &[&id, &incident, &form, version, &forwarded, &copy_of],
        )
    }

    fn number_form(&mut self, incident: IncidentKey, form: &FormId) -> Result<()> {
        let sql = "INSERT INTO form_numbers (incident, form, number)
            VALUES (?1, ?2, (SELECT COUNT(*) FROM form_numbers WHERE incident = ?1)) ON CONFLICT DO NOTHING";
        self.execute(sql, &[&incident, form])
    }

    /// Gives the forms of an older database the numbers that their layers have had last.
    pub(super) fn number_forms(&mut self) -> Result<()> {
        for incident in self.all("SELECT id FROM incidents", &[], Row::take)? {
            for (form, _) in self.published_versions(incident)? {
                self.number_form(incident, &form)?;
            }
        }
        Ok(())
    }

    /// The incident's forms in the order in which they came, which never changes.
    pub(crate) fn numbered_forms(&mut self, incident: IncidentKey) -> Result<Vec<FormId>> {
        let sql = "SELECT form FROM form_numbers WHERE incident = ?1 ORDER BY number";
        self.all(sql, &[&incident], Row::take)
    }

    fn add_definition(&mut self, version: &FormVersion, definition: &str) -> Result<()> {
        let sql = "INSERT INTO form_versions (version, definition) VALUES (?1, ?2) ON CONFLICT DO NOTHING";
        self.execute(sql, &[version, &definition])
    }

    /// Oldest first.
    pub(crate) fn published_versions(
        &mut self,
        incident: IncidentKey,
    ) -> Result<Vec<(FormId, FormVersion)>> {
        let sql = "SELECT form, version FROM publications WHERE incident = ?1 
            ORDER BY forwarded DESC, COALESCE(copy_of, id), id DESC";
        self.all(sql, &[&incident], |row| Ok((row.take()?, row.take()?)))
    }

    /// Changes whenever the incident's forms, county outlines, inventory or settings do.
    pub(crate) fn inputs_version(&mut self, incident: IncidentKey) -> Result<String> {
        static SQL: LazyLock<String> = LazyLock::new(|| {
            format!(
                "SELECT (SELECT MAX(id) FROM publications), boundaries, ({LATEST}), closed, settings FROM incidents WHERE id = ?1"
            )
        });
        self.one(&SQL, &[&incident], |row| Ok(format!("{:?}", row.rest())))
    }

    pub(crate) fn form_definition(&mut self, version: &FormVersion) -> Result<String> {
        self.one("SELECT definition FROM form_versions WHERE version = ?1", &[version], Row::take)
    }

    pub(crate) fn set_offers(
        &mut self,
        incident: IncidentKey,
        form: &FormId,
        roles: &[Role],
    ) -> Result<()> {
        self.execute(
            "UPDATE offers SET stands = 0 WHERE incident = ?1 AND form = ?2",
            &[&incident, form],
        )?;
        let sql = "INSERT INTO offers (incident, form, role, stands)
            VALUES (?1, ?2, ?3, 1) ON CONFLICT (incident, form, role) DO UPDATE SET stands = 1";
        roles.iter().try_for_each(|role| self.execute(sql, &[&incident, form, role]))
    }

    pub(crate) fn offers(&mut self, incident: IncidentKey) -> Result<Vec<Offer>> {
        let sql = "SELECT form, role, stands FROM offers WHERE incident = ?1 ORDER BY role";
        self.all(sql, &[&incident], |row| {
            Ok(Offer { form: row.take()?, role: row.take()?, stands: row.take()? })
        })
    }
}
