-- The manual's pages on the series and the description of the invariant ring.

doc ///
Node
  Key
    "Hilbert series from the weights"
    (hilbertSeries, GroupAction)
    (hilbertSeries, GroupAction, List)
    (hilbertSeries, RingOfInvariants, List)
  Headline
    the series of the invariants, or of a weight, of a diagonal action
  Usage
    hilbertSeries G
    hilbertSeries(G, chi)
    hilbertSeries invariantRing(G, Strategy => Elementary)
  Description
    Text
      The series comes straight from the weights, in the grading of the ring, with no Gröbner basis.
      For a finite group its denominator has a factor for the least invariant power of each variable.
    Example
      R = QQ[x_1..x_4];
      G = diagonalAction(matrix {{1,0,1,0},{0,1,1,0}}, {3,3}, R);
      hilbertSeries G
    Text
      With a torus it has a factor for each generator, as InvariantRing's has, if there are at most 64 and the
      grading is by one integer. Otherwise it has just enough factors for the poles. {\tt Order} gives the first terms,
      which are in reach even where the rational function is not.
    Example
      H = diagonalAction(matrix {{1,1,-1,-1}}, R);
      hilbertSeries H
      hilbertSeries(H, Order => 7)
    Text
      A weight, given as for @TO semiInvariants@, asks for the series of the polynomials of that weight.
    Example
      hilbertSeries(H, {1})
    Text
      A multigraded series lies in the degrees ring of the ring. Here a group of order 2 acts on the Cox ring of a
      product of two lines.
    Example
      C = QQ[a,b,c,d, Degrees => {{1,0},{1,0},{0,1},{0,1}}];
      hilbertSeries diagonalAction(matrix {{0,1,0,1}}, {2}, C)
  Caveat
    Variables may have zero or negative degrees, but if an invariant has degree zero then the graded pieces are infinite,
    and the error names it. A ring that {\tt DegreeBound} may have cut short takes a Gröbner basis.
  SeeAlso
    "Molien series from the weights"
    "Hilbert function from the weights"

Node
  Key
    "one weight of an equivariant Hilbert series"
    (equivariantHilbertSeries, RingOfInvariants)
  Headline
    hilbertSeries(G, chi) gives the part of one weight, as a rational function
  Usage
    equivariantHilbertSeries S
    hilbertSeries(G, chi)
  Description
    Text
      For a ring, @TO equivariantHilbertSeries@ is InvariantRing's series of its action, which holds every weight.
      If you want one weight, ask for it alone.
    Example
      G = diagonalAction(matrix {{1,1,-1}}, QQ[x,y,z]);
      equivariantHilbertSeries(G, Order => 3)
      hilbertSeries(G, {1})
  SeeAlso
    "Hilbert series from the weights"

Node
  Key
    "Molien series from the weights"
    (molienSeries, DiagonalAction)
    (molienSeries, RingOfInvariants)
  Headline
    the Molien series of a diagonal action
  Usage
    molienSeries G
  Description
    Text
      This is the Hilbert series of the invariants, in lowest terms, as for a group of matrices. The field does not matter.
    Example
      molienSeries diagonalAction(matrix {{1,2}}, {3}, QQ[x,y])
  Caveat
    Common factors stay in a multigraded series, and in one whose denominator has a degree above 20000.
  SeeAlso
    "Hilbert series from the weights"

Node
  Key
    "Hilbert function from the weights"
    (hilbertFunction, ZZ, RingOfInvariants)
    (hilbertFunction, List, RingOfInvariants)
    (hilbertFunction, ZZ, GroupAction)
    (hilbertFunction, List, GroupAction)
  Headline
    the dimension of the invariants of one degree
  Usage
    hilbertFunction(d, S)
  Description
    Text
      For a diagonal action no monomial is listed, so the degree may be large.
    Example
      S = invariantRing(diagonalAction(matrix {{1,1,-1,-1}}, QQ[a..d]), Strategy => Elementary);
      hilbertFunction(4, S)
      hilbertFunction(10^12, S)
  Caveat
    The ring of an action that is neither diagonal nor abelian takes a Gröbner basis, and so does one that {\tt DegreeBound} may have cut short.
  SeeAlso
    "invariants of one degree"

