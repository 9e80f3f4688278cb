// Systems of constraints and bounds on the exponents: their values, and their misuse.
#include "check.h"

static int add_lengths(void *total, const seedgrow_monomials *batch) {
    *(size_t *)total += length(batch);
    return 0;
}

static void cone(const seedgrow_action *plane) {
    seedgrow_action *cone, *graded, *even;
    seedgrow_monomials *basis;
    seedgrow_binomials *relations;
    seedgrow_seeds *seeds;
    seedgrow_options *options = with_threads(1);
    int64_t points[6], forms[] = {0, -1, 2, 3};
    uint32_t exponents[6];
    size_t count = 0;

    OK(seedgrow_action_with_inequalities(plane, NULL, forms, NULL, 2, &cone));
    OK(seedgrow_generators(cone, NULL, &basis));
    OK(seedgrow_monomials_copy_signed(basis, 0, 3, points, 6));
    CHECK(length(basis) == 3 && memcmp(points, (int64_t[]){1, 0, 2, -1, 3, -2}, sizeof points) == 0);
    FAILS(seedgrow_monomials_copy(basis, 0, 3, exponents, 6), INVALID, "copy_signed");
    FAILS(seedgrow_monomials_copy_signed(basis, 0, 3, points, 5), INVALID, "needs 6");
    OK(seedgrow_stream_lists(cone, NULL, add_lengths, &count));
    CHECK(count == 3);
    FAILS(seedgrow_stream(cone, NULL, tally, &count), INVALID, "needs an action");
    FAILS(seedgrow_action_seeds(cone, NULL, &seeds), INVALID, "needs an action");
    OK(seedgrow_relations(cone, NULL, &relations));
    OK(seedgrow_binomials_shape(relations, &count, NULL));
    CHECK(count == 1);

    OK(seedgrow_action_with_grading(cone, (int64_t[]){1, 0}, &graded));
    OK(seedgrow_options_set_max_degree(options, 1));
    CHECK(how_many(graded, options) == 1 && how_many(cone, options) == 0);
    OK(seedgrow_action_with_lattice(cone, (int64_t[]){1, 0, 0, 2}, 2, &even));
    CHECK(how_many(even, NULL) == 2);
    seedgrow_action_free(cone), seedgrow_action_free(graded), seedgrow_action_free(even);
    seedgrow_monomials_free(basis), seedgrow_binomials_free(relations), seedgrow_options_free(options);
}

static void lines_and_polytopes(const seedgrow_action *plane) {
    seedgrow_action *half, *triangle;
    int64_t line[2];
    size_t rank;
    OK(seedgrow_action_with_inequalities(plane, NULL, (int64_t[]){1, -1}, NULL, 1, &half));
    OK(seedgrow_action_lineality(half, NULL, &rank, NULL, 0));
    OK(seedgrow_action_lineality(half, NULL, NULL, line, 2));
    CHECK(rank == 1 && line[0] == 1 && line[1] == 1);
    FAILS(seedgrow_action_with_inequalities(plane, (int8_t[]){2, 0}, NULL, NULL, 0, &triangle), INVALID, "sign");
    OK(seedgrow_action_with_inequalities(plane, (int8_t[]){1, 1}, (int64_t[]){-1, -1}, (int64_t[]){-3}, 1, &triangle));
    CHECK(how_many(triangle, NULL) == 10);
    seedgrow_action_free(half), seedgrow_action_free(triangle);
}

static void bounds(void) {
    seedgrow_action *action = small_action();
    seedgrow_options *options = with_threads(1);
    seedgrow_counts *counts;
    OK(seedgrow_options_set_max_exponents(options, (uint32_t[]){2, UINT32_MAX, 1}, 3));
    CHECK(how_many(action, options) == 2);
    FAILS(seedgrow_relations_count(action, options, &counts), INVALID, "bounds");
    OK(seedgrow_options_set_max_exponents(options, NULL, 0));
    CHECK(how_many(action, options) == 5);
    seedgrow_action_free(action), seedgrow_options_free(options);
}

int main(void) {
    seedgrow_action *plane;
    start_watchdog();
    OK(seedgrow_action_new(NULL, NULL, 0, 2, &plane));
    cone(plane);
    lines_and_polytopes(plane);
    bounds();
    seedgrow_action_free(plane);
    return 0;
}
