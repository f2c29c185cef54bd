//! Reads the county outlines of the `us-atlas` package from its TopoJSON.

use std::collections::HashMap;

use geo::{Coord, LineString, MultiPolygon, Polygon};
use serde::Deserialize;
use sizeup_shared::CountyFips;

use super::County;

#[derive(Deserialize)]
struct Topology {
    transform: Transform,
    /// Each position is the step from the one before it, on a grid.
    arcs: Vec<Vec<[f64; 2]>>,
    objects: Objects,
}

#[derive(Deserialize)]
struct Transform {
    scale: [f64; 2],
    translate: [f64; 2],
}

#[derive(Deserialize)]
struct Objects {
    counties: Layer,
    states: Layer,
}

#[derive(Deserialize)]
struct Layer {
    geometries: Vec<Area>,
}

#[derive(Deserialize)]
struct Area {
    id: String,
    properties: Named,
    arcs: Rings,
}

#[derive(Deserialize)]
struct Named {
    name: String,
}

/// A ring is a list of arc numbers; a negative one is the complement of an arc walked backwards.
#[derive(Deserialize)]
#[serde(untagged)]
enum Rings {
    Polygon(Vec<Vec<i32>>),
    MultiPolygon(Vec<Vec<Vec<i32>>>),
}

pub(super) fn read(json: &str) -> Result<Vec<County>, Box<dyn std::error::Error>> {
    let Topology { transform, arcs, objects } = serde_json::from_str(json)?;
    let arcs: Vec<_> = arcs.iter().map(|steps| transform.decode(steps)).collect();
    let states = objects.states.geometries.into_iter();
    let states: HashMap<_, _> = states.map(|state| (state.id, state.properties.name)).collect();

    let mut counties = Vec::new();
    for area in objects.counties.geometries {
        let fips = CountyFips::try_from(area.id)?;
        let state = states.get(&fips.as_str()[..2]).ok_or("a county has no state")?.clone();
        let polygons = match area.arcs {
            Rings::Polygon(rings) => vec![rings],
            Rings::MultiPolygon(polygons) => polygons,
        };
        let polygons = polygons.iter().filter_map(|rings| {
            let mut rings = rings.iter().map(|numbers| ring(numbers, &arcs));
            Some(Polygon::new(rings.next()?, rings.collect()))
        });
        let outline = MultiPolygon(polygons.collect());
        counties.push(County { is_own: false, fips, name: area.properties.name, state, outline });
    }
    counties.sort_by(|a, b| a.fips.cmp(&b.fips));
    Ok(counties)
}

impl Transform {
    fn decode(&self, steps: &[[f64; 2]]) -> Vec<Coord> {
        let (mut x, mut y) = (0.0, 0.0);
        let walk = steps.iter().map(|[dx, dy]| {
            (x, y) = (x + dx, y + dy);
            Coord {
                x: x * self.scale[0] + self.translate[0],
                y: y * self.scale[1] + self.translate[1],
            }
        });
        walk.collect()
    }
}

fn ring(numbers: &[i32], arcs: &[Vec<Coord>]) -> LineString {
    let mut points = Vec::new();
    for &number in numbers {
        // Each arc starts where the last one ended.
        points.pop();
        match usize::try_from(number) {
            Ok(index) => points.extend(&arcs[index]),
            Err(_) => points.extend(arcs[!number as usize].iter().rev()),
        }
    }
    LineString(points)
}
