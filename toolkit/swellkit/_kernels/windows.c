/* The load's harmonics by windows, for one channel. qtf/_windows.py explains the method. */
#include "fft.h"

/* The pairs (first + k, second + k), whose products lie between two harmonic numbers. */
typedef struct { whole first, second, pairs, lowest, highest; } run;

typedef struct {
    plan fft;
    whole records, components, nodes, run_count, loads, line_count;
    whole sum_frequency, batch;
    const number *amplitudes; /* (record, component) */
    const whole *slot;        /* each component's harmonic number, modulo the length */
    const whole *below;       /* the node below it */
    const real *fraction;     /* how far it lies toward the next */
    const run *runs;
    const number *weights;    /* (pair of each run in turn, load), over the length */
    number *harmonics;        /* (record, load, line) */
    pack *waves;              /* (component) */
    tile *signals;            /* (tile of times, node) */
    tile *products;           /* (pair) */
    pack *sums;               /* (run of a batch, load, time) */
    pack *lines;              /* (load, line) */
} job;

/* Sample the signal of the waves under each node's hat function. */
static void sample_nodes(const job *j) {
    pack *window = j->sums;
    for (whole node = 0, start = 0; node < j->nodes; node++) {
        clear(window, j->fft.length);
        while (start < j->components && j->below[start] < node - 1) start++;
        for (whole k = start; k < j->components && j->below[k] <= node; k++) {
            real hat = j->below[k] == node ? 1 - j->fraction[k] : j->fraction[k];
            window[j->fft.place[j->slot[k]]] = scaled(hat, j->waves[k]);
        }
        transform(&j->fft, window);
        for (whole time = 0; time < j->fft.length; time += TILE)
            for (int t = 0; t < TILE; t++)
                j->signals[time / TILE * j->nodes + node].at[t] =
                    window[least(time + t, j->fft.length - 1)];
    }
}

/* A run's weighted sum for each load, at one tile of times. The products serve every load. */
INLINE void sum_run(const job *j, int sum_frequency, run along, const number *weights, whole time,
                    pack *sums) {
    const tile *signals = j->signals + time / TILE * j->nodes, *first = signals + along.first;
    const tile *second = signals + (sum_frequency ? j->nodes - 1 - along.second : along.second);
    tile *restrict products = j->products;
    const whole loads = j->loads, length = j->fft.length;
    for (whole load = 0; load < loads; load++, weights++, sums += length) {
        pack sum[TILE] = {0};
        if (load == 0)
            for (whole k = 0; k < along.pairs; k++)
                for (int t = 0; t < TILE; t++) {
                    pack partner = sum_frequency ? second[-k].at[t] : conjugate(second[k].at[t]);
                    pack product = times(first[k].at[t], partner);
                    sum[t] = plus_weighted(sum[t], weights[k * loads], product);
                    products[k].at[t] = product;
                }
        else
            for (whole k = 0; k < along.pairs; k++)
                for (int t = 0; t < TILE; t++)
                    sum[t] = plus_weighted(sum[t], weights[k * loads], products[k].at[t]);
        for (int t = 0; t < TILE; t++) sums[j->fft.place[least(time + t, length - 1)]] = sum[t];
    }
}

/* Add a run's lines in at their true harmonic numbers. A negative one counts by its conjugate. */
static void collect(const plan *fft, pack *sum, run along, pack *lines) {
    transform(fft, sum);
    /* That transform turns the other way, so harmonic n is its term -n. */
    whole term = (-along.lowest % fft->length + fft->length) % fft->length;
    for (whole n = along.lowest; n <= along.highest; n++, term = (term ? term : fft->length) - 1) {
        if (n < 0) lines[-n] = plus(lines[-n], conjugate(sum[term]));
        else lines[n] = plus(lines[n], sum[term]);
    }
}

/* Add a few runs, which share each pass over the signals. Returns the next run's weights. */
static const number *add_runs(const job *j, const run *runs, whole count, const number *weights) {
    const whole length = j->fft.length;
    const number *next = weights;
    for (whole time = 0; time < length; time += TILE) {
        next = weights;
        for (whole r = 0; r < count; next += j->loads * runs[r++].pairs) {
            pack *sums = j->sums + r * j->loads * length;
            if (j->sum_frequency) sum_run(j, 1, runs[r], next, time, sums);
            else sum_run(j, 0, runs[r], next, time, sums);
        }
    }
    for (whole r = 0; r < count; r++)
        for (whole load = 0; load < j->loads; load++)
            collect(&j->fft, j->sums + (r * j->loads + load) * length, runs[r],
                    j->lines + load * j->line_count);
    return next;
}

EXPORT void windows(const job *j) {
    const whole size = j->loads * j->line_count;
    for (whole record = 0; record < j->records; record += LANES) {
        const whole left = j->records - record;
        read_rows(j->waves, j->amplitudes + record * j->components, left, j->components);
        sample_nodes(j);
        clear(j->lines, size);
        const number *weights = j->weights;
        for (whole r = 0; r < j->run_count; r += j->batch)
            weights = add_runs(j, j->runs + r, least(j->batch, j->run_count - r), weights);
        write_rows(j->harmonics + record * size, j->lines, left, size);
    }
}
