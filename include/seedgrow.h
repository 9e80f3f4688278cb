// seedgrow: the minimal monomial generators of the invariant ring of a diagonal group action.
// Link with -lseedgrow. SPDX-License-Identifier: MIT OR Apache-2.0
//
// These rules hold for every function.
//
// - Outputs are written only on SEEDGROW_OK, and must not overlap. After any other status,
//   seedgrow_last_error() names the cause.
// - A handle that you are given is yours, to free once with its type's _free function, which
//   ignores NULL. It does not depend on the arrays or the handles that it was made from.
// - Matrices are stored row by row. Lengths and capacities count entries, not bytes.
// - An array of length 0 may be NULL, and so may the options of a computation. So may an output
//   that you do not want, of the _shape functions, seedgrow_counts_get, seedgrow_fraction_term,
//   seedgrow_hironaka and seedgrow_action_lineality. Any other NULL is SEEDGROW_INVALID, unless
//   the function says otherwise.
// - Threads may make calls at once, and so may the child of a fork. The library's own threads
//   end before a call returns. It prints nothing, and installs no signal handler unless asked to.

#ifndef SEEDGROW_H
#define SEEDGROW_H

// Emitted by cbindgen from src/ffi. Edit that, then run `make header`.

#include <stddef.h>
#include <stdint.h>

#define SEEDGROW_VERSION "0.2.0"
#define SEEDGROW_VERSION_MAJOR 0
#define SEEDGROW_VERSION_MINOR 2
#define SEEDGROW_VERSION_PATCH 0

// How a call ended. The numbers are fixed, and later releases may add to them.
typedef enum {
  // The answer is whole.
  SEEDGROW_OK = 0,
  // An argument is wrong, or does not apply to this call.
  SEEDGROW_INVALID = 1,
  // The input or the answer is past one of the library's limits.
  SEEDGROW_LIMIT = 2,
  // The memory budget ran out, or an allocation or a thread could not be had.
  SEEDGROW_MEMORY = 3,
  // A monitor or a callback stopped the call.
  SEEDGROW_CANCELLED = 4,
  // A bug in seedgrow. The process and its handles are unharmed.
  SEEDGROW_INTERNAL = 5,
} seedgrow_status;

// A diagonal action: a matrix W of weights, with a column for each variable and an order for each
// row. The monomial x^a is invariant when each row of W a is 0 modulo its order. Order 0 marks a
// torus row, which must give 0 exactly. Threads may share an action.
typedef struct seedgrow_action seedgrow_action;

// A list of relations. Each is a binomial in the generators, which are numbered from 0 as
// seedgrow_generators lists them with the same options. Threads may share it.
typedef struct seedgrow_binomials seedgrow_binomials;

// A list of entries (degree, count), ascending by degree. Counts have any size, so they are read
// as decimal text. Threads may share it.
typedef struct seedgrow_counts seedgrow_counts;

// The dimension, the class group and the Gorenstein property of an invariant ring. Threads may
// share it.
typedef struct seedgrow_description seedgrow_description;

// A Hilbert series as a numerator over a product of factors 1 - t^e, or its first terms over no
// factor. Each degree has one entry for each row of the grading: that number is the rank.
// Coefficients have any size and sign, so they are read as decimal text. Threads may share it.
typedef struct seedgrow_fraction seedgrow_fraction;

// Cancels the calls whose options hold it, and shows their progress. Any thread may use it.
typedef struct seedgrow_monitor seedgrow_monitor;

// A list of monomials in canonical order: by total degree, then by exponent list, ascending.
// Threads may share it.
typedef struct seedgrow_monomials seedgrow_monomials;

// Settings for a computation; NULL in its place means the defaults. A value is checked by the call
// that uses it. Threads may share options while none of them is calling a setter.
typedef struct seedgrow_options seedgrow_options;

