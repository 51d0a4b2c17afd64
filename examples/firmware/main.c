#include <stdint.h>
#include <stdio.h>

#define TICK_PRIORITY (*(volatile uint8_t *)0xE000ED23)

#ifdef LOW_TICK
/* It runs before .data and .bss are set up. */
void SystemInit(void) { TICK_PRIORITY = 0xC0; }
#endif

#ifdef WITH_CALLS
static volatile uint32_t calls;

void SVC_Handler(void) {
  calls++;
  puts("system call");
}
#endif

int main(void) {
  printf("tick priority %x\n", TICK_PRIORITY);
  __asm__ volatile("svc 0");
#ifdef WITH_STATS
  printf("calls: %lu\n", calls);
#endif
  return 0;
}
