// Bad arguments get a status and a message, and leave the outputs alone.
#include "check.h"

#define NULL_IS_REFUSED(call, name) FAILS(call, INVALID, "`" name "`")

static const uint64_t three[] = {3, 3};
static const int64_t ones[] = {1, 1, 1, 1};

// Outputs that only failing calls get, so they must end as they began.
static struct {
    seedgrow_action *action;
    seedgrow_seeds *seeds;
    seedgrow_monomials *monomials, *secondary;
    seedgrow_counts *counts;
    char *text;
    size_t size, other_size;
    uint64_t number, numbers[4];
    int64_t vectors[4];
    uint32_t exponents[16];
} out, untouched;

static void actions(void) {
    NULL_IS_REFUSED(seedgrow_action_new(NULL, ones, 2, 2, &out.action), "orders");
    NULL_IS_REFUSED(seedgrow_action_new(three, NULL, 2, 2, &out.action), "weights");
    NULL_IS_REFUSED(seedgrow_action_new(three, ones, 2, 2, NULL), "out");
    NULL_IS_REFUSED(seedgrow_action_all_weights(NULL, 1, &out.action), "orders");
    NULL_IS_REFUSED(seedgrow_action_all_weights(three, 1, NULL), "out");
    FAILS(seedgrow_action_new(three, ones, 2, SIZE_MAX / 2 + 1, &out.action), INVALID, "overflows");
    FAILS(seedgrow_action_new(three, ones, 1, SIZE_MAX / 2, &out.action), INVALID, "overflows");
    FAILS(seedgrow_action_new(three, ones, SIZE_MAX, 0, &out.action), INVALID, "overflows");
    FAILS(seedgrow_action_new(three, ones, 1, (size_t)1 << 28, &out.action), LIMIT, "limit");
    FAILS(seedgrow_action_new(NULL, NULL, 0, SIZE_MAX, &out.action), LIMIT, "variables");
    FAILS(seedgrow_action_new(three, (const int64_t *)((uintptr_t)ones + 1), 1, 1, &out.action), INVALID, "misaligned");
    FAILS(seedgrow_action_new((uint64_t[]){1u << 31}, ones, 1, 2, &out.action), LIMIT, "order");
    FAILS(seedgrow_action_new((uint64_t[]){UINT64_MAX}, ones, 1, 2, &out.action), LIMIT, "order");
    FAILS(seedgrow_action_all_weights((uint64_t[]){0}, 1, &out.action), INVALID, "torus");
    FAILS(seedgrow_action_all_weights((uint64_t[]){INT32_MAX, INT32_MAX, INT32_MAX}, 3, &out.action), LIMIT, "variables");

    // Empty arrays may be NULL. With no rows, each variable is a generator.
    for (size_t variables = 0; variables < 3; variables++) {
        seedgrow_action *action;
        OK(seedgrow_action_new(NULL, NULL, 0, variables, &action));
        CHECK(how_many(action, NULL) == variables);
        seedgrow_action_free(action);
    }
}

static void seeds(const seedgrow_action *action) {
    NULL_IS_REFUSED(seedgrow_seeds_new(3, NULL, 2, 2, &out.seeds), "vectors");
    NULL_IS_REFUSED(seedgrow_seeds_new(3, ones, 2, 2, NULL), "out");
    FAILS(seedgrow_seeds_new(3, ones, SIZE_MAX, 2, &out.seeds), INVALID, "overflows");
    FAILS(seedgrow_seeds_new(3, NULL, 0, SIZE_MAX, &out.seeds), LIMIT, "variables");
    FAILS(seedgrow_seeds_new(UINT64_MAX, ones, 2, 2, &out.seeds), LIMIT, "limit");
    NULL_IS_REFUSED(seedgrow_action_seeds(NULL, NULL, &out.seeds), "action");
    NULL_IS_REFUSED(seedgrow_action_seeds(action, NULL, NULL), "out");

    seedgrow_seeds *seeds;
    OK(seedgrow_action_seeds(action, NULL, &seeds));
    NULL_IS_REFUSED(seedgrow_seeds_shape(NULL, &out.number, &out.size, &out.other_size), "seeds");
    OK(seedgrow_seeds_shape(seeds, NULL, NULL, NULL));
    NULL_IS_REFUSED(seedgrow_seeds_copy(NULL, out.vectors, 4), "seeds");
    NULL_IS_REFUSED(seedgrow_seeds_copy(seeds, NULL, 4), "vectors");
    FAILS(seedgrow_seeds_copy(seeds, out.vectors, 2), INVALID, "needs 3");
    NULL_IS_REFUSED(seedgrow_grow(NULL, NULL, &out.monomials), "seeds");
    NULL_IS_REFUSED(seedgrow_grow(seeds, NULL, NULL), "out");

    seedgrow_options *options = with_threads(1);
    OK(seedgrow_options_set_character(options, ones, 2));
    FAILS(seedgrow_grow(seeds, options, &out.monomials), INVALID, "character");
    seedgrow_options_free(options);
    seedgrow_seeds_free(seeds);
}

