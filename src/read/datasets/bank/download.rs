//! Downloads the published zip.

use std::sync::Arc;
use std::time::Duration;

use ureq::tls::{Certificate, RootCerts, TlsConfig, TlsProvider};
use ureq::{Agent, Proxy};

use super::copy::LARGEST;
use crate::base::{Text, report_progress};
use crate::read::bytes::unpack;
use crate::read::messages;

pub(super) const UCI: &str = "https://archive.ics.uci.edu/static/public/222/bank+marketing.zip";

pub(super) struct Download {
    pub(super) url: String,
    pub(super) proxy: Option<Proxy>,
    /// For the whole transfer. Connecting may take a sixth of it.
    pub(super) timeout: Duration,
}

impl Download {
    pub(super) fn of(url: &str) -> Self {
        Self {
            url: url.to_owned(),
            proxy: Proxy::try_from_env(),
            timeout: Duration::from_secs(60),
        }
    }

    /// The zip, or why it did not arrive.
    pub(super) fn zip(&self) -> Result<Vec<u8>, Text> {
        report_progress(&messages::downloading(&self.url));
        let bytes = self.get().map_err(|cause| match cause {
            ureq::Error::Timeout(_) => messages::timed_out(),
            cause => cause.to_string().into(),
        })?;
        // The sign-in page of a public network answers every address.
        match unpack::open(&bytes, &self.url) {
            Ok(_) => Ok(bytes),
            Err(_) => Err(messages::answer_is_no_zip()),
        }
    }

    #[allow(
        deprecated,
        reason = "ring lacks post-quantum key exchange; the files are public"
    )]
    fn get(&self) -> Result<Vec<u8>, ureq::Error> {
        let tls = TlsConfig::builder()
            .provider(TlsProvider::Rustls)
            .root_certs(trusted())
            .unversioned_rustls_crypto_provider(Arc::new(rustls::crypto::ring::default_provider()))
            .build();
        let agent: Agent = Agent::config_builder()
            .tls_config(tls)
            .proxy(self.proxy.clone())
            .timeout_resolve(Some(self.timeout / 6))
            .timeout_connect(Some(self.timeout / 6))
            .timeout_global(Some(self.timeout))
            .build()
            .into();
        let mut answer = agent.get(&self.url).call()?;
        answer.body_mut().with_config().limit(LARGEST).read_to_vec()
    }
}

/// The system's authorities, among which a campus may have put its own, and Mozilla's, for a
/// system that has none.
fn trusted() -> RootCerts {
    let system = rustls_native_certs::load_native_certs().certs;
    let all = system
        .iter()
        .chain(webpki_root_certs::TLS_SERVER_ROOT_CERTS);
    all.map(|one| Certificate::from_der(one).to_owned()).into()
}
