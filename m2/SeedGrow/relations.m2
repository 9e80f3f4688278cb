-- The relations among the generators.

export {"presentedRing", "relationCount", "relationTally"}
importFrom_Core {"rawMatrix1"}

-- A ring of invariants keeps under this key its ring with a variable for each generator.
presentedBy = "SeedGrow: ring of the generators"

variableSymbol = name -> (
    if instance(name, String) then getSymbol name
    else if instance(name, Symbol) then name
    else refuse "expected Variable to be a string")

-- The ring of the defining ideal if it has been made, with this name for its variables if one is given.
knownRing = (S, name) -> (
    known := delete(null, {
        if S.cache#?definingIdeal then ring S.cache#definingIdeal,
        if S.cache#?presentedBy then S.cache#presentedBy});
    first append(select(known, U -> name === null or numgens U == 0 or first baseName U_0 === variableSymbol name), null))

-- The same ring as InvariantRing's, which also takes a multigrading.
generatorRing = (S, name, advice) -> (
    if (U := knownRing(S, name)) =!= null then return U;
    (R, u) := (ambient S, variableSymbol if name === null then "u" else name);
    admit(hashTable {"advice" => advice, "declines" => {}}, #gens S, termCost(#gens S));
    reserveHeap(3 * #gens S * termCost(#gens S));
    -- Checking that each variable is greater than 1 takes most of the time, and in this order they are.
    M := monoid [for k from 1 to #gens S list new IndexedVariable from {u, k},
        Degrees => apply(gens S, degree), DegreeRank => degreeLength R, Global => false];
    M.Options = M.Options ++ {Global => true};
    S.cache#presentedBy = (coefficientRing R) M)

-- The engine's binomials from the texts of their terms, each first term followed by its second.
-- Neighbours often have the same second term, and making a term is most of the work.
binomialsIn = (U, texts, factorsIn) -> (
    (engineRing, one, lastText, second) := (raw U, raw 1_(coefficientRing U), null, null);
    for i to #texts // 2 - 1 list (
        if texts#(2*i + 1) =!= lastText then
            second = rawTerm(engineRing, one, rawMakeMonomial factorsIn(lastText = texts#(2*i + 1)));
        rawTerm(engineRing, one, rawMakeMonomial factorsIn texts#(2*i)) - second))

-- The bytes of a term in m variables: its exponents are stored densely, and half as much again is garbage.
termCost = m -> 300 + 6 * m

-- Grows the collector's heap in one step. Growing by itself, it marks all the terms so far at each of
-- many steps, which takes a third of the time.
reserveHeap = bytes -> if bytes > 2^25 and heapCap === null and collectorInUse =!= null then (
    figure := name -> integerIn invoke(dlsym name, {});
    lacking := bytes - figure "GC_get_free_bytes" - figure "GC_get_unmapped_bytes";
    if lacking > 0 then invoke(dlsym "GC_expand_hp", {lacking}))

relationsFromLibrary = (q, U, name) -> flatten for page in withLibrary(q, (action', o) -> (
        (found, count) := (make(name, "seedgrow_binomials_free", action', o), cell());
        call("seedgrow_binomials_shape", found, into count, into cell());
        reserveHeap(2 * q#"cost" * integerIn count);
        pages("seedgrow_binomials_encode", found, integerIn count))) list (
    rows := lines page;
    powers := join(unusedCharacters, pairsIn rows#0);
    binomialsIn(U, drop(rows, 1), row -> for c in utf8 row list powers#c))

-- The program writes a relation as y4*y5 - y1*y2^3.
relationsFromProgram = (q, U, flags) -> (
    texts := select("y[0-9][0-9y*^]*", askProgram(q, join({"relations", "--format=monomials"}, flags)));
    admit(q, #texts // 2, 2 * q#"cost");
    factorIn := memoize(text -> (numbers := integersOf text; (numbers#0 - 1, if #numbers == 2 then numbers#1 else 1)));
    binomialsIn(U, texts, text -> apply(select("[0-9^]+", text), factorIn)))

-- The question whose generators are just those of the ring, and the place in the ring of each, or null
-- for the same order. For any other ring this gives null.
questionOfGenerators = S -> if (q := servedQuestion(S, infinity)) =!= null then (
    if isOurs S then return (q, null);
    if changeOf q =!= null then return null;
    ours := monomialsFor q;
    places := hashTable for k to #gens S - 1 list (gens S)#k => k;
    if #ours == #gens S and all(ours, m -> places#?m) then (q, if ours =!= gens S then for m in ours list places#m))

countInstead = {"relationCount", "relationTally"}

-- The minimal binomials or the reduced Gröbner basis, as a matrix over U.
binomialsFor = (q, U, isBasis) -> (
    q#"cost" = termCost numgens U;
    q#"counted" = true;
    q#"advice" = countInstead;
    found := if usesLibrary then relationsFromLibrary(q, U, if isBasis then "seedgrow_groebner_basis" else "seedgrow_relations")
        else relationsFromProgram(q, U, if isBasis then {"--groebner"} else {});
    map(U, rawMatrix1(raw U^1, #found, toSequence found, 0)))

minimalRelations = (S, U, q, places) -> (
    found := binomialsFor(q, U, false);
    if places =!= null then (map(U, U, (gens U)_places)) found
    else if extensionOf q === null or found == 0 then found
    else matrix {descendedRelations(q, U, generatorsAsTerms S, apply(first entries found, sparseTerms))})

-- InvariantRing assigns the variables of the ideal's ring, and callers may rely on that. We do so
-- too. For a ring of our strategy, we leave a name that holds anything but the variables of another such ring.
assigned = "SeedGrow: ring of a defining ideal"
assignVariables = (S, U) -> if numgens U > 0 then (
    U#assigned = true;
    u := first baseName U_0;
    isFree := value u === u or instance(value u, IndexedVariableTable) and
        all(values value u, v -> instance(v, Symbol) or instance(v, RingElement) and (ring v)#?assigned);
    if isFree or not isOurs S then use U)

stockDefiningIdeal = stockMethod(definingIdeal, RingOfInvariants)
definingIdeal RingOfInvariants := Ideal => o -> S -> (
    U := knownRing(S, o.Variable);
    if S.cache#?definingIdeal and ring S.cache#definingIdeal === U then return S.cache#definingIdeal;
    served := questionOfGenerators S;
    if served === null and U === null and degreeLength ambient S == 1 then (
        theirs := (stockDefiningIdeal o) S;
        (ring theirs)#assigned = true;
        return theirs);
    U = generatorRing(S, o.Variable, countInstead);
    -- What inGenerators has given must be in the ideal's ring, even where the ideal is not ours.
    S.cache#definingIdeal = if served === null then ker map(ambient S, U, gens S) else ideal minimalRelations splice(S, U, served);
    assignVariables(S, U);
    S.cache#definingIdeal)

definingIdeal GroupAction := Ideal => o -> G -> definingIdeal(ringOf G, o)

-- Macaulay2 finds the Gröbner basis of this many relations in well under a second.
fewRelations = 200

-- The library's order is the ring's own if the generators are the library's monomials in its order, and
-- the two terms of each relation have one weight: by a heft vector, and with no torsion in the degrees.
presentedRing = method(Options => {Variable => "u"})
presentedRing GroupAction := presentedRing RingOfInvariants := Ring => o -> X -> (
    S := ringOf X;
    I := definingIdeal(S, o);
    U := ring I;
    if I != 0 and not I.cache.?QuotientRing and heft U =!= null and isFreeModule degreeGroup ambient S
        and (served := questionOfGenerators S) =!= null and extensionOf first served === null then (
        if last served === null then (
            basis' := sort binomialsFor(first served, U, true);
            forceGB(basis', MinimalMatrix => gens I);
            -- forceGB keeps its result with the matrix that it was given.
            scan(pairs basis'.cache, (key, kept) -> if instance(kept, GroebnerBasis) then (gens I).cache#key = kept))
        else if numgens I > fewRelations then warn("with the generators in this order Macaulay2 must compute the Gröbner basis, ",
            "which may take long; a ring made with Strategy => Elementary has it at once"));
    Q := U / I;
    Q#assigned = true;
    Q)

relationTally = method(Options => selectionOptions)
relationTally GroupAction := relationTally RingOfInvariants := Tally => o -> X ->
    tallyFor(countQuestion(X, o), {"--relations"}, (action', o') -> make("seedgrow_relations_count", "seedgrow_counts_free", action', o'))

relationCount = method(Options => selectionOptions)
relationCount GroupAction := relationCount RingOfInvariants := ZZ => o -> X -> sum values relationTally(X, o)
