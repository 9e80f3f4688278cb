-- Puts questions to the seedgrow program, on a Macaulay2 that cannot call the library.
--
--     rowsAt(askProgram(q, {"generators", "--format=json"}), "generators")

-- Macaulay2 starts every program through a shell. The shell's command is this fixed text: it reads
-- the program's path and arguments as lines of data, up to an empty one.
launcher = ///!set --; while IFS= read -r word && [ -n "$word" ]; do set -- "$@" "$word"; done; exec "$@" 2>&1///

-- The whole output of a pipe, or null once it passes "most" bytes. A read that waits would hold up alarms.
outputOf = (pipe, most) -> (
    (bytes, pause) := (0, 10^5);
    parts := while (
        while not isReady pipe do nanosleep(pause = min(2 * pause, 10^7));
        bytes <= most and not atEndOfFile pipe) list (
        part := read pipe;
        (bytes, pause) = (bytes + #part, 10^4);
        part);
    if bytes <= most then concatenate parts)

-- The program that this thread was waiting for when Ctrl-C came, which the next call sees to.
threadVariable running

-- It may have ended by itself.
stopProgram = () -> if running =!= null then (pipe := running; running = null; try kill pipe)

-- Gives whether the program succeeded, and what it printed, or null if that passes "most" bytes.
launch = (words, input, most) -> (
    stopProgram();
    pipe := running = openInOut launcher;
    pipe << concatenate(for word in words list {word, "\n"}, "\n", input) << closeOut;
    -- Only "try" can stop the program after an alarm, and it does not tell one error from another.
    output := try outputOf(pipe, most) else (stopProgram(); error "alarm occurred, or the seedgrow program's output could not be read");
    if output === null then (stopProgram(); return (false, null));
    running = null;
    -- An exit status other than 0 is an error of closeIn.
    (try (closeIn pipe; true) else false, output))

openProgram = () -> (
    chosen := getenv "SEEDGROW_PROGRAM";
    needed := ". This Macaulay2 has no libffi, so it needs that program. " | reinstall("SEEDGROW_PROGRAM", "seedgrow");
    found := select(if chosen != "" then {toAbsolutePath chosen} else
        apply(usualFolders | separate(":", getenv "PATH"), folder -> folder | "/seedgrow"),
        file -> fileExists file and not isDirectory file and not match("\n", file));
    if #found == 0 then decline("cannot find the seedgrow program", if chosen != "" then " that SEEDGROW_PROGRAM names" else "", needed);
    (ok, says) := launch({found#0, "--version"}, "", 1000);
    if not ok or not match("\\`seedgrow ", says) then decline(found#0, " is not the seedgrow program", needed);
    if says != "seedgrow " | expectedVersion | "\n" then
        decline("the package is version ", expectedVersion, ", but ", found#0, " is ", first lines says, needed);
    hashTable {"file" => found#0})

commas = L -> demark(",", apply(L, toString))

-- What the program prints for a question. The words are a command and its own flags.
askProgram = (q, words) -> (
    -- A matrix with no row would not tell the number of variables.
    (orders, rows, chi) := if #q#"orders" > 0 then (q#"orders", q#"weights", q#"character")
        else ({1}, {toList(q#"variables" : 0)}, if q#"character" =!= null then {0});
    flags := {"-", "--threads=" | toString q#"threads",
        if q#"memory" > 0 then "--max-memory=" | toString q#"memory",
        if q#"bound" =!= null then "--max-degree=" | toString q#"bound",
        if q#"skew" then "--max-exponent=" | commas maxExponents(q#"ring", "*"),
        if chi =!= null then "--character=" | commas chi};
    asked = q;
    most := memoryForAnswer() // 8;
    (ok, output) := launch(join({(orRefuse backEnd())#"file"}, words, delete(null, flags)), concatenate(
        "{\"orders\":[", commas orders, "],\"weights\":[", demark(",", for row in rows list "[" | commas row | "]"), "]}"), most);
    if output === null then failed("memory", joined("the answer is more than ", most, " bytes of text, past the memory budget"));
    if not ok then (
        stopped := "the seedgrow program was stopped";
        cause := last prepend(stopped, select("^(?:seedgrow|error): (.*)$", "$1", output));
        -- Ctrl-C can end the program before it reaches Macaulay2, and would then hit the user's next command.
        if cause == stopped or cause == "interrupted" then (for i to 200 do nanosleep(10^7); refuse cause);
        failed(if match("memory", cause) then "memory" else "input", cause));
    answered q;
    output)

-- The number, word or list that the program's JSON has under a key, as text.
textAt = (json, key) -> (
    found := regex("\"" | key | "\":\\s*([a-z]+|[][0-9,[:space:]-]*[]0-9])", json);
    if found === null then refuse("the seedgrow program's answer lacks ", format key);
    substring(found#1, json))

-- Only the program's numbers and commas reach "value", here and below.
integersOf = text -> for digits in select("-?[0-9]+", text) list value digits

-- Under a key: a list of integers, and a list of such lists.
numbersAt = (json, key) -> integersOf textAt(json, key)
rowsAt = (json, key) -> (
    rows := select("\\[([0-9,[:space:]-]*)\\]", "{$1}", substring(1, textAt(json, key)));
    if #rows > 0 then admit(asked, #rows, monomialCost(#value rows#0));
    apply(rows, value))

-- rawTerm is many times faster than R_row.
monomialsAt = (json, key, R) -> (
    one := raw 1_(coefficientRing R);
    for row in rowsAt(json, key) list
        new R from {rawTerm(raw R, one, rawMakeMonomial for j to #row - 1 list if row#j == 0 then continue else (j, row#j))})

-- The program takes only actions. This gives the orders and the weights of one whose invariant
-- exponents are the span of the seeds and of p times each unit vector.
actionOfSeeds = (seeds, p, n) -> (
    if n == 0 then return ({}, {});
    span := transpose matrix prepend(toList(n : 0), seeds);
    -- In the coordinates that "change" gives, the span is that of the columns of "diagonal".
    (diagonal, change) := smithNormalForm(span, ChangeMatrix => {true, false}, KeepZeroes => true);
    orders := for row in entries diagonal list gcd append(row, p);
    finite := positions(orders, d -> d > 1);
    -- The rows of "change" would do for the torus too, but may have huge entries.
    torus := if p == 0 then entries transpose syz transpose span else {};
    (join(apply(torus, row -> 0), orders_finite), join(torus, (entries change)_finite)))
