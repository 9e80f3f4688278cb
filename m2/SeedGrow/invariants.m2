-- The strategy, the paper's two steps, counts, semi-invariants and the Hironaka decomposition.

-- InvariantRing has no hooks, so we replace its methods and pass on to them what is not ours. They
-- are kept in one of its types, where a reload of this package finds them and not its own.
stockMethod = (f, T) -> (
    key := "SeedGrow: stock " | toString f;
    if not T#?key then T#key = lookup(f, T);
    T#key)

-- By name, since an Elementary from before this package was loaded is another symbol.
isElementary = s -> (instance(s, Symbol) or instance(s, String)) and toString s === "Elementary"

checkRing = R -> (
    if not isCommutative R then refuse "expected a commutative polynomial ring, not a Weyl or skew-commutative algebra";
    if (options R).Inverses then refuse "expected a ring without Inverses => true: its invariants have no unique minimal generators")

degreeBound = o -> if o.DegreeBound =!= infinity then natural("DegreeBound, unless it is infinity,", o.DegreeBound)

-- The order that UseCoefficientRing asks of each torus factor: 0 unless the field is finite.
unitsOrder = (D, o) -> (
    if not instance(o.UseCoefficientRing, Boolean) then refuse "expected UseCoefficientRing to be true or false";
    if not o.UseCoefficientRing then return 0;
    kk := coefficientRing ring D;
    if kk#?order then kk#order - 1
    else if char kk == 0 or instance(kk, FractionField) and numgens kk > 0 then 0
    else refuse "UseCoefficientRing needs the size of the field; make it with ZZ/p or GF")

-- The order of each row of weights, with 0 for a torus row.
ordersOf = (D, units) -> (
    d := cyclicFactors D;
    join(toList(rank D : if units == 0 or any(d, j -> units % j != 0) then 0 else units), d))

-- The same from the user's options, with a word if UseCoefficientRing has to be ignored.
ordersFor = (D, o) -> (
    units := unitsOrder(D, o);
    if units != 0 and any(cyclicFactors D, j -> units % j != 0) then
        print "-- UseCoefficientRing is ignored: the action is defined only over an extension of the field";
    ordersOf(D, units))

askAbout = (D, operation, bound, orders, vec, read) -> (
    checkRing ring D;
    ask(operation, numgens ring D, bound, orders, apply(weights D, entries), vec, read))

checkCharacter = (D, chi) -> (
    rows := rank D + #cyclicFactors D;
    if #chi != rows or not all(chi, c -> instance(c, ZZ)) then
        refuse("expected the weight to be a list of integers, one for each row of weights (", rows, "), the torus rows first");
    toList chi)

generatorsOf = (D, o, chi) -> askAbout(D, "generators", degreeBound o, ordersFor(D, o), chi, asMonomials ring D)

stockInvariants = stockMethod(invariants, DiagonalAction)
invariants DiagonalAction := List => o -> D ->
    if isElementary o.Strategy then generatorsOf(D, o, null) else (stockInvariants o) D

selectionOptions = {DegreeBound => infinity, UseCoefficientRing => false}

semiInvariants = method(Options => selectionOptions)
semiInvariants(DiagonalAction, List) := List => o -> (D, chi) -> generatorsOf(D, o, checkCharacter(D, chi))

tallyOf = (D, o, chi) -> new Tally from askAbout(D, "count", degreeBound o, ordersFor(D, o), chi, asNumbers)

generatorTally = method(Options => selectionOptions)
generatorTally DiagonalAction := Tally => o -> D -> tallyOf(D, o, null)
generatorTally(DiagonalAction, List) := Tally => o -> (D, chi) -> tallyOf(D, o, checkCharacter(D, chi))

generatorCount = method(Options => selectionOptions)
generatorCount DiagonalAction := ZZ => o -> D -> sum values generatorTally(D, o)
generatorCount(DiagonalAction, List) := ZZ => o -> (D, chi) -> sum values generatorTally(D, chi, o)

seedInvariants = method(Options => {UseCoefficientRing => false})
seedInvariants DiagonalAction := List => o -> D -> (
    orders := ordersFor(D, o);
    if not member(0, orders) then askAbout(D, "seed monomials", null, orders, null, asMonomials ring D)
    else pack(max(1, numgens ring D), askAbout(D, "seed vectors", null, orders, null, asNumbers)))

seedVector = (R, seed) -> (
    if instance(seed, List) and #seed == numgens R and all(seed, e -> instance(e, ZZ)) then toList seed
    else if instance(seed, R) and size seed == 1 then first exponents seed
    else refuse("expected each seed to be a monomial of the ring, or a list of ", numgens R, " integers"))

growSeeds = method(Options => {DegreeBound => infinity})
growSeeds(List, ZZ, PolynomialRing) := List => o -> (seeds, p, R) -> (
    checkRing R;
    ask("grow", numgens R, degreeBound o, natural("the modulus", p),
        for seed in seeds list seedVector(R, seed), null, asMonomials R))

hironakaDecomposition DiagonalAction := Sequence => o -> D -> (
    if rank D > 0 then refuse "expected a finite group: hironakaDecomposition does not take a torus";
    if o.DegreeVector =!= 0 then refuse "DegreeVector does not apply: the primary invariants are the least invariant pure powers";
    both := askAbout(D, "hironaka", null, ordersOf(D, 0), null, asMonomials ring D);
    secondary := drop(both, numgens ring D);
    if o.PrintDegreePolynomial then print polynomial sort pairs tally apply(secondary, m -> sum first exponents m);
    (take(both, numgens ring D), secondary))
