//! Chooses among the methods for one question. In: a list of them. Out: the first answer.
//!
//! A method only computes. It says whether it applies, gives an [`Outlook`] on its work, and
//! advances for a turn. The planner always gives the next turn to the method that is *due* first:
//!
//! | Method | Due at |
//! |---|---|
//! | Not yet prepared | The work that preparing it takes |
//! | With an estimate | The work that it had before that, [`TRUST`] times the estimate, and any overrun |
//! | Any other | The work that it will have had, at least, times its handicap |
//!
//! So methods without estimates share the work, and with k of them the loss against the best is at
//! most k. One that can see that it has far to go waits. They go on until each has had two thirds of
//! the least estimate, and then that method runs. If the estimate is right, the loss with one such
//! rival is at most 2.5. If it is too low, the method shares like the others. A small question is
//! answered before any rival is even prepared.
//!
//! All of this is counted work, and none of it depends on a clock. Until the first turn only one
//! thread has worked, so that turn goes to the same method on every machine.

use std::sync::atomic::Ordering::Relaxed;

use super::control::Control;
use super::tasks::Shard;
use super::walk::Walk;
use crate::{Error, ErrorKind, Result};

/// With t for this, the loss is 1 + t where the estimated method is the better, and at worst
/// 1 + 1/t where it is not. Estimates are more often of the better method.
const TRUST: f64 = 2.0 / 3.0;
/// A shorter turn would be over before a worker first looked.
const FIRST_TURN: f64 = 5e5;
/// When memory is short, a rival is kept only if it needs at most this many times the work so far.
const IN_SIGHT: f64 = 16.0;

/// What a method says of the work that it still has to do, in rough nanoseconds.
#[derive(Clone, Copy)]
pub(crate) enum Outlook {
    /// It cannot tell, but it is unlikely to end in less, or a shorter turn would be wasted.
    AtLeast(f64),
    Likely(f64),
    /// The estimate has been fitted, or no rival could be much faster.
    Sure(f64),
}

pub(crate) enum Progress<T> {
    Done(T),
    /// The turn is over. Without a new outlook, an earlier estimate stands.
    Paused(Option<Outlook>),
    /// It has paused, and to go on beside rivals would take much memory.
    Crowded,
}

impl<T> Progress<T> {
    /// A pause, with no idea of what is left.
    pub fn again() -> Self {
        Self::Paused(Some(Outlook::AtLeast(0.0)))
    }

    /// Goes on to the next stage, if this one is done.
    pub fn and_then<U>(self, next: impl FnOnce(T) -> Result<Progress<U>>) -> Result<Progress<U>> {
        match self {
            Self::Done(result) => next(result),
            Self::Paused(outlook) => Ok(Progress::Paused(outlook)),
            Self::Crowded => Ok(Progress::Crowded),
        }
    }
}

/// A method that has been prepared.
pub(crate) struct Offer<M> {
    pub method: M,
    pub outlook: Outlook,
    /// While it has no estimate, it gets this many times less work than a method with handicap 1.
    pub handicap: f64,
}

impl<M> Offer<M> {
    pub fn estimated(method: M, outlook: Outlook) -> Option<Self> {
        Some(Self {
            method,
            outlook,
            handicap: 1.0,
        })
    }

    pub fn unknown(method: M, handicap: f64, least: f64) -> Option<Self> {
        Self::estimated(method, Outlook::AtLeast(least)).map(|offer| Self { handicap, ..offer })
    }
}

/// An allowance, in the call's counted work. A last turn has `u64::MAX` for both ends.
#[derive(Clone, Copy)]
pub(crate) struct Turn {
    /// Where a method should pause, if it can go on from there; and where it must stop if not.
    pub pause: u64,
    pub end: u64,
    /// The method's place in the list.
    pub place: usize,
    /// Whether no method has had a turn before.
    pub is_first: bool,
}

