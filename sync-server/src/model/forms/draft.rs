//! A form while it is being edited.

use jiff::Timestamp;
use sizeup_shared::{
    FormVersion,
    form::{Definition, Flaws, Form},
};

use super::catalogue;

pub(crate) struct Draft {
    /// It rises with each save.
    pub(crate) number: i64,
    pub(crate) definition: Definition,
    /// The published version that it started from.
    pub(crate) based_on: Option<FormVersion>,
    pub(crate) who: String,
    pub(crate) saved_at: Timestamp,
}

impl Draft {
    pub(crate) fn compile(&self) -> Result<Form, Flaws> {
        let form = Form::new(self.definition.clone())?;
        form.check_feeds(catalogue()).map(|()| form)
    }

    pub(crate) fn title(&self) -> &str {
        self.definition.title.get(self.definition.languages.iter().map(String::as_str))
    }

    /// Whether it holds work that is not published.
    pub(crate) fn has_changes(&self) -> bool {
        serde_json::to_string(&self.definition).ok().map(|json| FormVersion::of(&json))
            != self.based_on
    }
}
