-- Runs the examples of docs/macaulay2.md. A comment is what its line gives, and may go on below.
page = get(currentFileDirectory | "../../docs/macaulay2.md")
squeezed = text -> replace("[[:space:]]", "", text)
compared = 0

for block in select("```m2\n([^`]*)```", "$1", page) do for statement in select("^[^ \n].*(\n +--.*)*", block) do (
    parts := separate("--", statement);
    result := value parts#0;
    if #parts == 1 then continue;
    if not member(squeezed concatenate drop(parts, 1), squeezed \ {toString result, toString net result}) then
        error(parts#0, " gives ", toString result);
    compared = compared + 1)
assert(compared >= 10 and (seedGrowStatus())#"answers" > 0)

for name in SeedGrow#"exported symbols" | SeedGrow#"exported mutable symbols" do
    if not match(toString name, page) then error("the page lacks ", name)
