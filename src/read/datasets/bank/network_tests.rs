//! The download on a network with its own certificates and a SOCKS proxy, all on loopback.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::process::Command;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};

use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivatePkcs8KeyDer};
use rustls::{ServerConfig, ServerConnection, StreamOwned};

use super::download::Download;
use super::tests::{answer, outer_zip};

/// Self-signed for 127.0.0.1, with the Ed25519 key whose 32 bytes are all 7.
const CERTIFICATE: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/tests/fixtures/download/loopback.pem"
);
const PKCS8_ED25519: &[u8] = b"\x30\x2e\x02\x01\x00\x30\x05\x06\x03\x2b\x65\x70\x04\x22\x04\x20";
const URL: &str = "COTEJO_TEST_URL";

fn listen(mut serve: impl FnMut(TcpStream) -> io::Result<()> + Send + 'static) -> SocketAddr {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    std::thread::spawn(move || listener.incoming().flatten().for_each(|one| _ = serve(one)));
    address
}

#[allow(deprecated, reason = "the provider that the download uses")]
fn https_server() -> SocketAddr {
    let key = PrivatePkcs8KeyDer::from([PKCS8_ED25519, &[7; 32]].concat());
    let certificate = CertificateDer::from_pem_file(CERTIFICATE).unwrap();
    let config =
        ServerConfig::builder_with_provider(rustls::crypto::ring::default_provider().into())
            .with_safe_default_protocol_versions()
            .unwrap()
            .with_no_client_auth()
            .with_single_cert(vec![certificate], key.into());
    let config = Arc::new(config.unwrap());
    listen(move |stream| {
        let mut tls = StreamOwned::new(ServerConnection::new(config.clone()).unwrap(), stream);
        BufReader::new(&mut tls)
            .lines()
            .map_while(Result::ok)
            .find(String::is_empty);
        tls.write_all(&answer("200 OK", &outer_zip(b"a,y\n")))?;
        tls.flush()
    })
}

/// A SOCKS5 proxy that leads only to `server`, and tells each port that it was asked for.
fn socks_proxy(server: SocketAddr) -> (SocketAddr, Receiver<u16>) {
    let (tell, asked) = channel();
    let address = listen(move |mut client| {
        let take = |count: usize| {
            let mut bytes = vec![0; count];
            (&client).read_exact(&mut bytes).map(|()| bytes)
        };
        take(take(2)?[1].into())?;
        (&client).write_all(&[5, 0])?;
        let is_a_name = take(4)?[3] == 3;
        take(if is_a_name { take(1)?[0].into() } else { 4 })?;
        let port = take(2)?;
        _ = tell.send(u16::from_be_bytes([port[0], port[1]]));
        client.write_all(&[5, 0, 0, 1, 0, 0, 0, 0, 0, 0])?;
        let mut onward = TcpStream::connect(server)?;
        let (mut from, mut to) = (client.try_clone()?, onward.try_clone()?);
        std::thread::spawn(move || io::copy(&mut from, &mut to));
        io::copy(&mut onward, &mut client).map(drop)
    });
    (address, asked)
}

/// The settings come from the environment, so each download runs in a copy of this test.
#[test]
fn the_download_follows_the_systems_certificates_and_proxy() {
    if let Ok(url) = std::env::var(URL) {
        return println!("{:?}", Download::of(&url).zip().map(|_| "arrived"));
    }
    let server = https_server();
    let outcome = |settings: &[(&str, &str)]| {
        let mut test = Command::new(std::env::current_exe().unwrap());
        test.args(["--nocapture", "the_download_follows"]);
        for proxy in ["ALL_PROXY", "HTTPS_PROXY", "HTTP_PROXY", "NO_PROXY"] {
            test.env_remove(proxy).env_remove(proxy.to_lowercase());
        }
        test.env(URL, format!("https://{server}/bank.zip"));
        String::from_utf8(test.envs(settings.iter().copied()).output().unwrap().stdout).unwrap()
    };
    let (trusted, untrusted) = (("SSL_CERT_FILE", CERTIFICATE), outcome(&[]));
    assert!(untrusted.contains("UnknownIssuer"), "{untrusted}");
    assert!(outcome(&[trusted]).contains("arrived"));

    let (proxy, asked) = socks_proxy(server);
    for (variable, scheme) in [("ALL_PROXY", "socks5"), ("https_proxy", "socks5h")] {
        let said = outcome(&[trusted, (variable, &format!("{scheme}://{proxy}"))]);
        assert!(said.contains("arrived"), "{said}");
        assert_eq!(asked.try_recv(), Ok(server.port()));
    }
}
