//! The library through its public interface.

mod als;
mod bounds;
mod bulk;
mod catalog;
mod churn;
mod cliffs;
mod conventions;
mod exact;
mod graph;
mod interop;
mod local_search;
mod network;
mod owner;
mod panics;
mod pins;
mod readers;
mod saved;
mod weights;
mod workloads;
