-- Tests of the series and the description of the invariant ring.

TEST /// -- A torus's series is the stock method's, in its form too.
setRandomSeed 15
stock = (S, o) -> (
    U := QQ(monoid [Variables => #gens S, Degrees => apply(gens S, degree), DegreeRank => 1]);
    hilbertSeries(ker map(ambient S, U, gens S), o))
alike = (f, g) -> numerator f === numerator g and toList denominator f === toList denominator g
for degs in {{1,1,1,1}, {2,1,3,1}, {1,1,0,0}, {-1,-2,0,0}, {3,4,-1,0}} do for w in {{1,1,-1,-1}, {1,2,-1,-3}} do (
    G = diagonalAction(matrix {w}, matrix {for j to 3 list random 2}, {2}, QQ[a..d, Degrees => degs]);
    S = invariantRing(G, Strategy => Elementary);
    for reduce in {false, true} do for X in {S, G} do assert alike(hilbertSeries(X, Reduce => reduce), stock(S, Reduce => reduce));
    first' = hilbertSeries(S, Order => 9);
    assert(first' === stock(S, Order => 9));
    for t in listForm first' do assert(hilbertFunction(t#0, S) == t#1 and #invariants(G, t#0) == t#1);
    assert(dim S == 3 and numgens S == #gens S))
-- With hundreds of generators it has fewer factors.
G = diagonalAction(matrix {toList(1..6) | toList(-6..-1)}, QQ[x_1..x_12])
H = hilbertSeries G
assert(#denominator H < 12 and part(, 19, value denominator H * hilbertSeries(G, Order => 20) - numerator H) == 0)
///

TEST /// -- Multigradings and weights, against a count of the monomials.
weightOf = (G, m) -> (
    (torus, finite) := apply(weights G, W -> flatten entries(W * transpose matrix exponents m));
    torus | apply(finite, cyclicFactors G, (w, d) -> w % d))
for degs in {{{1,0},{1,0},{0,1},{0,1}}, {{1,0},{1,0},{-2,1},{0,1}}, {{1},{1},{2},{1}}} do (
    R = QQ[a..d, Degrees => degs];
    A = degreesRing R;
    height' = m -> sum(heft R, degree m, times);
    low = select(flatten entries basis(0, 5, QQ(monoid [Variables => 4])) / (m -> R_(first exponents m)), m -> height' m < 6);
    for G in {diagonalAction(matrix {{1,2,0,1}}, {3}, R), diagonalAction(matrix {{1,-1,2,-1}}, matrix {{0,1,1,0}}, {2}, R)} do (
        for chi in unique apply(take(low, 3), m -> weightOf(G, m)) do (
            these = select(low, m -> weightOf(G, m) === chi);
            expected = sum(these, m -> A_(degree m));
            H = hilbertSeries(G, chi);
            assert(ring numerator H === A and hilbertSeries(G, chi, Order => 6) === expected);
            assert(part(, 5, heft R, value denominator H * expected - numerator H) == 0));
        S = invariantRing(G, Strategy => Elementary);
        assert(hilbertSeries(S, Order => 6) === hilbertSeries(G, 0 * weightOf(G, a), Order => 6));
        for e in unique apply(take(low, 12), degree) do if sum(heft R, e, times) < 6 then (
            basis' = select(flatten entries basis(e, R), m -> isInvariant(m, G));
            assert(set invariants(G, e) === set basis' and hilbertFunction(e, S) == #basis'))))
-- Degrees with torsion.
R = QQ[a,b,c, Degrees => {{1,0},{1,1},{1,1}}, DegreeGroup => ZZ^1 ++ coker matrix {{2}}]
G = diagonalAction(matrix {{0,1,2}}, {3}, R)
assert(invariants(G, {2,0}) === {a^2, b*c} and hilbertFunction({3,1}, invariantRing(G, Strategy => Elementary)) == 2)
-- The figure in Sage's manual for molien_series, and a weight that nothing has.
G = diagonalAction(matrix {{3,0},{2,5}}, {6,6}, QQ[x,y])
assert(sort listForm hilbertSeries(G, {0,1}, Order => 24) === {({5},3), ({11},6), ({17},9), ({23},12)})
assert(numerator hilbertSeries(G, {1,0}) == 0)
-- An invariant of degree zero.
G = diagonalAction(matrix {{1,1}}, {2}, QQ[x,y, Degrees => {1,0}])
S = invariantRing(G, Strategy => Elementary)
for f in {() -> hilbertSeries G, () -> hilbertSeries(S, Order => 3), () -> hilbertFunction(1, S), () -> invariants(G, 1)} do
    assert(try (f(); false) else true)
///

TEST /// -- As for the same group given by matrices.
R = QQ[x,y,z]
for rows in {{{1,1,1}}, {{1,1,0}}, {{1,0,1},{0,1,1}}, {{1,0,0}}} do (
    G = diagonalAction(matrix rows, toList(#rows : 2), R);
    F = finiteAction(for row in rows list diagonalMatrix(QQ, apply(row, w -> (-1)^w)), R);
    (ours, theirs) = apply((molienSeries G, molienSeries F), f -> apply((numerator f, value denominator f), listForm));
    assert(ours === theirs);
    for d to 4 do assert(invariants(G, d) === invariants(F, d));
    assert(hilbertIdeal G == ideal invariants F and primaryInvariants G === first hironakaDecomposition G);
    assert(dim(R^F) == 3 and dim(R^G) == 3 and hilbertFunction(4, R^F) == hilbertFunction(4, R^G)))
H = molienSeries diagonalAction(matrix {{1,2,0}}, {3}, R)
t = (ring numerator H)_0
assert(numerator H == 1 - t + t^2 and value denominator H == (1 - t^3) * (1 - t)^2)
assert(hilbertIdeal diagonalAction(matrix {{1,1,1}}, R) == 0)
assert((hilbertIdeal(diagonalAction(matrix {{1,2,0}}, {5}, R), DegreeLimit => 3))_* === {R_2, R_0 * R_1^2})
assert(try (primaryInvariants diagonalAction(matrix {{1,1,-1}}, R); false) else true)
-- A ring that is cut short is described as it is.
S = invariantRing(diagonalAction(matrix {{1,-1,0}}, {5}, R), Strategy => Elementary, DegreeBound => 2)
assert(dim S == 2 and hilbertFunction(5, S) == 3 and hilbertFunction(2, S) == 2)
///

TEST /// -- The paper's largest example, and descriptions. None touches the user's names.
(T, u) = (1, 2)
R = QQ[x_1..x_5]
G = diagonalAction(matrix {{1,0,0,1,1},{1,1,0,0,0}}, {29,29}, R)
S = invariantRing(G, Strategy => Elementary)
assert(dim S == 5 and numgens S == 467 and numgens hilbertIdeal G == 467)
assert(primaryInvariants G === {x_3, x_5^29, x_4^29, x_2^29, x_1^29})
assert(#invariants(G, 30) == hilbertFunction(30, S) and all(invariants(G, 30), m -> degree m === {30} and isInvariant(m, G)))
(M, H) = (molienSeries G, hilbertSeries G)
assert(numerator M * value denominator H == numerator H * value denominator M)
described = (G, o) -> apply(("dimension", "class_group", "gorenstein"), key -> (describeInvariants(G, o))#key)
assert(described(G, Strategy => Elementary) === (5, {29, 29}, false))
G = diagonalAction(matrix {{1,1,-1,-1}}, ZZ/5[a..d])
assert(described(G, UseCoefficientRing => false) === (3, {0}, true) and described(G, UseCoefficientRing => true) === (4, {4}, true))
for finite in {false, true} do assert(hilbertFunction(4, invariantRing(G, UseCoefficientRing => finite)) == if finite then 19 else 9)
hilbertSeries G
hilbertSeries((ring G)^G)
assert(T === 1 and u === 2)
///

TEST /// -- An action and its ring get the same answers, whichever strategy made the ring.
R = QQ[x,y,z]
questions = {generatorTally, relationTally, seedInvariants, describeInvariants, hilbertIdeal, molienSeries, degree,
    primaryInvariants, hironakaDecomposition, X -> secondaryInvariants(reverse primaryInvariants X, X),
    X -> semiInvariants(X, {1}), X -> generatorCount(X, {1}, DegreeBound => 2), X -> invariants(X, 6),
    X -> hilbertSeries(X, {1}), X -> hilbertFunction(6, X), X -> equivariantHilbertSeries(X, Order => 3),
    X -> apply({R_0^4, R_0^4 + R_1}, f -> isInvariant(f, X)), X -> numgens definingIdeal X}
G = diagonalAction(matrix {{1,2,3}}, {4}, R)
for S in {invariantRing(G, Strategy => Elementary), R^G} do for ask in questions do assert(toString ask S === toString ask G)
assert(ring inGenerators(R_0^4, G) === ring definingIdeal G and invariants(R^G) === gens(R^G))
assert(secondaryInvariants(primaryInvariants G, G) === last hironakaDecomposition G)
-- A ring keeps the group that UseCoefficientRing made of its torus.
T = diagonalAction(matrix {{1,-1}}, ZZ/5[x,y])
for strategy in {Elementary, "Default"} do (
    S = invariantRing(T, Strategy => strategy, UseCoefficientRing => true);
    assert(generatorCount S == 3 and relationCount S == 1 and isInvariant((ring T)_0^4, S) and not isInvariant((ring T)_0^4, T)))
///

TEST /// -- The degree is that of the defining ideal, in any grading.
for degs in {{1,1,1,1}, {2,1,3,1}, {-1,-2,-1,-1}, {{1,0},{1,0},{-2,1},{0,1}}} do (
    R = QQ[a..d, Degrees => degs];
    for G in {diagonalAction(matrix {{1,2,0,1}}, {3}, R), diagonalAction(matrix {{1,2,-1,-3}}, R), diagonalAction(matrix {{1,-1,0,2}}, R)} do
        for bound in {infinity, 3} do (
            S = invariantRing(G, Strategy => Elementary, DegreeBound => bound);
            assert(degree S === degree definingIdeal S)))
assert(degree diagonalAction(matrix {{1,1,1,1}}, R) === 1)
///
