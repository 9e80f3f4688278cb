-- SPDX-License-Identifier: MIT OR Apache-2.0
newPackage("SeedGrow",
    Version => "0.2.0",
    Date => "December 23, 2026",
    Authors => {{Name => "The seedgrow project"}},
    Headline => "fast invariants of diagonal group actions",
    Keywords => {"Representation Theory", "Group Theory", "Interfaces"},
    AuxiliaryFiles => true,
    -- The manual builds from saved output.
    CacheExampleOutput => true,
    UseCachedExampleOutput => true,
    PackageExports => {"InvariantRing"},
    PackageImports => {"ForeignFunctions", "MinimalPrimes"})

export {
    "Elementary",
    "generatorCount",
    "generatorTally",
    "growSeeds",
    "seedGrowStatus",
    "seedInvariants",
    "semiInvariants"}

exportMutable {
    "seedGrowDefault",
    "seedGrowMemory",
    "seedGrowThreads"}

importFrom_Core {"raw", "rawMakeMonomial", "rawTerm"}

load "./SeedGrow/questions.m2"
load "./SeedGrow/library.m2"
load "./SeedGrow/program.m2"
load "./SeedGrow/terms.m2"
load "./SeedGrow/fields.m2"
load "./SeedGrow/descent.m2"
load "./SeedGrow/matrices.m2"
load "./SeedGrow/actions.m2"
load "./SeedGrow/invariants.m2"
load "./SeedGrow/strategy.m2"
load "./SeedGrow/series.m2"
load "./SeedGrow/relations.m2"
load "./SeedGrow/products.m2"
load "./SeedGrow/ring.m2"
load "./SeedGrow/exterior.m2"

-- Only the package's own code can tell whether the library fits, so this is set after newPackage.
currentPackage.Options = currentPackage.Options ++ {OptionalComponentsPresent => canAnswer()}

beginDocumentation()

load "./SeedGrow/documentation.m2"
load "./SeedGrow/relations-documentation.m2"
load "./SeedGrow/ring-documentation.m2"
load "./SeedGrow/saved-examples.m2"
load "./SeedGrow/tests.m2"
load "./SeedGrow/relations-tests.m2"
load "./SeedGrow/ring-tests.m2"
