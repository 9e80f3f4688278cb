-- The package's own tests, and what is asked of a distributed package.
needsPackage("SeedGrow", LoadDocumentation => true)
-- Without the library, check would skip every test.
assert (options SeedGrow).OptionalComponentsPresent
check SeedGrow

hasExample = name -> any(lines toString examples makeDocumentTag("SeedGrow::" | name),
    line -> match(name, line) and not match("^--", line))
assert not hasExample "noSuchName"
for name in SeedGrow#"exported symbols" do if not hasExample toString name then error("no example for ", name)

-- Every method and option that the package adds has a page.
importFrom_Core {"fetchAnyRawDocumentation"}
hasPage = key -> (tag := makeDocumentTag key; fetchAnyRawDocumentation tag =!= null)
assert not hasPage "SeedGrow::no such page"
isOurs = key -> match("SeedGrow/", toString locate key)
added = select(unique flatten apply({GroupAction, DiagonalAction, RingOfInvariants}, T -> toList methods T), isOurs)
assert(#added > 10)
-- Of these two, Macaulay2's own page says all that there is to say, and "showing a ring..." the rest.
for key in added do if not member(key#0, {net, texMath}) and not hasPage key then error("no page for ", toString key)
for name in SeedGrow#"exported symbols" do if instance(value name, MethodFunctionWithOptions) then
    for key in keys options value name do if not hasPage [value name, key] then error("no page for ", name, ", ", key)
assert((options SeedGrow).Date =!= null and #(options SeedGrow).Authors == 1 and #(options SeedGrow).Keywords > 0)

-- With skew-commutative variables, every method that is not known to be right there is refused by name.
G = diagonalAction(matrix {{1,1,1}}, {2}, QQ[x,e,f, SkewCommutative => {e,f}])
samples = hashTable {GroupAction => G, DiagonalAction => G, RingOfInvariants => invariantRing G, List => {1}, ZZ => 2, Number => 1, RingElement => e*f}
isRight = key -> key === (dim, GroupAction) or key === (degreesRing, DiagonalAction) or member(key#0, {
    invariants, invariantRing, generatorCount, generatorTally, semiInvariants, hilbertIdeal, isInvariant, reynoldsOperator,
    action, ambient, cyclicFactors, generators, numgens, rank, ring, weights, net, texMath, symbol ^})
for key in unique flatten apply({GroupAction, DiagonalAction, RingOfInvariants}, T -> toList methods T) do if not isRight key then (
    ask = () -> key#0 unsequence apply(drop(key, 1), T -> samples#T);
    (failed, message) = capture("ask()", UserMode => true);
    if not failed or not match(toString key#0 | " does not take a ring with skew", message) then error("no refusal of ", toString key, message))

-- After reloads, each strategy still takes one step to whoever answers it.
for reload to 2 do (
    G = diagonalAction(matrix {{1,1}}, {2}, QQ[x,y]);
    before = ((value "seedGrowStatus")())#"answers";
    assert(#invariants G == 3);
    hilbertSeries invariantRing G;
    hilbertSeries invariantRing(G, Strategy => value "Elementary");
    assert(((value "seedGrowStatus")())#"answers" == before + 2);
    loadPackage("SeedGrow", Reload => true))
