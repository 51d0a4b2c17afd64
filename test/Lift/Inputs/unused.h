#ifdef WIDE
typedef long wide_t;
#endif
#ifdef LEGACY
static inline int narrow(wide_t value) { return (int)value; }
#endif
