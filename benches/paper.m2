-- Times `invariants` on the paper's tables, for sections/macaulay2.py, and compares the answers.
-- Arguments: the package's folder, and {matrices, primes, cap in seconds}.
-- Prints the versions, then lines "strategy matrix prime seconds".
needsPackage "InvariantRing"
(matrices, primes, cap) = toSequence value scriptCommandLine#2
print("Macaulay2 " | version#"VERSION" | ", InvariantRing " | (options InvariantRing).Version)

answers = new MutableHashTable

-- The median of several runs, each on a new action so that nothing is cached. False if capped.
timeRow = (strategy, i, p) -> (
    W := matrix matrices#i;
    R := QQ[vars(0 ..< numColumns W)];
    times := {};
    found := null;
    collectGarbage();
    while #times < 51 and sum times < 0.3 do (
        D := diagonalAction(W, {p, p}, R);
        start := currentTime();
        if strategy === "DerksenGandini" then alarm cap;
        timed := try elapsedTiming invariants(D, Strategy => strategy);
        alarm 0;
        if timed === null then (
            if currentTime() - start >= cap then return false;
            -- Not the alarm: let the error show.
            timed = elapsedTiming invariants(D, Strategy => strategy));
        times = append(times, timed#0);
        found = timed#1);
    found = sort apply(found, m -> first exponents m);
    if answers#?(i, p) and answers#(i, p) != found then
        error("WRONG answer: ", toString strategy, " differs on ", toString(matrices#i, p));
    answers#(i, p) = found;
    print demark(" ", toString \ {strategy, i, p, (sort times)#(#times // 2)});
    true)

-- Times grow with p, so a table ends at its first capped row.
timeTables = strategy -> for i to #matrices - 1 do for p in primes do
    if not timeRow(strategy, i, p) then break

-- The default runs before the package is loaded, so that it pays nothing for our dispatch.
timeTables "Default"
path = prepend(scriptCommandLine#1 | "/", path)
needsPackage "SeedGrow"
timeTables "Elementary"
-- InvariantRing would accept that strategy too, and run its own code.
assert((seedGrowStatus())#"answers" >= #matrices * #primes)
timeTables "DerksenGandini"
