//! The budgeted set: an L1 ball in which each probability has limits of its own too.

use super::Caps;
use super::approx::{Approx, Sum, mass_on};
use super::corners::fillings;
use super::guess::Guess;
use super::scratch::Workspace;

/// The caps alone can have far more corners than the set, so this many of them are tried whatever the limit.
const CANDIDATES: usize = 20_000;

/// What is worked out once.
#[derive(Clone, Debug)]
pub(super) struct Budgeting {
    pub caps: Caps,
    /// All that the successors can give.
    pub supply: Approx,
    /// False if the caps alone surely keep to the budget.
    pub may_bind: bool,
    /// Where the last receiver and the last donor were.
    pub guesses: [Guess; 2],
}

impl Budgeting {
    pub fn new(center: &[f64], radius: f64, caps: Caps) -> Budgeting {
        let mut budgeting = Budgeting { caps, supply: Approx::ZERO, may_bind: true, guesses: Default::default() };
        let set = Budgeted::new(center, radius, &budgeting);
        let leeways = || (0..center.len()).map(|i| set.leeway(i));
        let totals: [Approx; 2] = [leeways().map(|it| it.give).sum(), leeways().map(|it| it.take).sum()];
        budgeting.may_bind = !totals.iter().any(|&total| (set.budget - total).is_positive());
        budgeting.supply = totals[0];
        budgeting
    }
}

/// How far one probability can move from the centre.
#[derive(Clone, Copy)]
pub(super) struct Leeway {
    pub lower: Approx,
    /// Down to that.
    pub give: Approx,
    pub take: Approx,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Budgeted<'a> {
    pub center: &'a [f64],
    /// The mass that may move: half the radius.
    pub budget: Approx,
    pub prepared: &'a Budgeting,
}

/// Encloses the lesser of the exact numbers.
fn lesser(a: Approx, b: Approx) -> Approx {
    let (least, other) = if a.value <= b.value { (a, b) } else { (b, a) };
    if (other - least).is_positive() { least } else { Approx { error: a.error.max(b.error), ..least } }
}

