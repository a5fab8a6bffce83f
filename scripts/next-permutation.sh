#!/usr/bin/env bash
# The best rate of C++'s own std::next_permutation over many short bursts, to check the port of it
# that the jobs benchmark interleaves. It needs g++.
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
g++ -O3 -x c++ -o "$scratch/rate" - <<'CPP'
#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>

template <std::size_t N> void rate(const char *name, std::size_t repeats) {
    std::array<unsigned char, N> items;
    for (std::size_t i = 0; i < N; i++) items[i] = i / repeats;
    const int burst = 1 << 16;
    double best = 0;
    for (int round = 0; round < 20000; round++) {
        const auto started = std::chrono::steady_clock::now();
        for (int i = 0; i < burst; i++) {
            asm volatile("" : : "r"(items.data()) : "memory");
            std::next_permutation(items.begin(), items.end());
        }
        const std::chrono::duration<double, std::nano> took = std::chrono::steady_clock::now() - started;
        best = std::max(best, burst / took.count());
    }
    std::printf("%s: %.2f G/s\n", name, best);
}

int main() {
    rate<12>("n = 12", 1);
    rate<16>("four each of four values", 4);
}
CPP
"$scratch/rate"
