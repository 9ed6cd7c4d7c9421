//! The simplex method in exact fractions, with Bland's rule.

use crate::rational::{Q, unit};

/// The greatest `gains · x` over `x ≥ 0`, where each row times `x` is at most its bound. No bound may be negative.
pub fn maximum(gains: &[Q], rows: &[(Vec<Q>, Q)]) -> Q {
    let with_slack =
        |(at, (row, bound)): (usize, &(Vec<Q>, Q))| [row.clone(), unit(rows.len(), at), vec![bound.clone()]].concat();
    let mut tableau: Vec<Vec<Q>> = rows.iter().enumerate().map(with_slack).collect();
    let (last, mut basis) = (gains.len() + rows.len(), Vec::from_iter(gains.len()..gains.len() + rows.len()));
    let mut losses: Vec<Q> = gains.iter().map(|gain| -gain).chain(vec![Q::ZERO; rows.len() + 1]).collect();
    while let Some(column) = (0..last).find(|&column| losses[column] < Q::ZERO) {
        let limiting = (0..rows.len()).filter(|&row| tableau[row][column] > Q::ZERO);
        let row = limiting.min_by_key(|&row| (&tableau[row][last] / &tableau[row][column], basis[row])).unwrap();
        let pivot: Vec<Q> = tableau[row].iter().map(|entry| entry / &tableau[row][column]).collect();
        for other in tableau.iter_mut().chain([&mut losses]).filter(|other| !other[column].is_zero()) {
            let factor = other[column].clone();
            other.iter_mut().zip(&pivot).for_each(|(entry, by)| *entry -= &factor * by);
        }
        (tableau[row], basis[row]) = (pivot, column);
    }
    losses.swap_remove(last)
}
