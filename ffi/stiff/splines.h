/* Hermite cubics for a model's functions of the voltage, which give their slopes too.
 * The generated file defines FUNCTIONS, a multiple of four, and `evaluate` before this. */
#include "stiff.h"

static const double LOWEST = -100, RANGE = 200;
/* In mV. Knots are approached from within their interval, since a model may jump or be 0/0 there.
 */
static const double NUDGE = 1e-4;

/* At `voltage`, from one `side` of it. */
static void exactly(double voltage, double side, double *values, double *slopes) {
  evaluate(voltage + side * NUDGE, values);
  evaluate(voltage + 2 * side * NUDGE, slopes);
  for (int f = 0; f < FUNCTIONS; f++) {
    const double rise = slopes[f] - values[f];
    values[f] -= rise;
    slopes[f] = rise / (side * NUDGE);
  }
}

int32_t rb_splines_width(void) { return 4 * FUNCTIONS; }

/* An interval has four rows of coefficients. A NaN in the first says that it is not to be used. */
void rb_splines_fit(int32_t intervals, double tolerance, double *splines) {
  for (int k = 0; k < intervals; k++, splines += 4 * FUNCTIONS) {
    const double width = RANGE / intervals, start = LOWEST + k * width;
    double a[FUNCTIONS], da[FUNCTIONS], b[FUNCTIONS], db[FUNCTIONS], middle[FUNCTIONS];
    exactly(start, 1, a, da);
    exactly(start + width, -1, b, db);
    evaluate(start + width / 2, middle);
    int good = 1;
    for (int f = 0; f < FUNCTIONS; f++) {
      const double rise = b[f] - a[f], first = width * da[f], last = width * db[f];
      const double error = fabs(a[f] + rise / 2 + (first - last) / 8 - middle[f]);
      splines[f] = a[f];
      splines[FUNCTIONS + f] = first;
      splines[2 * FUNCTIONS + f] = 3 * rise - 2 * first - last;
      splines[3 * FUNCTIONS + f] = first + last - 2 * rise;
      good &= error <= tolerance * (fmax(fabs(a[f]), fabs(b[f])) + 1e-30);
    }
    if (!good) splines[0] = NAN;
  }
}

static inline void look_up(int intervals, const double *splines, Lanes voltage,
                           Lanes *restrict values, Lanes *restrict slopes) {
  const double density = intervals / RANGE;
  double value[RB_LANES][FUNCTIONS], slope[RB_LANES][FUNCTIONS];
  for (int lane = 0; lane < RB_LANES; lane++) {
    const double position = (voltage[lane] - LOWEST) * density;
    const int k = position >= 0 && position < intervals ? (int)position : -1;
    if (k < 0 || isnan(splines[4 * FUNCTIONS * k])) {
      exactly(voltage[lane], 1, value[lane], slope[lane]);
      continue;
    }
    const double *c = splines + 4 * FUNCTIONS * k, s = position - k;
    for (int f = 0; f < FUNCTIONS; f++) {
      const double cubic = s * c[3 * FUNCTIONS + f], square = c[2 * FUNCTIONS + f] + cubic;
      const double linear = c[FUNCTIONS + f] + s * square;
      value[lane][f] = c[f] + s * linear;
      slope[lane][f] = density * (linear + s * (square + cubic));
    }
  }
  for (int f = 0; f < FUNCTIONS; f++) {
    Lanes v = {0}, d = {0};
    for (int lane = 0; lane < RB_LANES; lane++) v[lane] = value[lane][f], d[lane] = slope[lane][f];
    values[f] = v, slopes[f] = d;
  }
}
