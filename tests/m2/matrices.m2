-- Abelian groups of matrices over fields that lack their eigenvalues, and over some that have them.
-- InvariantRing's algorithm for any finite group, and Gröbner bases, are the judges.
needsPackage "SeedGrow"
setRandomSeed 2026

shift = n -> matrix table(n, n, (i, j) -> if j == (i + 1) % n then 1 else 0)
-- The matrix whose characteristic polynomial is t^n plus these lower coefficients.
companion = L -> matrix table(#L, #L, (i, j) -> if j == #L - 1 then -L#i else if i == j + 1 then 1 else 0)
(third, quarter) = (companion {1,1}, companion {1,0})
conjugated = (K, L) -> (
    n := numRows L#0;
    P := promote(matrix table(n, n, (i, j) -> if i == j then 1 else if i < j then random(-1, 1) else 0), K);
    (K, for g in L list P * promote(g, K) * inverse P))
F4 = GF 4
groups = {
    (QQ, {shift 3}), (QQ, {shift 4}), (QQ, {third ++ id_(ZZ^2), id_(ZZ^2) ++ quarter}), conjugated(QQ, {third ++ -id_(ZZ^1)}),
    (ZZ/2, {third ++ third}), (ZZ/2, {companion {1,1,0}}), (ZZ/2, {shift 5}), conjugated(ZZ/3, {shift 4}),
    (ZZ/3, {companion {2,1}}), (ZZ/3, {quarter ++ quarter, -id_(ZZ^2) ++ id_(ZZ^2)}), (ZZ/5, {2 * shift 3}),
    (F4, {companion {1, F4_0}}), (ZZ/32003, {shift 3}), conjugated(ZZ/13, {shift 4})}

answers = () -> (seedGrowStatus())#"answers"
isFixed = (f, G) -> all(gens G, g -> sub(f, vars ring G * transpose g) == f)
degreesOf = L -> tally flatten apply(L, degree)
compared = 0

for case in groups do (
    (K, n) = (case#0, numRows case#1#0);
    R = K(monoid [Variables => n]);
    G = finiteAction(case#1, R);
    expect = (ok, what) -> if not ok then error(what, " for ", toString case);
    (S, theirs) = (invariantRing(G, Strategy => Elementary), invariantRing G);
    expect(all(gens S, f -> ring f === R and isFixed(f, G)), "a generator is not invariant");
    -- Invariants that generate the Hilbert ideal generate the ring.
    expect(ideal gens S == ideal gens theirs and hilbertIdeal G == ideal gens theirs, "the generators are wrong");
    expect(degreesOf gens S === degreesOf gens theirs and generatorTally G === degreesOf gens S, "the degrees differ");
    expect(invariants(G, Strategy => Elementary, DegreeBound => 3) === select(gens S, f -> degree f <= {3}), "DegreeBound is wrong");

    before = answers();
    I = definingIdeal S;
    expect(dim S == n and answers() == before + 2, "the library did not answer");
    put = map(R, ring I, gens S);
    expect(put I == 0 and relationTally S === degreesOf I_*, "the relations are wrong");
    for d from 2 to 3 do (
        (piece, expected) = (invariants(S, d), select(for m in first entries basis(d, R) list reynoldsOperator(m, G), f -> f != 0));
        expect(promote(ideal piece, R) == promote(ideal expected, R) and #piece == numgens trim promote(ideal expected, R), "a graded piece is wrong");
        expect(#piece == hilbertFunction(d, S) and #piece == hilbertFunction(d, theirs), "the Hilbert function is wrong"));
    f = sum(3, i -> reynoldsOperator(random(i + 2, R), G));
    expect(put inGenerators(f, S) == f and (try (inGenerators(f + R_0, S); false) else true), "inGenerators is wrong");
    if product flatten apply(primaryInvariants S, degree) <= 300 then (
        (primary, secondary) = hironakaDecomposition S;
        expect(all(primary | secondary, f -> isFixed(f, G)) and #primary == n and dim ideal primary == 0
            and #secondary * #group G == degree ideal primary
            and rank lift(last coefficients(matrix {secondary} % ideal primary), K) == #secondary, "the decomposition is wrong"));
    if #gens S <= (if char K == 0 then 10 else 20) then (
        -- An ideal of relations with the series of the ring is the whole kernel.
        (ours, expected) = (hilbertSeries S, hilbertSeries I);
        expect(numerator ours == numerator expected and value denominator ours == value denominator expected, "the series differ");
        expect(numgens I == numColumns mingens I and degree S == degree I, "the ideal is not minimal");
        compared = compared + 1))
assert(compared >= 12)

-- The weights (1 11 27) mod 30. The Galois group fixes a relation that has no product of two generators.
R = ZZ/11[x,y,z]
block = first select(1, flatten table(11, 11, (i, j) -> promote(companion {i, j}, ZZ/11)),
    g -> g^15 == -id_(target g) and g^10 != 1 and g^6 != 1 and g^11 != g)
G = finiteAction(block ++ matrix {{-det block}}, R)
I = definingIdeal G
assert((map(R, ring I, invariants(G, Strategy => Elementary))) I == 0 and any(I_*, f -> all(exponents f, e -> sum e > 2)))
assert(numgens I == numColumns mingens I and hilbertSeries(I, Order => 90) == hilbertSeries(G, Order => 90))

-- Larger rings over QQ, whose relations are tried at a point.
for n from 5 to 6 do (
    R = QQ(monoid [Variables => n]);
    G = finiteAction(shift n, R);
    I = definingIdeal G;
    found = invariants(G, Strategy => Elementary);
    at = map(QQ, R, for i to n - 1 list random(-100, 100));
    assert(all(found, f -> isFixed(f, G)) and degreesOf found === generatorTally diagonalAction(matrix {toList(1..n)}, {n}, R));
    assert((map(QQ, ring I, apply(found, f -> at f))) I == 0 and numgens I == relationCount G))

-- The class group is that of the characters with values in the field, of the group without its reflections.
classGroup = (K, g) -> (describeInvariants finiteAction(g, K(monoid [Variables => numRows g])))#"class_group"
assert(apply({QQ, ZZ/5, ZZ/7}, K -> classGroup(K, shift 3)) === {{}, {}, {3}})
assert(apply({QQ, ZZ/3, ZZ/5}, K -> classGroup(K, quarter)) === {{2}, {2}, {4}})

-- A matrix of order 1368, which multiplies the field of 37^2 elements by a primitive element.
G = finiteAction(companion {5,1}, ZZ/37[x,y])
assert(generatorCount G == generatorCount diagonalAction(matrix {{1,37}}, {1368}, QQ[x,y]))
lowest = invariants(G, Strategy => Elementary, DegreeBound => 72)
assert(#lowest == 1 and degree lowest#0 === {72} and isFixed(lowest#0, G))

-- A weight is a scalar for each matrix.
R = QQ[w,x,y,z]
G = finiteAction(shift 4, R)
odd' = semiInvariants(G, {-1_QQ})
assert(all(odd', f -> sub(f, vars R * transpose shift 4) == -f) and degreesOf odd' === tally {1,2,2})
assert(hilbertSeries(G, {-1_QQ}, Order => 3) == (T -> T + 3 * T^2) (degreesRing R)_0)

-- Eigenvectors have the degrees of their variables.
R = QQ[a,b,c,d, Degrees => {2,2,2,5}]
S = invariantRing(finiteAction(shift 3 ++ matrix {{-1}}, R), Strategy => Elementary)
assert(all(gens S, isHomogeneous) and hilbertSeries(S, Order => 30) == hilbertSeries(ker map(R, ring definingIdeal S, gens S), Order => 30))
