-- From an extension L = K[t]/f, over which a group of matrices is diagonal, back to the user's field K.
--
-- The Galois group permutes the eigenvectors, and so the monomials in them. Write such a monomial as
-- g = g_0 + t g_1 + t^2 g_2 + ..., with each g_j over K. These coordinates span the same space over L
-- as the conjugates of g do. So if we put independent coordinates in place of each orbit, minimal
-- generators stay minimal generators, and a basis stays a basis.
--
-- The shift of (x,y,z) over QQ has the eigenvectors a, b, c, of which b and c are conjugate. The
-- generators a and bc are over QQ already, and the two coordinates of b^3 replace b^3 and c^3.

-- The basis of a matrix's image in which each column ends in a 1, where the others have 0. It is
-- unique, so conjugate spaces get conjugate bases.
pivotOf = column -> position(column, c -> c != 0, Reverse => true)
echelon = M -> if M == 0 then M else transpose matrix for column in entries transpose gens gb M list (
    pivot := column#(pivotOf column);
    (if isField ring M then pivot else leadCoefficient pivot)^-1 * column)

-- An element of L as its pairs (j, coefficient of t^j), and as all its d coefficients.
sparseCoordinates = c -> for term in sparseTerms c list (if #term#1 == 0 then 0 else term#1#0#1, term#0)
coordinates = (d, c) -> (
    all' := new MutableList from (d : 0_(coefficientRing ring c));
    for pair in sparseCoordinates c do all'#(pair#0) = pair#1;
    toList all')

-- The powers of t and the Galois group, whose element a multiplies each eigenvector's weights by a.
extensionFor = (powers, galois, labels, orders) -> (
    places := hashTable for j to #labels - 1 list labels#j => j;
    power' := e -> powers#(e % #powers);
    hashTable {
        "field" => ring powers#0,
        "power" => power',
        "logarithms" => hashTable apply(toList pairs powers, (e, x) -> (x, e)),
        "galois" => galois,
        "permutations" => for a in galois list inversePermutation for label in labels list
            places#(apply(label#0, orders, (w, N) -> w * a % N), label#1),
        -- The echelon basis of the field that a subgroup fixes, which its traces span.
        "fixed" => memoize(subgroup -> entries transpose echelon transpose matrix for j to #galois - 1 list
            coordinates(#galois, sum(galois_subgroup, a -> power'(a * j))))})

-- The orbits of a list of exponents. Each is the list of the images of its first member under the
-- Galois group, whose first element is 1.
orbitsOf = (E, rows) -> (
    seen := new MutableHashTable;
    for row in rows list if seen#?row then continue else (
        orbit := for p in E#"permutations" list row_p;
        for image' in orbit do seen#image' = true;
        orbit))

stabiliserOf = orbit -> positions(orbit, image' -> image' === orbit#0)

-- Multiplies linear forms over L in a ring A over K, which is many times faster than a ring over L.
-- Form k is "formAt k", a list of pairs (coefficient, variable). The result is a function that takes a
-- coefficient, pairs (k, exponent) and a list of j, and gives those coordinates of that product.
--
-- A polynomial is held as pairs (e, f), for the sum of the t^e f. The eigenvectors of a permutation
-- have powers of t for coefficients, and their products have the fewest terms if e is left unreduced.
multiplierIn = (E, A, formAt) -> (
    (d, logarithms') := (#E#"galois", E#"logarithms");
    collected := parts -> pairs hashTable(plus, parts);
    asPowers := c -> if logarithms'#?c then {(logarithms'#c, 1)} else sparseCoordinates c;
    form := memoize(k -> (
        collected flatten for pair in formAt k list for part in asPowers pair#0 list (part#0, part#1 * pair#1),
        all(formAt k, pair -> logarithms'#?(pair#0))));
    coordinatesOfPower := memoize(e -> coordinates(d, E#"power" e));
    coordinate := (parts, j) -> sumIn(A, for part in parts list if (c := (coordinatesOfPower part#0)#j) == 0 then continue else c * part#1);
    (c, factors, wanted) -> (
        parts := for part in asPowers promote(c, E#"field") list (part#0, part#1 * 1_A);
        -- The highest power comes first, since a power of one form has the fewest terms.
        for pair in rsort apply(factors, (k, e) -> (e, k)) do for i from 1 to pair#0 do (
            (others, hasPowers) := form pair#1;
            parts = collected flatten table(parts, others, (x, y) -> ((x#0 + y#0) % #logarithms', x#1 * y#1));
            if not hasPowers then parts = for j to d - 1 list (j, coordinate(parts, j)));
        for j in wanted list coordinate(parts, j)))

-- Polynomials of R in place of the products of eigenvectors with these exponents. A monomial lies over
-- the field that its stabiliser fixes, so the coordinates at that field's pivots determine it.
descendedProducts = (E, change, R, rows) -> (
    forms := entries transpose change;
    multiply := multiplierIn(E, R, k -> for j in positions(forms#k, c -> c != 0) list (forms#k#j, R_j));
    flatten for orbit in orbitsOf(E, rows) list multiply(1, toList pairs orbit#0, apply(E#"fixed" stabiliserOf orbit, pivotOf)))

-- The multiplier whose forms are the monomial generators with these exponents, each written in the
-- variables of U, which stand for the polynomials of descendedProducts.
generatorMultiplier = (E, U, rows) -> (
    (known, first') := (new MutableHashTable, 0);
    for orbit in orbitsOf(E, rows) do (
        basis' := E#"fixed" stabiliserOf orbit;
        scan(orbit, E#"galois", (image', a) -> known#image' = (basis', a, first'));
        first' = first' + #basis');
    multiplierIn(E, U, k -> (
        (basis', a, start) := known#(rows#k);
        for i to #basis' - 1 list (sum(positions(basis'#i, c -> c != 0), j -> basis'#i#j * E#"power"(a * j)), U_(start + i)))))

-- Minimal relations over K, from the minimal binomials over L. A binomial is its two terms, each a
-- coefficient and pairs (generator, exponent); "terms'" is as generatorsAsTerms gives it.
--
-- The relations of one monomial b give those of its whole orbit. If only 1 fixes b, their coordinates
-- are independent. Otherwise we choose among the traces of t^j times a relation. Lower relations make
-- two products equal just when they are in one component of b, so a trace is known by the sum of its
-- coefficients on each component.
descendedRelations = (q, U, terms', binomials) -> (
    E := extensionOf q;
    (rows, galois, power') := (allRows terms', E#"galois", E#"power");
    (d, places) := (#galois, hashTable for k to #rows - 1 list rows#k => k);
    sizes := for row in rows list #unique for p in E#"permutations" list row_p;
    admit(q, sum(flatten binomials, term -> product(term#1, (k, e) -> binomial(sizes#k + e - 1, e))), q#"cost");
    multiply := generatorMultiplier(E, U, rows);
    traces := for j to 2 * d - 2 list first coordinates(d, sum(galois, a -> power'(a * j)));
    byMonomial := new MutableHashTable;
    monomials' := for binomial' in binomials list (
        b := sum(binomial'#0#1, (k, e) -> e * rows#k);
        byMonomial#b = append(if byMonomial#?b then byMonomial#b else {}, binomial');
        b);
    flatten for orbit in orbitsOf(E, monomials') list (
        (b, subgroup) := (orbit#0, stabiliserOf orbit);
        relations' := for binomial' in byMonomial#b list sum(binomial', (sign, factors) -> multiply(sign, factors, 0 ..< d));
        if #subgroup == 1 then continue flatten relations';
        componentOf := memoize(k -> componentIn(terms', b, k));
        -- Each conjugate of each term of a relation: its component, its sign, and the element of the Galois group.
        images := for binomial' in byMonomial#b list flatten table(subgroup, binomial', (i, term) ->
            (componentOf places#((rows#(term#1#0#0))_(E#"permutations"#i)), term#0, galois#i));
        components' := unique apply(flatten images, first);
        sums := flatten table(images, toList(0 ..< d), (images', j) -> flatten for component in components' list
            coordinates(d, sum(images', (own, sign, a) -> (if own === component then sign else 0) * power'(a * j))));
        for i in sort apply(entries transpose echelon matrix sums, pivotOf) list
            sum(relations'#(i // d), take(traces, {i % d, i % d + d - 1}), times)))