static void options(const seedgrow_action *action) {
    NULL_IS_REFUSED(seedgrow_options_new(NULL), "out");
    NULL_IS_REFUSED(seedgrow_monitor_new(NULL), "out");
    seedgrow_options *options = with_threads(SIZE_MAX);
    seedgrow_monitor *monitor;
    OK(seedgrow_monitor_new(&monitor));
    NULL_IS_REFUSED(seedgrow_options_set_threads(NULL, 1), "options");
    NULL_IS_REFUSED(seedgrow_options_set_max_memory(NULL, 1), "options");
    NULL_IS_REFUSED(seedgrow_options_set_max_degree(NULL, 1), "options");
    NULL_IS_REFUSED(seedgrow_options_set_shard(NULL, 0, 1), "options");
    NULL_IS_REFUSED(seedgrow_options_set_character(NULL, ones, 2), "options");
    NULL_IS_REFUSED(seedgrow_options_set_character(options, NULL, 2), "character");
    NULL_IS_REFUSED(seedgrow_options_set_monitor(NULL, monitor), "options");
    NULL_IS_REFUSED(seedgrow_options_set_monitor(options, NULL), "monitor");
    NULL_IS_REFUSED(seedgrow_monitor_found(NULL, &out.number), "monitor");
    NULL_IS_REFUSED(seedgrow_monitor_found(monitor, NULL), "found");
    FAILS(seedgrow_options_set_character(options, ones, SIZE_MAX), INVALID, "overflows");
    OK(seedgrow_options_set_monitor(options, monitor));
    seedgrow_monitor_free(monitor); // the options keep it alive

    FAILS(seedgrow_generators(action, options, &out.monomials), LIMIT, "threads");
    OK(seedgrow_options_set_threads(options, 0));
    OK(seedgrow_options_set_shard(options, 2, 2));
    FAILS(seedgrow_generators(action, options, &out.monomials), INVALID, "shard");
    OK(seedgrow_options_set_shard(options, 0, 0));
    FAILS(seedgrow_count(action, options, &out.counts), INVALID, "shard");
    OK(seedgrow_options_set_shard(options, 0, UINT64_MAX));
    FAILS(seedgrow_count(action, options, &out.counts), LIMIT, "shard");
    OK(seedgrow_options_set_shard(options, 0, 1));
    OK(seedgrow_options_set_max_memory(options, UINT64_MAX));
    OK(seedgrow_options_set_max_degree(options, UINT64_MAX));
    CHECK(how_many(action, options) == 5);
    OK(seedgrow_options_set_character(options, ones, 3));
    FAILS(seedgrow_generators(action, options, &out.monomials), INVALID, "character");
    seedgrow_options_free(options);

    options = with_threads(1);
    OK(seedgrow_options_set_max_degree(options, 2));
    FAILS(seedgrow_hironaka(action, options, &out.monomials, &out.secondary), INVALID, "degree");
    FAILS(seedgrow_series(action, NULL, 0, options, &out.counts, out.numbers, 4), INVALID, "degree");
    seedgrow_options_free(options);
}