// A lattice of exponents: the span of some vectors, the seeds, plus modulus * Z^n. Threads may
// share it.
typedef struct seedgrow_seeds seedgrow_seeds;

// Takes a batch of `count` generators, one a row, which last until it returns. A batch has at least
// one, and in this release fewer than 8192 + `variables` exponents in all. It returns 0 to go
// on, or else it is not called again and the stream ends with SEEDGROW_CANCELLED. It may run on a
// thread of the library's, but never on two at once. It must not throw or longjmp.
typedef int (*seedgrow_callback)(void *context,
                                 const uint32_t *exponents,
                                 size_t count,
                                 size_t variables);

// Takes a batch of at least one relation, which lasts until it returns and is not to be freed.
// In all else it is like seedgrow_callback.
typedef int (*seedgrow_binomials_callback)(void *context, const seedgrow_binomials *batch);

// Takes a batch of at least one generator, which lasts until it returns and is not to be freed. In
// all else it is like seedgrow_callback.
typedef int (*seedgrow_monomials_callback)(void *context, const seedgrow_monomials *batch);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The release of the library in use, such as "1.2.3". SEEDGROW_VERSION is that of the header.
const char *seedgrow_version(void);

// Why the calling thread's latest failed call failed, in UTF-8; "" if none has. The text belongs
// to the library, and lasts until this thread has another failure or ends.
const char *seedgrow_last_error(void);

// Makes options that hold the defaults.
seedgrow_status seedgrow_options_new(seedgrow_options **out);

// Frees options.
void seedgrow_options_free(seedgrow_options *options);

// Uses at most this many threads; 0, the default, is one for each processor. The answer does not
// depend on it.
seedgrow_status seedgrow_options_set_threads(seedgrow_options *options, size_t threads);

// Sets each call's memory budget, past which it stops with SEEDGROW_MEMORY; 0, the default, is a
// share of what the process may use.
seedgrow_status seedgrow_options_set_max_memory(seedgrow_options *options, uint64_t bytes);

// Reads the budget in force, in bytes: the one that was set, or the default.
seedgrow_status seedgrow_options_max_memory(const seedgrow_options *options, uint64_t *bytes);

// Charges the budget this much more for each monomial of a list, for the copy that you will make.
// A list that you could not hold is then refused early. The default is 0.
seedgrow_status seedgrow_options_set_monomial_cost(seedgrow_options *options, uint64_t bytes);

// Keeps only the generators of at most this total degree, and prunes the search to match. 0 is a
// bound like any other.
seedgrow_status seedgrow_options_set_max_degree(seedgrow_options *options, uint64_t degree);

// Removes the degree bound.
seedgrow_status seedgrow_options_unset_max_degree(seedgrow_options *options);

// Keeps only the generators whose exponents are at most `bounds`, and prunes the search to match.
// There is one bound for all the variables, or one for each, and UINT32_MAX is none. A `length` of
// 0 removes them. Any call that is not for generators is then SEEDGROW_INVALID, seeds aside.
seedgrow_status seedgrow_options_set_max_exponents(seedgrow_options *options,
                                                   const uint32_t *bounds,
                                                   size_t length);

// Asks for semi-invariants in place of invariants: the minimal x^a with W a = `character`, modulo
// the orders. It has an entry for each of the action's `rows`. The zero character gives the
// monomial 1, and one that no monomial has gives nothing.
seedgrow_status seedgrow_options_set_character(seedgrow_options *options,
                                               const int64_t *character,
                                               size_t rows);

// Removes the character, and so asks for invariants again.
seedgrow_status seedgrow_options_unset_character(seedgrow_options *options);

// Computes only part `index` (from 0) of `count` disjoint parts, which together are the answer.
// The parts do not depend on the threads or the CPU, but may change between releases. Part 0 of 1,
// the default, is the whole answer.
seedgrow_status seedgrow_options_set_shard(seedgrow_options *options,
                                           uint64_t index,
                                           uint64_t count);

