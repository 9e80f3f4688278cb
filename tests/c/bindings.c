// What a binding needs: pages of text, the cost of its own copy, and signals.
#include "check.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <time.h>

static unsigned long character_at(const char **text) {
    unsigned long c = (unsigned char)*(*text)++;
    int more = (c >= 0xc0) + (c >= 0xe0) + (c >= 0xf0);
    for (c &= more ? 0x3f >> more : 0x7f; more; more--) c = c << 6 | (*(*text)++ & 0x3f);
    CHECK(c < 0xd800 || c > 0xdfff);
    return c;
}

// Reads the pages as the header describes them, and compares them with the arrays.
static size_t pages_agree(const seedgrow_monomials *monomials) {
    static unsigned long pairs[110000][2];
    size_t count, variables, next = 0, row = 0, pages = 0;
    OK(seedgrow_monomials_shape(monomials, &count, &variables));
    uint32_t *exponents = malloc(variables * sizeof *exponents);
    for (; next < count; pages++) {
        char *page, *end;
        OK(seedgrow_monomials_encode(monomials, &next, &page));
        end = page;
        for (size_t i = 0; *end != '\n'; i++) {
            pairs[i][0] = strtoul(end + (i ? 2 : 1), &end, 10);
            pairs[i][1] = strtoul(end + 1, &end, 10);
            end++;
        }
        for (const char *at = end + 1; *at; at++) {
            OK(seedgrow_monomials_copy(monomials, row++, 1, exponents, variables));
            for (size_t j = 0; j < variables; j++) {
                if (!exponents[j]) continue;
                const unsigned long *pair = pairs[character_at(&at) - 0x20];
                CHECK(pair[0] == j && pair[1] == exponents[j]);
            }
            CHECK(*at == '\n');
        }
        CHECK(row == next);
        free(page);
    }
    free(exponents);
    return pages;
}

static void pages(void) {
    seedgrow_action *action = all_weights(19);
    seedgrow_monomials *monomials;
    seedgrow_seeds *seeds;
    seedgrow_counts *counts;
    size_t next = 7936;
    char *page;
    OK(seedgrow_generators(action, NULL, &monomials));
    CHECK(pages_agree(monomials) > 1);
    FAILS(seedgrow_monomials_encode(monomials, &next, &page), INVALID, "list of 7935");
    FAILS(seedgrow_monomials_encode(monomials, NULL, &page), INVALID, "`next`");
    FAILS(seedgrow_monomials_encode(monomials, &next, NULL), INVALID, "`text`");
    FAILS(seedgrow_monomials_encode(NULL, &next, &page), INVALID, "`monomials`");
    FAILS(seedgrow_seeds_encode(NULL, &next, &page), INVALID, "`seeds`");
    FAILS(seedgrow_counts_encode(NULL, &next, &page), INVALID, "`counts`");
    seedgrow_monomials_free(monomials);
    seedgrow_action_free(action);

    action = small_action();
    OK(seedgrow_count(action, NULL, &counts));
    next = 1;
    OK(seedgrow_counts_encode(counts, &next, &page));
    CHECK(next == 3 && !strcmp(page, "(4,1),(5,1)\n"));
    free(page);
    seedgrow_counts_free(counts);
    seedgrow_action_free(action);

    OK(seedgrow_seeds_new(0, (int64_t[]){0, -2, 1, -2}, 2, 2, &seeds));
    next = 0;
    OK(seedgrow_seeds_encode(seeds, &next, &page));
    CHECK(next == 2 && !strcmp(page, "(1,-2),(0,1)\n \n! \n"));
    free(page);
    seedgrow_seeds_free(seeds);

    // A row so long that its characters pass the surrogates, which UTF-8 does not have.
    static int64_t ones[60000];
    for (size_t j = 0; j < LENGTH(ones); j++) ones[j] = 1;
    OK(seedgrow_seeds_new(0, ones, 1, LENGTH(ones), &seeds));
    next = 0;
    OK(seedgrow_seeds_encode(seeds, &next, &page));
    const char *at = strchr(page, '\n') + 1;
    for (unsigned long j = 0; j < LENGTH(ones); j++) CHECK(character_at(&at) == 0x20 + j + (0x20 + j >= 0xd800) * 2048);
    CHECK(!strcmp(at, "\n") && strstr(page, "(55264,1),(55265,1)") > strstr(page, "(55264,1)") + 2047 * 10);
    free(page);
    seedgrow_seeds_free(seeds);
}

