static int count_features(void) {
  int count = 0;
#if defined(NET) || defined(IPV6) || defined(DRIVER_MODULE)
  count++;
#endif
#if OFFSET > 0
  count++;
#endif
#if LEVEL > 2
  count++;
#endif
  return count;
}
