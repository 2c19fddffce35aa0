//! Showing that claims about integers cannot all hold.
//!
//! Each monomial is taken as a variable of its own, and variables are eliminated one by one (Fourier and Motzkin's
//! method, rounding as integers allow). What is true of quotients and of the signs of products is added by cases.
//! Only "contradictory" is a finding: the method misses some contradictions.

use super::poly::{Atom, Claim, Monomial, Poly, Sign};
use super::work::{Spent, Work};
use sos_core::Int;
use std::collections::{BTreeMap, BTreeSet};

/// How many cases one question may look at.
const MAX_CASES: u32 = 300;
/// How many inequalities an elimination may hold.
const MAX_INEQUALITIES: usize = 200;
/// How many products of a claim and an atom one question may look at.
const MAX_MULTIPLES: usize = 2;

/// Alternatives of which one holds. None has a claim of the sign `NonZero`.
type Cases = Vec<Vec<Claim>>;

pub(crate) fn is_contradictory(work: &mut Work, claims: Vec<Claim>) -> Result<bool, Spent> {
    let (unequal, mut linear): (Vec<_>, Vec<_>) = claims.into_iter().partition(|claim| claim.sign == Sign::NonZero);
    let sides = |claim: &Claim| vec![vec![Claim::positive(&claim.poly)], vec![Claim::positive(&claim.poly.negated())]];
    let mut splits: Vec<Cases> = unequal.iter().map(sides).collect();
    let atoms: BTreeSet<&Atom> = linear.iter().chain(&unequal).flat_map(|claim| claim.poly.atoms_within()).collect();
    let mut polys: Vec<Poly> = unequal.iter().chain(&linear).map(|claim| claim.poly.clone()).collect();
    for atom in atoms {
        work.spend(1)?;
        if let Atom::Quotient(quotient) = atom {
            let (a, b) = (&quotient.dividend, &quotient.divisor);
            work.spend(a.weight().saturating_mul(b.weight()))?;
            splits.push(quotient_cases(&Poly::atom(atom.clone()), a, b));
            // Those cases speak of the remainder, which has a product unless the divisor is a constant.
            polys.push(a.minus(&b.times(&Poly::atom(atom.clone()))));
        }
    }
    let mut products = BTreeSet::new();
    for (monomial, _) in polys.iter().flat_map(Poly::terms) {
        work.spend(monomial.len().pow(2) as u64)?;
        products.extend((2..=monomial.len()).map(|degree| Monomial::from(&monomial[monomial.len() - degree..])));
    }
    work.spend((polys.len() * products.len()) as u64)?;
    let sums: Vec<Poly> = polys.iter().flat_map(|poly| cofactors(poly).chain([poly.clone()])).collect();
    let multiples = if products.is_empty() { Vec::new() } else { multiples(&sums, &products) };

    let split = |monomial: &Monomial| [Poly::atom(monomial[0].clone()), Poly::monomial(monomial[1..].into())];
    splits.extend(multiples.into_iter().chain(products.iter().map(split)).map(|[u, v]| product_cases(&u, &v)));
    every_case_fails(work, &mut linear, &splits, &mut { MAX_CASES })
}

fn quotient_cases(quotient: &Poly, a: &Poly, b: &Poly) -> Cases {
    let remainder = a.minus(&b.times(quotient));
    if a.is_always_divisible(b) {
        return vec![vec![Claim::zero(remainder)]];
    }
    let mut cases = vec![vec![Claim::zero(b.clone()), Claim::zero(quotient.clone())]];
    if let Some(exact) = a.exact_quotient(b) {
        cases.push(vec![Claim::zero(quotient.minus(&exact))]);
        return cases;
    }
    for (sign_a, sign_b) in signs() {
        let (size_b, size_remainder) = (b.scaled(&sign_b), remainder.scaled(&sign_a));
        cases.push(vec![
            Claim::non_negative(a.scaled(&sign_a)),
            Claim::positive(&size_b),
            Claim::positive(&size_b.minus(&size_remainder)),
            Claim::non_negative(size_remainder),
            Claim::non_negative(quotient.scaled(&(sign_a * sign_b))),
        ]);
    }
    cases
}

/// For each atom in a product of a polynomial, the sum of what it is multiplied by.
fn cofactors(poly: &Poly) -> impl Iterator<Item = Poly> {
    let atoms: BTreeSet<&Atom> = poly.terms().iter().filter(|term| term.0.len() > 1).flat_map(|term| &term.0).collect();
    atoms.into_iter().filter_map(|atom| {
        let multiples = Poly::from_terms(poly.terms().iter().filter(|term| term.0.contains(atom)).cloned().collect());
        multiples.exact_quotient(&Poly::atom(atom.clone()))
    })
}

/// Pairs of a sum and an atom that multiply to products which are there already, as `q - z` and `y` do to `q * y` and `z * y`.
fn multiples(sums: &[Poly], products: &BTreeSet<Monomial>) -> Vec<[Poly; 2]> {
    let atoms: BTreeSet<&Atom> = products.iter().flatten().collect();
    let sums = sums.iter().filter(|sum| sum.terms().len() > 1);
    let pairs = sums.flat_map(|sum| atoms.iter().map(move |atom| [sum.clone(), Poly::atom((*atom).clone())]));
    let is_there = |monomial: &Monomial| monomial.len() < 2 || products.contains(monomial);
    pairs
        .filter(|[sum, atom]| sum.times(atom).terms().iter().all(|term| is_there(&term.0)))
        .take(MAX_MULTIPLES)
        .collect()
}

