//! Downloads.

use std::sync::Arc;
use std::time::Duration;

use ureq::tls::TlsConfig;
use ureq::{Agent, Proxy};

use crate::read::read_at_most;

/// Paul Sokolovsky's copy of the Canterbury corpora, at a fixed commit.
pub(crate) const DEFAULT_MIRROR: &str = "https://raw.githubusercontent.com/pfalcon/canterbury-corpus/c380ef9dc1dc62691757fdfeebdc2f85710e1e46";

pub(crate) enum WebError {
    /// The server did not answer, so other files are not worth asking for.
    Unreachable(String),
    Failed(String),
}

/// The file at `url`, which should have `size` bytes.
pub(crate) fn download(url: &str, size: usize) -> Result<Vec<u8>, WebError> {
    // Ring builds quickly with only a C compiler. It has no post-quantum key exchange, which
    // public files with known checksums do not need.
    #[allow(deprecated)]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let is_local =
        ["http://127.0.0.1:", "http://localhost:"].iter().any(|start| url.starts_with(start));
    let config = Agent::config_builder()
        .proxy(Proxy::try_from_env().filter(|_| !is_local))
        .tls_config(TlsConfig::builder().unversioned_rustls_crypto_provider(provider).build())
        .timeout_resolve(Some(Duration::from_secs(10)))
        .timeout_connect(Some(Duration::from_secs(10)))
        .timeout_global(Some(Duration::from_secs(300.max(size as u64 / 100_000))))
        .build();
    let response = config.new_agent().get(url).call().map_err(|error| match error {
        ureq::Error::StatusCode(_) => WebError::Failed(error.to_string()),
        _ => WebError::Unreachable(error.to_string()),
    })?;
    read_at_most(response.into_body().into_reader(), size)
        .map_err(|error| WebError::Failed(format!("it was cut short: {error}")))?
        .ok_or_else(|| WebError::Failed(format!("it has more than the {size} bytes expected")))
}
