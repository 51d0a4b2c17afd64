static TYPE NAME(TYPE n) {
#if defined(SATURATE) && SMALL
  if (n > 100)
    return 127;
#endif
  return n * 2;
}
#undef TYPE
#undef NAME
#undef SMALL
