-- Tests of the relations among the generators.

TEST /// -- The defining ideal is the library's, with InvariantRing's ring, option and cache.
answersTo = f -> (before := (seedGrowStatus())#"answers"; f(); (seedGrowStatus())#"answers" - before)
R = QQ[a,b,c, Degrees => {1,2,3}]
S = invariantRing(diagonalAction(matrix {{1,0,1},{0,1,1}}, {3,3}, R), Strategy => Elementary)
assert(1 == answersTo(() -> I = definingIdeal S))
assert(I_* === {u_4^2 - u_1*u_5, u_4*u_5 - u_1*u_2*u_3, u_5^2 - u_2*u_3*u_4})
assert(degrees ring I === apply(gens S, degree) and coefficientRing ring I === QQ and isHomogeneous I)
assert(0 == answersTo(() -> assert(definingIdeal S === I)) and S.cache#definingIdeal === I)
J = definingIdeal(S, Variable => "v")
assert(toString gens ring J == "{v_1, v_2, v_3, v_4, v_5}" and S.cache#definingIdeal === J)
assert(J == sub(I, vars ring J) and ring inGenerators(a^3, S) === ring J)
-- A torus, on which InvariantRing's nine binomials are not minimal.
T = invariantRing(diagonalAction(matrix {{1,2,-1,-3}}, ZZ/7[p,q,r,s]), Strategy => Elementary)
K = definingIdeal T
assert(numgens K == 6 and K == ker map(ambient T, ring K, gens T))
///

TEST /// -- No relation, no generator, a multigrading, and other fields.
ringOf = (W, d, R) -> invariantRing(diagonalAction(matrix W, d, R), Strategy => Elementary)
for S in {ringOf({{1,0}}, {3}, QQ[x,y]), ringOf({{1,1}}, {}, QQ[x,y])} do for again to 1 do (
    assert(definingIdeal S == 0 and numgens ring definingIdeal S == #gens S);
    assert(inGenerators(2, S) === 2_(ring definingIdeal S) and inGenerators(0_(ambient S), S) == 0))
for R in {QQ[x,y, Degrees => {{1,0},{0,1}}], (GF 9)[x,y], frac(QQ[t])[x,y], QQ[x,y, MonomialOrder => Lex]} do (
    S = ringOf({{1,1}}, {2}, R);
    U = ring definingIdeal S;
    assert((definingIdeal S)_* === {U_1^2 - U_0*U_2} and degrees U === apply(gens S, degree));
    c = if numgens coefficientRing R > 0 then (coefficientRing R)_0 else 1/2;
    assert(inGenerators(c * R_0^3 * R_1, S) === c * U_1 * U_2))
///

TEST /// -- The user's variables are left alone, and inGenerators answers in the ring of the ideal to come.
R = QQ[x,y]
G = diagonalAction(matrix {{1,-1}}, {5}, R)
u = 7
for S in {invariantRing(G, Strategy => Elementary), invariantRing G} do (
    use R;
    f = (x^5 + x*y - 3*y^5)^4 + (x*y)^100000;
    p = inGenerators(f, S);
    assert((map(R, ring p, gens S)) p == f and u === 7);
    assert(try (inGenerators(f + x^2*y, S); false) else true))
definingIdeal invariantRing(G, Strategy => Elementary)
assert(u === 7)
mine = QQ[w_1, w_2]
definingIdeal(invariantRing(G, Strategy => Elementary), Variable => "w")
assert(ring w_1 === mine)
for again to 1 do assert(ring definingIdeal(invariantRing(G, Strategy => Elementary), Variable => "v") === ring v_1)
S = invariantRing G
assert(ring inGenerators(R_0 * R_1, S) === ring definingIdeal S)
assert(try (inGenerators((QQ[z])_0, S); false) else true)
///

TEST /// -- A degree bound may leave a proper subring, with other relations and fewer elements.
R = QQ[x,y]
G = diagonalAction(matrix {{1,2}}, {7}, R)
for bound from 4 to 7 do (
    S = invariantRing(G, Strategy => Elementary, DegreeBound => bound);
    I = definingIdeal S;
    assert(I == ker map(R, ring I, gens S)))
S = invariantRing(G, Strategy => Elementary, DegreeBound => 6)
assert(gens S === {x*y^3, x^3*y^2, x^5*y})
-- The first generator divides this, and leaves x^14.
assert(inGenerators(x^15*y^3, S) === (ring definingIdeal S)_2^3)
assert(try (inGenerators(x^7, S); false) else true)
///

TEST /// -- An abelian group of matrices has the relations of its diagonal form.
R = ZZ/7[x,y,z]
S = invariantRing(finiteAction({matrix(ZZ/7, {{0,1,0},{0,0,1},{1,0,0}})}, R), Strategy => Elementary)
before = (seedGrowStatus())#"answers"
I = definingIdeal S
put = map(R, ring I, gens S)
assert((seedGrowStatus())#"answers" == before + 1 and numgens I == 1 and I == ker put)
f = x^2*y + y^2*z + z^2*x + (x*y*z)^3
assert(put inGenerators(f, S) == f)
assert(try (inGenerators(x^2*y, S); false) else true)
///

TEST /// -- The library gives the relations of any ring that has its generators, in whatever order.
answersTo = f -> (before := (seedGrowStatus())#"answers"; f(); (seedGrowStatus())#"answers" - before)
R = QQ[a..d]
for G in {diagonalAction(matrix {{1,2,-1,-3}}, R), diagonalAction(matrix {{1,1,2,0}}, {3}, R), diagonalAction(matrix {{1,2,3,2}}, {4}, R)} do
    for S in {R^G, invariantRing(G, Strategy => "DerksenGandini")} do (
        assert(1 == answersTo(() -> I = definingIdeal S) and ring u_1 === ring I);
        assert(I == ker map(R, ring I, gens S) and numgens I == numColumns mingens I);
        assert(relationCount S == numgens I and relationTally G === tally flatten apply(I_*, degree)))
seedGrowDefault = "never"
assert(0 == answersTo(() -> definingIdeal invariantRing diagonalAction(matrix {{1,1,1,0}}, {2}, R)))
seedGrowDefault = "repair"
G = diagonalAction(matrix {{1,0,1},{0,1,1}}, {3,3}, QQ[x,y,z])
assert(relationTally G === tally {8, 9, 10} and relationCount(G, DegreeBound => 9) == 2)
-- The 2 by 2 minors of a generic matrix.
G = diagonalAction(matrix {toList(30:1) | toList(20:-1)}, QQ[v_1..v_50])
assert(relationCount G == binomial(30, 2) * binomial(20, 2))
///

TEST /// -- The presented ring has the basis that Macaulay2 would compute, and the library's where the orders agree.
answersTo = f -> (before := (seedGrowStatus())#"answers"; f(); (seedGrowStatus())#"answers" - before)
u = 7
compare = (G, answers) -> (
    S := invariantRing(G, Strategy => Elementary);
    assert(answers == answersTo(() -> Q' = {presentedRing S}));
    (Q, I) := (first Q', definingIdeal S);
    theirs := ker map(ring G, ring I, gens S);
    assert(ambient Q === ring I and ideal Q === I and presentedRing S === Q and u === 7);
    assert(entries gens gb I === entries gens gb ideal theirs_* and I == theirs and numColumns mingens I == numgens I);
    assert all(gens Q, gens S, (y, g) -> (map(ring G, ring I, gens S)) lift(y^2 * Q_0, ring I) == g^2 * first gens S))
compare(diagonalAction(matrix {{1,2,4}}, {7}, QQ[x,y,z]), 2)
compare(diagonalAction(matrix {{1,2,-1,-3}}, ZZ/2[a..d]), 2)
for degs in {{2,1,3}, {-1,-2,-1}, {{1,0},{-2,1},{0,1}}} do compare(diagonalAction(matrix {{1,2,3}}, {5}, QQ[x,y,z, Degrees => degs]), 2)
compare(diagonalAction(matrix {{1,2,3}}, {5}, QQ[x,y,z, Degrees => {1,-1,0}]), 1)
shift = matrix {{0,1,0,0},{0,0,1,0},{0,0,0,1},{1,0,0,0}}
compare(finiteAction(shift, ZZ/5[a..d]), 2)
compare(finiteAction(shift, ZZ/3[a..d]), 1)
assert instance(presentedRing diagonalAction(matrix {{1,0}}, {3}, QQ[x,y]), PolynomialRing)
-- Another strategy's generators may be in another order.
S = invariantRing(diagonalAction(matrix {{1,1,2}}, {4}, QQ[x,y,z]), Strategy => "DerksenGandini")
I = ideal presentedRing S
assert(entries gens gb I === entries gens gb ideal I_*)
///
