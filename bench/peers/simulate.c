// The lanes' loop in C, for a two-regime case of the paper: the same scheme and the same normal generator, laid out
// for the compiler to vectorise. It finds the mean cost only: no bands, service or quantiles.
// Reads "paths dt horizon limit cells", then per regime "volatility discount holding leave" and cells + 1 drifts.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

enum { LANES = 64, MOST_CELLS = 512, ROUNDS = 5 };

// Per step, by regime and cell: the drift as a line in the half-way position.
static float intercepts[2 * MOST_CELLS], slopes[2 * MOST_CELLS];
static float noises[2], fades[2], holdings[2], stays[2], limit, perUnit, dt, end;
static int cells, paths;

static float halfWay[LANES], guess[LANES], stock[LANES], sum[LANES], noise[LANES], growth[LANES], holding[LANES];
static float shocks[2][LANES];
static int32_t table[LANES], due[LANES];
static uint8_t halted[LANES];
static uint32_t counter[LANES], key[LANES];

typedef struct {
  int regime, first, active;
  float clock, span, discount;
  double cost;
} Path;
static Path slots[LANES];
static uint64_t seed;
static double total, squares, steps;
static int started, done;

static uint64_t word(void) {
  uint64_t z = seed += 0x9e3779b97f4a7c15;
  z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
  z = (z ^ z >> 27) * 0x94d049bb133111eb;
  return z ^ z >> 31;
}

static float exponential(void) { return -logf(((word() >> 41) + 0.5f) * 0x1p-23f); }
static inline float asFloat(uint32_t bits) { float x; memcpy(&x, &bits, 4); return x; }
static inline uint32_t asBits(float x) { uint32_t bits; memcpy(&bits, &x, 4); return bits; }

static inline int cellOf(float x) {
  int cell = (int)((x + limit) * perUnit);
  return cell < 0 ? 0 : cell >= cells ? cells - 1 : cell;
}

static void drawShocks(uint32_t round) {
  for (int k = 0; k < LANES; k++) {
    uint32_t bits = counter[k] + round * 0x9e3779b9;
    bits = (bits ^ bits >> 16) * 0x21f0aaad + key[k];
    bits = (bits ^ bits >> 15) * 0x735a2d97;
    bits ^= bits >> 15;
    int32_t split = asBits((float)(int32_t)(bits >> 9 | 1)) - 0x4ab504f3;
    float mantissa = asFloat((split & 0x7fffff) + 0x3f3504f3), ratio = (1 - mantissa) / (1 + mantissa);
    float fraction = ratio * (4 + ratio * ratio * (1.333075f + 0.8254f * ratio * ratio));
    float radius = asFloat(asBits(sqrtf(fraction - (split >> 23) * 1.38629436f)) | bits << 31);
    float half = ((int32_t)(bits << 22) >> 22 | 1) * (float)(M_PI / 2048);
    float sine = half * (0.999995f + half * half * (-0.16660162f + 0.008121558f * half * half));
    shocks[0][k] = radius * (1 - 2 * sine * sine);
    shocks[1][k] = radius * 2 * sine * sqrtf(1 - sine * sine);
  }
}

static void advance(int round) {
  const float *shock = shocks[round & 1];
  for (int k = 0; k < LANES; k++) {
    int cell = table[k] + cellOf(guess[k]);
    float drift = intercepts[cell] + slopes[cell] * halfWay[k], x = halfWay[k] + 0.5f * drift;
    stock[k] = x;
    sum[k] = sum[k] * growth[k] + drift * drift + holding[k] * x * x;
    halfWay[k] += drift + noise[k] * shock[k];
    guess[k] = halfWay[k] + 0.5f * drift;
    halted[k] = (due[k] == round) | (fabsf(x) + 7 * noise[k] > limit);
  }
}

/** The drift at p, where p - lag * drift(p) = x. */
static float driftAt(int regime, float x, float lag) {
  int cell = regime * cells + cellOf(x);
  return (intercepts[cell] + slopes[cell] * x) / (1 + (0.5f - lag) * slopes[cell]);
}

static float costAt(int regime, float x, float drift) { return drift * drift + holdings[regime] * x * x; }

