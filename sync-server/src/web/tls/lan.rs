//! A certificate authority of this server's own, for a network with no internet.
//!
//! Phones are asked to trust it, so it can vouch for one name only: whoever steals the laptop cannot
//! pose as any other site to them.

use std::{fs, io::Write, net::IpAddr, path::Path, sync::Arc};

use jiff::{SignedDuration, Timestamp, tz::Offset};
use rcgen::{
    BasicConstraints, CertificateParams, CidrSubnet, DistinguishedName, DnType,
    ExtendedKeyUsagePurpose, GeneralSubtree, IsCa, Issuer, KeyPair, KeyUsagePurpose,
    NameConstraints,
};
use rustls::{
    ServerConfig,
    pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
};

use super::configure;
use crate::{
    model::error::{Error, Result},
    store::keys::{file_name, key_folder},
};

pub(crate) struct Lan {
    pub(crate) config: Arc<ServerConfig>,
    pub(crate) authority: CertificateDer<'static>,
}

/// The authority is made once for each name. The server's own certificate is made at each start.
pub(crate) fn open(data: &Path, host: &str) -> Result<Lan> {
    let file = key_folder(data)?.join(file_name(host));
    let failed = |why: &dyn std::fmt::Display| {
        Error::Setup(format!("cannot use the certificate authority in {}: {why}", file.display()))
    };
    if !file.exists() {
        create(&file, host).map_err(|why| failed(&why))?;
    }
    let (authority, own, key) = issue(&file, host).map_err(|why| failed(&why))?;
    // The native app finds the authority in the chain by its fingerprint.
    Ok(Lan { config: configure(vec![own, authority.clone()], key)?, authority })
}

type Attempt<T> = Result<T, Box<dyn std::error::Error>>;

fn create(file: &Path, host: &str) -> Attempt<()> {
    let key = KeyPair::generate()?;
    let certificate = authority(host).self_signed(&key)?;
    let mut partial = tempfile::NamedTempFile::new_in(file.parent().unwrap_or(file))?;
    write!(partial, "{}{}", key.serialize_pem(), certificate.pem())?;
    partial.as_file().sync_all()?;
    partial.persist(file)?;
    Ok(())
}

fn issue(
    file: &Path,
    host: &str,
) -> Attempt<(CertificateDer<'static>, CertificateDer<'static>, PrivateKeyDer<'static>)> {
    let pem = fs::read(file)?;
    let issuer =
        Issuer::new(authority(host), KeyPair::try_from(&PrivateKeyDer::from_pem_slice(&pem)?)?);
    // iPhones refuse a server's certificate that lasts much longer than a year.
    let mut own = named("Sizeup server", 360);
    own.subject_alt_names = CertificateParams::new([host.to_owned()])?.subject_alt_names;
    own.extended_key_usages = vec![ExtendedKeyUsagePurpose::ServerAuth];
    own.use_authority_key_identifier_extension = true;
    let key = KeyPair::generate()?;
    let certificate = own.signed_by(&key, &issuer)?.der().clone();
    Ok((
        CertificateDer::from_pem_slice(&pem)?,
        certificate,
        PrivateKeyDer::Pkcs8(key.serialize_der().into()),
    ))
}

fn authority(host: &str) -> CertificateParams {
    // A kind of name that is not listed would be unconstrained, so the unused kind gets one that is nobody's.
    let (address, name) =
        host.parse().map_or((IpAddr::from([0; 4]), host), |address| (address, "sizeup.invalid"));
    let subnet = CidrSubnet::from_addr_prefix(address, if address.is_ipv4() { 32 } else { 128 });
    let permitted_subtrees =
        vec![GeneralSubtree::IpAddress(subnet), GeneralSubtree::DnsName(name.to_owned())];
    let mut params = named(&format!("Sizeup at {host}"), 3_650);
    params.is_ca = IsCa::Ca(BasicConstraints::Constrained(0));
    params.key_usages = vec![KeyUsagePurpose::KeyCertSign];
    params.name_constraints =
        Some(NameConstraints { permitted_subtrees, excluded_subtrees: Vec::new() });
    params
}

/// Valid from a month ago, for a phone whose clock has drifted.
fn named(name: &str, days: i64) -> CertificateParams {
    let day = |days: i64| {
        let date =
            Offset::UTC.to_datetime(Timestamp::now() + SignedDuration::from_hours(24 * days));
        rcgen::date_time_ymd(date.year().into(), date.month() as u8, date.day() as u8)
    };
    let mut params = CertificateParams::default();
    params.distinguished_name = DistinguishedName::new();
    params.distinguished_name.push(DnType::CommonName, name);
    (params.not_before, params.not_after) = (day(-30), day(days));
    params
}