Node
  Key
    "dimension and number of generators"
    (dim, RingOfInvariants)
    (numgens, RingOfInvariants)
  Headline
    the Krull dimension and the number of generators of a ring of invariants
  Usage
    dim S
    numgens S
  Description
    Text
      For a diagonal action neither needs a Gröbner basis.
    Example
      S = invariantRing(diagonalAction(matrix {{1,1,-1,-1}}, QQ[a..d]), Strategy => Elementary);
      dim S
      numgens S
  SeeAlso
    describeInvariants
    generatorCount

Node
  Key
    "degree of a ring of invariants"
    (degree, RingOfInvariants)
    (degree, GroupAction)
  Headline
    the degree of the defining ideal, from the weights
  Usage
    degree S
  Description
    Text
      This is {\tt degree definingIdeal S}, in which each variable has the degree of its generator. So it is the leading
      coefficient of the Hilbert series at 1, times the product of those degrees: here $2^3/2$.
    Example
      degree invariantRing(diagonalAction(matrix {{1,1}}, {2}, QQ[x,y]), Strategy => Elementary)
  SeeAlso
    "Hilbert series from the weights"

Node
  Key
    describeInvariants
    (describeInvariants, GroupAction)
    (describeInvariants, RingOfInvariants)
    [describeInvariants, Strategy]
    [describeInvariants, UseCoefficientRing]
  Headline
    the dimension, the class group and the Gorenstein property
  Usage
    describeInvariants G
  Inputs
    G:GroupAction
      or its ring of invariants
    Strategy => Symbol
      which can only be @TO Elementary@
    UseCoefficientRing => Boolean
      whether a torus over a finite field stands for its points over that field
  Outputs
    :HashTable
      with the keys {\tt "dimension"}, {\tt "class\_group"} and {\tt "gorenstein"}
  Description
    Text
      No generator is computed. The class group is given by its invariant factors, with a 0 for each $\ZZ$.
      In this action of $\ZZ/4$ the element of order 2 is a reflection, so the class group is only $\ZZ/2$.
    Example
      ring' = describeInvariants diagonalAction(matrix {{1,2}}, {4}, QQ[x,y]);
      (ring'#"dimension", ring'#"class_group", ring'#"gorenstein")
      (describeInvariants diagonalAction(matrix {{1,1,-1,-1}}, QQ[a..d]))#"class_group"

Node
  Key
    "primary invariants from the weights"
    (primaryInvariants, DiagonalAction)
    (primaryInvariants, RingOfInvariants)
  Headline
    primary invariants of a finite diagonal action
  Usage
    primaryInvariants G
  Description
    Text
      These are the least invariant powers of the variables, as in @TO "Hironaka decomposition from the weights"@.
    Example
      primaryInvariants diagonalAction(matrix {{1,2,3}}, {6}, QQ[x,y,z])
  Caveat
    Primary invariants that are not monomials can have lower degrees. {\tt Dade} changes nothing, and a
    {\tt DegreeVector} with other degrees is refused.

Node
  Key
    "Hilbert ideal from the weights"
    (hilbertIdeal, GroupAction)
    (hilbertIdeal, RingOfInvariants)
  Headline
    the ideal that the invariants of positive degree generate
  Usage
    hilbertIdeal G
  Description
    Text
      Its minimal generators are those of the invariant ring. {\tt DegreeLimit} keeps those up to a degree.
    Example
      G = diagonalAction(matrix {{1,2}}, {5}, QQ[x,y]);
      (hilbertIdeal G)_*
      (hilbertIdeal(G, DegreeLimit => 4))_*
  Caveat
    {\tt SubringLimit} changes nothing.

Node
  Key
    "invariants of one degree"
    (invariants, DiagonalAction, ZZ)
    (invariants, RingOfInvariants, ZZ)
    (invariants, DiagonalAction, List)
    (invariants, RingOfInvariants, List)
  Headline
    a basis of the invariants of one degree
  Usage
    invariants(G, d)
  Description
    Text
      These are all the invariant monomials of that degree or multidegree, whether or not they are generators,
      in the order of @TO basis@.
    Example
      invariants(diagonalAction(matrix {{1,2}}, {3}, QQ[x,y]), 6)
  SeeAlso
    "Hilbert function from the weights"
///