static void beginLeg(int k, float x, int round) {
  Path *path = &slots[k];
  int regime = path->regime;
  float drift = driftAt(regime, x, 0);
  path->first = round;
  table[k] = regime * cells, noise[k] = noises[regime], growth[k] = 1 / fades[regime], holding[k] = holdings[regime];
  due[k] = round + (int)path->span;
  guess[k] = x, halfWay[k] = x - 0.5f * drift;
  sum[k] = -0.5f * fades[regime] * costAt(regime, x, drift);
}

static void refill(int k, int round) {
  slots[k] = (Path){.active = started++ < paths, .discount = 1, .span = fminf(exponential() * stays[0], end)};
  counter[k] = word(), key[k] = word();
  beginLeg(k, 0, round);
  if (!slots[k].active) due[k] = -1, noise[k] = 0, growth[k] = 0;
}

/** Takes again a step that ends at a switch or lies near the limit. */
static void attend(int k, int round) {
  Path *path = &slots[k];
  int regime = path->regime, whole = round - path->first;
  float x = stock[k], drift = driftAt(regime, x, 0), share = fminf(path->span - whole, 1);
  float deviation = noises[regime] * sqrtf(share), known = x + 0.5f * share * drift + deviation * shocks[round & 1][k];
  float later = driftAt(regime, known, 0.5f * share), next = known + 0.5f * share * later;
  float fade = 1 - share * (1 - fades[regime]), gaps = (limit - fabsf(x)) * (limit - fabsf(next));
  path->discount *= powf(fades[regime], whole);
  path->cost += path->discount * (sum[k] + 0.5f * ((share - 1) * costAt(regime, x, drift) + share * fade * costAt(regime, next, later)));
  path->discount *= fade;
  path->clock += whole + share;
  path->span -= whole + share;
  steps += whole + 1;
  if (path->clock >= end - 1e-3f || (gaps < 8 * deviation * deviation && 2 * gaps < deviation * deviation * exponential())) {
    total += path->cost / dt, squares += path->cost * path->cost / (dt * dt), done++;
    refill(k, round + 1);
    return;
  }
  if (share < 1) path->regime = 1 - regime, path->span = fminf(exponential() * stays[1 - regime], end - path->clock);
  beginLeg(k, next, round + 1);
}

static double run(void) {
  struct timespec start, stop;
  clock_gettime(CLOCK_MONOTONIC, &start);
  total = squares = steps = started = done = 0;
  for (int k = 0; k < LANES; k++) refill(k, 0);
  for (int round = 0; done < paths; round++) {
    if (round % 2 == 0) drawShocks(round);
    advance(round);
    for (int first = 0; first < LANES; first += 8) {
      uint64_t flags;
      memcpy(&flags, halted + first, 8);
      for (; flags; flags &= flags - 1) attend(first + __builtin_ctzll(flags) / 8, round);
    }
  }
  clock_gettime(CLOCK_MONOTONIC, &stop);
  return stop.tv_sec - start.tv_sec + 1e-9 * (stop.tv_nsec - start.tv_nsec);
}

int main(void) {
  float horizon, volatility, discount, weight, leave, left, right, seconds[ROUNDS];
  if (scanf("%d %f %f %f %d", &paths, &dt, &horizon, &limit, &cells) != 5 || cells > MOST_CELLS) return 1;
  end = horizon / dt, perUnit = cells / (2 * limit);
  for (int regime = 0; regime < 2; regime++) {
    if (scanf("%f %f %f %f %f", &volatility, &discount, &weight, &leave, &left) != 5) return 1;
    noises[regime] = volatility * sqrtf(dt), fades[regime] = expf(-discount * dt);
    holdings[regime] = weight * dt * dt, stays[regime] = 1 / (leave * dt);
    for (int cell = 0; cell < cells; cell++, left = right) {
      if (scanf("%f", &right) != 1) return 1;
      float slope = fminf(fmaxf((right - left) * perUnit * dt, -1), 1), stretch = 1 / (1 - 0.5f * slope);
      slopes[regime * cells + cell] = slope * stretch;
      intercepts[regime * cells + cell] = (left * dt - slope * (cell / perUnit - limit)) * stretch;
    }
  }
  for (int k = 0; k < ROUNDS; k++) seconds[k] = run();
  double mean = total / paths;
  printf("{\"mean\": %g, \"deviation\": %g, \"steps\": %.0f, \"timings\": [", mean, sqrt(squares / paths - mean * mean), steps);
  for (int k = 0; k < ROUNDS; k++) printf(k + 1 < ROUNDS ? "%g, " : "%g]}\n", seconds[k]);
}
