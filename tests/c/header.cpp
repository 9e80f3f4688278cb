// The header serves C++, its numbers are fixed, and it belongs to the library that is linked.
#include <seedgrow.h>

#include <string>

static_assert(SEEDGROW_OK == 0 && SEEDGROW_INVALID == 1 && SEEDGROW_LIMIT == 2 &&
                  SEEDGROW_MEMORY == 3 && SEEDGROW_CANCELLED == 4 && SEEDGROW_INTERNAL == 5,
              "the statuses are part of the ABI");

int main() {
    const std::string parts = std::to_string(SEEDGROW_VERSION_MAJOR) + "." +
                              std::to_string(SEEDGROW_VERSION_MINOR) + "." +
                              std::to_string(SEEDGROW_VERSION_PATCH);
    const std::string linked = seedgrow_version();
    return linked == SEEDGROW_VERSION && linked.find(parts) == 0 ? 0 : 1;
}
