// Relations are listed, streamed and counted alike, hold among the generators, and refuse misuse.
#include "check.h"

enum { VARIABLES = 6 };

typedef struct {
    uint32_t (*generators)[VARIABLES];
    size_t seen;
} Tally;

// Reads a batch one relation at a time, and checks that both terms stand for one monomial.
static int verify(void *context, const seedgrow_binomials *batch) {
    Tally *tally = context;
    size_t count, known;
    OK(seedgrow_binomials_shape(batch, &count, &known));
    CHECK(count > 0);
    for (size_t i = 0; i < count; i++) {
        size_t starts[2], generators[16];
        int32_t exponents[16];
        int64_t difference[VARIABLES] = {0};
        uint64_t degree, first_degree = 0;
        OK(seedgrow_binomials_copy(batch, i, 1, starts, generators, exponents, 16));
        OK(seedgrow_binomials_degree(batch, i, &degree));
        for (size_t entry = starts[0]; entry < starts[1]; entry++) {
            CHECK(generators[entry] < known);
            for (int x = 0; x < VARIABLES; x++) {
                int64_t part = (int64_t)exponents[entry] * tally->generators[generators[entry]][x];
                difference[x] += part;
                first_degree += part > 0 ? (uint64_t)part : 0;
            }
        }
        CHECK(degree > 0 && degree == first_degree);
        for (int x = 0; x < VARIABLES; x++) CHECK(difference[x] == 0);
    }
    tally->seen += count;
    return 0;
}

static int stop(void *calls, const seedgrow_binomials *batch) {
    (void)batch;
    return ++*(int *)calls;
}

static void expect(const seedgrow_action *action, const seedgrow_options *options, size_t expected) {
    uint32_t generators[64][VARIABLES];
    Tally listed = {generators, 0}, streamed = {generators, 0};
    seedgrow_monomials *monomials;
    seedgrow_binomials *binomials;
    seedgrow_counts *counts;
    char *total;
    OK(seedgrow_generators(action, options, &monomials));
    OK(seedgrow_monomials_copy(monomials, 0, length(monomials), generators[0], 64 * VARIABLES));
    OK(seedgrow_relations(action, options, &binomials));
    verify(&listed, binomials);
    OK(seedgrow_relations_stream(action, options, verify, &streamed));
    OK(seedgrow_relations_count(action, options, &counts));
    OK(seedgrow_counts_total(counts, &total));
    CHECK(listed.seen == expected && streamed.seen == expected && strtoul(total, NULL, 10) == expected);
    free(total);
    seedgrow_counts_free(counts);
    seedgrow_binomials_free(binomials);
    seedgrow_monomials_free(monomials);
}

// y4^2 - y1*y5, y4*y5 - y1*y2*y3 and y5^2 - y2*y3*y4.
static void read_small(void) {
    seedgrow_action *action = small_action();
    seedgrow_binomials *binomials;
    size_t starts[4], generators[12], entries, next = 2;
    int32_t exponents[12];
    uint64_t degree;
    char *text;
    OK(seedgrow_relations(action, NULL, &binomials));
    seedgrow_action_free(action);
    OK(seedgrow_binomials_entries(binomials, 0, 3, &entries));
    CHECK(entries == 12);
    OK(seedgrow_binomials_copy(binomials, 0, 3, starts, generators, exponents, 12));
    CHECK(!memcmp(starts, (size_t[]){0, 3, 8, 12}, sizeof starts));
    CHECK(!memcmp(generators, (size_t[]){3, 0, 4, 3, 4, 0, 1, 2, 4, 1, 2, 3}, sizeof generators));
    CHECK(!memcmp(exponents, (int32_t[]){2, -1, -1, 1, 1, -1, -1, -1, 2, -1, -1, -1}, sizeof exponents));
    OK(seedgrow_binomials_encode(binomials, &next, &text));
    CHECK(next == 3 && !strcmp(text, "(4,2),(1,1),(2,1),(3,1)\n \n!\"#\n"));
    free(text);

    FAILS(seedgrow_binomials_copy(binomials, 0, 3, starts, generators, exponents, 11), INVALID, "needs 12");
    FAILS(seedgrow_binomials_copy(binomials, 1, SIZE_MAX, starts, generators, exponents, 12), INVALID, "list of 3");
    FAILS(seedgrow_binomials_copy(binomials, 0, 1, NULL, generators, exponents, 12), INVALID, "starts");
    FAILS(seedgrow_binomials_copy(binomials, 0, 1, starts, generators, NULL, 12), INVALID, "exponents");
    CHECK(starts[3] == 12 && generators[0] == 3);
    OK(seedgrow_binomials_copy(binomials, 3, 0, starts, NULL, NULL, 0));
    FAILS(seedgrow_binomials_degree(binomials, 3, &degree), INVALID, "list of 3");
    FAILS(seedgrow_binomials_entries(NULL, 0, 0, &entries), INVALID, "binomials");
    OK(seedgrow_binomials_shape(binomials, &entries, NULL));
    seedgrow_binomials_free(binomials);
    seedgrow_binomials_free(NULL);
}

// Macaulay2's gb has 66 elements for 1/7(1,2,4), of whose relations 54 are minimal.
static void read_groebner_basis(void) {
    seedgrow_action *action;
    seedgrow_binomials *basis;
    size_t count, generators;
    OK(seedgrow_action_new((uint64_t[]){7}, (int64_t[]){1, 2, 4}, 1, 3, &action));
    OK(seedgrow_groebner_basis(action, NULL, &basis));
    OK(seedgrow_binomials_shape(basis, &count, &generators));
    CHECK(count == 66);
    FAILS(seedgrow_groebner_basis(NULL, NULL, &basis), INVALID, "action");
    FAILS(seedgrow_groebner_basis(action, NULL, NULL), INVALID, "out");
    seedgrow_binomials_free(basis);
    seedgrow_action_free(action);
}

int main(void) {
    start_watchdog();
    read_small();
    read_groebner_basis();
    seedgrow_action *action = all_weights(VARIABLES + 1), *large = all_weights(13);
    seedgrow_options *options = with_threads(3);
    seedgrow_binomials *binomials = NULL;
    seedgrow_counts *counts;
    int calls = 0;

    // 4ti2-markov finds these numbers too.
    expect(action, options, 820);
    FAILS(seedgrow_relations_stream(large, options, stop, &calls), CANCELLED, "callback");
    CHECK(calls == 1);
    OK(seedgrow_options_set_max_memory(options, 1 << 20));
    FAILS(seedgrow_relations(large, options, &binomials), MEMORY, "relations");
    OK(seedgrow_options_set_max_degree(options, 7));
    expect(action, options, 94);

    FAILS(seedgrow_relations(NULL, options, &binomials), INVALID, "action");
    FAILS(seedgrow_relations(action, options, NULL), INVALID, "out");
    FAILS(seedgrow_relations_stream(action, options, NULL, NULL), INVALID, "callback");
    OK(seedgrow_options_set_character(options, (int64_t[]){1}, 1));
    FAILS(seedgrow_relations_count(action, options, &counts), INVALID, "invariant ring");
    CHECK(binomials == NULL);
    seedgrow_options_free(options);
    seedgrow_action_free(large);
    seedgrow_action_free(action);
    return 0;
}
