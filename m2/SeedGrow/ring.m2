-- The usual questions about the invariant ring, for a diagonal action and with no Gröbner basis.

export {"describeInvariants"}

descriptionFor = q -> (
    (dimension', factors, gorenstein) := if not usesLibrary then (
        json := askProgram(q, {"describe", "--format=json"});
        (first numbersAt(json, "dimension"), numbersAt(json, "class_group"), textAt(json, "gorenstein") === "true"))
    else withLibrary(q, (action', o) -> (
        handle := make("seedgrow_describe", "seedgrow_description_free", action', o);
        number := name -> (c := cell(); call("seedgrow_description_" | name, handle, into c); integerIn c);
        (number "dimension",
            for i to number "factors" - 1 list (
                text := owned "free";
                call("seedgrow_description_factor", handle, i, into text);
                value ffiStringValue text),
            number "gorenstein" != 0)));
    -- The class group is a group of characters, of which only those with values in the user's field count.
    if extensionOf q =!= null then (
        K := coefficientRing q#"ring";
        factors = select(apply(factors, d -> gcd(d, if K === QQ then 2 else K#order - 1)), d -> d > 1));
    hashTable {"dimension" => dimension', "class_group" => factors, "gorenstein" => gorenstein})

describeInvariants = method(Options => {Strategy => Elementary, UseCoefficientRing => false})
describeInvariants GroupAction := describeInvariants RingOfInvariants := HashTable => o -> X -> (
    checkStrategy o;
    descriptionFor questionWith(X, o, {}))

numgens RingOfInvariants := ZZ => S -> #gens S

dim RingOfInvariants := ZZ => S -> (
    q := servedQuestion(S, infinity);
    if q =!= null then (descriptionFor q)#"dimension"
    else if #gens S == 0 then 0
    else if all(gens S, f -> size f == 1) and instance(ambient S, PolynomialRing) then
        rank(matrix apply(gens S, f -> first exponents f) ** QQ)
    else dim relationsByElimination S)

-- As for a quotient of a polynomial ring: write the series with a factor 1 - T^e below for each
-- generator, where e is its degree by the heft vector; divide the numerator by 1 - T while that leaves
-- a polynomial; and put T = 1.
degree GroupAction := degree RingOfInvariants := ZZ => X -> (
    S := ringOf X;
    if #gens S == 0 then return 1;
    if (q := servedQuestion(S, infinity)) === null then return degree relationsByElimination S;
    (grading, degrees') := (gradingOf q, tally apply(gens S, degree));
    heft' := (monoid [Variables => #degrees', Degrees => sort keys degrees']).Options.Heft;
    if heft' === null then refuse "degree needs a heft vector, by which every generator has a positive degree";
    (terms', es) := seriesFraction(q, {reduced(sum(heft', grading, times), 0)});
    -- After k divisions, the value at 1 is the k-th coefficient of the numerator as a polynomial in 1 - T.
    top' := for k from 0 do if (c := sum(terms', (d, count) -> count * binomial(d, k))) != 0 then break (-1)^k * c;
    top' * product(pairs degrees', (d, count) -> (sum(heft', d, times))^count) // product flatten es)

-- An invariant that divides another leaves an invariant, so the ring's minimal generators are the ideal's.
hilbertIdeal GroupAction := hilbertIdeal RingOfInvariants := Ideal => o -> X -> (
    q := questionAbout(X, {"a lower DegreeLimit", "generatorCount"});
    (R, limit) := (q#"ring", flatten {o.DegreeLimit});
    if #limit > 0 and not isStandardGraded R then refuse "DegreeLimit needs a ring whose variables have degree 1";
    if #limit > 0 then q#"bound" = capped natural("DegreeLimit", first limit);
    found := polynomialsFor q;
    ideal if #found == 0 then map(R^1, R^0, 0) else matrix {found})

-- The rows of the grading join the action as rows of a torus, with the degree as their character.
invariants(DiagonalAction, List) := invariants(RingOfInvariants, List) := List => o -> (X, d) -> (
    if not isStock o.Strategy then checkStrategy o;
    q := questionWith(X, o, {"hilbertFunction"});
    R := q#"ring";
    d = checkDegree(R, d);
    -- Without a heft vector the piece may be infinite, and this refuses it.
    if heft R === null then if q#"skew" then refuse "one degree of a skew-commutative ring needs a heft vector" else dimensionIn(q, d);
    found := monomialsFor withDegree(q, toList(0 ..< #d), d);
    -- The order of "basis".
    inOwnVariables(q, if isStandardGraded R then reverse found else last \ rsort for m in found list (first exponents m, m)))

invariants(DiagonalAction, ZZ) := invariants(RingOfInvariants, ZZ) := List => o -> (X, d) -> invariants(X, {d}, o)
