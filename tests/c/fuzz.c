// Every computation, on seeded random actions, against the definitions by brute force up to degree
// TOP. One action in four has extreme numbers; it may be refused, but never answered wrongly.
//
//   fuzz [FIRST_SEED ROUNDS]
#include "check.h"

#include <inttypes.h>

enum { ROWS = 3, VARIABLES = 5, TOP = 10, MOST = 3003 /* monomials up to that degree */ };
__extension__ typedef __int128 wide;

typedef struct {
    size_t length;
    uint32_t rows[MOST][VARIABLES];
} list;

static uint64_t seed, state, orders[ROWS];
static int64_t weights[ROWS * VARIABLES];
static const int64_t zero[ROWS];
static size_t k, n;
static int extreme, finite, finished;
static list all, expected, got;

static void name_the_case(void) {
    if (finished) return;
    fprintf(stderr, "seed %" PRIu64 ", %zu variables\n", seed, n);
    for (size_t i = 0; i < k; i++) {
        fprintf(stderr, "order %" PRIu64 ":", orders[i]);
        for (size_t j = 0; j < n; j++) fprintf(stderr, " %" PRId64, weights[i * n + j]);
        fprintf(stderr, "\n");
    }
}

static uint64_t below(uint64_t bound) {
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (state >> 33) % bound;
}

// Small, or else within 1 of a power of 2 at which some integer type ends.
static int64_t number(void) {
    static const int bits[] = {7, 8, 15, 16, 31, 32, 63};
    if (!extreme || below(2)) return (int64_t)below(9) - 4;
    uint64_t value = (uint64_t)1 << bits[below(LENGTH(bits))];
    value += below(3) - 1;
    return (int64_t)(below(2) ? value : -value);
}

static uint64_t degree(const uint32_t *a) {
    uint64_t sum = 0;
    for (size_t j = 0; j < n; j++) sum += a[j];
    return sum;
}

static int canonical(const void *left, const void *right) {
    const uint32_t *a = left, *b = right;
    if (degree(a) != degree(b)) return degree(a) < degree(b) ? -1 : 1;
    for (size_t j = 0; j < n; j++)
        if (a[j] != b[j]) return a[j] < b[j] ? -1 : 1;
    return 0;
}

static void push(list *to, const uint32_t *a) {
    CHECK(to->length < MOST);
    memcpy(to->rows[to->length++], a, n * sizeof *a);
}

static void enumerate(uint32_t *a, size_t j, uint32_t left) {
    if (j == n) push(&all, a);
    for (uint32_t e = 0; j < n && e <= left; e++) a[j] = e, enumerate(a, j + 1, left - e);
}

static int has_weight(const uint32_t *a, const int64_t *character) {
    for (size_t i = 0; i < k; i++) {
        wide sum = -(wide)character[i];
        for (size_t j = 0; j < n; j++) sum += (wide)weights[i * n + j] * a[j];
        if (orders[i] ? sum % orders[i] : sum) return 0;
    }
    return 1;
}

static int above_any(const uint32_t *a, const list *others) {
    for (size_t i = 0; i < others->length; i++) {
        size_t j = 0;
        while (j < n && others->rows[i][j] <= a[j]) j++;
        if (j == n) return 1;
    }
    return 0;
}

// The minimal monomials of a weight. With no character: the minimal invariants other than 1.
static void expect_minimal(const int64_t *character, uint64_t bound) {
    expected.length = 0;
    for (size_t i = !character; i < all.length && degree(all.rows[i]) <= bound; i++)
        if (has_weight(all.rows[i], character ? character : zero) && !above_any(all.rows[i], &expected))
            push(&expected, all.rows[i]);
}

static int answered(seedgrow_status status) {
    CHECK(status == SEEDGROW_OK || (extreme && (status == SEEDGROW_LIMIT || status == SEEDGROW_MEMORY)));
    return status == SEEDGROW_OK;
}

static uint64_t bound; // on the degree, or UINT64_MAX

static int keep(void *to, const uint32_t *exponents, size_t count, size_t variables) {
    CHECK(variables == n);
    for (size_t i = 0; i < count; i++) {
        CHECK(degree(exponents + i * n) <= bound);
        if (degree(exponents + i * n) <= TOP) push(to, exponents + i * n);
    }
    return 0;
}