impl Turn {
    /// The same turn, if it ends by `end`.
    pub fn within(self, end: u64) -> Self {
        Self {
            pause: self.pause.min(end),
            end: self.end.min(end),
            ..self
        }
    }

    #[cfg(test)]
    pub const LAST: Self = Self {
        pause: u64::MAX,
        end: u64::MAX,
        place: 0,
        is_first: true,
    };
}

type Prepare<'a, M> = Box<dyn Fn() -> Result<Option<Offer<M>>> + 'a>;

struct Entry<'a, M> {
    names: &'a [Walk],
    place: usize,
    preparation: f64,
    prepare: Prepare<'a, M>,
    offer: Option<Offer<M>>,
    /// The work that it has had since it was prepared, and what that was when it gave its outlook.
    spent: f64,
    since: f64,
    due: f64,
}

impl<M> Entry<'_, M> {
    /// Its whole work, if it has an estimate that it has not overrun twofold.
    fn estimate(&self) -> Option<f64> {
        match self.offer.as_ref()?.outlook {
            Outlook::Likely(left) | Outlook::Sure(left) => Some(self.since + left),
            Outlook::AtLeast(_) => None,
        }
        .filter(|whole| self.spent <= 2.0 * whole)
    }

    fn short_turn(&self) -> f64 {
        FIRST_TURN.max(self.spent / 3.0)
    }

    /// When it is due; the least that it needs if it cannot pause; and its handicap.
    fn schedule(&self) -> [f64; 3] {
        let Some(offer) = &self.offer else {
            return [self.preparation, 0.0, 1.0];
        };
        match offer.outlook {
            Outlook::AtLeast(least) => {
                let turn = self.short_turn().max(least);
                [(self.spent + turn) * offer.handicap, turn, offer.handicap]
            }
            Outlook::Likely(left) | Outlook::Sure(left) => {
                let overrun = self.spent - self.since - left;
                let due = self.since + TRUST * left + overrun.max(0.0);
                [due, -2.0 * overrun, 1.0]
            }
        }
    }
}

/// Two ways to run one method, if they have no estimates, have one share between them. It goes to
/// the way that is due first.
fn sort_by_due<M>(entries: &mut [Entry<M>]) {
    entries.iter_mut().for_each(|e| e.due = e.schedule()[0]);
    entries.sort_by(|a, b| a.due.total_cmp(&b.due));
    let is_unknown = |e: &Entry<M>| {
        let outlook = e.offer.as_ref().map(|offer| offer.outlook);
        matches!(outlook, Some(Outlook::AtLeast(_)))
    };
    for i in 0..entries.len() {
        let (first, later) = entries[i..].split_first_mut().expect("it is an entry");
        let names = is_unknown(first).then_some(first.names);
        if let Some(second) = later
            .iter_mut()
            .find(|e| Some(e.names) == names && is_unknown(e))
        {
            let [_, turn, handicap] = first.schedule();
            first.due = (first.spent + second.spent + turn) * handicap.min(second.schedule()[2]);
            second.due = second.due.max(first.due);
        }
    }
    entries.sort_by(|a, b| a.due.total_cmp(&b.due));
}

/// The methods for one question. Each is an `M` once it is prepared.
pub(crate) struct Planner<'a, M> {
    entries: Vec<Entry<'a, M>>,
    control: &'a Control,
}

impl<'a, M> Planner<'a, M> {
    pub fn new(control: &'a Control) -> Self {
        let entries = Vec::new();
        Self { entries, control }
    }

    /// Lists a method, with the work of preparing it. `prepare` gives none if it does not apply.
    /// One with several names puts other questions, and is recorded as the methods that answer them.
    pub fn add(
        &mut self,
        names: &'a [Walk],
        preparation: f64,
        prepare: impl Fn() -> Result<Option<Offer<M>>> + 'a,
    ) {
        self.entries.push(Entry {
            names,
            place: self.entries.len(),
            preparation,
            prepare: Box::new(prepare),
            offer: None,
            spent: 0.0,
            since: 0.0,
            due: 0.0,
        });
    }

