const char *whom(void) {
#ifdef ALL
  return "world";
#else
  return "you";
#endif
}
