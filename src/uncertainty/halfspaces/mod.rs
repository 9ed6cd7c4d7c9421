//! Polytopes given by half-spaces.
//!
//! Their supports hang on exact ties, which a linear program in doubles cannot decide. So the numbers are turned
//! back into the decimals and fractions that were written, and the simplex method runs on them with 32 digits.

mod start;
mod tableau;
mod warm;
mod wide;

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tableau::{EXACT_TIE, Tableau};
use warm::Buffers;
pub(super) use warm::WarmStarts;
use wide::Wide;

use super::approx::{Approx, EPS, WRITTEN, stays};
use super::expectation::{Frame, Span, expectation};
use super::{Bracket, SetError};

/// Polytopes with at most this many corners and successors are solved by their corners.
const SMALL_CORNERS: usize = 48;
const SMALL_SUCCESSORS: usize = 8;
/// The tableau entries that a search for corners may compute.
const MAX_SEARCH_WORK: usize = 200_000_000;
/// No larger probability is ever put down to the rounding of the input.
const MAX_NOISE: f64 = 1e-14;

#[derive(Debug)]
pub(super) struct Halfspaces {
    successors: usize,
    /// Coefficients and then the bound, scaled to about 1.
    rows: Vec<Vec<f64>>,
    /// At a vertex.
    start: Tableau,
}

/// The row as written, scaled by a power of two, and whether all its numbers are short fractions or decimals.
fn widen(coefficients: &[f64], bound: f64) -> (Vec<Wide>, bool) {
    let numbers = || coefficients.iter().copied().chain([bound]);
    let scale = Frame::new(Span::of(numbers()).with(0.0)).apply(1.0);
    let mut is_exact = true;
    let widened = numbers().map(|number| match Wide::as_written(number) {
        Some(written) if scale < 1e200 && scale > 1e-200 => written * Wide::new(scale),
        _ => {
            is_exact &= number == 0.0;
            Wide::new(number * scale)
        }
    });
    (widened.collect(), is_exact)
}

/// Makes rows that are multiples of each other up to rounding, such as the two sides of an equation, exact multiples.
/// Otherwise they would cross at a hair's angle, in vertices that the input does not pin down.
fn align_multiples(rows: &mut [Vec<Wide>], successors: usize) {
    for later in 1..rows.len() {
        let (earlier, rest) = rows.split_at_mut(later);
        let row = &mut rest[0];
        let Some(lead) = row[..successors].iter().position(|entry| entry.high != 0.0) else { continue };
        for other in earlier.iter().filter(|other| other[lead].high != 0.0) {
            let factor = row[lead] / other[lead];
            let is_near = |i: usize| (row[i] - other[i] * factor).high.abs() <= 4.0 * WRITTEN * row[i].high.abs();
            if (0..successors).all(is_near) {
                let shared = successors + usize::from(is_near(successors));
                row.iter_mut().zip(other).take(shared).for_each(|(entry, &by)| *entry = by * factor);
                break;
            }
        }
    }
}

impl Halfspaces {
    pub fn new(a: &[Vec<f64>], b: &[f64], successors: usize) -> Result<Halfspaces, SetError> {
        let (mut wide_rows, are_exact): (Vec<_>, Vec<_>) =
            a.iter().zip(b).map(|(row, &bound)| widen(row, bound)).unzip();
        let tie = if are_exact.contains(&false) { 2.0 * WRITTEN } else { EXACT_TIE };
        let rows: Vec<Vec<f64>> = wide_rows.iter().map(|row| row.iter().map(|entry| entry.high).collect()).collect();
        if are_exact.contains(&false) {
            align_multiples(&mut wide_rows, successors);
        }
        let mut polytope = Halfspaces { successors, rows, start: Tableau::new(&wide_rows, successors, tie) };
        if successors > SMALL_SUCCESSORS
            && let Some(vertex) = start::propose_vertex(&polytope.rows, successors)
        {
            polytope.move_towards(&vertex);
        }
        let mut start = polytope.start.clone();
        let is_rounding = |vertex: &Tableau, row| vertex.level(row) <= polytope.noise(vertex, row).min(MAX_NOISE);
        start.make_feasible(is_rounding).map_err(|variables| contradiction(&variables, successors))?;
        start.pivots = 0;
        if !polytope.holds(&start) {
            return Err(SetError("the constraints mix numbers of too many sizes to be solved reliably".into()));
        }
        Ok(Halfspaces { start, ..polytope })
    }

