/* Cooley and Tukey's decimation in time.
 *
 * The kernels scatter their terms anyway, so they put them straight into the shuffled order that
 * the method starts from, and nothing is ever reordered or copied.
 */
#include "fft.h"

enum { CACHED = 400 }; /* packs that stay in the first-level cache */

static int radix_of(whole length) {
    return length % 4 == 0 ? 4 : length % 2 == 0 ? 2 : length % 3 == 0 ? 3 : 5;
}

/* The transform of 2, 3, 4 or 5 terms v, into x[0], x[gap], ... */
INLINE void butterfly(int radix, const pack *v, pack *x, whole gap) {
    if (radix == 2) {
        x[0] = plus(v[0], v[1]);
        x[gap] = minus(v[0], v[1]);
    } else if (radix == 3) {
        const real sin120 = 0.86602540378443864676;
        pack sum = plus(v[1], v[2]), even = minus(v[0], scaled(0.5, sum));
        pack odd = times_i(scaled(sin120, minus(v[1], v[2])));
        x[0] = plus(v[0], sum);
        x[gap] = plus(even, odd);
        x[2 * gap] = minus(even, odd);
    } else if (radix == 4) {
        pack sum02 = plus(v[0], v[2]), even = minus(v[0], v[2]);
        pack sum13 = plus(v[1], v[3]), odd = times_i(minus(v[1], v[3]));
        x[0] = plus(sum02, sum13);
        x[gap] = plus(even, odd);
        x[2 * gap] = minus(sum02, sum13);
        x[3 * gap] = minus(even, odd);
    } else {
        const real cos72 = 0.30901699437494742410, cos144 = -0.80901699437494742410;
        const real sin72 = 0.95105651629515357212, sin144 = 0.58778525229247312917;
        pack sum14 = plus(v[1], v[4]), less14 = minus(v[1], v[4]);
        pack sum23 = plus(v[2], v[3]), less23 = minus(v[2], v[3]);
        x[0] = plus(v[0], plus(sum14, sum23));
        pack even = plus(plus(v[0], scaled(cos72, sum14)), scaled(cos144, sum23));
        pack odd = times_i(plus(scaled(sin72, less14), scaled(sin144, less23)));
        x[gap] = plus(even, odd);
        x[4 * gap] = minus(even, odd);
        even = plus(plus(v[0], scaled(cos144, sum14)), scaled(cos72, sum23));
        odd = times_i(minus(scaled(sin144, less14), scaled(sin72, less23)));
        x[2 * gap] = plus(even, odd);
        x[3 * gap] = minus(even, odd);
    }
}

/* In each of the blocks, join `radix` transforms of length `gap` into one. */
INLINE void join(int radix, const plan *fft, pack *x, whole blocks, whole gap) {
    const number *roots = fft->roots;
    const whole step = fft->length / (radix * gap);
    for (whole block = 0; block < blocks; block++, x += radix * gap) {
        pack v[5];
        for (int q = 0; q < radix; q++) v[q] = x[q * gap];
        butterfly(radix, v, x, gap);
        for (whole k = 1; k < gap; k++) {
            v[0] = x[k];
            for (int q = 1; q < radix; q++) v[q] = weighted(roots[q * k * step], x[k + q * gap]);
            butterfly(radix, v, x + k, gap);
        }
    }
}

/* Blocks go through each stage together if they fit the cache, and one after another if not. */
static void transform_blocks(const plan *fft, pack *x, whole blocks, whole length) {
    if (length == 1) return;
    if (blocks > 1 && blocks * length > CACHED) {
        for (whole block = 0; block < blocks; block++)
            transform_blocks(fft, x + block * length, 1, length);
        return;
    }
    const int radix = radix_of(length);
    transform_blocks(fft, x, blocks * radix, length / radix);
    switch (radix) { /* a constant radix lets the compiler unroll each case */
    case 2: join(2, fft, x, blocks, length / 2); break;
    case 3: join(3, fft, x, blocks, length / 3); break;
    case 4: join(4, fft, x, blocks, length / 4); break;
    case 5: join(5, fft, x, blocks, length / 5); break;
    }
}

void transform(const plan *fft, pack *x) { transform_blocks(fft, x, 1, fft->length); }

/* Fill in a plan's `place`: the digits of k, in the stages' radices, reversed. */
EXPORT void shuffle(whole length, whole *place) {
    place[0] = 0;
    for (whole done = 1; length > 1;) {
        const int radix = radix_of(length);
        length /= radix;
        for (whole k = done; k < radix * done; k++) place[k] = place[k - done] + length;
        done *= radix;
    }
}

EXPORT int lanes(void) { return LANES; }
