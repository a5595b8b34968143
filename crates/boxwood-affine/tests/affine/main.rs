//! Known values from the literature, and seeded property tests.

mod chebyshev;
mod examples;
mod forms;
mod sample;