    /// Whether the vertex really is a member. It is not when 32 digits were too few.
    fn holds(&self, vertex: &Tableau) -> bool {
        let mut levels = (0..vertex.basic.len()).map(|row| vertex.level(row));
        (self.masses(vertex).map(|(.., mass)| mass).sum::<f64>() - 1.0).abs() < 1e-13
            && levels.all(|level| level > -1e-12)
    }

    /// Pivots the successors that `point` reaches into the basis, in place of what is zero there.
    fn move_towards(&mut self, point: &[f64]) {
        let slack = |row: &Vec<f64>| row[point.len()] - row.iter().zip(point).map(|(a, p)| a * p).sum::<f64>();
        let is_zero: Vec<bool> = point.iter().copied().chain(self.rows.iter().map(slack)).map(|x| x < 1e-7).collect();
        let tableau = &mut self.start;
        for column in 0..tableau.nonbasic.len() {
            let rows = (0..tableau.basic.len()).filter(|&row| is_zero[tableau.basic[row]]);
            let largest = rows.map(|row| (row, tableau.row(row)[column].high.abs())).max_by(|a, b| a.1.total_cmp(&b.1));
            if let Some((row, 1e-3..)) = largest.filter(|_| !is_zero[tableau.nonbasic[column]]) {
                tableau.pivot(row, column);
            }
        }
    }