// Has calls obey and report to `monitor`. The two handles may be freed in either order.
seedgrow_status seedgrow_options_set_monitor(seedgrow_options *options,
                                             const seedgrow_monitor *monitor);

// Removes the monitor.
seedgrow_status seedgrow_options_unset_monitor(seedgrow_options *options);

// Unless `on` is 0, the default, lets SIGINT and SIGALRM stop a call. This is for interpreters
// whose handlers only set a flag. Each call then replaces those two handlers while it runs, unless
// the signal is ignored. A signal cancels every such call under way, and is raised again with
// your handlers back in place. These calls neither obey nor report to a monitor.
seedgrow_status seedgrow_options_set_interruptible(seedgrow_options *options, int on);

// Unless `on` is 0, the default, lets seedgrow_action_seeds give seeds with an entry past 64 bits.
// They grow like any others, but reading them is SEEDGROW_LIMIT.
seedgrow_status seedgrow_options_set_wide_seeds(seedgrow_options *options, int on);

// Makes a monitor.
seedgrow_status seedgrow_monitor_new(seedgrow_monitor **out);

// Frees a monitor.
void seedgrow_monitor_free(seedgrow_monitor *monitor);

// Stops the calls that use `monitor`, now or later, with SEEDGROW_CANCELLED. It cannot be undone:
// give the next call a new monitor. Returns at once, and ignores NULL. This is the one function
// that a signal handler may call.
void seedgrow_monitor_cancel(const seedgrow_monitor *monitor);

// Reads how many generators the latest call has found so far. It may lag, so it is for display,
// and is not a count of the answer.
seedgrow_status seedgrow_monitor_found(const seedgrow_monitor *monitor, uint64_t *found);

// Makes an action from `rows` orders and a `rows` by `variables` matrix. Weights may be negative
// or unreduced.
seedgrow_status seedgrow_action_new(const uint64_t *orders,
                                    const int64_t *weights,
                                    size_t rows,
                                    size_t variables,
                                    seedgrow_action **out);

// Makes the action with a variable for each nonzero element of the finite group that has these
// `rows` orders. The columns ascend lexicographically, the last row changing fastest.
seedgrow_status seedgrow_action_all_weights(const uint64_t *orders,
                                            size_t rows,
                                            seedgrow_action **out);

// Frees an action.
void seedgrow_action_free(seedgrow_action *action);

// Finds the seeds of an action, whose lattice holds the invariant exponents. For (Z/p)^k they are
// a basis of the kernel of W mod p, and the modulus is p. For other groups they are a triangular
// basis of the lattice, and the modulus is 0; with a torus, entries may be negative.
//
// Seeds found with a character in the options also grow to its semi-invariants. An entry past
// 64 bits is SEEDGROW_LIMIT, unless the options allow wide seeds.
seedgrow_status seedgrow_action_seeds(const seedgrow_action *action,
                                      const seedgrow_options *options,
                                      seedgrow_seeds **out);

// Makes seeds of your own from the rows of a `count` by `variables` matrix. They need not be
// independent, and the modulus may be composite, or 0 for the span alone.
seedgrow_status seedgrow_seeds_new(uint64_t modulus,
                                   const int64_t *vectors,
                                   size_t count,
                                   size_t variables,
                                   seedgrow_seeds **out);

// Frees seeds.
void seedgrow_seeds_free(seedgrow_seeds *seeds);

// Reads the modulus, the number of seeds and the length of each.
seedgrow_status seedgrow_seeds_shape(const seedgrow_seeds *seeds,
                                     uint64_t *modulus,
                                     size_t *count,
                                     size_t *variables);

// Copies the seeds, one a row, to `vectors`, whose `capacity` is at least count * variables.
seedgrow_status seedgrow_seeds_copy(const seedgrow_seeds *seeds, int64_t *vectors, size_t capacity);

