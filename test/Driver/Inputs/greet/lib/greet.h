const char *greeting(void);
const char *whom(void);
