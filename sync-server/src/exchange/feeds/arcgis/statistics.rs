//! Grouped statistics and distinct values, added up a feature at a time.

use std::collections::HashMap;

use serde::Deserialize;
use serde_json::Value;

use super::{
    condition::order,
    layer::{Field, find},
};
use crate::model::{
    collection::Type,
    error::{Error, Result},
};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Wanted {
    statistic_type: String,
    on_statistic_field: String,
    out_statistic_field_name: Option<String>,
}

sizeup_shared::words! {
    enum Measure {
        Count = "count",
        Sum = "sum",
        Min = "min",
        Max = "max",
        Mean = "avg",
        Deviation = "stddev",
        Variance = "var",
    }
}

/// Of the values that are not null.
#[derive(Clone, Default)]
struct Running {
    count: i64,
    /// The sum, and what rounding has dropped from it.
    sum: (f64, f64),
    mean: f64,
    squares: f64,
    least: Value,
    most: Value,
}

impl Running {
    fn add(&mut self, value: &Value) {
        if value.is_null() {
            return;
        }
        self.count += 1;
        if self.count == 1 || order(value, &self.least).is_lt() {
            self.least = value.clone();
        }
        if order(value, &self.most).is_gt() {
            self.most = value.clone();
        }
        let number = value.as_f64().unwrap_or_default();
        let (step, owed) = (number - self.mean, number + self.sum.1);
        self.sum = (self.sum.0 + owed, owed - (self.sum.0 + owed - self.sum.0));
        self.mean += step / self.count as f64;
        self.squares += step * (number - self.mean);
    }

    fn result(&self, measure: Measure) -> Value {
        let (sum, variance) = (
            (self.count > 0).then_some(self.sum.0),
            (self.count > 1).then(|| self.squares / (self.count - 1) as f64),
        );
        match measure {
            Measure::Count => self.count.into(),
            Measure::Sum => sum.into(),
            Measure::Min => self.least.clone(),
            Measure::Max => self.most.clone(),
            Measure::Mean => sum.map(|sum| sum / self.count as f64).into(),
            Measure::Deviation => variance.map(f64::sqrt).into(),
            Measure::Variance => variance.into(),
        }
    }
}

pub(super) struct Groups {
    /// Those of the result: the groups' own, then the statistics.
    pub(super) fields: Vec<Field>,
    by: Vec<usize>,
    measures: Vec<(Measure, usize)>,
    groups: HashMap<Vec<Value>, Vec<Running>>,
}

impl Groups {
    /// With no statistics, it gives the distinct values of `by`.
    pub(super) fn new(fields: &[Field], by: Vec<usize>, statistics: Option<&str>) -> Result<Self> {
        let unreadable =
            |why: String| Error::Invalid(format!("outStatistics cannot be used: {why}."));
        let wanted: Vec<Wanted> = serde_json::from_str(statistics.unwrap_or("[]"))
            .map_err(|why| unreadable(why.to_string()))?;
        let (mut out, mut measures): (Vec<_>, _) =
            (by.iter().map(|&index| fields[index].clone()).collect(), Vec::new());
        for Wanted { statistic_type, on_statistic_field, out_statistic_field_name } in wanted {
            let measure: Measure = statistic_type
                .to_lowercase()
                .parse()
                .map_err(|why| unreadable(format!("{why}")))?;
            let index =
                if measure == Measure::Count && matches!(on_statistic_field.as_str(), "*" | "1") {
                    0
                } else {
                    find(fields, &on_statistic_field)?
                };
            let kind = match (measure, fields[index].kind) {
                (Measure::Count, _) => Type::Integer,
                (Measure::Min | Measure::Max, kind) => kind,
                (_, Type::Text) => return Err(unreadable(format!("{on_statistic_field} is text"))),
                _ => Type::Decimal,
            };
            out.push(Field {
                name: out_statistic_field_name
                    .unwrap_or_else(|| format!("{measure}_{}", fields[index].name)),
                kind,
            });
            measures.push((measure, index));
        }
        // With no groups there is one row, even of nothing.
        let groups = by
            .is_empty()
            .then(|| (Vec::new(), vec![Running::default(); measures.len()]))
            .into_iter()
            .collect();
        Ok(Self { fields: out, by, measures, groups })
    }

    pub(super) fn add(&mut self, row: &[Value]) {
        let key = self.by.iter().map(|&index| row[index].clone()).collect();
        let group =
            self.groups.entry(key).or_insert_with(|| vec![Running::default(); self.measures.len()]);
        group
            .iter_mut()
            .zip(&self.measures)
            .for_each(|(running, (_, index))| running.add(&row[*index]));
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = Vec<Value>> {
        self.groups.iter().map(|(key, group)| {
            key.iter()
                .cloned()
                .chain(
                    group
                        .iter()
                        .zip(&self.measures)
                        .map(|(running, (measure, _))| running.result(*measure)),
                )
                .collect()
        })
    }
}
