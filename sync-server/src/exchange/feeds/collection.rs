//! Which collections a caller may read, and the columns of each.

use std::collections::HashSet;

use sizeup_shared::{
    eei::{AttributeKind, DAMAGE, Eei, Shape},
    form::{self, Form, Kind},
};

use super::{buildings, county_status, item::OF_DAMAGE};
pub(super) use crate::model::collection::{instant, text};
use crate::{
    model::{
        access::{Action, Caller, Refusal},
        collection::{COMMON, FORM_PREFIX, Type, is_common_property},
        error::{Error, Result},
        forms::{Forms, catalogue, is_official_use},
        ids::Edition,
        inventory::BUILDINGS,
        query::CollectionStats,
    },
    store::Db,
};

/// Collections are numbered in blocks, so that a new EEI or form renumbers nothing.
const BOARD_NUMBER: usize = 100;
const BUILDINGS_NUMBER: usize = 101;
const FIRST_FORM_NUMBER: usize = 250;

#[derive(Debug, Clone)]
pub(crate) struct Column {
    pub(super) name: String,
    pub(super) kind: Type,
    /// The column of the repeat that it is in. Its value is then a JSON array, as text.
    pub(super) repeat: Option<String>,
    /// The type of one item of that array.
    pub(super) item_kind: Type,
}

impl Column {
    pub(super) fn new(name: &str, kind: Type) -> Self {
        Self { name: name.to_owned(), kind, repeat: None, item_kind: kind }
    }
}

#[derive(Clone)]
pub(crate) struct Collection {
    pub(crate) id: String,
    /// The id of the collection that has its features, and the one shape of them that it shows, if
    /// it is part of another.
    pub(crate) whole: String,
    pub(super) only: Option<Shape>,
    pub(crate) title: String,
    pub(crate) eei: Option<&'static Eei>,
    pub(crate) official_use: bool,
    pub(super) number: usize,
    /// Those that it is expected to hold.
    pub(super) shapes: Vec<Shape>,
    pub(super) columns: Vec<Column>,
}

impl Collection {
    pub(crate) fn all(db: &mut Db, caller: &Caller) -> Result<Vec<Self>> {
        let mut all = Self::list(db, caller, |_| true)?;
        let has_buildings = db.inventory_edition(caller.incident.key)? != Edition::NONE;
        all.retain(|collection| caller.actor.official_use || !collection.official_use);
        all.retain(|collection| has_buildings || collection.id != BUILDINGS);
        Ok(all)
    }

    pub(crate) fn named(db: &mut Db, caller: &Caller, id: &str) -> Result<Self> {
        let mut found = Self::list(db, caller, |own| own == id)?.pop();
        for &shape in Shape::ALL {
            if let Some(whole) = id.strip_suffix(&format!("-{shape}s")).filter(|_| found.is_none())
            {
                let whole = Self::list(db, caller, |own| own == whole)?.pop();
                found = whole.filter(Self::is_of_reports).map(|whole| whole.part(shape));
            }
        }
        match found {
            // A form's collection is let through, and holds only the reports that may be seen.
            Some(Self { eei: Some(Eei { official_use: true, .. }), .. })
                if !caller.actor.official_use =>
            {
                Err(Refusal::Forbidden("This collection is For Official Use Only.").into())
            }
            Some(collection) => Ok(collection),
            None => {
                let known: Vec<_> =
                    Self::all(db, caller)?.into_iter().map(|known| known.id).collect();
                Err(Error::NotFound(format!(
                    "No collection is named {id}. This incident has: {}.",
                    known.join(", ")
                )))
            }
        }
    }

    /// Each collection, followed by a part for each shape if it can hold several. Most GIS tools
    /// show only one kind of shape in a layer.
    pub(crate) fn with_parts(all: &[Self], holdings: &[CollectionStats]) -> Vec<Self> {
        let mut listed = Vec::new();
        for own in all {
            let shapes = own.shapes_held(holdings);
            let parts = shapes.iter().filter(|_| shapes.len() > 1).map(|&shape| own.part(shape));
            listed.push(own.clone());
            listed.extend(parts.filter(|part| all.iter().all(|other| other.id != part.id)));
        }
        listed
    }

    /// False for the county board and the inventory, which no SQL query reads.
    pub(super) fn is_of_reports(&self) -> bool {
        ![county_status::COLLECTION, BUILDINGS].contains(&self.whole.as_str())
    }

    fn part(&self, shape: Shape) -> Self {
        Self {
            id: format!("{}-{shape}s", self.id),
            title: format!("{}: {shape}s", self.title),
            only: Some(shape),
            shapes: vec![shape],
            ..self.clone()
        }
    }

    /// Whether some of an incident's features are this collection's.
    pub(super) fn has(&self, holding: &CollectionStats) -> bool {
        holding.collection == self.whole && self.only.is_none_or(|only| only == holding.shape)
    }

    /// Those that it is expected to hold, or does.
    pub(super) fn shapes_held(&self, holdings: &[CollectionStats]) -> Vec<Shape> {
        let is_held = |shape| holdings.iter().any(|own| self.has(own) && own.shape == shape);
        Shape::ALL
            .iter()
            .copied()
            .filter(|&shape| self.shapes.contains(&shape) || is_held(shape))
            .collect()
    }

