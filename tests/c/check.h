// What the C tests share. A test that passes prints nothing, and so shows that the library does not.
#ifndef CHECK_H
#define CHECK_H

#define _XOPEN_SOURCE 700
#define _DARWIN_C_SOURCE

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include <seedgrow.h>

#define LENGTH(array) (sizeof(array) / sizeof *(array))
#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))
#define OK(call) CHECK((call) == SEEDGROW_OK)
// The call ends with this status, and its message holds this text.
#define FAILS(call, status, text) CHECK((call) == SEEDGROW_##status && strstr(seedgrow_last_error(), text))

static inline void fail(const char *file, int line, const char *condition) {
    fprintf(stderr, "%s:%d: failed: %s\nlast error: %s\n", file, line, condition, seedgrow_last_error());
    exit(EXIT_FAILURE);
}

// Ends a test that hangs.
static inline void start_watchdog(void) { alarm(300); }

// Valgrind is about fifty times slower, so it gets fewer rounds.
static inline int rounds(int native) { return getenv("UNDER_VALGRIND") ? native / 50 : native; }

// The paper's first example, which has 5 generators.
static inline seedgrow_action *small_action(void) {
    seedgrow_action *action;
    OK(seedgrow_action_new((uint64_t[]){3, 3}, (int64_t[]){1, 0, 1, 0, 1, 1}, 2, 3, &action));
    return action;
}

// Every nonzero weight of Z/order. That of HOPELESS has billions of generators.
enum { HOPELESS = 199 };
static inline seedgrow_action *all_weights(uint64_t order) {
    seedgrow_action *action;
    OK(seedgrow_action_all_weights(&order, 1, &action));
    return action;
}

static inline seedgrow_options *with_threads(size_t threads) {
    seedgrow_options *options;
    OK(seedgrow_options_new(&options));
    OK(seedgrow_options_set_threads(options, threads));
    return options;
}

static inline size_t length(const seedgrow_monomials *monomials) {
    size_t count, variables;
    OK(seedgrow_monomials_shape(monomials, &count, &variables));
    return count;
}

static inline size_t how_many(const seedgrow_action *action, const seedgrow_options *options) {
    seedgrow_monomials *monomials;
    OK(seedgrow_generators(action, options, &monomials));
    size_t count = length(monomials);
    seedgrow_monomials_free(monomials);
    return count;
}

// A callback that adds up the batches' lengths in a size_t.
static inline int tally(void *total, const uint32_t *exponents, size_t count, size_t variables) {
    (void)exponents, (void)variables;
    *(size_t *)total += count;
    return 0;
}

// Waits for a child that must exit by itself, and gives its exit status.
static inline int exit_status(pid_t child) {
    int status;
    CHECK(child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status));
    return WEXITSTATUS(status);
}

#endif
