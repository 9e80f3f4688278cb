-- Finds the library, puts questions to it and reads its replies.
-- The other side, and the two formats, are in src/ffi/macaulay2/.

if not ForeignFunctions.Dictionary#?"foreignFunction" then
    error "SeedGrow: this Macaulay2 was built without libffi and cannot call the library; install a build that has it"

seedGrowMemory = 0
seedGrowThreads = 0

-- The message is joined first, since error would print a list in it over several lines.
refuse = message -> error concatenate("SeedGrow: ", apply(sequence message, toString))

expectedVersion = (options currentPackage).Version | " (protocol 1)"
libraryName = if version#"operating system" == "Darwin" then "libseedgrow.dylib" else "libseedgrow.so"
-- In the installed package, or in the checkout that this file is in.
usualPaths = apply({"", "../../target/release/"}, folder -> toAbsolutePath currentFileDirectory | folder | libraryName)
reinstall = "Run \"make install-m2\" in the seedgrow sources and restart Macaulay2, or set SEEDGROW_LIBRARY to the path of " | libraryName

-- The loader's own reason for a failure, which "try" does not give.
whyNotLoaded = file -> (
    open' := foreignFunction("dlopen", voidstar, {charstar, int});
    reason := foreignFunction("dlerror", charstar, void);
    open'(file, 1);
    value reason())

openLibrary = () -> (
    chosen := getenv "SEEDGROW_LIBRARY";
    -- Last of all, a bare name leaves the search to the system's loader.
    file := if chosen != "" then toAbsolutePath chosen else first append(select(usualPaths, fileExists), libraryName);
    shared := try openSharedLibrary("seedgrow", FileName => file) else refuse(
        "cannot load the library", if chosen != "" then " that SEEDGROW_LIBRARY names" else "",
        " (", try whyNotLoaded file else file, "). ", reinstall);
    found := try value (foreignFunction(shared, "seedgrow_m2_version", charstar, void))() else
        refuse(file, " is not the seedgrow library. ", reinstall);
    if found != expectedVersion then
        refuse("the package is version ", expectedVersion, ", but ", file, " is version ", found, ". ", reinstall);
    hashTable {
        "file" => file,
        "ask" => foreignFunction(shared, "seedgrow_m2_ask", charstar, charstar),
        "release" => foreignFunction(shared, "seedgrow_m2_release", void, void),
        "answers" => foreignFunction(shared, "seedgrow_m2_answers", uint64, void),
        "error" => foreignFunction(shared, "seedgrow_last_error", charstar, void)})

-- Opened at first use, so that the manual and the other strategies work without it.
opened = null
library = () -> if opened =!= null then opened else opened = openLibrary()

seedGrowStatus = () -> hashTable {
    "library" => (library())#"file",
    "version" => (options SeedGrow).Version,
    "answers" => value (library())#"answers"()}

natural = (name, n) -> if instance(n, ZZ) and n >= 0 then n else refuse("expected ", name, " to be a nonnegative integer")

-- Asks the library, and joins what "read" makes of each page: its list, and its other lines.
-- The bound and the vector may be null; all else is integers, and the callers have seen to that.
ask = (operation, n, bound, orders, rows, vec, read) -> (
    lib := library();
    reply := value lib#"ask" concatenate(operation, "\n",
        toString natural("seedGrowMemory", seedGrowMemory), " ",
        toString natural("seedGrowThreads", seedGrowThreads), " ",
        toString n, " ", if bound =!= null then toString bound, "\n",
        toString orders, "\n", toString rows, "\n", if vec =!= null then toString vec);
    lib#"release"();
    if reply === "failed" then refuse value lib#"error"();
    if reply === "memory" then refuse(value lib#"error"(),
        ". In Macaulay2, see DegreeBound, generatorCount and seedGrowMemory");
    start := 0;
    -- Only the library's own digits and brackets reach "value".
    flatten while start < #reply list (
        len := value substring(start, 8, reply);
        page := lines substring(start + 8, len, reply);
        start = start + 8 + len;
        read(value page#0, drop(page, 1))))

asNumbers = (numbers, rest) -> numbers

-- The characters below U+0020 stand for no pair.
unusedCharacters = toList(32 : null)

-- This is most of what a user waits for, and rawTerm is many times faster than R_exponents.
asMonomials = R -> (
    engineRing := raw R;
    one := raw 1_(coefficientRing R);
    (powers, monomials') -> (
        powers = join(unusedCharacters, powers);
        for line in monomials' list
            new R from {rawTerm(engineRing, one, rawMakeMonomial for c in utf8 line list powers#c)}))
