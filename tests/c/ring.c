// The series of any action and the description of its ring: their values, and their misuse.
#include "check.h"

static seedgrow_action *one_row(uint64_t order, const int64_t *weights, size_t variables) {
    seedgrow_action *action;
    OK(seedgrow_action_new(&order, weights, 1, variables, &action));
    return action;
}

static void check_text(char *text, const char *expected) {
    CHECK(strcmp(text, expected) == 0);
    free(text);
}

// Checks the numerator's one page and the denominator, and frees the fraction.
static void check_fraction(seedgrow_fraction *fraction, const char *page, const int64_t *expected, size_t entries) {
    size_t rank, terms, factors, next = 0;
    int64_t exponents[8];
    char *text;
    OK(seedgrow_fraction_shape(fraction, &rank, &terms, &factors));
    OK(seedgrow_fraction_encode(fraction, &next, &text));
    check_text(text, page);
    OK(seedgrow_fraction_denominator(fraction, exponents, LENGTH(exponents)));
    CHECK(next == terms && rank * factors == entries);
    for (size_t i = 0; i < entries; i++) CHECK(exponents[i] == expected[i]);
    seedgrow_fraction_free(fraction);
}

static void series(void) {
    seedgrow_action *quadric = one_row(0, (int64_t[]){1, 1, -1, -1}, 4);
    seedgrow_options *options = with_threads(1);
    seedgrow_fraction *fraction;
    int64_t degree[2], two_rows[] = {1, 0, 0, 0, 0, 1, 0, 0};
    size_t size, next = 3;
    char *text;

    OK(seedgrow_hilbert_series(quadric, NULL, 0, 0, NULL, &fraction));
    OK(seedgrow_fraction_term(fraction, 1, degree, 2, &text));
    CHECK(degree[0] == 2);
    check_text(text, "1");
    FAILS(seedgrow_fraction_term(fraction, 2, degree, 2, &text), INVALID, "index 2");
    FAILS(seedgrow_fraction_term(fraction, 0, degree, 0, &text), INVALID, "needs 1");
    OK(seedgrow_fraction_term(fraction, 0, NULL, 0, NULL));
    FAILS(seedgrow_fraction_denominator(fraction, degree, 2), INVALID, "needs 3");
    OK(seedgrow_fraction_shape(fraction, NULL, &size, NULL));
    CHECK(size == 2);
    FAILS(seedgrow_fraction_encode(fraction, &next, &text), INVALID, "index 3");
    check_fraction(fraction, "(0,1),(2,1)\n", (int64_t[]){2, 2, 2}, 3);

    OK(seedgrow_hilbert_series(quadric, two_rows, 2, 4, NULL, &fraction));
    check_fraction(fraction, "(0,0,1),(1,1,-1)\n", (int64_t[]){0, 1, 0, 1, 1, 0, 1, 0}, 8);
    OK(seedgrow_hilbert_function(quadric, two_rows, 2, 4, (int64_t[]){3, 4}, NULL, &text));
    check_text(text, "8");
    OK(seedgrow_hilbert_function(quadric, NULL, 0, 0, (int64_t[]){19999999998}, NULL, &text));
    check_text(text, "100000000000000000000");

    OK(seedgrow_options_set_character(options, (int64_t[]){1}, 1));
    OK(seedgrow_hilbert_series(quadric, NULL, 0, 0, options, &fraction));
    check_fraction(fraction, "(1,2)\n", (int64_t[]){2, 2, 2}, 3);
    OK(seedgrow_hilbert_terms(quadric, NULL, 0, 0, 4, options, &fraction));
    check_fraction(fraction, "(0,0),(1,2),(2,0),(3,6)\n", NULL, 0);

    FAILS(seedgrow_hilbert_series(quadric, two_rows, 1, 4, NULL, &fraction), INVALID, "has degree 0");
    FAILS(seedgrow_hilbert_series(quadric, two_rows, 1, 3, NULL, &fraction), INVALID, "4 variables");
    FAILS(seedgrow_hilbert_series(quadric, two_rows, 0, 4, NULL, &fraction), INVALID, "rows");
    FAILS(seedgrow_hilbert_series(quadric, two_rows, SIZE_MAX, 0, NULL, &fraction), LIMIT, "rows");
    FAILS(seedgrow_hilbert_series(quadric, NULL, 1, 4, NULL, &fraction), INVALID, "degrees");
    FAILS(seedgrow_hilbert_series(NULL, NULL, 0, 0, NULL, &fraction), INVALID, "action");
    FAILS(seedgrow_hilbert_series(quadric, NULL, 0, 0, NULL, NULL), INVALID, "out");
    FAILS(seedgrow_hilbert_terms(quadric, two_rows, 2, 4, 4, NULL, &fraction), INVALID, "one row");
    FAILS(seedgrow_hilbert_terms(quadric, NULL, 0, 0, SIZE_MAX, NULL, &fraction), LIMIT, "terms");
    FAILS(seedgrow_hilbert_function(quadric, NULL, 0, 0, NULL, NULL, &text), INVALID, "degree");
    seedgrow_fraction_free(NULL);
    seedgrow_options_free(options);
    seedgrow_action_free(quadric);
}

static void description(void) {
    seedgrow_action *action;
    seedgrow_description *ring;
    size_t size;
    int gorenstein;
    char *text;
    OK(seedgrow_action_new((uint64_t[]){0, 3}, (int64_t[]){1, 1, -1, -1, 0, 0, 0, 0, 0, 0, 1, 1}, 2, 6, &action));
    OK(seedgrow_describe(action, NULL, &ring));
    OK(seedgrow_description_dimension(ring, &size));
    OK(seedgrow_description_gorenstein(ring, &gorenstein));
    CHECK(size == 5 && gorenstein == 0);
    OK(seedgrow_description_factors(ring, &size));
    CHECK(size == 2);
    for (size_t i = 0; i < size; i++) {
        OK(seedgrow_description_factor(ring, i, &text));
        check_text(text, i == 0 ? "3" : "0");
    }
    FAILS(seedgrow_description_factor(ring, 2, &text), INVALID, "index 2");
    FAILS(seedgrow_description_dimension(NULL, &size), INVALID, "description");
    FAILS(seedgrow_description_gorenstein(ring, NULL), INVALID, "gorenstein");
    FAILS(seedgrow_describe(NULL, NULL, &ring), INVALID, "action");
    seedgrow_description_free(ring);
    seedgrow_description_free(NULL);
    seedgrow_action_free(action);
}

int main(void) {
    start_watchdog();
    series();
    description();
    return 0;
}
