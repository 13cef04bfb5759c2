//! Groups values by a key, and keeps their order.

use std::{
    collections::{HashMap, HashSet},
    hash::Hash,
};

/// The values of each key, in the order in which the keys first come.
pub fn group<K: Eq + Hash + Clone, V>(pairs: impl Iterator<Item = (K, V)>) -> Vec<(K, Vec<V>)> {
    let (mut groups, mut places) = (Vec::<(K, Vec<V>)>::new(), HashMap::new());
    for (key, value) in pairs {
        let place = *places.entry(key).or_insert_with_key(|key| {
            groups.push((key.clone(), Vec::new()));
            groups.len() - 1
        });
        groups[place].1.push(value);
    }
    groups
}

/// Each of `values` once, in the order in which they first come.
pub fn distinct<V: Eq + Hash + Clone>(values: impl Iterator<Item = V>) -> Vec<V> {
    let mut seen = HashSet::new();
    values.filter(|value| seen.insert(value.clone())).collect()
}

/// What makes two measurements the same kind: their name and their limit.
pub fn kind_of<'a>(
    name: &'a str,
    limit: &'a lcdqual_spec::Limit,
) -> (&'a str, [Option<u64>; 2], &'a str) {
    (name, [limit.min, limit.max].map(|bound| bound.map(f64::to_bits)), &limit.source)
}
