//! The first line of a saved state: `symbreak VERSION ENGINES LENGTH CHECKSUM`.
//!
//! The rest of the file is the *body*. The line lets a reader tell a foreign, newer, truncated or
//! altered file from a sound one, before any of the body is parsed.

use std::fmt;
use std::io::{self, BufRead, BufReader, Read, Write};

/// The version of the format that this release writes. Every earlier version can be read too.
pub const FORMAT_VERSION: u32 = 3;

/// The text that every saved state starts with.
const MAGIC: &str = "symbreak ";

/// The most bytes that are read in search of the end of the first line. The limit keeps a large
/// foreign file from being read whole.
const MAX_FIRST_LINE: u64 = 256;

/// Why a saved state could not be loaded.
#[derive(Debug)]
#[non_exhaustive]
pub enum LoadError {
    /// The input could not be read.
    Io(io::Error),
    /// The input does not start as a saved state does.
    NotSaved,
    /// The state has this version of the format, from a later release.
    Newer(u32),
    /// The input ends early.
    Truncated,
    /// The state does not match its checksum.
    Altered,
    /// The state was saved under these engines, and not under the engines that were asked for.
    OtherEngines(Vec<String>),
    /// The state matches its checksum, but its content is wrong. The text says how.
    Invalid(String),
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => write!(f, "cannot read the saved state: {error}"),
            Self::NotSaved => f.write_str("this is not a saved state"),
            Self::Newer(version) => write!(
                f,
                "the state has format version {version}, and this release reads up to {FORMAT_VERSION}"
            ),
            Self::Truncated => f.write_str("the saved state is cut short"),
            Self::Altered => f.write_str("the saved state was altered: its checksum is wrong"),
            Self::OtherEngines(names) => {
                write!(f, "the state was saved under {}", names.join(" and "))
            }
            Self::Invalid(cause) => write!(f, "the saved state cannot be used: {cause}"),
        }
    }
}

impl std::error::Error for LoadError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        if let Self::Io(error) = self { Some(error) } else { None }
    }
}

/// The first line for this body. `names` has the engines' names with commas between them. The
/// checksum is the CRC-32 of the line up to the checksum, and of the body.
fn first_line(version: u32, names: &str, body: &[u8]) -> String {
    let covered: String = format!("{MAGIC}{version} {names} {} ", body.len());
    let mut checksum = crc32fast::Hasher::new();
    checksum.update(covered.as_bytes());
    checksum.update(body);
    format!("{covered}{:08x}\n", checksum.finalize())
}

/// Writes the first line for these engines and this body, and then the body.
pub(crate) fn write(names: &[&str], body: &[u8], out: &mut dyn Write) -> io::Result<()> {
    out.write_all(first_line(FORMAT_VERSION, &names.join(","), body).as_bytes())?;
    out.write_all(body)?;
    out.flush()
}

/// What the first line says, apart from the checksum.
struct Header<'a> {
    /// The version of the format.
    version: u32,
    /// The engines' names, with commas between them.
    names: &'a str,
    /// The length of the body in bytes.
    body_len: u64,
}

/// Parses the first line, which includes its line break unless the input was cut short.
fn parse_first_line(line: &str) -> Result<Header<'_>, LoadError> {
    let rest: &str = line.strip_prefix(MAGIC).ok_or(LoadError::NotSaved)?;
    let parts: Vec<&str> = rest.split(' ').collect();
    let version: Option<u32> = parts[0].parse().ok();
    // The version is checked first, because a later format may lay out the rest differently.
    if let Some(version) = version
        && version > FORMAT_VERSION
    {
        return Err(LoadError::Newer(version));
    }
    if !line.ends_with('\n') {
        return Err(LoadError::Truncated);
    }
    let Some(version @ 1..) = version else { return Err(LoadError::Altered) };
    let [_version, names, body_len, _checksum] = parts[..] else { return Err(LoadError::Altered) };
    let body_len: u64 = body_len.parse().map_err(|_| LoadError::Altered)?;
    Ok(Header { version, names, body_len })
}

/// Reads a saved state and checks its checksum. Returns the engines' names and the body.
pub(crate) fn open(input: &mut dyn Read) -> Result<(Vec<String>, Vec<u8>), LoadError> {
    let mut input = BufReader::new(input);
    let mut line: Vec<u8> = Vec::new();
    input.by_ref().take(MAX_FIRST_LINE).read_until(b'\n', &mut line).map_err(LoadError::Io)?;
    let line = String::from_utf8_lossy(&line);
    let Header { version, names, body_len } = parse_first_line(&line)?;

    // Asking for one byte too many shows whether anything was appended. The buffer is not reserved
    // ahead, because the length may be forged.
    let mut body: Vec<u8> = Vec::new();
    input.take(body_len.saturating_add(1)).read_to_end(&mut body).map_err(LoadError::Io)?;
    if (body.len() as u64) < body_len {
        return Err(LoadError::Truncated);
    }
    // Writing the line again compares the length and the checksum at once.
    if line != first_line(version, names, &body) {
        return Err(LoadError::Altered);
    }
    Ok((names.split(',').map(String::from).collect(), body))
}

/// The engines that a state was saved under, by their names on the command line. This reads the
/// whole state, and checks its checksum.
pub fn engine_names(mut input: impl Read) -> Result<Vec<String>, LoadError> {
    open(&mut input).map(|(names, _)| names)
}