// Grows seeds to the minimal generators: the nonzero a >= 0 in their lattice that lie above no
// other. With a character in the options it gives the semi-invariants; the seeds must then have
// been found with the same character, or it is SEEDGROW_INVALID.
seedgrow_status seedgrow_grow(const seedgrow_seeds *seeds,
                              const seedgrow_options *options,
                              seedgrow_monomials **out);

// Finds the minimal generators: seedgrow_action_seeds and seedgrow_grow in one call.
seedgrow_status seedgrow_generators(const seedgrow_action *action,
                                    const seedgrow_options *options,
                                    seedgrow_monomials **out);

// Finds a Hironaka decomposition for a finite action: the invariant ring is a free module, with
// the secondary invariants as its basis, over the ring of the primary ones, which are the least
// invariant pure powers. A degree bound, character or shard is SEEDGROW_INVALID.
seedgrow_status seedgrow_hironaka(const seedgrow_action *action,
                                  const seedgrow_options *options,
                                  seedgrow_monomials **primary,
                                  seedgrow_monomials **secondary);

// Frees a list of monomials.
void seedgrow_monomials_free(seedgrow_monomials *monomials);

// Reads the number of monomials and the number of variables.
seedgrow_status seedgrow_monomials_shape(const seedgrow_monomials *monomials,
                                         size_t *count,
                                         size_t *variables);

// Copies `count` monomials, one a row and starting at index `first`, to `exponents`, whose
// `capacity` is at least count * variables.
seedgrow_status seedgrow_monomials_copy(const seedgrow_monomials *monomials,
                                        size_t first,
                                        size_t count,
                                        uint32_t *exponents,
                                        size_t capacity);

// Hands what seedgrow_grow would list to `callback`, each generator once, as it is found and in no
// promised order. `context` is passed on untouched. The batches are the whole answer only if the
// status is SEEDGROW_OK.
seedgrow_status seedgrow_grow_stream(const seedgrow_seeds *seeds,
                                     const seedgrow_options *options,
                                     seedgrow_callback callback,
                                     void *context);

// Streams the minimal generators: seedgrow_action_seeds and seedgrow_grow_stream in one call.
seedgrow_status seedgrow_stream(const seedgrow_action *action,
                                const seedgrow_options *options,
                                seedgrow_callback callback,
                                void *context);

// Counts by degree what seedgrow_grow would list, storing no list where the search needs none.
// Only degrees that occur have an entry, so the last is the Noether number.
seedgrow_status seedgrow_grow_count(const seedgrow_seeds *seeds,
                                    const seedgrow_options *options,
                                    seedgrow_counts **out);

// Counts the minimal generators: seedgrow_action_seeds and seedgrow_grow_count in one call.
seedgrow_status seedgrow_count(const seedgrow_action *action,
                               const seedgrow_options *options,
                               seedgrow_counts **out);

// Deprecated, though it keeps working: seedgrow_hilbert_series takes any action.
//
// Finds the Hilbert series of a finite action's invariant ring, as a rational function in t.
// `numerator` gets the nonzero terms count * t^degree. `denominator`, whose `capacity` is at least
// the number of variables, gets an e for each, and stands for the product of the (1 - t^e).
//
// `degrees` holds a positive degree for each of the `variables`; pass NULL and 0 for all 1.
// A degree bound, character or shard is SEEDGROW_INVALID.
seedgrow_status seedgrow_series(const seedgrow_action *action,
                                const uint32_t *degrees,
                                size_t variables,
                                const seedgrow_options *options,
                                seedgrow_counts **numerator,
                                uint64_t *denominator,
                                size_t capacity);

// Deprecated, though it keeps working: seedgrow_hilbert_terms takes any grading.
//
// Finds the dimensions of any action's invariant ring in degrees 0 to `terms` - 1. Each degree has
// an entry, even if its count is 0. `degrees` and the options are as for seedgrow_series.
seedgrow_status seedgrow_series_terms(const seedgrow_action *action,
                                      const uint32_t *degrees,
                                      size_t variables,
                                      size_t terms,
                                      const seedgrow_options *options,
                                      seedgrow_counts **out);

