//! A zip of a collection's GeoJSON, its tables as CSV, and its photos.

use std::{
    collections::HashSet,
    fs::File,
    io::{self, BufWriter, Seek, Write},
};

use serde_json::json;
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

use super::{GeoJson, Table, Text, csv_line, each_item, scratch};
use crate::{
    exchange::feeds::Reader,
    model::{
        error::{Error, Result, StoreError},
        photo::Size,
    },
    operations::{photos, server::Server},
};

/// All the files are written in one pass, so that they hold the same features.
pub(super) fn build(server: &Server, reader: &mut Reader, tables: Vec<Table>) -> Result<File> {
    let failed = |cause: io::Error| Error::from(StoreError::from(cause));
    let mut texts: Vec<(String, Box<dyn Text>)> =
        vec![(format!("{}.geojson", reader.collection.id), Box::new(GeoJson::new(reader)))];
    texts.extend(
        tables
            .into_iter()
            .map(|table| (format!("{}.csv", table.name), Box::new(table) as Box<dyn Text>)),
    );
    let mut files =
        texts.iter().map(|_| scratch(server).map(BufWriter::new)).collect::<Result<Vec<_>>>()?;
    texts
        .iter()
        .zip(&mut files)
        .try_for_each(|((_, text), file)| file.write_all(text.opening().as_bytes()))
        .map_err(failed)?;

    let (mut zip, options) = (ZipWriter::new(scratch(server)?), SimpleFileOptions::default());
    let (mut index, mut written) =
        (csv_line(&[json!("id"), json!("report"), json!("file")]), HashSet::new());
    each_item(server, reader, |reader, item| {
        texts
            .iter_mut()
            .zip(&mut files)
            .try_for_each(|((_, text), file)| file.write_all(text.item(item).as_bytes()))
            .map_err(failed)?;
        for photo in server.store.read(|db| reader.photos(db, item))? {
            let name = format!("photos/{}", photo.file_name());
            index += &csv_line(&[json!(item.id), item.common("report").clone(), json!(name)]);
            if written.insert(photo.id.clone()) {
                zip.start_file(name, options.compression_method(CompressionMethod::Stored))
                    .map_err(Error::internal)?;
                zip.write_all(&photos::fetch(server, &reader.caller, &photo.id, Size::Full)?.1)
                    .map_err(failed)?;
            }
        }
        Ok(())
    })?;

    for ((name, text), mut file) in texts.into_iter().zip(files) {
        let length = file
            .write_all(text.closing().as_bytes())
            .and_then(|()| file.stream_position())
            .map_err(failed)?;
        zip.start_file(name, options.large_file(length >= u32::MAX.into()))
            .map_err(Error::internal)?;
        file.rewind().and_then(|()| io::copy(file.get_mut(), &mut zip)).map_err(failed)?;
    }
    zip.start_file("photos.csv", options).map_err(Error::internal)?;
    zip.write_all(index.as_bytes()).map_err(failed)?;
    zip.finish().map_err(Error::internal)
}
