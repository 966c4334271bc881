//! The certificate authorities that https trusts.

use std::sync::LazyLock;

use ureq::tls::{Certificate, RootCerts};

pub(super) struct Roots {
    pub certificates: RootCerts,
    /// Why some of the system's certificates could not be read.
    pub problem: Option<String>,
}

/// The system's authorities, or those of `SSL_CERT_FILE` and `SSL_CERT_DIR` if either is set.
/// Mozilla's are added, since a container may have no store of its own.
pub(super) static ROOTS: LazyLock<Roots> = LazyLock::new(|| {
    let system = rustls_native_certs::load_native_certs();
    let all = system.certs.iter().chain(webpki_root_certs::TLS_SERVER_ROOT_CERTS);
    let certificates = Vec::from_iter(all.map(|der| Certificate::from_der(der).to_owned()));
    Roots {
        certificates: RootCerts::Specific(certificates.into()),
        problem: system.errors.first().map(ToString::to_string),
    }
});
