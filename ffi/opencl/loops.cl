/* The loops of kernels.h, and those of a linear solver, with a work item for each entry. Every
 * scalar argument is a double. The text of beat.h and the constants of the headers come first. */

__kernel void combine(double count, __global double *out, double a, __global const double *x,
                      double b, __global const double *y) {
  const int i = get_global_id(0);
  if (i < count) out[i] = a * x[i] + b * y[i];
}

__kernel void combine3(double count, __global double *out, double a, __global const double *x,
                       double b, __global const double *y, double c, __global const double *z) {
  const int i = get_global_id(0);
  if (i < count) out[i] = a * x[i] + b * y[i] + c * z[i];
}

__kernel void differences(double rows, __global const int *starts, __global const int *columns,
                          __global const double *weights, double scale, __global const double *x,
                          double keep, __global const double *base, __global double *out) {
  const int row = get_global_id(0), slice = row / RB_SLICE_ROWS;
  if (row >= rows) return;
  double sum = 0;
  for (size_t entry = starts[slice]; entry < starts[slice + 1]; entry++) {
    const size_t k = entry * RB_SLICE_ROWS + row % RB_SLICE_ROWS;
    sum += weights[k] * (x[columns[k]] - x[row]);
  }
  out[row] = keep * base[row] + scale * sum;
}

/* out = scale A x for compressed rows, stored from `first` on, or with `add` added there. */
__kernel void product(double rows, __global const int *starts, __global const int *columns,
                      __global const double *values, double scale, __global const double *x,
                      double add, double first, __global double *out) {
  const int row = get_global_id(0), at = (int)first + row;
  if (row >= rows) return;
  double sum = 0;
  for (int k = starts[row]; k < starts[row + 1]; k++) sum += values[k] * x[columns[k]];
  out[at] = (add != 0 ? out[at] : 0) + scale * sum;
}

/* z = d r, entry by entry. Each group stores its part of r·z, and then of z·z. */
__kernel void precondition(double count, __global const double *d, __global const double *r,
                           __global double *z, __global double *sums) {
  __local double2 parts[RB_GROUP];
  double2 sum = 0;
  for (int i = get_global_id(0); i < count; i += get_global_size(0)) {
    z[i] = d[i] * r[i];
    sum += (double2)(r[i], z[i]) * z[i];
  }
  parts[get_local_id(0)] = sum;
  barrier(CLK_LOCAL_MEM_FENCE);
  if (get_local_id(0) > 0) return;
  for (int k = 1; k < RB_GROUP; k++) sum += parts[k];
  vstore2(sum, get_group_id(0), sums);
}

/* Each group stores its part of x·y, and then a zero. */
__kernel void inner(double count, __global const double *x, __global const double *y,
                    __global double *sums) {
  __local double parts[RB_GROUP];
  double sum = 0;
  for (int i = get_global_id(0); i < count; i += get_global_size(0)) sum += x[i] * y[i];
  parts[get_local_id(0)] = sum;
  barrier(CLK_LOCAL_MEM_FENCE);
  if (get_local_id(0) > 0) return;
  for (int k = 1; k < RB_GROUP; k++) sum += parts[k];
  vstore2((double2)(sum, 0), get_group_id(0), sums);
}

__kernel void gather(double count, __global const int *points, __global const double *values,
                     __global double *packed) {
  const int i = get_global_id(0);
  if (i < count) packed[i] = values[points[i]];
}

__kernel void scatter(double count, __global const int *points, __global const double *packed,
                      __global double *values) {
  const int i = get_global_id(0);
  if (i < count) values[points[i]] = packed[i];
}

__kernel void beats(double count, __global const double *voltage, __global const double *rate,
                    double time, double span, double threshold, __global uchar *phase,
                    __global double *peak, __global double *baseline, __global double *trough,
                    __global int *events, __global double *event_times, __global int *found) {
  const int i = get_global_id(0);
  if (i >= count) return;
  double level;
  const int event =
      rb_beat_follow(voltage[i], threshold, phase + i, peak + i, baseline + i, trough + i, &level);
  if (event < 0) return;
  const int slot = atomic_inc(found);
  events[slot] = 2 * i + event;
  event_times[slot] = rb_beat_crossing(voltage[i] - level, rate[i], time, span);
}

/* Cells are stepped one by one here, so the last block needs no padding. */
__kernel void pack_states(double count, __global const int *cells, double states_each,
                          double block_size, __global double *states, __global double *packed,
                          double back) {
  const int k = get_global_id(0), width = states_each, block = block_size;
  if (k >= count) return;
  __global double *home = states + (size_t)(cells[k] - cells[k] % block) * width + cells[k] % block;
  __global double *away = packed + (size_t)(k - k % block) * width + k % block;
  for (int at = 0; at < width * block; at += block) {
    if (back) home[at] = away[at];
    else away[at] = home[at];
  }
}
