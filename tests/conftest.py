import os
import signal

# The tests already run on every core, and their matrices are small.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# A run in the background would hand an ignored SIGINT down to the commands that tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)
