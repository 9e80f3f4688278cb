-- Abelian groups that are given by matrices, through finiteAction.
--
-- Commuting matrices of finite order, whose eigenvalues lie in the field, have a common basis of
-- eigenvectors. On those linear forms the action is diagonal: a matrix of order N is a row of
-- weights mod N, the logarithms of its eigenvalues to a primitive N-th root of unity. Putting the
-- forms in place of the variables is an automorphism of the ring, so it takes the minimal monomial
-- generators of the diagonal action to minimal generators.
--
-- The shift of (x,y,z) over ZZ/7 has the eigenvalues 1, 2, 4, and so the weights (0 1 2) mod 3.
-- Its generators a, bc, b^3, c^3 have the degrees 1, 2, 3, 3.
--
-- If the field lacks the eigenvalues, the forms are found over an extension, and descent.m2 brings
-- the answers back.

-- The greatest order that is sought over a finite field, one power after another.
longestSearch = 10^5

-- The order of a matrix. A root of unity in a number field of degree d has order at most 2d^2, so
-- a search that goes further only serves the message.
orderOfMatrix = g -> (
    (K, n) := (ring g, numRows g);
    (one, p) := (id_(K^n), char K);
    q := fieldSize constantsOf K;
    if instance(q, ZZ) and raised(g, q - 1) == one then return orderDividing(g, one, q - 1);
    if rank g < n then decline "expected a group, but one of the matrices is not invertible";
    orderUpTo := most -> (power' := one; for i from 1 to most do if (power' = power' * g) == one then break i);
    N := orderUpTo(most := max(1000, 2 * (extensionDegree constantsOf K)^2));
    -- An eigenvalue lies in an extension of degree at most n, so only a unipotent part outlasts this power.
    if p > 0 and (if N =!= null then N % p == 0 else instance(q, ZZ) and q === fieldSize K and raised(g, lcm for k from 1 to n list q^k - 1) != one) then
        decline("the action is modular: the characteristic ", p, " divides the order of the group");
    if N === null and K#?order then N = orderUpTo(most = longestSearch);
    if N === null and precision K =!= infinity then decline "expected an exact field, in which to find the order of the matrices";
    if N === null then decline("a matrix has infinite order, or else an order N above ", most,
        " for which the field lacks a primitive root of unity of order N");
    N)

-- The exponents e with root^e = x, for each x, by baby steps and giant steps.
logarithms = (L, root, N) -> (
    steps := ceiling sqrt N;
    small := hashTable apply(toList pairs powersOf(root, steps), (e, x) -> (x, e));
    giant := root^(-steps % N);
    for x in L list (
        e := 0;
        while not small#?x do (
            if e > N then decline "cannot compare the roots of unity in this field exactly";
            (x, e) = (x * giant, e + steps));
        e + small#x))

-- A primitive root of unity for a diagonal matrix of order N. Its own entries give one, a prime at a time.
rootFromDiagonal = (K, diagonal, N) -> 1_K * product(toList factor N, pe ->
    (first select(1, diagonal, x -> x^(N // pe#0) != 1))^(N // value pe))

-- The e for which the e-th of these powers of a root of unity may be an eigenvalue of g.
possibleEigenvalues = (g, powers) -> (
    (n, N) := (numRows g, #powers);
    if N <= 4 * n then return toList(0 ..< N);
    -- With many roots, a polynomial that vanishes at g sorts them out faster than kernels would.
    vanishing := select(toList pairs first entries transpose syz transpose matrix for i to n list flatten entries g^i, (i, c) -> c != 0);
    select(toList(0 ..< N), e -> sum(vanishing, (i, c) -> c * powers#(e * i % N)) == 0))

-- A root of unity for each order, and the extension that they lie in, or null if they lie in K.
rootsFor = (K, orders) -> (
    roots' := for N in orders list rootOfUnity(K, N);
    lacking := position(roots', root -> root === null);
    if lacking === null then return (roots', null);
    if K =!= QQ and not K#?order then decline("the field lacks a primitive root of unity of order ", orders#lacking,
        ", the order of one of the matrices; extend the field, make it with GF if it is finite, or use InvariantRing's own strategy");
    (powers, galois) := extensionWithRoot(K, lcm orders);
    (for N in orders list powers#(#powers // N % #powers), (powers, galois)))

-- The common eigenspaces, each as a matrix of columns and its weights. A matrix acts on a form's
-- coefficients by its transpose.
eigenspaces = (group', roots', orders, kernel') -> (
    L := ring roots'#0;
    spaces := {(id_(L^(numRows group'#0)), {})};
    for i to #group' - 1 do (
        (g, powers) := (promote(transpose group'#i, L), powersOf(roots'#i, orders#i));
        eigenvalues' := possibleEigenvalues(group'#i, powers);
        spaces = flatten for space in spaces list for e in eigenvalues' list (
            part := kernel'(g * space#0 - powers#e * space#0);
            if part == 0 then continue else (space#0 * part, append(space#1, e))));
    spaces)

-- A table of the "orders", the "weights" and the "roots" whose powers they are, and of the linear forms:
-- their "degrees", or null if one is not homogeneous; the "change", whose columns they are, or null if
-- they are the variables; and the "extension" that they need, or null. It may be declined.
eigenbasisOf = G -> (
    R := ring G;
    (K, n) := (coefficientRing R, numgens R);
    group' := for g in gens G list map(K^n, K^n, entries g);
    diagonals := for g in group' list for i to n - 1 list g_(i,i);
    isDiagonal := all(group', diagonals, (g, diagonal) -> g == diagonalMatrix(K, diagonal));
    if not isDiagonal then (
        if precision K =!= infinity then decline "expected an exact field, to diagonalise the matrices over";
        for i to #group' - 1 do for j to i - 1 do if group'#i * group'#j != group'#j * group'#i then
            decline("the group is not abelian: the generators at positions ", j, " and ", i, " do not commute"));
    orders := apply(group', orderOfMatrix);
    (roots', extension) := if isDiagonal then (apply(diagonals, orders, (diagonal, N) -> rootFromDiagonal(K, diagonal, N)), null) else rootsFor(K, orders);
    found := {"orders" => orders, "roots" => roots'};
    if isDiagonal then return hashTable join(found, {"degrees" => degrees R, "change" => null, "extension" => null,
        "weights" => for i to #orders - 1 list logarithms(diagonals#i, roots'#i, orders#i)});
    spaces := eigenspaces(group', roots', orders, if extension === null then syz else M -> echelon syz M);
    -- Each form is known by its weights and its place in its eigenspace.
    labels := flatten for space in spaces list for place to numColumns space#0 - 1 list (space#1, place);
    assert(#labels == n);
    change := matrix {apply(spaces, first)};
    degrees' := for form in entries transpose change list unique (degrees R)_(positions(form, c -> c != 0));
    hashTable join(found, {"weights" => transpose apply(labels, first), "change" => change,
        "degrees" => if all(degrees', d -> #d == 1) then flatten degrees',
        "extension" => if extension =!= null then extensionFor splice(extension, labels, orders)}))

diagonalised = "SeedGrow: diagonalised"

-- The question about a group of matrices. It may be declined.
questionOfMatrices = G -> (
    checkRing ring G;
    if not G.cache#?diagonalised then G.cache#diagonalised = eigenbasisOf G;
    q := question(ring G, G.cache#diagonalised#"orders", G.cache#diagonalised#"weights");
    q#"eigenbasis" = G.cache#diagonalised;
    q)

changeOf = q -> if q#"eigenbasis" =!= null then q#"eigenbasis"#"change"
extensionOf = q -> if q#"eigenbasis" =!= null then q#"eigenbasis"#"extension"

-- The weight of the polynomials that each matrix multiplies by its scalar.
weightOfScalars = (q, scalars) -> (
    (K, roots', orders) := (coefficientRing q#"ring", q#"eigenbasis"#"roots", q#"orders");
    if #scalars != #orders or not all(scalars, c -> instance(c, K)) then refuse(
        "expected the weight to be a list of elements of the field, such as -1_QQ: the scalar for each of the ", #orders, " matrices");
    for i to #orders - 1 list (
        if scalars#i^(orders#i) != 1 then refuse("the matrix at position ", i, " has order ", orders#i, ", so it cannot act by ", scalars#i);
        first orRefuse catch logarithms({promote(scalars#i, ring roots'#i)}, roots'#i, orders#i)))

-- The polynomials that the monomials in the answer to a question stand for.
inOwnVariables = (q, monomials') -> (
    (R, change) := (q#"ring", changeOf q);
    if change === null then return monomials';
    -- A product of forms has no more terms than its degree allows, or than its factors' powers make.
    sizes := for form in entries transpose change list number(form, c -> c != 0);
    mostTerms := e -> min(binomial(#e + sum e - 1, sum e), product(sizes, e, (size', k) -> binomial(size' + k - 1, k)));
    rows := for m in monomials' list first exponents m;
    admit(q, sum(rows, mostTerms), 32 + 8 * numgens R);
    if extensionOf q =!= null then return descendedProducts(extensionOf q, change, R, rows);
    -- They are not made monic: a division in a tower of toField ends the session.
    substitute' := map(R, R, vars R * promote(change, R));
    apply(monomials', m -> substitute' m))
