-- The paper's two steps, counts, semi-invariants and the Hironaka decomposition.

-- The paper's two steps, as calls of the library.
findSeeds = (action', o) -> make("seedgrow_action_seeds", "seedgrow_seeds_free", action', o)
grownPages = (seeds, o) -> monomialPages make("seedgrow_grow", "seedgrow_monomials_free", seeds, o)

-- The minimal monomials that a question asks for, and the same as lists of exponents.
generatorPages = q -> withLibrary(q, (action', o) -> grownPages(findSeeds(action', o), o))
generatorText = q -> askProgram(q, {"generators", "--format=json"})
monomialsFor = q -> if usesLibrary then asMonomials(q#"ring", generatorPages q) else monomialsAt(generatorText q, "generators", q#"ring")
exponentsFor = q -> if usesLibrary then asVectors(q#"variables", generatorPages q) else rowsAt(generatorText q, "generators")

-- For a group of matrices, these are not the monomials themselves.
polynomialsFor = q -> inOwnVariables(q, monomialsFor q)

selectionOptions = {Strategy => Elementary, DegreeBound => infinity, UseCoefficientRing => false}
listQuestion = (X, o) -> bounded(questionWith(X, o, {"a lower DegreeBound", "generatorCount"}), o)
countQuestion = (X, o) -> (checkStrategy o; bounded(questionWith(X, o, {"a lower DegreeBound"}), o))

semiInvariants = method(Options => selectionOptions)
semiInvariants(GroupAction, List) := semiInvariants(RingOfInvariants, List) := List => o -> (X, chi) -> (
    checkStrategy o;
    polynomialsFor withCharacter(listQuestion(X, o), chi))

-- Counts by degree: from the program with these flags, or as "counts" has the library make them.
tallyFor = (q, flags, counts) -> new Tally from (
    if usesLibrary then asPairs withLibrary(q, (action', o) -> countPages counts(action', o))
    else apply(rowsAt(askProgram(q, join({"count", "--format=json"}, flags)), "by_degree"), toSequence))

tallyOfGenerators = q -> tallyFor(q, {}, (action', o) -> make("seedgrow_grow_count", "seedgrow_counts_free", findSeeds(action', o), o))

generatorTally = method(Options => selectionOptions)
generatorTally GroupAction := generatorTally RingOfInvariants := Tally => o -> X -> tallyOfGenerators countQuestion(X, o)
generatorTally(GroupAction, List) := generatorTally(RingOfInvariants, List) := Tally => o -> (X, chi) ->
    tallyOfGenerators withCharacter(countQuestion(X, o), chi)

generatorCount = method(Options => selectionOptions)
generatorCount GroupAction := generatorCount RingOfInvariants := ZZ => o -> X -> sum values generatorTally(X, o)
generatorCount(GroupAction, List) := generatorCount(RingOfInvariants, List) := ZZ => o -> (X, chi) -> sum values generatorTally(X, chi, o)

seedInvariants = method(Options => {Strategy => Elementary, UseCoefficientRing => false})
seedInvariants GroupAction := seedInvariants RingOfInvariants := List => o -> X -> (
    checkStrategy o;
    q := questionWith(X, o, {});
    if extensionOf q =!= null then refuse "the seeds are products of eigenvectors, for which the field lacks a root of unity";
    (R, n, finite) := (q#"ring", q#"variables", not member(0, q#"orders"));
    inOwnVariables(q, if not usesLibrary then (
        json := askProgram(q, {"seeds", "--format=json"});
        if finite then monomialsAt(json, "seeds", R) else rowsAt(json, "seeds"))
    else (
        found := withLibrary(q, (action', o') -> seedPages(findSeeds(action', o'), if finite then monomialCost n else n * numberCost));
        if finite then asMonomials(R, found) else asVectors(n, found))))

seedVector = (R, seed) -> (
    if instance(seed, List) and #seed == numgens R and all(seed, e -> instance(e, ZZ)) then toList seed
    else if instance(seed, R) and size seed == 1 then first exponents seed
    else refuse("expected each seed to be a monomial of the ring, or a list of ", numgens R, " integers"))

growSeeds = method(Options => {Strategy => Elementary, DegreeBound => infinity})
growSeeds(List, ZZ, PolynomialRing) := List => o -> (seeds, p, R) -> (
    checkStrategy o;
    orRefuse catch checkRing R;
    reduced({}, natural("the modulus", p));
    rows := for seed in seeds list reduced(seedVector(R, seed), p);
    q := bounded(orRefuse catch question splice(R, if usesLibrary then ({}, {}) else actionOfSeeds(rows, p, numgens R)), o);
    q#"advice" = {"a lower DegreeBound"};
    if not usesLibrary then monomialsFor q
    else asMonomials(R, withOptions(q, o' ->
        grownPages(make("seedgrow_seeds_new", "seedgrow_seeds_free", p, int64s flatten rows, #rows, numgens R), o'))))

finiteQuestion = (X, name) -> (
    q := questionAbout(X, {"primaryInvariants with hilbertSeries, whose numerator counts the secondary invariants"});
    if member(0, q#"orders") then refuse("expected a finite group: ", name, " does not take a torus");
    q)

leastPowers = q -> (
    -- The canonical order: by exponent, and then from the last variable.
    powers := sort for j to q#"variables" - 1 list (lcm prepend(1, apply(q#"weights", q#"orders", (row, m) -> m // gcd(m, row#j))), -j);
    if #powers > 0 and first last powers >= 2^31 then refuse "a least invariant power is past the limit of 2^31-1";
    inOwnVariables(q, apply(powers, (e, j) -> (q#"ring")_(-j)^e)))

primaryInvariants DiagonalAction := primaryInvariants RingOfInvariants := List => o -> X -> (
    q := finiteQuestion(X, "primaryInvariants");
    q#"advice" = {};
    primary := leastPowers q;
    found := flatten apply(primary, degree);
    if o.DegreeVector =!= 0 and sort o.DegreeVector =!= sort found then
        refuse("DegreeVector does not apply: the primary invariants are the least invariant pure powers, of degrees ", found);
    primary)

secondariesFor = (q, o) -> (
    found := if not usesLibrary then monomialsAt(askProgram(q, {"hironaka", "--format=json"}), "secondary", q#"ring")
    else asMonomials(q#"ring", withLibrary(q, (action', o') -> (
        (primary, secondary) := (owned "seedgrow_monomials_free", owned "seedgrow_monomials_free");
        call("seedgrow_hironaka", action', o', into primary, into secondary);
        monomialPages secondary)));
    if o.PrintDegreePolynomial then print polynomial sort pairs tally apply(found, m -> sum first exponents m);
    inOwnVariables(q, found))

secondaryInvariants(List, DiagonalAction) := secondaryInvariants(List, RingOfInvariants) := List => o -> (P, X) -> (
    q := finiteQuestion(X, "secondaryInvariants");
    if tally toList P =!= tally leastPowers q then refuse "expected the list that primaryInvariants gives, in any order";
    secondariesFor(q, o))

hironakaDecomposition DiagonalAction := hironakaDecomposition RingOfInvariants := Sequence => o -> X -> (
    q := finiteQuestion(X, "hironakaDecomposition");
    if o.DegreeVector =!= 0 then refuse "DegreeVector does not apply: the primary invariants are the least invariant pure powers";
    (leastPowers q, secondariesFor(q, o)))
