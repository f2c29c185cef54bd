//! Copies one incident into another database, which may have others. Every number that the two
//! databases could share is given afresh. Nothing that lets anyone in is copied.

use std::collections::BTreeMap;

use sizeup_shared::Slug;

use super::{
    Db, Result,
    cell::{Cell, Row},
};
use crate::model::ids::IncidentKey;

/// In these conditions `$I` is the incident and `$E` its edition of the inventory. A `+` keeps
/// SQLite to the table's key, by which it is read a page at a time.
const OWN: &str = "+incident = $I";
const ACTORS: &str = "id IN (SELECT author FROM revisions WHERE incident = $I UNION SELECT author FROM photos WHERE incident = $I
    UNION SELECT id FROM imports WHERE incident = $I)";
const BUILDINGS: &str = "since <= $E AND (until IS NULL OR until > $E)";

/// Each table whose rows are numbered across incidents, with that column and the incident's rows.
const NUMBERED: [(&str, &str, &str); 12] = [
    ("incidents", "id", "id = $I"),
    ("actors", "id", ACTORS),
    ("revisions", "position", OWN),
    ("buildings", "number", BUILDINGS),
    ("publications", "id", OWN),
    ("audit", "id", OWN),
    (
        "reviews",
        "id",
        "EXISTS (SELECT 1 FROM revisions WHERE position = revision AND +incident = $I)",
    ),
    ("areas", "id", OWN),
    ("postings", "id", OWN),
    ("assignments", "number", OWN),
    ("imported", "id", "EXISTS (SELECT 1 FROM imports i WHERE i.id = import AND i.incident = $I)"),
    ("messages", "id", OWN),
];

/// The incident's rows in the other tables that are copied.
const OTHERS: [(&str, &str); 20] = [
    ("boundaries", "hash IN (SELECT boundaries FROM incidents WHERE id = $I)"),
    ("form_versions", "version IN (SELECT version FROM publications WHERE incident = $I)"),
    ("form_numbers", OWN),
    ("form_drafts", OWN),
    ("offers", OWN),
    (
        "site_decisions",
        "EXISTS (SELECT 1 FROM revisions WHERE position = earlier AND +incident = $I)",
    ),
    ("rolls", "id = $E"),
    (
        "building_keys",
        "EXISTS (SELECT 1 FROM buildings WHERE number = building AND since <= $E AND (until IS NULL OR until > $E))",
    ),
    (
        "link_decisions",
        "EXISTS (SELECT 1 FROM revisions v WHERE v.position = t.report AND +v.incident = $I)",
    ),
    ("populations", OWN),
    ("overlays", OWN),
    ("sitreps", OWN),
    ("sitrep_sites", OWN),
    ("imports", OWN),
    ("row_names", OWN),
    ("key_sources", OWN),
    ("shakemaps", "import IN (SELECT id FROM imports WHERE incident = $I)"),
    ("photos", OWN),
    ("injects", OWN),
    ("inject_assignments", "assignment IN (SELECT number FROM assignments WHERE incident = $I)"),
];

/// The table whose number a column holds.
fn numbered_by(table: &str, column: &str) -> Option<&'static str> {
    Some(match (table, column) {
        (_, "incident") => "incidents",
        (_, "author" | "import") | ("imports", "id") => "actors",
        ("reviews", "revision")
        | ("site_decisions", "earlier" | "later")
        | ("link_decisions", "report")
        | ("sitrep_sites", "site")
        | ("assignments", "made_at") => "revisions",
        ("building_keys", "building") => "buildings",
        ("publications", "copy_of") => "publications",
        ("areas", "layer") => "areas",
        (_, "assignment") => "assignments",
        _ => return NUMBERED.iter().find(|own| (own.0, own.1) == (table, column)).map(|own| own.0),
    })
}

/// New numbers follow the target's last with no gaps, in the order of the old.
struct Numbering {
    old: Vec<i64>,
    last: i64,
}

impl Numbering {
    /// A number that no row has becomes that of the next row.
    fn of(&self, old: i64) -> i64 {
        self.last + 1 + self.old.partition_point(|own| *own < old) as i64
    }
}

