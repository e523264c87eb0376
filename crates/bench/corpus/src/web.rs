//! Downloads.

use std::collections::HashSet;
use std::io::{ErrorKind, Read};
use std::panic::RefUnwindSafe;
use std::sync::{Arc, LazyLock};
use std::time::Duration;
use std::{env, fmt, thread};

use ureq::tls::{Certificate, RootCerts, TlsConfig};
use ureq::{Agent, Proxy, Timeout};

use crate::file::File;
use crate::notes::Notes;
use crate::{full_size, proxy};

const ATTEMPTS: u32 = 3;

/// The system's root certificates, among which a company's proxy has its own, and Mozilla's, for a
/// system that has none.
static ROOTS: LazyLock<RootCerts> = LazyLock::new(|| {
    let system = rustls_native_certs::load_native_certs().certs;
    let all = system.iter().chain(webpki_root_certs::TLS_SERVER_ROOT_CERTS);
    all.map(|root| Certificate::from_der(root).to_owned()).into()
});

/// How far one attempt at a download has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Transfer {
    /// The catalogue file.
    pub name: &'static str,
    /// The bytes that have arrived.
    pub received: u64,
    /// The bytes that will arrive, if the server has said.
    pub total: Option<u64>,
    /// Whether the attempt is over, with or without all of them.
    pub has_ended: bool,
}

/// Is told of each [`Transfer`].
#[derive(Clone)]
pub(crate) struct Observer(pub Arc<dyn Fn(Transfer) + Send + Sync + RefUnwindSafe>);

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Observer")
    }
}

/// Why an attempt gave no file.
struct Failure {
    reason: String,
    /// Whether another attempt may succeed.
    may_pass: bool,
    /// Whether the server does not answer, so that its other files are not worth asking for.
    is_of_server: bool,
}

impl Failure {
    fn of_file(reason: impl Into<String>) -> Self {
        Self { reason: reason.into(), may_pass: false, is_of_server: false }
    }

    fn cut_short(how: impl fmt::Display) -> Self {
        Self { may_pass: true, ..Self::of_file(format!("it was cut short, {how}")) }
    }
}

impl From<ureq::Error> for Failure {
    fn from(error: ureq::Error) -> Self {
        use ErrorKind::{ConnectionAborted, ConnectionReset, UnexpectedEof};
        let mut reason = error.to_string();
        let (may_pass, is_of_server) = match error {
            ureq::Error::StatusCode(status) => (matches!(status, 408 | 429 | 500..), false),
            // A machine with no way to the web gets these, and should not wait for them again.
            ureq::Error::Timeout(Timeout::Resolve | Timeout::Connect) => (false, true),
            ureq::Error::Timeout(_) => {
                reason = "the server has stopped sending".into();
                (true, true)
            }
            ureq::Error::Io(error) => {
                (matches!(error.kind(), ConnectionAborted | ConnectionReset | UnexpectedEof), true)
            }
            _ => (false, true),
        };
        if reason.contains("UnknownIssuer") {
            reason += " (if a proxy signs it, name the proxy's root certificate in SSL_CERT_FILE)";
        }
        Self { reason, may_pass, is_of_server }
    }
}

/// The web as a source of files.
#[derive(Clone, Debug)]
pub(crate) struct Web {
    /// The base URL that takes the place of every site.
    pub mirror: Option<String>,
    pub observer: Option<Observer>,
    /// How long a server may send nothing.
    pub longest_silence: Duration,
    /// The wait before the second attempt. It doubles for each further one.
    pub first_pause: Duration,
    unreachable_hosts: HashSet<String>,
}

impl Web {
    pub fn new(mirror: Option<String>) -> Self {
        Self {
            mirror,
            observer: None,
            longest_silence: Duration::from_secs(30),
            first_pause: Duration::from_secs(1),
            unreachable_hosts: HashSet::new(),
        }
    }

