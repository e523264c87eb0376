// The clock of the C++ runners.
#pragma once

#include <ctime>

// Runs `work`, and returns the CPU seconds that it took.
template <class Work>
double cpu_seconds_of(const Work& work) {
    const auto now = [] {
        timespec time{};
        clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time);
        return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) / 1e9;
    };
    const double started = now();
    work();
    return now() - started;
}
