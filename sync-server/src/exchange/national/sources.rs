//! The national sources' addresses: the built-in ones, or those of the server's operator.

use std::{collections::BTreeMap, fs, io::ErrorKind, path::Path};

use reqwest::Url;
use sizeup_shared::CountyFips;

use crate::{
    formats::sheets,
    model::{
        error::{Error, Result},
        fetch::NationalSource,
    },
};

const BUILT_IN: &str = include_str!("../../../sources.yaml");
const PLACEHOLDER: &str = "{fips}";

pub(crate) struct Addresses(BTreeMap<NationalSource, String>);

impl Addresses {
    /// The file is read each time, so that a change needs no restart.
    pub(crate) fn read(data: &Path) -> Result<Self> {
        let mut all: BTreeMap<_, String> =
            serde_saphyr::from_str(BUILT_IN).map_err(Error::internal)?;
        let refusal = |why: String| {
            Error::Invalid(format!("The sources.yaml in the data folder cannot be used: {why}."))
        };
        let text = match fs::read(data.join("sources.yaml")) {
            Ok(bytes) => sheets::decode(&bytes),
            Err(why) if why.kind() == ErrorKind::NotFound => return Ok(Self(all)),
            Err(why) => return Err(refusal(why.to_string())),
        };
        // The parser's own excerpt could show a token.
        let own: Option<BTreeMap<String, String>> = serde_saphyr::from_str(&text)
            .map_err(|_| refusal("write each line as `name: \"address\"`".to_owned()))?;
        for (name, address) in own.unwrap_or_default() {
            let source = name.parse::<NationalSource>().map_err(|why| refusal(why.to_string()))?;
            let is_web =
                Url::parse(&address).is_ok_and(|own| ["http", "https"].contains(&own.scheme()));
            if !is_web || !address.contains(PLACEHOLDER) {
                return Err(refusal(format!(
                    "{name} needs a web address with {PLACEHOLDER} in it"
                )));
            }
            all.insert(source, address);
        }
        Ok(Self(all))
    }

    pub(super) fn of(&self, source: NationalSource, county: &CountyFips) -> String {
        self.0.get(&source).map(|own| own.replace(PLACEHOLDER, county.as_str())).unwrap_or_default()
    }

    pub(crate) fn host(&self, source: NationalSource) -> String {
        let address = self.0.get(&source).and_then(|own| Url::parse(own).ok());
        address.and_then(|own| Some(own.host_str()?.to_owned())).unwrap_or_default()
    }
}
