-- Finds the library, calls the functions of its header, seedgrow.h, and reads their results.
--
--     withLibrary(q, (action, options') -> (
--         seeds := make("seedgrow_action_seeds", "seedgrow_seeds_free", action, options');
--         monomialPages make("seedgrow_grow", "seedgrow_monomials_free", seeds, options')))
--
-- An argument is an integer or a cell: 64 bits of collected memory, which may hold a handle. The
-- calls go through the primitives under ForeignFunctions, which are ten times faster than its
-- wrappers; a small question takes a dozen.

-- Without libffi these do not exist, and nothing below is called.
primitive = name -> if usesLibrary then value Core#"private dictionary"#name
(dlopen, dlsym, ffiCall, ffiPrepCif, nothing) = primitive \ ("dlopen", "dlsym", "ffiCall", "ffiPrepCif", "nullPointer")
(ffiIntegerAddress, ffiIntegerType, ffiIntegerValue) = primitive \ ("ffiIntegerAddress", "ffiIntegerType", "ffiIntegerValue")
(ffiPointerAddress, ffiPointerValue, ffiStringValue) = primitive \ ("ffiPointerAddress", "ffiPointerValue", "ffiStringValue")

libraryName = if version#"operating system" == "Darwin" then "libseedgrow.dylib" else "libseedgrow.so"
remedy = reinstall("SEEDGROW_LIBRARY", libraryName)

wordType = if usesLibrary then ffiIntegerType(64, true)
-- By the number of arguments. A result is read only as far as the function returns one.
signatures = if usesLibrary then apply(9, n -> ffiPrepCif(wordType, toList(n : wordType)))

-- A cell that holds 0, or NULL.
cell = () -> ffiPointerAddress nothing
-- The argument that lets a function write to a cell, and the integer that it wrote.
into = ffiPointerAddress
integerIn = c -> ffiIntegerValue(c, 64, false)
-- Arrays of 64-bit and of 32-bit integers, as arguments.
int64s = L -> ffiPointerAddress(wordType, for x in L list ffiIntegerAddress(x, 64, true))
uint32s = L -> ffiPointerAddress(ffiIntegerType(32, false), for x in L list ffiIntegerAddress(x, 32, false))
-- The first n entries of an array from int64s, once a function has written to it.
integersIn = (array, n) -> for i to n - 1 list integerIn(ffiPointerValue array + 8 * i)

invoke = (address', args) -> ffiCall(signatures#(#args), address', 8,
    for x in args list if instance(x, ZZ) then ffiIntegerAddress(x, 64, true) else x)

-- The loader's own reason for a failure, which "try" does not give.
whyNotLoaded = file -> (
    (open', reason) := (dlsym "dlopen", dlsym "dlerror");
    invoke(open', {ffiPointerAddress file, 1});
    ffiStringValue invoke(reason, {}))

openLibrary = () -> (
    chosen := getenv "SEEDGROW_LIBRARY";
    -- Last of all, a bare name leaves the search to the system's loader.
    file := if chosen != "" then toAbsolutePath chosen else
        first append(select(apply(usualFolders, folder -> folder | libraryName), fileExists), libraryName);
    shared := try dlopen file else decline(
        "cannot load the library", if chosen != "" then " that SEEDGROW_LIBRARY names" else "",
        " (", whyNotLoaded file, "). ", remedy);
    version' := try dlsym(shared, "seedgrow_version") else decline(file, " is not the seedgrow library. ", remedy);
    if (found := ffiStringValue invoke(version', {})) != expectedVersion then
        decline("the package is version ", expectedVersion, ", but ", file, " is version ", found, ". ", remedy);
    hashTable {"file" => file, "shared" => shared})

addresses = new MutableHashTable from {"free" => if usesLibrary then dlsym "free"}
addressOf = name -> if addresses#?name then addresses#name else (
    lib := orRefuse backEnd();
    addresses#name = try dlsym(lib#"shared", name) else
        refuse(lib#"file", " is older than the package, and lacks ", name, ". ", remedy))

-- What this thread has to free, as a chain of (function, cell, the rest). Ctrl-C skips all clean-up
-- code, even under "try", so whatever it leaves here is freed by the thread's next question.
threadVariable held

-- A cell for a handle or a text, which the named function is to free.
owned = free -> (held = (addressOf free, cell(), held))#1

-- Each link goes before its handle, so that no interrupt can have one freed twice.
releaseTo = rest -> while held =!= rest do (
    link := held;
    ffiCall(signatures#1, link#0, 8, {(held = link#2; link#1)}))

-- Turns a status other than 0 into an error.
checked = result -> if (status' := ffiIntegerValue(result, 32, true)) =!= 0 then (
    cause := ffiStringValue invoke(addressOf "seedgrow_last_error", {});
    releaseTo null;
    failed(if status' == 3 then "memory" else if status' < 3 then "input", cause))

-- The next two do the work of "invoke" themselves: a small question is mostly the interpreter's time.

-- call(name, arguments...) calls a function that returns a status.
call = args -> checked ffiCall(signatures#(#args - 1), addressOf args#0, 8,
    for i from 1 to #args - 1 list if class args#i === ZZ then ffiIntegerAddress(args#i, 64, true) else args#i)

-- make(name, free, arguments...) calls a function whose last parameter receives a handle, and gives that.
make = args -> (
    handle := owned args#1;
    checked ffiCall(signatures#(#args - 1), addressOf args#0, 8, for i from 2 to #args list
        if i === #args then ffiPointerAddress handle
        else if class args#i === ZZ then ffiIntegerAddress(args#i, 64, true) else args#i);
    handle)

newOptions = () -> make("seedgrow_options_new", "seedgrow_options_free")

defaultBudget = memoize(() -> (
    (before, bytes) := (held, cell());
    call("seedgrow_options_max_memory", newOptions(), into bytes);
    releaseTo before;
    integerIn bytes))

-- The bytes in use in the collector's heap, if its library is linked so that we can ask.
heapCounter = if usesLibrary then try dlsym "GC_get_memory_use"
collectorInUse = if heapCounter =!= null then () -> integerIn invoke(heapCounter, {})

newOptionsFor = q -> (
    o := newOptions();
    call("seedgrow_options_set_interruptible", o, 1);
    call("seedgrow_options_set_wide_seeds", o, 1);
    call("seedgrow_options_set_monomial_cost", o, chargeFor q#"cost");
    if q#"memory" > 0 then call("seedgrow_options_set_max_memory", o, q#"memory");
    if q#"threads" > 0 then call("seedgrow_options_set_threads", o, q#"threads");
    if q#"bound" =!= null then call("seedgrow_options_set_max_degree", o, q#"bound");
    if q#"skew" then call("seedgrow_options_set_max_exponents", o, uint32s maxExponents(q#"ring", 2^32 - 1), q#"variables");
    if q#"character" =!= null then call("seedgrow_options_set_character", o, int64s q#"character", #q#"character");
    o)

-- Most questions set nothing, and their options are kept for the session, by the cost of an item.
plainOptions = new MutableHashTable
optionsFor = q -> (
    if q#"bound" =!= null or q#"character" =!= null or q#"skew" or q#"memory" =!= 0 or q#"threads" =!= 0 or heapCap =!= null
    then newOptionsFor q
    else if plainOptions#?(q#"cost") then plainOptions#(q#"cost")
    else (
        before := held;
        o := newOptionsFor q;
        held = before;
        plainOptions#(q#"cost") = o))

-- Gives what "work" makes of the question's options, which it must not change, and frees every
-- handle. It cannot be nested.
withOptions = (q, work) -> (
    releaseTo null;
    asked = q;
    result := work optionsFor q;
    releaseTo null;
    answered q;
    result)

-- The same, where "work" takes the question's action and its options.
withLibrary = (q, work) -> withOptions(q, o -> work(make("seedgrow_action_new", "seedgrow_action_free",
    int64s q#"orders", int64s flatten q#"weights", #q#"orders", q#"variables"), o))

-- The pages of text that the named function makes of a handle with so many items.
pages = (encode, handle, count) -> (
    (before, next') := (held, cell());
    while integerIn next' < count list (
        text := owned "free";
        call(encode, handle, into next', into text);
        page := ffiStringValue text;
        releaseTo before;
        page))

monomialPages = monomials' -> (
    count := cell();
    call("seedgrow_monomials_shape", monomials', into count, into cell());
    pages("seedgrow_monomials_encode", monomials', integerIn count))

seedPages = (seeds, cost) -> (
    count := cell();
    call("seedgrow_seeds_shape", seeds, into cell(), into count, into cell());
    admit(asked, integerIn count, cost);
    pages("seedgrow_seeds_encode", seeds, integerIn count))

-- Each entry may become a term of a polynomial.
countPages = counts -> (
    count := cell();
    call("seedgrow_counts_length", counts, into count);
    admit(asked, integerIn count, monomialCost 1);
    pages("seedgrow_counts_encode", counts, integerIn count))

-- Only the library's own digits and brackets reach "value".
pairsIn = line -> value concatenate("{", line, "}")

-- The pairs (degree, count) on pages of counts.
asPairs = pages' -> flatten for page in pages' list pairsIn first lines page

-- The characters below U+0020 stand for no pair.
unusedCharacters = toList(32 : null)

-- The rows on pages of monomials or seeds, each as a list of pairs (variable, exponent).
asSparseRows = pages' -> flatten for page in pages' list (
    rows := lines page;
    powers := join(unusedCharacters, pairsIn rows#0);
    for row in drop(rows, 1) list for c in utf8 row list powers#c)

asVectors = (n, pages') -> for row in asSparseRows pages' list (
    vec := new MutableList from (n : 0);
    for pair in row do vec#(pair#0) = pair#1;
    toList vec)

-- This is most of what a user waits for, and rawTerm is many times faster than R_exponents.
asMonomials = (R, pages') -> (
    engineRing := raw R;
    one := raw 1_(coefficientRing R);
    flatten for page in pages' list (
        rows := lines page;
        powers := join(unusedCharacters, pairsIn rows#0);
        for row in drop(rows, 1) list
            new R from {rawTerm(engineRing, one, rawMakeMonomial for c in utf8 row list powers#c)}))