static void take(seedgrow_monomials *monomials, list *to) {
    uint32_t a[VARIABLES];
    for (size_t i = 0, count = length(monomials); i < count; i++) {
        OK(seedgrow_monomials_copy(monomials, i, 1, a, n));
        keep(to, a, 1, n);
    }
    seedgrow_monomials_free(monomials);
}

static void compare(void) {
    CHECK(got.length == expected.length);
    for (size_t i = 0; i < got.length; i++) CHECK(!canonical(got.rows[i], expected.rows[i]));
    got.length = 0;
}

static void sort(list *rows) { qsort(rows->rows, rows->length, sizeof *rows->rows, canonical); }

// Spreads the entries up to degree TOP over an array, and checks the total.
static void take_counts(seedgrow_counts *counts, uint64_t by_degree[TOP + 1]) {
    size_t entries;
    uint64_t d, sum = 0;
    char *text;
    memset(by_degree, 0, (TOP + 1) * sizeof *by_degree);
    OK(seedgrow_counts_length(counts, &entries));
    for (size_t i = 0; i < entries; i++) {
        OK(seedgrow_counts_get(counts, i, &d, &text));
        sum += strtoull(text, NULL, 10);
        if (d <= TOP) by_degree[d] = strtoull(text, NULL, 10);
        free(text);
    }
    OK(seedgrow_counts_total(counts, &text));
    CHECK(strtoull(text, NULL, 10) == sum);
    free(text);
    seedgrow_counts_free(counts);
}

static void generators(const seedgrow_action *action, seedgrow_options *options) {
    seedgrow_monomials *monomials;
    seedgrow_counts *counts;
    if (answered(seedgrow_generators(action, options, &monomials))) take(monomials, &got), compare();
    if (answered(seedgrow_stream(action, options, keep, &got))) sort(&got), compare();
    got.length = 0;
    if (answered(seedgrow_count(action, options, &counts))) {
        uint64_t by_degree[TOP + 1];
        take_counts(counts, by_degree);
        for (size_t i = 0; i < expected.length; i++) by_degree[degree(expected.rows[i])]--;
        for (size_t d = 0; d <= TOP; d++) CHECK(by_degree[d] == 0);
    }
}

static void shards(const seedgrow_action *action, seedgrow_options *options) {
    int whole = 1;
    for (uint64_t i = 0, count = 1 + below(4); i < count; i++) {
        seedgrow_monomials *monomials;
        OK(seedgrow_options_set_shard(options, i, count));
        if ((whole &= answered(seedgrow_generators(action, options, &monomials)))) take(monomials, &got);
        else break;
    }
    if (whole) sort(&got), compare();
    got.length = 0;
}

// The action's seeds, with a dependent one added, go back in as the caller's own.
static void seeds(const seedgrow_action *action, const seedgrow_options *options) {
    seedgrow_seeds *found, *own;
    seedgrow_monomials *monomials;
    int64_t vectors[(VARIABLES + 1) * VARIABLES] = {0};
    uint64_t modulus;
    size_t count, variables;
    if (!answered(seedgrow_action_seeds(action, options, &found))) return;
    OK(seedgrow_seeds_shape(found, &modulus, &count, &variables));
    CHECK(count <= n && variables == n);
    OK(seedgrow_seeds_copy(found, vectors + n, count * n));
    for (size_t i = 0; i < (extreme ? 1 : count) * n; i++) vectors[i % n] += vectors[n + i];
    if (answered(seedgrow_grow(found, options, &monomials))) take(monomials, &got), compare();
    OK(seedgrow_seeds_new(modulus, vectors, count + 1, n, &own));
    if (answered(seedgrow_grow(own, options, &monomials))) take(monomials, &got), compare();
    seedgrow_seeds_free(own);
    seedgrow_seeds_free(found);
}

