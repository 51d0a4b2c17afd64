/* Tasks that pass numbers through a queue, and use each kernel service that the configuration has. What they print
   depends on the configuration, and not on timing. */
#include "FreeRTOS.h"
#include "event_groups.h"
#include "queue.h"
#include "semphr.h"
#include "stream_buffer.h"
#include "task.h"
#include "timers.h"
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { STACK = 1024, ITEMS = 40, LENGTH = 4 };

/* Calls the static or the dynamic form of a constructor. */
#if configSUPPORT_STATIC_ALLOCATION
#define CREATE(function, Storage, ...) ({ static Storage storage; function##Static(__VA_ARGS__ __VA_OPT__(,) &storage); })
#else
#define CREATE(function, Storage, ...) function(__VA_ARGS__)
#endif

static QueueHandle_t queue;
static TaskHandle_t consumer;
static volatile unsigned ticked, started;
/* It depends on how the linker has aligned the heap. */
static size_t freeAtStart;

#if configAPPLICATION_ALLOCATED_HEAP
uint8_t ucHeap[configTOTAL_HEAP_SIZE];
#endif
void vApplicationIdleHook(void) {}
void vApplicationTickHook(void) { ticked = 1; }
void vApplicationDaemonTaskStartupHook(void) { started = 1; }
void vApplicationMallocFailedHook(void) { _Exit(3); }
void vApplicationStackOverflowHook(TaskHandle_t task, char *name) { _Exit(4); }
#if configENABLE_HEAP_PROTECTOR
void vApplicationGetRandomHeapCanary(portPOINTER_SIZE_TYPE *canary) { *canary = 0x5a5a1234; }
#endif
#if configSTACK_ALLOCATION_FROM_SEPARATE_HEAP
void *pvPortMallocStack(size_t size) { return malloc(size); }
void vPortFreeStack(void *stack) { free(stack); }
#endif
#if configSUPPORT_STATIC_ALLOCATION && !configKERNEL_PROVIDED_STATIC_MEMORY
void vApplicationGetIdleTaskMemory(StaticTask_t **task, StackType_t **stack, configSTACK_DEPTH_TYPE *depth) {
  static StaticTask_t own;
  static StackType_t words[STACK];
  *task = &own, *stack = words, *depth = STACK;
}
void vApplicationGetTimerTaskMemory(StaticTask_t **task, StackType_t **stack, configSTACK_DEPTH_TYPE *depth) {
  static StaticTask_t own;
  static StackType_t words[STACK];
  *task = &own, *stack = words, *depth = STACK;
}
#endif

/* The C library's own takes the stack pointer for the end of the heap, and so fails in a task. */
void *_sbrk(ptrdiff_t size) {
  extern char end[];
  static size_t used;
  return end + (used += size) - size;
}

/* Unlike printf, it leaves nothing in a task's buffer. */
static void print(const char *format, ...) {
  char text[80];
  va_list arguments;
  va_start(arguments, format);
  write(1, text, vsnprintf(text, sizeof text, format, arguments));
  va_end(arguments);
}

static void produce(void *unused) {
  for (unsigned i = 1; i <= ITEMS; i++) {
    xQueueSend(queue, &i, portMAX_DELAY);
    taskYIELD();
  }
#if configUSE_TASK_NOTIFICATIONS
  xTaskNotify(consumer, 7, eSetValueWithOverwrite);
#endif
  for (;;)
    taskYIELD();
}

#if configUSE_TIMERS
static void expire(TimerHandle_t timer) { xQueueSend(queue, pvTimerGetTimerID(timer), 0); }
#endif

static void useServices(void) {
  unsigned item = 0;
#if configUSE_TASK_NOTIFICATIONS
  print("notified %lu\n", ulTaskNotifyTake(pdTRUE, 100));
#endif
#if configUSE_MUTEXES
  SemaphoreHandle_t mutex = CREATE(xSemaphoreCreateMutex, StaticSemaphore_t);
  print("mutex %ld\n", xSemaphoreTake(mutex, 0) + xSemaphoreGive(mutex));
#endif
#if configUSE_COUNTING_SEMAPHORES
  print("count %lu\n", uxSemaphoreGetCount(CREATE(xSemaphoreCreateCounting, StaticSemaphore_t, 5, 3)));
#endif
#if configUSE_EVENT_GROUPS
  print("bits %lu\n", xEventGroupSetBits(CREATE(xEventGroupCreate, StaticEventGroup_t), 6));
#endif
#if configUSE_STREAM_BUFFERS && configSUPPORT_DYNAMIC_ALLOCATION
  print("streamed %u\n", xStreamBufferSend(xStreamBufferCreate(8, 1), "0123456789", 10, 0));
#endif
#if configUSE_TIMERS
  static unsigned mark = 99;
  xTimerStart(CREATE(xTimerCreate, StaticTimer_t, "once", 2, pdFALSE, &mark, expire), 0);
#endif
  print("waited %ld", xQueueReceive(queue, &item, 5));
  print(" for %u\n", item);
#if INCLUDE_vTaskPrioritySet && INCLUDE_uxTaskPriorityGet
  vTaskPrioritySet(NULL, 3);
  print("priority %lu\n", uxTaskPriorityGet(NULL));
#endif
#if INCLUDE_xTaskGetHandle
  print("found %d\n", xTaskGetHandle("consumer") == consumer);
#endif
#if configUSE_TRACE_FACILITY
  static TaskStatus_t states[8];
  for (UBaseType_t i = 0, count = uxTaskGetSystemState(states, 8, NULL); i < count; i++)
    if (states[i].xHandle == consumer)
      print("%s is task %lu\n", states[i].pcTaskName, states[i].xTaskNumber);
#endif
#if configSUPPORT_DYNAMIC_ALLOCATION
  print("allocated %u\n", freeAtStart - xPortGetFreeHeapSize());
#endif
}

static void consume(void *unused) {
  unsigned sum = 0, item;
  for (int i = 0; i < ITEMS && xQueueReceive(queue, &item, portMAX_DELAY); i++)
    sum = sum * 31 + item;
  print("sum %u\n", sum);
  useServices();
  print("%lu tasks, hooks %u %u, sizes %u %u\n", uxTaskGetNumberOfTasks(), ticked, started, sizeof(StaticTask_t),
        sizeof(StaticQueue_t));
  _Exit(0);
}

int main(void) {
  print("boot\n");
#if configSUPPORT_DYNAMIC_ALLOCATION
  queue = xQueueCreate(LENGTH, sizeof(unsigned));
  freeAtStart = xPortGetFreeHeapSize();
  xTaskCreate(produce, "producer", STACK, NULL, 1, NULL);
#else
  static unsigned items[LENGTH];
  static StackType_t producerStack[STACK];
  queue = CREATE(xQueueCreate, StaticQueue_t, LENGTH, sizeof(unsigned), (uint8_t *)items);
  CREATE(xTaskCreate, StaticTask_t, produce, "producer", STACK, NULL, 1, producerStack);
#endif
#if configSUPPORT_STATIC_ALLOCATION
  static StackType_t consumerStack[STACK];
  consumer = CREATE(xTaskCreate, StaticTask_t, consume, "consumer", STACK, NULL, 2, consumerStack);
#else
  xTaskCreate(consume, "consumer", STACK, NULL, 2, &consumer);
#endif
  vTaskStartScheduler();
  return 1;
}
