-- Diagonal actions on a ring with skew-commutative variables, all or some.
--
-- A monomial there is 0 unless each such variable has exponent at most 1, and a divisor keeps to the same
-- bounds. So the minimal monomials are those of the commutative ring that keep to them. Nothing else
-- carries over, and the action and its ring have types of their own on which the rest is refused.

SkewInvariants = new Type of RingOfInvariants

-- InvariantRing wants a column for each commuting variable only. Such an action is left to it.
stockAction = stockMethod(diagonalAction, Matrix, Matrix, List, PolynomialRing)
diagonalAction(Matrix, Matrix, List, PolynomialRing) := DiagonalAction => (torus, finite, orders, R) -> (
    if #skewVariables R == 0 or numColumns finite == dim R then return stockAction(torus, finite, orders, R);
    if numColumns finite != numgens R then refuse("expected a column of weights for each of the ", numgens R, " variables");
    commuting := (coefficientRing R)(monoid [Variables => numgens R, Degrees => degrees R, DegreeRank => degreeLength R]);
    new SkewAction from merge(stockAction(torus, finite, orders, commuting), hashTable {symbol ring => R}, last))

refuseSkew = what -> refuse(what, " does not take a ring with skew-commutative variables")

invariants SkewAction := List => o -> G -> (
    if not isElementary o.Strategy and not asksForDefault o then refuseSkew("the strategy " | toString o.Strategy);
    if not isStock o.Strategy then checkStrategy o;
    monomialsFor listQuestion(G, o))

invariantRing SkewAction := RingOfInvariants => o -> G -> (
    S := new SkewInvariants from (stockInvariantRing o) G;
    S.cache#madeWith = (true, unitsOrder(G, o), o.DegreeBound);
    S)

scan(prepend((dim, SkewInvariants), flatten for T in {SkewAction, SkewInvariants} list {
        (seedInvariants, T), (describeInvariants, T), (degree, T),
        (definingIdeal, T), (presentedRing, T), (relationCount, T), (relationTally, T), (inGenerators, RingElement, T), (inGenerators, Number, T),
        (hilbertSeries, T), (hilbertSeries, T, List), (equivariantHilbertSeries, T), (molienSeries, T),
        (hilbertFunction, ZZ, T), (hilbertFunction, List, T),
        (primaryInvariants, T), (secondaryInvariants, List, T), (hironakaDecomposition, T)}),
    key -> (
        refusal := arguments -> refuseSkew key#0;
        installMethod append(key, if options key#0 === null then refusal else o -> refusal)))
