//! What runs the node programs and counts what they send.
//!
//! `program.rs` and `message.rs` are what a protocol sees. An owner's update comes in at `engine.rs`,
//! and goes down through `changes.rs` and `rounds.rs` to `mail.rs`.

mod changes;
mod engine;
pub(super) mod mail;
mod message;
mod outputs;
mod pace;
pub(super) mod peers;
mod program;
pub(super) mod rounds;
mod traffic;
pub(super) mod wire;

pub use changes::Deletion;
pub use engine::Network;
pub use message::{Count, Field, Message, Nested, Payload, WORDS_PER_MESSAGE};
pub use outputs::{Always, Outputs};
pub use program::{Event, Io, Program};
pub use traffic::Traffic;
pub use wire::Wire;