// Frees counts.
void seedgrow_counts_free(seedgrow_counts *counts);

// Reads the number of entries.
seedgrow_status seedgrow_counts_length(const seedgrow_counts *counts, size_t *length);

// Reads the entry at `index`. Release `*count` with free().
seedgrow_status seedgrow_counts_get(const seedgrow_counts *counts,
                                    size_t index,
                                    uint64_t *degree,
                                    char **count);

// Reads the sum of the counts. Release `*total` with free().
seedgrow_status seedgrow_counts_total(const seedgrow_counts *counts, char **total);

// Finds a minimal set of relations among the generators. They come in the canonical order of the
// monomials that they stand for, and are the same in every release. A degree bound applies to
// those monomials, and the monomial cost is charged for both terms of each relation. A character
// or a shard is SEEDGROW_INVALID. A monitor counts the generators, and then the relations from 0.
seedgrow_status seedgrow_relations(const seedgrow_action *action,
                                   const seedgrow_options *options,
                                   seedgrow_binomials **out);

// Finds the reduced Groebner basis of the relations, as seedgrow_relations finds a minimal set. The
// order is reverse lexicographic: of two terms of one degree, the smaller has more of the last
// generator in which they differ. Each first term is the leading one.
seedgrow_status seedgrow_groebner_basis(const seedgrow_action *action,
                                        const seedgrow_options *options,
                                        seedgrow_binomials **out);

// Counts by degree what seedgrow_relations would list, with no list of relations.
seedgrow_status seedgrow_relations_count(const seedgrow_action *action,
                                         const seedgrow_options *options,
                                         seedgrow_counts **out);

// Hands what seedgrow_relations would list to `callback`, each relation once, as it is found and in
// no promised order. `context` is passed on untouched. The batches are the whole answer only if
// the status is SEEDGROW_OK.
seedgrow_status seedgrow_relations_stream(const seedgrow_action *action,
                                          const seedgrow_options *options,
                                          seedgrow_binomials_callback callback,
                                          void *context);

// Frees a list of relations.
void seedgrow_binomials_free(seedgrow_binomials *binomials);

// Reads the number of relations and the number of generators.
seedgrow_status seedgrow_binomials_shape(const seedgrow_binomials *binomials,
                                         size_t *count,
                                         size_t *generators);

// Reads the total degree of the monomial that both terms of relation `index` stand for.
seedgrow_status seedgrow_binomials_degree(const seedgrow_binomials *binomials,
                                          size_t index,
                                          uint64_t *degree);

// Reads the capacity that seedgrow_binomials_copy needs for `count` relations from index `first`.
seedgrow_status seedgrow_binomials_entries(const seedgrow_binomials *binomials,
                                           size_t first,
                                           size_t count,
                                           size_t *entries);

// Copies `count` relations from index `first` as compressed sparse rows. `starts` has room for
// count + 1 entries, and `generators` and `exponents` for `capacity` each. Row i has the entries
// from starts[i] up to starts[i + 1]: the factors of its first term, with positive exponents, and
// then those of its second, with negated ones. Within a term, the generators ascend.
seedgrow_status seedgrow_binomials_copy(const seedgrow_binomials *binomials,
                                        size_t first,
                                        size_t count,
                                        size_t *starts,
                                        size_t *generators,
                                        int32_t *exponents,
                                        size_t capacity);

// Writes relations as seedgrow_monomials_encode does monomials, with generators for variables.
// Each relation has two lines: its first term, and its second.
seedgrow_status seedgrow_binomials_encode(const seedgrow_binomials *binomials,
                                          size_t *next,
                                          char **text);

