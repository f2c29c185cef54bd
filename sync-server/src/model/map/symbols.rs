//! Gathers a view's sites into symbols that do not cover each other.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use sizeup_shared::form::Rating;

use crate::model::query::Cluster;

pub(crate) fn extent<'a>(clusters: impl Iterator<Item = &'a Cluster>) -> Option<[f64; 4]> {
    clusters.map(|cluster| cluster.extent).reduce(crate::formats::shapes::union)
}

pub(crate) fn count(clusters: &[&Cluster]) -> i64 {
    clusters.iter().map(|cluster| cluster.count).sum()
}

pub(crate) fn centre(clusters: &[&Cluster]) -> [f64; 2] {
    let mean = |degrees: fn(&Cluster) -> f64| {
        clusters.iter().map(|c| degrees(c) * c.count as f64).sum::<f64>() / count(clusters) as f64
    };
    [mean(|c| c.centre.lon), mean(|c| c.centre.lat)]
}

pub(crate) fn point(at: [f64; 2], clusters: &[&Cluster]) -> Option<Value> {
    let properties = match clusters {
        [Cluster { only: Some((report, name, level)), status, .. }] => {
            json!({"status": status, "count": 1, "report": report, "name": name, "label": Rating { status: *status, damage: *level }.label()})
        }
        _ => {
            let mut statuses = BTreeMap::<_, i64>::new();
            clusters
                .iter()
                .for_each(|cluster| *statuses.entry(cluster.status).or_default() += cluster.count);
            let extent =
                extent(clusters.iter().copied())?.map(|degrees| degrees.to_string()).join(",");
            json!({"statuses": statuses, "count": count(clusters), "extent": extent})
        }
    };
    Some(
        json!({"type": "Feature", "geometry": {"type": "Point", "coordinates": at}, "properties": properties}),
    )
}
