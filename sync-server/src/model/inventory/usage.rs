//! What a building is used for.

sizeup_shared::words! {
    pub(crate) enum Use {
        Single = "single",
        Multi = "multi",
        Manufactured = "manufactured",
        Business = "business",
        Public = "public",
        Other = "other",
    }
}

/// Hazus occupancy classes, as the National Structure Inventory has them, by their starts.
const CLASSES: [(&str, Use); 12] = [
    ("res1", Use::Single),
    ("res2", Use::Manufactured),
    ("res3", Use::Multi),
    ("res4", Use::Business),
    ("res5", Use::Other),
    ("res6", Use::Other),
    ("com", Use::Business),
    ("ind", Use::Business),
    ("gov", Use::Public),
    ("edu", Use::Public),
    ("agr", Use::Other),
    ("rel", Use::Other),
];

/// The first row that has a word of the cell gives its use. A condominium's row is one home.
const WORDS: [(&str, Use); 7] = [
    ("vacant garage garages shed barn outbuilding accessory", Use::Other),
    ("manufactured mobile mh static", Use::Manufactured),
    (
        "business commercial retail office offices industrial industry warehouse store shop hotel \
         motel lodging restaurant trade bank banks hospital medical entertainment wholesale",
        Use::Business,
    ),
    (
        "multi multifamily mfr duplex triplex fourplex apartment apartments condo condominium",
        Use::Multi,
    ),
    ("single singlefamily sfr sfd house detached townhouse townhome", Use::Single),
    (
        "public government civic municipal school schools education college colleges university \
         library emergency",
        Use::Public,
    ),
    (
        "other church religious assembly agriculture agricultural farm utility parking dormitory \
         nursing",
        Use::Other,
    ),
];

impl Use {
    /// `None` for a county's own code, and for a word as wide as `Residential`.
    pub(crate) fn read(cell: &str) -> Option<Self> {
        let cell = cell.to_lowercase();
        let words = Vec::from_iter(cell.split(|c: char| !c.is_alphanumeric()));
        let is_class = words[0].as_bytes().get(3).is_some_and(u8::is_ascii_digit);
        let class = CLASSES.iter().find(|(start, _)| is_class && cell.starts_with(start));
        let has = |known: &str| known.split(' ').any(|word| words.contains(&word));
        class.or_else(|| WORDS.iter().find(|(known, _)| has(known))).map(|(_, usage)| *usage)
    }

    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Single => "Single-family home",
            Self::Multi => "Multi-family home",
            Self::Manufactured => "Manufactured home",
            Self::Business => "Business",
            Self::Public => "Public building",
            Self::Other => "Other",
        }
    }

    /// As the attribute `dwelling` of `damage` has it.
    pub(crate) fn dwelling(self) -> &'static str {
        match self {
            Self::Single | Self::Multi | Self::Manufactured => self.as_str(),
            _ => "other",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Use::*, *};

    #[test]
    fn classes_and_plain_words_give_a_use_and_nothing_is_guessed() {
        for (cell, usage) in [
            ("RES1-1SNB", Some(Single)),
            ("RES2", Some(Manufactured)),
            ("RES3A", Some(Multi)),
            ("COM10", Some(Business)),
            ("Multi - Family Dwelling", Some(Multi)),
            ("SINGLE WIDE MOBILE HOME", Some(Manufactured)),
            ("Multi-story office", Some(Business)),
            ("government", Some(Public)),
            ("Residential", None),
            ("R1", None),
            ("", None),
        ] {
            assert_eq!(Use::read(cell), usage, "{cell}");
        }
        assert!(Use::ALL.iter().all(|own| Use::read(own.as_str()) == Some(*own)));
    }
}