    /// The checked bytes of `file`, if it has an address and can be had from there.
    pub fn download(&mut self, file: &File, notes: Notes) -> Option<Vec<u8>> {
        let url = file.address?.url(file.name, self.mirror.as_deref());
        let authority = url.split('/').nth(2).unwrap_or(&url);
        let host = authority.rsplit_once('@').map_or(authority, |(_login, host)| host);
        if self.unreachable_hosts.contains(host) {
            return None;
        }
        notes(format!("downloading {url}"));
        let proxy = proxy::for_url(&url, |name| env::var(name).ok()).unwrap_or_else(|reason| {
            notes(format!("{reason}, so it is not used"));
            None
        });
        let agent = self.agent(proxy);
        let mut attempts = 1;
        let Failure { mut reason, is_of_server, .. } = loop {
            match self.receive(&agent, &url, file).and_then(|body| check(body, file)) {
                Ok(bytes) => return Some(bytes),
                Err(Failure { reason, may_pass: true, .. }) if attempts < ATTEMPTS => {
                    notes(format!("cannot download {}: {reason}; trying again", file.name));
                    thread::sleep(self.first_pause * (1 << (attempts - 1)));
                    attempts += 1;
                }
                Err(failure) => break failure,
            }
        };
        if is_of_server {
            reason += &format!("; going on without {host}");
            self.unreachable_hosts.insert(host.into());
        }
        notes(format!("cannot download {}: {reason}", file.name));
        None
    }

    fn agent(&self, proxy: Option<Proxy>) -> Agent {
        // Ring builds quickly with only a C compiler. It has no post-quantum key exchange, which
        // public files with known checksums do not need.
        #[allow(deprecated)]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let tls = TlsConfig::builder().unversioned_rustls_crypto_provider(provider);
        // There is no limit on the whole, which a large file on a slow line would pass.
        Agent::config_builder()
            .proxy(proxy)
            .tls_config(tls.root_certs(ROOTS.clone()).build())
            .timeout_resolve(Some(Duration::from_secs(10)))
            .timeout_connect(Some(Duration::from_secs(10)))
            .timeout_per_read(Some(self.longest_silence))
            .timeout_per_write(Some(self.longest_silence))
            .build()
            .new_agent()
    }

    /// The body of the response, which may not be longer than the file.
    fn receive(&self, agent: &Agent, url: &str, file: &File) -> Result<Vec<u8>, Failure> {
        let response = agent.get(url).call()?.into_body();
        let (name, total) = (file.name, response.content_length());
        let (mut reader, mut body) = (response.into_reader(), Vec::new());
        loop {
            let read = reader.by_ref().take(1 << 14).read_to_end(&mut body);
            let is_too_long = body.len() > file.size;
            if let Some(Observer(observer)) = &self.observer {
                let has_ended = is_too_long || !matches!(read, Ok(1..));
                observer(Transfer { name, received: body.len() as u64, total, has_ended });
            }
            match read.map_err(ureq::Error::from) {
                _ if is_too_long => {
                    let reason = format!("it has more than the {} bytes expected", file.size);
                    return Err(Failure::of_file(reason));
                }
                Ok(0) => return Ok(body),
                Ok(_) => {}
                Err(error @ ureq::Error::Timeout(_)) => return Err(error.into()),
                Err(error) => {
                    return Err(Failure::cut_short(format!("at byte {}: {error}", body.len())));
                }
            }
        }
    }
}

/// The bytes of `file`, if `body` holds them.
fn check(mut body: Vec<u8>, file: &File) -> Result<Vec<u8>, Failure> {
    if file.address.is_some_and(|address| address.is_gzipped()) {
        body = full_size::unpack(&body, file.size).map_err(Failure::of_file)?;
    }
    if body.len() < file.size {
        return Err(Failure::cut_short(format!("at {} of {} bytes", body.len(), file.size)));
    }
    if file.matches(&body) { Ok(body) } else { Err(Failure::of_file("it has the wrong checksum")) }
}
