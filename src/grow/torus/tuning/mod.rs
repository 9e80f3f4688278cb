//! The constants by which the walks of a torus share the work. `benches/fit.sh tori` fits them all
//! again. None changes an answer, but they decide which walk starts, and so a new handicap needs a
//! new [`SPLIT`](crate::grow::SPLIT).

#[cfg(all(test, feature = "text"))]
mod fit;

#[derive(Clone, Copy)]
pub(super) enum Constant {
    /// With this many pivots to lift, central and sparse ones have equal shares.
    EvenLifts,
    /// The most by which either falls behind.
    PivotsHandicap,
    /// Past this dimension, the simplices get a smaller share until they have an estimate.
    EvenDimension,
    SimplicesHandicap,
    StagesHandicap,
    /// The work left in a lift, over that of its known elements at the latest rate.
    RestOfLift,
    /// The work of each later lift, over that of this one.
    LaterLift,
    /// The work of the smaller simplices, over that of their volume at the latest rate.
    SmallerSimplices,
}

const FITTED: [f64; 8] = [5.0, 16.0, 4.67, 64.0, 0.7, 1.5, 0.5, 3.0];

impl Constant {
    pub fn value(self) -> f64 {
        #[cfg(all(test, feature = "text"))]
        if let Some(values) = fit::TRIED.get() {
            return values[self as usize];
        }
        FITTED[self as usize]
    }
}
