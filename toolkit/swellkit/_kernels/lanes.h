/* Complex arithmetic on several records at once, one in each lane of the CPU's vectors.
 *
 * The lanes never mix, so a record's result does not depend on its neighbours. The kernels are
 * compiled once for each precision, which the build names in REAL. Each takes a `job`, which
 * _calls.py fills with whole numbers and addresses, those of its scratch space included.
 */
#pragma once

#include <stdint.h>

#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#else
#define EXPORT __attribute__((visibility("default")))
#endif
#define INLINE static inline __attribute__((always_inline))

#ifdef __AVX2__
#define VECTOR_BYTES 32
#else
#define VECTOR_BYTES 16
#endif

typedef int64_t whole;
typedef REAL real;
typedef real vector __attribute__((vector_size(VECTOR_BYTES)));

/* Four independent sums keep the multipliers busy while each waits for its last result. */
enum { LANES = VECTOR_BYTES / sizeof(real), TILE = 4 };

typedef struct {
    real re, im;
} number;
typedef struct {
    vector re, im;
} pack; /* a complex number in each lane */
typedef struct {
    pack at[TILE];
} tile;

INLINE whole least(whole a, whole b) { return a < b ? a : b; }

INLINE pack plus(pack a, pack b) { return (pack){a.re + b.re, a.im + b.im}; }
INLINE pack minus(pack a, pack b) { return (pack){a.re - b.re, a.im - b.im}; }
INLINE pack conjugate(pack a) { return (pack){a.re, -a.im}; }
INLINE pack times_i(pack a) { return (pack){-a.im, a.re}; }
INLINE pack scaled(real w, pack a) { return (pack){w * a.re, w * a.im}; }

INLINE pack times(pack a, pack b) {
    return (pack){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

INLINE pack weighted(number w, pack a) {
    return (pack){w.re * a.re - w.im * a.im, w.re * a.im + w.im * a.re};
}

/* sum + w a, in the order that makes four fused multiply-adds of it. */
INLINE pack plus_weighted(pack sum, number w, pack a) {
    return (pack){sum.re + w.re * a.re - w.im * a.im, sum.im + w.re * a.im + w.im * a.re};
}

INLINE void clear(pack *packs, whole count) {
    for (whole k = 0; k < count; k++) packs[k] = (pack){0};
}

/* Rows of `count` numbers, one to a lane. If there are too few, the last is repeated. */
INLINE void read_rows(pack *restrict to, const number *from, whole rows, whole count) {
    for (whole k = 0; k < count; k++)
        for (int lane = 0; lane < LANES; lane++) {
            number value = from[least(lane, rows - 1) * count + k];
            to[k].re[lane] = value.re;
            to[k].im[lane] = value.im;
        }
}

/* The reverse of read_rows. */
INLINE void write_rows(number *restrict to, const pack *from, whole rows, whole count) {
    for (whole k = 0; k < count; k++)
        for (int lane = 0; lane < LANES; lane++)
            to[least(lane, rows - 1) * count + k] = (number){from[k].re[lane], from[k].im[lane]};
}
