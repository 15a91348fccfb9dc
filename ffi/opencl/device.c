/* Devices, programs and buffers of OpenCL 1.2. */
#define CL_TARGET_OPENCL_VERSION 120
#include "device.h"
#include <CL/cl.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST = 64, NAME = 200 };

static cl_device_id devices[MOST], device;
static cl_context context;
static cl_command_queue queue;
static char message[4096];

static RbStatus fail(cl_int code, const char *what) {
  const int full = code == CL_MEM_OBJECT_ALLOCATION_FAILURE || code == CL_INVALID_BUFFER_SIZE;
  if (full)
    snprintf(message, sizeof message, "The OpenCL device has too little memory.");
  else
    snprintf(message, sizeof message, "OpenCL failed with error %d in %s.", code, what);
  return 1;
}

#define CHECK(call)                                                                                \
  do {                                                                                             \
    const cl_int checked = (call);                                                                 \
    if (checked != CL_SUCCESS) return fail(checked, __func__);                                     \
  } while (0)

const char *rb_error_message(void) { return message; }

/* A platform that does not answer, such as a driver without its card, has no devices. */
const char *rb_device_list(void) {
  static char list[MOST * (NAME + 8)];
  cl_platform_id platforms[MOST];
  cl_uint platform_count = 0;
  int listed = 0, length = 0;
  list[0] = 0;
  if (clGetPlatformIDs(MOST, platforms, &platform_count)) return list;
  for (cl_uint p = 0; p < platform_count && p < MOST; p++) {
    cl_device_id found[MOST];
    cl_uint count = 0;
    if (clGetDeviceIDs(platforms[p], CL_DEVICE_TYPE_ALL, MOST, found, &count)) continue;
    for (cl_uint d = 0; d < count && d < MOST && listed < MOST; d++) {
      cl_device_fp_config doubles = 0;
      cl_device_type type = 0;
      char name[NAME] = "";
      if (clGetDeviceInfo(found[d], CL_DEVICE_DOUBLE_FP_CONFIG, sizeof doubles, &doubles, NULL) ||
          clGetDeviceInfo(found[d], CL_DEVICE_TYPE, sizeof type, &type, NULL) ||
          clGetDeviceInfo(found[d], CL_DEVICE_NAME, sizeof name, name, NULL) || !doubles) {
        continue;
      }
      devices[listed++] = found[d];
      length +=
          sprintf(list + length, "%s\t%s\n", type & CL_DEVICE_TYPE_GPU ? "gpu" : "other", name);
    }
  }
  return list;
}

RbStatus rb_device_open(int32_t index) {
  cl_int code;
  device = devices[index];
  context = clCreateContext(NULL, 1, &device, NULL, NULL, &code);
  CHECK(code);
  queue = clCreateCommandQueue(context, device, 0, &code);
  CHECK(code);
  return 0;
}

RbStatus rb_program_build(const char *source, const char *options, RbProgram *program) {
  cl_int code;
  size_t size;
  *program = clCreateProgramWithSource(context, 1, &source, NULL, &code);
  CHECK(code);
  code = clBuildProgram(*program, 1, &device, options, NULL, NULL);
  if (code == CL_SUCCESS) return 0;
  CHECK(clGetProgramBuildInfo(*program, device, CL_PROGRAM_BUILD_LOG, 0, NULL, &size));
  char *log = calloc(size + 1, 1);
  if (!log) return fail(CL_OUT_OF_HOST_MEMORY, __func__);
  if (clGetProgramBuildInfo(*program, device, CL_PROGRAM_BUILD_LOG, size, log, NULL)) log[0] = 0;
  snprintf(message, sizeof message, "The OpenCL compiler failed with error %d:\n%s", code, log);
  free(log);
  CHECK(clReleaseProgram(*program));
  return 1;
}

RbStatus rb_kernel_create(RbProgram program, const char *name, RbKernel *kernel) {
  cl_int code;
  *kernel = clCreateKernel(program, name, &code);
  CHECK(code);
  return 0;
}

RbStatus rb_kernel_set_number(RbKernel kernel, int32_t index, double value) {
  CHECK(clSetKernelArg(kernel, index, sizeof value, &value));
  return 0;
}

RbStatus rb_kernel_set_buffer(RbKernel kernel, int32_t index, RbBuffer buffer) {
  CHECK(clSetKernelArg(kernel, index, sizeof buffer, &buffer));
  return 0;
}

RbStatus rb_kernel_run(RbKernel kernel, int32_t groups) {
  const size_t group = RB_GROUP, items = group * groups;
  if (items) CHECK(clEnqueueNDRangeKernel(queue, kernel, 1, NULL, &items, &group, 0, NULL, NULL));
  return 0;
}

/* OpenCL has no empty buffers, and no empty transfers. */
RbStatus rb_buffer_create(double bytes, RbBuffer *buffer) {
  cl_int code;
  *buffer = clCreateBuffer(context, CL_MEM_READ_WRITE, bytes ? (size_t)bytes : 8, NULL, &code);
  CHECK(code);
  return 0;
}

RbStatus rb_buffer_write(RbBuffer buffer, double bytes, const void *data) {
  if (bytes) CHECK(clEnqueueWriteBuffer(queue, buffer, CL_TRUE, 0, bytes, data, 0, NULL, NULL));
  return 0;
}

RbStatus rb_buffer_read(RbBuffer buffer, double bytes, void *data) {
  if (bytes) CHECK(clEnqueueReadBuffer(queue, buffer, CL_TRUE, 0, bytes, data, 0, NULL, NULL));
  return 0;
}

RbStatus rb_buffer_destroy(RbBuffer buffer) {
  CHECK(clReleaseMemObject(buffer));
  return 0;
}
