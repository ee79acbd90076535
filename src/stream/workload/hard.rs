//! Instances on which one algorithm meets its bound.

use super::Generated;
use crate::engine::Phase;
use crate::random::fingerprint;

/// Every neighbour of the two hubs has another member neighbour, so toggling the edge between the
/// hubs moves one hub and nothing else. Hard under every eviction rule that breaks ties towards the
/// smaller id.
pub(super) fn hub_toggle(stream: &mut Generated, edges: usize) {
    let hubs: [u32; 2] = two_hubs(stream, edges / 3);
    toggle(stream, hubs, edges / 6);
}

/// The hubs stay just below the highest class.
pub(super) fn medium_toggle(stream: &mut Generated, edges: usize) {
    let degree: usize = Phase::starting_at(edges / 2).power(3, 4) - 2;
    stream.ballast(edges - 3 * degree);
    let hubs: [u32; 2] = two_hubs(stream, degree);
    toggle(stream, hubs, degree);
}

fn two_hubs(stream: &mut Generated, degree: usize) -> [u32; 2] {
    let hubs: [u32; 2] = [stream.vertex(), stream.vertex()];
    for _ in 0..degree {
        let (outsider, dominator) = (stream.vertex(), stream.vertex());
        stream.insert(outsider, dominator);
        stream.join(&[outsider], &hubs);
    }
    hubs
}

fn toggle(stream: &mut Generated, [left, right]: [u32; 2], toggles: usize) {
    stream.end_setup();
    for _ in 0..toggles {
        stream.insert(left, right);
        stream.remove(left, right);
    }
}

/// Each neighbour of the hub has a private mate. One more neighbour, which has no other edge, is
/// the hub's mate whenever their edge is present.
pub(super) fn matched_hub(stream: &mut Generated, edges: usize) {
    toggle_mate(stream, edges / 2, edges / 4);
}

pub(super) fn matched_medium(stream: &mut Generated, edges: usize) {
    let degree: usize = edges.isqrt();
    stream.ballast(edges - 2 * degree);
    toggle_mate(stream, degree, edges / 8);
}

fn toggle_mate(stream: &mut Generated, degree: usize, toggles: usize) {
    let (hub, partner) = (stream.vertex(), stream.vertex());
    stream.insert(hub, partner);
    for _ in 0..degree {
        let (neighbor, private_mate) = (stream.vertex(), stream.vertex());
        stream.insert(neighbor, private_mate);
        stream.insert(hub, neighbor);
    }
    stream.end_setup();
    for _ in 0..toggles {
        stream.remove(hub, partner);
        stream.insert(hub, partner);
    }
}

/// Gupta and Khan's instance for an arbitrary eviction rule. As printed, its first blocker returns
/// to the set and keeps the victims out for good; here one extra vertex evicts every blocker.
pub(super) fn evict_any(stream: &mut Generated, edges: usize) {
    let (victims, blockers) = (stream.vertices(8), stream.vertices(edges / 9));
    let last: u32 = stream.vertex();
    evict_and_readmit(stream, &victims, &blockers, last);
}

/// Their instance for evicting the lower degree: padding gives the blockers the higher one.
pub(super) fn evict_lower(stream: &mut Generated, edges: usize) {
    let count: usize = (edges / 2).isqrt();
    let (victims, padding) = (stream.vertices(count), stream.vertices(2 * count + 2));
    let (blockers, last) = (stream.vertices(count), stream.vertex());
    stream.join(&padding, &[last]);
    stream.join(&blockers, &padding[..=count]);
    evict_and_readmit(stream, &victims, &blockers, last);
}

/// Each blocker evicts all victims and is then evicted itself, so that they all return.
fn evict_and_readmit(stream: &mut Generated, victims: &[u32], blockers: &[u32], last: u32) {
    for &blocker in blockers {
        stream.join(victims, &[blocker]);
        stream.insert(blocker, last);
    }
}

/// Appendix A of Assadi et al.: of two complete bipartite graphs, one star each is left, with its
/// centre in the set. The last update joins the centres, and a quarter of all vertices must enter.
pub(super) fn mass_entry(stream: &mut Generated, edges: usize) {
    let side: usize = (edges / 2).isqrt();
    let mut star = || -> u32 {
        let (outside, inside) = (stream.vertices(side), stream.vertices(side));
        stream.join(&inside, &outside);
        inside[1..].iter().for_each(|&u| outside.iter().for_each(|&v| stream.remove(u, v)));
        inside[0]
    };
    let centres: (u32, u32) = (star(), star());
    stream.insert(centres.0, centres.1);
}

/// About m^(1/3) vertices are padded to a heavy degree and form a complete bipartite graph. One side
/// is kept out. The other moves whenever one light switch does, and informs the first.
pub(super) fn heavy_toggle(stream: &mut Generated, edges: usize) {
    let degree: usize = Phase::starting_at(edges).power(2, 3);
    let side: usize = (edges * 4 / 9 / degree).max(1);
    let (switch, moving, blocked) = (stream.vertex(), stream.vertices(side), stream.vertices(side));
    for _ in 0..degree {
        let (padding, dominator) = (stream.vertex(), stream.vertex());
        stream.insert(padding, dominator);
        stream.join(&moving, &[padding]);
        stream.join(&blocked, &[padding]);
    }
    let (blocker, finger) = (stream.vertex(), stream.vertex());
    stream.join(&blocked, &[blocker]);
    stream.join(&moving, &blocked);
    stream.join(&moving, &[switch]);
    stream.end_setup();
    for _ in 0..edges / 8 {
        stream.insert(switch, finger);
        stream.remove(switch, finger);
    }
}