    /// Gives turns until a method is done, or none if no method applies. Where a forced method
    /// applies, no other gets a turn. One that meets a limit drops out, and if all do, the error is
    /// that of the first.
    ///
    /// If a shard of the answer is `streamed` out as it is found, then a change of method costs memory.
    /// So a sure method is left to finish alone, and so is a likely one that starts a divided answer.
    pub fn run<T>(
        mut self,
        streamed: Option<Shard>,
        mut advance: impl FnMut(&mut M, Turn) -> Result<Progress<T>>,
    ) -> Result<Option<T>> {
        let (control, forced) = (self.control, &self.control.resources.forced);
        let is_forced = |e: &mut Entry<M>| e.names.iter().any(|&w| forced.contains(&Some(w)));
        let entries = self.entries.extract_if(.., is_forced).collect();
        match (Self { entries, control }).share(streamed, &mut advance)? {
            None => self.share(streamed, &mut advance),
            answer => Ok(answer),
        }
    }

    fn share<T>(
        self,
        streamed: Option<Shard>,
        advance: &mut impl FnMut(&mut M, Turn) -> Result<Progress<T>>,
    ) -> Result<Option<T>> {
        let (mut entries, control) = (self.entries, self.control);
        let (methods, mut is_first, mut first_error) = (control.methods.load(Relaxed), true, None);
        let is_divided = streamed.is_some_and(|shard| shard != Shard::WHOLE);
        loop {
            sort_by_due(&mut entries);
            let Some(outlook) = entries.first().map(|e| Some(e.offer.as_ref()?.outlook)) else {
                return first_error.map_or(Ok(None), Err);
            };
            match outlook {
                Some(Outlook::Sure(work)) if streamed.is_some() => {
                    control.afford(work).map(|()| entries.truncate(1))?;
                }
                Some(Outlook::Sure(work)) => control.afford(work)?,
                Some(Outlook::Likely(_)) if is_divided && is_first => entries.truncate(1),
                Some(Outlook::Likely(work)) => control.afford(TRUST * work)?,
                _ => {}
            }
            let (entry, rivals) = entries.split_first_mut().expect("there is an entry");
            // No turn need end before a rival is due.
            let rival = rivals.first().map_or(f64::INFINITY, |e| e.due);
            let ([_, needed, handicap], short) = (entry.schedule(), entry.short_turn());
            let (long, start) = (needed.max(rival / handicap - entry.spent), control.work());
            let after = |work: f64| start.saturating_add(work as u64);
            let turn = Turn {
                pause: after(if rivals.is_empty() { long } else { short }),
                end: after(long.max(short)),
                place: entry.place,
                is_first,
            };
            control.methods.store(methods, Relaxed);
            let progress = match &mut entry.offer {
                Some(offer) => {
                    is_first = false;
                    advance(&mut offer.method, turn)
                }
                None => (entry.prepare)().map(|offer| {
                    entry.offer = offer;
                    Progress::Paused(entry.offer.as_ref().map(|offer| offer.outlook))
                }),
            };
            entry.spent += outlook.map_or(0.0, |_| (control.work() - start) as f64);
            match (progress, &mut entry.offer) {
                (Ok(Progress::Done(answer)), _) => {
                    if let [walk] = entry.names {
                        control.methods.store(methods | walk.bit(), Relaxed);
                    }
                    return Ok(Some(answer));
                }
                (Ok(_), None) => drop(entries.remove(0)),
                (Ok(Progress::Paused(None)), _) => {}
                (Ok(Progress::Paused(Some(outlook))), Some(offer)) => {
                    (offer.outlook, entry.since) = (outlook, entry.spent);
                }
                (Ok(Progress::Crowded), _) => {
                    let (own, most) = (entry.place, IN_SIGHT * entry.spent);
                    entries.retain(|e| e.place == own || e.estimate().is_some_and(|w| w < most));
                }
                (Err(error), _) => {
                    // The budget must not decide which method divides the shards.
                    let decides = is_divided && is_first && error.kind() == ErrorKind::Memory;
                    if decides || error.is_turn_over() || error.kind() == ErrorKind::Cancelled {
                        return Err(error);
                    }
                    first_error.get_or_insert(error);
                    entries.remove(0);
                }
            }
        }
    }
}

