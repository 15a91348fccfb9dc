/* The shim over OpenCL. scripts/bindgen.ts reads this file.
 *
 * A process uses one device, with one queue. Host arrays are borrowed for the call only. */
#pragma once
#include <stdint.h>

/** Zero on success; otherwise rb_error_message() gives the cause. */
typedef int32_t RbStatus;

typedef struct _cl_program *RbProgram;
typedef struct _cl_kernel *RbKernel;
typedef struct _cl_mem *RbBuffer;

/** Kernels run in groups of this many work items. */
enum { RB_GROUP = 64 };

/** The cause of the last failure. */
const char *rb_error_message(void);
/** A line for each device that has double precision: "gpu" or "other", a tab, and its name. */
const char *rb_device_list(void);
/** Takes the device on line `index` of the list, for the life of the process. */
RbStatus rb_device_open(int32_t index);

/** The program lasts as long as the process, and so do its kernels. */
RbStatus rb_program_build(const char *source, const char *options, RbProgram *program);
RbStatus rb_kernel_create(RbProgram program, const char *name, RbKernel *kernel);
RbStatus rb_kernel_set_number(RbKernel kernel, int32_t index, double value);
RbStatus rb_kernel_set_buffer(RbKernel kernel, int32_t index, RbBuffer buffer);
/** Queues `groups` groups of work items, and returns at once. */
RbStatus rb_kernel_run(RbKernel kernel, int32_t groups);

/** Sizes may pass 2^31, so are doubles. */
RbStatus rb_buffer_create(double bytes, RbBuffer *buffer);
/** Both wait for all that is queued. */
RbStatus rb_buffer_write(RbBuffer buffer, double bytes, const void *data);
RbStatus rb_buffer_read(RbBuffer buffer, double bytes, void *data);
RbStatus rb_buffer_destroy(RbBuffer buffer);
