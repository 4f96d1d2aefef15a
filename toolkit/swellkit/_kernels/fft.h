/* A discrete Fourier transform of packs, for lengths with no prime factor above 5. */
#pragma once

#include "lanes.h"

typedef struct {
    whole length;
    const number *roots; /* exp(2 pi i k / length) */
    const whole *place;  /* where `transform` expects term k */
} plan;

/* In place: x[n] becomes the sum over k of x[place[k]] exp(2 pi i k n / length). */
void transform(const plan *fft, pack *x);

/* A real signal needs a transform of only half its length. The even samples come out as the real
 * parts and the odd ones as the imaginary parts, so in memory they follow one another in time.
 * The signal is Re sum c[k] exp(pi i k n / length), for k from 0 to the plan's length.
 */
typedef struct {
    plan half;
    const number *roots; /* exp(pi i k / length) */
} real_plan;

/* Put in the terms that come from c[k] and c[length - k], for k up to half the length. */
INLINE void put_harmonics(const real_plan *fft, pack *x, whole k, pack low, pack high) {
    if (k == 0) {
        x[0] = (pack){low.re + high.re, low.re - high.re};
        return;
    }
    pack even = scaled(0.5, plus(low, conjugate(high)));
    pack odd = times_i(weighted(fft->roots[k], scaled(0.5, minus(low, conjugate(high)))));
    x[fft->half.place[k]] = plus(even, odd);
    x[fft->half.place[fft->half.length - k]] = conjugate(minus(even, odd));
}
