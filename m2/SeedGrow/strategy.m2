-- Which calls of InvariantRing the library answers, and the other methods of it that we replace.

seedGrowDefault = "repair"

-- InvariantRing has no hooks, so we replace its methods and pass on to them what is not ours. They
-- are kept in one of its types, where a reload of this package finds them and not its own.
stockMethod = key -> (
    name := "SeedGrow: stock " | toString key;
    if not GroupAction#?name then GroupAction#name = lookup key;
    GroupAction#name)

-- InvariantRing's strategies by name. Early versions have one algorithm, and a symbol for how it lists weights.
stockDefault = (options invariants).Strategy
stockStrategies = hashTable(if instance(stockDefault, String)
    then apply({"Default", "DerksenGandini", "LinearAlgebra"}, s -> toLower s => s)
    else {"default" => stockDefault, "derksengandini" => stockDefault, "usenormaliz" => stockDefault, "usepolyhedra" => UsePolyhedra})

isStock = s -> stockStrategies#?(nameOf s)

-- The options with the strategy as InvariantRing spells it.
forStock = o -> (
    if o.Strategy =!= null and not isStock o.Strategy then warn("the strategy ", o.Strategy, " is unknown, so the default is used");
    o ++ {Strategy => if isStock o.Strategy then stockStrategies#(nameOf o.Strategy) else stockDefault})

defaultPolicy = () -> (
    if member(seedGrowDefault, {"always", "repair", "never"}) then seedGrowDefault
    else refuse "expected seedGrowDefault to be \"always\", \"repair\" or \"never\"")

asksForDefault = o -> not isStock o.Strategy or o.Strategy === stockDefault or nameOf o.Strategy === "default"

canServe = D -> not isReason catch questionOfAction(D, 0)

-- Whether these options choose our strategy for a diagonal action.
choosesOurs = (D, o) -> isElementary o.Strategy or defaultPolicy() === "always" and asksForDefault o and canServe D

stockInvariants = stockMethod(invariants, DiagonalAction)

-- Small actions on which InvariantRing 2.5's default is wrong, for each of its two algorithms: the
-- weights, the order of each row, the degree of each variable, and the number of minimal generators.
knownCases = hashTable {
    "elementary" => {({{1,2},{2,1}}, 3, 1, 3), ({{3,1,2}}, 3, 1, 4), ({{1,2,0,2},{2,1,1,1}}, 3, 1, 8)},
    "graded" => {({{1}}, 4, 2, 1)}}

-- diagonalAction assigns global variables, so each case is put into a copy of the user's action.
faults = new MutableHashTable
isFaulty = (kind, D) -> if faults#?kind then faults#kind else faults#kind = any(knownCases#kind, (rows, d, degree', count) -> (
    (n, x) := (#rows#0, local x);
    known := new DiagonalAction from merge(D, hashTable {
        symbol cache => new CacheTable,
        symbol ring => QQ(monoid [Variables => n, VariableBaseName => x, Degrees => toList(n : degree')]),
        symbol rank => 0,
        symbol numgens => #rows,
        symbol cyclicFactors => toList(#rows : d),
        symbol weights => (map(ZZ^0, ZZ^n, 0), matrix rows)}, last);
    #(stockInvariants options invariants) known != count))

-- Whether InvariantRing 2.5 would run its code for elementary groups.
runsElementaryCode = (D, o) -> o.Strategy =!= "DerksenGandini" and (
    (torus, finite) := weights D;
    d := cyclicFactors D;
    zero torus and #unique d == 1 and isPrime d#0 and rank finite == min(numRows finite, numColumns finite))

isStandardGraded = R -> all(degrees R, d -> d === {1})

-- The library's list in place of the default's, which has the same order and ignores DegreeBound.
repairedInvariants = (D, units) -> (
    q := orRefuse catch questionOfAction(D, units);
    q#"counted" = false;
    q#"advice" = {"DegreeBound with Strategy => Elementary", "generatorCount"};
    monomialsFor q)

defaultInvariants = (D, o) -> (
    if defaultPolicy() === "never" then (stockInvariants o) D
    else if runsElementaryCode(D, o) and isFaulty("elementary", D) and canServe D then (
        if canAnswer() then repairedInvariants(D, 0)
        else if not isStandardGraded ring D then (
            warn "the library is missing (see seedGrowStatus()), so the faulty default answers";
            (stockInvariants o) D)
        else (
            warn "the library is missing (see seedGrowStatus()), so DerksenGandini answers in place of the faulty default";
            found := (stockInvariants(o ++ {Strategy => "DerksenGandini", UseCoefficientRing => false})) D;
            last \ sort for m in found list (first degree m, first exponents m, m)))
    else (
        theirs := (stockInvariants o) D;
        -- Its other algorithm takes the ring's degrees for total degrees, and so may stop too early.
        if isStandardGraded ring D or not canServe D or not canAnswer() or not isFaulty("graded", D) then theirs else (
            ours := repairedInvariants(D, unitsOrder(D, o));
            if #ours == #theirs and set ours === set theirs then theirs else ours)))

invariants DiagonalAction := List => o -> D ->
    if isElementary o.Strategy then monomialsFor listQuestion(D, o) else (
        spelt := forStock o;
        if choosesOurs(D, o) then monomialsFor listQuestion(D, o) else defaultInvariants(D, spelt))

stockInvariantsOfMatrices = stockMethod(invariants, FiniteGroupAction)
invariants FiniteGroupAction := List => o -> G ->
    if isElementary o.Strategy then polynomialsFor listQuestion(G, o) else (stockInvariantsOfMatrices forStock o) G

invariants RingOfInvariants := List => o -> S -> (
    if not isStock o.Strategy then checkStrategy o;
    if o.DegreeBound === infinity and o.UseCoefficientRing === false then gens S else polynomialsFor listQuestion(S, o))

stockInvariantRing = stockMethod(invariantRing, DiagonalAction)
invariantRing DiagonalAction := RingOfInvariants => o -> D -> (
    S := (stockInvariantRing o) D;
    if choosesOurs(D, o) then S.cache#madeWith = (true, unitsOrder(D, o), o.DegreeBound);
    S)

stockRingOfMatrices = stockMethod(invariantRing, FiniteGroupAction)
invariantRing FiniteGroupAction := RingOfInvariants => o -> G -> (
    S := (stockRingOfMatrices o) G;
    S.cache#madeWith = (isElementary o.Strategy, 0, o.DegreeBound);
    S)

-- For a call that has another way to answer: the question whose invariants a ring is up to a degree,
-- or null if we are not to answer. Answers about a ring of another strategy are not counted.
servedQuestion = (S, degree') -> if isOurs S or defaultPolicy() =!= "never" and canAnswer() then
    if not isReason(q := catch questionOfRing(S, degree')) then (q#"counted" = isOurs S; q)

-- InvariantRing's method looks at the finite weights of the first term only.
isInvariant(RingElement, DiagonalAction) := isInvariant(Number, DiagonalAction) := Boolean => (f, D) -> (
    (torus, finite) := weights D;
    hasWeightZero(promoted(f, ring D), join(toList(rank D : 0), cyclicFactors D), join(entries torus, entries finite)))

isInvariant(RingElement, RingOfInvariants) := isInvariant(Number, RingOfInvariants) := Boolean => (f, S) -> (
    f = promoted(f, ambient S);
    if not instance(action S, DiagonalAction) then return isInvariant(f, action S);
    q := first orRefuse catch originOf S;
    hasWeightZero(f, q#"orders", q#"weights"))

-- A ring with more generators than this is shown by its first and last few.
mostShown = 200

shortened = (S, dots) -> new RingOfInvariants from merge(S, hashTable {
    symbol cache => new CacheTable from {symbol generators => join(take(gens S, 8), {dots}, take(gens S, -2))}}, last)

stockNet = stockMethod(net, RingOfInvariants)
net RingOfInvariants := S -> (
    if #gens S <= mostShown then stockNet S
    else stockNet shortened(S, "...") || ("(" | toString(#gens S) | " generators; gens lists them)"))

stockTex = stockMethod(texMath, RingOfInvariants)
texMath RingOfInvariants := S -> (
    if #gens S <= mostShown then stockTex S
    else stockTex shortened(S, "... " | toString(#gens S) | " generators ..."))

-- A reload of InvariantRing makes new types and methods, and its default takes any strategy
-- silently. Macaulay2 has no hook for a reload, so we wrap the step that ends every package.
sourceFile = currentPackage#"source file"
lasting#"reload" = () -> if any(loadedPackages, P -> P#"pkgname" === "SeedGrow") and currentPackage#"pkgname" =!= "SeedGrow" then (
    settings := (seedGrowDefault, seedGrowMemory, seedGrowThreads);
    again := loadPackage("SeedGrow", FileName => sourceFile, Reload => true);
    scan(("seedGrowDefault", "seedGrowMemory", "seedGrowThreads"), settings, (name, setting) -> again.Dictionary#name <- setting))

if not lasting#?"endPackage" then (
    lasting#"endPackage" = lookup(endPackage, String);
    endPackage String := title -> (
        ended := lasting#"endPackage" title;
        if title === "InvariantRing" then lasting#"reload"();
        ended))
