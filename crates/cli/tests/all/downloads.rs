//! `corpus fetch` behind a proxy and behind a cargo mirror, with servers on loopback.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Command;
use std::sync::Arc;
use std::{fs, thread};

use crate::common::Sandbox;
use rustls::pki_types::PrivatePkcs8KeyDer;
use rustls::{ServerConfig, ServerConnection, StreamOwned};
use suffixlab_corpus::sha256;

/// Calls `answer` with each connection, and returns the port.
fn serve(answer: impl Fn(TcpStream) + Send + 'static) -> u16 {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    thread::spawn(move || listener.incoming().flatten().for_each(answer));
    port
}

/// Reads a request, and returns what it asks for.
fn target(stream: impl Read) -> Option<String> {
    let lines = BufReader::new(stream).lines().map_while(Result::ok);
    let request = Vec::from_iter(lines.take_while(|line| !line.is_empty()));
    Some(request.first()?.split(' ').nth(1)?.into())
}

fn respond(mut stream: impl Write, body: Option<&[u8]>) {
    let (status, body) = body.map_or(("404 Not Found", &[][..]), |body| ("200 OK", body));
    let head = format!("Connection: close\r\nContent-Length: {}\r\n\r\n", body.len());
    stream.write_all(&[format!("HTTP/1.1 {status}\r\n{head}").as_bytes(), body].concat()).unwrap();
}

/// All that `command` prints, with none of the machine's own proxies and certificates.
fn printed(mut command: Command, variables: &[(&str, &str)]) -> String {
    for name in ["http_proxy", "https_proxy", "all_proxy", "no_proxy", "ssl_cert_dir"] {
        command.env_remove(name).env_remove(name.to_uppercase());
    }
    let output = command.envs(variables.iter().copied()).output().unwrap();
    String::from_utf8([output.stderr, output.stdout].concat()).unwrap()
}

#[test]
fn a_company_proxy_is_trusted_by_the_systems_roots_and_not_hidden_by_socks() {
    let sandbox = Sandbox::new();
    let company = rcgen::generate_simple_self_signed(["localhost".to_owned()]).unwrap();
    sandbox.write("company.pem", company.cert.pem());
    sandbox.write("none.pem", "");
    let key = PrivatePkcs8KeyDer::from(company.signing_key.serialize_der());
    #[allow(deprecated, reason = "ring is the provider that the downloads use")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let config =
        ServerConfig::builder_with_provider(provider).with_safe_default_protocol_versions();
    let config = config.unwrap().with_no_client_auth();
    let config = config.with_single_cert(vec![company.cert.der().clone()], key.into()).unwrap();
    let config = Arc::new(config);
    // The proxy answers in the mirror's place. The mirror itself hangs up.
    let proxy = serve(move |mut stream| {
        target(&stream);
        stream.write_all(b"HTTP/1.1 200 OK\r\n\r\n").unwrap();
        let mut secure = StreamOwned::new(ServerConnection::new(config.clone()).unwrap(), stream);
        if let Some(path) = target(&mut secure) {
            respond(secure, (path == "/artificial/a.txt").then_some(b"a"));
        }
    });
    let dead_end = serve(drop);
    let fetch = |roots| {
        let variables = [
            ("SUFFIXLAB_NO_WEB", "0"),
            ("SUFFIXLAB_MIRROR", &*format!("https://localhost:{dead_end}")),
            ("ALL_PROXY", &*format!("socks5://127.0.0.1:{dead_end}")),
            ("HTTPS_PROXY", &*format!("http://127.0.0.1:{proxy}")),
            ("SSL_CERT_FILE", roots),
        ];
        printed(sandbox.command("corpus fetch a.txt"), &variables)
    };
    let refused = fetch("none.pem");
    assert!(refused.contains("SSL_CERT_FILE") && refused.ends_with("generated\n"), "{refused}");
    let trusted = fetch("company.pem");
    assert!(trusted.ends_with("published\n"), "{trusted}");
}

#[test]
fn cargo_fetches_through_a_projects_mirror_and_leaves_no_lock_file() {
    let sandbox = Sandbox::new();
    let manifest = |name| format!("[package]\nname = '{name}'\nversion = '0.1.1'\n");
    for (folder, name) in [(".", "mine"), ("lzd-0.1.1", "lzd")] {
        sandbox.write(&format!("{folder}/Cargo.toml"), manifest(name));
        sandbox.write(&format!("{folder}/src/lib.rs"), "");
    }
    let package = sandbox.script("tar -czf - lzd-0.1.1").output().unwrap().stdout;
    let served = package.clone();
    let port = serve(move |stream| {
        let settings = format!(r#"{{"dl":"http://{}/packages"}}"#, stream.local_addr().unwrap());
        let listing = serde_json::json!({
            "name": "lzd", "vers": "0.1.1", "deps": [], "features": {}, "cksum": sha256(&served)
        });
        let body = match target(&stream).as_deref() {
            Some("/project/config.json") => Some(settings.into_bytes()),
            Some("/project/3/l/lzd") => Some(listing.to_string().into_bytes()),
            Some("/packages/lzd/0.1.1/download") => Some(served.clone()),
            _ => None,
        };
        respond(stream, body.as_deref());
    });
    // The mirror of the home folder has nothing, and the project's own takes its place.
    for (folder, mirror) in [("home", "empty"), (".cargo", "project")] {
        let config = format!(
            "source.crates-io.replace-with = '{mirror}'\n\
             source.{mirror}.registry = 'sparse+http://127.0.0.1:{port}/{mirror}/'\n"
        );
        sandbox.write(&format!("{folder}/config.toml"), config);
    }
    let variables =
        [("CARGO", env!("CARGO")), ("CARGO_HOME", "home"), ("CARGO_NET_OFFLINE", "false")];
    let notes = printed(sandbox.command("corpus fetch xargs.1"), &variables);

    // Cargo has fetched the package, which is not the real one.
    assert!(notes.contains("no copy with the right checksum"), "{notes}");
    let cache = format!("home/registry/cache/{}", sandbox.list("home/registry/cache")[0]);
    assert_eq!(fs::read(sandbox.path(&format!("{cache}/lzd-0.1.1.crate"))).unwrap(), package);
    assert!(!sandbox.path("Cargo.lock").exists());
}
