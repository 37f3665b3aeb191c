//! Where the control socket is, and who may open it.

use std::fs::{self, DirBuilder, Permissions};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, FileTypeExt, MetadataExt, PermissionsExt};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};

use socket2::{Domain, SockAddr, Socket, Type};

use super::server::MAX_CLIENTS;

/// What the package's service runs.
pub const SERVICE_CONFIG: &str = "/etc/iwf/iwf.toml";
const SERVICE_SOCKET: &str = "/run/iwf/control.sock";

/// The socket's file, which is removed when this is dropped.
#[derive(Debug)]
pub struct SocketFile(PathBuf);

impl Drop for SocketFile {
    fn drop(&mut self) {
        fs::remove_file(&self.0).ok();
    }
}

/// A path that only this user and this configuration file have. The file's own directory may be read-only.
pub fn default_for(config: &Path) -> io::Result<PathBuf> {
    let is_the_service = config == Path::new(SERVICE_CONFIG);
    // The file itself may be a link that is pointed at each new version.
    let config = config.with_file_name("").join(".").canonicalize()?.join(config.file_name().unwrap_or_default());
    // The service has a user and a /tmp that its operator has not.
    if is_the_service || config == Path::new(SERVICE_CONFIG) {
        return Ok(SERVICE_SOCKET.into());
    }
    // FNV-1a, since the standard library's hash may differ between the builds of a gateway and of its client.
    let mix = |hash: u64, &octet: &u8| (hash ^ u64::from(octet)).wrapping_mul(0x100_0000_01b3);
    let name = config.as_os_str().as_bytes().iter().fold(0xcbf2_9ce4_8422_2325, mix);

    let user = own_user()?;
    let directory = std::env::temp_dir().join(format!("iwf-{user}"));
    match DirBuilder::new().mode(0o700).create(&directory) {
        Err(error) if error.kind() != io::ErrorKind::AlreadyExists => return Err(error),
        _ => {}
    }
    let found = fs::symlink_metadata(&directory)?;
    if !found.is_dir() || found.uid() != user || found.mode() & 0o077 != 0 {
        return Err(io::Error::other(format!("{} is not a directory of this user's alone", directory.display())));
    }
    Ok(directory.join(format!("{name:016x}.sock")))
}

/// The owner of whatever the process makes.
fn own_user() -> io::Result<u32> {
    Ok(fs::File::from(std::os::fd::OwnedFd::from(UnixStream::pair()?.0)).metadata()?.uid())
}

/// Takes the place of a socket that a killed gateway left, and of nothing else.
pub fn listen(path: &Path) -> io::Result<(Socket, SocketFile)> {
    if let Ok(found) = fs::symlink_metadata(path) {
        if !found.file_type().is_socket() {
            return Err(io::Error::other("a file of another kind is there"));
        }
        match UnixStream::connect(path) {
            Ok(_) => return Err(io::Error::other("another gateway is using it")),
            Err(error) if error.kind() == io::ErrorKind::ConnectionRefused => fs::remove_file(path)?,
            Err(error) => return Err(error),
        }
    }
    let socket = Socket::new(Domain::UNIX, Type::STREAM, None)?;
    socket.bind(&SockAddr::unix(path)?)?;
    let file = SocketFile(path.to_owned());
    // Nobody can connect before it listens, so it is never open to others.
    fs::set_permissions(path, Permissions::from_mode(0o600))?;
    socket.listen(MAX_CLIENTS as i32)?;
    tracing::info!(socket = ?path, "taking commands");
    Ok((socket, file))
}
