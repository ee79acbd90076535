//! The first line of a saved state: `symbreak VERSION ENGINES LENGTH CHECKSUM`.

use std::fmt;
use std::io::{self, BufRead, BufReader, Read, Write};

/// The version of the format that this release writes. It reads every version up to this.
pub const FORMAT_VERSION: u32 = 2;

const MAGIC: &str = "symbreak ";
const MAX_FIRST_LINE: u64 = 256;

/// Why a saved state could not be loaded.
#[derive(Debug)]
#[non_exhaustive]
pub enum LoadError {
    /// It could not be read.
    Io(io::Error),
    /// It does not start as a saved state does.
    NotSaved,
    /// It has this version of the format, from a later release.
    Newer(u32),
    /// It ends early.
    Truncated,
    /// It does not match its checksum.
    Altered,
    /// It was saved under these engines, and not those asked for.
    OtherEngines(Vec<String>),
    /// It is whole, but its content is wrong in this way.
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

fn first_line(version: u32, names: &str, body: &[u8]) -> String {
    let covered: String = format!("{MAGIC}{version} {names} {} ", body.len());
    let mut checksum = crc32fast::Hasher::new();
    checksum.update(covered.as_bytes());
    checksum.update(body);
    format!("{covered}{:08x}\n", checksum.finalize())
}

pub(crate) fn write(names: &[&str], body: &[u8], out: &mut dyn Write) -> io::Result<()> {
    out.write_all(first_line(FORMAT_VERSION, &names.join(","), body).as_bytes())?;
    out.write_all(body)?;
    out.flush()
}

/// The engines' names and the body, once the checksum is right.
pub(crate) fn open(input: &mut dyn Read) -> Result<(Vec<String>, Vec<u8>), LoadError> {
    let (mut input, mut line) = (BufReader::new(input), Vec::new());
    input.by_ref().take(MAX_FIRST_LINE).read_until(b'\n', &mut line).map_err(LoadError::Io)?;
    let line = String::from_utf8_lossy(&line);
    let rest: &str = line.strip_prefix(MAGIC).ok_or(LoadError::NotSaved)?;
    let fields: Vec<&str> = rest.split(' ').collect();
    let (version, names, length): (u32, &str, u64) = match (fields[0].parse::<u32>(), &fields[..]) {
        (Ok(version), _) if version > FORMAT_VERSION => return Err(LoadError::Newer(version)),
        _ if !line.ends_with('\n') => return Err(LoadError::Truncated),
        (Ok(version @ 1..), &[_, names, length, _]) => {
            (version, names, length.parse().map_err(|_| LoadError::Altered)?)
        }
        _ => return Err(LoadError::Altered),
    };
    let mut body: Vec<u8> = Vec::new();
    if (input.take(length.saturating_add(1)).read_to_end(&mut body).map_err(LoadError::Io)? as u64)
        < length
    {
        return Err(LoadError::Truncated);
    }
    if line != first_line(version, names, &body) {
        return Err(LoadError::Altered);
    }
    Ok((names.split(',').map(String::from).collect(), body))
}

/// The engines that a state was saved under, by their names on the command line. It reads and checks the
/// whole state's checksum.
pub fn engine_names(mut input: impl Read) -> Result<Vec<String>, LoadError> {
    open(&mut input).map(|(names, _)| names)
}