static void budget(void) {
    seedgrow_action *action = small_action();
    seedgrow_options *options = with_threads(1);
    seedgrow_monomials *monomials;
    uint64_t bytes;
    OK(seedgrow_options_max_memory(options, &bytes));
    CHECK(bytes > 1 << 20);
    OK(seedgrow_options_set_max_memory(options, 1000000));
    OK(seedgrow_options_max_memory(options, &bytes));
    CHECK(bytes == 1000000);
    OK(seedgrow_options_set_monomial_cost(options, 100000));
    CHECK(how_many(action, options) == 5);
    OK(seedgrow_options_set_monomial_cost(options, 200001));
    FAILS(seedgrow_generators(action, options, &monomials), MEMORY, "budget");
    FAILS(seedgrow_options_max_memory(NULL, &bytes), INVALID, "`options`");
    FAILS(seedgrow_options_max_memory(options, NULL), INVALID, "`bytes`");
    FAILS(seedgrow_options_set_monomial_cost(NULL, 1), INVALID, "`options`");
    seedgrow_options_free(options);
    seedgrow_action_free(action);
}

static volatile sig_atomic_t caught;
static void host_handler(int number) { caught += number == SIGINT; }

static int interrupt(void *first, const uint32_t *exponents, size_t count, size_t variables) {
    (void)exponents, (void)count, (void)variables;
    if ((*(int *)first)++ == 0) raise(SIGINT);
    return 0;
}

// The only thread that takes SIGINT. It waits for the host's handler to have run twice.
static void *wait_for_signals(void *unused) {
    while (caught < 2) sched_yield();
    return unused;
}

static int interrupt_process(void *first, const uint32_t *exponents, size_t count, size_t variables) {
    (void)exponents, (void)count, (void)variables;
    if ((*(int *)first)++ == 0) kill(getpid(), SIGINT);
    nanosleep(&(struct timespec){.tv_nsec = 50000000}, NULL);
    return 0;
}

static void signals(void) {
    seedgrow_action *action = all_weights(19);
    seedgrow_options *options = with_threads(1);
    struct sigaction host = {.sa_handler = host_handler}, after;
    CHECK(!sigaction(SIGINT, &host, NULL));

    OK(seedgrow_options_set_interruptible(options, 1));
    FAILS(seedgrow_stream(action, options, interrupt, &(int){0}), CANCELLED, "cancel");
    CHECK(caught == 1 && !sigaction(SIGINT, NULL, &after) && after.sa_handler == host_handler);
    CHECK(how_many(action, options) == 7935);

    // If the calling thread blocks the signal, another gets it. The watchdog ends a wait in vain.
    pthread_t other;
    sigset_t set;
    CHECK(!sigemptyset(&set) && !sigaddset(&set, SIGINT));
    CHECK(!pthread_create(&other, NULL, wait_for_signals, NULL) && !pthread_sigmask(SIG_BLOCK, &set, NULL));
    FAILS(seedgrow_stream(action, options, interrupt_process, &(int){0}), CANCELLED, "cancel");
    CHECK(!pthread_join(other, NULL) && !pthread_sigmask(SIG_UNBLOCK, &set, NULL));

    signal(SIGINT, SIG_IGN);
    OK(seedgrow_stream(action, options, interrupt, &(int){0}));
    CHECK(!sigaction(SIGINT, &host, NULL));
    OK(seedgrow_options_set_interruptible(options, 0));
    OK(seedgrow_stream(action, options, interrupt, &(int){0}));
    CHECK(caught == 3);
    FAILS(seedgrow_options_set_interruptible(NULL, 1), INVALID, "`options`");
    seedgrow_options_free(options);
    seedgrow_action_free(action);
}

int main(void) {
    start_watchdog();
    pages();
    budget();
    signals();
    return 0;
}
