-- Invariants written as products of the generators.
--
-- A set of generators is an integer, in which the first generator has the highest bit.

export {"inGenerators"}

-- The generators of a ring as terms: the "question" that they answer, if we can put it; their "scales";
-- and functions that give the "row" of exponents of each, and the set of the "divisors" of a monomial.
asTerms = "SeedGrow: generators as terms"
generatorsAsTerms = S -> if S.cache#?asTerms then S.cache#asTerms else S.cache#asTerms = (
    R := ambient S;
    (q, generators') := (null, gens S);
    if isOurs S or instance(action S, DiagonalAction) then if not isReason(origin := catch originOf S) then q = first origin;
    if q =!= null and changeOf q =!= null then (
        q#"counted" = false;
        q#"bound" = if last origin =!= infinity then capped last origin;
        generators' = monomialsFor q);
    if not instance(R, PolynomialRing) or not all(generators', g -> size g == 1) then
        refuse "expected a ring of invariants that monomials generate, or one made with Strategy => Elementary";
    (m, n, terms') := (#generators', numgens R, for g in generators' list first sparseTerms g);
    -- For each variable, its largest exponent, and a chain of the generators that have it with their exponents.
    (tops, having) := (new MutableList from (n : 0), new MutableList from (n : null));
    for k to m - 1 do for pair in terms'#k#1 do (
        if pair#1 > tops#(pair#0) then tops#(pair#0) = pair#1;
        having#(pair#0) = (k, pair#1, having#(pair#0)));
    proper := 2^m - 1 - sum(positions(terms', term -> #term#1 == 0), k -> 1 << (m - 1 - k));
    atMost := memoize((x, e) -> (
        (bits, link) := (2^m - 1, having#x);
        while link =!= null do (if link#1 > e then bits = bits - (1 << (m - 1 - link#0)); link = link#2);
        bits));
    hashTable {
        "question" => q,
        "scales" => apply(terms', first),
        "row" => memoize(k -> first exponents generators'#k),
        "divisors" => b -> (
            bits := proper;
            for x to n - 1 do if b#x < tops#x then bits = bits & atMost(x, b#x);
            bits)})

firstIn = (terms', bits) -> #terms'#"scales" - size2 bits
withoutFirst = bits -> bits - (1 << (size2 bits - 1))

-- The set of the generators that are joined to generator k by products that divide the exponents b.
componentIn = (terms', b, k) -> (
    pending := reached := 1 << (#terms'#"scales" - 1 - k);
    while pending != 0 do (
        near := terms'#"divisors"(b - terms'#"row" firstIn(terms', pending));
        more := near - (near & reached);
        (pending, reached) = (withoutFirst pending + more, reached + more));
    reached)

-- Takes the first generator that divides out of the exponents b, again and again. This gives the
-- pairs (generator, exponent), or null if something is left, which for a whole ring is not invariant.
standardFactors = (terms', b) -> (
    factors := while (bits := terms'#"divisors" b) != 0 list (
        row := terms'#"row"(k := firstIn(terms', bits));
        power' := min for x in positions(row, e -> e > 0) list b#x // row#x;
        b = b - power' * row;
        (k, power'));
    if all(b, e -> e == 0) then factors)

-- The same by trying every way, for a subring, in which the first generator may be a wrong choice.
someFactors = (terms', b) -> (
    (seen, pending) := (new MutableHashTable, (b, {}, null));
    while pending =!= null do (
        (left, used) := (pending#0, pending#1);
        pending = pending#2;
        x := position(left, e -> e > 0);
        if x === null then return sort pairs tally used;
        bits := terms'#"divisors" left;
        while bits != 0 do (
            row := terms'#"row"(k := firstIn(terms', bits));
            bits = withoutFirst bits;
            if row#x > 0 and not seen#?(rest := left - row) then (
                seen#rest = true;
                pending = (rest, append(used, k), pending)))))

allRows = terms' -> apply(#terms'#"scales", terms'#"row")

inGenerators = method(Options => {Variable => null})
inGenerators(RingElement, GroupAction) := inGenerators(Number, GroupAction) :=
inGenerators(RingElement, RingOfInvariants) := inGenerators(Number, RingOfInvariants) := RingElement => o -> (f, X) -> (
    S := ringOf X;
    R := ambient S;
    generators' := generatorsAsTerms S;
    (q, scales) := (generators'#"question", generators'#"scales");
    (change, E) := if q === null then (null, null) else (changeOf q, extensionOf q);
    f = promoted(f, R);
    -- The ring in whose variables the generators are terms.
    A := if E === null then R else (E#"field")(monoid [Variables => numgens R]);
    if change =!= null then f = (map(A, R, vars A * promote(if E === null then inverse change else id_(target change) // change, A))) f;
    terms' := listForm f;
    found := for t in terms' list standardFactors(generators', t#0);
    shown := t -> if change === null then ("the term ", t#1 * R_(t#0))
        else if E === null then ("the component ", t#1 * first inOwnVariables(q, {R_(t#0)}))
        else ("a component of degree ", sum t#0);
    for t in terms'_(positions(found, factors -> factors === null)) do
        if not (if q === null then isInvariant(R_(t#0), action S) else hasWeightZero(R_(t#0), q#"orders", q#"weights")) then
            refuse splice(shown t, " is not invariant");
    U := generatorRing(S, o.Variable, {});
    multiply := if E =!= null then generatorMultiplier(E, U, allRows generators');
    sumIn(U, apply(terms', found, (t, factors) -> (
        if factors === null and (factors = someFactors(generators', t#0)) === null then
            refuse splice(shown t, " is invariant, but no product of the ring's generators; was it made with DegreeBound?");
        -- The sum is over the user's field, so its other coordinates stand for 0.
        if E =!= null then return first multiply(t#1, factors, {0});
        c := t#1;
        for pair in factors do if scales#(pair#0) != 1 then c = c * scales#(pair#0)^(-pair#1);
        new U from {rawTerm(raw U, raw c, rawMakeMonomial factors)}))))
