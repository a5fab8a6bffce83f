/* The baselines in plain C, which ours must keep up with. `race-c.sh` builds and races them.
 *
 * Elements have 32 bits, and n is a run-time value. Each function builds about `wanted`
 * permutations from the start of its order, or all if there are fewer, and returns how many.
 * With -DDIGEST it returns their digest instead, which shows that they are the right ones.
 */

#include <stdint.h>
#include <string.h>

enum { ROOM = 64 };

#ifdef DIGEST
static uint64_t mixed(const uint32_t *p, int n) {
    uint64_t x = 0x9e3779b97f4a7c15;
    for (int i = 0; i < n; i++) x ^= (uint64_t)p[i] << (i % 8 * 8 + i / 8 * 4);
    x = (x & 0xffffffff) * (x >> 32);
    return (x & 0xffffffff) * (x >> 32);
}
#define VISIT(p) (digest += mixed(p, n))
#define RESULT ((void)built, digest)
#else
#define VISIT(p) __asm__ volatile("" : : "r"(p) : "memory")
#define RESULT ((void)digest, built)
#endif

/* Knuth's c and o, from 1. */
typedef struct {
    long c[ROOM], o[ROOM];
} Counters;

static inline void start(Counters *k, uint32_t *a, int n) {
    for (int j = 1; j <= n; j++) a[j - 1] = j - 1, k->c[j] = 0, k->o[j] = 1;
}

static inline void exchange(uint32_t *a, long i, long j) {
    uint32_t kept = a[i];
    a[i] = a[j], a[j] = kept;
}

/* Steps P3 to P7 of TAOCP 7.2.1.2 for m elements. It exchanges two of `a`, unless that is null, and
 * returns the place of the left one, or -1 at the end. */
static inline long step(Counters *k, uint32_t *a, long m) {
    for (long j = m, s = 0;; j--) {
        long c = k->c[j], q = c + k->o[j];
        if (q >= 0 && q != j) {
            if (a) exchange(a, j - c + s - 1, j - q + s - 1);
            k->c[j] = q;
            return j - (q > c ? q : c) + s - 1;
        }
        if (q == j) {
            if (j == 1) return -1;
            s++;
        }
        k->o[j] = -k->o[j];
    }
}

uint64_t plain_p(int n, uint64_t wanted) {
    uint64_t built = 0, digest = 0;
    uint32_t a[ROOM];
    Counters k;
    start(&k, a, n);
    do VISIT(a);
    while (++built < wanted && step(&k, a, n) != -1);
    return RESULT;
}

uint64_t optimised_p(int n, uint64_t wanted) {
    uint64_t built = 0, digest = 0;
    uint32_t a[ROOM], largest = n - 1;
    Counters k;
    start(&k, a, n);
    do {
        VISIT(a);
        for (long i = n - 1; i > 0; i--) {
            a[i] = a[i - 1], a[i - 1] = largest;
            VISIT(a);
        }
        step(&k, a + 1, n - 1);
        VISIT(a);
        for (long i = 0; i < n - 1; i++) {
            a[i] = a[i + 1], a[i + 1] = largest;
            VISIT(a);
        }
        built += 2 * n;
    } while (built < wanted && step(&k, a, n - 1) != -1);
    return RESULT;
}

uint64_t heap(int n, uint64_t wanted) {
    uint64_t built = 1, digest = 0;
    uint32_t a[ROOM];
    int c[ROOM] = {0}, free = 1;
    /* It stops after a whole level, so that the loop has no test for that. */
    while (free < n && built * (free + 1) <= 2 * wanted) built *= ++free;
    for (int i = 0; i < n; i++) a[i] = i;
    VISIT(a);
    for (int i = 1; i < free;) {
        if (c[i] < i) {
            exchange(a, i % 2 ? c[i] : 0, i);
            VISIT(a);
            c[i]++;
            i = 1;
        } else {
            c[i++] = 0;
        }
    }
    return RESULT;
}

/* Vector copies of elements that were just stored one by one would stall. */
__attribute__((optimize("no-tree-vectorize", "no-tree-loop-distribute-patterns")))
uint64_t ring_cascade(int n, uint64_t wanted) {
    uint64_t built = 0, digest = 0;
    uint32_t base[ROOM] = {0}, ring[ROOM];
    int c[ROOM] = {0}, level = 0;
    while (built < wanted) {
        for (; level < n - 2; level++) base[level] = base[c[level]], base[c[level]] = level;
        for (int i = 0; i < n - 2; i++) ring[i] = ring[n + i] = ring[2 * n - 1 + i] = base[i];
        ring[n - 2] = ring[2 * n - 2] = n - 2, ring[n - 1] = n - 1;
        for (int turn = 0; turn < n - 1; turn++) {
            for (int i = 0; i < n; i++) VISIT(ring + turn + i);
            exchange(ring, n - 1 + turn, n + turn);
        }
        built += n * (n - 1);
        for (;;) {
            if (--level < 0) return RESULT;
            base[c[level]] = base[level];
            if (c[level]++ < level) break;
            c[level] = 0;
        }
    }
    return RESULT;
}

