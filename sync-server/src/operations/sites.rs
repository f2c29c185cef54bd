//! The EOC's word on which reports share a site.

use jiff::Timestamp;
use sizeup_shared::ReportId;

use crate::{
    log::sites::misplaced,
    model::{
        error::{Error, Result},
        ids::{IncidentKey, ReportNumber},
        sites::{Change, Decision, Find, Pairing, Placing},
    },
    store::Db,
};

/// Takes those that are later than this server's own. One whose other report is still to come
/// comes again with it.
pub(crate) fn adopt(
    db: &mut Db,
    incident: IncidentKey,
    report: ReportId,
    pairings: &[Pairing],
) -> Result<()> {
    let mut touched = Vec::new();
    for &Pairing { other, together, at } in
        pairings.iter().filter(|pairing| pairing.other != report)
    {
        let [a, b] = [report, other].map(|id| db.site_members(incident, Find::Id(id)));
        let Some((a, b)) = a?.pop().zip(b?.pop()) else { continue };
        let is_later =
            |held: &Pairing| held.other == other && held.at.as_millisecond() >= at.as_millisecond();
        if !db.pairings_of(a.number)?.iter().any(is_later) {
            db.decide_site(a.number, b.number, together, at)?;
            touched.extend([a.number, b.number]);
        }
    }
    if touched.is_empty() { Ok(()) } else { resettle(db, incident, &touched) }
}

/// `None` leaves the two to the evidence.
fn decide(db: &mut Db, a: ReportNumber, b: ReportNumber, together: Option<bool>) -> Result<Change> {
    let pair = (a.min(b), a.max(b));
    let mut before = db.site_decisions_about(a)?.into_iter();
    let was_together = before.find(|old| (old.earlier, old.later) == pair).map(|old| old.together);
    db.decide_site(a, b, together, Timestamp::now())?;
    Ok(Change { pair, was_together })
}

/// The report's number, and those of all the reports of its site.
fn site_of(
    db: &mut Db,
    incident: IncidentKey,
    report: Find,
) -> Result<(ReportNumber, Vec<ReportNumber>)> {
    let member = db.site_members(incident, report)?.pop();
    let member =
        member.ok_or_else(|| Error::NotFound("This incident has no such report.".into()))?;
    let all =
        db.site_members(incident, member.site.map_or(Find::Number(member.number), Find::Site))?;
    Ok((member.number, all.iter().map(|member| member.number).collect()))
}

/// Each of `reports` becomes a change even if it stays where it was, so that hubs hear of it.
fn resettle(db: &mut Db, incident: IncidentKey, reports: &[ReportNumber]) -> Result<()> {
    let mut placings = misplaced(db, incident, reports)?;
    for &report in reports {
        if placings.iter().all(|placing| placing.report != report) {
            let site = db
                .site_members(incident, Find::Number(report))?
                .pop()
                .and_then(|member| member.site);
            placings.push(Placing::new(report, site));
        }
    }
    Ok(db.place_reports(&placings).map(drop)?)
}

/// Makes two reports' sites one, whatever was decided about them before.
pub(crate) fn join(
    db: &mut Db,
    incident: IncidentKey,
    a: ReportId,
    b: ReportId,
    who: &str,
) -> Result<Vec<Change>> {
    let (first, ours) = site_of(db, incident, Find::Id(a))?;
    let (second, theirs) = site_of(db, incident, Find::Id(b))?;
    if ours == theirs {
        return Err(Error::Invalid("These reports are already one site.".into()));
    }
    let mut changes = Vec::new();
    for &number in &ours {
        for Decision { earlier, later, .. } in db.site_decisions_about(number)? {
            if theirs.contains(&earlier) || theirs.contains(&later) {
                changes.push(decide(db, earlier, later, None)?);
            }
        }
    }
    changes.push(decide(db, first, second, Some(true))?);
    resettle(db, incident, &[first, second])?;
    if !site_of(db, incident, Find::Number(first))?.1.contains(&second) {
        return Err(Error::Invalid(
            "These reports are on different buildings. Link one to the other's building, on its page.".into(),
        ));
    }
    db.audit(Some(incident), who, "site.join", &format!("{a} {b}"))?;
    Ok(changes)
}

/// Records that two reports that are not yet one site never will be.
pub(crate) fn tell_apart(
    db: &mut Db,
    incident: IncidentKey,
    a: ReportId,
    b: ReportId,
    who: &str,
) -> Result<Vec<Change>> {
    let (first, ours) = site_of(db, incident, Find::Id(a))?;
    let (second, _) = site_of(db, incident, Find::Id(b))?;
    if ours.contains(&second) {
        return Err(Error::Invalid(
            "These reports are now one site. Split one off on its page.".into(),
        ));
    }
    let change = decide(db, first, second, Some(false))?;
    resettle(db, incident, &[first, second])?;
    db.audit(Some(incident), who, "site.apart", &format!("{a} {b}"))?;
    Ok(vec![change])
}

/// Makes a report a site of its own. The others stay together, even if only it linked them.
pub(crate) fn split(
    db: &mut Db,
    incident: IncidentKey,
    report: ReportId,
    who: &str,
) -> Result<Vec<Change>> {
    let (number, all) = site_of(db, incident, Find::Id(report))?;
    let others: Vec<_> = all.iter().copied().filter(|&other| other != number).collect();
    let Some(&first) = others.first() else {
        return Err(Error::Invalid("This report is already a site of its own.".into()));
    };
    let apart = others.iter().map(|&other| decide(db, number, other, Some(false)));
    let mut changes = apart.collect::<Result<Vec<_>>>()?;
    resettle(db, incident, &all)?;
    let (_, stayed) = site_of(db, incident, Find::Number(first))?;
    for &other in others.iter().filter(|other| !stayed.contains(other)) {
        changes.push(decide(db, first, other, Some(true))?);
    }
    resettle(db, incident, &all)?;
    db.audit(Some(incident), who, "site.split", &report.to_string())?;
    Ok(changes)
}

pub(crate) fn take_back(
    db: &mut Db,
    incident: IncidentKey,
    changes: &[Change],
    who: &str,
) -> Result<()> {
    let mut touched = Vec::new();
    for &Change { pair: (a, b), was_together } in changes.iter().rev() {
        for number in [a, b] {
            touched.push(site_of(db, incident, Find::Number(number))?.0);
        }
        decide(db, a, b, was_together)?;
    }
    resettle(db, incident, &touched)?;
    let ids = touched.iter().take(2).map(|&number| Ok(db.listed(number)?.report.id.to_string()));
    let ids = ids.collect::<Result<Vec<_>>>()?.join(" ");
    Ok(db.audit(Some(incident), who, "site.undo", &ids)?)
}
