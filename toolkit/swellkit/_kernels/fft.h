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
