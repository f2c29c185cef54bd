//! The types of question.

crate::words! {
    /// A question's type, under its XLSForm name.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Kind {
        #[default]
        Text = "text",
        Integer = "integer",
        Decimal = "decimal",
        Range = "range",
        Date = "date",
        Time = "time",
        DateTime = "dateTime",
        SelectOne = "select_one",
        SelectMultiple = "select_multiple",
        Rank = "rank",
        Acknowledge = "acknowledge",
        Note = "note",
        Calculate = "calculate",
        Hidden = "hidden",
        Geopoint = "geopoint",
        Geotrace = "geotrace",
        Geoshape = "geoshape",
        /// Any number of photos, or a signature or sketch.
        Image = "image",
        Audio = "audio",
        Video = "video",
        File = "file",
        Barcode = "barcode",
        Start = "start",
        End = "end",
        Today = "today",
        StartGeopoint = "start-geopoint",
        DeviceId = "deviceid",
        Username = "username",
        Email = "email",
        PhoneNumber = "phonenumber",
        SubscriberId = "subscriberid",
        SimSerial = "simserial",
        Group = "group",
        Repeat = "repeat",
    }
}

impl Kind {
    pub fn holds_questions(self) -> bool {
        matches!(self, Self::Group | Self::Repeat)
    }

    pub fn has_choices(self) -> bool {
        matches!(self, Self::SelectOne | Self::SelectMultiple | Self::Rank)
    }

    pub fn is_file(self) -> bool {
        matches!(self, Self::Image | Self::Audio | Self::Video | Self::File)
    }

    pub fn is_location(self) -> bool {
        matches!(self, Self::Geopoint | Self::Geotrace | Self::Geoshape | Self::StartGeopoint)
    }

    /// Whether the phone answers it by itself.
    pub fn is_metadata(self) -> bool {
        use Kind::*;
        let of_the_phone = [DeviceId, Username, Email, PhoneNumber, SubscriberId, SimSerial];
        matches!(self, Start | End | Today | StartGeopoint) || of_the_phone.contains(&self)
    }

    /// Whether it is ever drawn.
    pub fn is_shown(self) -> bool {
        !self.is_metadata() && !matches!(self, Self::Calculate | Self::Hidden)
    }
}
