-- InvariantRing's own calls, over every sort of ring, before and after SeedGrow is loaded. They may
-- differ only where InvariantRing fails, or is wrong by brute force.
needsPackage "InvariantRing"

fields = {ZZ/7, ZZ/32003, GF 25, GF(5,15), frac(QQ[s]), toField(QQ[i]/(i^2 + 1)), RR_53, CC_53}
rings = apply(fields, K -> K(monoid [x,y])) | apply({
    [x,y], [x,y, Degrees => {2,3}], [x,y, Degrees => {1,0}], [x,y, Degrees => {1,-1}], [x,y, Degrees => {-1,-2}],
    [x,y, Degrees => {{1,0},{0,1}}], [x,y, DegreeRank => 0], [x,y, Degrees => {{1,0},{1,1}}, DegreeGroup => ZZ^1 ++ coker matrix {{2}}],
    [x,y, MonomialOrder => Lex], [x,y, MonomialOrder => Eliminate 1], [x,y, Weights => {1,5}], [x,y, MonomialSize => 8],
    [x,y, Local => true], [x,y, MonomialOrder => RevLex, Global => false], [x,y, Inverses => true, MonomialOrder => Lex],
    [x,y, Inverses => true, MonomialOrder => RevLex, Degrees => {2,3}], [x,y, WeylAlgebra => {x => y}],
    [x,y, WeylAlgebra => {x => y}, Degrees => {2,3}], [x,y,e, SkewCommutative => {e}]}, spec -> QQ(monoid spec))
-- The rows of weights, and the orders of the last ones. A torus starts Normaliz, so it has fewer rings.
finite = {({{1,2}}, {3}), ({{1,2},{2,1}}, {3,3}), ({{1,2}}, {4})}
cases = flatten for k to #rings - 1 list for action' in if k < #fields then finite else append(finite, ({{1,-2}}, {})) list (rings#k, action')

failed = symbol failed
tried = f -> try f() else failed
asExponents = L -> apply(L, f -> (assert(size f == 1); first exponents f))
-- An ideal is known by its reduced Gröbner basis, and the rings are new ones each time.
calls = {
    G -> asExponents invariants G,
    G -> asExponents gens invariantRing G,
    G -> asExponents gens (ring G)^G,
    G -> asExponents invariants(G, UseCoefficientRing => true, DegreeBound => 2),
    G -> toString gens gb definingIdeal invariantRing G,
    G -> toString hilbertSeries invariantRing G,
    G -> toString hilbertSeries(invariantRing G, Order => 7),
    G -> (R := ring G; apply({R_0, R_0^12 * R_1^12, R_0 * R_1, R_0^2 * R_1}, f -> isInvariant(f, G)))}
outcomes = () -> for case in cases list (
    G := tried(() -> diagonalAction(matrix case#1#0, case#1#1, case#0));
    if G === failed then {failed} else for call in calls list tried(() -> call G))

-- The minimal invariant exponents, which here are at most 4.
truth = (rows, orders) -> (
    orders = toList(#rows - #orders : 0) | orders;
    isZero := e -> all(rows, orders, (row, d) -> (w := sum(row, e, times); if d == 0 then w == 0 else w % d == 0));
    found := select(drop(toList({0,0} .. {4,4}), 1), isZero);
    set select(found, e -> all(found, f -> f === e or min(e - f) < 0)))

before = outcomes()
needsPackage "SeedGrow"
after = outcomes()
alike = 0
for k to #cases - 1 do (
    (R, action') = cases#k;
    isPolynomial = isCommutative R and not (options R).Inverses;
    isWrong = isPolynomial and before#k#0 =!= failed and set before#k#0 =!= truth action';
    if isWrong then assert(set after#k#0 === truth action')
    else for j to #before#k - 1 do if before#k#j =!= failed then (
        if before#k#j =!= after#k#j then error("call ", j, " changed from ", toString before#k#j, " to ", toString after#k#j,
            " for ", toString action', " on ", toString describe R);
        alike = alike + 1))
assert(alike > 400)

-- Even as the default, our strategy leaves to InvariantRing the rings that it refuses.
seedGrowDefault = "always"
others = positions(cases, case -> not isCommutative case#0 or (options case#0).Inverses)
cases = cases_others
assert(any(before_others, outcome -> outcome#0 =!= failed))
scan(before_others, outcomes(), (old, new') -> assert all(old, new', (a, b) -> a === failed or a === b))
