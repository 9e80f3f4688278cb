//! The calls that give the relations among the generators.

use std::borrow::Cow;
use std::ffi::{c_char, c_int, c_void};
use std::mem::MaybeUninit;
use std::ops::ControlFlow;

use super::action::ActionHandle;
use super::arguments::{Calls, Room, create, give, required};
use super::counts::CountsHandle;
use super::encode::encode;
use super::guard::{Failure, Outcome, Status, contain, guard, guard_allocating};
use super::options::{OptionsHandle, or_default};
use crate::{Factors, Relation, Relations};

/// A list of relations. Each is a binomial in the generators, which are numbered from 0 as
/// seedgrow_generators lists them with the same options. Threads may share it.
pub struct Binomials<'a>(Cow<'a, Relations>);

impl Binomials<'_> {
    fn range(&self, first: usize, count: usize) -> Outcome<impl Iterator<Item = Relation<'_>>> {
        let held = self.0.len();
        match first.checked_add(count).filter(|&end| end <= held) {
            Some(end) => Ok(self.0.range(first..end)),
            None => Err(Failure::invalid(format!(
                "asked for {count} binomials from index {first}, in a list of {held}"
            ))),
        }
    }

    fn entries(&self, first: usize, count: usize) -> Outcome<usize> {
        let entries = |relation: Relation| relation.first().chain(relation.second()).count();
        Ok(self.range(first, count)?.map(entries).sum())
    }
}

/// Finds a minimal set of relations among the generators. They come in the canonical order of the
/// monomials that they stand for, and are the same in every release. A degree bound applies to
/// those monomials, and the monomial cost is charged for both terms of each relation. A character
/// or a shard is SEEDGROW_INVALID. A monitor counts the generators, and then the relations from 0.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_relations(
    action: Option<&ActionHandle>,
    options: Option<&OptionsHandle>,
    out: Option<&mut MaybeUninit<Box<Binomials<'static>>>>,
) -> Status {
    create(out, || {
        let ActionHandle(system) = required(action, "action")?;
        let relations = system.relations(&or_default(options))?;
        Ok(Binomials(Cow::Owned(relations)))
    })
}

/// Finds the reduced Groebner basis of the relations, as seedgrow_relations finds a minimal set. The
/// order is reverse lexicographic: of two terms of one degree, the smaller has more of the last
/// generator in which they differ. Each first term is the leading one.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_groebner_basis(
    action: Option<&ActionHandle>,
    options: Option<&OptionsHandle>,
    out: Option<&mut MaybeUninit<Box<Binomials<'static>>>>,
) -> Status {
    create(out, || {
        let ActionHandle(system) = required(action, "action")?;
        let basis = system.groebner_basis(&or_default(options))?;
        Ok(Binomials(Cow::Owned(basis)))
    })
}

/// Counts by degree what seedgrow_relations would list, with no list of relations.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_relations_count(
    action: Option<&ActionHandle>,
    options: Option<&OptionsHandle>,
    out: Option<&mut MaybeUninit<Box<CountsHandle>>>,
) -> Status {
    create(out, || {
        let ActionHandle(system) = required(action, "action")?;
        CountsHandle::by_degree(system.relations_count(&or_default(options))?)
    })
}

/// Takes a batch of at least one relation, which lasts until it returns and is not to be freed.
/// In all else it is like seedgrow_callback.
pub type BinomialsCallback =
    Option<unsafe extern "C" fn(context: *mut c_void, batch: &Binomials) -> c_int>;

/// Hands what seedgrow_relations would list to `callback`, each relation once, as it is found and in
/// no promised order. `context` is passed on untouched. The batches are the whole answer only if
/// the status is SEEDGROW_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seedgrow_relations_stream(
    action: Option<&ActionHandle>,
    options: Option<&OptionsHandle>,
    callback: BinomialsCallback,
    context: *mut c_void,
) -> Status {
    guard_allocating(|| {
        let ActionHandle(system) = required(action, "action")?;
        let callback = required(callback, "callback")?;
        let calls = Calls::new(context);
        calls.finish(system.relations_stream(
            &or_default(options),
            |batch| match batch.is_empty() {
                true => ControlFlow::Continue(()),
                // SAFETY: the header states what the callback must allow.
                false => {
                    calls.make(|context| unsafe {
                        callback(context, &Binomials(Cow::Borrowed(batch)))
                    })
                }
            },
        ))
    })
}