static void monomials(const seedgrow_action *action) {
    NULL_IS_REFUSED(seedgrow_generators(NULL, NULL, &out.monomials), "action");
    NULL_IS_REFUSED(seedgrow_generators(action, NULL, NULL), "out");
    NULL_IS_REFUSED(seedgrow_stream(NULL, NULL, tally, &out.size), "action");
    NULL_IS_REFUSED(seedgrow_stream(action, NULL, NULL, NULL), "callback");
    NULL_IS_REFUSED(seedgrow_hironaka(NULL, NULL, &out.monomials, &out.secondary), "action");

    seedgrow_monomials *five;
    OK(seedgrow_generators(action, NULL, &five));
    NULL_IS_REFUSED(seedgrow_monomials_shape(NULL, &out.size, &out.other_size), "monomials");
    OK(seedgrow_monomials_shape(five, NULL, NULL));
    OK(seedgrow_hironaka(action, NULL, NULL, NULL));
    NULL_IS_REFUSED(seedgrow_monomials_copy(NULL, 0, 5, out.exponents, 16), "monomials");
    NULL_IS_REFUSED(seedgrow_monomials_copy(five, 0, 5, NULL, 16), "exponents");
    FAILS(seedgrow_monomials_copy(five, 0, 5, out.exponents, 14), INVALID, "needs 15");
    FAILS(seedgrow_monomials_copy(five, 0, 5, out.exponents, SIZE_MAX), INVALID, "overflows");
    FAILS(seedgrow_monomials_copy(five, 1, 5, out.exponents, 16), INVALID, "list of 5");
    FAILS(seedgrow_monomials_copy(five, SIZE_MAX, 2, out.exponents, 16), INVALID, "list of 5");
    OK(seedgrow_monomials_copy(five, 5, 0, NULL, 0));
    seedgrow_monomials_free(five);
}

static void counts(const seedgrow_action *action) {
    const uint32_t degrees[] = {1, 0, 1};
    NULL_IS_REFUSED(seedgrow_count(NULL, NULL, &out.counts), "action");
    NULL_IS_REFUSED(seedgrow_count(action, NULL, NULL), "out");
    NULL_IS_REFUSED(seedgrow_series(NULL, NULL, 0, NULL, &out.counts, out.numbers, 4), "action");
    NULL_IS_REFUSED(seedgrow_series(action, NULL, 3, NULL, &out.counts, out.numbers, 4), "degrees");
    NULL_IS_REFUSED(seedgrow_series(action, NULL, 0, NULL, NULL, out.numbers, 4), "numerator");
    NULL_IS_REFUSED(seedgrow_series(action, NULL, 0, NULL, &out.counts, NULL, 4), "denominator");
    FAILS(seedgrow_series(action, NULL, 0, NULL, &out.counts, out.numbers, 2), INVALID, "needs 3");
    FAILS(seedgrow_series(action, degrees, 3, NULL, &out.counts, out.numbers, 4), INVALID, "degree");
    FAILS(seedgrow_series(action, degrees, 1, NULL, &out.counts, out.numbers, 4), INVALID, "degree");
    NULL_IS_REFUSED(seedgrow_series_terms(NULL, NULL, 0, 5, NULL, &out.counts), "action");
    NULL_IS_REFUSED(seedgrow_series_terms(action, NULL, 3, 5, NULL, &out.counts), "degrees");
    NULL_IS_REFUSED(seedgrow_series_terms(action, NULL, 0, 5, NULL, NULL), "out");
    FAILS(seedgrow_series_terms(action, NULL, 0, SIZE_MAX, NULL, &out.counts), LIMIT, "terms");

    seedgrow_counts *three_degrees;
    OK(seedgrow_count(action, NULL, &three_degrees));
    NULL_IS_REFUSED(seedgrow_counts_length(NULL, &out.size), "counts");
    NULL_IS_REFUSED(seedgrow_counts_length(three_degrees, NULL), "length");
    NULL_IS_REFUSED(seedgrow_counts_total(NULL, &out.text), "counts");
    NULL_IS_REFUSED(seedgrow_counts_total(three_degrees, NULL), "total");
    NULL_IS_REFUSED(seedgrow_counts_get(NULL, 0, &out.number, &out.text), "counts");
    OK(seedgrow_counts_get(three_degrees, 0, NULL, NULL));
    FAILS(seedgrow_counts_get(three_degrees, 3, &out.number, &out.text), INVALID, "list of 3");
    seedgrow_counts_free(three_degrees);
}

int main(void) {
    start_watchdog();
    memset(&out, 0xA5, sizeof out);
    memcpy(&untouched, &out, sizeof out);
    CHECK(!strcmp(seedgrow_last_error(), ""));

    seedgrow_action *action = small_action();
    actions();
    seeds(action);
    options(action);
    monomials(action);
    counts(action);
    seedgrow_action_free(action);
    CHECK(!memcmp(&out, &untouched, sizeof out));

    seedgrow_action_free(NULL);
    seedgrow_seeds_free(NULL);
    seedgrow_options_free(NULL);
    seedgrow_monitor_free(NULL);
    seedgrow_monitor_cancel(NULL);
    seedgrow_monomials_free(NULL);
    seedgrow_counts_free(NULL);
    return 0;
}
