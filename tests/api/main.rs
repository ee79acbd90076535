//! The library through its public interface.

mod als;
mod bounds;
mod churn;
mod exact;
mod graph;
mod network;
mod owner;
mod readers;
mod workloads;
