// It guards itself, as its includer does.
#ifdef USB
int usb_ports(void);
#endif
