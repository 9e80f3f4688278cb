/* call N: time small calls in rounds of N, and print "what, seconds, allocations, threads" for
 * each, with tabs between. With COUNTING, the linker must wrap the functions counted below. */
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>
#include <seedgrow.h>
#include <stdio.h>
#include <stdlib.h>

#include "clock.h"

enum { ROUNDS = 11 };
static _Atomic long allocations, threads;

#ifdef COUNTING
#define COUNT(counter, type, name, parameters, arguments) \
    type __real_##name parameters;                        \
    type __wrap_##name parameters {                       \
        counter++;                                        \
        return __real_##name arguments;                   \
    }
COUNT(allocations, void *, malloc, (size_t n), (n))
COUNT(allocations, void *, calloc, (size_t k, size_t n), (k, n))
COUNT(allocations, void *, realloc, (void *p, size_t n), (p, n))
COUNT(allocations, int, posix_memalign, (void **p, size_t a, size_t n), (p, a, n))
COUNT(threads, int, pthread_create,
      (pthread_t *t, const pthread_attr_t *a, void *(*f)(void *), void *x), (t, a, f, x))
#endif

static void require(int holds) {
    if (holds) return;
    fprintf(stderr, "wrong answer, or: %s\n", seedgrow_last_error());
    exit(1);
}

static void empty(void) { require(seedgrow_version() != NULL); }

/* All that a caller does: from the weights to the exponents, with everything freed. */
static void example(void) {
    const uint64_t orders[] = {3, 3};
    const int64_t weights[] = {1, 0, 1, 0, 1, 1};
    seedgrow_action *action;
    seedgrow_monomials *generators;
    size_t count, variables;
    uint32_t exponents[15];
    require(seedgrow_action_new(orders, weights, 2, 3, &action) == SEEDGROW_OK);
    require(seedgrow_generators(action, NULL, &generators) == SEEDGROW_OK);
    require(seedgrow_monomials_shape(generators, &count, &variables) == SEEDGROW_OK);
    require(seedgrow_monomials_copy(generators, 0, count, exponents, 15) == SEEDGROW_OK);
    require(count == 5 && exponents[12] == 2 && exponents[13] == 2 && exponents[14] == 1);
    seedgrow_monomials_free(generators);
    seedgrow_action_free(action);
}

static int ascending(const void *a, const void *b) {
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

static void measure(const char *what, void (*call)(void), long times) {
    double seconds[ROUNDS], calls = (double)ROUNDS * times;
    call(); /* What is worked out once in a process is not counted. */
    allocations = threads = 0;
    for (int round = 0; round < ROUNDS; round++) {
        double start = now();
        for (long i = 0; i < times; i++) call();
        seconds[round] = (now() - start) / times;
    }
    qsort(seconds, ROUNDS, sizeof *seconds, ascending);
    printf("%s\t%g\t%g\t%g\n", what, seconds[ROUNDS / 2], allocations / calls, threads / calls);
}

int main(int argc, char **argv) {
    long times = argc > 1 ? atol(argv[1]) : 1000;
    measure("Empty (`seedgrow_version`)", empty, times);
    measure("The paper's 2×3 example, from weights to exponents", example, times);
    return 0;
}