    /// The vertex's probabilities, with their successors and rows.
    fn masses<'a>(&self, vertex: &'a Tableau) -> impl Iterator<Item = (usize, usize, f64)> + use<'a> {
        let successors = self.successors;
        let rows = vertex.basic.iter().copied().enumerate().filter(move |&(_, variable)| variable < successors);
        rows.map(|(row, successor)| (successor, row, vertex.level(row).max(0.0)))
    }

    /// How far a quantity with these slopes along the vertex's edges moves if every input is off by two ulps.
    fn sensitivity(&self, vertex: &Tableau, slopes: impl Iterator<Item = f64>) -> f64 {
        let of_edge = |(&variable, slope): (&usize, f64)| {
            let row = self.rows.get(variable.checked_sub(self.successors)?).filter(|_| slope != 0.0)?;
            let terms = self.masses(vertex).map(|(successor, _, mass)| Approx::written(row[successor] * mass));
            // The constraint should be tight here. It is not where a near tie was taken for a tie.
            let miss: Approx = terms.chain([-Approx::written(row[self.successors])]).sum();
            Some(slope.abs() * (miss.value.abs() + miss.error))
        };
        vertex.nonbasic.iter().zip(slopes).filter_map(of_edge).sum()
    }

    fn noise(&self, vertex: &Tableau, row: usize) -> f64 {
        self.sensitivity(vertex, vertex.row(row).iter().map(|entry| entry.high))
    }

    /// Writes the vertex, without probabilities that are only the rounding of the input.
    fn write_member(&self, vertex: &Tableau, member: &mut Vec<Approx>) {
        member.clear();
        member.resize(self.successors, Approx::ZERO);
        for (successor, row, mass) in self.masses(vertex) {
            if mass > MAX_NOISE || (mass > 0.0 && mass > self.noise(vertex, row)) {
                member[successor] = Approx::within(mass, EPS);
            }
        }
    }

    /// Goes to a vertex with the least mass outside, and holds the variables that would add to it.
    fn retreat<'a>(
        self: &Arc<Self>,
        is_outside: impl Fn(usize) -> bool,
        warm_starts: &'a mut WarmStarts,
    ) -> (&'a mut Tableau, &'a mut Buffers) {
        let (vertex, buffers) = self.resume(|successor| f64::from(is_outside(successor)), warm_starts);
        for (&variable, (slope, _)) in vertex.nonbasic.iter().zip(&buffers.slopes) {
            buffers.is_held[variable] = slope.high > 0.0;
        }
        (vertex, buffers)
    }

    /// Goes to a vertex of least cost.
    fn resume<'a>(
        self: &Arc<Self>,
        cost_of: impl Fn(usize) -> f64,
        warm_starts: &'a mut WarmStarts,
    ) -> (&'a mut Tableau, &'a mut Buffers) {
        let (memory, buffers) = warm_starts.of(self);
        buffers.is_held.clear();
        buffers.is_held.resize(self.successors + self.rows.len(), false);
        (memory.resume(self, self.without_slacks(cost_of), buffers), buffers)
    }

    fn without_slacks(&self, cost_of: impl Fn(usize) -> f64) -> impl Fn(usize) -> f64 {
        move |variable| if variable < self.successors { cost_of(variable) } else { 0.0 }
    }

    pub fn minimise(
        self: &Arc<Self>,
        costs: &[f64],
        framed: &mut Vec<f64>,
        member: &mut Vec<Approx>,
        warm_starts: &mut WarmStarts,
    ) -> Bracket {
        let frame = Frame::fit(costs, framed);
        let cost_of = |successor: usize| if framed[successor].is_finite() { framed[successor] } else { 0.0 };
        let (vertex, buffers) = if costs.contains(&f64::INFINITY) {
            let (vertex, buffers) = self.retreat(|successor| costs[successor].is_infinite(), warm_starts);
            vertex.descend(self.without_slacks(cost_of), &buffers.is_held, &mut buffers.slopes);
            (vertex, buffers)
        } else {
            self.resume(cost_of, warm_starts)
        };
        if !self.holds(vertex) {
            vertex.copy_from(&self.start);
            self.write_member(vertex, member);
            let Span { least, most } = Span::of_row(costs);
            return Bracket { lower: least, upper: most };
        }
        self.write_member(vertex, member);
        member.iter_mut().zip(costs).filter(|(_, cost)| cost.is_infinite()).for_each(|(p, _)| *p = Approx::ZERO);

        let slopes = buffers.slopes.iter().map(|(slope, _)| slope.high);
        let doubt = Approx { value: 0.0, error: self.sensitivity(vertex, slopes) };
        let mut least = frame.restore(Approx::spanning(expectation(member, framed)) + doubt);
        least = Span::reached_by(member, costs).confine(least);
        if vertex.descending_column(&buffers.slopes, &buffers.is_held, true).is_some() {
            least.lower = Span::of_row(costs).least;
        }
        least
    }

    pub fn can_stay(self: &Arc<Self>, inside: &[bool], member: &mut Vec<Approx>, warm_starts: &mut WarmStarts) -> bool {
        if let Some(reached) = warm_starts.of(self).0.reachable.get(inside) {
            return reached.contains(&true);
        }
        let (vertex, _) = self.retreat(|successor| !inside[successor], warm_starts);
        self.write_member(vertex, member);
        let can_stay = stays(member, inside);
        if !can_stay {
            warm_starts.remember_reachable(self, inside, &vec![false; inside.len()]);
        }
        can_stay
    }

    pub fn mark_reachable(
        self: &Arc<Self>,
        inside: &[bool],
        member: &mut Vec<Approx>,
        warm_starts: &mut WarmStarts,
        reached: &mut [bool],
    ) {
        if let Some(known) = warm_starts.of(self).0.reachable.get(inside) {
            return reached.copy_from_slice(known);
        }
        reached.fill(false);
        let (vertex, buffers) = self.retreat(|successor| !inside[successor], warm_starts);
        loop {
            let cost_of = self.without_slacks(|successor| -f64::from(inside[successor] && !reached[successor]));
            vertex.descend(cost_of, &buffers.is_held, &mut buffers.slopes);
            self.write_member(vertex, member);
            let mut has_grown = false;
            for successor in (0..self.successors).filter(|&i| inside[i] && member[i].value > 0.0) {
                has_grown |= !std::mem::replace(&mut reached[successor], true);
            }
            if !has_grown {
                return warm_starts.remember_reachable(self, inside, reached);
            }
        }
    }

    /// Visits every feasible basis. `None` past `limit` corners, or when that is too much work.
    fn search_corners(&self, limit: usize, mut work_left: usize) -> Option<Vec<Vec<Approx>>> {
        let sorted = |mut variables: Vec<usize>| {
            variables.sort_unstable();
            variables
        };
        let mut seen = FxHashSet::from_iter([sorted(self.start.nonbasic.clone())]);
        let (mut queue, mut positions) = (VecDeque::from([self.start.clone()]), FxHashMap::default());
        let mut corners: Vec<Vec<Approx>> = Vec::new();
        while let Some(vertex) = queue.pop_front() {
            if !self.holds(&vertex) {
                return None;
            }
            let mut corner = Vec::new();
            self.write_member(&vertex, &mut corner);
            for (successor, row, _) in self.masses(&vertex) {
                corner[successor].error += if corner[successor].value > 0.0 { self.noise(&vertex, row) } else { 0.0 };
            }
            let positive = (0..vertex.basic.len()).filter(|&row| vertex.level(row) > 0.0).map(|row| vertex.basic[row]);
            let position = *positions.entry(sorted(positive.collect())).or_insert(corners.len());
            match corners.get_mut(position) {
                // Several bases describe this corner; the one that pins it down best counts.
                Some(known) => {
                    known.iter_mut().zip(corner).for_each(|(known, p)| known.error = known.error.min(p.error))
                }
                None => corners.push(corner),
            }
            for column in 0..vertex.nonbasic.len() {
                let first = vertex.blocking_row(column)?;
                let blocks =
                    |&row: &usize| vertex.row(row)[column].high > 0.0 && vertex.gap_between(row, first, column) == 0.0;
                for row in (0..vertex.basic.len()).filter(blocks) {
                    let mut nonbasic = vertex.nonbasic.clone();
                    nonbasic[column] = vertex.basic[row];
                    if seen.insert(sorted(nonbasic)) {
                        work_left = work_left.checked_sub(vertex.size())?;
                        let mut neighbour = vertex.clone();
                        neighbour.pivot(row, column);
                        queue.push_back(neighbour);
                    }
                }
            }
            if corners.len() > limit || queue.len() * vertex.size() > MAX_SEARCH_WORK / 50 {
                return None;
            }
        }
        Some(corners)
    }

    /// The corners, if trying each is quicker than the simplex method.
    pub fn few_corners(&self) -> Option<Vec<Vec<Approx>>> {
        let work = if self.successors <= SMALL_SUCCESSORS { 8 * SMALL_CORNERS * self.start.size() } else { 0 };
        self.search_corners(SMALL_CORNERS, work)
    }

    pub fn corners(&self, limit: usize) -> Option<Vec<Vec<Approx>>> {
        self.search_corners(limit, MAX_SEARCH_WORK)
    }
}

fn contradiction(variables: &[usize], successors: usize) -> SetError {
    let mut numbers: Vec<usize> =
        variables.iter().filter_map(|variable| Some(variable.checked_sub(successors)? + 1)).collect();
    numbers.sort_unstable();
    let numbers: Vec<String> = numbers.iter().map(usize::to_string).collect();
    let culprits = match &numbers[..] {
        [only] => format!("constraint {only}"),
        [rest @ .., last] if rest.len() < 12 => format!("constraints {} and {last} together", rest.join(", ")),
        _ => "all the constraints".into(),
    };
    SetError(format!("the set is empty: no distribution meets {culprits}"))
}
