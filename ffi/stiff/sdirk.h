/* The two-stage, L-stable SDIRK method of order 2, with steps that each cell chooses for itself by
 * Richardson's extrapolation. Cells share vector instructions, but none affects another's result.
 *
 * The generated file defines STATES and `newton_change` before this. That gives the change to y
 * which one step of Newton's method makes towards y = base + h R(y). */
#include "blocks.h"
#include "splines.h"

static const double GAMMA = 1 - M_SQRT1_2;
/* Cells that need more steps than their neighbours are packed together, within a chunk. */
enum { CHUNK = 256, MOST_ITERATIONS = 8 };
/* A share of the span. A cell that needs shorter steps has broken down. */
static const double SHORTEST = 1e-9;

typedef struct {
  int intervals;
  const double *splines, *scales, *leeway;
  double newton, error;
} Solver;

static inline int any(LaneBits mask) {
  uint64_t all = 0;
  for (int lane = 0; lane < RB_LANES; lane++) all |= mask[lane];
  return all != 0;
}

/* Improves the guess `y` in the lanes that are `sound`, and returns those that still are. */
static __attribute__((noinline)) LaneBits stage(const Solver *solver, const Lanes *restrict base,
                                                Lanes h, Lanes time, Lanes stimulus,
                                                Lanes *restrict y, LaneBits sound) {
  LaneBits open = sound;
  for (int iteration = 0; iteration < MOST_ITERATIONS && any(open); iteration++) {
    Lanes values[FUNCTIONS], slopes[FUNCTIONS], change[STATES];
    look_up(solver->intervals, solver->splines, y[0], values, slopes);
    newton_change(values, slopes, base, h, time, stimulus, y, change);
    sound &= ~open | (LaneBits)(rb_abs(change[0]) <= 100 * solver->scales[0]);
    open &= sound;
    LaneBits small = open;
    for (int k = 0; k < STATES; k++) {
      y[k] = rb_blend(open, y[k] + change[k], y[k]);
      const Lanes size = rb_abs(y[k] - base[k]) + solver->scales[k];
      small &= (LaneBits)(rb_abs(change[k]) <= solver->newton * size);
    }
    open &= ~small;
  }
  return sound & ~open;
}

/* Moves `u` on by `s`. `slope` is a guess at its rate, and receives that of the second stage. */
static LaneBits step(const Solver *solver, Lanes *restrict u, Lanes *restrict slope, Lanes time,
                     Lanes s, Lanes stimulus, LaneBits sound) {
  const Lanes h = GAMMA * s, inverse = 1 / h;
  Lanes y[STATES], base[STATES];
  for (int k = 0; k < STATES; k++) y[k] = u[k] + h * slope[k];
  sound = stage(solver, u, h, time + h, stimulus, y, sound);
  for (int k = 0; k < STATES; k++) {
    slope[k] = (y[k] - u[k]) * inverse;
    base[k] = u[k] + (s - 2 * h) * slope[k];
    y[k] = rb_blend(sound, base[k] + h * slope[k], u[k]);
  }
  sound = stage(solver, base, h, time + s - h, stimulus, y, sound);
  for (int k = 0; k < STATES; k++) {
    const Lanes second = (y[k] - base[k]) * inverse;
    u[k] = rb_blend(sound, u[k] + s / 2 * (slope[k] + second), u[k]);
    slope[k] = rb_blend(sound, second, rb_all(0));
  }
  return sound;
}

/* Moves `u` on by `s`, and returns the estimated error as a share of what it may be. */
static Lanes attempt(const Solver *solver, Lanes *u, Lanes time, Lanes s, Lanes stimulus) {
  Lanes whole[STATES], slope[STATES], error = {0};
  LaneBits sound = ~(LaneBits){0};
  for (int k = 0; k < STATES; k++) whole[k] = u[k], slope[k] = rb_all(0);
  if (isinf(solver->error)) {
    return rb_blend(step(solver, u, slope, time, s, stimulus, sound), error, rb_all(NAN));
  }
  sound = step(solver, u, slope, time, s / 2, stimulus, sound);
  sound = step(solver, u, slope, time + s / 2, s / 2, stimulus, sound);
  for (int k = 0; k < STATES; k++) slope[k] = (u[k] - whole[k]) * (1 / s);
  sound = step(solver, whole, slope, time, s, stimulus, sound);
  for (int k = 0; k < STATES; k++) {
    const Lanes gain = (u[k] - whole[k]) * (1.0 / 3), better = u[k] + gain;
    if (k == 0 || solver->leeway[k] < INFINITY) {
      Lanes room = rb_all(solver->leeway[k]);
      if (k == 0) room = rb_abs(u[0]) + solver->scales[0];
      const Lanes share = rb_abs(gain) / (solver->error * room);
      error = rb_blend((LaneBits)(share > error), share, error);
    }
    /* A concentration must not be extrapolated through zero. */
    u[k] = rb_blend((LaneBits)((double)k * better * u[k] < 0), u[k], better);
  }
  return rb_blend(sound, error, rb_all(NAN));
}

typedef struct {
  int32_t node;
  /* Shares of the span, which are sums of powers of two and so exact. */
  double done, step;
} Task;

int32_t rb_cells_react(int32_t count, const int32_t *nodes, int32_t stride, double *voltage,
                       double *states, const double *stimulus, int32_t intervals,
                       const double *splines, const double *scales, const double *leeway,
                       double newton, double error, double time, double span, int32_t threads) {
  const Solver solver = {intervals, splines, scales, leeway, newton, error};
  double *fields[STATES] = {voltage};
  for (int k = 1; k < STATES; k++) fields[k] = states + (size_t)(k - 1) * stride;
  int32_t failed = INT32_MAX;
#pragma omp parallel for num_threads(threads) schedule(dynamic) reduction(min : failed)
  for (int32_t first = 0; first < count; first += CHUNK) {
    const unsigned mode = flush_subnormals();
    Task tasks[CHUNK];
    int left = count - first < CHUNK ? count - first : CHUNK;
    for (int t = 0; t < left; t++) tasks[t] = (Task){nodes[first + t], 0, 1};
    for (int open = left; open > 0; open = left) {
      left = 0;
      for (int t = 0; t < open; t += RB_LANES) {
        Task group[RB_LANES];
        Lanes u[STATES] = {{0}}, start = {0}, s = {0}, current = {0};
        for (int lane = 0; lane < RB_LANES; lane++) {
          const Task task = group[lane] = tasks[t + lane < open ? t + lane : open - 1];
          for (int k = 0; k < STATES; k++) u[k][lane] = fields[k][task.node];
          start[lane] = time + span * task.done, s[lane] = span * task.step;
          if (stimulus) current[lane] = stimulus[task.node];
        }
        const Lanes errors = attempt(&solver, u, start, s, current);
        for (int lane = 0; lane < RB_LANES && t + lane < open; lane++) {
          Task task = group[lane];
          /* Halving a step divides its error by eight. */
          if (errors[lane] <= 1) {
            for (int k = 0; k < STATES; k++) fields[k][task.node] = u[k][lane];
            task.done += task.step;
            task.step *= errors[lane] < 0.1 ? 2 : 1;
            if (task.step > 1 - task.done) task.step = 1 - task.done;
          } else {
            task.step /= errors[lane] > 8 ? 4 : 2;
          }
          if (task.done == 1) continue;
          if (task.step >= SHORTEST)
            tasks[left++] = task;
          else if (task.node < failed)
            failed = task.node;
        }
      }
    }
    restore_subnormals(mode);
  }
  return failed < INT32_MAX ? failed : -1;
}
