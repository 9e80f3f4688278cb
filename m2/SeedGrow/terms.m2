-- Polynomials with many terms or many variables, on which Macaulay2's own functions are slow.

importFrom_Core {"rawPairs", "rawSparseListFormMonomial"}

promoted = (f, R) -> (
    if class f === R or lookup(promote, class f, R) =!= null then promote(f, R)
    else refuse "expected an element of the ring on which the group acts")

-- Each term as its coefficient and its pairs (variable, exponent).
sparseTerms = f -> (
    K := coefficientRing ring f;
    (coefficients', monomials') := rawPairs(raw K, raw f);
    for i to #monomials' - 1 list (promote(coefficients'#i, K), rawSparseListFormMonomial monomials'#i))

-- Whether every term has weight 0 in each row, modulo its order.
hasWeightZero = (f, orders, rows) -> all(sparseTerms f, term -> all(rows, orders, (row, d) -> (
    w := sum(term#1, (x, e) -> e * row#x);
    if d == 0 then w == 0 else w % d == 0)))

-- Adding them one by one would take quadratic time.
sumIn = (A, summands) -> (
    summands = prepend(0_A, summands);
    while #summands > 1 do summands = apply(pack(2, summands), sum);
    first summands)