fn product_cases(u: &Poly, v: &Poly) -> Cases {
    let product = u.times(v);
    let vanishing = |factor: &Poly| vec![Claim::zero(factor.clone()), Claim::zero(product.clone())];
    let mut cases = vec![vanishing(u), vanishing(v)];
    for (sign_u, sign_v) in signs() {
        let (size_u, size_v, size) = (u.scaled(&sign_u), v.scaled(&sign_v), product.scaled(&(sign_u * sign_v)));
        // (|u| - 1)(|v| - 1) is not negative.
        let growth = Claim::non_negative(size.minus(&size_u).minus(&size_v).offset(1));
        cases.push(vec![Claim::positive(&size_u), Claim::positive(&size_v), growth]);
    }
    cases
}

fn signs() -> [(Int, Int); 4] {
    [(1, 1), (-1, 1), (1, -1), (-1, -1)].map(|(a, b)| (Int::new(a), Int::new(b)))
}

fn every_case_fails(
    work: &mut Work,
    claims: &mut Vec<Claim>,
    splits: &[Cases],
    cases_left: &mut u32,
) -> Result<bool, Spent> {
    if *cases_left == 0 {
        return Ok(false);
    }
    *cases_left -= 1;
    if fails_linearly(work, claims)? {
        return Ok(true);
    }
    let Some((cases, later)) = splits.split_first() else { return Ok(false) };
    for case in cases {
        let before = claims.len();
        claims.extend_from_slice(case);
        let fails = every_case_fails(work, claims, later, cases_left)?;
        claims.truncate(before);
        if !fails {
            return Ok(false);
        }
    }
    Ok(true)
}

fn fails_linearly(work: &mut Work, claims: &[Claim]) -> Result<bool, Spent> {
    let Some(mut inequalities) = without_equations(work, claims.to_vec())? else { return Ok(true) };
    loop {
        let Some(tightest) = tightest(work, inequalities)? else { return Ok(true) };
        let Some(variable) = cheapest_variable(&tightest) else { return Ok(false) };
        let with_sign = |sign| tightest.iter().filter(move |poly| poly.coefficient(variable).cmp(&Int::ZERO) == sign);
        inequalities = with_sign(std::cmp::Ordering::Equal).cloned().collect();
        for lower in with_sign(std::cmp::Ordering::Greater) {
            for upper in with_sign(std::cmp::Ordering::Less) {
                if inequalities.len() >= MAX_INEQUALITIES {
                    return Ok(false);
                }
                work.spend(lower.weight().saturating_mul(upper.weight()) / 4)?;
                let (a, b) = (lower.coefficient(variable), upper.coefficient(variable));
                inequalities.push(lower.scaled(&-b).plus(&upper.scaled(&a)));
            }
        }
    }
}

/// Polynomials that are not negative, after solving the equations. `None` is a contradiction.
fn without_equations(work: &mut Work, mut claims: Vec<Claim>) -> Result<Option<Vec<Poly>>, Spent> {
    while let Some(index) = claims.iter().position(|claim| claim.sign == Sign::Zero) {
        let equation = match claims.swap_remove(index).tightened() {
            Ok(claim) => claim.poly,
            Err(true) => continue,
            Err(false) => return Ok(None),
        };
        let Some((variable, unit)) = equation.variable_terms().iter().find(|term| term.1.abs() == 1) else {
            claims.extend([Claim::non_negative(equation.negated()), Claim::non_negative(equation)]);
            continue;
        };
        for claim in &mut claims {
            let coefficient = claim.poly.coefficient(variable);
            if coefficient != 0 {
                work.spend(claim.poly.weight() + equation.weight())?;
                claim.poly = claim.poly.minus(&equation.scaled(&(coefficient * unit)));
            }
        }
    }
    Ok(Some(claims.into_iter().map(|claim| claim.poly).collect()))
}

/// Of inequalities that differ only in their constant, keeps the strongest. `None` is a contradiction.
fn tightest(work: &mut Work, inequalities: Vec<Poly>) -> Result<Option<Vec<Poly>>, Spent> {
    let mut kept = Vec::new();
    for poly in inequalities {
        work.spend(poly.weight())?;
        match Claim::non_negative(poly).tightened() {
            Ok(claim) => kept.push(claim.poly),
            Err(true) => {}
            Err(false) => return Ok(None),
        }
    }
    kept.sort_by(|a, b| {
        a.variable_terms().cmp(b.variable_terms()).then_with(|| a.coefficient(&[]).cmp(&b.coefficient(&[])))
    });
    kept.dedup_by(|weaker, stronger| weaker.variable_terms() == stronger.variable_terms());
    Ok(Some(kept))
}

/// The variable whose elimination loses nothing about integers, if there is one, and makes the fewest inequalities.
fn cheapest_variable(inequalities: &[Poly]) -> Option<&Monomial> {
    let mut bounds: BTreeMap<&Monomial, [(usize, bool); 2]> = BTreeMap::new();
    for (monomial, coefficient) in inequalities.iter().flat_map(Poly::variable_terms) {
        let (count, is_scaled) = &mut bounds.entry(monomial).or_default()[usize::from(*coefficient < 0)];
        *count += 1;
        *is_scaled |= coefficient.abs() != 1;
    }
    bounds.into_iter().min_by_key(|(_, [lower, upper])| (lower.1 && upper.1, lower.0 * upper.0)).map(|entry| entry.0)
}