// Finds the Hilbert series of any action as a rational function: that of the invariants, or of the
// semi-invariants if the options have a character. The numerator has its nonzero terms in
// lexicographic order, and for a finite group the denominator has a factor for each variable.
//
// `degrees` is a `rank` x `variables` matrix, whose columns are the degrees of the variables; pass
// NULL, 0 and 0 for all 1. Entries may be zero or negative. If an invariant other than 1 has degree
// 0, a graded piece is infinite, and that is SEEDGROW_INVALID. So is a degree bound or a shard.
seedgrow_status seedgrow_hilbert_series(const seedgrow_action *action,
                                        const int64_t *degrees,
                                        size_t rank,
                                        size_t variables,
                                        const seedgrow_options *options,
                                        seedgrow_fraction **out);

// Finds the terms of seedgrow_hilbert_series in degrees 0 to `terms` - 1, for a rank of at most 1.
// Each degree has a term, even if its coefficient is 0.
seedgrow_status seedgrow_hilbert_terms(const seedgrow_action *action,
                                       const int64_t *degrees,
                                       size_t rank,
                                       size_t variables,
                                       size_t terms,
                                       const seedgrow_options *options,
                                       seedgrow_fraction **out);

// Finds the coefficient of seedgrow_hilbert_series in one `degree`, which has `rank` entries, or
// one if `degrees` is NULL. Release `*dimension` with free().
seedgrow_status seedgrow_hilbert_function(const seedgrow_action *action,
                                          const int64_t *degrees,
                                          size_t rank,
                                          size_t variables,
                                          const int64_t *degree,
                                          const seedgrow_options *options,
                                          char **dimension);

// Frees a fraction.
void seedgrow_fraction_free(seedgrow_fraction *fraction);

// Reads the rank, the number of terms of the numerator and the number of factors of the denominator.
seedgrow_status seedgrow_fraction_shape(const seedgrow_fraction *fraction,
                                        size_t *rank,
                                        size_t *terms,
                                        size_t *factors);

// Reads the term of the numerator at `index`. The `capacity` of `degree` is at least the rank.
// Release `*coefficient` with free().
seedgrow_status seedgrow_fraction_term(const seedgrow_fraction *fraction,
                                       size_t index,
                                       int64_t *degree,
                                       size_t capacity,
                                       char **coefficient);

// Reads the e of each factor 1 - t^e, one after another. The `capacity` of `exponents` is at least
// the number of factors times the rank.
seedgrow_status seedgrow_fraction_denominator(const seedgrow_fraction *fraction,
                                              int64_t *exponents,
                                              size_t capacity);

// Writes the numerator in pages, as seedgrow_monomials_encode does monomials. A page is one line,
// of terms "(degree,...,coefficient)" with commas between them.
seedgrow_status seedgrow_fraction_encode(const seedgrow_fraction *fraction,
                                         size_t *next,
                                         char **text);

// Describes the invariant ring of any action, without finding a generator. A degree bound,
// character or shard is SEEDGROW_INVALID.
seedgrow_status seedgrow_describe(const seedgrow_action *action,
                                  const seedgrow_options *options,
                                  seedgrow_description **out);

// Frees a description.
void seedgrow_description_free(seedgrow_description *description);

// Reads the Krull dimension.
seedgrow_status seedgrow_description_dimension(const seedgrow_description *description,
                                               size_t *dimension);

// Reads 1 if the ring is Gorenstein, and 0 if not.
seedgrow_status seedgrow_description_gorenstein(const seedgrow_description *description,
                                                int *gorenstein);

// Reads the number of invariant factors of the class group: 0 if it is trivial.
seedgrow_status seedgrow_description_factors(const seedgrow_description *description,
                                             size_t *factors);

// Reads the invariant factor at `index`, as decimal text. Each divides the next, and the last are
// a 0 for each Z. Release `*factor` with free().
seedgrow_status seedgrow_description_factor(const seedgrow_description *description,
                                            size_t index,
                                            char **factor);

