import signal

# A shell's background job ignores Ctrl-C, and its children would too. Tests rely on it to end work.
signal.signal(signal.SIGINT, signal.default_int_handler)
