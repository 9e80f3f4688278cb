-- The size of a field and its roots of unity, however the field is written.

-- The ring that K was made from, if K only adds fractions or free variables to it, or is toField of it.
below = K -> (
    if instance(K, FractionField) and K =!= QQ then last K.baseRings
    else if instance(K, PolynomialRing) then coefficientRing K)

-- The part of K that holds its roots of unity.
constantsOf = K -> if below K === null then K else constantsOf below K

isExtension = K -> instance(K, QuotientRing) and not K#?order

-- A quotient of polynomial rings as one quotient over a field, or null if there is no field under it.
flattened = A -> if any(A.baseRings, isField) then first flattenRing A

-- The degree of K over the prime field, where K has a basis that we can find, and otherwise 1.
extensionDegree = K -> (
    if K#?order then (first toList factor K#order)#1
    else if isExtension K and (A := flattened K) =!= null and dim A == 0 then
        numColumns basis A * extensionDegree constantsOf coefficientRing A
    else 1)

-- The number of elements of a field, or of the fractions of a domain, or null if we cannot tell.
fieldSize = K -> (
    if char K == 0 then infinity
    else if K#?order then K#order
    else if instance(K, PolynomialRing) and numgens K > 0 then infinity
    else if below K =!= null then fieldSize below K
    else if (A := flattened K) =!= null and (q := fieldSize coefficientRing A) =!= null then
        if q === infinity or dim A > 0 then infinity else q^(numColumns basis A))

-- For e > 0, by squaring: early versions of Macaulay2 multiply a matrix e times.
raised = (x, e) -> if e == 1 then x else (half := raised(x, e // 2); if odd e then half * half * x else half * half)

-- The first N powers of x, from 1.
powersOf = (x, N) -> (power' := x^0; for e to N - 1 list power' do power' = power' * x)

-- The order of x, given a multiple of it.
orderDividing = (x, one, multiple) -> (
    for pe in toList factor multiple do while multiple % pe#0 == 0 and raised(x, multiple // pe#0) == one do multiple = multiple // pe#0;
    multiple)

-- The element whose coefficients on the powers of the field's generator are the digits of i.
elementAt = (K, i) -> if i < char K then i_K else i % char K + K_0 * elementAt(K, i // char K)

-- In a field of q elements, which "element" numbers: a power of the first that gives one. Counting
-- down tries those outside the prime field first, and unlike a random search leaves the user's random
-- numbers alone.
rootAmong = (element, q, N) -> if (q - 1) % N == 0 then (
    for i from 1 do (
        x := raised(element(q - i), (q - 1) // N);
        if orderDividing(x, 1, N) == N then return x))

-- In an extension A: a prime ideal of A[t] over t^N - 1 with residue field A sends t to a root.
rootInExtension = (K, N) -> (
    if not any(K.baseRings, isField) or any(K.baseRings, k -> instance(k, FractionField) and k =!= QQ) then
        decline("cannot tell whether this field has a primitive root of unity of order ", N, "; make it with GF, or as one extension of QQ");
    (A, toA) := flattenRing(K, CoefficientRing => if char K == 0 then QQ else ZZ/char K);
    k := coefficientRing A;
    S := k(monoid [Variables => 1 + numgens A, MonomialOrder => Eliminate 1]);
    toS := map(S, ambient A, drop(gens S, 1));
    toK := toA^-1 * map(A, S, prepend(0, gens A));
    for P in minimalPrimes(toS ideal A + ideal(S_0^N - 1)) do (
        rest := S_0 % P;
        if degree(S_0, rest) <= 0 and orderDividing(toK rest, 1, N) == N then return toK rest))

-- A primitive N-th root of unity in K, or null if there is none. The characteristic does not divide N.
rootOfUnity = (K, N) -> (
    k := constantsOf K;
    root := if N <= 2 then (-1)^(N - 1)
        else if k#?order then rootAmong(i -> elementAt(k, i), k#order, N)
        else if isExtension k then rootInExtension(k, N);
    if root =!= null then promote(root, K))

-- The minimal polynomial over QQ of a primitive N-th root of unity, in the variable t.
cyclotomic = (t, N) -> (
    primes := apply(toList factor N, first);
    sub(fold((f, p) -> sub(f, t => t^p) // f, t - 1, primes), t => t^(N // product primes)))

-- The same over a finite field, where it has the degree d. To factor the cyclotomic polynomial would
-- be slow, so this finds a root in some field of that degree, and multiplies out its conjugates.
minimalPolynomialOfRoot = (t, N, d) -> (
    (P, K) := (ring t, coefficientRing ring t);
    q := K#order;
    polynomialAt := i -> if i == 0 then 0_P else elementAt(K, i % q) + t * polynomialAt(i // q);
    L := for i from 1 do if isPrime(f := polynomialAt(2 * q^d - i)) then break P / ideal f;
    (root, coefficients') := (rootAmong(i -> promote(polynomialAt i, L), q^d, N), {1_L});
    for i to d - 1 do (coefficients', root) = (prepend(0, coefficients') - root * append(coefficients', 0), raised(root, q));
    sum(d + 1, j -> lift(coefficients'#j, K) * t^j))

-- The least extension K[t]/f of QQ, ZZ/p or GF in which t is a primitive N-th root of unity. This
-- gives the powers of t, and the Galois group as the list of the a that send t to t^a, with 1 first.
extensionWithRoot = (K, N) -> (
    P := K(monoid [Variables => 1, MonomialOrder => {Position => Up, Lex}, DegreeRank => 0]);
    galois := if K === QQ then select(toList(1 ..< N), a -> gcd(a, N) == 1)
        else prepend(1, for i from 1 when (a := powermod(K#order, i, N)) != 1 list a);
    L := P / ideal if K === QQ then cyclotomic(P_0, N) else minimalPolynomialOfRoot(P_0, N, #galois);
    (powersOf(L_0, N), galois))
