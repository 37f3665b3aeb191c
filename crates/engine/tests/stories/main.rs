//! The whole engine, as its neighbours see it.

mod addressing;
mod back_to_back;
mod chance;
mod costs;
mod crew;
mod duplicates;
mod failures;
mod habits;
mod harness;
mod instances;
mod observing;
mod overload;
mod parts;
mod reloading;
mod screening;
mod to_diameter;
mod to_map;
mod versions;
