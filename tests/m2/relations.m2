-- Random actions of each kind: the defining ideal is the kernel and is minimal, and inGenerators is a section.
needsPackage "SeedGrow"
setRandomSeed 2026

pick = L -> L#(random(#L))
-- Torus rows, the orders of the finite rows, and the number of variables.
kinds = {
    () -> (0, {random(2, 6) * random(1, 6)}, random(2, 3)),
    () -> (0, {pick {2,3,4}, pick {2,4,6}}, random(3, 4)),
    () -> (1, {}, random(4, 5)),
    () -> (2, {}, 6),
    () -> (1, {pick {2,3}}, 4)}
compared = 0

for kind in kinds do for trial to 11 do (
    (r, d, n) = kind();
    R = (pick {QQ, ZZ/7})(monoid [Variables => n]);
    W = matrix table(r + #d, n, (i, j) -> if i >= r then random(0, 29) else random(-3, 3));
    finite = char R > 0 and all(d, e -> 6 % e == 0) and random 2 == 0;
    S = invariantRing(diagonalAction(W, d, R), Strategy => Elementary, UseCoefficientRing => finite);
    expect = (ok, what) -> if not ok then error(what, " for ", toString(W, d, finite));
    if #gens S == 0 or #gens S > 100 then continue;
    before = (seedGrowStatus())#"answers";
    I = definingIdeal S;
    expect((seedGrowStatus())#"answers" == before + 1, "the library did not answer");
    put = map(R, ring I, gens S);
    expect(put I == 0, "a relation does not hold");
    f = sum(5, i -> (i + 1) * product(i + 1, j -> pick gens S));
    expect(put inGenerators(f, S) == f, "inGenerators is wrong");
    -- Past this, the Gröbner basis behind ker can take minutes.
    if #gens S <= 10 then (
        expect(I == ker put, "the ideal is not the kernel");
        expect(numgens I == numcols mingens I, "the ideal is not minimal");
        basis' = gens gb ideal presentedRing invariantRing(action S, Strategy => Elementary, UseCoefficientRing => finite);
        expect(entries sub(basis', vars ring I) === entries gens gb I, "the Gröbner basis is wrong");
        compared = compared + 1))
assert(compared >= 20)

-- Macaulay2's own Gröbner basis of this ideal takes too long.
G = diagonalAction(matrix {{1,2,3,4,5}}, {11}, QQ[a..e])
assert(hilbertSeries(presentedRing G, Order => 30) == hilbertSeries(G, Order => 30))

-- The paper's largest row is refused under a small budget, and a smaller one is whole.
ringAt = p -> invariantRing(diagonalAction(matrix {{1,0,0,1,1},{1,1,0,0,0}}, {p,p}, QQ[a..e]), Strategy => Elementary)
S = ringAt 29
seedGrowMemory = 10^8
assert(try (definingIdeal S; false) else true)
assert(numgens definingIdeal ringAt 11 == 2805)

-- The error names the term.
(failed, message) = capture ///
needsPackage "SeedGrow";
S = invariantRing(diagonalAction(matrix {{1,1}}, {3}, QQ[a,b]), Strategy => Elementary);
inGenerators(a^3 + 2*a*b + b^3, S)///
assert(failed and match("the term 2\\*a\\*b is not invariant", message))
