//! Certificates from Let's Encrypt or another ACME authority, fetched and renewed while serving.

use std::{path::Path, sync::Arc};

use futures::StreamExt;
use rustls::{ClientConfig, RootCertStore, ServerConfig};
use rustls_acme::{AcmeConfig, acme::ACME_TLS_ALPN_NAME, caches::DirCache};

use super::{certificates, provider, server_builder};
use crate::{
    model::error::{Error, Result},
    store::keys::key_folder,
};

pub(crate) struct Acme<'a> {
    pub(crate) domain: &'a str,
    pub(crate) directory: &'a str,
    /// What signs the authority's own address, if the system does not trust it.
    pub(crate) roots: Option<&'a Path>,
    pub(crate) email: Option<&'a str>,
}

impl Acme<'_> {
    /// The authority checks the domain by a handshake with this same port, so no other need be open.
    pub(crate) fn start(
        &self,
        data: &Path,
        runtime: &tokio::runtime::Runtime,
    ) -> Result<Arc<ServerConfig>> {
        let mut roots = RootCertStore::empty();
        roots.add_parsable_certificates(match self.roots {
            Some(file) => certificates(file)?,
            None => rustls_native_certs::load_native_certs().certs,
        });
        let client =
            ClientConfig::builder_with_provider(provider()).with_safe_default_protocol_versions();
        let client =
            client.map_err(Error::internal)?.with_root_certificates(roots).with_no_client_auth();
        let mut state = AcmeConfig::new_with_client_config([self.domain], client.into())
            .directory(self.directory)
            .contact(self.email.map(|email| format!("mailto:{email}")))
            .cache(DirCache::new(key_folder(data)?))
            .state();
        let mut config = server_builder()?.with_cert_resolver(state.resolver());
        config.alpn_protocols = vec![b"http/1.1".to_vec(), ACME_TLS_ALPN_NAME.to_vec()];
        let domain = self.domain.to_owned();
        runtime.spawn(async move {
            while let Some(event) = state.next().await {
                if let Err(why) = event {
                    tracing::warn!("cannot get a certificate for {domain}, whose port 443 must lead here; trying again: {why}");
                }
            }
        });
        Ok(config.into())
    }
}
