// A budget, an allocation or a thread that runs out gives SEEDGROW_MEMORY, and the next call works.
#include "check.h"

#include <sys/resource.h>

// Z/101 with weight 1 on 60 variables has C(160, 59) generators: easy to count, impossible to list.
static void budget(void) {
    int64_t ones[60];
    for (size_t j = 0; j < LENGTH(ones); j++) ones[j] = 1;
    seedgrow_action *repeated, *hopeless = all_weights(HOPELESS), *small = small_action();
    OK(seedgrow_action_new((uint64_t[]){101}, ones, 1, LENGTH(ones), &repeated));
    seedgrow_options *options = with_threads(2);
    OK(seedgrow_options_set_max_memory(options, 8 << 20));

    seedgrow_monomials *monomials, *secondary;
    FAILS(seedgrow_generators(hopeless, options, &monomials), MEMORY, "budget");
    FAILS(seedgrow_generators(repeated, options, &monomials), MEMORY, "budget");
    FAILS(seedgrow_hironaka(repeated, options, &monomials, &secondary), MEMORY, "budget");
    CHECK(how_many(small, options) == 5);

    seedgrow_counts *counts;
    char *total;
    OK(seedgrow_count(repeated, options, &counts));
    OK(seedgrow_counts_total(counts, &total));
    CHECK(!strcmp(total, "360668001332939696781649586692768389479030400"));
    free(total);
    seedgrow_counts_free(counts);
    seedgrow_options_free(options);
    seedgrow_action_free(repeated);
    seedgrow_action_free(hopeless);
    seedgrow_action_free(small);
}

#ifdef __linux__ // macOS does not enforce RLIMIT_AS

static void limit_address_space(rlim_t spare) {
    unsigned long pages;
    struct rlimit limit;
    FILE *file = fopen("/proc/self/statm", "r");
    CHECK(file && fscanf(file, "%lu", &pages) == 1 && !fclose(file) && !getrlimit(RLIMIT_AS, &limit));
    limit.rlim_cur = pages * (rlim_t)sysconf(_SC_PAGESIZE) + spare;
    CHECK(!setrlimit(RLIMIT_AS, &limit));
}

// Asks for the generators in a child that may map only `spare` more bytes. Gives the status.
static int starved(uint64_t order, size_t count, size_t threads, uint64_t budget, rlim_t spare) {
    pid_t child = fork();
    if (child != 0) return exit_status(child);
    start_watchdog();
    seedgrow_action *action = all_weights(order), *small = small_action();
    seedgrow_options *options = with_threads(threads);
    OK(seedgrow_options_set_max_memory(options, budget));
    seedgrow_monomials *monomials;
    limit_address_space(spare);
    if (spare == 0) {
        static void *volatile taken;
        while ((taken = malloc(16))) {} // not even the smallest allocation is left
    }
    seedgrow_status status = seedgrow_generators(action, options, &monomials);
    CHECK(status == SEEDGROW_OK ? length(monomials) == count : status == SEEDGROW_MEMORY && *seedgrow_last_error());
    if (spare > 64 << 20) CHECK(how_many(small, NULL) == 5);
    _exit(status);
}

static void address_space(void) {
    // The default budget sees the limit. One that is set too high leaves it to the allocator.
    CHECK(starved(HOPELESS, 0, 2, 0, 300 << 20) == SEEDGROW_MEMORY);
    CHECK(starved(HOPELESS, 0, 2, UINT64_MAX, 300 << 20) == SEEDGROW_MEMORY);
    // There is no room for all the threads.
    CHECK(starved(HOPELESS, 0, 1000, UINT64_MAX, 100 << 20) == SEEDGROW_MEMORY);
    CHECK(starved(HOPELESS, 0, 1000, UINT64_MAX, 300 << 20) == SEEDGROW_MEMORY);

    // Memory ends at each stage in turn, and at last suffices. OEIS A002956(23) is 29162, with
    // the variable of weight zero.
    for (size_t threads = 1; threads <= 4; threads += 3) {
        CHECK(starved(23, 29161, threads, UINT64_MAX, 0) == SEEDGROW_MEMORY);
        for (rlim_t spare = 4096; spare < 400 << 20; spare += spare / 8)
            starved(23, 29161, threads, UINT64_MAX, spare);
        CHECK(starved(23, 29161, threads, UINT64_MAX, 1 << 30) == SEEDGROW_OK);
    }
}

// The child may have no other thread. Root is exempt from that limit, so it gives up being root.
static void thread_limit(void) {
    pid_t child = fork();
    if (child == 0) {
        start_watchdog();
        CHECK(getuid() != 0 || !setuid(65534));
        CHECK(!setrlimit(RLIMIT_NPROC, &(struct rlimit){1, 1}));
        seedgrow_monomials *monomials;
        FAILS(seedgrow_generators(all_weights(29), with_threads(2), &monomials), MEMORY, "thread");
        _exit(how_many(all_weights(23), with_threads(1)) != 29161);
    }
    CHECK(exit_status(child) == 0);
}

#endif

int main(void) {
    start_watchdog();
#ifdef __linux__
    // First, while the heap has nothing free. Valgrind itself could not live within the limits.
    if (!getenv("UNDER_VALGRIND")) address_space(), thread_limit();
#endif
    budget();
    return 0;
}
