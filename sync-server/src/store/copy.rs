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
    ("form_drafts", &["incident", "form"]),
    ("mail", &["id"]),
    ("receipts_read", &["id"]),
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
        TABLES.iter().try_for_each(|(table, _)| {
            // A letter that is not yet sent holds its sign-in link in plain text.
            let kept = if *table == "mail" { "kind <> 'link'" } else { "1 = 1" };
            self.copy_rows(target, table, kept, "", |_, _| ())
        })
    }

    /// Copies a table's rows that meet a condition, with `tail` after each `INSERT`. `change` is given
    /// each cell after its column's name.
    pub(super) fn copy_rows(
        &mut self,
        target: &mut Db,
        table: &str,
        condition: &str,
        tail: &str,
        change: impl Fn(&str, &mut Cell),
    ) -> Result<()> {
        let key = TABLES.iter().find(|(own, _)| *own == table).map_or(&[][..], |(_, key)| key);
        let (columns, names) = (key.join(", "), self.connection.columns(table)?);
        let head = format!("INSERT INTO {table} ({})", names.join(", "));
        let mut last: Vec<Cell> = Vec::new();
        loop {
            let after = match last.len() {
                0 => String::new(),
                count => format!("AND ({columns}) > ({})", places(1..=count)),
            };
            let sql = format!(
                "SELECT {columns}, t.* FROM {table} t WHERE ({condition}) {after} ORDER BY {} LIMIT {PAGE}",
                qualified(key)
            );
            let mut rows = self.all(&sql, &parameters(&last), |row| Ok(row.rest()))?;
            let mut page = Rows::default();
            for row in &mut rows {
                let cells = &mut row[key.len()..];
                names.iter().zip(&mut *cells).for_each(|(name, cell)| change(name, cell));
                page.push(&parameters(cells));
            }
            target.insert(&head, page, tail)?;
            match rows.last() {
                Some(row) if rows.len() == PAGE => last = row[..key.len()].to_vec(),
                _ => return Ok(()),
            }
        }
    }
}

fn qualified(key: &[&str]) -> String {
    format!("t.{}", key.join(", t."))
}

fn parameters(cells: &[Cell]) -> Vec<&dyn ToCell> {
    cells.iter().map(|cell| cell as &dyn ToCell).collect()
}
