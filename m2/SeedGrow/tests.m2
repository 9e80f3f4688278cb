TEST /// -- The library answers our strategy, however it is spelt, and no other.
R = QQ[a,b,c]
G = diagonalAction(matrix {{1,0,1},{0,1,1}}, {3,3}, R)
answersTo = f -> (before := (seedGrowStatus())#"answers"; f(); (seedGrowStatus())#"answers" - before)
expected = {c^3, b^3, a^3, a*b*c^2, a^2*b^2*c}
for s in {Elementary, "Elementary", getGlobalSymbol(new Dictionary, "Elementary")} do (
    assert(1 == answersTo(() -> assert(invariants(G, Strategy => s) === expected)));
    assert(1 == answersTo(() -> S = invariantRing(G, Strategy => s)));
    assert(class S === RingOfInvariants and gens S === expected and action S === G))
assert(0 == answersTo(() -> assert(set invariants G === set expected)))
assert(0 == answersTo(() -> assert(set gens R^G === set expected)))
assert(0 == answersTo(() -> hilbertSeries invariantRing(G, Strategy => "DerksenGandini")))
///

TEST /// -- Degenerate actions, huge weights and the limits.
ours = G -> invariants(G, Strategy => Elementary)
R = QQ[x,y]
assert(ours diagonalAction(map(ZZ^1, ZZ^0, 0), {3}, QQ[]) === {})
assert(ours diagonalAction(map(ZZ^0, ZZ^2, 0), {}, R) === {y, x})
assert(ours diagonalAction(matrix {{1,2}}, {1}, R) === {y, x})
assert(ours diagonalAction(matrix {{1,2}}, R) === {})
for big in {2^31, 2^32, 2^63, 2^64, 10^100} do for w in {big - 1, big, big + 1, 1 - big, -big, -1 - big} do
    assert(ours diagonalAction(matrix {{1,w}}, {7}, R) === ours diagonalAction(matrix {{1,w % 7}}, {7}, R))
for d in {2^7, 2^8, 2^15, 2^16, 2^31 - 2} do for e in {d - 1, d, d + 1} do
    assert(ours diagonalAction(matrix {{1,-1}}, {e}, R) === {x*y, y^e, x^e})
assert(ours diagonalAction(matrix {{2^63 - 1, 1 - 2^63}}, R) === {x*y})
for d in {2^31, 2^32 + 3, 2^64 + 3} do assert(try (ours diagonalAction(matrix {{1,1}}, {d}, R); false) else true)
for w in {2^63, 2^64 + 1} do assert(try (ours diagonalAction(matrix {{w,-1}}, R); false) else true)
///

TEST /// -- The field, the grading and the monomial order change nothing, nor what DegreeBound means.
expected = {{0,2}, {2,1}, {4,0}}
fields = {ZZ/7, GF 9, GF(3,15), frac(QQ[s]), toField(QQ[i]/(i^2 + 1)), RR_53, CC_53}
for R in apply(fields, kk -> kk(monoid [x,y])) | apply({
        [x,y, Degrees => {2,3}], [x,y, Degrees => {0,-1}], [x,y, Degrees => {{1,0},{0,1}}],
        [x,y, MonomialOrder => Lex], [x,y, MonomialOrder => Eliminate 1], [x,y, MonomialSize => 8],
        [x,y, MonomialOrder => RevLex, Global => false]}, spec -> QQ(monoid spec)) do (
    G := diagonalAction(matrix {{1,2}}, {4}, R);
    assert(invariants(G, Strategy => Elementary) === apply(expected, e -> R_e));
    assert(invariants(G, Strategy => Elementary, DegreeBound => 3) === apply(take(expected, 2), e -> R_e));
    assert(invariants(G, Strategy => Elementary, DegreeBound => 0) === {}))
///

TEST /// -- UseCoefficientRing.
ours = G -> invariants(G, Strategy => Elementary, UseCoefficientRing => true)
R = (GF 9)[x,y]
T = diagonalAction(matrix {{1,-1}}, R)
assert(ours T === {x*y, y^8, x^8})
assert(invariants(T, Strategy => Elementary) === {x*y})
assert(generatorCount(T, UseCoefficientRing => true) == 3)
assert(semiInvariants(T, {1}, UseCoefficientRing => true) === {x, y^7})
assert(growSeeds(seedInvariants(T, UseCoefficientRing => true), 8, R) === ours T)
assert(ours diagonalAction(matrix {{1,-1},{1,0}}, {2}, R) === {x^2*y^2, y^8, x^8})
assert(ours diagonalAction(matrix {{1,-1},{1,0}}, {1}, R) === ours T)
assert(ours diagonalAction(matrix {{1,-1},{1,0}}, {5}, R) === {x^5*y^5})
assert(ours diagonalAction(matrix {{1,-1}}, ZZ/2[x,y]) === {y, x})
assert(ours diagonalAction(matrix {{1,-1}}, QQ[x,y]) === {x*y})
assert(ours diagonalAction(matrix {{1,-1}}, (frac(ZZ/3[s]))[x,y]) === {x*y})
///

TEST /// -- The two steps.
R = QQ[a..d]
G = diagonalAction(matrix {{1,1,1,1},{0,0,1,1}}, {5,5}, R)
assert(seedInvariants G === {a^4*b, c^4*d})
for case in {(G, 5), (diagonalAction(matrix {{1,2,3,5},{1,0,1,2}}, {6,4}, R), 12),
        (diagonalAction(matrix {{1,2,-1,-3},{0,1,1,0}}, {2}, R), 0), (diagonalAction(id_(ZZ^4), R), 0)} do
    assert(growSeeds(seedInvariants case#0, case#1, R) === invariants(case#0, Strategy => Elementary))
assert(growSeeds({}, 2, R) === {d^2, c^2, b^2, a^2})
assert(growSeeds({a*b, {2,2,0,0}, {-1, 3*10^30 - 1, 0, 0}}, 3, R, DegreeBound => 2) === {a*b})
///

TEST /// -- Counts and semi-invariants.
assert(generatorCount diagonalAction(matrix {toList(60:1)}, {101}, QQ[v_1..v_60]) == binomial(160, 59))
R = QQ[x,y]
G = diagonalAction(matrix {{2,4}}, {10}, R)
assert(generatorTally G === tally {3, 4, 5, 5})
assert(generatorCount(G, DegreeBound => 4) == 2 and generatorCount(G, DegreeBound => 10^30) == 4)
assert(generatorCount diagonalAction(matrix {{1,2}}, R) === 0)
assert(semiInvariants(G, {2}) === {x, y^3} and semiInvariants(G, {2 - 10^30}) === {x, y^3})
assert(semiInvariants(G, {0}) === {1_R} and semiInvariants(G, {1}) === {})
assert(semiInvariants(G, {2}, DegreeBound => 2) === {x})
assert(generatorTally(G, {2}) === tally {1, 3} and generatorCount(G, {2}) == 2)
assert(semiInvariants(diagonalAction(matrix {{1,-1},{0,1}}, {3}, R), {-1, 2}) === {x*y^2})
assert(semiInvariants(diagonalAction(map(ZZ^0, ZZ^2, 0), {}, R), {}) === {1_R})
///

TEST /// -- The series belongs to the ring as it was made.
equal = (f, g) -> value numerator f * value denominator g == value numerator g * value denominator f
stock = (S, o) -> hilbertSeries(definingIdeal S, o)
compare = S -> (
    for reduce in {false, true} do assert equal(hilbertSeries(S, Reduce => reduce), stock(S, Reduce => reduce));
    for n in {0, 1, 4, 5, 6, 7, 20} do assert(hilbertSeries(S, Order => n) === stock(S, Order => n)))
for degs in {{1,1,1}, {2,3,1}} do for bound in {infinity, 4, 5, 9} do
    compare invariantRing(diagonalAction(matrix {{1,0,1},{0,1,1}}, {3,3}, QQ[a,b,c, Degrees => degs]),
        Strategy => Elementary, DegreeBound => bound)
T = diagonalAction(matrix {{1,1,-1}}, ZZ/5[a,b,c])
for finite in {false, true} do compare invariantRing(T, Strategy => Elementary, UseCoefficientRing => finite)
assert equal(hilbertSeries T, hilbertSeries invariantRing(T, Strategy => Elementary))
-- The paper's largest example, on which the stock method does not finish.
S = invariantRing(diagonalAction(matrix {{1,0,0,1,1},{1,1,0,0,0}}, {29,29}, QQ[x_1..x_5]), Strategy => Elementary)
H = hilbertSeries S
assert(sum(listForm numerator H, last) == 29^2)
assert(value denominator H == (1 - (ring numerator H)_0^29)^4 * (1 - (ring numerator H)_0))
///

TEST /// -- The Hironaka decomposition.
R = QQ[a..d]
(P, S) = hironakaDecomposition diagonalAction(matrix {{1,0,1,0},{0,1,1,0}}, {3,3}, R)
assert(P === {d, c^3, b^3, a^3} and S === {1_R, a*b*c^2, a^2*b^2*c})
G = diagonalAction(matrix {{1,2,3,4}}, {6}, R)
(P, S) = hironakaDecomposition G
assert(set S === set select(flatten entries lift(basis(R/ideal P), R), m -> isInvariant(m, G)))
///

TEST /// -- The budget counts what Macaulay2 would spend, and the threads change nothing.
G = diagonalAction(matrix {toList(1..18)}, {19}, QQ[x_1..x_18])
all' = invariants(G, Strategy => Elementary)
seedGrowThreads = 1
assert(invariants(G, Strategy => Elementary) === all')
seedGrowMemory = 500 * #all'
assert(try (invariants(G, Strategy => Elementary); false) else true)
assert(generatorCount G == #all')
seedGrowMemory = seedGrowThreads = 0
///
