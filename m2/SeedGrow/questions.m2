-- What the library and the program share: how they are found, what is put to them, and the memory
-- that an answer may take in Macaulay2.

seedGrowMemory = 0
seedGrowThreads = 0

-- What must outlast a reload of this package.
lasting = Package#"SeedGrow" = if Package#?"SeedGrow" then Package#"SeedGrow" else new MutableHashTable from {"answers" => 0}

-- The message is joined first, since error would print a list in it over several lines.
joined = message -> concatenate apply(sequence message, toString)
refuse = message -> error("SeedGrow: " | joined message)

-- Where a caller may have another way to go on, we decline in place of refusing. "catch" then gives
-- the reason as a string, and unlike "try" it lets every error and alarm pass.
decline = message -> throw joined message
isReason = result -> instance(result, String)
orRefuse = result -> if isReason result then refuse result else result

-- Arguments cross as 64-bit words, so a 32-bit build uses the program too.
usesLibrary = ForeignFunctions.Dictionary#?"foreignFunction" and Core#"private dictionary"#?"ffiCall" and version#"pointer size" == 8

expectedVersion = (options currentPackage).Version
-- In the installed package, or in the checkout that this file is in.
usualFolders = apply({"", "../../target/release/"}, folder -> toAbsolutePath currentFileDirectory | folder)
reinstall = (variable, file) -> concatenate(
    "Run \"make install-m2\" in the seedgrow sources and restart Macaulay2, or set ", variable, " to the path of ", file)

-- The library or the program, as a table with its "file", or else the reason why there is none.
opened = null
backEnd = () -> if opened =!= null then opened else catch (opened = if usesLibrary then openLibrary() else openProgram())
canAnswer = () -> not isReason backEnd()