// Makes a system: the integer points x that solve the rows of `action`, as equations and
// congruences, and have these signs and inequalities. `signs` has an entry for each variable: 1 for
// x >= 0, -1 for x <= 0, and 0 for any sign. Row i of `inequalities`, which has a column for each
// variable, times x is at least `least`[i]. NULL stands for zeros in `signs` and in `least`.
//
// A system is used as an action is, with the character as the right-hand side of its rows. Its
// generators are its Hilbert basis or, if it is inhomogeneous, its minimal solutions. Their order
// and degree are those of their exponents: the sizes of the variables that have a sign, and then
// what each other inequality has to spare. Read them with seedgrow_monomials_copy_signed. Seeds, a
// Hironaka decomposition, seedgrow_stream and the two older calls for a series are SEEDGROW_INVALID.
seedgrow_status seedgrow_action_with_inequalities(const seedgrow_action *action,
                                                  const int8_t *signs,
                                                  const int64_t *inequalities,
                                                  const int64_t *least,
                                                  size_t rows,
                                                  seedgrow_action **out);

// Makes the system of those solutions of an action or system that are in the span of `count`
// vectors, each with an entry for each variable. They take the place of any earlier ones.
seedgrow_status seedgrow_action_with_lattice(const seedgrow_action *action,
                                             const int64_t *vectors,
                                             size_t count,
                                             seedgrow_action **out);

// Makes a system with a degree for each variable of an action or system. It serves for degree
// bounds, counts and series, and does not change the order.
seedgrow_status seedgrow_action_with_grading(const seedgrow_action *action,
                                             const int64_t *degrees,
                                             seedgrow_action **out);

// Finds a basis of the lattice of the lines in a system's cone. Every other answer but the dimension
// is modulo it. `rank` gets the number of vectors, which is at most that of the variables. Unless
// `vectors` is NULL it gets them, one a row, and its `capacity` is at least rank * variables.
seedgrow_status seedgrow_action_lineality(const seedgrow_action *action,
                                          const seedgrow_options *options,
                                          size_t *rank,
                                          int64_t *vectors,
                                          size_t capacity);

// Is seedgrow_monomials_copy for any list, the solutions of a system included.
seedgrow_status seedgrow_monomials_copy_signed(const seedgrow_monomials *monomials,
                                               size_t first,
                                               size_t count,
                                               int64_t *coordinates,
                                               size_t capacity);

// Is seedgrow_stream for any action or system. Each batch is a list.
seedgrow_status seedgrow_stream_lists(const seedgrow_action *action,
                                      const seedgrow_options *options,
                                      seedgrow_monomials_callback callback,
                                      void *context);

// Writes monomials as a page of UTF-8 text, from index `*next` on, and moves `*next` past them.
// Start at 0, and repeat until it is their number. A page holds at least one monomial, if any is
// left, and takes a few milliseconds at most. Release `*text` with free().
//
// The first line lists pairs "(variable,exponent)", with commas between them and variables counted
// from 0. Then each monomial has a line, with a character for each variable in it, ascending:
// U+0020 stands for the first pair, U+0021 for the second, and so on. For x1^2 and x0*x1^2 the
// page is "(1,2),(0,1)\n \n! \n". Some pairs may go unused.
seedgrow_status seedgrow_monomials_encode(const seedgrow_monomials *monomials,
                                          size_t *next,
                                          char **text);

// Writes seeds as seedgrow_monomials_encode does monomials. Exponents may be negative.
seedgrow_status seedgrow_seeds_encode(const seedgrow_seeds *seeds, size_t *next, char **text);

// Writes counts in pages, as seedgrow_monomials_encode does monomials. A page is one line, of
// pairs "(degree,count)".
seedgrow_status seedgrow_counts_encode(const seedgrow_counts *counts, size_t *next, char **text);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* SEEDGROW_H */