impl<'a> Budgeted<'a> {
    #[inline]
    pub fn new(center: &'a [f64], radius: f64, prepared: &'a Budgeting) -> Budgeted<'a> {
        Budgeted { center, budget: Approx::written((0.5 * radius).min(2.0)), prepared }
    }

    #[inline]
    pub fn leeway(&self, i: usize) -> Leeway {
        let center = Approx::written(self.center[i]);
        let reach = match &self.prepared.caps {
            Caps::Distance(radius) => Approx::written(*radius),
            Caps::Share(share) => Approx::written(*share) * center,
            Caps::Between { lower, upper } => {
                let (lower, upper) = (Approx::written(lower[i]), Approx::written(upper[i]));
                // Equal numbers are meant to be equal.
                let gap = |small: Approx, large: Approx| if small == large { Approx::ZERO } else { large - small };
                return Leeway { lower, give: gap(lower, center), take: gap(center, upper) };
            }
        };
        let (take, lower) = (if reach.value < 1.0 { reach } else { Approx::ONE }, center - reach);
        if lower.is_positive() {
            Leeway { lower, give: reach, take }
        } else {
            Leeway { lower: Approx::ZERO, give: center, take }
        }
    }

    /// Moves mass from the dearest successors to the cheapest, each up to its cap, for as long as that pays.
    pub fn find_corner(&self, costs: &[f64], work: &mut Workspace) {
        work.set_member(self.center.iter().map(|&p| Approx::written(p)));
        let Workspace { member, order, .. } = work;
        order.clear();
        order.extend(costs.iter().copied().zip(0..));
        super::ranking::sort(order);
        // The receivers before `next` are full, and have `taken` that much.
        let (mut next, mut taken, mut given, mut moved) = (0, Sum::default(), Sum::default(), Approx::ZERO);
        for &(dear, donor) in order.iter().rev() {
            if order[next].0 >= dear {
                break;
            }
            let Leeway { lower, give, .. } = self.leeway(donor as usize);
            given.add(give);
            let offered = lesser(given.total(), self.budget);
            let room = loop {
                let (cheap, receiver) = (order[next].0, order[next].1 as usize);
                if cheap >= dear {
                    break taken.total();
                }
                let (take, mut more) = (self.leeway(receiver).take, taken);
                more.add(take);
                if !(offered - more.total()).is_positive() {
                    break more.total();
                }
                (member[receiver], taken, next) = (member[receiver] + take, more, next + 1);
            };
            let limit = lesser(room, self.budget);
            let kept = given.total() - limit;
            if kept.is_positive() {
                if (limit - moved).is_positive() {
                    (member[donor as usize], moved) = (lower + kept, limit);
                }
                break;
            }
            (member[donor as usize], moved) = (lower, given.total());
        }
        let (last, rest) = (&mut member[order[next].1 as usize], moved - taken.total());
        if rest.is_positive() {
            *last = *last + rest;
        }
    }

    pub fn can_stay(&self, inside: &[bool]) -> bool {
        let (stray, mut room) = (mass_on(self.center, inside, false), Sum::default());
        for (i, &inside) in inside.iter().enumerate() {
            match self.leeway(i) {
                Leeway { take, .. } if inside => room.add(take),
                Leeway { lower, .. } if lower.value > 0.0 => return false,
                _ => {}
            }
        }
        !(stray - lesser(room.total(), self.budget)).is_positive()
    }

    /// A successor that has no mass in the centre gets some from any that can give it.
    pub fn unmark_unreachable(&self, reached: &mut [bool]) {
        for (i, reached) in reached.iter_mut().enumerate() {
            *reached &= self.center[i] > 0.0 || (self.prepared.supply.value > 0.0 && self.leeway(i).take.value > 0.0);
        }
    }

    /// Those of the caps that leave some of the budget, and each way for some successors to give all of it to others.
    pub fn corners(&self, limit: usize) -> Option<Vec<Vec<Approx>>> {
        let leeways: Vec<Leeway> = (0..self.center.len()).map(|i| self.leeway(i)).collect();
        let ways = |room: fn(&Leeway) -> Approx, mass: Approx| {
            let rooms: Vec<Approx> = leeways.iter().map(room).collect();
            let fits = !(mass - rooms.iter().copied().sum()).is_positive();
            if fits { fillings(&rooms, mass, limit.max(CANDIDATES)) } else { Some(Vec::new()) }
        };
        let center = |i: usize| Approx::written(self.center[i]);
        let mut corners = ways(|it| it.give + it.take, self.prepared.supply)?;
        corners.retain(|raised| {
            let given = leeways.iter().zip(raised).map(|(it, &raised)| it.give - raised).filter(|it| it.value > 0.0);
            (self.budget - given.sum()).is_positive()
        });
        for (p, leeway) in corners.iter_mut().flat_map(|corner| corner.iter_mut().zip(&leeways)) {
            *p = leeway.lower + *p;
        }
        let takings = ways(|it| it.take, self.budget)?;
        for given in ways(|it| it.give, self.budget)? {
            let is_apart =
                |taken: &&Vec<Approx>| taken.iter().zip(&given).all(|(a, b)| a.value == 0.0 || b.value == 0.0);
            for taken in takings.iter().filter(is_apart) {
                let p = |i: usize| {
                    if given[i] == leeways[i].give && given[i].value > 0.0 {
                        leeways[i].lower
                    } else {
                        center(i) + taken[i] - given[i]
                    }
                };
                corners.push((0..leeways.len()).map(p).collect());
            }
            if corners.len() > limit {
                return None;
            }
        }
        Some(corners)
    }

    /// If any successor can be dropped, this one can: it leaves the others the most room for its mass.
    pub fn easiest_to_drop(&self) -> usize {
        let fits = |&i: &usize| {
            self.leeway(i).lower.value == 0.0 && !(Approx::written(self.center[i]) - self.budget).is_positive()
        };
        let size = |i: usize| (self.center[i] + self.leeway(i).take.value, self.center[i]);
        (0..self.center.len()).filter(fits).reduce(|best, i| if size(i) < size(best) { i } else { best }).unwrap_or(0)
    }
}
