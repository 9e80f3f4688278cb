-- What our functions take: a diagonal action, an abelian group of matrices, or the ring of invariants
-- of either. Each becomes a question about a diagonal action.

warn = message -> stderr << "-- warning: SeedGrow: " << joined message << endl

-- By name, since an Elementary from before this package was loaded is another symbol.
nameOf = s -> if instance(s, Symbol) or instance(s, String) then toLower toString s
isElementary = s -> s === Elementary or nameOf s === "elementary"

-- For our own functions, which have one strategy.
checkStrategy = o -> if not isElementary o.Strategy and o.Strategy =!= null and nameOf o.Strategy =!= "default" then
    warn("the strategy ", o.Strategy, " is unknown to this function, so Elementary is used")

-- The order that UseCoefficientRing asks of each torus factor: 0 unless the field is finite.
unitsOrder = (G, o) -> (
    if not instance(o.UseCoefficientRing, Boolean) then refuse "expected UseCoefficientRing to be true or false";
    if not o.UseCoefficientRing or not instance(G, DiagonalAction) then return 0;
    size' := fieldSize coefficientRing ring G;
    if size' === null then refuse "UseCoefficientRing needs the size of the field; make it with ZZ/p or GF";
    if size' === infinity then 0 else size' - 1)

hasRootsIn = (D, units) -> all(cyclicFactors D, d -> units % d == 0)

-- An action with a weight for each variable of a ring in which some are skew-commutative; see exterior.m2.
SkewAction = new Type of DiagonalAction

-- The question about an action, in which each torus factor has the order "units". It may be declined.
questionOfAction = (G, units) -> (
    if instance(G, FiniteGroupAction) then return questionOfMatrices G;
    if not instance(G, DiagonalAction) then decline "expected a diagonal action or an abelian group of matrices, or the ring of invariants of one";
    if not instance(G, SkewAction) then checkRing ring G;
    (torus, finite) := weights G;
    question(ring G, join(toList(rank G : if units == 0 or hasRootsIn(G, units) then units else 0), cyclicFactors G),
        join(entries torus, entries finite)))

-- A ring keeps under this key whether our strategy made it, and with what "units" and degree bound.
madeWith = "SeedGrow: made with"
isOurs = S -> S.cache#?madeWith and S.cache#madeWith#0

-- The question about the action of a ring, and the degree bound of its generators. It may be declined.
originOf = S -> (
    G := action S;
    -- InvariantRing ignores DegreeBound here, and UseCoefficientRing shows in generators that the torus moves.
    if not S.cache#?madeWith and instance(G, DiagonalAction) then S.cache#madeWith = (false,
        if rank G == 0 or all(gens S, f -> isInvariant(f, G)) then 0 else unitsOrder(G, new OptionTable from {UseCoefficientRing => true}),
        infinity);
    q := questionOfAction(G, if S.cache#?madeWith then S.cache#madeWith#1 else 0);
    if not S.cache#?madeWith then decline "the ring was made before SeedGrow was loaded; ask about its action";
    (q, S.cache#madeWith#2))

-- The question whose invariants the ring is, at least up to a degree. It is declined if the ring may be
-- another. Past a DegreeBound, only Noether's bound can tell without finding the missing generators.
questionOfRing = (S, degree') -> (
    (q, bound) := originOf S;
    orders := q#"orders";
    if bound === infinity or degree' <= bound and isPositive gradingOf q or not member(0, orders) and product orders <= bound then q
    else decline "the ring was made with DegreeBound, and may be a proper subring of the invariants; ask about its action")

-- The question about an action or its ring, with the advice to give if memory runs out.
questionAbout = (X, advice) -> (
    q := orRefuse catch if instance(X, RingOfInvariants) then questionOfRing(X, infinity) else questionOfAction(X, 0);
    q#"advice" = advice;
    q)

-- The same under the option UseCoefficientRing, with a word if that has to be ignored.
questionWith = (X, o, advice) -> (
    q := questionAbout(X, advice);
    if o.UseCoefficientRing === false then return q;
    G := if instance(X, RingOfInvariants) then action X else X;
    if (units := unitsOrder(G, o)) == 0 then return q;
    if not hasRootsIn(G, units) then print "-- UseCoefficientRing is ignored: the action is defined only over an extension of the field";
    q = orRefuse catch questionOfAction(G, units);
    q#"advice" = advice;
    q)

bounded = (q, o) -> (
    if o.DegreeBound =!= infinity then q#"bound" = capped natural("DegreeBound, unless it is infinity,", o.DegreeBound);
    q)

withCharacter = (q, chi) -> (
    if q#"eigenbasis" =!= null then chi = weightOfScalars(q, chi);
    if #chi != #q#"orders" or not all(chi, c -> instance(c, ZZ)) then
        refuse("expected the weight to be a list of integers, one for each row of weights (", #q#"orders", "), the torus rows first");
    q#"character" = apply(toList chi, q#"orders", (c, d) -> first reduced({c}, d));
    q)

-- An action keeps its ring, so that all the answers about it are in the same variables.
ownRing = "SeedGrow: ring of invariants"
ringOf = X -> if instance(X, RingOfInvariants) then X else (
    questionAbout(X, {});
    if X.cache#?ownRing then X.cache#ownRing else X.cache#ownRing = invariantRing(X, Strategy => Elementary))
