//! A Shapefile in a zip, with its table and projection.

use std::io::{self, Read, Seek, SeekFrom};

use shapefile::{
    Shape, ShapeReader,
    dbase::{self, FieldValue, encoding::EncodingRs},
};
use sizeup_shared::place::Geometry;

use super::{Opened, Projection, from_geo};
use crate::formats::{
    folder::{Folder, Unpacked},
    sheets::{self, Encoding},
};

/// The encoding is told from this much of the text that is not ASCII.
const SAMPLE_BYTES: usize = 256 * 1024;

/// The marks by which a `.dbf` names a code page. Programs write the Western ones whatever the text.
const LANGUAGE_DRIVERS: [(u8, &str); 12] = [
    (0x13, "932"),
    (0x26, "866"),
    (0x4D, "936"),
    (0x4E, "949"),
    (0x4F, "950"),
    (0x65, "866"),
    (0x7C, "874"),
    (0xC8, "1250"),
    (0xC9, "1251"),
    (0xCA, "1254"),
    (0xCB, "1253"),
    (0xCC, "1257"),
];

/// `encoding` overrules its `.cpg`.
pub(super) fn open(
    folder: &Folder<'_>,
    stem: &str,
    encoding: Option<Encoding>,
) -> Result<Opened, String> {
    let text =
        |extension| folder.find(stem, extension).map(|own| own.as_deref().map(sheets::decode));
    let projection = text("prj")?.as_deref().map(Projection::of_wkt).transpose()?.flatten();
    let mut dbf = folder.open(stem, "dbf")?.ok_or("it has no .dbf beside its .shp")?;
    let Survey { driver, are_deleted, sample } = Survey::of(&mut dbf).map_err(damaged_dbf)?;
    let name = text("cpg")?;
    let name = name.as_deref().or(driver);
    let named = encoding.or(name.and_then(|name| sheets::encoding_named(name.trim()).ok()));
    let encoding = named.unwrap_or_else(|| sheets::encoding_of(&sample));
    let table = dbase::ReaderBuilder::new().with_encoding(EncodingRs::from(encoding)).build(dbf);
    let mut table = table.map_err(damaged_dbf)?;
    let columns = table.fields().iter().map(|field| field.name().to_owned()).collect();

    let shp = folder.open(stem, "shp")?.ok_or("it has no .shp")?;
    let shapes = match folder.open(stem, "shx")? {
        Some(index) => ShapeReader::with_shx(shp, index),
        None => ShapeReader::new(shp),
    };
    let mut shapes = shapes.map_err(damaged_shp)?;
    let count = are_deleted.iter().filter(|is_deleted| !**is_deleted).count() as u64;
    let mut opened = Opened::new(columns, count, projection, move |visit| {
        let mut rows = table.iter_records_as::<Cells>();
        let mut seen = 0;
        let is_whole = each_shape(&mut shapes, |shape| {
            seen += 1;
            if are_deleted.get(seen - 1) != Some(&false) {
                return Ok(true);
            }
            let row = rows.next().ok_or_else(|| damaged_dbf("it is cut short"))?;
            Ok(visit(row.map_err(damaged_dbf)?.0, geometry(shape)))
        })?;
        if is_whole && seen != are_deleted.len() {
            return Err(format!(
                "its .shp has {seen} shapes and its .dbf {} rows",
                are_deleted.len()
            ));
        }
        Ok(())
    });
    if named.is_none() && encoding != encoding_rs::UTF_8 {
        // Blanks pad each cell to its column's width.
        let guess = sheets::guessed(encoding, encoding.decode(&sample).0.split("  "));
        opened.notes.insert(0, guess);
    }
    Ok(opened)
}

fn damaged_dbf(why: impl std::fmt::Display) -> String {
    format!("its .dbf is damaged: {why}")
}

fn damaged_shp(why: shapefile::Error) -> String {
    format!("its .shp is damaged: {why}")
}

/// Says whether it came to the end. `visit` returns false to stop.
fn each_shape(
    shapes: &mut ShapeReader<Unpacked>,
    mut visit: impl FnMut(Shape) -> Result<bool, String>,
) -> Result<bool, String> {
    let mut done = 0;
    for shape in shapes.iter_shapes() {
        done += 1;
        if !visit(shape.map_err(damaged_shp)?)? {
            return Ok(false);
        }
    }
    // That stops at the file's last shape. In an edited file the index lists more after it.
    for at in done..shapes.shape_count().unwrap_or(0) {
        let Some(shape) = shapes.read_nth_shape(at) else { break };
        if !visit(shape.map_err(damaged_shp)?)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// What must be known of a `.dbf` before its text is read.
struct Survey {
    /// The code page that its header names.
    driver: Option<&'static str>,
    are_deleted: Vec<bool>,
    /// Rows that are not ASCII.
    sample: Vec<u8>,
}

impl Survey {
    fn of(dbf: &mut Unpacked) -> io::Result<Self> {
        let mut header = [0; 32];
        dbf.read_exact(&mut header)?;
        let number = |at: usize, length: usize| {
            header[at..at + length].iter().rfold(0, |number, &byte| number << 8 | usize::from(byte))
        };
        let (count, start, length) = (number(4, 4), number(8, 2), number(10, 2));
        dbf.seek(SeekFrom::Start(start as u64))?;
        let (mut are_deleted, mut sample) = (Vec::new(), Vec::new());
        let mut record = vec![0; length.max(1)];
        for _ in 0..count {
            dbf.read_exact(&mut record)?;
            are_deleted.push(record[0] == b'*');
            if sample.len() < SAMPLE_BYTES && !record.is_ascii() {
                sample.extend(record.iter().chain(b"  \n"));
            }
        }
        dbf.rewind()?;
        let driver = LANGUAGE_DRIVERS.iter().find(|(mark, _)| header[29] == *mark);
        Ok(Self { driver: driver.map(|(_, name)| *name), are_deleted, sample })
    }
}

struct Cells(Vec<String>);

impl dbase::ReadableRecord for Cells {
    fn read_using<T: Read + Seek, M: Read + Seek>(
        fields: &mut dbase::FieldIterator<'_, T, M>,
    ) -> Result<Self, dbase::FieldError> {
        let cells = fields.map(|field| Ok(cell(&field?.value).unwrap_or_default()));
        cells.collect::<Result<_, _>>().map(Self)
    }
}

fn cell(value: &FieldValue) -> Option<String> {
    Some(match value {
        FieldValue::Character(text) => text.as_ref()?.trim().to_owned(),
        FieldValue::Memo(text) => text.trim().to_owned(),
        FieldValue::Numeric(number) => (*number)?.to_string(),
        FieldValue::Float(number) => (*number)?.to_string(),
        FieldValue::Integer(number) => number.to_string(),
        FieldValue::Currency(number) | FieldValue::Double(number) => number.to_string(),
        FieldValue::Logical(flag) => if (*flag)? { "yes" } else { "no" }.to_owned(),
        FieldValue::Date(date) => day(date.as_ref()?),
        FieldValue::DateTime(at) => format!(
            "{} {:02}:{:02}:{:02}",
            day(&at.date()),
            at.time().hours(),
            at.time().minutes(),
            at.time().seconds()
        ),
    })
}

fn day(date: &dbase::Date) -> String {
    format!("{:04}-{:02}-{:02}", date.year(), date.month(), date.day())
}

fn geometry(shape: Shape) -> Result<Option<Geometry>, String> {
    if matches!(shape, Shape::NullShape) {
        return Ok(None);
    }
    from_geo(&geo::Geometry::try_from(shape).map_err(|why| why.to_string())?).map(Some)
}