impl Db {
    /// The copy is closed, and its reports are marked to be derived. Its buildings are an edition below
    /// zero, which no other incident follows.
    pub(crate) fn transfer(
        &mut self,
        incident: IncidentKey,
        target: &mut Db,
        slug: &Slug,
    ) -> Result<IncidentKey> {
        let edition = self.inventory_edition(incident)?;
        let fill = |condition: &str| {
            condition.replace("$I", &incident.to_string()).replace("$E", &format!("({edition})"))
        };
        let mut numberings = BTreeMap::new();
        for (table, column, condition) in NUMBERED {
            let sql =
                format!("SELECT {column} FROM {table} t WHERE {} ORDER BY 1", fill(condition));
            let last = match table {
                "buildings" => target.last_building_number()?.0,
                _ => target.next_id::<i64>(table, column)? - 1,
            };
            numberings.insert(table, Numbering { old: self.all(&sql, &[], Row::take)?, last });
        }
        let (buildings, key) =
            (&numberings["buildings"], IncidentKey(numberings["incidents"].last + 1));
        let kept = if edition.0 == 0 { 0 } else { -key.0 };
        // An imported row's key is a hash of its incident's slug, and must be unique on a server.
        let salt = if self.incident_of(incident)?.info.slug == *slug {
            String::new()
        } else {
            format!("{slug} ")
        };

        let change = |table: &str, column: &str, cell: &mut Cell| match (table, column, &mut *cell)
        {
            ("incidents", "slug", _) => *cell = Cell::Text(slug.to_string()),
            ("incidents", "closed", _) | ("actors", "revoked", _) => *cell = Cell::Integer(1),
            ("incidents", "inventory", _) | ("rolls", "id", _) | ("buildings", "since", _) => {
                *cell = Cell::Integer(kept)
            }
            ("buildings", "until", _) => *cell = Cell::Integer(kept + 1),
            ("rolls", "last_number", _) => {
                *cell = Cell::Integer(buildings.last + buildings.old.len() as i64)
            }
            (
                "actors",
                "password" | "device_key" | "join_link" | "signing_key" | "email" | "identity"
                | "followed",
                _,
            ) => *cell = Cell::Null,
            // An account's name is unique on a server, and it stays only as an author.
            ("actors", "kind", Cell::Text(kind)) if kind == "account" => *kind = "token".to_owned(),
            (_, "row_key", Cell::Text(hash)) => hash.insert_str(0, &salt),
            (_, _, Cell::Integer(number)) => {
                if let Some(numbered) = numbered_by(table, column) {
                    *number = numberings[numbered].of(*number);
                }
            }
            _ => {}
        };
        let conditions = BTreeMap::from_iter(
            NUMBERED.map(|(table, _, own)| (table, own)).into_iter().chain(OTHERS),
        );
        for (table, _) in super::copy::TABLES {
            let Some(condition) = conditions.get(table) else { continue };
            let tail = if matches!(*table, "boundaries" | "form_versions") {
                "ON CONFLICT DO NOTHING"
            } else {
                ""
            };
            self.copy_rows(target, table, &fill(condition), tail, |column, cell| {
                change(table, column, cell)
            })?;
        }
        let mut settings = target.settings(key)?;
        settings.controllers.clear();
        settings.follows.clear();
        settings.public_totals = false;
        settings.clock = settings.clock.set_running(false, jiff::Timestamp::now());
        target.save_settings(key, &settings)?;
        let sql = "INSERT INTO stale_reports (report) SELECT MIN(position) FROM revisions WHERE incident = ?1 GROUP BY report";
        target.execute(sql, &[&key]).map(|()| key)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_table_is_copied_or_is_left_behind_on_purpose() {
        let of_access = ["memberships", "former_teams", "secrets", "join_links"];
        let of_this_server = [
            "marks",
            "comebacks",
            "radio_parts",
            "fetches",
            "hubs",
            "hub_photos",
            "subscriptions",
            "notices",
            "mail",
            "receipts_read",
        ];
        let copied =
            Vec::from_iter(NUMBERED.iter().map(|own| own.0).chain(OTHERS.iter().map(|own| own.0)));
        // All from `reports` on is derived.
        for (table, _) in crate::store::copy::TABLES.iter().take_while(|(own, _)| *own != "reports")
        {
            let is_left = of_access.contains(table) || of_this_server.contains(table);
            assert_ne!(copied.contains(table), is_left, "{table}");
        }
    }
}
