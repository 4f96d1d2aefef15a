/* Real samples of sums of harmonics, by a complex transform of half their number.
 *
 * The even samples come out as its real parts, and the odd ones as its imaginary parts.
 */
#include "fft.h"

typedef struct {
    plan fft;
    whole rows, count;               /* harmonics from 0, at most up to the Nyquist frequency */
    const number *half_roots;        /* exp(pi i k / length) */
    const number *const *amplitudes; /* for each row */
    const real *const *gains;        /* real factors on them, for each row; or none */
    double *const *samples;          /* for each row, twice the length */
    pack *terms;                     /* (length) */
} job;

typedef struct { const number *amplitudes[LANES]; const real *gains[LANES]; } source;

INLINE pack harmonic(const source *from, int gains, whole k) {
    pack value;
    vector gain;
    for (int lane = 0; lane < LANES; lane++) {
        value.re[lane] = from->amplitudes[lane][k].re;
        value.im[lane] = from->amplitudes[lane][k].im;
        gain[lane] = gains ? from->gains[lane][k] : 1;
    }
    return (pack){gain * value.re, gain * value.im};
}

/* Harmonics k and length - k make the transform's terms k and length - k between them. */
INLINE void fold(const job *j, const source *from, int gains) {
    const whole length = j->fft.length, count = j->count, *place = j->fft.place;
    pack *restrict terms = j->terms, none = {0};
    vector mean = harmonic(from, gains, 0).re;
    vector nyquist = (count > length ? harmonic(from, gains, length) : none).re;
    terms[0] = (pack){mean + nyquist, mean - nyquist};
    for (whole k = 1; 2 * k <= length; k++) {
        pack low = k < count ? harmonic(from, gains, k) : none;
        pack high = length - k < count ? conjugate(harmonic(from, gains, length - k)) : none;
        pack even = scaled(0.5, plus(low, high));
        pack odd = times_i(weighted(j->half_roots[k], scaled(0.5, minus(low, high))));
        terms[place[k]] = plus(even, odd);
        terms[place[length - k]] = conjugate(minus(even, odd));
    }
}

EXPORT void synthesis(const job *j) {
    for (whole first = 0; first < j->rows; first += LANES) {
        source from;
        double *to[LANES];
        for (int lane = 0; lane < LANES; lane++) {
            const whole row = least(first + lane, j->rows - 1);
            from.amplitudes[lane] = j->amplitudes[row];
            from.gains[lane] = j->gains ? j->gains[row] : 0;
            to[lane] = j->samples[row];
        }
        if (j->gains) fold(j, &from, 1);
        else fold(j, &from, 0);
        transform(&j->fft, j->terms);
        const whole length = j->fft.length;
        for (whole n = 0; n < length; n++) {
            const pack pair = j->terms[n];
            for (int lane = 0; lane < LANES; lane++) {
                to[lane][2 * n] = pair.re[lane];
                to[lane][2 * n + 1] = pair.im[lane];
            }
        }
    }
}
