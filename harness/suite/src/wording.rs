//! Wording that the vectors and the diagnoses share.

/// Such as "A, B and C".
pub fn and_list(items: &[String]) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => items.concat(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_last_item_follows_an_and() {
        let items = ["A", "B", "C"].map(String::from);
        let lists = [0, 1, 2, 3].map(|length| super::and_list(&items[..length]));
        assert_eq!(lists, ["", "A", "A and B", "A, B and C"]);
    }
}