seedGrowStatus = () -> hashTable {
    "library" => (orRefuse backEnd())#"file",
    "version" => expectedVersion,
    "answers" => lasting#"answers"}

natural = (name, n) -> if instance(n, ZZ) and n >= 0 then n else refuse("expected ", name, " to be a nonnegative integer")

largestOrder = 2^31 - 1
leastWord = -2^63
largestWord = 2^63 - 1
capped = n -> if n > largestWord then largestWord else n

-- A row as 64-bit integers, which would wrap silently.
asWords = (row, d) -> (
    if d > largestOrder then decline("the order of a factor is past the limit of ", largestOrder);
    if d > 0 then for w in row list w % d
    else if all(row, w -> leastWord <= w and w <= largestWord) then row
    else decline "an entry for a torus is past the limit: it must lie in -2^63 .. 2^63-1")
reduced = (row, d) -> orRefuse catch asWords(row, d)

checkRing = R -> (
    if #skewVariables R > 0 then decline "a ring with skew-commutative variables needs a diagonalAction with a column of weights for every variable";
    if not isCommutative R then decline "expected a polynomial ring, not a Weyl algebra";
    if R.monoid.Options.Inverses then decline "expected a ring without Inverses => true: its invariants have no unique minimal generators")

skewVariables = R -> if R.?SkewCommutative then R.SkewCommutative else {}

-- The greatest exponent of each variable, with "unbounded" for one that commutes.
maxExponents = (R, unbounded) -> (
    skew := set skewVariables R;
    for j to numgens R - 1 list if skew#?j then 1 else unbounded)

-- An action on the variables of R, with order 0 for a torus row. It may be declined.
question = (R, orders, rows) -> new MutableHashTable from {
    "ring" => R,
    "variables" => #R.generators,
    "skew" => #skewVariables R > 0,
    "orders" => orders,
    "weights" => apply(rows, orders, asWords),
    "eigenbasis" => null, -- for a group of matrices, what the variables stand for
    "bound" => null,
    "character" => null,
    "memory" => capped natural("seedGrowMemory", seedGrowMemory),
    "threads" => capped natural("seedGrowThreads", seedGrowThreads),
    "cost" => monomialCost(#R.generators), -- of each item of the answer
    "advice" => {}, -- what the user's call offers when memory runs out
    "declines" => {}, -- which of the failures "memory" and "input" are declined, and not refused
    "counted" => true}

-- The question that this thread has put to the library or the program.
threadVariable asked

answered = q -> if q#"counted" then lasting#"answers" = lasting#"answers" + 1

-- The bytes that Macaulay2 spends on a monomial, whose exponents it stores densely, and on an integer in a list.
monomialCost = n -> 1000 + 10 * n
numberCost = 128

-- The collector's cap on its heap, in bytes, or null. A full heap ends the session.
heapCap = (
    setting := toUpper getenv "GC_MAXIMUM_HEAP_SIZE";
    if match("\\`0*[1-9][0-9]*[KMG]?\\'", setting) then value first select("[0-9]+", setting) *
        1024^(1 + first append(positions({"K", "M", "G"}, unit -> unit === last setting), -1)))

-- Without the library, the nearest figure to be had is the heap's whole size.
heapInUse = () -> if collectorInUse =!= null then collectorInUse() else (
    figures := GCstats();
    if figures#?"heapSize" then figures#"heapSize" else figures#"heap size")

-- What an answer may take under the cap. Garbage is collected only once it might matter.
collectedAt = 0
heapRoom = () -> (
    if heapInUse() > collectedAt + heapCap // 4 then (collectGarbage(); collectedAt = heapInUse());
    max(heapCap // 100, (heapCap - heapInUse()) // 2))

-- The program's default is out of reach, so this takes the same share of the machine's memory.
machineBudget = memoize(() -> (
    figures := integersOf get "!getconf _PHYS_PAGES 2>/dev/null; getconf PAGESIZE 2>/dev/null; true";
    if #figures == 2 then product figures // 2 else 2^31))

budget = () -> (
    if natural("seedGrowMemory", seedGrowMemory) > 0 then min(seedGrowMemory, largestWord)
    else if usesLibrary then defaultBudget() else machineBudget())

memoryForAnswer = () -> if heapCap === null then budget() else min(budget(), heapRoom())

-- What the library is to charge for a monomial. Its own memory is outside the collector's heap, so
-- a cap raises this price and leaves the budget alone.
chargeFor = cost -> if heapCap === null then cost else min(largestWord, cost * budget() // memoryForAnswer())

-- The library's own advice is for its own callers. A larger budget is of no help under the
-- collector's cap, or if more bytes are needed than the machine has.
tooLarge = (q, cause, bytes) -> (
    if member("memory", q#"declines") then decline cause;
    cause = replace("; (try|ask) .*|, after finding 0 [a-z]+", "", cause);
    isCapped := heapCap =!= null and heapRoom() < budget();
    if isCapped then cause = joined(cause, ". GC_MAXIMUM_HEAP_SIZE leaves ", heapRoom(), " bytes for an answer");
    -- The user may now drop something and try again.
    collectedAt = -infinity;
    advice := q#"advice" | if isCapped or bytes > 2 * machineBudget() then {} else {"a larger seedGrowMemory"};
    refuse(cause, if #advice == 0 then "" else ". Try " | demark(", or ", advice)))

-- What follows from a failure of the library or the program, whose kind is "memory", "input" or null.
failed = (kind, cause) -> (
    toCome := if match("more than 2\\^63", cause) then 2^63 else sum integersOf concatenate select("[0-9]+ or more", cause);
    if kind === "memory" then tooLarge(asked, cause, toCome * asked#"cost");
    if member(kind, asked#"declines") then decline cause else refuse cause)

-- Refuses what Macaulay2 could not hold: it does not survive running out of memory.
admit = (q, count, cost) -> if count * cost > 2^20 or seedGrowMemory > 0 then (
    room := memoryForAnswer();
    if count * cost > room then (
        if usesLibrary then releaseTo null;
        tooLarge(q, joined("the answer has ", count, " entries, for which Macaulay2 would need about ", count * cost,
            " bytes; the memory budget is ", room), count * cost)))
