//! Lists in running text.

use std::borrow::Borrow;

/// Such as "A, B and C".
pub fn and_list(items: &[impl Borrow<str>]) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => {
            format!("{} and {}", first.join(", "), last.borrow())
        }
        _ => items.concat(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_last_item_follows_an_and() {
        let items = ["A", "B", "C"];
        let lists = [0, 1, 2, 3].map(|length| super::and_list(&items[..length]));
        assert_eq!(lists, ["", "A", "A and B", "A, B and C"]);
    }
}
