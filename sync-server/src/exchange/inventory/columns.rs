//! Which of a file's columns gives each fact about a building.

use crate::exchange::import::{readings_of, squashed};

sizeup_shared::words! {
    pub(crate) enum Field {
        Id = "id",
        Parcel = "parcel",
        Address = "address",
        Number = "number",
        NumberSuffix = "number_suffix",
        Direction = "direction",
        Street = "street",
        Suffix = "suffix",
        DirectionAfter = "direction_after",
        Unit = "unit",
        City = "city",
        Use = "use",
        Units = "units",
        Value = "value",
        PrimaryResidence = "primary_residence",
        FloodZone = "flood_zone",
        YearBuilt = "year_built",
        Owner = "owner",
        Latitude = "latitude",
        Longitude = "longitude",
        Shape = "geometry",
    }
}

/// Headings of a value that may take in the land.
const WITH_LAND: &str = "marketvalue marketval mktvalue mktval totalvalue totalval totval appraisedvalue \
    apprvalue justvalue assessedvalue assessedval parval";
/// Headings whose "no" does not say that nobody lives there, since a tenant may.
const OF_OWNERS: &str = "homestead homesteadexemption homeownerexemption owneroccupied ownerocc";

impl Field {
    pub(crate) fn label(self) -> &'static str {
        self.about().0
    }

    /// Its label, and its usual headings with no case or punctuation, the likeliest first. None is a
    /// mailing address's, or a row number that changes with each export.
    fn about(self) -> (&'static str, [&'static str; 2]) {
        let (label, usual) = match self {
            Self::Id => (
                "Id",
                "buildingid buildid bldgid bldid structureid structid fdid siteid siteaddid sitenguid addressid addrid id building",
            ),
            Self::Parcel => (
                "Parcel",
                "parcel parcelid parcelno parcelnum parcelnumber parid parno pin apn ain pid folio taxid taxparcel taxlot propid propertyid accountno accountnumber account",
            ),
            Self::Address => (
                "Address",
                "address siteaddress situsaddress propertyaddress propaddr propaddress siteaddr siteadd situsaddr situs fulladdress fulladdr streetaddress physicaladdress physaddr phyaddr1 paraddr locaddr addr address1",
            ),
            Self::Number => (
                "House number",
                "addnumber addnum addrnum addrnumber addressnumber housenumber housenum houseno hsenum hseno streetnumber streetnum streetno stnumber stnum stno situsnumber situsnum saddno addrhousenumber number",
            ),
            Self::NumberSuffix => (
                "Its letter or fraction",
                "addnumsuf addrnumsuf addressnumbersuffix housenumbersuffix numbersuffix",
            ),
            Self::Direction => (
                "Direction before",
                "stpredir predir predirection streetpredir prefixdir streetdir stdir streetdirection saddpref direction dir",
            ),
            Self::Street => (
                "Street",
                "street streetname stname fullstreetname fullstreet situsstreet strname roadname saddstr addrstreet road",
            ),
            Self::Suffix => (
                "Street type",
                "stpostyp streettype sttype strtype streetsuffix stsuffix stsuf saddsttyp suffix",
            ),
            Self::DirectionAfter => (
                "Direction after",
                "stposdir postdir postdirection streetpostdir sufdir suffixdir directionafter",
            ),
            Self::Unit => {
                ("Unit", "unit unitnumber unitnum unitno situsunit addrunit apt apartment suite")
            }
            Self::City => (
                "City",
                "city situscity sitecity propcity propertycity scity phycity postcomm addrcity municipality town",
            ),
            Self::Use => (
                "Use",
                "use primocc occtype occupancy buildinguse bldguse buildingtype propertyuse usedesc usedescription propertytype landuse occcls propertyclass propclass usecode",
            ),
            Self::Units => (
                "Homes in it",
                "units resunits dwellingunits livingunits numunits numberofunits unitcount",
            ),
            Self::Value => (
                "Structure's value",
                "value valstruct structurevalue structval buildingvalue buildingval bldgvalue bldgval improvementvalue improvements improvvalue improvval imprvalue imprval impvalue impval replacementvalue",
            ),
            Self::PrimaryResidence => ("Primary residence", "primaryresidence primaryres"),
            Self::FloodZone => ("Flood zone", "floodzone firmzone fldzone femazone"),
            Self::YearBuilt => ("Year built", "yearbuilt yrbuilt yrblt yearblt actyrblt builtyear"),
            Self::Owner => (
                "Owner",
                "owner ownername ownname owner1 ownername1 propertyowner deedholder taxpayer",
            ),
            Self::Latitude => ("Latitude", "latitude lat pointy ycoord y"),
            Self::Longitude => ("Longitude", "longitude lon long lng pointx xcoord x"),
            Self::Shape => {
                ("Shape, as WKT", "geometry wkt geom thegeom footprint shape coordinates")
            }
        };
        let doubtful = match self {
            Self::Value => WITH_LAND,
            Self::PrimaryResidence => OF_OWNERS,
            _ => "",
        };
        (label, [usual, doubtful])
    }

    fn rank(self, heading: &str) -> Option<usize> {
        let readings = readings_of(heading);
        let mut names = self.about().1.into_iter().flat_map(str::split_whitespace);
        names.position(|name| readings.iter().any(|reading| reading == name))
    }

    fn named(name: &str) -> Result<Self, String> {
        match name {
            "lat" => Ok(Self::Latitude),
            "lon" => Ok(Self::Longitude),
            "footprint" => Ok(Self::Shape),
            _ => name.parse().map_err(|why| format!("the field {why}")),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Columns {
    pub(crate) headings: Vec<String>,
    /// By [`Field::ALL`].
    indexes: Vec<Option<usize>>,
}

impl Columns {
    pub(super) fn knows(heading: &str, map: &[(String, String)]) -> bool {
        Field::ALL.iter().any(|field| field.rank(heading).is_some())
            || map.iter().any(|(_, column)| squashed(column) == squashed(heading))
    }

    /// Takes the columns that `map` gives, and for the other fields those with a usual heading.
    pub(super) fn matching(headings: &[String], map: &[(String, String)]) -> Result<Self, String> {
        let mut given = vec![None; Field::ALL.len()];
        for (field, column) in map {
            let is_it = |loosely: bool| {
                let is_same =
                    |own: &String| own == column || (loosely && squashed(own) == squashed(column));
                headings.iter().position(is_same)
            };
            let index = is_it(false).or_else(|| is_it(true)).filter(|_| !column.is_empty());
            if index.is_none() && !column.is_empty() {
                return Err(format!(
                    "it has no column named {column}; it has {}",
                    headings.join(", ")
                ));
            }
            given[Field::named(field)? as usize] = Some(index);
        }
        let usual = |field: Field| {
            // One column may be both the id and the parcel.
            let is_taken = |index| {
                let mut takers =
                    Field::ALL.iter().filter(|own| given[**own as usize] == Some(Some(index)));
                takers.any(|own| {
                    ![*own, field].iter().all(|own| matches!(own, Field::Id | Field::Parcel))
                })
            };
            let free = headings.iter().enumerate().filter(|(index, _)| !is_taken(*index));
            free.filter_map(|(index, own)| Some((field.rank(own)?, index)))
                .min()
                .map(|(_, index)| index)
        };
        let indexes =
            Field::ALL.iter().map(|&field| given[field as usize].unwrap_or_else(|| usual(field)));
        Ok(Self { headings: headings.to_vec(), indexes: indexes.collect() })
    }

    pub(crate) fn index(&self, field: Field) -> Option<usize> {
        self.indexes[field as usize]
    }

    pub(super) fn heading(&self, field: Field) -> &str {
        self.index(field).map_or("", |index| &self.headings[index])
    }

    /// Whether a field's column is one that says less than the field does.
    pub(super) fn is_doubtful(&self, field: Field) -> bool {
        let readings = readings_of(self.heading(field));
        field.about().1[1].split_whitespace().any(|name| readings.iter().any(|own| own == name))
    }

    pub(super) fn describe(&self) -> String {
        let used = Field::ALL.iter().filter(|field| self.index(**field).is_some());
        match Vec::from_iter(used.map(|field| format!("{field} from {}", self.heading(*field))))
            .join(", ")
        {
            none if none.is_empty() => "No column was read.".to_owned(),
            list => format!("Columns: {list}."),
        }
    }
}