/// Three members share their leaves: a hub with all, a high one with some, and a medium-high one.
/// Evicting the second makes its leaves enter unchecked (case 1-b) and evict the first, whose many
/// leaves then evict the third (case 2). That last step needs about 200,000 edges.
pub(super) fn unchecked_entry(stream: &mut Generated, edges: usize) {
    let (hub, high, medium) = (stream.vertex(), stream.vertex(), stream.vertex());
    let leaves: Vec<u32> = stream.vertices(edges * 9 / 10);
    let (shield, finger) = (stream.vertex(), stream.vertex());
    let phase = Phase::starting_at(edges);
    let high_degree: usize = (2 * phase.power(3, 4)).min(leaves.len() / 2);
    let medium_from: usize = leaves.len().saturating_sub(2 * phase.power(1, 2)).max(high_degree);
    let centres = |i: usize| {
        [Some(hub), (i < high_degree).then_some(high), (i >= medium_from).then_some(medium)]
    };
    for _ in 0..2 {
        for (i, &leaf) in leaves.iter().enumerate() {
            stream.insert(leaf, shield); // Takes the leaf out, so that it evicts no centre.
            centres(i).into_iter().flatten().for_each(|centre| stream.insert(leaf, centre));
            stream.remove(leaf, shield);
        }
        stream.insert(high, finger);
        stream.remove(high, finger);
        for (i, &leaf) in leaves.iter().enumerate() {
            centres(i).into_iter().flatten().for_each(|centre| stream.remove(leaf, centre));
        }
    }
}

/// Stars of many sizes stay, while unrelated edges take m up and down across phase boundaries. Each
/// step is made, undone and made again, so the count also swings right at every boundary.
pub(super) fn phase_swing(stream: &mut Generated, edges: usize) {
    let mut degree: usize = edges / 10;
    while degree > 0 {
        let (centre, leaves) = (stream.vertex(), stream.vertices(degree));
        stream.join(&[centre], &leaves);
        degree /= 2;
    }
    let ballast: Vec<(u32, u32)> =
        (0..edges * 4 / 5).map(|_| (stream.vertex(), stream.vertex())).collect();
    swing(stream, &ballast);
}

/// The same for one member's degree, across every class boundary, while m changes little.
pub(super) fn degree_swing(stream: &mut Generated, edges: usize) {
    let centre: u32 = stream.vertex();
    let mut spokes: Vec<(u32, u32)> = Vec::new();
    for _ in 0..edges * 2 / 3 {
        let (outsider, dominator) = (stream.vertex(), stream.vertex());
        stream.insert(outsider, dominator);
        spokes.push((centre, outsider));
    }
    swing(stream, &spokes[..edges / 3]);
}

fn swing(stream: &mut Generated, edges: &[(u32, u32)]) {
    stream.end_setup();
    let steps: [fn(&mut Generated, u32, u32); 2] = [Generated::insert, Generated::remove];
    for direction in [0, 1, 0, 1] {
        for &(u, v) in edges {
            [direction, 1 - direction, direction]
                .into_iter()
                .for_each(|step| steps[step](stream, u, v));
        }
    }
}

/// Two hubs of degree about m^(2/3) meet a giant star, beside which they count as small. Then the star
/// goes, and the hubs hold most of what remains.
pub(super) fn shrunk(stream: &mut Generated, edges: usize) {
    let degree: usize = Phase::starting_at(edges).power(2, 3) / 2;
    let (giant, leaves) = (stream.vertex(), stream.vertices(edges - 3 * degree));
    stream.join(&[giant], &leaves);
    let hubs: [u32; 2] = two_hubs(stream, degree);
    for hub in hubs {
        // The third edge makes the bridge outgrow its class, so that it sums the degrees around it.
        let (bridge, dominator) = (stream.vertex(), stream.vertex());
        stream.join(&[bridge], &[dominator, giant, hub]);
    }
    leaves.iter().for_each(|&leaf| stream.remove(giant, leaf));
    toggle(stream, hubs, edges / 2);
}

/// About m^(1/3) hubs share their neighbours, which are all dominated. A blocker that is next to every hub enters
/// and leaves as its edge to a spoiler goes and comes.
pub(super) fn rival_hubs(stream: &mut Generated, edges: usize) {
    let count: usize = Phase::starting_at(edges * 5 / 8).power(1, 3).max(2);
    let pairs: Vec<[u32; 2]> =
        (0..edges / (count + 1)).map(|_| [stream.vertex(), stream.vertex()]).collect();
    let (hubs, blocker, spoiler) = (stream.vertices(count), stream.vertex(), stream.vertex());
    pairs.iter().for_each(|&[outsider, dominator]| stream.insert(outsider, dominator));
    pairs.iter().for_each(|&[outsider, _]| stream.join(&hubs, &[outsider]));
    for (a, b) in (0..count).flat_map(|a| (0..a).map(move |b| (a, b))) {
        if fingerprint(&(a, b)) & 1 == 0 {
            stream.insert(hubs[a], hubs[b]);
        }
    }
    stream.join(&[blocker], &hubs);
    toggle(stream, [blocker, spoiler], 20);
}
