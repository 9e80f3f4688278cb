/* timed CAP OUTPUT COMMAND...: run COMMAND with its standard output in the file OUTPUT, for at most
 * CAP seconds, and print "wall-seconds peak-bytes status" (status -1: capped).
 *
 * This is C because Python's own overhead would swamp a millisecond run, and because a child
 * inherits the peak memory of the process that starts it. */
#define _DEFAULT_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "clock.h"

#ifdef __APPLE__
#define RSS_UNIT 1L
#else
#define RSS_UNIT 1024L
#endif

extern char **environ;
static pid_t child;
static volatile sig_atomic_t stopped;

/* The child leads its own process group, so a peer's wrapper script leaves nothing behind. */
static void stop(int number) {
    stopped = number;
    if (child > 0) kill(-child, SIGKILL);
}

static int fail(const char *what) {
    perror(what);
    return 1;
}

int main(int argc, char **argv) {
    if (argc < 4) {
        fputs("usage: timed CAP OUTPUT COMMAND...\n", stderr);
        return 2;
    }
    int output = open(argv[2], O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (output < 0) return fail(argv[2]);
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    signal(SIGALRM, stop);
    signal(SIGINT, stop);
    signal(SIGTERM, stop);

    long micros = (long)(atof(argv[1]) * 1e6) + 1;
    struct itimerval cap = {.it_value = {micros / 1000000, micros % 1000000}};
    double start = now();
    errno = posix_spawnp(&child, argv[3], &files, &attributes, argv + 3, environ);
    if (errno) return fail(argv[3]);
    setitimer(ITIMER_REAL, &cap, NULL);

    int status;
    struct rusage usage;
    while (wait4(child, &status, 0, &usage) < 0)
        if (errno != EINTR) return fail("wait4");
    double seconds = now() - start;
    int code = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    if (WIFSIGNALED(status) && stopped == SIGALRM) code = -1;
    printf("%.7f %ld %d\n", seconds, usage.ru_maxrss * RSS_UNIT, code);
    return 0;
}
