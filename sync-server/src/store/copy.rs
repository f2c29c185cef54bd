//! Copies one database into another, of either engine.

use super::{
    Db, Result, aggregates,
    cell::{Cell, ToCell},
    connection::{Rows, places},
    index,
};

/// Each table with its key, after those that it refers to. Unfinished uploads are left behind.
pub(super) const TABLES: &[(&str, &[&str])] = &[
    ("boundaries", &["hash"]),
    ("incidents", &["id"]),
    ("form_versions", &["version"]),
    ("publications", &["id"]),
    ("form_numbers", &["incident", "form"]),
    ("offers", &["incident", "form", "role"]),
    ("actors", &["id"]),
    ("memberships", &["actor", "incident"]),
    ("former_teams", &["actor", "team"]),
    ("secrets", &["hash"]),
    ("join_links", &["id"]),
    ("audit", &["id"]),
    ("marks", &["position"]),
    ("revisions", &["position"]),
    ("reviews", &["id"]),
    ("site_decisions", &["earlier", "later"]),
    ("areas", &["id"]),
    ("rolls", &["id"]),
    ("buildings", &["number", "since"]),
    ("building_keys", &["key", "building"]),
    ("link_decisions", &["report"]),
    ("comebacks", &["report", "came_at"]),
    ("postings", &["id"]),
    ("populations", &["incident", "fips"]),
    ("overlays", &["incident", "name"]),
    ("sitreps", &["incident", "number"]),
    ("sitrep_sites", &["incident", "number", "collection", "site"]),
    ("assignments", &["number"]),
    ("imports", &["id"]),
    ("imported", &["id"]),
    ("row_names", &["incident", "name", "row_key"]),
    ("key_sources", &["incident", "form", "name"]),
    ("shakemaps", &["import"]),
    ("photos", &["id", "incident", "author"]),
    ("radio_parts", &["message", "number"]),
    ("fetches", &["county", "source"]),
    ("hubs", &["id"]),
    ("hub_photos", &["hub", "photo"]),
    ("subscriptions", &["id"]),
    ("notices", &["id"]),
    ("messages", &["id"]),
    ("injects", &["incident", "number"]),
    ("inject_assignments", &["assignment"]),
    ("reports", &["number"]),
    ("stale_reports", &["report"]),
    ("features", &["report", "collection"]),
    ("attachments", &["report", "photo"]),
    ("folds", &["incident"]),
    ("totals", &aggregates::KEY),
    ("feature_index", &["incident", "collection", "block", "strip", "west", "report"]),
    ("layer_totals", &index::LAYER_KEY),
    ("declaration_totals", &["incident", "county_fips", "figure"]),
    ("collection_versions", &["incident", "collection", "review", "official_use"]),
    ("owner_runs", &["incident", "owner", "run"]),
    ("index_upgrades", &["incident"]),
    ("sweeps", &["id"]),
];

const PAGE: usize = 500;

impl Db {
    pub(crate) fn is_empty(&mut self) -> Result<bool> {
        let sql = "SELECT id FROM incidents UNION ALL SELECT id FROM actors LIMIT 1";
        Ok(self.optional(sql, &[], |_| Ok(()))?.is_none())
    }

    /// Both have the same schema, since both were migrated on opening, and `target` is empty.
    pub(crate) fn copy_to(&mut self, target: &mut Db) -> Result<()> {
        target.execute("DELETE FROM audit", &[])?;
        for &(table, key) in TABLES {
            let columns = key.join(", ");
            let head =
                format!("INSERT INTO {table} ({})", self.connection.columns(table)?.join(", "));
            let mut last: Vec<Cell> = Vec::new();
            loop {
                let after = match last.len() {
                    0 => String::new(),
                    count => format!("WHERE ({columns}) > ({})", places(1..=count)),
                };
                let sql = format!(
                    "SELECT {columns}, t.* FROM {table} t {after} ORDER BY {} LIMIT {PAGE}",
                    qualified(key)
                );
                let rows = self.all(&sql, &parameters(&last), |row| Ok(row.rest()))?;
                let mut page = Rows::default();
                rows.iter().for_each(|row| page.push(&parameters(&row[key.len()..])));
                target.insert(&head, page, "")?;
                match rows.last() {
                    Some(row) if rows.len() == PAGE => last = row[..key.len()].to_vec(),
                    _ => break,
                }
            }
        }
        Ok(())
    }
}

fn qualified(key: &[&str]) -> String {
    format!("t.{}", key.join(", t."))
}

fn parameters(cells: &[Cell]) -> Vec<&dyn ToCell> {
    cells.iter().map(|cell| cell as &dyn ToCell).collect()
}
