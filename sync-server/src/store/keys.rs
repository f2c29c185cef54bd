//! The folder of private keys, and what it tells of the addresses that this server has had.

use std::{
    fs, io,
    net::IpAddr,
    path::{Path, PathBuf},
};

use rustls::pki_types::{CertificateDer, pem::PemObject};
use sizeup_shared::wire;

use crate::model::error::{Error, Result};

const KEY_FOLDER: &str = "https";

/// Where private keys are kept, closed to other users.
pub(crate) fn key_folder(data: &Path) -> Result<PathBuf> {
    let (folder, mut builder) = (data.join(KEY_FOLDER), std::fs::DirBuilder::new());
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    let made = builder.recursive(true).create(&folder);
    made.map_err(|why| Error::Setup(format!("cannot make {}: {why}", folder.display())))?;
    Ok(folder)
}

/// The file, beside the keys, that has the start of the links of the last `--lan` server.
const BASE_FILE: &str = "lan-url";

/// The start of the last server's links, if it was a `--lan` server.
pub(crate) fn last_base(data: &Path) -> Option<String> {
    let text = fs::read_to_string(data.join(KEY_FOLDER).join(BASE_FILE)).ok()?;
    Some(text.trim().to_owned()).filter(|base| base.starts_with("https://"))
}

/// Notes the start of a `--lan` server's links, or with `None` that the server is of another kind.
pub(crate) fn set_last_base(data: &Path, base: Option<&str>) -> io::Result<()> {
    let file = data.join(KEY_FOLDER).join(BASE_FILE);
    match base {
        _ if last_base(data).as_deref() == base => Ok(()),
        Some(base) => fs::write(file, format!("{base}\n")),
        None => fs::remove_file(file),
    }
}

/// Whether phones may have joined at this address: it is the last server's, or, where that is not
/// known, it has an authority.
pub(crate) fn has_served(data: &Path, address: IpAddr) -> bool {
    match last_base(data) {
        Some(base) => base.starts_with(&format!("https://{address}:")),
        None => data.join(KEY_FOLDER).join(file_name(&address.to_string())).exists(),
    }
}

/// The fingerprint of the authority for this address, if the data folder has one.
pub(crate) fn fingerprint(data: &Path, base: &str) -> Option<String> {
    let address: axum::http::Uri = base.parse().ok().filter(|_| base.starts_with("https:"))?;
    let file = data.join(KEY_FOLDER).join(file_name(address.host()?.trim_matches(['[', ']'])));
    CertificateDer::from_pem_file(file).ok().map(|authority| wire::fingerprint(&authority))
}

pub(crate) fn file_name(host: &str) -> String {
    format!("lan-{}.pem", host.replace(':', "-"))
}
