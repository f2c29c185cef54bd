//! Checks answers and a place against a form, and maps them.

use sizeup_shared::{
    form::{Fault, Faults, Filling, Finding},
    place::Geometry,
};

use crate::model::forms::catalogue;

/// A reason is for people to read, and a broken client can make thousands of faults.
const FAULTS_NAMED: usize = 20;

/// On failure, gives `known` and the faults found here in one sentence.
pub(super) fn validate(
    filling: &Filling,
    geometry: Option<&Geometry>,
    known: Vec<Fault>,
    omitted: &[String],
) -> Result<Vec<Finding>, String> {
    let mut faults = filling.errors();
    // An answer that is still on its way is not missing.
    faults.retain(|fault| {
        !omitted
            .iter()
            .any(|key| *key == fault.path || fault.path.split(['/', '[']).any(|step| step == key))
    });
    if let Some(Err(impossible)) = geometry.map(Geometry::normalised) {
        faults.push(Fault::new("geometry", impossible.to_string()));
    }
    faults.extend(known);
    if faults.is_empty() {
        match filling.findings(catalogue()) {
            Ok(findings) => return Ok(findings),
            Err(fault) => faults.push(fault),
        }
    }
    faults.truncate(FAULTS_NAMED);
    // A stray answer's name may hold anything.
    Err(Faults(faults).to_string().replace(char::is_control, " "))
}
