//! The few kinds of value that are put in SQL, and how the server's types map to them.

use jiff::Timestamp;
use serde::{Serialize, de::DeserializeOwned};
use sizeup_shared::{
    AssignmentId, CountyFips, FormId, FormVersion, PhotoId, ReportId, RevisionId, Role, Slug,
    eei::{DamageLevel, Shape, Status},
    photo::Format,
};

use super::Result;
use crate::model::{
    access::{ActorKind, SecretKind},
    error::StoreError,
    fetch::{FetchStage, NationalSource},
    ids::{
        ActorId, AreaId, AssignmentNumber, AuditId, BuildingNumber, ChangeNumber, ContentHash,
        Edition, HubId, IncidentKey, JoinLinkId, MessageNumber, NoticeId, Position, PostingId,
        ReportNumber, SecretHash, SitrepNumber, Snapshot, SubscriptionId, SweepId,
    },
    inventory::{LinkedBy, RollKind, RollState, Spelling, Use},
    mail::{MailKind, MailState},
    reconcile::{Review, Source},
    sweep::Cause,
};

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Cell {
    Null,
    Integer(i64),
    Real(f64),
    Text(String),
}

pub(super) trait ToCell {
    fn to_cell(&self) -> Cell;
}

pub(super) trait FromCell: Sized {
    fn from_cell(cell: Cell) -> Result<Self>;
}

/// Columns are taken in the order of the `SELECT`.
pub(super) struct Row(std::vec::IntoIter<Cell>);

impl Row {
    pub(super) fn new(cells: Vec<Cell>) -> Self {
        Self(cells.into_iter())
    }

    pub(super) fn rest(&mut self) -> Vec<Cell> {
        self.0.by_ref().collect()
    }

    pub(super) fn json<T: DeserializeOwned>(&mut self) -> Result<T> {
        self.take().map(|Json(value)| value)
    }

    pub(super) fn take<T: FromCell>(&mut self) -> Result<T> {
        T::from_cell(self.0.next().ok_or_else(|| unreadable("a row is too short"))?)
    }
}

pub(super) fn unreadable(cause: impl std::fmt::Display) -> StoreError {
    StoreError::Unreadable(cause.to_string())
}

impl<T: ToCell + ?Sized> ToCell for &T {
    fn to_cell(&self) -> Cell {
        (**self).to_cell()
    }
}

impl<T: ToCell> ToCell for Option<T> {
    fn to_cell(&self) -> Cell {
        self.as_ref().map_or(Cell::Null, T::to_cell)
    }
}

impl<T: FromCell> FromCell for Option<T> {
    fn from_cell(cell: Cell) -> Result<Self> {
        if cell == Cell::Null { Ok(None) } else { T::from_cell(cell).map(Some) }
    }
}

impl ToCell for Cell {
    fn to_cell(&self) -> Cell {
        self.clone()
    }
}

impl FromCell for Cell {
    fn from_cell(cell: Cell) -> Result<Self> {
        Ok(cell)
    }
}

impl ToCell for str {
    fn to_cell(&self) -> Cell {
        // Not every engine can hold a NUL in text. In JSON it is escaped, and so is kept.
        Cell::Text(if memchr::memchr(0, self.as_bytes()).is_some() {
            self.replace('\0', "\u{FFFD}")
        } else {
            self.to_owned()
        })
    }
}

/// A value kept as JSON.
pub(super) struct Json<T>(pub(super) T);

impl<T: Serialize> ToCell for Json<T> {
    fn to_cell(&self) -> Cell {
        // No such column takes a null, so a value that cannot be written fails its statement.
        serde_json::to_string(&self.0).map_or(Cell::Null, Cell::Text)
    }
}

impl<T: DeserializeOwned> FromCell for Json<T> {
    fn from_cell(cell: Cell) -> Result<Self> {
        serde_json::from_str(&String::from_cell(cell)?).map(Self).map_err(unreadable)
    }
}

/// Maps a type to one kind of cell.
macro_rules! cell {
    ($type:ty, $kind:ident, $to:expr, $from:expr) => {
        impl ToCell for $type {
            fn to_cell(&self) -> Cell {
                let to: fn(&Self) -> Cell = $to;
                to(self)
            }
        }

        impl FromCell for $type {
            fn from_cell(cell: Cell) -> Result<Self> {
                match cell {
                    Cell::$kind(value) => $from(value),
                    other => Err(unreadable(format!("{other:?} is no {}", stringify!($type)))),
                }
            }
        }
    };
}

cell!(i64, Integer, |n| Cell::Integer(*n), Ok);
cell!(f64, Real, |n| Cell::Real(*n), Ok);
cell!(String, Text, |text| text.as_str().to_cell(), Ok);
cell!(bool, Integer, |flag| Cell::Integer((*flag).into()), |n| Ok(n != 0));
cell!(Timestamp, Integer, |time| Cell::Integer(time.as_millisecond()), |n| {
    Timestamp::from_millisecond(n).map_err(unreadable)
});

cell!(SecretHash, Text, |hash| hash.0.to_cell(), |text| Ok(SecretHash(text)));
cell!(ContentHash, Text, |hash| hash.0.to_cell(), |text| Ok(ContentHash(text)));

macro_rules! numbered {
    ($($type:ident),+) => {$(
        cell!($type, Integer, |id| Cell::Integer(id.0), |number| Ok($type(number)));
    )+};
}

numbered!(ActorId, AssignmentNumber, AuditId, ChangeNumber, HubId, IncidentKey, JoinLinkId);
numbered!(MessageNumber, NoticeId, Position, PostingId, ReportNumber, SitrepNumber, SubscriptionId);
numbered!(AreaId, BuildingNumber, Edition, Snapshot, SweepId);

macro_rules! spelled {
    ($($type:ty),+) => {$(
        cell!($type, Text, |value| Cell::Text(value.to_string()), |text: String| {
            text.parse().map_err(unreadable)
        });
    )+};
}

spelled!(FetchStage, MailKind, MailState, NationalSource);
spelled!(AssignmentId, CountyFips, FormId, FormVersion, PhotoId, ReportId, RevisionId, Slug);
spelled!(ActorKind, Cause, DamageLevel, Format, Review, Role, SecretKind, Shape, Source, Status);
spelled!(LinkedBy, RollKind, RollState, Spelling, Use);
