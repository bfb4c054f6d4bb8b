/* Table 1 of the paper by walking every step of every path: the peer of `tailbench run table1.toml`.
 *
 *   cc -O3 -march=native -fopenmp table1.c -lm -o table1 && ./table1 [paths per cell]
 *
 * Paths walk side by side in arrays, so that the compiler can use vector instructions.
 */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { WIDTH = 16 }; /* paths that walk together */

struct cell {
    double beta;
    int steps, k;
};

struct totals {
    double exponential, defined, occupation;
};

static uint32_t seed_word(uint64_t index) { /* SplitMix64 */
    uint64_t z = (index + 1) * UINT64_C(0x9e3779b97f4a7c15);
    z = (z ^ z >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
    return (uint32_t)(z ^ z >> 31);
}

/* From x > 0 the walk goes up with probability 1/2 - delta/(4x), where delta = 2 beta - 1.
 * With v uniform on [-2^31, 2^31), that is the event v x > 2^30 delta. */
static struct totals walk(struct cell cell, uint64_t stream) {
    const float bar = (float)((2 * cell.beta - 1) * 0x1p30);
    const int32_t shorter = (int32_t)exp(cell.k), longer = (int32_t)exp(cell.k + 1);
    uint32_t a[WIDTH], b[WIDTH], c[WIDTH]; /* the state of Doty-Humphrey's generator sfc32 */
    float height[WIDTH] = {0};
    int32_t away[WIDTH] = {0}, returns[WIDTH] = {0}, past_shorter[WIDTH] = {0}, past_longer[WIDTH] = {0};
    for (int i = 0; i < WIDTH; i++) {
        const uint64_t first = 3 * (stream * WIDTH + i);
        a[i] = seed_word(first), b[i] = seed_word(first + 1), c[i] = seed_word(first + 2);
    }
    for (uint32_t step = 1; step <= (uint32_t)cell.steps; step++) {
#pragma omp simd
        for (int i = 0; i < WIDTH; i++) {
            const uint32_t v = a[i] + b[i] + step;
            a[i] = b[i] ^ b[i] >> 9;
            b[i] = c[i] + (c[i] << 3);
            c[i] = (c[i] << 21 | c[i] >> 11) + v;

            const int32_t up = ((float)(int32_t)v * height[i] > bar) | (height[i] == 0);
            height[i] += (float)(2 * up - 1);
            const int32_t home = height[i] == 0, length = away[i] + 1;
            returns[i] += home;
            past_shorter[i] += home & (length > shorter);
            past_longer[i] += home & (length > longer);
            away[i] = length & (home - 1);
        }
    }
    struct totals totals = {0};
    for (int i = 0; i < WIDTH; i++) {
        totals.occupation += log(returns[i] + 1.0) / log(cell.steps);
        if (0 < past_longer[i] && past_longer[i] < past_shorter[i]) {
            totals.exponential += log(past_shorter[i]) - log(past_longer[i]);
            totals.defined++;
        }
    }
    return totals;
}

int main(int argc, char **argv) {
    static const struct cell table[] = {
        {0.5, 1000, 2}, {0.5, 10000, 2}, {0.5, 100000, 3}, {0.5, 1000000, 3},
        {0.7, 1000, 2}, {0.7, 10000, 3}, {0.7, 100000, 3}, {0.7, 1000000, 3},
        {0.9, 1000, 2}, {0.9, 10000, 3}, {0.9, 100000, 4}, {0.9, 1000000, 5},
    };
    const long paths = argc > 1 ? strtol(argv[1], NULL, 10) : 2000, batches = (paths + WIDTH - 1) / WIDTH;
    puts("beta,n,paths,exponential_bias,occupation_bias");
    for (size_t row = 0; row < sizeof table / sizeof *table; row++) {
        const struct cell cell = table[row];
        double exponential = 0, defined = 0, occupation = 0;
#pragma omp parallel for schedule(dynamic) reduction(+ : exponential, defined, occupation)
        for (long batch = 0; batch < batches; batch++) {
            const struct totals totals = walk(cell, row * batches + batch);
            exponential += totals.exponential, defined += totals.defined, occupation += totals.occupation;
        }
        printf("%g,%d,%ld,%.4f,%.4f\n", cell.beta, cell.steps, batches * WIDTH, exponential / defined - cell.beta,
               occupation / (double)(batches * WIDTH) - cell.beta);
    }
    return 0;
}
