-- Hilbert series and functions, from the weights and with no Gröbner basis.
-- A degree is a list of integers, and a term is a sequence of a degree's entries and a coefficient.

-- Assigning one of these rings to a global would name it, and assign the user's T.
seriesRing = () -> degreesRing {1}

checkedExponent = d -> if abs d < 2^31 then d else
    refuse("the series has a term of degree ", d, ", past Macaulay2's limit of 2^31-1; ask for its first terms with Order")

termIn = (A, t) -> new A from {rawTerm(raw A, raw last t,
    rawMakeMonomial for i to #t - 2 list if t#i == 0 then continue else (i, checkedExponent t#i))}

polynomialIn = (A, terms') -> sumIn(A, for t in terms' list if last t == 0 then continue else termIn(A, t))

polynomial = terms' -> polynomialIn(seriesRing(), terms')

oneMinus = (A, e) -> 1 - termIn(A, append(toSequence e, 1))
factored = (A, es) -> Product apply(sort pairs tally es, (e, times) -> Power {oneMinus(A, e), times})

-- The degrees of the variables, as a row for each entry.
gradingOf = q -> (
    R := q#"ring";
    if degreeLength R == 0 then refuse "expected a ring whose degrees have at least one entry";
    degrees' := if q#"eigenbasis" === null then degrees R else q#"eigenbasis"#"degrees";
    if degrees' === null then refuse "expected matrices that keep the grading of the ring";
    for i to degreeLength R - 1 list reduced(for d in degrees' list d#i, 0))

isPositive = grading -> #grading == 1 and all(grading#0, d -> d > 0)

runSeries = (q, grading, flags) -> askProgram(q, join({"series", "--format=json"}, flags,
    if #grading > 1 or any(grading#0, d -> d != 1) then {"--degrees=" | demark(";", apply(grading, commas))} else {}))

-- The terms of a fraction's numerator, and the e of each factor 1 - t^e of its denominator.
readFraction = fraction -> (
    cells := (cell(), cell(), cell());
    call splice("seedgrow_fraction_shape", fraction, apply(cells, into));
    (k, count, factors) := apply(cells, integerIn);
    admit(asked, count + factors, monomialCost k);
    exponents' := int64s(k * factors + 1 : 0);
    call("seedgrow_fraction_denominator", fraction, exponents', k * factors);
    (asPairs pages("seedgrow_fraction_encode", fraction, count),
        pack(k, for e in integersIn(exponents', k * factors) list if e > largestWord then e - 2^64 else e)))

seriesFraction = (q, grading) -> (
    if not usesLibrary then (
        json := runSeries(q, grading, {});
        (apply(rowsAt(json, "numerator"), toSequence), pack(#grading, numbersAt(json, "denominator"))))
    else withLibrary(q, (action', o) -> readFraction make("seedgrow_hilbert_series", "seedgrow_fraction_free",
        action', int64s flatten grading, #grading, q#"variables", o)))

seriesTerms = (q, grading, count) -> (
    if not usesLibrary then (
        admit(q, count, monomialCost 1);
        toList pairs numbersAt(runSeries(q, grading, {"--terms=" | toString count}), "terms"))
    else withLibrary(q, (action', o) -> first readFraction make("seedgrow_hilbert_terms", "seedgrow_fraction_free",
        action', int64s flatten grading, #grading, q#"variables", min(count, largestWord), o)))

checkDegree = (R, d) -> (
    if #d != degreeLength R or not all(d, i -> instance(i, ZZ)) then
        refuse("expected the degree to be a list of ", degreeLength R, " integers");
    reduced(toList d, 0))

-- The order of each entry of a degree: 0 unless the ring's DegreeGroup has torsion there.
degreeOrders = R -> (
    columns := entries transpose relations degreeGroup R;
    if any(columns, column -> number(column, i -> i != 0) > 1) then refuse "expected a DegreeGroup that is a sum of cyclic groups";
    for i to degreeLength R - 1 list gcd prepend(0, append(for column in columns list column#i, 0)))

-- The question with these rows of the grading as further rows of weights, and the degree as their character.
withDegree = (q, rows, d) -> (
    (more, orders) := (copy q, (degreeOrders q#"ring")_rows);
    more#"orders" = join(q#"orders", orders);
    more#"weights" = join(q#"weights", apply((gradingOf q)_rows, orders, reduced));
    more#"character" = join(toList(#q#"orders" : 0), apply(d_rows, orders, (c, m) -> first reduced({c}, m)));
    more)

dimensionIn = (q, d) -> (
    orders := degreeOrders q#"ring";
    free := positions(orders, m -> m == 0);
    if #free == 0 then refuse "expected a grading that is not all torsion";
    q = withDegree(q, positions(orders, m -> m != 0), d);
    grading := (gradingOf q)_free;
    d = d_free;
    if not usesLibrary then first numbersAt(runSeries(q, grading, {"--in-degree=" | commas d}), "dimension")
    else withLibrary(q, (action', o) -> (
        text := owned "free";
        call("seedgrow_hilbert_function", action', int64s flatten grading, #grading, q#"variables", int64s d, o, into text);
        value ffiStringValue text)))

-- The ring's own degrees ring. With one grading it follows the sign of the invariants' degrees, as
-- the stock method's does, even where the variables have no one sign.
ringOfSeries = (R, es) -> if degreeLength R > 1 then degreesRing R else degreesRing {if any(es, e -> e#0 < 0) then -1 else 1}

-- The terms whose degree, by the heft vector, is below the order.
truncated = (q, numerator', es, order') -> (
    R := q#"ring";
    weights' := if degreeLength R > 1 then heft R else {if any(es, e -> e#0 < 0) then -1 else 1};
    if weights' === null then refuse "Order needs a ring with a heft vector; see hilbertFunction for one degree";
    cut := f -> part(, order' - 1, weights', f);
    f := cut numerator';
    -- 1/(1 - t) is the product of 1 + t, 1 + t^2, 1 + t^4 and so on.
    for e in es do while (more := cut(f * (1 - oneMinus(ring f, e)))) != 0 do (
        admit(q, size f + size more, monomialCost(#e));
        (f, e) = (f + more, 2 * e));
    f)

-- InvariantRing's method puts a factor for each generator below. It is too slow for rings with more
-- generators than this, and there that form would be of no use.
fewGenerators = 64

-- The numerator over the factors of other degrees, or null if it is then no polynomial.
overFactors = (numerator', es, others) -> (
    A := ring numerator';
    for e in elements(tally others - tally es) do numerator' = numerator' * oneMinus(A, e);
    for e in elements(tally es - tally others) do (
        quotient' := numerator' // oneMinus(A, e);
        if quotient' * oneMinus(A, e) != numerator' then return null;
        numerator' = quotient');
    numerator')

-- "degreesIfFew" gives the degrees of the generators, if the series is to have the stock method's form, or null.
seriesOf = (q, o, degreesIfFew) -> (
    (R, grading) := (q#"ring", gradingOf q);
    q#"advice" = {if o.Order === infinity then "Order" else "a lower Order", "hilbertFunction"};
    if o.Order =!= infinity and not instance(o.Order, ZZ) then refuse "expected Order to be an integer or infinity";
    if o.Order =!= infinity and #grading == 1 and all(grading#0, d -> d >= 0) then
        return polynomial seriesTerms(q, grading, max(0, o.Order));
    (terms', es) := seriesFraction(q, grading);
    numerator' := polynomialIn(ringOfSeries(R, es), terms');
    if o.Order =!= infinity then return truncated(q, numerator', es, o.Order);
    few := if #grading == 1 then degreesIfFew();
    other := if few =!= null and #few <= fewGenerators then overFactors(numerator', es, few);
    A := ring numerator';
    series' := if other === null then Divide {numerator', factored(A, es)}
        -- The stock order of the factors, on which the result of Reduce depends.
        else Divide {other, Product apply(sort apply(toList factored(A, few), toList), pair -> Power pair)};
    if o.Reduce and numerator' != 0 then reduceHilbert series' else series')

-- A finite group in a positive grading has the form of its Hironaka decomposition.
hasHironakaForm = q -> not member(0, q#"orders") and isPositive gradingOf q

-- By a Gröbner basis, as the stock method does it, but in a ring whose variables are not assigned.
relationsByElimination = S -> (
    R := ambient S;
    U := (coefficientRing R)(monoid [Variables => #gens S, Degrees => apply(gens S, degree), DegreeRank => degreeLength R]);
    ker map(R, U, gens S))

stockSeries = stockMethod(hilbertSeries, RingOfInvariants)
hilbertSeries RingOfInvariants := o -> S -> (
    q := if isOurs S or degreeLength ambient S > 0 then servedQuestion(S, if instance(o.Order, ZZ) then o.Order - 1 else infinity);
    if q === null then return if isOurs S and instance(action S, DiagonalAction) then hilbertSeries(relationsByElimination S, o) else (stockSeries o) S;
    if not isOurs S then q#"declines" = {"input"};
    keepsStockForm := not isOurs S or q#"eigenbasis" =!= null or not hasHironakaForm q;
    found := catch seriesOf(q, o, () -> if keepsStockForm and #gens S <= fewGenerators then apply(gens S, degree));
    if isReason found then (stockSeries o) S else found)

-- The degrees of the generators, if those can be found in little memory.
degreesInLittleMemory = q -> (
    q = copy q;
    q#"memory" = 2^18 + 4 * fewGenerators * monomialCost q#"variables";
    q#"counted" = false;
    q#"declines" = {"memory", "input"};
    if not isReason(rows := catch exponentsFor q) then table(rows, gradingOf q, (row, degrees') -> sum(row, degrees', times)))

hilbertSeries GroupAction := o -> G -> (
    q := questionAbout(G, {});
    seriesOf(q, o, () -> if not hasHironakaForm q then degreesInLittleMemory q))

hilbertSeries(GroupAction, List) := hilbertSeries(RingOfInvariants, List) := o -> (X, chi) ->
    seriesOf(withCharacter(questionAbout(X, {}), chi), o, () -> null)

equivariantHilbertSeries RingOfInvariants := o -> S -> equivariantHilbertSeries(action S, o)

dimensionOf = (d, X) -> (
    isRing' := instance(X, RingOfInvariants);
    d = checkDegree(if isRing' then ambient X else ring X, if instance(d, ZZ) then {d} else d);
    q := if isRing' then servedQuestion(X, first append(d, 0)) else questionAbout(X, {});
    if q === null then hilbertFunction(d, relationsByElimination X) else dimensionIn(q, d))

-- Later versions of Macaulay2 give this method options.
hilbertFunction(ZZ, GroupAction) := hilbertFunction(List, GroupAction) :=
hilbertFunction(ZZ, RingOfInvariants) := hilbertFunction(List, RingOfInvariants) :=
    if options hilbertFunction === null then dimensionOf else o -> dimensionOf

-- Cancelling common factors takes dense polynomials, so it is left undone past this degree.
largestCancelled = 20000

-- In lowest terms, with all the factors 1 - T^e that the denominator still has, the largest first.
inLowestTerms = (numerator', es) -> (
    A := ring numerator';
    P := ZZ(monoid [Variables => 1]);
    (above, below) := apply((numerator', value factored(A, es)), f -> polynomialIn(P, for t in listForm f list (t#0#0, t#1)));
    common := gcd(above, below);
    common = common * coefficient(1_P, common);
    (above, below) = (above // common, below // common);
    divisors := rsort unique flatten for e in unique es list select(toList(1 .. e#0), d -> e#0 % d == 0);
    kept := flatten for d in divisors list while below % (1 - P_0^d) == 0 list (below = below // (1 - P_0^d); {d});
    back := f -> polynomialIn(A, for t in listForm f list (t#0#0, t#1));
    Divide {back above, Product join(toList factored(A, kept), if below == 1 then {} else {Power {back below, 1}})})

molienSeries DiagonalAction := molienSeries RingOfInvariants := X -> (
    q := questionAbout(X, {"hilbertSeries with Order", "hilbertFunction"});
    (terms', es) := seriesFraction(q, gradingOf q);
    numerator' := polynomialIn(ringOfSeries(q#"ring", es), terms');
    if #es > 0 and isPositive {flatten es} and degreeLength q#"ring" == 1 and sum flatten es <= largestCancelled
    then inLowestTerms(numerator', es) else Divide {numerator', factored(ring numerator', es)})
