/* A loop of their own lets successive vectors overlap, which hides the length of each polynomial's
 * chain. */
#include "elementary.h"

void rb_columns_exp(int count, RbColumn *columns) {
  for (int c = 0; c < count; c++) {
    RB_EACH_CELL (i) RB_AT(columns[c], i) = rb_exp(RB_AT(columns[c], i));
  }
}

void rb_columns_log(int count, RbColumn *columns) {
  for (int c = 0; c < count; c++) {
    RB_EACH_CELL (i) RB_AT(columns[c], i) = rb_log(RB_AT(columns[c], i));
  }
}
