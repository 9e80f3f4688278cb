// The invariants of (Z/3)^2 acting on x1, x2, x3: first the seeds, then their growth.
//
//   cc examples/invariants.c $(pkg-config --cflags --libs seedgrow) && ./a.out
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include <seedgrow.h>

enum { ROWS = 2, VARIABLES = 3 };

static void check(seedgrow_status status) {
    if (status != SEEDGROW_OK) {
        fprintf(stderr, "seedgrow: %s\n", seedgrow_last_error());
        exit(EXIT_FAILURE);
    }
}

static void print_seeds(const seedgrow_seeds *seeds) {
    uint64_t modulus;
    size_t count, variables;
    int64_t vectors[VARIABLES * VARIABLES]; // an action has no more seeds than variables
    check(seedgrow_seeds_shape(seeds, &modulus, &count, &variables));
    check(seedgrow_seeds_copy(seeds, vectors, VARIABLES * VARIABLES));
    printf("seeds mod %" PRIu64 ":\n", modulus);
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < variables; j++) printf(" %" PRId64, vectors[i * variables + j]);
        printf("\n");
    }
}

static void print_monomials(const seedgrow_monomials *monomials) {
    size_t count, variables;
    check(seedgrow_monomials_shape(monomials, &count, &variables));
    printf("%zu generators:\n", count);
    for (size_t i = 0; i < count; i++) {
        uint32_t exponents[VARIABLES];
        check(seedgrow_monomials_copy(monomials, i, 1, exponents, VARIABLES));
        for (size_t j = 0; j < variables; j++) {
            if (exponents[j] > 0) printf(" x%zu", j + 1);
            if (exponents[j] > 1) printf("^%" PRIu32, exponents[j]);
        }
        printf("\n");
    }
}

int main(void) {
    const uint64_t orders[ROWS] = {3, 3};
    const int64_t weights[ROWS * VARIABLES] = {1, 0, 1,
                                               0, 1, 1};
    seedgrow_action *action;
    seedgrow_seeds *seeds;
    seedgrow_monomials *generators;

    check(seedgrow_action_new(orders, weights, ROWS, VARIABLES, &action));
    // seedgrow_generators(action, NULL, &generators) does both of these steps.
    check(seedgrow_action_seeds(action, NULL, &seeds));
    check(seedgrow_grow(seeds, NULL, &generators));

    print_seeds(seeds);
    print_monomials(generators);

    seedgrow_monomials_free(generators);
    seedgrow_seeds_free(seeds);
    seedgrow_action_free(action);
    return EXIT_SUCCESS;
}