    fn list(db: &mut Db, caller: &Caller, wanted: impl Fn(&str) -> bool) -> Result<Vec<Self>> {
        caller.actor.may(Action::ReadFeeds)?;
        let (forms, with_private) =
            (db.forms(caller.incident.key)?, caller.actor.may(Action::Submit).is_ok());
        let eeis = catalogue().iter().enumerate().filter(|(_, eei)| wanted(&eei.id));
        let eeis = eeis.map(|(number, eei)| Self::of_eei(number, eei, with_private));
        let board = wanted(county_status::COLLECTION).then(|| Self {
            shapes: vec![Shape::Polygon],
            ..Self::new(
                BOARD_NUMBER,
                county_status::COLLECTION,
                "County status",
                county_status::COLUMNS.map(|(name, kind)| Column::new(name, kind)),
            )
        });
        let inventory = wanted(BUILDINGS).then(|| {
            let columns = buildings::COLUMNS.map(|(name, kind)| Column::new(name, kind));
            Self::new(BUILDINGS_NUMBER, BUILDINGS, "Buildings", columns)
        });
        let of_forms = (FIRST_FORM_NUMBER..)
            .zip(db.numbered_forms(caller.incident.key)?)
            .filter(|(_, id)| wanted(&format!("{FORM_PREFIX}{id}")))
            .filter_map(|(number, id)| {
                Some(Self::of_form(number, forms.newest(&id)?.1, &forms, with_private))
            });
        Ok(eeis.chain(board).chain(inventory).chain(of_forms).collect())
    }

    fn new(number: usize, id: &str, title: &str, own: impl IntoIterator<Item = Column>) -> Self {
        let columns =
            COMMON.iter().map(|(name, kind)| Column::new(name, *kind)).chain(own).collect();
        Self {
            id: id.to_owned(),
            whole: id.to_owned(),
            only: None,
            title: title.to_owned(),
            eei: None,
            official_use: false,
            number,
            shapes: vec![Shape::Point],
            columns,
        }
    }

    fn of_eei(number: usize, eei: &'static Eei, with_private: bool) -> Self {
        let rating = [("damage", Type::Text), ("loss", Type::Decimal)]
            .into_iter()
            .filter(|_| eei.id == DAMAGE);
        let attributes =
            eei.attributes.iter().filter(|attribute| with_private || !attribute.private).map(
                |attribute| {
                    let kind = match attribute.kind {
                        AttributeKind::Text => Type::Text,
                        AttributeKind::Integer => Type::Integer,
                        AttributeKind::Decimal => Type::Decimal,
                        AttributeKind::Time => Type::Time,
                    };
                    (attribute.name.as_str(), kind)
                },
            );
        let own = rating.chain(attributes).chain(eei.inspected.then_some(("recheck", Type::Flag)));
        let own = own.chain(OF_DAMAGE.into_iter().filter(|_| eei.id == DAMAGE));
        let mut collection =
            Self::new(number, &eei.id, &eei.title, own.map(|(name, kind)| Column::new(name, kind)));
        collection.shapes.extend(&eei.geometry);
        Self { eei: Some(eei), official_use: eei.official_use, ..collection }
    }

    /// A question that a later version dropped keeps its column. One that changed its type is text.
    fn of_form(number: usize, newest: &Form, forms: &Forms, with_private: bool) -> Self {
        let (mut columns, mut shapes) = (Vec::<Column>::new(), vec![Shape::Point]);
        for form::Column { name, kind, private, repeat, .. } in
            forms.versions(newest.id()).rev().flat_map(|(_, form)| form.columns())
        {
            let item_kind = match kind {
                Kind::Integer | Kind::Repeat => Type::Integer,
                Kind::Decimal | Kind::Range => Type::Decimal,
                _ => Type::Text,
            };
            shapes.extend(
                [(Kind::Geotrace, Shape::Line), (Kind::Geoshape, Shape::Polygon)]
                    .iter()
                    .filter(|(own, _)| *own == kind)
                    .map(|(_, shape)| shape),
            );
            let name = if is_common_property(&name) { format!("answer:{name}") } else { name };
            match columns.iter_mut().find(|column| column.name == name) {
                Some(later) if later.item_kind != item_kind => {
                    (later.kind, later.item_kind) = (Type::Text, Type::Text)
                }
                None if with_private || !private => columns.push(Column {
                    name,
                    kind: if repeat.is_some() { Type::Text } else { item_kind },
                    repeat,
                    item_kind,
                }),
                _ => {}
            }
        }
        let title = format!("{} (all answers)", newest.title());
        Self {
            official_use: is_official_use(newest),
            shapes,
            ..Self::new(number, &format!("{FORM_PREFIX}{}", newest.id()), &title, columns)
        }
    }

    /// With the incident's name, and marked if it is an exercise or For Official Use Only.
    pub(super) fn heading(&self, caller: &Caller) -> String {
        let info = &caller.incident.info;
        let (exercise, official) = (
            if info.exercise { "EXERCISE - " } else { "" },
            if self.official_use { " (For Official Use Only)" } else { "" },
        );
        format!("{exercise}{}: {}{official}", info.name, self.title)
    }
}

/// Names that differ, in any case, from each other and from those that are `taken`.
pub(super) fn distinct(taken: &[&str], names: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen: HashSet<_> = taken.iter().map(|name| name.to_lowercase()).collect();
    let free = names.map(|name| {
        let mut tries =
            (1..).map(|count| if count == 1 { name.clone() } else { format!("{name}_{count}") });
        tries.find(|name| seen.insert(name.to_lowercase())).unwrap_or_default()
    });
    free.collect()
}

/// For formats whose names are letters, digits and underscores.
pub(super) fn identifier(name: &str) -> String {
    let name = deunicode::deunicode(name).replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) { name } else { format!("q{name}") }
}
