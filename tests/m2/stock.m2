-- Random actions of each kind, against InvariantRing's Derksen-Gandini strategy and its Hilbert series.
needsPackage "SeedGrow"
setRandomSeed 2026

pick = L -> L#(random(#L))
-- Torus rows, the orders of the finite rows, and a field. The stock method needs them small.
kinds = {
    () -> (0, toList(random(1, 2) : pick {2,3,5}), QQ),
    () -> (0, {pick {4,8,9}, pick {1,2,3,4}}, QQ),
    () -> (0, {pick {6,10,12}, pick {1,2,3}}, ZZ/7),
    () -> (1, {}, QQ),
    () -> (2, {}, QQ),
    () -> (1, {pick {2,3,4}}, QQ),
    () -> (1, {pick {2,3}}, ZZ/7)}
equal = (f, g) -> value numerator f * value denominator g == value numerator g * value denominator f
seriesCompared = 0

for kind in kinds do for trial to 11 do (
    (r, d, kk) = kind();
    n = random(2, 4);
    R = kk(monoid [Variables => n]);
    -- The stock method fails on a torus whose weights are all zero.
    W = matrix table(r + #d, n, (i, j) -> if i >= r then random(-20, 20) else if i == j then 1 else
        if r == 1 then random(-3, 3) else random(-1, 1));
    G = diagonalAction(W, d, R);
    expect = (ok, what) -> if not ok then error(what, " differ for ", toString(W, d, kk));
    finite = char kk > 0 and r > 0;
    before = (seedGrowStatus())#"answers";
    S = invariantRing(G, Strategy => Elementary, UseCoefficientRing => finite);
    assert((seedGrowStatus())#"answers" == before + 1);
    -- With UseCoefficientRing the stock method forgets the strategy, so it is given the finite group.
    H = if finite then diagonalAction(W, toList(r : 6) | d, R) else G;
    -- Version 2.0 has no other algorithm, and takes for a strategy only how to list a torus's weights.
    theirs = if (options InvariantRing).Version == "2.0" then invariantRing H else invariantRing(H, Strategy => "DerksenGandini");
    expect(sort gens S === sort gens theirs, "the generators");
    keyed = apply(gens S, m -> {first degree m} | first exponents m);
    expect(keyed === sort keyed, "the order and the canonical one");
    expect(generatorTally H === tally apply(keyed, first), "the counts");
    expect(invariants(H, Strategy => Elementary, DegreeBound => 3) === select(gens S, m -> first degree m <= 3), "the bounded generators");
    expect(growSeeds(seedInvariants H, if rank H > 0 then 0 else lcm cyclicFactors H, R) === gens S, "the two steps and the one");
    if #gens S > 0 and #gens S <= 9 then (
        expect(equal(hilbertSeries S, hilbertSeries theirs), "the series");
        expect(hilbertSeries(S, Order => 15) === hilbertSeries(theirs, Order => 15), "the terms");
        seriesCompared = seriesCompared + 1))
assert(seriesCompared >= 40)
