// Calls from many threads, small stacks and forked children; streaming, progress and cancellation.
#include "check.h"

#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <time.h>

static void nap(void) { nanosleep(&(struct timespec){0, 1000000}, NULL); }

// Enough work to start the library's threads. main counts its generators on one thread first.
static seedgrow_action *medium;
static size_t medium_count;

static void *make_calls(void *options) {
    char own[32];
    size_t index = (uintptr_t)own; // differs from thread to thread
    snprintf(own, sizeof own, "index %zu,", index);
    CHECK(!strcmp(seedgrow_last_error(), ""));
    seedgrow_action *small = small_action();
    seedgrow_monomials *five;
    OK(seedgrow_generators(small, options, &five));
    FAILS(seedgrow_monomials_copy(five, index, 1, NULL, 0), INVALID, own);
    for (int i = 0; i < rounds(500); i++) CHECK(how_many(small, options) == 5);
    CHECK(how_many(medium, options) == medium_count);
    CHECK(strstr(seedgrow_last_error(), own));
    seedgrow_monomials_free(five);
    seedgrow_action_free(small);
    return NULL;
}

// The children are forked while the other threads are inside the library.
static void threads_and_forks(void) {
    seedgrow_options *options = with_threads(3);
    pthread_t threads[12];
    for (size_t i = 0; i < LENGTH(threads); i++) CHECK(!pthread_create(&threads[i], NULL, make_calls, options));
    // Valgrind would report what the other threads held as leaks of the child.
    for (int i = 0; i < rounds(10); i++) {
        pid_t child = fork();
        if (child == 0) {
            start_watchdog();
            _exit(how_many(medium, options) != medium_count);
        }
        CHECK(exit_status(child) == 0);
    }
    for (size_t i = 0; i < LENGTH(threads); i++) CHECK(!pthread_join(threads[i], NULL));
    seedgrow_options_free(options);
}

// Searches that go thousands of steps deep, each with one thread so that this stack bears it.
static void *go_deep(void *options) {
    static const struct {
        uint64_t order;
        size_t variables;
        int64_t weights[3];
        size_t count;
    } cases[] = {
        {4001, 2, {1, -1}, 3},             // x^p, y^p, xy
        {4001, 2, {1, 2}, 2002},           // x^(p-2j) y^j for j <= p/2, and y^p
        {INT32_MAX, 2, {1, -1}, 3},
        {0, 3, {1, 1, -5000}, 5001},       // z x^j y^(5000-j)
        {0, 2, {100003, -100019}, 1},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        seedgrow_action *action;
        OK(seedgrow_action_new(&cases[i].order, cases[i].weights, 1, cases[i].variables, &action));
        CHECK(how_many(action, options) == cases[i].count);
        seedgrow_action_free(action);
    }
    CHECK(how_many(medium, options) == medium_count);

    // The search of a hopeless action is at its deepest from the start.
    seedgrow_action *action = all_weights(2003);
    seedgrow_monomials *monomials;
    OK(seedgrow_options_set_max_memory(options, 20 << 20));
    FAILS(seedgrow_generators(action, options, &monomials), MEMORY, "budget");
    seedgrow_action_free(action);
    return NULL;
}

static void small_stack(void) {
    seedgrow_options *options = with_threads(1);
    pthread_attr_t attributes;
    pthread_t thread;
    size_t bytes = 64 << 10, least = PTHREAD_STACK_MIN;
    CHECK(!pthread_attr_init(&attributes) && !pthread_attr_setstacksize(&attributes, bytes < least ? least : bytes));
    CHECK(!pthread_create(&thread, &attributes, go_deep, options) && !pthread_join(thread, NULL));
    pthread_attr_destroy(&attributes);
    seedgrow_options_free(options);
}

static pthread_mutex_t inside = PTHREAD_MUTEX_INITIALIZER;

// Naps, which gives another worker the time to come in if it could.
static int stop_after(void *left, const uint32_t *exponents, size_t count, size_t variables) {
    CHECK(!pthread_mutex_trylock(&inside));
    CHECK(exponents && count > 0 && variables == HOPELESS - 1 && *(int *)left > 0);
    nap();
    int stop = --*(int *)left == 0;
    pthread_mutex_unlock(&inside);
    return stop;
}

static void streams(const seedgrow_action *hopeless) {
    seedgrow_options *options = with_threads(4);
    size_t total = 0;
    OK(seedgrow_stream(medium, options, tally, &total));
    CHECK(total == medium_count);
    int left = 50;
    FAILS(seedgrow_stream(hopeless, options, stop_after, &left), CANCELLED, "callback");
    CHECK(left == 0);
    seedgrow_options_free(options);
}

static seedgrow_monitor *monitor;
static pthread_t main_thread;

static void on_signal(int number) {
    (void)number;
    seedgrow_monitor_cancel(monitor);
}

// Waits for progress, so that the call is under way when it is cancelled.
static void *canceller(void *by_signal) {
    for (uint64_t found = 0; found == 0; nap()) OK(seedgrow_monitor_found(monitor, &found));
    if (*(int *)by_signal) {
        CHECK(!pthread_kill(main_thread, SIGUSR1));
    } else {
        seedgrow_monitor_cancel(monitor);
    }
    return NULL;
}

static void cancellation(const seedgrow_action *hopeless, int by_signal, int call) {
    seedgrow_options *options = with_threads(call == 0 ? 1 : 3);
    OK(seedgrow_monitor_new(&monitor));
    OK(seedgrow_options_set_monitor(options, monitor));
    pthread_t thread;
    CHECK(!pthread_create(&thread, NULL, canceller, &by_signal));

    seedgrow_monomials *monomials = NULL;
    seedgrow_counts *counts = NULL;
    size_t total = 0;
    if (call == 0) FAILS(seedgrow_generators(hopeless, options, &monomials), CANCELLED, "cancel");
    if (call == 1) FAILS(seedgrow_count(hopeless, options, &counts), CANCELLED, "cancel");
    if (call == 2) FAILS(seedgrow_stream(hopeless, options, tally, &total), CANCELLED, "cancel");
    CHECK(!pthread_join(thread, NULL));

    // It stays cancelled, for its own calls only.
    seedgrow_action *small = small_action();
    FAILS(seedgrow_generators(small, options, &monomials), CANCELLED, "cancel");
    FAILS(seedgrow_series_terms(small, NULL, 0, 10, options, &counts), CANCELLED, "cancel");
    CHECK(!monomials && !counts && how_many(small, NULL) == 5);
    seedgrow_action_free(small);
    seedgrow_options_free(options);
    seedgrow_monitor_free(monitor);
}

int main(void) {
    start_watchdog();
    main_thread = pthread_self();
    CHECK(!sigaction(SIGUSR1, &(struct sigaction){.sa_handler = on_signal}, NULL));
    seedgrow_options *one = with_threads(1);
    medium = all_weights(getenv("UNDER_VALGRIND") ? 19 : 29);
    medium_count = how_many(medium, one);
    seedgrow_options_free(one);
    seedgrow_action *hopeless = all_weights(HOPELESS);

    threads_and_forks();
    if (!getenv("SEEDGROW_UNOPTIMISED")) small_stack(); // such a build has large frames
    streams(hopeless);
    for (int i = 0; i < 6; i++) cancellation(hopeless, i % 2, i / 2);

    seedgrow_action_free(hopeless);
    seedgrow_action_free(medium);
    return 0;
}
