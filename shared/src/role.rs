//! Who someone is to an incident. What each role may do is the server's to decide.

crate::words! {
    pub enum Role {
        Admin = "admin",
        /// Emergency Operations Center staff.
        Eoc = "eoc",
        Assessor = "assessor",
        /// Another agency's dashboard: reads feeds, and nothing private.
        Partner = "partner",
        /// An anonymous device.
        Public = "public",
    }
}

impl Role {
    /// Whether an incident chooses which forms it is offered.
    pub fn works_in_the_field(self) -> bool {
        matches!(self, Self::Assessor | Self::Public)
    }
}
