/* Triple products x[p] x[q] conj(y[p + q]) summed over segments, which share out the lanes.
 *
 * For differences they are x[p] conj(x[q]) conj(y[p - q]). Only q <= p is summed.
 */
#include "lanes.h"

typedef struct {
    whole segments, width, lines, difference;
    const number *x, *y; /* (segment, line), both `width` wide */
    number *sums;        /* (p, q) for p and q below `lines`, zero to begin with */
    pack *firsts;        /* (line, group of segments), for `lines` lines */
    pack *thirds;        /* the same for `width` lines; the same place as `firsts` if y is x */
} job;

static void regroup(const job *j, pack *restrict to, const number *from, whole lines,
                    whole groups) {
    for (whole group = 0; group < groups; group++) {
        const whole left = j->segments - group * LANES;
        const number *rows = from + group * LANES * j->width;
        for (whole k = 0; k < lines; k++) {
            pack value = {0};
            for (int lane = 0; lane < LANES; lane++) {
                number one = lane < left ? rows[lane * j->width + k] : (number){0};
                value.re[lane] = one.re;
                value.im[lane] = one.im;
            }
            to[k * groups + group] = value;
        }
    }
}

/* The sums for `count` values of p at once. */
INLINE void sum_triads(const job *j, int difference, int count, whole p, whole q, whole groups) {
    const pack *first = j->firsts + p * groups, *second = j->firsts + q * groups;
    const pack *third = j->thirds + (difference ? p - q : p + q) * groups;
    pack sum[TILE] = {0};
    for (whole g = 0; g < groups; g++) {
        const pack other = difference ? conjugate(second[g]) : second[g];
        for (int t = 0; t < count; t++) {
            const pack pair = times(first[t * groups + g], other), y = third[t * groups + g];
            sum[t].re = sum[t].re + pair.re * y.re + pair.im * y.im;
            sum[t].im = sum[t].im + pair.im * y.re - pair.re * y.im;
        }
    }
    for (int t = 0; t < count; t++) {
        number total = {0};
        for (int lane = 0; lane < LANES; lane++) {
            total.re += sum[t].re[lane];
            total.im += sum[t].im[lane];
        }
        j->sums[(p + t) * j->lines + q] = total;
    }
}

INLINE void sum_all(const job *j, int difference, whole groups) {
    for (whole start = 0; start < j->lines; start += TILE)
        for (whole q = 0; q < least(start + TILE, j->lines); q++) {
            const whole end = difference ? j->lines : least(j->lines, j->width - q);
            if (q <= start && start + TILE <= end)
                sum_triads(j, difference, TILE, start, q, groups);
            else
                for (whole p = start < q ? q : start; p < least(start + TILE, end); p++)
                    sum_triads(j, difference, 1, p, q, groups);
        }
}

EXPORT void triads(const job *j) {
    const whole groups = (j->segments + LANES - 1) / LANES;
    regroup(j, j->thirds, j->y, least(j->width, j->difference ? j->lines : 2 * j->lines), groups);
    if (j->firsts != j->thirds) regroup(j, j->firsts, j->x, j->lines, groups);
    if (j->difference) sum_all(j, 1, groups);
    else sum_all(j, 0, groups);
}
