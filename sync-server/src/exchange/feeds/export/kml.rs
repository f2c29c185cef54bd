//! KML 2.2, and a network link that has Google Earth fetch it again.

use sizeup_shared::{
    eei::{DamageLevel, Status},
    place::{Geometry, Position},
};

use super::Text;
use crate::{
    exchange::feeds::{
        Item, Reader,
        collection::{Column, text},
        colour,
        symbols::{colour_of, icon_of},
    },
    formats::xml::escape,
    model::collection::Type,
};

const START: &str =
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<kml xmlns=\"http://www.opengis.net/kml/2.2\">";
const REFRESH_SECONDS: u32 = 60;

pub(crate) fn network_link(reader: &Reader, address: &str) -> String {
    format!(
        "{START}<NetworkLink><name>{}</name><Link><href>{}</href><refreshMode>onInterval</refreshMode>\
         <refreshInterval>{REFRESH_SECONDS}</refreshInterval></Link></NetworkLink></kml>\n",
        escape(&reader.collection.heading(&reader.caller)),
        escape(address)
    )
}

pub(super) struct Kml {
    heading: String,
    columns: Vec<Column>,
}

impl Kml {
    pub(super) fn new(reader: &Reader) -> Self {
        Self {
            heading: reader.collection.heading(&reader.caller),
            columns: reader.collection.columns.clone(),
        }
    }
}

impl Text for Kml {
    fn opening(&self) -> String {
        // A balloon is HTML, so it shows only the description, which is escaped for that.
        let statuses =
            Status::ALL.iter().map(|&status| (status.as_str(), colour(status), String::new()));
        let levels = DamageLevel::ALL.iter().map(|&level| {
            let icon = format!("<scale>0.7</scale><Icon><href>{}</href></Icon>", icon_of(level));
            (level.as_str(), colour_of(level), icon)
        });
        let styles = statuses.chain(levels).map(|(name, [red, green, blue], icon)| {
            let tint = hex::encode([blue, green, red]);
            format!(
                "<Style id=\"{name}\"><IconStyle><color>ff{tint}</color>{icon}</IconStyle><LabelStyle><scale>0</scale></LabelStyle>\
                 <LineStyle><color>ff{tint}</color><width>4</width></LineStyle><PolyStyle><color>66{tint}</color></PolyStyle>\
                 <BalloonStyle><text>$[description]</text></BalloonStyle></Style>\n"
            )
        });
        let fields = self.columns.iter().map(|column| {
            let kind = match column.kind {
                Type::Integer | Type::Decimal => "double",
                // GDAL reads a `bool` as a number, and so takes `true` for 0.
                Type::Flag | Type::Text | Type::Time => "string",
            };
            format!("<SimpleField name=\"{}\" type=\"{kind}\"/>", escape(&column.name))
        });
        let (styles, fields): (String, String) = (styles.collect(), fields.collect());
        format!(
            "{START}<Document><name>{}</name>\n{styles}<Schema name=\"sizeup\" id=\"sizeup\">{fields}</Schema>\n",
            escape(&self.heading)
        )
    }

    fn item(&mut self, item: &Item) -> String {
        let values = item.values(&self.columns);
        let given = || {
            self.columns
                .iter()
                .zip(&values)
                .filter(|(_, value)| !value.is_null())
                .map(|(column, value)| (escape(&column.name), escape(&text(value))))
        };
        let balloon: String =
            given().map(|(name, value)| format!("<b>{name}</b> {value}<br>")).collect();
        let data: String = given()
            .map(|(name, value)| format!("<SimpleData name=\"{name}\">{value}</SimpleData>"))
            .collect();
        let level = self.columns.iter().zip(&values).find(|(column, _)| column.name == "damage");
        let level = level.and_then(|(_, value)| value.as_str()?.parse::<DamageLevel>().ok());
        format!(
            "<Placemark id=\"f-{}\"><name>{}</name><description>{}</description><styleUrl>#{}</styleUrl>\
             <ExtendedData><SchemaData schemaUrl=\"#sizeup\">{data}</SchemaData></ExtendedData>{}</Placemark>\n",
            item.id,
            escape(&item.title(&self.columns, &values)),
            escape(&balloon),
            level.map_or_else(|| text(item.common("status")), |level| level.to_string()),
            item.shape().as_ref().map(shape).unwrap_or_default(),
        )
    }

    fn closing(&self) -> &'static str {
        "</Document></kml>\n"
    }
}

fn shape(geometry: &Geometry) -> String {
    let coordinates = |line: &[Position]| {
        let pairs: Vec<_> = line.iter().map(|at| format!("{},{}", at[0], at[1])).collect();
        format!("<coordinates>{}</coordinates>", pairs.join(" "))
    };
    let point = |at: &Position| format!("<Point>{}</Point>", coordinates(std::slice::from_ref(at)));
    let line = |line: &Vec<Position>| {
        format!("<LineString><tessellate>1</tessellate>{}</LineString>", coordinates(line))
    };
    let polygon = |rings: &Vec<Vec<Position>>| {
        let rings = rings.iter().enumerate().map(|(index, ring)| {
            let side = if index == 0 { "outer" } else { "inner" };
            format!(
                "<{side}BoundaryIs><LinearRing>{}</LinearRing></{side}BoundaryIs>",
                coordinates(ring)
            )
        });
        format!("<Polygon>{}</Polygon>", rings.collect::<String>())
    };
    let several = |parts: String| format!("<MultiGeometry>{parts}</MultiGeometry>");
    match geometry {
        Geometry::Point(only) => point(only),
        Geometry::LineString(only) => line(only),
        Geometry::Polygon(only) => polygon(only),
        Geometry::MultiPoint(all) => several(all.iter().map(point).collect()),
        Geometry::MultiLineString(all) => several(all.iter().map(line).collect()),
        Geometry::MultiPolygon(all) => several(all.iter().map(polygon).collect()),
    }
}
