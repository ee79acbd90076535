//! Instances on which one algorithm meets its bound.

use super::Generated;

/// Every neighbour of the two hubs has another member neighbour, so toggling the edge between the
/// hubs moves one hub and nothing else. Hard under every eviction rule that breaks ties towards the
/// smaller id.
pub(super) fn hub_toggle(stream: &mut Generated, edges: usize) {
    let (left, right) = (stream.vertex(), stream.vertex());
    for _ in 0..edges / 3 {
        let (outsider, dominator) = (stream.vertex(), stream.vertex());
        stream.insert(outsider, dominator);
        stream.insert(outsider, left);
        stream.insert(outsider, right);
    }
    stream.end_setup();
    for _ in 0..edges / 6 {
        stream.insert(left, right);
        stream.remove(left, right);
    }
}

/// Each neighbour of the hub has a private mate. One more neighbour, which has no other edge, is
/// the hub's mate whenever their edge is present.
pub(super) fn matched_hub(stream: &mut Generated, edges: usize) {
    let (hub, partner) = (stream.vertex(), stream.vertex());
    stream.insert(hub, partner);
    for _ in 0..edges / 2 {
        let (neighbor, private_mate) = (stream.vertex(), stream.vertex());
        stream.insert(neighbor, private_mate);
        stream.insert(hub, neighbor);
    }
    stream.end_setup();
    for _ in 0..edges / 4 {
        stream.remove(hub, partner);
        stream.insert(hub, partner);
    }
}