static void series(const seedgrow_action *action, const seedgrow_options *options) {
    uint32_t degrees[VARIABLES];
    uint64_t dimensions[TOP + 1] = {0}, terms[TOP + 1], denominator[VARIABLES];
    size_t given = below(2) * n;
    for (size_t j = 0; j < n; j++) degrees[j] = given ? 1 + below(3) : 1;
    for (size_t i = 0; i < all.length; i++) {
        uint64_t d = 0;
        for (size_t j = 0; j < n; j++) d += degrees[j] * all.rows[i][j];
        if (d <= TOP && has_weight(all.rows[i], zero)) dimensions[d]++;
    }
    seedgrow_counts *counts;
    if (answered(seedgrow_series_terms(action, given ? degrees : NULL, given, TOP + 1, options, &counts))) {
        take_counts(counts, terms);
        CHECK(!memcmp(terms, dimensions, sizeof terms));
    }
    if (extreme) return;
    seedgrow_status status = seedgrow_series(action, given ? degrees : NULL, given, options, &counts, denominator, n);
    CHECK(status == (finite ? SEEDGROW_OK : SEEDGROW_INVALID));
    if (!finite) return;
    take_counts(counts, terms);
    for (size_t j = 0; j < n; j++)
        for (uint64_t d = denominator[j]; d <= TOP; d++) terms[d] += terms[d - denominator[j]];
    CHECK(!memcmp(terms, dimensions, sizeof terms));
}

static void hironaka(const seedgrow_action *action, const seedgrow_options *options) {
    static list powers;
    seedgrow_monomials *primary, *secondary;
    OK(seedgrow_hironaka(action, options, &primary, &secondary));
    CHECK(length(primary) == n);
    expect_minimal(NULL, TOP);
    powers.length = 0;
    for (size_t i = 0; i < expected.length; i++)
        for (size_t j = 0; j < n; j++)
            if (expected.rows[i][j] == degree(expected.rows[i])) push(&powers, expected.rows[i]);
    expected = powers;
    take(primary, &got), compare();
    expected.length = 0;
    for (size_t i = 0; i < all.length; i++)
        if (has_weight(all.rows[i], zero) && !above_any(all.rows[i], &powers)) push(&expected, all.rows[i]);
    take(secondary, &got), compare();
}

static void one_round(void) {
    state = seed * 0x9E3779B97F4A7C15u;
    extreme = below(4) == 0, k = below(ROWS + 1), n = below(VARIABLES + 1), finite = 1;
    int valid = 1;
    uint64_t group = 1;
    int64_t character[ROWS];
    for (size_t i = 0; i < k; i++) {
        orders[i] = i > 0 && below(2) ? orders[0] : extreme && below(2) ? (uint64_t)number() : below(8);
        valid &= orders[i] <= INT32_MAX, finite &= orders[i] != 0, group *= orders[i];
        character[i] = number();
        for (size_t j = 0; j < n; j++) weights[i * n + j] = number();
    }
    seedgrow_action *action;
    CHECK(seedgrow_action_new(orders, weights, k, n, &action) == (valid ? SEEDGROW_OK : SEEDGROW_LIMIT));
    if (!valid) return;
    all.length = 0;
    enumerate((uint32_t[VARIABLES]){0}, 0, TOP);
    sort(&all);

    seedgrow_options *options = with_threads(below(3));
    OK(seedgrow_options_set_max_memory(options, 64 << 20));
    bound = UINT64_MAX;
    series(action, options);
    if (finite && !extreme && group <= 12) hironaka(action, options);
    if (extreme || below(2)) OK(seedgrow_options_set_max_degree(options, bound = below(TOP + 1)));
    expect_minimal(NULL, bound);
    seeds(action, options);
    if (below(3) == 0) {
        OK(seedgrow_options_set_character(options, character, k));
        expect_minimal(character, bound);
    }
    generators(action, options);
    if (finite) shards(action, options);
    seedgrow_options_free(options);
    seedgrow_action_free(action);
}

int main(int argc, char **argv) {
    start_watchdog();
    atexit(name_the_case);
    seed = argc == 3 ? strtoull(argv[1], NULL, 10) : 0;
    for (int left = argc == 3 ? atoi(argv[2]) : rounds(5000); left > 0; left--, seed++) one_round();
    finished = 1;
    return 0;
}