#ifdef __AVX2__
#include <immintrin.h>

/* With -DCONSTANT_N=14, that is the n of the two vector programs, and nothing else changes. */
#ifdef CONSTANT_N
#define LENGTH(n) ((void)(n), CONSTANT_N)
#else
#define LENGTH(n) (n)
#endif

#ifdef DIGEST
/* Each lane with its mirror, so that the half space gives the digest of all. */
static uint64_t mixed_lanes(__m256i rung, int n) {
    uint8_t bytes[32];
    uint32_t p[16], mirror[16];
    uint64_t sum = 0;
    memcpy(bytes, &rung, sizeof bytes);
    for (int lane = 0; lane < 32; lane += 16) {
        for (int i = 0; i < n; i++) p[i] = mirror[n - 1 - i] = bytes[lane + i];
        sum += mixed(p, n) + mixed(mirror, n);
    }
    return sum;
}
#define VISIT_LANES(rung) (digest += mixed_lanes(rung, n))
#else
#define VISIT_LANES(rung)
#endif

/* The paper's kernel. The sequential program adds up every rung of a ladder and takes a byte of the
 * sum, and the threaded one XORs the last rungs. Lane B starts a quarter of the way through the bases,
 * where the order of 0 to 3 has taken six steps, and every larger element is back at the end. */
static inline __attribute__((always_inline)) uint64_t paper(int n, uint64_t wanted, int is_sequential) {
    uint64_t built = 0, digest = 0, half = 1, bytes_taken = 0;
    union {
        __m256i both;
        __m128i one;
        uint8_t bytes[32];
    } swaps[16], front = {0}, bases = {0};
    for (int i = 0; i < 16; i++)
        for (int byte = 0; byte < 32; byte++) {
            int at = byte % 16;
            swaps[i].bytes[byte] = i == 15 ? at : at == i ? i + 1 : at == i + 1 ? i : at;
        }
    /* The masks are a table that the compiler cannot see into. */
    __asm__("" : "+m"(swaps));
    front.bytes[0] = front.bytes[16] = n - 1;
    Counters a, b;
    uint32_t first[ROOM], second[ROOM];
    start(&a, first, n - 1), start(&b, second, n - 1);
    for (int i = 0; i < 6; i++) step(&b, second, 4);
    for (int i = 0; i < n - 1; i++) bases.bytes[i] = first[i], bases.bytes[16 + i] = second[i];
    for (int i = 3; i <= n; i++) half *= i;

    __m256i base = bases.both, last_rungs = _mm256_setzero_si256();
    for (int leftward = 1; built < wanted && built < half; leftward ^= 1) {
        for (int done = 0;; done++) {
            __m256i rung = _mm256_or_si256(_mm256_slli_si256(base, 1), front.both), sum = rung;
            VISIT_LANES(rung);
#pragma GCC unroll 16
            for (int i = 0; i < n - 1; i++) {
                rung = _mm256_shuffle_epi8(rung, swaps[i].both);
                sum = _mm256_add_epi8(sum, rung);
                VISIT_LANES(rung);
            }
            if (is_sequential) bytes_taken += (uint8_t)_mm256_extract_epi8(sum, 0);
            else last_rungs = _mm256_xor_si256(last_rungs, rung);
            if (done == n - 2) break;
            base = _mm256_shuffle_epi8(base, swaps[leftward ? n - 3 - done : done].both);
        }
        built += 2 * n * (n - 1);
        int in_a = step(&a, NULL, n - 2) + leftward, in_b = step(&b, NULL, n - 2) + leftward;
        base = _mm256_shuffle_epi8(base, _mm256_set_m128i(swaps[in_b & 15].one, swaps[in_a & 15].one));
    }
    __asm__ volatile("" : : "r"(bytes_taken), "x"(last_rungs));
    return RESULT;
}

uint64_t sequential(int n, uint64_t wanted) { return paper(LENGTH(n), wanted, 1); }

uint64_t threaded(int n, uint64_t wanted) { return paper(LENGTH(n), wanted, 0); }
#endif