impl Control {
    /// A turn of work that cannot pause. If the turn ends first, the work is lost,
    /// and it asks for a turn so much longer that little is lost in all.
    pub fn attempt<T>(&self, turn: Turn, work: impl FnOnce() -> Result<T>) -> Result<Progress<T>> {
        let (start, outer) = (self.work(), self.turn_end.load(Relaxed));
        if outer != 0 && outer <= turn.end {
            return work().map(Progress::Done);
        }
        self.turn_end.store(turn.end, Relaxed);
        let outcome = work();
        self.turn_end.store(outer, Relaxed);
        match outcome {
            Err(error) if error.is_turn_over() => {
                let needed = self.needed.swap(0, Relaxed).saturating_sub(start);
                let longer = (3 * (self.work() - start)).max(needed.saturating_add(needed / 2));
                Ok(Progress::Paused(Some(Outlook::AtLeast(longer as f64))))
            }
            outcome => outcome.map(Progress::Done),
        }
    }

    /// Ends an [`attempt`](Self::attempt) at once if it has no room for this much more work.
    fn afford(&self, work: f64) -> Result<()> {
        let needed = self.work().saturating_add(work as u64);
        if (1..needed).contains(&self.turn_end.load(Relaxed)) {
            self.needed.store(needed, Relaxed);
            return Err(Error::turn_over());
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::Resources;

    /// The work of the whole, over that of the best. Each method has its name, its handicap, the
    /// milliseconds that it needs, and the share of the rest that it foresees.
    fn loss(methods: &[(Walk, f64, f64, f64)]) -> f64 {
        let control = Control::beside(&Resources::default());
        let mut planner = Planner::new(&control);
        for (name, handicap, work, foreseen) in methods {
            let offer = move || Ok(Offer::unknown((work * 1e6, *foreseen), *handicap, 0.0));
            planner.add(std::slice::from_ref(name), 0.0, offer);
        }
        let answer = planner.run(None, |(left, foreseen), turn| {
            let work = left.min((turn.pause - control.work()) as f64);
            control.worker().spend(work as usize)?;
            *left -= work;
            Ok(match *left > 0.0 {
                true => Progress::Paused(Some(Outlook::AtLeast(*foreseen * *left))),
                false => Progress::Done(()),
            })
        });
        assert_eq!(answer, Ok(Some(())));
        let best = methods.iter().map(|method| method.2).reduce(f64::min);
        control.work() as f64 / (best.unwrap() * 1e6)
    }

    #[test]
    fn the_loss_is_bounded_by_the_shares() {
        let (one, other) = (Walk::Completion, Walk::Simplices);
        for best in [30.0, 100.0, 777.0] {
            let winner = (other, 1.0, best, 0.0);
            let (endless, waiting) = ((one, 1.0, 1e6, 0.0), (one, 1.0, 1e6, 0.5));
            assert!((1.7..2.4).contains(&loss(&[endless, winner])));
            assert!((1.7..2.4).contains(&loss(&[endless, endless, winner])));
            assert!(loss(&[(one, 8.0, 1e6, 0.0), winner]) < 1.2);
            assert!(loss(&[waiting, winner]) < 1.1);
            // A handicap among two ways does not count against a third method.
            let rival = (other, 1.0, 1e6, 0.0);
            assert!(loss(&[waiting, (one, 8.0, best, 0.0), rival]) < 2.4);
        }
    }
}
