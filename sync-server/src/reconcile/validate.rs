//! Checks answers and a place against a form, and maps them.

use sizeup_shared::{
    Answers,
    form::{Fault, Faults, Finding, Form},
    place::Geometry,
};

use crate::library::catalogue;

/// A reason is for people to read, and a broken client can make thousands of faults.
const FAULTS_NAMED: usize = 20;

pub(super) struct Valid<'a> {
    pub(super) form: &'a Form,
    pub(super) answers: Answers,
    pub(super) findings: Vec<Finding>,
}

/// On failure, gives `known` and the faults found here in one sentence.
pub(super) fn validate<'a>(
    form: &'a Form,
    answers: &Answers,
    geometry: Option<&Geometry>,
    known: Vec<Fault>,
) -> Result<Valid<'a>, String> {
    let filled = form.fill(answers);
    let mut faults = filled.errors;
    if let Some(Err(impossible)) = geometry.map(Geometry::normalised) {
        faults.push(Fault::new("geometry", impossible.to_string()));
    }
    faults.extend(known);
    if faults.is_empty() {
        match form.findings(&filled.answers, catalogue()) {
            Ok(findings) => return Ok(Valid { form, answers: filled.answers, findings }),
            Err(fault) => faults.push(fault),
        }
    }
    faults.truncate(FAULTS_NAMED);
    // A stray answer's name may hold anything.
    Err(Faults(faults).to_string().replace(char::is_control, " "))
}
