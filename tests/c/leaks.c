// 100,000 computations, with failures among them, leave the heap as it was.
#include "check.h"

#if __GLIBC__ * 100 + __GLIBC_MINOR__ >= 233
#include <malloc.h>
static size_t heap_in_use(void) { return mallinfo2().uordblks; }
#elif defined __APPLE__
#include <malloc/malloc.h>
static size_t heap_in_use(void) { return mstats().bytes_used; }
#else
static size_t heap_in_use(void) { return 0; } // left to valgrind
#endif

static void compute(int times) {
    for (int i = 0; i < times; i++) {
        seedgrow_action *action = small_action();
        seedgrow_options *options = with_threads(i % 10 ? 1 : SIZE_MAX);
        seedgrow_monomials *monomials = NULL;
        CHECK(seedgrow_generators(action, options, &monomials) == (i % 10 ? SEEDGROW_OK : SEEDGROW_LIMIT));
        seedgrow_monomials_free(monomials);
        seedgrow_options_free(options);
        seedgrow_action_free(action);
    }
}

int main(void) {
    start_watchdog();
    compute(100); // fills the allocator's caches
    size_t before = heap_in_use();
    compute(rounds(100000));
    CHECK(heap_in_use() < before + 50000);
    return 0;
}
