//! Remembering which guards hold.
//!
//! A module's guards mostly read its own few variables, whose values come up again and again while the other modules
//! move. So guards are clustered by the bits that they read, and each cluster is searched once for each value of those.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::guards::{Guards, Place};
use crate::expression::{Checked, Term};
use crate::sorting::CompactSort;

/// The bits that a cluster may read. With more, its values would seldom come up again.
const MOST_BITS: u32 = 16;
const MOST_CLUSTERS: usize = 32;
/// Finding what a larger guard reads could take long, since many commands may share it.
const LARGEST_GUARD: u32 = 1000;
/// The positions of guards that are remembered for one cluster.
const MEMORY: usize = 1 << 18;

#[derive(Debug)]
pub(in crate::formats::prism) struct Clusters {
    clusters: Vec<(Place, Guards)>,
    /// The guards that read too much.
    rest: Guards,
}

/// What has been found in each cluster so far.
#[derive(Debug, Default)]
pub(in crate::formats::prism) struct Recollection(Vec<Known>);

#[derive(Debug, Default)]
struct Known {
    by_value: FxHashMap<u64, Range<u32>>,
    holding: Vec<u32>,
}

impl Clusters {
    pub fn new(guards: &[Term]) -> Clusters {
        let mut readers: Vec<(usize, Place)> =
            guards.iter().map(few_bits).enumerate().filter_map(|(at, place)| Some((at, place?))).collect();
        readers.compact_sort_by_key(|&(_, (_, bits))| Reverse(bits.count_ones()));
        let (mut places, mut cluster_of) = (Vec::<Place>::new(), vec![None; guards.len()]);
        for (position, (word, bits)) in readers {
            let fits =
                |place: &Place| place.0 == word && place.1 & bits != 0 && (place.1 | bits).count_ones() <= MOST_BITS;
            let fitting = (0..places.len()).filter(|&cluster| fits(&places[cluster]));
            let cluster =
                fitting.min_by_key(|&cluster| (bits & !places[cluster].1).count_ones()).unwrap_or(places.len());
            if cluster < MOST_CLUSTERS {
                places.resize(places.len().max(cluster + 1), (word, 0));
                places[cluster].1 |= bits;
                cluster_of[position] = Some(cluster);
            }
        }
        let only = |wanted: Option<usize>| {
            let own =
                |(guard, &cluster): (&Term, _)| if cluster == wanted { guard.clone() } else { Term::truth(false) };
            Guards::new(&guards.iter().zip(&cluster_of).map(own).collect::<Vec<_>>())
        };
        let clusters = places.into_iter().enumerate().map(|(cluster, place)| (place, only(Some(cluster)))).collect();
        Clusters { clusters, rest: only(None) }
    }

    /// Like [`Guards::find`], but in an order of its own. The recollection must be of these clusters.
    pub fn find(&self, state: &[u64], Recollection(known): &mut Recollection, found: &mut Vec<u32>) -> Checked<()> {
        known.resize_with(self.clusters.len(), Known::default);
        found.clear();
        for (((word, bits), guards), Known { by_value, holding }) in self.clusters.iter().zip(known) {
            let value = state[*word as usize] & bits;
            if let Some(range) = by_value.get(&value) {
                holding[range.start as usize..range.end as usize].iter().for_each(|&position| found.push(position));
                continue;
            }
            let (first, start) = (found.len(), holding.len() as u32);
            guards.search(state, found)?;
            if holding.len() < MEMORY {
                holding.extend(&found[first..]);
                by_value.insert(value, start..holding.len() as u32);
            }
        }
        self.rest.search(state, found)
    }

    pub fn effort(&self) -> usize {
        self.rest.effort() + self.clusters.iter().map(|(_, guards)| guards.effort()).sum::<usize>()
    }
}

/// What the guard reads, if that suits a cluster.
fn few_bits(guard: &Term) -> Option<Place> {
    let mut reads = Vec::new();
    (guard.size <= LARGEST_GUARD).then(|| guard.add_reads(&mut reads))?;
    match reads[..] {
        [place @ (_, bits)] if bits.count_ones() <= MOST_BITS => Some(place),
        _ => None,
    }
}
