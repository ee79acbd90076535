//! The library through its public interface.

mod bounds;
mod graph;
mod owner;
mod readers;
mod workloads;
