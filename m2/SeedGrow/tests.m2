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
-- Seeds past 64 bits are grown, although they cannot be read.
wide = diagonalAction(matrix {{1,2^40,0,0,0},{0,1,2^40,0,0},{0,0,0,1,-1}}, QQ[v_1..v_5])
assert(ours wide === {v_4*v_5} and (try (seedInvariants wide; false) else true))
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

TEST /// -- The default is right on elementary groups, in its own order, and is not counted.
answers = () -> (seedGrowStatus())#"answers"
R = QQ[a..d]
G = diagonalAction(matrix {{1,2,0,2},{2,1,1,1}}, {3,3}, R)
expected = {a*d, a*b, d^3, c^3, b*d^2, b^2*d, b^3, a^3}
before = answers()
for found in {invariants G, gens invariantRing G, gens R^G} do assert(set found === set expected and #found == 8)
assert(answers() == before)
setRandomSeed 14
for trial to 59 do (
    (prime, k, n) = ({2,3,5}#(trial % 3), random(1, 2), random(2, 4));
    G = diagonalAction(matrix table(k, n, (i, j) -> random prime), toList(k : prime), QQ(monoid [Variables => n]));
    seedGrowDefault = "never";
    theirs = try invariants G else {};
    seedGrowDefault = "repair";
    (found, ours) = (invariants(G, DegreeBound => 2), invariants(G, Strategy => Elementary));
    assert(#found == #ours and set found === set ours);
    assert(set theirs =!= set ours or found === theirs))
G = diagonalAction(matrix {{1,2,0,2},{2,1,1,1}}, {3,3}, R)
seedGrowDefault = "never"
assert((options InvariantRing).Version != "2.5" or #invariants G == 1)
seedGrowDefault = "repair"
R = QQ[x,y, Degrees => {2,3}]
assert(set invariants diagonalAction(matrix {{1,2}}, {4}, R) === set apply({{0,2}, {2,1}, {4,0}}, e -> R_e))
///

TEST /// -- One setting makes our strategy the default, and its name is read in any case.
R = QQ[a,b,c]
G = diagonalAction(matrix {{1,2,-3},{1,0,1}}, {4}, R)
answersTo = f -> (before := (seedGrowStatus())#"answers"; f(); (seedGrowStatus())#"answers" - before)
expected = invariants(G, Strategy => Elementary)
for s in {"elementary", "ELEMENTARY", getSymbol "elementary"} do
    assert(1 == answersTo(() -> assert(invariants(G, Strategy => s) === expected)))
seedGrowDefault = "always"
assert(3 == answersTo(() -> assert({invariants G, gens invariantRing G, gens R^G} === toList(3 : expected))))
assert(invariants(G, DegreeBound => 4) === select(expected, m -> first degree m <= 4))
assert(0 == answersTo(() -> invariants(diagonalAction(matrix {{1,2,3}}, {4}, R), Strategy => "derksenGandini")))
seedGrowDefault = "repair"
H = diagonalAction(matrix {{1,1,1}}, {2}, R)
assert(generatorCount(H, Strategy => Elementary) == 6 and generatorTally(H, {1}, Strategy => Elementary) === tally {1,1,1})
assert(semiInvariants(H, {1}, Strategy => "Elementary") === reverse gens R)
assert(#growSeeds(seedInvariants(H, Strategy => Elementary), 2, R, Strategy => Elementary) == 6)
///

TEST /// -- isInvariant looks at every term.
R = QQ[a,b]
G = diagonalAction(matrix {{1,1}}, {3}, R)
assert all({0, 0_R, 1/2, 1_R, a^3 + a*b^2 + 7, reynoldsOperator(a, G)}, f -> isInvariant(f, G))
assert not any({a^3 + b, a^4 + b^3, a^3 + a^2 + 1}, f -> isInvariant(f, G))
G = diagonalAction(matrix {{1,-1},{1,0}}, {2}, R)
assert(isInvariant(a^2*b^2 + 1, G) and not isInvariant(a^2*b^2 + a*b, G) and not isInvariant(a^2*b^2 + a^2, G))
assert(try (isInvariant((QQ[t])_0, G); false) else true)
///

TEST /// -- The size of a field, however it is written.
exponentOf = K -> (
    R := K(monoid [x]);
    found := invariants(diagonalAction(matrix {{1}}, R), Strategy => Elementary, UseCoefficientRing => true);
    if found === {} then infinity else first first exponents found#0)
quadratic = () -> (A := ZZ/2[a]; A/(A_0^2 + A_0 + 1))
assert(exponentOf frac quadratic() == 3 and exponentOf toField quadratic() == 3 and exponentOf GF quadratic() == 3)
A = (GF 4)[b]
assert(exponentOf toField(A/(b^3 + b + 1)) == 63)
A = ZZ/3[a,b]
assert(exponentOf toField(A/(a^2 + 1, b - a)) == 8 and exponentOf frac(ZZ/5[]) == 4)
assert(exponentOf frac(A/(A_0^2 - A_1^3)) === infinity and exponentOf frac A === infinity and exponentOf RR_53 === infinity)
///

TEST /// -- Groups given by matrices, against InvariantRing's algorithm for any finite group.
ours = G -> invariants(G, Strategy => Elementary)
compare = (matrices, R) -> (
    G := finiteAction(matrices, R);
    before := (seedGrowStatus())#"answers";
    (found, theirs) := (ours G, invariants G);
    assert((seedGrowStatus())#"answers" == before + 1);
    assert all(found, f -> ring f === R and isHomogeneous f and all(gens G, g -> sub(f, vars R * transpose g) == f));
    -- Invariants that generate the Hilbert ideal generate the ring.
    assert(ideal found == ideal theirs and apply(found, degree) === sort apply(theirs, degree));
    found)
shift = n -> matrix table(n, n, (i, j) -> if j == (i + 1) % n then 1 else 0)
R = ZZ/7[x,y,z]
assert(flatten apply(compare({shift 3}, R), degree) === {1,2,3,3})
assert(compare({diagonalMatrix {2,4,1}, diagonalMatrix {1,1,-1}}, R) === {z^2, x*y, y^3, x^3})
assert(#gens invariantRing(finiteAction(shift 3, R), Strategy => Elementary, DegreeBound => 2) == 2)
P = matrix {{1,2,0},{0,1,3},{1,0,1_(ZZ/13)}}
compare(apply({{3,9,1}, {5,1,8}, {1,1,1}}, d -> P * diagonalMatrix(ZZ/13, d) * P^-1), ZZ/13[x,y,z])
compare({matrix {{1,1},{0,-1}}}, QQ[x,y])
compare({(shift 4)^2, matrix {{0,1,0,0},{1,0,0,0},{0,0,0,1},{0,0,1,0}}}, QQ[w,x,y,z])
compare({id_(ZZ^2)}, QQ[x,y])
compare({shift 3}, (GF 4)[x,y,z])
compare({shift 4}, (GF 9)[w,x,y,z])
degreesOf = G -> (found := ours G; assert all(found, f -> all(gens G, g -> sub(f, vars ring G * transpose g) == f)); first \ degree \ found)
for K in {toField(QQ[s]/(s^2 + 3)), toField(ZZ/2[s]/(s^2 + s + 1)), frac(ZZ/7[s]), frac(ZZ/2[s]/(s^2 + s + 1))} do
    assert(degreesOf finiteAction(shift 3, K[x,y,z]) === {1,2,3,3})
K = toField(QQ[i]/(i^2 + 1))
assert(degreesOf finiteAction(shift 3, (toField(K[s]/(s^2 - 3)))[x,y,z]) === {1,2,3,3})
K = toField(QQ[s]/(s^4 + s^3 + s^2 + s + 1))
R = K[x,y]
assert(ours finiteAction(matrix {{-s_K, 0}, {0, s_K^4}}, R) === {x^2*y^2, y^5, x^6*y, x^10})
-- 3 has order 65536.
R = ZZ/65537[x,y]
assert(ours finiteAction(matrix {{3, 0}, {0, 1/3_(ZZ/65537)}}, R) === {x*y, y^65536, x^65536})
assert(#invariants(finiteAction(matrix {{3, 1}, {0, 1/3_(ZZ/65537)}}, R), Strategy => Elementary, DegreeBound => 9) == 1)
///

TEST /// -- Skew-commutative variables, against the products that the ring itself makes.
setRandomSeed 22
for trial to 11 do (
    (n, r, orders) = (random(3, 5), if trial % 3 == 0 then 1 else 0, {{}, {4}, {2,3}, {3}}#(trial % 4));
    skew = if even trial and trial % 4 > 0 then toList(0 ..< n) else unique {random n, random n, random n};
    R = (if orders === {} then ZZ/2 else QQ)(monoid [Variables => n, SkewCommutative => skew]);
    W = map(ZZ^(r + #orders), ZZ^n, (i, j) -> random(-2, 2));
    G = diagonalAction(W, orders, R);
    weightOf = m -> apply(flatten entries(W * transpose matrix exponents m), toList(r : 0) | orders, (w, d) -> if d == 0 then w else w % d);
    -- The bound cuts nothing off a finite group, whose order is at most 6.
    (bound, monomials') = (if r == 0 then infinity else 6, first entries basis(0, 6, R));
    ofWeight = partition(weightOf, monomials');
    fixed = select(ofWeight#(weightOf 1_R), m -> m != 1);
    minimal = (L, others) -> (
        products := set for m in flatten table(fixed, others, times) list if m == 0 then continue else exponents m;
        last \ sort for m in L list if products#?(exponents m) then continue else (degree m, exponents m, m));
    expected = minimal(fixed, fixed);
    assert(invariants(G, Strategy => Elementary, DegreeBound => bound) === expected);
    assert(generatorTally(G, DegreeBound => bound) === tally flatten apply(expected, degree));
    assert(set invariants(G, 3) === set select(fixed, m -> degree m === {3}) and isInvariant(sum fixed, G));
    wanted = weightOf product take(gens R, 2);
    expected = minimal(ofWeight#wanted, ofWeight#wanted);
    assert(semiInvariants(G, wanted, DegreeBound => bound) === expected and generatorCount(G, wanted, DegreeBound => bound) == #expected))
R = QQ[x,e,f, SkewCommutative => {e,f}]
G = diagonalAction(matrix {{1,1,1}}, {2}, R)
S = R^G
assert(ring x === R and ambient S === R and gens S === {e*f, x*f, x*e, x^2} and invariants G === gens S)
assert(generatorCount S == 4 and semiInvariants(S, {1}) === {f, e, x} and hilbertIdeal S == ideal gens S)
assert(generatorCount diagonalAction(matrix {toList(40:1)}, {7}, QQ[v_1..v_40, SkewCommutative => true]) == binomial(40, 7))
///

TEST /// -- A ring with many generators is shown briefly.
S = invariantRing(diagonalAction(matrix {{1,1,1}}, {100}, QQ[a,b,c]), Strategy => Elementary)
assert(#gens S == 5151 and #toString net S < 1000 and match("5151 generators", toString net S) and #texMath S < 1000)
S = invariantRing(diagonalAction(matrix {{1,1}}, {2}, QQ[a,b]), Strategy => Elementary)
assert not match("generators", toString net S)
///
