-- Later versions of Macaulay2 warn of a package that has neither a home page nor a citation.
citation = if not Core.Dictionary#?"Citation" then "" else ///
  Citation
    @misc{SeedGrowSource,
      title = {{SeedGrow: fast invariants of diagonal group actions}},
      author = {{The seedgrow project}},
      howpublished = {A Macaulay2 package}}
///

doc(///
Node
  Key
    SeedGrow
  Headline
    fast invariants of diagonal group actions
  Description
    Text
      This package adds the strategy @TO Elementary@ to @TO "InvariantRing::InvariantRing"@. It finds the minimal
      monomial generators of the invariant ring of any diagonal action: of a finite abelian group, a torus, or both.
      The work is done by the library seedgrow.
    Example
      R = QQ[x_1..x_3]
      G = diagonalAction(matrix {{1,0,1},{0,1,1}}, {3,3}, R)
      S = invariantRing(G, Strategy => Elementary)
      gens S
    Text
      The relations among the generators and the Hilbert series come from the weights too, with no Gröbner basis.
    Example
      definingIdeal S
      hilbertSeries S
    Text
      The functions below take an action or its ring alike. The action is diagonal, or one of the
      @TO "abelian groups given by matrices"@. Some of them also take @TO "exterior algebras"@.

      An answer too large for Macaulay2 to hold is refused before it is built; see @TO "seedGrowMemory"@. You can still
      count the generators, list those of low degree, or take the series from the action itself.
    Example
      H = diagonalAction(matrix {toList(20:1) | {-1}}, {31}, QQ[y_1..y_21]);
      try invariants(H, Strategy => Elementary) else "too large"
      generatorTally H
      #invariants(H, Strategy => Elementary, DegreeBound => 10)
      hilbertSeries(H, Order => 7)
    Text
      Ctrl-C and @TO alarm@ stop the library at once, and free its memory. @TO cancelTask@ cannot: the task ends only when the
      library has answered. The library takes over SIGINT and SIGALRM for the length of a call, so if several tasks are calling
      it, a signal stops them all.

      On a Macaulay2 built without libffi, the {\tt seedgrow} program gives the same answers; see
      @TO seedGrowStatus@. If InvariantRing is reloaded, this package reloads itself and keeps its settings.
  References
    Arasha, Cassell, Dolorfino, Gandini, Novak, Qin and Strom, {\em An algorithm for invariants of elementary abelian groups}.
  Subnodes
    :Generators
    Elementary
    seedInvariants
    growSeeds
    "abelian groups given by matrices"
    "exterior algebras"
    "seedGrowDefault"
    :Beyond the list
    generatorCount
    generatorTally
    semiInvariants
    "relations from the weights"
    presentedRing
    relationCount
    inGenerators
    "Hilbert series from the weights"
    "one weight of an equivariant Hilbert series"
    "Molien series from the weights"
    "Hilbert function from the weights"
    "dimension and number of generators"
    "degree of a ring of invariants"
    describeInvariants
    "invariants of one degree"
    "Hilbert ideal from the weights"
    "primary invariants from the weights"
    "Hironaka decomposition from the weights"
    "testing invariance under a diagonal action"
    "showing a ring with many generators"
    :The library
    "seedGrowMemory"
    "seedGrowThreads"
    seedGrowStatus
/// | citation)

doc ///
Node
  Key
    Elementary
    (invariantRing, DiagonalAction)
    (invariants, RingOfInvariants)
  Headline
    the strategy that grows invariants from seeds
  Usage
    invariants(G, Strategy => Elementary)
    invariantRing(G, Strategy => Elementary)
  Description
    Text
      Gives the minimal monomial generators for a diagonal action {\tt G}, ordered by total degree and then by exponent
      list, whatever the field, the grading and the monomial order. The string {\tt "Elementary"} means the same, in any
      letter case. A name that neither package knows gets a warning and the default. For when the library answers
      in place of InvariantRing's own strategies, see @TO "seedGrowDefault"@.
    Example
      R = QQ[a..d]
      invariants(diagonalAction(matrix {{1,2,3,5}}, {6}, R), Strategy => Elementary)
      T = diagonalAction(matrix {{1,2,-1,-3}}, R)
      invariants(T, Strategy => "Elementary")
    Text
      {\tt DegreeBound} keeps the generators up to a total degree (the sum of the exponents, whatever the grading of
      the ring), and the search goes no further. InvariantRing's own strategies ignore it on a diagonal action.
    Example
      invariants(T, Strategy => Elementary, DegreeBound => 3)
    Text
      Over a field of $q$ elements, {\tt UseCoefficientRing => true} turns each torus factor into $\ZZ/(q-1)$,
      whether the field was made with @TO GF@, @TO toField@ or @TO frac@.
      It is ignored, with a message, if the order of a cyclic factor does not divide $q-1$. Over an infinite field it does nothing.
    Example
      S = (GF 4)[x,y]
      invariants(diagonalAction(matrix {{1,-1}}, S), Strategy => Elementary, UseCoefficientRing => true)
  Caveat
    Weyl algebras and rings with {\tt Inverses => true} are refused. A call without this strategy goes to InvariantRing there.

    The weights of a cyclic factor may have any size and sign, and its order may be up to $2^{31}-1$. Those of a torus must
    fit in 64 bits. An exponent or a degree that the ring cannot store gives Macaulay2's error "monomial overflow".

Node
  Key
    seedInvariants
    (seedInvariants, GroupAction)
    (seedInvariants, RingOfInvariants)
    [seedInvariants, UseCoefficientRing]
    [seedInvariants, Strategy]
  Headline
    the first step: seeds of a diagonal action
  Usage
    seedInvariants G
  Inputs
    G:GroupAction
      or its ring of invariants
    UseCoefficientRing => Boolean
      as for @TO Elementary@
    Strategy => Symbol
      @TO Elementary@, the only one
  Outputs
    :List
      of monomials, or of exponent lists if {\tt G} has a torus
  Description
    Text
      For $(\ZZ/p)^k$ the seeds are a basis of the kernel of the weight matrix mod $p$: one for each column without a
      pivot, with exponent 1 there.
    Example
      R = QQ[a..d]
      seedInvariants diagonalAction(matrix {{1,1,1,1},{0,0,1,1}}, {5,5}, R)
    Text
      For any other group they are a triangular basis of the lattice of invariant exponents. With a torus, exponents
      may be negative, so each seed is a list.
    Example
      seedInvariants diagonalAction(matrix {{1,2,3,5}}, {6}, R)
      seedInvariants diagonalAction(matrix {{1,2,-1,-3}}, R)
  SeeAlso
    growSeeds

Node
  Key
    growSeeds
    (growSeeds, List, ZZ, PolynomialRing)
    [growSeeds, DegreeBound]
    [growSeeds, Strategy]
  Headline
    the second step: grow seeds into minimal generators
  Usage
    growSeeds(L, p, R)
  Inputs
    L:List
      of seeds, each a monomial of {\tt R} or a list of exponents; they need not be independent
    p:ZZ
      such that the $p$-th power of every variable is invariant, or 0
    R:PolynomialRing
    DegreeBound => ZZ
      the greatest total degree wanted
    Strategy => Symbol
      @TO Elementary@, the only one
  Outputs
    :List
      the minimal monomials in the group generated by the seeds and the $p$-th powers of the variables
  Description
    Text
      Take for {\tt p} the exponent of a finite group, and 0 if there is a torus.
    Example
      R = QQ[a,b,c]
      L = seedInvariants diagonalAction(matrix {{1,0,1},{0,1,1}}, {3,3}, R)
      growSeeds(L, 3, R)
      growSeeds({{1,0,1},{-2,1,0}}, 0, R)
  SeeAlso
    seedInvariants

Node
  Key
    generatorCount
    (generatorCount, GroupAction)
    (generatorCount, RingOfInvariants)
    (generatorCount, GroupAction, List)
    (generatorCount, RingOfInvariants, List)
    [generatorCount, DegreeBound]
    [generatorCount, UseCoefficientRing]
    [generatorCount, Strategy]
  Headline
    the number of minimal generators
  Usage
    generatorCount G
    generatorCount(G, w)
  Inputs
    G:GroupAction
      or its ring of invariants
    w:List
      a weight, to count its @TO semiInvariants@
    DegreeBound => ZZ
      the greatest total degree wanted
    UseCoefficientRing => Boolean
      as for @TO Elementary@
    Strategy => Symbol
      @TO Elementary@, the only one
  Outputs
    :ZZ
  Description
    Text
      No monomial is built, so this reaches far beyond what could be listed.
    Example
      R = QQ[x_1..x_60];
      generatorCount diagonalAction(matrix {toList(60:1)}, {101}, R)
  SeeAlso
    generatorTally

Node
  Key
    generatorTally
    (generatorTally, GroupAction)
    (generatorTally, RingOfInvariants)
    (generatorTally, GroupAction, List)
    (generatorTally, RingOfInvariants, List)
    [generatorTally, DegreeBound]
    [generatorTally, UseCoefficientRing]
    [generatorTally, Strategy]
  Headline
    the number of minimal generators in each degree
  Usage
    generatorTally G
    generatorTally(G, w)
  Inputs
    G:GroupAction
      or its ring of invariants
    w:List
      a weight, to count its @TO semiInvariants@
    DegreeBound => ZZ
      the greatest total degree wanted
    UseCoefficientRing => Boolean
      as for @TO Elementary@
    Strategy => Symbol
      @TO Elementary@, the only one
  Outputs
    :Tally
      from total degrees to numbers of generators
  Description
    Text
      The greatest degree is the Noether number of the action.
    Example
      R = QQ[x_1..x_6];
      t = generatorTally diagonalAction(matrix {{1,2,3,4,5,6}}, {7}, R)
      max keys t
  SeeAlso
    generatorCount

Node
  Key
    semiInvariants
    (semiInvariants, GroupAction, List)
    (semiInvariants, RingOfInvariants, List)
    [semiInvariants, DegreeBound]
    [semiInvariants, UseCoefficientRing]
    [semiInvariants, Strategy]
  Headline
    the minimal monomials of a given weight
  Usage
    semiInvariants(G, w)
  Inputs
    G:GroupAction
      or its ring of invariants
    w:List
      of integers, one for each row of weights, the torus rows first
    DegreeBound => ZZ
      the greatest total degree wanted
    UseCoefficientRing => Boolean
      as for @TO Elementary@
    Strategy => Symbol
      @TO Elementary@, the only one
  Outputs
    :List
      of monomials, which generate the polynomials of weight {\tt w} as a module over the invariants
  Description
    Text
      The monomial $x^a$ has weight $Wa$, each finite row taken modulo its order. So a variable has the weight in its
      own column, with no change of sign. Weight zero gives 1, and a weight that no monomial has gives nothing.
      For a weight of a group of matrices, see @TO "abelian groups given by matrices"@.
    Example
      R = QQ[x,y]
      G = diagonalAction(matrix {{2,4}}, {10}, R)
      semiInvariants(G, {2})
      semiInvariants(G, {0})
      semiInvariants(G, {1})

Node
  Key
    "Hironaka decomposition from the weights"
    (hironakaDecomposition, DiagonalAction)
    (hironakaDecomposition, RingOfInvariants)
    (secondaryInvariants, List, DiagonalAction)
    (secondaryInvariants, List, RingOfInvariants)
  Headline
    primary and secondary invariants of a finite diagonal action
  Usage
    (P, S) = hironakaDecomposition G
    S = secondaryInvariants(P, G)
  Description
    Text
      The primary invariants {\tt P} are the least invariant powers of the variables. The secondary ones {\tt S} are the
      invariant monomials that none of those divides: for $(\ZZ/p)^k$, all combinations of the seeds.
      The invariant ring is free over the algebra generated by {\tt P}, with basis {\tt S}.
    Example
      R = QQ[x_1..x_3]
      G = diagonalAction(matrix {{1,0,1},{0,1,1}}, {3,3}, R);
      hironakaDecomposition G
      secondaryInvariants(primaryInvariants G, G)
  Caveat
    {\tt DegreeVector} is refused, and so are other primary invariants.

Node
  Key
    "seedGrowDefault"
  Headline
    when the library answers in place of InvariantRing's default
  Usage
    seedGrowDefault = "repair"
    seedGrowDefault = "always"
    seedGrowDefault = "never"
  Description
    Text
      This applies to {\tt invariants G}, {\tt invariantRing G} and {\tt R^G} for a diagonal action {\tt G}.

      The default of InvariantRing 2.5 has code of its own for $(\ZZ/p)^k$, which silently gives a wrong list on some
      actions: on this one, just 1. Under {\tt "repair"}, the initial setting, the library answers wherever that code
      would run. Where the default was right, the list and its order are the same, and like the default it ignores
      {\tt DegreeBound}. In a ring that is not standard graded, the library also replaces a wrong list from any of
      InvariantRing's strategies, {\tt "DerksenGandini"} included. These calls are not counted by @TO seedGrowStatus@. If the library is missing, there
      is a warning and the strategy {\tt "DerksenGandini"} answers. SeedGrow tries the default on a few known actions,
      and leaves it alone if it is right on them. A ring that @TO Elementary@ refuses is always left to InvariantRing.
    Example
      R = QQ[a..d]
      invariants diagonalAction(matrix {{1,2,0,2},{2,1,1,1}}, {3,3}, R)
    Text
      Under {\tt "always"}, @TO Elementary@ is the default strategy for every diagonal action that it takes.
    Example
      seedGrowDefault = "always"
      R^(diagonalAction(matrix {{1,2,-1,-3}}, R))
      seedGrowDefault = "repair"
    Text
      {\tt "never"} turns all this off, and leaves the default to InvariantRing, faults included.

Node
  Key
    "abelian groups given by matrices"
  Headline
    the strategy Elementary for a finiteAction
  Usage
    invariants(G, Strategy => Elementary)
    invariantRing(G, Strategy => Elementary)
  Description
    Text
      Diagonal matrices of finite order are a diagonal action, and give monomials.
    Example
      R = ZZ/7[x,y,z]
      invariants(finiteAction({diagonalMatrix {2,4,1}, diagonalMatrix {1,1,-1}}, R), Strategy => Elementary)
    Text
      Commuting matrices whose eigenvalues lie in the field are diagonalised together. The minimal generators are then
      products of their common eigenvectors, in order of degree. {\tt DegreeBound} is honoured.
    Example
      shift = matrix {{0,1,0},{0,0,1},{1,0,0}}
      netList invariants(finiteAction(shift, R), Strategy => Elementary)
    Text
      Over $\QQ$, @TT "ZZ/p"@ or @TO GF@ the eigenvalues need not lie in the field. The products are then taken over an
      extension, and their coordinates are minimal generators over your own field.
    Example
      S = invariantRing(finiteAction(shift, QQ[x,y,z]), Strategy => Elementary);
      netList gens S
      definingIdeal S
      hilbertSeries S
    Text
      A weight is the list of the scalars by which the matrices act, as elements of the field.
    Example
      semiInvariants(finiteAction(matrix {{0,1},{1,0}}, QQ[x,y]), {-1_QQ})
  Caveat
    Any other group is refused, and the error says why: it is not abelian, the characteristic divides its order, or a field
    of another kind lacks a root of unity. InvariantRing's default takes groups that are not abelian.

    If the eigenvalues are not in the field, the relations are not binomials, the class group is that of the ring over your
    field, and @TO seedInvariants@ is refused. If that field is finite, a matrix may have order up to 100,000.

    InvariantRing has its own methods for {\tt molienSeries G}, {\tt primaryInvariants G}, {\tt hironakaDecomposition G},
    {\tt secondaryInvariants(P, G)}, {\tt invariants(G, d)} and {\tt isInvariant(f, G)}, and those answer. For ours, ask about the ring.

Node
  Key
    "exterior algebras"
  Headline
    diagonal actions on skew-commutative variables
  Description
    Text
      @TO diagonalAction@ takes a ring in which all or some variables are skew-commutative, with a column of weights for
      every variable. @TO Elementary@ is then the default and only strategy, whatever @TO "seedGrowDefault"@ says.
    Example
      R = QQ[x,e,f, SkewCommutative => {e,f}]
      G = diagonalAction(matrix {{1,1,1}}, {2}, R)
      invariants(G, Strategy => Elementary)
      semiInvariants(G, {1})
      generatorCount diagonalAction(matrix {toList(40:1)}, {7}, QQ[v_1..v_40, SkewCommutative => true])
    Text
      @TO invariantRing@, @TO generatorTally@, @TO hilbertIdeal@, @TO isInvariant@ and @TO "invariants of one degree"@ answer too.
  Caveat
    Seeds, relations, @TO inGenerators@, series, {\tt dim S}, {\tt degree S}, @TO describeInvariants@, and primary and secondary
    invariants are refused. So is a group of matrices.

    InvariantRing alone takes a column for each commuting variable only. Such an action is left to it.

Node
  Key
    "testing invariance under a diagonal action"
    (isInvariant, Number, DiagonalAction)
    (isInvariant, Number, RingOfInvariants)
    (isInvariant, RingElement, RingOfInvariants)
  Headline
    isInvariant looks at every term
  Usage
    isInvariant(f, G)
  Description
    Text
      InvariantRing's own method can miss a term after the first, and fails on 0. This package replaces it.
    Example
      R = QQ[a,b]
      G = diagonalAction(matrix {{1,1}}, {3}, R)
      isInvariant(a^3 + b, G)
      isInvariant(a^3 + a*b^2, G)
      isInvariant(0, G)

Node
  Key
    "showing a ring with many generators"
  Headline
    net and texMath of a large ring of invariants
  Description
    Text
      A ring of invariants with more than 200 generators is shown by the first and last few, and their number.
    Example
      S = invariantRing(diagonalAction(matrix {{1,1,1}}, {100}, QQ[a,b,c]), Strategy => Elementary)
      (gens S)#1000

Node
  Key
    "seedGrowMemory"
  Headline
    the memory budget of each call, in bytes
  Usage
    seedGrowMemory = n
  Description
    Text
      The budget covers the library's work and the monomials that Macaulay2 would build from its answer, reckoned at
      1,000 bytes each and 10 more for each variable. A call that would pass it stops with an error, before any is built. Each
      call has the whole budget, whatever earlier answers the session still holds. The default, 0, stands for a share of what the process may use. Where
      {\tt GC_MAXIMUM_HEAP_SIZE} caps Macaulay2's heap, an answer may also take no more than half of what is left there.
    Example
      G = diagonalAction(matrix {toList(12:1)}, {7}, QQ[x_1..x_12]);
      seedGrowMemory = 10^7
      try invariants(G, Strategy => Elementary) else "too large"
      generatorCount G
      seedGrowMemory = 0

Node
  Key
    "seedGrowThreads"
  Headline
    the most threads that each call may use
  Usage
    seedGrowThreads = n
  Description
    Text
      The default, 0, stands for every core. The answer does not depend on it.
    Example
      seedGrowThreads = 1
      generatorCount diagonalAction(matrix {toList(12:1)}, {7}, QQ[x_1..x_12])
      seedGrowThreads = 0

Node
  Key
    seedGrowStatus
  Headline
    which library is in use, and whether it has answered
  Usage
    seedGrowStatus()
  Outputs
    :HashTable
      with the path of the {\tt "library"}, its {\tt "version"}, and the number of its {\tt "answers"} in this process
  Description
    Text
      The library is the file named by the environment variable {\tt SEEDGROW_LIBRARY}, or else the one installed with
      this package. InvariantRing alone takes any strategy without complaint, and the count tells the two apart.
      It leaves out the calls in which the library only stood in for a faulty default; see @TO "seedGrowDefault"@.

      A Macaulay2 that was built without libffi, or for 32 bits, cannot call a library. There the {\tt "library"} is the
      {\tt seedgrow} program: the one named by {\tt SEEDGROW_PROGRAM}, the one installed with this package, or the one on
      {\tt PATH}.
    Example
      (seedGrowStatus())#"answers"
      invariants(diagonalAction(matrix {{1,1}}, {2}, QQ[x,y]), Strategy => Elementary)
      (seedGrowStatus())#"answers"
///