/// Frees a list of relations.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_binomials_free(binomials: Option<Box<Binomials>>) {
    contain(|| drop(binomials));
}

/// Reads the number of relations and the number of generators.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_binomials_shape(
    binomials: Option<&Binomials>,
    count: Option<&mut MaybeUninit<usize>>,
    generators: Option<&mut MaybeUninit<usize>>,
) -> Status {
    guard(|| {
        let Binomials(relations) = required(binomials, "binomials")?;
        give(generators, relations.generators().len()).and(give(count, relations.len()))
    })
}

/// Reads the total degree of the monomial that both terms of relation `index` stand for.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_binomials_degree(
    binomials: Option<&Binomials>,
    index: usize,
    degree: Option<&mut MaybeUninit<u64>>,
) -> Status {
    guard(|| {
        let relation = required(binomials, "binomials")?.range(index, 1)?;
        required(degree, "degree")?.write(relation.map(|relation| relation.degree()).sum());
        Ok(())
    })
}

/// Reads the capacity that seedgrow_binomials_copy needs for `count` relations from index `first`.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_binomials_entries(
    binomials: Option<&Binomials>,
    first: usize,
    count: usize,
    entries: Option<&mut MaybeUninit<usize>>,
) -> Status {
    guard(|| {
        let needed = required(binomials, "binomials")?.entries(first, count)?;
        required(entries, "entries")?.write(needed);
        Ok(())
    })
}

/// Copies `count` relations from index `first` as compressed sparse rows. `starts` has room for
/// count + 1 entries, and `generators` and `exponents` for `capacity` each. Row i has the entries
/// from starts[i] up to starts[i + 1]: the factors of its first term, with positive exponents, and
/// then those of its second, with negated ones. Within a term, the generators ascend.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seedgrow_binomials_copy(
    binomials: Option<&Binomials>,
    first: usize,
    count: usize,
    starts: *mut usize,
    generators: *mut usize,
    exponents: *mut i32,
    capacity: usize,
) -> Status {
    guard(|| {
        let binomials = required(binomials, "binomials")?;
        let len = binomials.entries(first, count)?;
        // SAFETY: the header asks for these numbers of entries.
        let (mut starts, mut generators, mut exponents) = unsafe {
            (
                Room::new(starts, count + 1, count + 1, "starts")?,
                Room::new(generators, capacity, len, "generators")?,
                Room::new(exponents, capacity, len, "exponents")?,
            )
        };
        let (generators, exponents, mut end) = (generators.open(), exponents.open(), 0);
        for (relation, next) in (binomials.range(first, count)?).zip(&mut starts.open()[1..]) {
            for (term, sign) in [(relation.first(), 1), (relation.second(), -1)] {
                for (generator, exponent) in term {
                    (generators[end], exponents[end]) = (generator, sign * exponent as i32);
                    end += 1;
                }
            }
            *next = end;
        }
        Ok(())
    })
}

/// Writes relations as seedgrow_monomials_encode does monomials, with generators for variables.
/// Each relation has two lines: its first term, and its second.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_binomials_encode(
    binomials: Option<&Binomials>,
    next: Option<&mut usize>,
    text: Option<&mut MaybeUninit<*mut c_char>>,
) -> Status {
    guard_allocating(|| {
        let Binomials(relations) = required(binomials, "binomials")?;
        encode((relations.len(), 1), next, text, |page, i| {
            let mut add = |term: Factors| page.row(term.map(|(k, e)| (k, e.into())));
            for relation in relations.range(i..i + 1) {
                add(relation.first());
                add(relation.second());
            }
        })
    })
}
