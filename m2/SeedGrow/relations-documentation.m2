-- The manual's pages on the relations among the generators.

doc ///
Node
  Key
    "relations from the weights"
    (definingIdeal, GroupAction)
  Headline
    the defining ideal of the invariant ring of a diagonal action
  Usage
    I = definingIdeal S
    I = definingIdeal G
  Description
    Text
      For a ring with the generators of @TO Elementary@, in any order, @TO definingIdeal@ needs no Gröbner basis. It gives
      a minimal set of binomials, in a ring with a variable $u_i$ for each generator and with that generator's degree.
      An action stands for its ring under that strategy.
    Example
      R = QQ[x_1..x_3]
      S = invariantRing(diagonalAction(matrix {{1,0,1},{0,1,1}}, {3,3}, R), Strategy => Elementary);
      gens S
      I = definingIdeal S
      I == ker map(R, ring I, gens S)
    Text
      The two terms of a binomial stand for the same invariant monomial. The binomials are in the order of those
      monomials, by total degree and then by exponents, and are the same in every release.
      The option {\tt Variable} names the variables, and the ideal is cached, as in InvariantRing.
      The variables are assigned too, unless the ring was made with @TO Elementary@ and their name holds something of yours.
    Example
      G = diagonalAction(matrix {{1,0,0,1,1},{1,1,0,0,0}}, {11,11}, QQ[a..e]);
      J = definingIdeal(invariantRing(G, Strategy => Elementary), Variable => "w");
      (numgens ring J, numgens J)
  Caveat
    A ring with $m$ generators has about $m^2/2$ relations, and Macaulay2 stores $m$ exponents for each term: about $6m^3$ bytes.
    An ideal that would pass @TO "seedGrowMemory"@ is refused. @TO relationCount@ can still count it, and the seedgrow program list it.

    For a group of matrices whose eigenvalues are not in the field, the relations are minimal but are not binomials.

    A ring that {\tt DegreeBound} may have cut short is left to InvariantRing, which needs a Gröbner basis. A bound of at
    least the product of the group's orders cuts nothing. A ring of another strategy is left to it too if @TO "seedGrowDefault"@ is {\tt "never"}.
  SeeAlso
    inGenerators

Node
  Key
    presentedRing
    (presentedRing, GroupAction)
    (presentedRing, RingOfInvariants)
    [presentedRing, Variable]
  Headline
    the ring of invariants as a quotient ring, with its Gröbner basis
  Usage
    Q = presentedRing S
  Inputs
    S:RingOfInvariants
      or its action
    Variable => String
      the name of the variables
  Outputs
    Q:Ring
      the quotient by {\tt definingIdeal S}
  Description
    Text
      A quotient ring needs a Gröbner basis, which the library finds with no S-pairs. The ideal keeps that basis.
    Example
      S = invariantRing(diagonalAction(matrix {{1,2,4}}, {7}, QQ[x,y,z]), Strategy => Elementary);
      Q = presentedRing S;
      (numgens Q, numgens ideal Q, numColumns gens gb ideal Q)
      Q_1 * Q_2
  Caveat
    The basis can be far larger than the minimal relations. Macaulay2 has to compute it, which may take long, if the generators
    are not those of @TO Elementary@ in its order; if the grading has torsion or gives them no heft vector; or for matrices whose
    eigenvalues are not in the field.
  SeeAlso
    "relations from the weights"

Node
  Key
    relationCount
    (relationCount, GroupAction)
    (relationCount, RingOfInvariants)
    [relationCount, DegreeBound]
    [relationCount, UseCoefficientRing]
    [relationCount, Strategy]
    relationTally
    (relationTally, GroupAction)
    (relationTally, RingOfInvariants)
    [relationTally, DegreeBound]
    [relationTally, UseCoefficientRing]
    [relationTally, Strategy]
  Headline
    the number of minimal relations, in all or by degree
  Usage
    relationCount G
    relationTally G
  Inputs
    G:GroupAction
      or its ring of invariants
    DegreeBound => ZZ
      the greatest total degree wanted
    UseCoefficientRing => Boolean
      as for @TO Elementary@
    Strategy => Symbol
      @TO Elementary@, the only one
  Description
    Text
      No relation is built. A relation's degree is the total degree of the invariant that its terms stand for.
    Example
      G = diagonalAction(matrix {toList(1..12)}, {13}, QQ[x_1..x_12]);
      relationCount G
      relationTally(G, DegreeBound => 7)
  SeeAlso
    "relations from the weights"

Node
  Key
    inGenerators
    (inGenerators, RingElement, RingOfInvariants)
    (inGenerators, Number, RingOfInvariants)
    (inGenerators, RingElement, GroupAction)
    (inGenerators, Number, GroupAction)
    [inGenerators, Variable]
  Headline
    write an invariant polynomial in the generators
  Usage
    p = inGenerators(f, S)
  Inputs
    f:RingElement
      an invariant
    S:RingOfInvariants
      of a diagonal action, or made with @TO Elementary@; or the action itself
    Variable => String
      the name of the variables; by default the one last used for {\tt S}, or {\tt "u"}
  Outputs
    p:RingElement
      in the ring of {\tt definingIdeal S}, which becomes {\tt f} when the generators are put for its variables
  Description
    Text
      From each term, the first generator that divides it is taken out, again and again. The defining ideal is not
      computed, and the variables of its ring are not assigned.
    Example
      R = QQ[x,y]
      S = invariantRing(diagonalAction(matrix {{1,2}}, {3}, R), Strategy => Elementary);
      gens S
      p = inGenerators((x^3 + y^3)^2 - 5*x*y, S)
      (map(R, ring p, gens S)) p
    Text
      For any other polynomial, the error names a term that is not invariant.
  Caveat
    A ring made with {\tt DegreeBound} may be a proper subring. A term that the rule above cannot write is then
    sought among all products of generators, which may take long. It is an error if there is none.
  SeeAlso
    "relations from the weights"
///
